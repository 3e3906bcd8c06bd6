//! The pictures that a scene names. Loading a scene decodes none of them.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::{Refusal, Scene};
use crate::base::text_file::Diagnostic;
use crate::draw::{check_fully, check_quickly};
use crate::scene::keys::{Place, Table};
use crate::scene::kinds::Picture;

#[derive(Clone, Debug, Default)]
pub(in crate::scene) struct Images {
    seen: BTreeSet<PathBuf>,
    /// Those that are not optional, in the file's order.
    required: Vec<(PathBuf, Place)>,
}

impl Images {
    pub(super) fn add(&mut self, picture: Option<Picture>, table: &Table) {
        let Some((Picture { path, is_optional, .. }, field)) = picture.zip(table.field("path")) else {
            return;
        };
        if !self.seen.insert(path.into()) || is_optional {
            return;
        }
        match check_quickly(path) {
            Ok(_) => self.required.push((path.into(), field.place())),
            Err(cause) => {
                let hint = if path.exists() { "" } else { "; if it comes later, add optional = true" };
                field.reader.note(field.error(format!("{cause}{hint}")));
            }
        }
    }
}

impl Scene {
    /// Decodes each picture that is not optional, to find damage that loading does not. Too slow for the loop.
    pub fn check_pictures(self) -> Result<Self, Refusal> {
        let damaged = self.images.required.iter().filter(|(path, _)| check_fully(path).is_err());
        let complaints = damaged.map(|(path, place)| {
            place.blame(format!("cannot show {}: it is damaged or cut short", path.display()))
        });
        Diagnostic::all(complaints).map_or(Ok(self), |mistakes| Err(mistakes.into()))
    }
}
