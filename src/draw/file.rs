//! Pictures in files, and the work of reading one, in a form that another thread can take.

use std::fs::File;
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::decode::{DecodeError, Decoded, check_beginning, decode_to_size};
use super::{Demand, Image};
use crate::base::text_file::{ASSET_LIMIT_MIB, Diagnostic, read_asset};
use crate::geometry::PixelSize;

/// Enough to reach a JPEG's size behind its EXIF data.
const BEGINNING_BYTES: u64 = 128 << 10;

#[derive(Debug, thiserror::Error)]
pub(crate) enum FileError {
    #[error(transparent)]
    Unreadable(#[from] Diagnostic),
    #[error("cannot show {}: {cause}", path.display())]
    Undecodable { path: PathBuf, cause: DecodeError },
}

impl FileError {
    fn undecodable(path: &Path) -> impl FnOnce(DecodeError) -> Self {
        |cause| Self::Undecodable { path: path.into(), cause }
    }
}

impl Image {
    /// Reads a file of at most 32 MiB that [`Self::decode`] takes. The error names the file.
    pub fn open(path: impl AsRef<Path>) -> io::Result<Self> {
        open_to_size(path.as_ref(), |natural| natural).map(|decoded| decoded.image).map_err(|error| {
            match error {
                FileError::Unreadable(_) => io::Error::other(error),
                FileError::Undecodable { .. } => io::Error::new(io::ErrorKind::InvalidData, error),
            }
        })
    }
}

fn open_to_size(path: &Path, choose: impl FnOnce(PixelSize) -> PixelSize) -> Result<Decoded, FileError> {
    decode_to_size(&read_asset(path)?, choose).map_err(FileError::undecodable(path))
}

/// Finds the faults that show without decoding. A file that is cut short passes: it may still be growing.
pub(crate) fn check_quickly(path: &Path) -> Result<(), FileError> {
    let refusal = |cause: String| Diagnostic::in_file(&path.display().to_string(), cause);
    let unreadable = |error: io::Error| refusal(format!("cannot read it: {error}"));
    let metadata = path.metadata().map_err(unreadable)?;
    if !metadata.is_file() {
        return Err(refusal("this is not an ordinary file".into()).into());
    }
    if metadata.len() > ASSET_LIMIT_MIB << 20 {
        return Err(refusal(format!("the file is over the size limit of {ASSET_LIMIT_MIB} MiB")).into());
    }
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(BEGINNING_BYTES).read_to_end(&mut bytes))
        .map_err(unreadable)?;
    check_beginning(&bytes).map_err(FileError::undecodable(path))
}

/// Decodes all of a file, and keeps none of it.
pub(crate) fn check_fully(path: &Path) -> Result<(), FileError> {
    open_to_size(path, |_| PixelSize::new(1, 1)).map(drop)
}

/// Tells one state of a file from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Revision {
    file: (u64, u64),
    length: u64,
    changed: (i64, i64),
}

impl Revision {
    fn of(path: &Path) -> Option<Self> {
        let found = path.metadata().ok()?;
        Some(Self {
            file: (found.dev(), found.ino()),
            length: found.len(),
            changed: (found.ctime(), found.ctime_nsec()),
        })
    }
}

/// A request to read a picture.
#[derive(Debug)]
pub(crate) struct Order {
    pub path: PathBuf,
    pub demand: Demand,
    /// What is shown already, and so need not be decoded.
    pub unless: Option<Revision>,
}

#[derive(Debug)]
pub(crate) struct Delivery {
    pub order: Order,
    pub outcome: Outcome,
}

#[derive(Debug)]
pub(crate) enum Outcome {
    Decoded(Decoded, Revision),
    Unchanged,
    Missing,
    Failed(FileError, Revision),
}

impl Order {
    /// This may take a second.
    pub fn fulfil(self) -> Delivery {
        let outcome = match Revision::of(&self.path) {
            None => Outcome::Missing,
            Some(revision) if self.unless == Some(revision) => Outcome::Unchanged,
            Some(revision) => match open_to_size(&self.path, |natural| self.demand.size_for(natural)) {
                Ok(decoded) => Outcome::Decoded(decoded, revision),
                Err(error) => Outcome::Failed(error, revision),
            },
        };
        Delivery { order: self, outcome }
    }
}
