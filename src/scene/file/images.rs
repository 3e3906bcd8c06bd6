//! The pictures that a scene names. Loading a scene decodes none of them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::Scene;
use super::reader::{Field, Read};
use crate::base::text_file::Diagnostic;
use crate::draw::{check_fully, check_quickly};

#[derive(Clone, Debug, Default)]
pub(in crate::scene) struct Images {
    seen: BTreeSet<PathBuf>,
    /// Those that are not optional, in the file's order, each with what to say if it proves damaged.
    required: Vec<(PathBuf, Diagnostic)>,
}

impl Images {
    pub(super) fn add(&mut self, field: Field, folder: &Path, is_optional: bool) -> Read<PathBuf> {
        let path = folder.join(field.text()?);
        if !self.seen.insert(path.clone()) || is_optional {
            return Ok(path);
        }
        check_quickly(&path).map_err(|cause| {
            let hint = if path.exists() { "" } else { "; if it comes later, add optional = true" };
            field.error(format!("{cause}{hint}"))
        })?;
        let complaint = field.error(format!("cannot show {}: it is damaged or cut short", path.display()));
        self.required.push((path.clone(), complaint));
        Ok(path)
    }
}

impl Scene {
    /// Decodes each picture that is not optional, to find damage that loading does not. Too slow for the loop.
    pub fn check_pictures(self) -> Result<Self, Diagnostic> {
        match self.images.required.iter().find(|(path, _)| check_fully(path).is_err()) {
            Some((_, complaint)) => Err(complaint.clone()),
            None => Ok(self),
        }
    }
}
