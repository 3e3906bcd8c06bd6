//! The pictures that a scene names.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::reader::{Field, Read};
use crate::draw::Image;

const MOST_MEGAPIXELS_IN_ALL: f32 = 48.0;

/// Every picture that a scene names. One that is optional may be missing.
#[derive(Clone, Debug, Default)]
pub(in crate::scene) struct Images {
    pub by_path: BTreeMap<PathBuf, Option<Image>>,
    megapixels: f32,
}

impl Images {
    pub(super) fn add(&mut self, field: Field, folder: &Path, is_optional: bool) -> Read<PathBuf> {
        let path = folder.join(field.text()?);
        if self.by_path.contains_key(&path) {
            return Ok(path);
        }
        let image = match Image::open(&path) {
            Ok(image) => Some(image),
            Err(_) if is_optional => None,
            Err(cause) if path.exists() => return Err(field.error(cause.to_string())),
            Err(cause) => return Err(field.error(format!("{cause}; if it comes later, add optional = true"))),
        };
        self.megapixels += image.as_ref().map_or(0.0, |image| image.size().width * image.size().height / 1e6);
        if self.megapixels > MOST_MEGAPIXELS_IN_ALL {
            return Err(field.error(format!(
                "the scene's images are over the limit of {MOST_MEGAPIXELS_IN_ALL} megapixels in all"
            )));
        }
        self.by_path.insert(path.clone(), image);
        Ok(path)
    }
}
