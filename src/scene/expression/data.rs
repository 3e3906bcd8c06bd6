//! What an expression works on.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use super::failure::{Outcome, UNKNOWN};
use super::{Format, Name, json, usual_meaning};
use crate::base::value::Value;

/// A map with more keys than this gets an index.
const MOST_KEYS_SCANNED: usize = 16;

/// True or false, a number, text, a list, a map, or nothing. Cheap to clone.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::scene) struct Data(pub(super) Shape);

/// One level of a `Data`.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::scene) enum Datum {
    Nothing,
    Bool(bool),
    Number(f64),
    Text(Arc<str>),
    List(Vec<Data>),
    Map(Vec<(Data, Data)>),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Shape {
    Nothing,
    Bool(bool),
    Number(f64),
    /// A whole number past 2^53, which an `f64` would change.
    Digits(Arc<str>),
    Text(Arc<str>),
    List(Arc<List>),
    Map(Arc<Map>),
}

#[derive(Debug, PartialEq)]
pub(super) struct List {
    pub items: Vec<Data>,
    bulk: Bulk,
}

#[derive(Debug, Default, PartialEq)]
pub(super) struct Map {
    pub entries: Vec<(Name, Data)>,
    index: Option<HashMap<Name, usize>>,
    bulk: Bulk,
}

/// Kept with each list and map, since parts are shared: a small one in memory can be vast when written out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Bulk {
    /// Roughly, as JSON.
    pub bytes: usize,
    pub depth: usize,
}

impl Bulk {
    fn around(parts: impl Iterator<Item = (usize, Self)>) -> Self {
        parts.fold(Self { bytes: 8, depth: 1 }, |whole, (key_bytes, part)| Self {
            bytes: whole.bytes.saturating_add(key_bytes).saturating_add(part.bytes),
            depth: whole.depth.max(part.depth + 1),
        })
    }
}

impl Map {
    pub fn get(&self, key: &str) -> Option<&Data> {
        self.position(key).map(|at| &self.entries[at].1)
    }

    fn position(&self, key: &str) -> Option<usize> {
        match &self.index {
            Some(index) => index.get(key).copied(),
            None => self.entries.iter().position(|(own, _)| **own == *key),
        }
    }

    fn insert(&mut self, key: Name, data: Data) {
        if let Some(at) = self.position(&key) {
            self.entries[at].1 = data;
            return;
        }
        if self.entries.len() == MOST_KEYS_SCANNED {
            self.index = Some(self.entries.iter().map(|(key, _)| key.clone()).zip(0..).collect());
        }
        if let Some(index) = &mut self.index {
            index.insert(key.clone(), self.entries.len());
        }
        self.entries.push((key, data));
    }
}

impl Data {
    pub(super) const NOTHING: Self = Self(Shape::Nothing);

    /// Text that spells a JSON array, object or plain number becomes that. `007` and whole numbers past 2^53 stay text.
    pub fn spelt_by(value: &Value) -> Self {
        let spelt = match value {
            Value::Number(number) => Some(Self::from(*number)),
            Value::Text(text) if json::may_be_document(text) => json::read(text).ok(),
            Value::Text(text) => json::plain_number(text).map(Self::from),
            Value::Bool(_) => None,
        };
        spelt.unwrap_or_else(|| Self::exactly(value.clone()))
    }

    pub(super) fn exactly(value: Value) -> Self {
        Self(match value {
            Value::Bool(on) => Shape::Bool(on),
            Value::Number(number) => Shape::Number(number),
            Value::Text(text) => Shape::Text(text),
        })
    }

