use std::cell::RefCell;
use std::hash::BuildHasher;
use std::rc::Rc;
use std::sync::Arc;

use cosmic_text::skrifa::{FontRef, MetadataProvider};
use cosmic_text::{FontSystem, fontdb};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::outline::Face;
use super::{Align, Glyph, Segment, TextLayout, TextStyle, Typeface, TypefaceFiles, Weight, shaping, signs};
use crate::base::cache::Cache;

const LAYOUT_CACHE_BYTES: usize = 2 << 20;
const LOCALE: &str = "en-US";

/// The embedded fonts, any fallbacks and typefaces, and the layouts made lately. Clones share all of it.
#[derive(Clone)]
pub(crate) struct Fonts {
    library: Rc<RefCell<Library>>,
    /// For text whose style names none.
    usual: Typeface,
}

struct Library {
    system: FontSystem,
    has_signs: bool,
    typefaces: FxHashMap<Typeface, Added>,
    layouts: Cache<LayoutKey, TextLayout>,
}

struct Added {
    files: TypefaceFiles,
    /// The library's fonts and these, made on first use. With a shaper each, no typeface falls back to another.
    system: Option<FontSystem>,
}

/// Holds a hash in place of the text, so that looking one up allocates nothing.
#[derive(PartialEq, Eq, Hash)]
struct LayoutKey {
    text_hash: u64,
    size_bits: u32,
    typeface: Typeface,
    weight: Weight,
    align: Align,
    max_lines: Option<u16>,
    width_bits: Option<u32>,
}

impl Default for Fonts {
    fn default() -> Self {
        Self::new()
    }
}

impl Fonts {
    pub fn new() -> Self {
        let mut db = fontdb::Database::new();
        for font in [notosans::REGULAR_TTF, notosans::BOLD_TTF] {
            db.load_font_source(fontdb::Source::Binary(Arc::new(font)));
        }
        let system = FontSystem::new_with_locale_and_db(LOCALE.into(), db);
        let library = Library {
            system,
            has_signs: false,
            typefaces: FxHashMap::default(),
            layouts: Cache::new(LAYOUT_CACHE_BYTES),
        };
        Self { library: Rc::new(RefCell::new(library)), usual: Typeface::BUILT_IN }
    }

    /// The same fonts, which set text in `usual` unless its style names another.
    pub fn preferring(&self, usual: Typeface) -> Self {
        Self { library: self.library.clone(), usual }
    }

    /// Sets `text` in lines no wider than `max_width`.
    pub fn layout(&self, text: &str, style: &TextStyle, max_width: Option<f32>) -> TextLayout {
        let text = shaping::considered(text);
        let max_width = max_width.filter(|&width| width < f32::MAX).map(|width| width.max(0.0));
        let library = &mut *self.library.borrow_mut();
        let wanted = style.typeface.unwrap_or(self.usual);
        let typeface = if library.typefaces.contains_key(&wanted) { wanted } else { Typeface::BUILT_IN };
        let key = LayoutKey {
            text_hash: FxBuildHasher.hash_one(text),
            size_bits: style.size.to_bits(),
            typeface,
            weight: style.weight,
            align: style.align,
            max_lines: style.max_lines,
            width_bits: max_width.map(f32::to_bits),
        };
        library.layouts.get(&key).filter(|layout| *layout.0.text == *text).unwrap_or_else(|| {
            library.add_signs_if_needed(text);
            let (system, own) = library.shaper_for(typeface);
            let layout = shaping::typeset(system, own, text, style, max_width);
            library.layouts.insert(key, layout.clone(), layout.heap_bytes());
            layout
        })
    }

    /// Says whether it is new.
    pub fn add_typeface(&self, files: &TypefaceFiles) -> bool {
        let typefaces = &mut self.library.borrow_mut().typefaces;
        let is_new = !typefaces.contains_key(&files.id);
        typefaces.entry(files.id).or_insert_with(|| Added { files: files.clone(), system: None });
        is_new
    }

    pub fn typeface_count(&self) -> usize {
        self.library.borrow().typefaces.len()
    }

