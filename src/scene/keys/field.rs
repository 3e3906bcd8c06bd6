//! One value of a table, read as what its key expects.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use super::node::{Content, Document, Entry, File, Node, Place};
use super::reader::{Mistake, Reader, ScopeId};
use super::table::Table;
use crate::base::text_file::unknown_name;
use crate::base::value::Value;
use crate::scene::expression::{Data, Format};

pub(in crate::scene) type Read<T> = Result<T, Mistake>;

/// No screen comes near it, and sums of such numbers still fit an `f32` to the pixel.
pub(super) const FARTHEST: f64 = 1e7;

/// One value, with the key that it stands under.
#[derive(Clone, Copy)]
pub(in crate::scene) struct Field<'a> {
    pub reader: &'a Reader,
    pub(super) file: &'a Arc<File>,
    pub(super) author: Author,
    pub(super) entry: &'a Entry,
    /// The entry's own, or one of its items.
    pub(super) node: &'a Node,
}

/// Only what the owner wrote is searched for formulas.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Author {
    Owner(ScopeId),
    /// A formula that reads no value.
    Constant,
    /// A formula, from the values of the moment. A number out of range is brought into it.
    World,
}

impl Document {
    pub fn whole<'a>(&'a self, reader: &'a Reader) -> Field<'a> {
        let author = Author::Owner(ScopeId::TOP);
        Field { reader, file: &self.file, author, entry: &self.top, node: &self.top.node }
    }

    pub fn table<'a>(&'a self, reader: &'a Reader) -> Table<'a> {
        Table::new(self.whole(reader), self.whole(reader).entries())
    }
}

