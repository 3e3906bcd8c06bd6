//! Text files that people write: reading them whatever saved them, and pointing at their mistakes.

mod bulk;
mod diagnostic;
mod encoding;
mod excerpt;
mod reading;
mod secrets;
mod suggestion;

use std::ops::Range;
use std::path::Path;
use std::sync::OnceLock;

use serde::de::DeserializeOwned;
use toml::de::DeTable;

pub(crate) use diagnostic::Diagnostic;
pub(crate) use encoding::decode_lossy;
use excerpt::{Excerpt, Index};
pub(crate) use reading::{ASSET_LIMIT_MIB, read_asset, read_limited, read_stream};
pub(crate) use secrets::{MASK, mask_credentials};
pub(crate) use suggestion::{nearest_slip, unknown_name};

/// What parsing may take for a file of settings.
const SETTINGS_MEMORY_MIB: usize = 64;
/// The same for a scene. It is enough for 50,000 views with a dozen keys each.
const TABLE_MEMORY_MIB: usize = 512;

/// The decoded text of a file, with the name to blame in errors.
#[derive(Clone, Debug)]
pub(crate) struct TextFile {
    name: String,
    text: String,
    /// Made for the first error, so that hundreds more need not read the whole text.
    index: OnceLock<Index>,
}

impl TextFile {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into(), index: OnceLock::new() }
    }

    /// Reads an ordinary file of at most `limit_mib` mebibytes.
    pub fn read(path: &Path, limit_mib: u64) -> Result<Self, Diagnostic> {
        Self::decode(&path.display().to_string(), &read_limited(path, limit_mib)?)
    }

    /// As [`Self::read`], but it waits for a pipe. That suits a command that runs once, and never the daemon.
    pub fn read_stream(path: &Path, limit_mib: u64) -> Result<Self, Diagnostic> {
        Self::decode(&path.display().to_string(), &read_stream(path, limit_mib)?)
    }

    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, Diagnostic> {
        Ok(Self::new(name, encoding::decode(name, bytes)?))
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// An error that shows the line of `span`, a range of bytes, with a caret under it. Secrets are masked.
    pub fn error(&self, span: Range<usize>, cause: impl Into<String>) -> Diagnostic {
        Diagnostic::quoting(&self.name, &self.excerpt(span), &cause.into())
    }

    /// Parses a file of settings.
    pub fn parse_toml<T: DeserializeOwned>(&self) -> Result<T, Diagnostic> {
        self.weigh(SETTINGS_MEMORY_MIB)?;
        toml::from_str(&self.text).map_err(|error| self.toml_error(&error))
    }

    /// Parses a file that may be large, and keeps the place of each key and value.
    pub fn parse_table(&self) -> Result<DeTable<'_>, Diagnostic> {
        self.weigh(TABLE_MEMORY_MIB)?;
        DeTable::parse(self.text()).map(toml::Spanned::into_inner).map_err(|error| self.toml_error(&error))
    }

    pub fn toml_error(&self, error: &toml::de::Error) -> Diagnostic {
        let span = error.span().unwrap_or(0..0);
        let excerpt = self.excerpt(span.clone());
        let hint = diagnostic::lookalike_hint(self.text.get(span).unwrap_or_default(), &excerpt.lead);
        let message = match error.message() {
            plain if excerpt.blamed_secrets.is_empty() && plain.len() < secrets::LONGEST_TEXT_BYTES => {
                plain.into()
            }
            message => diagnostic::without_value(message),
        };
        Diagnostic::quoting(&self.name, &excerpt, &(diagnostic::reword_serde(&message) + hint))
    }

    fn weigh(&self, memory_limit_mib: usize) -> Result<(), Diagnostic> {
        bulk::excess(&self.text, memory_limit_mib)
            .map_or(Ok(()), |(span, cause)| Err(self.error(span, cause)))
    }

    fn excerpt(&self, span: Range<usize>) -> Excerpt {
        Excerpt::new(&self.text, self.index.get_or_init(|| Index::new(&self.text)), span)
    }
}
