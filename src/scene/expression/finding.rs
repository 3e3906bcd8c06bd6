//! Evaluates the parts of a tree that pass a value on as it is, and keeps track of where it came from.

use super::failure::{Failure, Outcome, if_known};
use super::formula::Form;
use super::run::{Run, within_limits};
use super::tree::{Kind, Node};
use super::{Data, Format, Name, json};
use crate::base::value::Value;

/// A result that still knows where it came from, which decides how it is written.
#[derive(Clone)]
pub(super) enum Found {
    Stored(Name, Value),
    /// What `tojson` gave.
    Json(Data),
    Made(Data),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Voice {
    AsStored,
    /// With a value's `on` or `off` word in its place.
    Outgoing,
}

impl<'a> Run<'a> {
    pub fn find(&mut self, node: &'a Node, voice: Voice) -> Outcome<Found> {
        self.spend(1).and_then(|()| self.trace(node, voice)).map_err(|failure| self.blame(failure, node.span))
    }

    fn trace(&mut self, node: &'a Node, voice: Voice) -> Outcome<Found> {
        match &node.kind {
            Kind::Path(path) => self.read(path, voice),
            Kind::Lookup(name) => {
                let name = self.spelling(name)?;
                self.spend_on(&name)?;
                self.read(&name.shown().into(), voice)
            }
            Kind::Parameter(formula) => match &formula.0 {
                Form::Fixed(data) => Ok(Found::Made(data.clone())),
                Form::Compiled(program) => self.within(program, |run, root| run.find(root, voice)),
            },
            Kind::Choice(arms, otherwise) => {
                for (condition, result) in arms {
                    if self.holds(condition)? {
                        return self.find(result, voice);
                    }
                }
                self.find(otherwise, voice)
            }
            Kind::Default(operands) => self.or_default(operands, voice),
            Kind::ToJson(operand) => {
                let found = self.find(operand, voice)?;
                let data = self.data(found)?;
                self.json_of(&data).map(Found::Json)
            }
            Kind::List(items) => self.list(items, voice).map(Found::Made),
            Kind::Map(entries) => self.map(entries, voice).map(Found::Made),
            _ => self.step(node).map(Found::Made),
        }
    }

    /// The longest start of the path that names a value is the value, and the rest leads into it.
    fn read(&mut self, path: &Name, voice: Voice) -> Outcome<Found> {
        if let Some(value) = self.world.value(path) {
            if self.format == Format::Two && matches!(value, Value::Number(number) if !number.is_finite()) {
                return Err(unknown(path));
            }
            let word = if voice == Voice::Outgoing { self.world.word(path, &value) } else { None };
            return Ok(word.map_or_else(
                || Found::Stored(path.clone(), value),
                |word| Found::Made(Data::exactly(word)),
            ));
        }
        if self.format == Format::Two {
            for (at, _) in path.rmatch_indices('.') {
                self.spend(1 + at / 16)?;
                if let Some(value) = self.world.value(&path[..at]) {
                    let document = self.document(&path[..at], &value)?;
                    return document
                        .below(&path[at + 1..])
                        .cloned()
                        .map(Found::Made)
                        .ok_or_else(|| unknown(path));
                }
            }
        }
        Err(unknown(path))
    }

    fn document(&mut self, name: &str, value: &Value) -> Outcome {
        let data = self.world.data(name, value);
        self.spend_on_text(&data)?;
        Ok(data)
    }

    pub fn data(&mut self, found: Found) -> Outcome {
        match found {
            Found::Stored(_, value) if self.format == Format::One => Ok(Data::exactly(value)),
            Found::Stored(name, value) => self.document(&name, &value)?.known().map_err(|_| unknown(&name)),
            Found::Json(data) | Found::Made(data) => Ok(data),
        }
    }

    /// For what is about to be used as text: `1.10` stays as it came.
    pub fn spelt(&self, found: Found) -> Data {
        match found {
            Found::Stored(_, Value::Text(text)) if self.format == Format::Two => {
                match without_zero_fraction(&text) {
                    Some(whole) => Data::text(whole),
                    None => text.into(),
                }
            }
            Found::Stored(_, value) => Data::exactly(value),
            Found::Json(data) | Found::Made(data) => data,
        }
    }

    pub fn spelling(&mut self, node: &'a Node) -> Outcome {
        self.find(node, Voice::AsStored).map(|found| self.spelt(found))
    }

    pub fn json_of(&mut self, data: &Data) -> Outcome {
        self.spend_on(data)?;
        match self.format {
            Format::One => Ok(Data::text(&serde_json::to_string(&data.to_value()).unwrap_or_default())),
            Format::Two => self.new_text(&data.to_json()),
        }
    }

    fn or_default(&mut self, [subject, fallback, if_false]: &'a [Node; 3], voice: Voice) -> Outcome<Found> {
        match if_known(self.find(subject, voice))? {
            Some(found) if !self.holds(if_false)? => return Ok(found),
            Some(found) => {
                let data = self.data(found.clone())?;
                if self.is_true(&data)? {
                    return Ok(found);
                }
            }
            None => {}
        }
        match (&subject.kind, fallback.fixed_text()) {
            (Kind::ToJson(_), Some(text)) if json::read(text).is_ok() => self.new_text(text).map(Found::Json),
            _ => self.find(fallback, voice),
        }
    }

    fn leaf(&mut self, node: &'a Node, voice: Voice) -> Outcome {
        let found = self.find(node, voice)?;
        self.data(found)
    }

    pub fn list(&mut self, items: &'a [Node], voice: Voice) -> Outcome {
        let items: Outcome<Vec<_>> = items.iter().map(|item| self.leaf(item, voice)).collect();
        within_limits(Data::list(items?))
    }

    pub fn map(&mut self, entries: &'a [(Node, Node)], voice: Voice) -> Outcome {
        let mut made = Vec::with_capacity(entries.len());
        for (key, item) in entries {
            let key = self.spelling(key)?;
            self.spend_on(&key)?;
            made.push((key.shown().into(), self.leaf(item, voice)?));
        }
        within_limits(Data::keyed(made))
    }
}

pub(super) fn unknown(name: &Name) -> Failure {
    Failure::Unknown(Some(name.clone()))
}

/// `21` for `21.0`.
fn without_zero_fraction(text: &str) -> Option<&str> {
    if !text.trim_end().ends_with('0') {
        return None;
    }
    let whole = text.trim().trim_end_matches('0').strip_suffix('.')?;
    let is_whole = !whole.contains(['.', 'e', 'E']) && json::number(whole).is_some();
    is_whole.then_some(if whole == "-0" { "0" } else { whole })
}
