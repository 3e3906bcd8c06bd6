//! The typefaces that `font` keys name. Each file is read once, while the scene loads.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::shape::{self, Schema};
use super::{Field, Read, Table};
use crate::base::text_file::read_asset;
use crate::draw::Typeface;
use crate::draw::text::{FontFile, TypefaceFiles};

const MOST_FILES: usize = 16;
const MOST_MIB: usize = 64;

/// What a `font` key chooses.
#[derive(Clone, Debug, Default)]
pub(in crate::scene) enum Font {
    #[default]
    BuiltIn,
    Own(TypefaceFiles),
}

#[derive(Default)]
pub(in crate::scene) struct Typefaces {
    files: BTreeMap<PathBuf, Result<FontFile, String>>,
    by_paths: BTreeMap<Vec<PathBuf>, TypefaceFiles>,
}

impl Font {
    /// Never call it from a `Computed`, which reads its keys again on the loop.
    pub fn read(table: &Table, meaning: &'static str) -> Option<Self> {
        let shape = shape::of(Schema::OneOrMore(&Schema::Text), |field| {
            field.reader.typefaces.borrow_mut().font(field)
        });
        table.read("font", shape.fixed(), meaning)
    }

    pub fn id(&self) -> Typeface {
        self.files().map_or(Typeface::BUILT_IN, |files| files.id)
    }

    pub fn files(&self) -> Option<&TypefaceFiles> {
        if let Self::Own(files) = self { Some(files) } else { None }
    }
}

impl Typefaces {
    pub fn any_has(&self, character: char) -> bool {
        self.files.values().flatten().any(|file| file.has(character))
    }

    fn font(&mut self, field: Field) -> Read<Font> {
        let fields = field.one_or_more();
        let (regular, bold) = match fields[..] {
            [] => return Ok(Font::BuiltIn),
            [only] if only.as_str() == Some("") => return Ok(Font::BuiltIn),
            [regular] => (self.file(regular)?, None),
            [regular, bold] => (self.file(regular)?, Some(self.file(bold)?)),
            _ => return Err(field.expected("a file, or [regular, bold]")),
        };
        let paths = fields.into_iter().map(Field::path).collect::<Read<_>>()?;
        Ok(Font::Own(self.by_paths.entry(paths).or_insert_with(|| TypefaceFiles::new(regular, bold)).clone()))
    }

    fn file(&mut self, field: Field) -> Read<FontFile> {
        let path = field.path()?;
        let opened = self.files.values().flatten();
        let (count, bytes) = (opened.clone().count(), opened.map(FontFile::byte_count).sum::<usize>());
        let open = |path: &PathBuf| {
            if count >= MOST_FILES {
                return Err(format!("that is over the limit of {MOST_FILES} font files"));
            }
            let is_a_name = path.extension().is_none() && !path.exists();
            let hint = if is_a_name { "; `font` names a file, such as \"Roboto-Light.ttf\"" } else { "" };
            let content = read_asset(path).map_err(|cause| format!("{cause}{hint}"))?;
            if bytes + content.len() > MOST_MIB << 20 {
                return Err(format!("the font files together are over the limit of {MOST_MIB} MiB"));
            }
            FontFile::new(content)
        };
        self.files.entry(path).or_insert_with_key(open).clone().map_err(|cause| field.error(cause))
    }
}
