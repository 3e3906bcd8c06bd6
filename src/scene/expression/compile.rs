//! Gives the names in a formula their meaning, and checks its calls.

use std::cell::Cell;
use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::failure::{Fault, Span};
use super::library::{self, Builtin, Family, Nature};
use super::limits::{DEEPEST_FORMULA, too_deep};
use super::run::Run;
use super::scopes::Scopes;
use super::tree::{Arguments, Call, Kind, Node, Part, Program, Target};
use super::world::Nowhere;
use super::{Data, Format, Local, Name, Setting};

/// Enough to put a name together. What takes more is left for later.
const FOLDING_FUEL: u64 = 1000;

pub(super) type Compiled<T = Node> = Result<T, Fault>;

pub(super) struct Compiler<'a> {
    pub source: &'a str,
    pub setting: &'a Setting<'a>,
    pub scopes: Scopes,
    names: Names,
    /// How many parts so far can differ from one evaluation to the next.
    pub changeable_parts: usize,
    variable_reads: usize,
    depth: u16,
    deepest: u16,
    fingerprint: DefaultHasher,
}

/// In order, with no repeats.
#[derive(Default)]
pub(super) struct Names {
    pub ordered: Vec<Name>,
    seen: HashSet<Name>,
}

impl Names {
    pub fn add(&mut self, names: &[Name]) {
        self.ordered.extend(names.iter().filter(|&name| self.seen.insert(name.clone())).cloned());
    }
}

impl<'a> Compiler<'a> {
    pub fn new(source: &'a str, setting: &'a Setting<'a>) -> Self {
        let mut fingerprint = DefaultHasher::new();
        source.hash(&mut fingerprint);
        Self {
            source,
            setting,
            scopes: Scopes::new(),
            names: Names::default(),
            changeable_parts: 0,
            variable_reads: 0,
            depth: 0,
            deepest: 0,
            fingerprint,
        }
    }

    pub fn finish(self, root: Node) -> Program {
        Program {
            root,
            names: self.names.ordered.into(),
            site: Some(self.setting.site.clone()),
            fingerprint: self.fingerprint.finish(),
            depth: self.deepest.max(1),
            format: self.setting.format,
            is_constant: self.changeable_parts == 0,
        }
    }

    pub fn fault(&self, span: Span, cause: impl Into<String>) -> Fault {
        Fault::new(cause).at(Some(&self.setting.site), span)
    }

    pub fn nested<T>(&mut self, span: Span, inside: impl FnOnce(&mut Self) -> Compiled<T>) -> Compiled<T> {
        self.reach(1, span)?;
        self.depth += 1;
        let compiled = inside(self);
        self.depth -= 1;
        compiled
    }

    fn reach(&mut self, further: u16, span: Span) -> Compiled<()> {
        self.deepest = self.deepest.max(self.depth.saturating_add(further));
        if self.deepest > DEEPEST_FORMULA { Err(self.fault(span, too_deep(DEEPEST_FORMULA))) } else { Ok(()) }
    }

    /// A name, with any attributes after it.
    pub fn path(&mut self, path: &str, span: Span) -> Compiled {
        let (root, rest) = path.split_once('.').map_or((path, None), |(root, rest)| (root, Some(rest)));
        Ok(match (self.local(root, span)?, rest) {
            (Some(local), None) => local,
            (Some(local), Some(rest)) => {
                self.reach(1, span)?;
                Kind::Attribute(Box::new((local, rest.into(), Some(path.into())))).at(span)
            }
            _ if path == "pi" && self.setting.format == Format::Two => {
                Kind::Literal(std::f64::consts::PI.into()).at(span)
            }
            _ => self.value(path, span)?,
        })
    }

    pub fn is_local(&mut self, name: &str) -> bool {
        self.scopes.find(name).is_some() || (self.setting.local)(name).is_some()
    }

    fn local(&mut self, name: &str, span: Span) -> Compiled<Option<Node>> {
        if let Some(variable) = self.scopes.find(name) {
            self.variable_reads += 1;
            return Ok(Some(Kind::Variable(variable).at(span)));
        }
        Ok(Some(match (self.setting.local)(name) {
            None => return Ok(None),
            Some(Local::Item(slot)) => {
                self.changeable_parts += 1;
                slot.hash(&mut self.fingerprint);
                Kind::Item(slot, name.into()).at(span)
            }
            Some(Local::Parameter(formula)) => {
                self.reach(formula.depth() + 1, span)?;
                self.changeable_parts += usize::from(!formula.is_constant());
                self.names.add(formula.names());
                formula.fingerprint().hash(&mut self.fingerprint);
                Kind::Parameter(formula).at(span)
            }
        }))
    }

    fn value(&mut self, path: &str, span: Span) -> Compiled {
        (self.setting.mention)(path, span.range()).map_err(|cause| self.fault(span, cause))?;
        let path = Name::from(path);
        self.names.add(std::slice::from_ref(&path));
        self.changeable_parts += 1;
        Ok(Kind::Path(path).at(span))
    }