impl<'a> Field<'a> {
    pub fn key(self) -> &'a str {
        &self.entry.key
    }

    pub fn format(self) -> Format {
        self.file.format
    }

    pub fn place(self) -> Place {
        Place { file: self.file.clone(), span: self.node.span }
    }

    pub fn key_place(self) -> Place {
        Place { file: self.file.clone(), span: self.entry.key_span }
    }

    pub fn scope(self) -> ScopeId {
        if let Author::Owner(scope) = self.author { scope } else { ScopeId::TOP }
    }

    pub fn in_scope(self, scope: ScopeId) -> Self {
        Self { author: Author::Owner(scope), ..self }
    }

    pub fn error(self, cause: impl Into<String>) -> Mistake {
        Mistake::new(self.place(), cause)
    }

    pub fn key_error(self, cause: impl Into<String>) -> Mistake {
        Mistake::new(self.key_place(), cause)
    }

    /// Whether it is in the file, and no formula's result.
    pub fn is_written(self) -> bool {
        matches!(self.author, Author::Owner(_))
    }

    pub fn expected(self, what: &str) -> Mistake {
        // A formula's result has no quotes to speak of.
        let what = if self.is_written() {
            what
        } else {
            what.trim_end_matches(", with no quotes").trim_end_matches(" in quotes")
        };
        self.error(format!("`{}` must be {what}", self.key()))
    }

    pub fn as_str(self) -> Option<&'a str> {
        if let Content::Text(text) = &self.node.content { Some(text) } else { None }
    }

    pub fn as_bool(self) -> Option<bool> {
        if let Content::Bool(on) = self.node.content { Some(on) } else { None }
    }

    /// Text, or a date or a time with no quotes.
    pub fn as_moment(self) -> Option<&'a str> {
        if let Content::Moment(text) = &self.node.content { Some(text) } else { self.as_str() }
    }

    pub fn as_number(self) -> Option<f64> {
        match &self.node.content {
            Content::Number(number) => Some(*number),
            Content::Text(text) if !matches!(self.author, Author::Owner(_)) => text.trim().parse().ok(),
            _ => None,
        }
        .filter(|number: &f64| number.is_finite())
    }

    pub fn is_table(self) -> bool {
        matches!(self.node.content, Content::Table(_))
    }

    pub fn is_list(self) -> bool {
        matches!(self.node.content, Content::List(_))
    }

    pub fn text(self) -> Read<&'a str> {
        let text = self.as_str().ok_or_else(|| self.expected("text in quotes"))?;
        match Some(Value::limit_of(text)).filter(|&limit| text.len() > limit) {
            Some(limit) => Err(self.error(format!("this text is over the length limit of {limit} bytes"))),
            None => Ok(text),
        }
    }

    /// Text, or in format 2 a number as text.
    pub fn word(self) -> Read<String> {
        match (&self.node.content, self.format()) {
            (Content::Number(_), Format::Two) => Ok(self.value()?.to_string()),
            _ => self.text().map(str::to_owned),
        }
    }

    /// From the folder of the file that it is written in.
    pub fn path(self) -> Read<PathBuf> {
        Ok(self.file.folder.join(self.text()?))
    }

    pub fn boolean(self) -> Read<bool> {
        self.as_bool().ok_or_else(|| self.expected("true or false, with no quotes"))
    }

    pub fn number(self) -> Read<f64> {
        self.as_number().ok_or_else(|| self.expected("a finite number, with no quotes"))
    }

    pub fn number_in(self, range: RangeInclusive<f64>) -> Read<f64> {
        let (number, (least, most)) = (self.number()?, range.into_inner());
        match number.clamp(least, most) {
            nearest if nearest == number || self.author == Author::World => Ok(nearest),
            _ => Err(self.expected(&format!("from {least} to {most}"))),
        }
    }

    pub fn count(self, range: RangeInclusive<u16>) -> Read<u16> {
        let number = self.number_in(f64::from(*range.start())..=f64::from(*range.end()))?;
        let is_whole = number.fract() == 0.0 || self.author == Author::World;
        is_whole.then_some(number.round() as u16).ok_or_else(|| self.expected("a whole number"))
    }

    /// A position, an angle or a factor.
    pub fn coordinate(self) -> Read<f32> {
        Ok(self.number_in(-FARTHEST..=FARTHEST)? as f32)
    }

    /// A length that is not negative.
    pub fn points(self) -> Read<f32> {
        Ok(self.number_in(0.0..=FARTHEST)? as f32)
    }

    pub fn value(self) -> Read<Value> {
        match &self.node.content {
            Content::Bool(on) => Ok((*on).into()),
            Content::Number(number) if number.is_finite() => Ok((*number).into()),
            Content::Text(_) => Ok(self.text()?.into()),
            _ => Err(self.expected("true, false, a number or text in quotes")),
        }
    }

    /// Whatever it is, as it stands.
    pub fn data(self) -> Read<Data> {
        let entry = |field: Self| Ok((field.key(), field.data()?));
        Ok(match &self.node.content {
            Content::Bool(on) => (*on).into(),
            Content::Number(_) => self.number()?.into(),
            Content::Text(_) => Data::text(self.text()?),
            Content::Moment(text) => Data::text(text),
            Content::List(_) => {
                Data::list(self.list()?.into_iter().map(Self::data).collect::<Read<Vec<_>>>()?)
            }
            Content::Table(_) => Data::map(self.entries().into_iter().map(entry).collect::<Read<Vec<_>>>()?),
        })
    }

    /// One of some words, in any letter case. `what` is the word for one, such as "kind".
    pub fn choice<T: Copy>(self, what: &str, choices: &[(&str, T)]) -> Read<T> {
        let typed = self.text()?;
        let wanted = typed.trim().to_lowercase().replace(['-', ' '], "_");
        let found = choices.iter().find(|(name, _)| *name == wanted).map(|&(_, choice)| choice);
        found.ok_or_else(|| self.error(unknown_name(what, typed, choices.iter().map(|&(name, _)| name))))
    }

    pub fn list(self) -> Read<Vec<Self>> {
        let Content::List(items) = &self.node.content else {
            return Err(self.expected("a list in [brackets]"));
        };
        Ok(items.iter().map(|node| Self { node, ..self }).collect())
    }

    pub fn one_or_more(self) -> Vec<Self> {
        if self.is_list() { self.list().unwrap_or_default() } else { vec![self] }
    }

    /// One, or a list of up to `most`. `what` is the word for many.
    pub fn at_most(self, most: usize, what: &str) -> Read<Vec<Self>> {
        Some(self.one_or_more())
            .filter(|fields| fields.len() <= most)
            .ok_or_else(|| self.error(format!("that is over the limit of {most} {what}")))
    }

    /// A list of exactly `N`. `shape` shows it, such as "[x, y]".
    pub fn exactly<const N: usize>(self, shape: &str) -> Read<[Self; N]> {
        self.one_or_more().try_into().map_err(|_| self.expected(shape))
    }

    pub fn table(self) -> Read<Table<'a>> {
        if !self.is_table() {
            return Err(self.expected("a table, such as { key = value }"));
        }
        Ok(Table::new(self, self.entries()))
    }

    /// None, unless it is a table.
    pub fn entries(self) -> Vec<Self> {
        let Content::Table(entries) = &self.node.content else { return Vec::new() };
        entries.iter().map(|entry| Self { entry, node: &entry.node, ..self }).collect()
    }
}
