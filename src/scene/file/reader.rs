//! Reads TOML by hand, so that each error has its place, and a table knows which keys were expected of it.

use std::cell::RefCell;
use std::ops::{Range, RangeInclusive};
use std::time::Duration;

use toml::Spanned;
use toml::de::DeValue;

use super::hints::unknown_key;
use crate::base::text_file::{Diagnostic, TextFile, unknown_name};
use crate::base::value::Value;

pub(super) type Read<T> = Result<T, Diagnostic>;

/// No screen comes near it, and sums of such numbers still fit an `f32` to the pixel.
const FARTHEST: f64 = 1e7;

/// The top of a parsed file.
pub(super) struct Document<'a> {
    source: &'a TextFile,
    top: Spanned<DeValue<'a>>,
}

impl<'a> Document<'a> {
    pub fn parse(source: &'a TextFile) -> Read<Self> {
        Ok(Self { source, top: Spanned::new(0..0, DeValue::Table(source.parse_table()?)) })
    }

    pub fn table(&'a self) -> Read<Table<'a>> {
        Field { source: self.source, key: "", key_span: (0, 0), value: &self.top }.table()
    }
}

/// One value, with the key that it stands under.
#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    source: &'a TextFile,
    pub key: &'a str,
    key_span: (usize, usize),
    value: &'a Spanned<DeValue<'a>>,
}

pub(super) struct Table<'a> {
    whole: Field<'a>,
    /// In the order of the file.
    fields: Vec<Field<'a>>,
    asked: RefCell<Vec<&'static str>>,
}

impl<'a> Table<'a> {
    pub fn get(&self, key: &'static str) -> Option<Field<'a>> {
        self.asked.borrow_mut().push(key);
        self.fields.iter().find(|field| field.key == key).copied()
    }

    /// Reads a key that may be missing.
    pub fn read<T>(&self, key: &'static str, read: impl FnOnce(Field<'a>) -> Read<T>) -> Read<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// Overwrites `place` if the key is there.
    pub fn update<T, U: Into<T>>(
        &self,
        key: &'static str,
        place: &mut T,
        read: impl FnOnce(Field<'a>) -> Read<U>,
    ) -> Read<()> {
        if let Some(value) = self.read(key, read)? {
            *place = value.into();
        }
        Ok(())
    }

    pub fn flag(&self, key: &'static str, default: bool) -> Read<bool> {
        Ok(self.read(key, Field::boolean)?.unwrap_or(default))
    }

    /// For a table whose keys are names that the user chose.
    pub fn fields(&self) -> &[Field<'a>] {
        &self.fields
    }

    /// Refuses the first key that nobody asked for. `what` is the word for one, such as "key".
    pub fn finish(&self, what: &str) -> Read<()> {
        let asked = self.asked.borrow();
        match self.fields.iter().find(|field| !asked.contains(&field.key)) {
            Some(field) => Err(field.key_error(unknown_key(what, field.key, &asked))),
            None => Ok(()),
        }
    }

    pub fn error(&self, cause: impl Into<String>) -> Diagnostic {
        self.whole.error(cause)
    }
}

impl<'a> Field<'a> {
    pub fn error(self, cause: impl Into<String>) -> Diagnostic {
        self.source.error(self.value.span(), cause)
    }

    pub fn key_error(self, cause: impl Into<String>) -> Diagnostic {
        self.source.error(self.key_span.0..self.key_span.1, cause)
    }

    pub fn expected(self, what: &str) -> Diagnostic {
        self.error(format!("`{}` must be {what}", self.key))
    }

    pub fn as_str(self) -> Option<&'a str> {
        self.value.get_ref().as_str()
    }

    pub fn as_bool(self) -> Option<bool> {
        self.value.get_ref().as_bool()
    }

    fn as_number(self) -> Option<f64> {
        match self.value.get_ref() {
            DeValue::Integer(whole) => {
                i64::from_str_radix(whole.as_str(), whole.radix()).ok().map(|n| n as f64)
            }
            DeValue::Float(float) => float.as_str().parse().ok(),
            _ => None,
        }
        .filter(|number| number.is_finite())
    }