    pub fn forget_typefaces(&self) {
        let library = &mut *self.library.borrow_mut();
        if !std::mem::take(&mut library.typefaces).is_empty() {
            library.layouts.clear();
        }
    }

    /// Adds a font for characters that the embedded one lacks. Only later layouts use it.
    pub fn add_fallback(&self, font_file: Vec<u8>) -> Result<(), String> {
        let source = fontdb::Source::Binary(Arc::new(font_file));
        let mut offered = fontdb::Database::new();
        offered.load_font_source(source);
        // The shaper panics on a face that the database lists but that it cannot open.
        let opens =
            |face: &fontdb::FaceInfo| cosmic_text::Font::new(&offered, face.id, face.weight).is_some();
        if offered.is_empty() || !offered.faces().all(opens) {
            return Err("not a TrueType or OpenType font (.ttf, .otf or .ttc)".into());
        }
        let library = &mut *self.library.borrow_mut();
        for face in offered.faces() {
            // A scene that is reloaded names its fonts again.
            if !library.system.db().faces().any(|known| known.post_script_name == face.post_script_name) {
                library.add_face(face.clone());
                library.layouts.clear();
            }
        }
        Ok(())
    }

    /// The first character of `text` that no font has, and that would be drawn as a box.
    pub fn first_missing(&self, text: &str) -> Option<char> {
        let library = &mut *self.library.borrow_mut();
        library.add_signs_if_needed(text);
        library.first_missing(text)
    }

    /// The shape of `glyph`, in ems, with y pointing down from the baseline.
    pub fn outline(&self, glyph: Glyph) -> Vec<Segment> {
        let library = self.library.borrow();
        let own =
            if let Face::Own(typeface, _) = glyph.face { library.typefaces.get(&typeface) } else { None };
        glyph.outline(&library.system, own.map(|own| &own.files))
    }
}

impl Library {
    fn add_face(&mut self, face: fontdb::FaceInfo) {
        self.system.db_mut().push_face_info(face);
        self.typefaces.values_mut().for_each(|added| added.system = None);
    }

    fn shaper_for(&mut self, typeface: Typeface) -> (&mut FontSystem, Option<&TypefaceFiles>) {
        let Some(Added { files, system }) = self.typefaces.get_mut(&typeface) else {
            return (&mut self.system, None);
        };
        let system = system.get_or_insert_with(|| {
            // A copy keeps the ids of the faces, so the glyphs that it falls back to are the library's.
            let mut db = self.system.db().clone();
            for weight in [Weight::Regular, Weight::Bold] {
                db.push_face_info(files.file(weight).face(weight));
            }
            FontSystem::new_with_locale_and_db(LOCALE.into(), db)
        });
        (system, Some(files))
    }

    /// The shaper looks into every font that it knows of, which would make these resident for nothing.
    fn add_signs_if_needed(&mut self, text: &str) {
        if !self.has_signs && self.first_missing(text).is_some() {
            self.has_signs = true;
            for face in signs::faces() {
                self.add_face(face);
            }
        }
    }

    fn first_missing(&self, text: &str) -> Option<char> {
        let db = self.system.db();
        let has = |face: &fontdb::FaceInfo, character: char| {
            let glyph = |data: &[u8], index| FontRef::from_index(data, index).ok()?.charmap().map(character);
            db.with_face_data(face.id, glyph).flatten().is_some_and(|glyph| glyph.to_u32() != 0)
        };
        text.chars()
            .filter(|&character| !character.is_ascii() && needs_a_glyph(character))
            .find(|&character| !db.faces().any(|face| has(face, character)))
    }
}

/// Controls, spaces, joiners, marks of direction, variation selectors and tags do not.
fn needs_a_glyph(character: char) -> bool {
    let is_invisible = matches!(
        character,
        '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{180b}'..='\u{180e}' | '\u{2000}'..='\u{200f}'
            | '\u{2028}'..='\u{202f}' | '\u{205f}'..='\u{206f}' | '\u{3000}' | '\u{fe00}'..='\u{fe0f}'
            | '\u{feff}' | '\u{e0000}'..='\u{e0fff}'
    );
    !is_invisible && !character.is_control()
}