    /// `values[…]`.
    pub fn lookup(&mut self, span: Span, name: impl FnOnce(&mut Self) -> Compiled) -> Compiled {
        let before = (self.changeable_parts, self.variable_reads);
        let name = name(self)?;
        if before == (self.changeable_parts, self.variable_reads) {
            let nowhere = Nowhere(Cell::new(FOLDING_FUEL));
            if let Ok(fixed) = Run::new(&nowhere, self.setting.format, None).evaluate(&name) {
                return self.value(&fixed.shown(), span);
            }
        }
        self.changeable_parts += 1;
        Ok(Kind::Lookup(Box::new(name)).at(span))
    }

    /// What `{% set name %}` assigns to.
    pub fn assignee(&mut self, name: &str, span: Span) -> Compiled<Target> {
        if let Some(variable) = self.scopes.find_innermost(name) {
            return Ok(Target::One(variable));
        }
        if self.scopes.innermost.open_conditions == 0 {
            return Ok(Target::One(self.scopes.declare(name)));
        }
        // If the condition is not met, the name keeps the meaning that it had.
        let earlier = match self.local(name, span)? {
            Some(local) => local,
            None if self.names.seen.contains(name) => Kind::Path(name.into()).at(span),
            None => Kind::Unknown.at(span),
        };
        let variable = self.scopes.declare(name);
        self.scopes.innermost.prelude.push(Part::Set(Target::One(variable), earlier));
        Ok(Target::One(variable))
    }

    pub fn attribute(&mut self, subject: Node, name: &str, span: Span) -> Compiled {
        let is_time = matches!(&subject.kind, Kind::Call(call) if call.builtin.gives_a_time());
        if is_time {
            return self.call(Family::TimeField, name, span, subject, Arguments::default());
        }
        Ok(Kind::Attribute(Box::new((subject, name.into(), None))).at(span))
    }

    /// Any filter can be called as a function too, with its subject first.
    pub fn function(&mut self, name: &str, span: Span, mut arguments: Arguments) -> Compiled {
        if Family::Function.get(name).is_some() || Family::Filter.get(name).is_none() {
            return self.call(Family::Function, name, span, Kind::Literal(Data::NOTHING).at(span), arguments);
        }
        if arguments.positional.is_empty() {
            return Err(self.fault(span, format!("`{name}` needs something to work on")));
        }
        let subject = arguments.positional.remove(0);
        self.call(Family::Filter, name, span, subject, arguments)
    }

    pub fn call(
        &mut self,
        family: Family,
        name: &str,
        span: Span,
        mut subject: Node,
        arguments: Arguments,
    ) -> Compiled {
        let builtin = family.find(name).map_err(|cause| self.fault(span, cause))?;
        let nature =
            library::check(builtin, &arguments, span).map_err(|(at, cause)| self.fault(at, cause))?;
        self.changeable_parts += usize::from(nature.reads_the_clock());
        let is_plain_now = matches!(&subject.kind, Kind::Call(call)
            if call.builtin.name == "now" && call.arguments.positional.len() + call.arguments.named.len() == 0);
        if builtin.nature == Nature::Calendar && is_plain_now {
            subject.kind = Kind::Clock;
        }
        Ok(lowered(family, builtin, subject, arguments, span).at(span))
    }
}

/// Some calls must not have their operands evaluated beforehand, or must see where they came from.
fn lowered(
    family: Family,
    builtin: &'static Builtin,
    subject: Node,
    mut arguments: Arguments,
    span: Span,
) -> Kind {
    let mut positional = std::mem::take(&mut arguments.positional).into_iter();
    let mut next = |index: usize, otherwise: Data| {
        let named = arguments.named.iter().position(|(name, _)| Some(&**name) == builtin.parameter(index));
        let given = positional.next().or_else(|| Some(arguments.named.remove(named?).1));
        given.unwrap_or(Kind::Literal(otherwise).at(span))
    };
    let is_known = |subject| Kind::IsKnown(Box::new(subject));
    match (family, builtin.name) {
        (Family::Filter, "default" | "d") => {
            Kind::Default(Box::new([subject, next(0, Data::text("")), next(1, false.into())]))
        }
        (Family::Filter, "iif") => {
            Kind::Choice(Box::new([(subject, next(0, true.into()))]), Box::new(next(1, false.into())))
        }
        (Family::Filter, "tojson" | "to_json") => Kind::ToJson(Box::new(subject)),
        (Family::Test, "defined") => is_known(subject),
        (Family::Test, "undefined") => Kind::Not(Box::new(is_known(subject).at(span))),
        (Family::Test, "none") => {
            let subject = Kind::OrNothing(Box::new(subject)).at(span);
            Kind::Call(Box::new(Call { builtin, subject, arguments }))
        }
        _ => {
            arguments.positional = positional.collect();
            Kind::Call(Box::new(Call { builtin, subject, arguments }))
        }
    }
}