    /// It stays text, whatever it spells.
    pub fn text(text: &str) -> Self {
        Self(Shape::Text(text.into()))
    }

    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        let items: Vec<_> = items.into_iter().collect();
        let bulk = Bulk::around(items.iter().map(|item| (0, item.bulk())));
        Self(Shape::List(Arc::new(List { items, bulk })))
    }

    /// The entries keep their order.
    pub fn map<'a>(entries: impl IntoIterator<Item = (&'a str, Self)>) -> Self {
        Self::keyed(entries.into_iter().map(|(key, data)| (key.into(), data)))
    }

    pub(super) fn keyed(entries: impl IntoIterator<Item = (Name, Self)>) -> Self {
        let entries = entries.into_iter();
        let mut map = Map { entries: Vec::with_capacity(entries.size_hint().0), ..Map::default() };
        entries.for_each(|(key, data)| map.insert(key, data));
        map.bulk = Bulk::around(map.entries.iter().map(|(key, data)| (key.len(), data.bulk())));
        Self(Shape::Map(Arc::new(map)))
    }

    pub fn open(&self) -> Datum {
        match &self.0 {
            Shape::Nothing => Datum::Nothing,
            Shape::Bool(on) => Datum::Bool(*on),
            Shape::Number(number) => Datum::Number(*number),
            Shape::Digits(text) | Shape::Text(text) => Datum::Text(text.clone()),
            Shape::List(list) => Datum::List(list.items.clone()),
            Shape::Map(map) => {
                Datum::Map(map.entries.iter().map(|(key, data)| (key.clone().into(), data.clone())).collect())
            }
        }
    }

    /// A list or a map becomes its JSON text.
    pub fn to_value(&self) -> Option<Value> {
        Some(match &self.0 {
            Shape::Nothing => return None,
            Shape::Bool(on) => Value::Bool(*on),
            Shape::Number(number) => Value::Number(*number),
            Shape::Digits(text) | Shape::Text(text) => Value::Text(text.clone()),
            Shape::List(_) | Shape::Map(_) => self.to_json().into(),
        })
    }

    pub fn to_json(&self) -> String {
        let mut text = String::new();
        json::write(self, &mut text);
        text
    }

    pub(super) fn bulk(&self) -> Bulk {
        match &self.0 {
            Shape::List(list) => list.bulk,
            Shape::Map(map) => map.bulk,
            Shape::Digits(text) | Shape::Text(text) => Bulk { bytes: text.len() + 8, depth: 0 },
            _ => Bulk { bytes: 8, depth: 0 },
        }
    }

    /// A null that is taken out of a document is unknown.
    pub(super) fn known(self) -> Outcome {
        if self.is_nothing() { Err(UNKNOWN) } else { Ok(self) }
    }

    pub(super) fn is_nothing(&self) -> bool {
        matches!(self.0, Shape::Nothing)
    }

    pub(super) fn as_text(&self) -> Option<&str> {
        if let Shape::Text(text) = &self.0 { Some(text) } else { None }
    }

    pub(super) fn as_list(&self) -> Option<&[Self]> {
        if let Shape::List(list) = &self.0 { Some(&list.items) } else { None }
    }

    pub(super) fn as_map(&self) -> Option<&Map> {
        if let Shape::Map(map) = &self.0 { Some(map) } else { None }
    }

    /// The number that it is or spells.
    pub(super) fn number(&self) -> Outcome<f64> {
        match &self.0 {
            Shape::List(_) | Shape::Map(_) => Err(UNKNOWN),
            _ => self.to_value().and_then(|value| value.as_number()).ok_or(UNKNOWN),
        }
    }

    pub(super) fn is_true(&self, format: Format) -> bool {
        match &self.0 {
            Shape::List(list) => !list.items.is_empty(),
            Shape::Map(map) => !map.entries.is_empty(),
            Shape::Text(text) if format == Format::Two && usual_meaning(text) == Some(false) => false,
            _ => self.to_value().is_some_and(|value| value.is_on()),
        }
    }

    pub(super) fn shown(&self) -> Cow<'_, str> {
        self.as_text().map_or_else(|| self.to_string().into(), Cow::Borrowed)
    }

    /// What is at a dotted path below it, unless that is null. A key may itself hold dots, as `pm2.5` does.
    pub(super) fn below(&self, path: &str) -> Option<&Self> {
        let (mut data, mut rest) = (self, path);
        loop {
            if let Some(last) = data.child(rest) {
                return Some(last).filter(|last| !last.is_nothing());
            }
            let mut dots = rest.match_indices('.').take(4);
            (data, rest) = dots.find_map(|(at, _)| Some((data.child(&rest[..at])?, &rest[at + 1..])))?;
        }
    }

    fn child(&self, key: &str) -> Option<&Self> {
        match &self.0 {
            Shape::Map(map) => map.get(key),
            Shape::List(list) => list.items.get(key.parse::<usize>().ok()?),
            _ => None,
        }
    }
}

impl From<bool> for Data {
    fn from(on: bool) -> Self {
        Self(Shape::Bool(on))
    }
}

impl From<f64> for Data {
    fn from(number: f64) -> Self {
        // Adding zero turns -0 into 0.
        if number.is_finite() { Self(Shape::Number(number + 0.0)) } else { Self::NOTHING }
    }
}

impl From<Arc<str>> for Data {
    fn from(text: Arc<str>) -> Self {
        Self(Shape::Text(text))
    }
}

impl fmt::Display for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_value() {
            Some(value) => value.fmt(f),
            None => f.write_str("none"),
        }
    }
}
