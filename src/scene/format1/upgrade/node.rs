//! A TOML value, with where and how it is written. What has the wrong type reads as missing.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeString, DeValue};

use crate::base::text_file::{Diagnostic, TextFile};
use crate::base::value::Value;

#[derive(Clone)]
pub(super) struct Node<'a> {
    file: &'a str,
    pub key: &'a str,
    pub key_span: Range<usize>,
    /// Inside `{ }`, the dotted keys that lead from the brace to its own key, such as `lamp.`.
    pub inline_prefix: Option<String>,
    value: &'a Spanned<DeValue<'a>>,
}

pub(super) fn parse(source: &TextFile) -> Result<Spanned<DeValue<'_>>, Diagnostic> {
    Ok(Spanned::new(0..0, DeValue::Table(source.parse_table()?)))
}

impl<'a> Node<'a> {
    pub fn top(file: &'a str, value: &'a Spanned<DeValue<'a>>) -> Self {
        Self { file, key: "", key_span: 0..0, inline_prefix: None, value }
    }

    pub fn span(&self) -> Range<usize> {
        self.value.span()
    }

    pub fn written(&self) -> &'a str {
        self.file.get(self.span()).unwrap_or_default()
    }

    pub fn text(&self) -> Option<&'a str> {
        self.value.get_ref().as_str()
    }

    pub fn number(&self) -> Option<f64> {
        match self.value.get_ref() {
            DeValue::Integer(whole) => {
                i64::from_str_radix(whole.as_str(), whole.radix()).ok().map(|n| n as f64)
            }
            DeValue::Float(float) => float.as_str().parse().ok(),
            _ => None,
        }
    }

    pub fn constant(&self) -> Option<Value> {
        let flag = self.value.get_ref().as_bool().map(Value::from);
        flag.or(self.number().map(Value::from)).or(self.text().map(Value::from))
    }

    pub fn get(&self, key: &str) -> Option<Self> {
        self.value.get_ref().as_table()?.get_key_value(key).map(|entry| self.child(entry))
    }

    pub fn text_of(&self, key: &str) -> Option<&'a str> {
        self.get(key)?.text()
    }

    /// For a view: its `kind`, however that is spelt.
    pub fn kind(&self) -> String {
        self.text_of("kind").unwrap_or("view").trim().to_lowercase().replace(['-', ' '], "_")
    }

    pub fn entries(&self) -> Vec<Self> {
        self.value.get_ref().as_table().into_iter().flatten().map(|entry| self.child(entry)).collect()
    }

    pub fn entries_of(&self, key: &str) -> Vec<Self> {
        self.get(key).map(|table| table.entries()).unwrap_or_default()
    }

    /// The items of a list, or else itself.
    pub fn one_or_more(&self) -> Vec<Self> {
        match self.value.get_ref().as_array() {
            Some(items) => items.iter().map(|value| Self { value, ..self.clone() }).collect(),
            None => vec![self.clone()],
        }
    }

    pub fn items_of(&self, key: &str) -> Vec<Self> {
        self.get(key).map(|list| list.one_or_more()).unwrap_or_default()
    }

    pub fn holds_only_text(&self) -> bool {
        self.one_or_more().iter().all(|item| item.text().is_some())
    }

    pub fn is_list(&self) -> bool {
        self.value.get_ref().is_array()
    }

    fn child(&self, (key, value): (&'a Spanned<DeString<'a>>, &'a Spanned<DeValue<'a>>)) -> Self {
        let own_key = self.file.get(self.key_span.clone()).unwrap_or_default();
        let inline_prefix = match &self.inline_prefix {
            _ if self.written().starts_with('{') => Some(String::new()),
            outer => outer.as_ref().map(|outer| format!("{outer}{own_key}.")),
        };
        Self { file: self.file, key: key.get_ref(), key_span: key.span(), inline_prefix, value }
    }
}