    pub fn is_table(self) -> bool {
        self.value.get_ref().is_table()
    }

    pub fn text(self) -> Read<&'a str> {
        let text = self.as_str().ok_or_else(|| self.expected("text in quotes"))?;
        if text.len() > Value::LONGEST_BYTES {
            return Err(
                self.error(format!("this text is over the length limit of {} bytes", Value::LONGEST_BYTES))
            );
        }
        Ok(text)
    }

    pub fn boolean(self) -> Read<bool> {
        self.as_bool().ok_or_else(|| self.expected("true or false, with no quotes"))
    }

    pub fn number(self) -> Read<f64> {
        self.as_number().ok_or_else(|| self.expected("a finite number, with no quotes"))
    }

    pub fn number_in(self, range: RangeInclusive<f64>) -> Read<f64> {
        let number = self.number()?;
        let (least, most) = (range.start(), range.end());
        range
            .contains(&number)
            .then_some(number)
            .ok_or_else(|| self.expected(&format!("from {least} to {most}")))
    }

    pub fn count(self, range: RangeInclusive<u16>) -> Read<u16> {
        let number = self.number_in(f64::from(*range.start())..=f64::from(*range.end()))?;
        (number.fract() == 0.0).then_some(number as u16).ok_or_else(|| self.expected("a whole number"))
    }

    /// A position, an angle or a factor.
    pub fn coordinate(self) -> Read<f32> {
        Ok(self.number_in(-FARTHEST..=FARTHEST)? as f32)
    }

    /// A length that is not negative.
    pub fn points(self) -> Read<f32> {
        Ok(self.number_in(0.0..=FARTHEST)? as f32)
    }

    pub fn seconds(self, range: RangeInclusive<f64>) -> Read<Duration> {
        self.as_number().ok_or_else(|| self.expected("a number of seconds, with no quotes"))?;
        Ok(Duration::from_secs_f64(self.number_in(range)?))
    }

    pub fn value(self) -> Read<Value> {
        match (self.as_bool(), self.as_number(), self.as_str()) {
            (Some(on), ..) => Ok(on.into()),
            (_, Some(number), _) => Ok(number.into()),
            (.., Some(_)) => Ok(self.text()?.into()),
            _ => Err(self.expected("true, false, a number or text in quotes")),
        }
    }

    /// One of some words, in any letter case. `what` is the word for one, such as "kind".
    pub fn choice<T: Copy>(self, what: &str, choices: &[(&str, T)]) -> Read<T> {
        let typed = self.text()?;
        let wanted = typed.trim().to_lowercase().replace(['-', ' '], "_");
        let found = choices.iter().find(|(name, _)| *name == wanted).map(|&(_, choice)| choice);
        found.ok_or_else(|| self.error(unknown_name(what, typed, choices.iter().map(|&(name, _)| name))))
    }

    pub fn list(self) -> Read<Vec<Self>> {
        let items = self.value.get_ref().as_array().ok_or_else(|| self.expected("a list in [brackets]"))?;
        Ok(items.iter().map(|value| Self { value, ..self }).collect())
    }

    pub fn one_or_more(self) -> Vec<Self> {
        if self.value.get_ref().is_array() { self.list().unwrap_or_default() } else { vec![self] }
    }

    /// A list of exactly `N`. `shape` shows it, such as "[x, y]".
    pub fn exactly<const N: usize>(self, shape: &str) -> Read<[Self; N]> {
        self.one_or_more().try_into().map_err(|_| self.expected(shape))
    }

    pub fn table(self) -> Read<Table<'a>> {
        let table = self
            .value
            .get_ref()
            .as_table()
            .ok_or_else(|| self.expected("a table, such as { key = value }"))?;
        let field = |(key, value): (&'a Spanned<toml::de::DeString<'a>>, _)| {
            let Range { start, end } = key.span();
            Self { source: self.source, key: key.get_ref(), key_span: (start, end), value }
        };
        let mut fields: Vec<Self> = table.iter().map(field).collect();
        fields.sort_by_key(|field| field.key_span);
        Ok(Table { whole: self, fields, asked: RefCell::default() })
    }
}
