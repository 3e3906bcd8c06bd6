//! Evaluates a tree.

use super::failure::{Failure, Outcome, Span, UNKNOWN, if_known};
use super::finding::{Voice, unknown};
use super::library::{self, Given, Nature, Origin};
use super::operators::{Comparison, Operator};
use super::run::Run;
use super::tree::{Call, Kind, Node};
use super::writing::Purpose;
use super::{Data, Name};

/// The arguments of a call.
pub(super) struct Evaluated {
    positional: Vec<Data>,
    named: Vec<(Name, Data)>,
}

impl<'a> Run<'a> {
    pub fn evaluate(&mut self, node: &'a Node) -> Outcome {
        self.spend(1).and_then(|()| self.step(node)).map_err(|failure| self.blame(failure, node.span))
    }

    pub fn holds(&mut self, node: &'a Node) -> Outcome<bool> {
        let data = self.evaluate(node)?;
        self.is_true(&data).map_err(|failure| self.blame(failure, node.span))
    }

    pub fn step(&mut self, node: &'a Node) -> Outcome {
        match &node.kind {
            Kind::Literal(data) => Ok(data.clone()),
            Kind::Unknown => Err(UNKNOWN),
            Kind::Path(_)
            | Kind::Lookup(_)
            | Kind::Parameter(_)
            | Kind::Default(_)
            | Kind::Choice(..)
            | Kind::ToJson(_) => {
                let found = self.find(node, Voice::AsStored)?;
                self.data(found)
            }
            Kind::Item(slot, name) => {
                self.world.item(*slot).filter(|item| !item.is_nothing()).ok_or_else(|| unknown(name))
            }
            Kind::Variable(variable) => self.variables.get(*variable).cloned().unwrap_or(Err(UNKNOWN)),
            Kind::List(items) => self.list(items, Voice::AsStored),
            Kind::Map(entries) => self.map(entries, Voice::AsStored),
            Kind::Attribute(parts) => {
                let (subject, path, blamed) = &**parts;
                self.spend_on_bytes(path.len())?;
                self.evaluate(subject)?.below(path).cloned().ok_or_else(|| Failure::Unknown(blamed.clone()))
            }
            Kind::Index(operands) => {
                let (subject, key) = (self.evaluate(&operands[0])?, self.evaluate(&operands[1])?);
                self.index(&subject, &key)
            }
            Kind::Slice(operands) => {
                let subject = self.evaluate(&operands[0])?;
                self.slice_of(&subject, operands)
            }
            Kind::Not(operand) => Ok((!self.holds(operand)?).into()),
            Kind::All(operands) => self.first_that_is(false, operands),
            Kind::Any(operands) => self.first_that_is(true, operands),
            Kind::Chain(first, steps) => self.chain(first, steps),
            Kind::Compare(first, steps) => self.comparisons(first, steps).map(Data::from),
            Kind::OrNothing(operand) => Ok(if_known(self.evaluate(operand))?.unwrap_or(Data::NOTHING)),
            Kind::IsKnown(operand) => Ok(if_known(self.evaluate(operand))?.is_some().into()),
            Kind::Call(call) => self.call(call),
            Kind::Clock => Ok((self.world.now().timestamp().as_second() as f64).into()),
            Kind::Text(_) => {
                let text = self.write(node, &mut Purpose::Value)?;
                Ok(Data::text(&text))
            }
        }
    }

    pub fn slice_of(&mut self, subject: &Data, [_, start, stop, step]: &'a [Node; 4]) -> Outcome {
        let bounds = [self.evaluate(start)?, self.evaluate(stop)?, self.evaluate(step)?];
        self.slice(subject, bounds)
    }

    /// Or else the last.
    fn first_that_is(&mut self, wanted: bool, operands: &'a [Node]) -> Outcome {
        let mut last = Data::NOTHING;
        for operand in operands {
            last = self.evaluate(operand)?;
            if self.is_true(&last)? == wanted {
                break;
            }
        }
        Ok(last)
    }

    fn chain(&mut self, first: &'a Node, steps: &'a [(Operator, Span, Node)]) -> Outcome {
        let operand = |run: &mut Self, operator, node| {
            if operator == Operator::Join { run.spelling(node) } else { run.evaluate(node) }
        };
        let mut result = operand(self, steps.first().map_or(Operator::Add, |step| step.0), first)?;
        let mut left_is_wording = first.is_wording();
        for (operator, span, node) in steps {
            let right = operand(self, *operator, node)?;
            result = match operator {
                Operator::Multiply if left_is_wording => self.repeated(&result, &right),
                Operator::Multiply if node.is_wording() => self.repeated(&right, &result),
                Operator::Remainder if left_is_wording => library::printf(self, &result, &right),
                _ => self.operate(*operator, &result, &right),
            }
            .map_err(|failure| self.blame(failure, *span))?;
            left_is_wording = false;
        }
        Ok(result)
    }

    fn comparisons(&mut self, first: &'a Node, steps: &'a [(Comparison, Node)]) -> Outcome<bool> {
        let mut left = self.evaluate(first)?;
        for (comparison, node) in steps {
            let right = self.evaluate(node)?;
            if !self.compare(*comparison, &left, &right)? {
                return Ok(false);
            }
            left = right;
        }
        Ok(true)
    }

    fn call(&mut self, call: &'a Call) -> Outcome {
        let (subject, origin) = self.subject_of(call)?;
        let arguments = self.arguments_of(call)?;
        self.apply(call, &subject, origin, &arguments)
    }

    pub fn subject_of(&mut self, Call { builtin, subject, .. }: &'a Call) -> Outcome<(Data, Origin)> {
        let origin = if matches!(subject.kind, Kind::Clock) { Origin::Clock } else { Origin::Elsewhere };
        let subject =
            if builtin.nature == Nature::OnText { self.spelling(subject) } else { self.evaluate(subject) }?;
        Ok((subject, origin))
    }

    pub fn arguments_of(&mut self, Call { arguments, .. }: &'a Call) -> Outcome<Evaluated> {
        let positional =
            arguments.positional.iter().map(|node| self.evaluate(node)).collect::<Outcome<_>>()?;
        let named = arguments.named.iter().map(|(name, node)| Ok((name.clone(), self.evaluate(node)?)));
        Ok(Evaluated { positional, named: named.collect::<Outcome<_>>()? })
    }

    pub fn apply(&mut self, call: &Call, subject: &Data, origin: Origin, arguments: &Evaluated) -> Outcome {
        let Evaluated { positional, named } = arguments;
        Given { builtin: call.builtin, subject, origin, positional, named }.apply(self)
    }
}
