//! Text files that people write: reading them whatever saved them, and pointing at their mistakes.

mod diagnostic;
mod encoding;

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use serde::de::DeserializeOwned;

pub(crate) use diagnostic::{Diagnostic, unknown_name};
pub(crate) use encoding::decode_lossy;

/// The decoded text of a file, with the name to blame in errors.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    name: String,
    text: String,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into() }
    }

    /// Reads a file of at most `limit_mib` mebibytes.
    pub fn read(path: &Path, limit_mib: u64) -> Result<Self, Diagnostic> {
        Self::decode(&path.display().to_string(), &read_limited(path, limit_mib)?)
    }

    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, Diagnostic> {
        Ok(Self::new(name, encoding::decode(name, bytes)?))
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// An error that shows the line of `span`, a range of bytes, with a caret under it.
    pub fn error(&self, span: Range<usize>, cause: impl Into<String>) -> Diagnostic {
        Diagnostic::at_span(&self.name, &self.text, span, cause)
    }

    pub fn parse_toml<T: DeserializeOwned>(&self) -> Result<T, Diagnostic> {
        toml::from_str(&self.text).map_err(|error| self.toml_error(&error))
    }

    pub fn toml_error(&self, error: &toml::de::Error) -> Diagnostic {
        let span = error.span().unwrap_or(0..0);
        let hint = self.text.get(span.clone()).map_or("", diagnostic::lookalike_hint);
        self.error(span, diagnostic::reword_serde(error.message()) + hint)
    }
}

/// Reads a file's bytes, and refuses one that is larger than `limit_mib` mebibytes or has no end.
pub(crate) fn read_limited(path: &Path, limit_mib: u64) -> Result<Vec<u8>, Diagnostic> {
    let fail = |cause: String| Diagnostic::in_file(&path.display().to_string(), cause);
    let limit = limit_mib << 20;
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .map_err(|error| fail(format!("cannot read it: {error}")))?;
    if bytes.len() as u64 > limit {
        return Err(fail(format!("the file is over the size limit of {limit_mib} MiB")));
    }
    Ok(bytes)
}

/// Reads an image or a font. It must be an ordinary file, since opening a pipe would block the loop.
pub(crate) fn read_asset(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    const LIMIT_MIB: u64 = 32;
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return Err(Diagnostic::in_file(&path.display().to_string(), "this is not an ordinary file"));
    }
    read_limited(path, LIMIT_MIB)
}
