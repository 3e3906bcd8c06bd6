//! A parsed file, in which everything knows where it was written.

use std::fmt;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::base::text_file::{Diagnostic, TextFile};
use crate::scene::expression::{Data, Datum, Format};

pub(in crate::scene) struct File {
    pub text: TextFile,
    /// Where its relative paths start.
    pub folder: PathBuf,
    pub format: Format,
}

pub(in crate::scene) struct Document {
    pub file: Arc<File>,
    pub(super) top: Entry,
}

/// In bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Span(u32, u32);

#[derive(Clone)]
pub(in crate::scene) struct Place {
    pub file: Arc<File>,
    pub(super) span: Span,
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub key: Box<str>,
    pub key_span: Span,
    pub node: Node,
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub span: Span,
    pub content: Content,
}

#[derive(Clone, Debug)]
pub(super) enum Content {
    Bool(bool),
    Number(f64),
    Text(Arc<str>),
    /// A date or a time with no quotes.
    Moment(Box<str>),
    List(Box<[Node]>),
    /// In the order of the file.
    Table(Box<[Entry]>),
}

impl Document {
    /// `usual` is its format unless it says 1 or 2.
    pub fn parse(text: TextFile, folder: PathBuf, usual: Format) -> Result<Self, Diagnostic> {
        let entries = entries(text.parse_table()?);
        let format = match entries.iter().find(|entry| &*entry.key == "format").map(|it| &it.node.content) {
            Some(Content::Number(1.0)) => Format::One,
            Some(Content::Number(2.0)) => Format::Two,
            _ => usual,
        };
        let node = Node { span: Span::default(), content: Content::Table(entries) };
        let top = Entry { key: "".into(), key_span: Span::default(), node };
        Ok(Self { file: Arc::new(File { text, folder, format }), top })
    }
}

fn entries(table: DeTable) -> Box<[Entry]> {
    let entry = |(key, value): (Spanned<toml::de::DeString>, _)| Entry {
        key_span: key.span().into(),
        key: key.into_inner().into(),
        node: Node::written(value),
    };
    let mut entries: Box<[Entry]> = table.into_iter().map(entry).collect();
    entries.sort_by_key(|entry| entry.key_span);
    entries
}

impl Node {
    fn written(value: Spanned<DeValue>) -> Self {
        let span = value.span().into();
        let content = match value.into_inner() {
            DeValue::Boolean(on) => Content::Bool(on),
            DeValue::Integer(whole) => Content::Number(
                i64::from_str_radix(whole.as_str(), whole.radix()).map_or(f64::NAN, |number| number as f64),
            ),
            DeValue::Float(float) => Content::Number(float.as_str().parse().unwrap_or(f64::NAN)),
            DeValue::String(text) => Content::Text(text.into()),
            DeValue::Datetime(moment) => Content::Moment(moment.to_string().into()),
            DeValue::Array(items) => Content::List(items.into_iter().map(Self::written).collect()),
            DeValue::Table(table) => Content::Table(entries(table)),
        };
        Self { span, content }
    }

    /// The result of the formula at `span`, as if it had been written there. What is null is left out.
    pub fn computed(data: &Data, span: Span) -> Option<Self> {
        let entry = |(key, data): (Data, Data)| {
            Some(Entry { key: key.to_string().into(), key_span: span, node: Self::computed(&data, span)? })
        };
        let content = match data.open() {
            Datum::Nothing => return None,
            Datum::Bool(on) => Content::Bool(on),
            Datum::Number(number) => Content::Number(number),
            Datum::Text(text) => Content::Text(text),
            Datum::List(items) => {
                Content::List(items.iter().filter_map(|it| Self::computed(it, span)).collect())
            }
            Datum::Map(entries) => Content::Table(entries.into_iter().filter_map(entry).collect()),
        };
        Some(Self { span, content })
    }

    /// Whether any text in it passes the test.
    pub fn has_text(&self, test: &impl Fn(&str) -> bool) -> bool {
        match &self.content {
            Content::Text(text) => test(text),
            Content::List(items) => items.iter().any(|item| item.has_text(test)),
            Content::Table(entries) => entries.iter().any(|entry| entry.node.has_text(test)),
            _ => false,
        }
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self(range.start as u32, range.end as u32)
    }
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.0 as usize..self.1 as usize
    }
}

impl Place {
    pub fn blame(&self, cause: impl Into<String>) -> Diagnostic {
        self.file.text.error(self.span.range(), cause)
    }

    /// The file's text before it, and from its start on.
    pub fn context(&self) -> (&str, &str) {
        self.file.text.text().split_at_checked(self.span.range().start).unwrap_or_default()
    }

    /// The same for two places only if they are the same.
    pub fn identity(&self) -> (usize, usize) {
        (Arc::as_ptr(&self.file) as usize, self.span.range().start)
    }
}

/// It leaves out the file's text, which may hold secrets.
impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.span.fmt(f)
    }
}
