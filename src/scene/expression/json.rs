//! JSON to and from `Data`. serde_json's own tree would sort the keys, round long numbers and refuse a `NaN`.

use std::collections::HashSet;
use std::fmt::Write;

use super::data::Shape;
use super::limits::DEEPEST_DATA;
use super::{Data, Name};

/// Past this, not every whole number is an `f64`.
const LARGEST_EXACT: u64 = 1 << 53;

#[derive(Debug)]
pub(super) enum Unreadable {
    Malformed,
    TooDeep,
}

pub(super) fn may_be_document(text: &str) -> bool {
    text.trim_start().starts_with(['[', '{'])
}

/// The number, if it is spelt as JSON would spell it and an `f64` can hold it.
pub(super) fn plain_number(text: &str) -> Option<f64> {
    match number(text.trim())?.0 {
        Shape::Number(number) => Some(number),
        _ => None,
    }
}

pub(super) fn number(word: &str) -> Option<Data> {
    let unsigned = word.strip_prefix('-').unwrap_or(word);
    let (whole, rest) = unsigned.split_at(unsigned.bytes().take_while(u8::is_ascii_digit).count());
    let has_bare_point =
        rest.strip_prefix('.').is_some_and(|after| !after.starts_with(|c: char| c.is_ascii_digit()));
    if whole.is_empty() || (whole.len() > 1 && whole.starts_with('0')) || has_bare_point {
        return None;
    }
    if rest.is_empty() && !whole.parse().is_ok_and(|whole: u64| whole <= LARGEST_EXACT) {
        return Some(Data(Shape::Digits(word.into())));
    }
    word.parse::<f64>().ok().map(Data::from)
}

pub(super) fn read(text: &str) -> Result<Data, Unreadable> {
    let mut reader = Reader { rest: text, keys: HashSet::new() };
    let data = reader.data(0)?;
    if reader.rest.trim().is_empty() { Ok(data) } else { Err(Unreadable::Malformed) }
}

struct Reader<'a> {
    rest: &'a str,
    /// The rows of a list repeat their keys, and share them.
    keys: HashSet<Name>,
}

impl<'a> Reader<'a> {
    fn data(&mut self, depth: usize) -> Result<Data, Unreadable> {
        if self.take('[') {
            self.sequence(']', depth, |reader| reader.data(depth + 1)).map(Data::list)
        } else if self.take('{') {
            self.sequence('}', depth, |reader| Ok((reader.key()?, reader.data(depth + 1)?))).map(Data::keyed)
        } else if self.rest.starts_with('"') {
            self.string().map(|text| Data::text(&text))
        } else {
            self.word().ok_or(Unreadable::Malformed)
        }
    }

    fn sequence<T>(
        &mut self,
        end: char,
        depth: usize,
        part: impl Fn(&mut Self) -> Result<T, Unreadable>,
    ) -> Result<Vec<T>, Unreadable> {
        if depth >= DEEPEST_DATA {
            return Err(Unreadable::TooDeep);
        }
        let mut parts = Vec::new();
        while !self.take(end) {
            if !parts.is_empty() && !self.take(',') {
                return Err(Unreadable::Malformed);
            }
            parts.push(part(self)?);
        }
        Ok(parts)
    }

    fn key(&mut self) -> Result<Name, Unreadable> {
        let text = self.string()?;
        let key = self.keys.get(&*text).cloned().unwrap_or_else(|| {
            let key = Name::from(text);
            self.keys.insert(key.clone());
            key
        });
        if self.take(':') { Ok(key) } else { Err(Unreadable::Malformed) }
    }

    fn string(&mut self) -> Result<std::borrow::Cow<'a, str>, Unreadable> {
        let quoted = self.rest.trim_ascii_start();
        let inside = quoted.strip_prefix('"').ok_or(Unreadable::Malformed)?;
        let mut place = Place::InString;
        let length = inside.bytes().position(|byte| {
            place = place.after(byte);
            place == Place::Outside
        });
        let length = length.ok_or(Unreadable::Malformed)?;
        self.rest = &inside[length + 1..];
        if !inside[..length].contains('\\') {
            return Ok(inside[..length].into());
        }
        serde_json::from_str::<String>(&quoted[..length + 2]).map(Into::into).or(Err(Unreadable::Malformed))
    }

    fn word(&mut self) -> Option<Data> {
        let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
        let (word, rest) = self.rest.split_at(self.rest.bytes().take_while(is_in_word).count());
        self.rest = rest;
        let is_nothing = || word == "null" || word.parse().is_ok_and(|number: f64| !number.is_finite());
        let truth = || word.parse::<bool>().ok().map(Data::from);
        number(word).or_else(truth).or_else(|| is_nothing().then_some(Data::NOTHING))
    }

    fn take(&mut self, mark: char) -> bool {
        self.rest = self.rest.trim_ascii_start();
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }
}

/// Where JSON text has got to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    Outside,
    InString,
    AfterBackslash,
}

impl Place {
    pub fn after(self, byte: u8) -> Self {
        match (self, byte) {
            (Self::Outside, b'"') | (Self::AfterBackslash, _) => Self::InString,
            (Self::InString, b'"') => Self::Outside,
            (Self::InString, b'\\') => Self::AfterBackslash,
            _ => self,
        }
    }
}

pub(super) fn write(data: &Data, out: &mut String) {
    match &data.0 {
        Shape::Nothing => out.push_str("null"),
        Shape::Text(text) => write_string(text, out),
        Shape::Number(number) if *number != 0.0 && !(1e-7..1e21).contains(&number.abs()) => {
            _ = write!(out, "{number:e}");
        }
        Shape::Bool(_) | Shape::Number(_) | Shape::Digits(_) => _ = write!(out, "{data}"),
        Shape::List(list) => {
            out.push('[');
            for (index, item) in list.items.iter().enumerate() {
                out.extend((index > 0).then_some(','));
                write(item, out);
            }
            out.push(']');
        }
        Shape::Map(map) => {
            out.push('{');
            for (index, (key, item)) in map.entries.iter().enumerate() {
                out.extend((index > 0).then_some(','));
                write_string(key, out);
                out.push(':');
                write(item, out);
            }
            out.push('}');
        }
    }
}

fn write_string(text: &str, out: &mut String) {
    out.push('"');
    write_escaped(text, out);
    out.push('"');
}

pub(super) fn write_escaped(text: &str, out: &mut String) {
    for character in text.chars() {
        match character {
            '"' | '\\' => out.extend(['\\', character]),
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            ..' ' => _ = write!(out, "\\u{:04x}", u32::from(character)),
            _ => out.push(character),
        }
    }
}
