//! The owner's own fonts.

use std::fmt;
use std::num::NonZeroU32;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use cosmic_text::fontdb::{self, FaceInfo, Language};
use cosmic_text::skrifa::instance::{LocationRef, Size};
use cosmic_text::skrifa::{FontRef, MetadataProvider};

use super::{CAP_HEIGHT, Weight};

/// What the shaper knows it as, whatever its files say.
pub(super) const FAMILY: &str = "touchchain typeface";
const NOT_A_FONT: &str = "not a TrueType or OpenType font (.ttf, .otf or .ttc)";

/// A font for text to be set in, from [`Window::add_typeface`](crate::ui::Window::add_typeface).
///
/// Any other window shows the built-in one in its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Typeface(NonZeroU32);

impl Typeface {
    /// Noto Sans.
    pub const BUILT_IN: Self = Self(NonZeroU32::MIN);
}

/// A font that is known to open. Cheap to clone, and it can be made on any thread.
#[derive(Clone)]
pub(crate) struct FontFile {
    bytes: Arc<Vec<u8>>,
    /// In ems.
    pub(super) cap_height: f32,
}

/// A typeface, with what it is drawn from.
#[derive(Clone, Debug)]
pub(crate) struct TypefaceFiles {
    pub id: Typeface,
    regular: FontFile,
    bold: Option<FontFile>,
}

impl TypefaceFiles {
    pub fn new(regular: FontFile, bold: Option<FontFile>) -> Self {
        // An id is never given twice, so nothing that was cached for an older file can be taken for this one's.
        static MADE: AtomicU32 = AtomicU32::new(0);
        let id = Typeface(
            Typeface::BUILT_IN.0.saturating_add(1).saturating_add(MADE.fetch_add(1, Ordering::Relaxed)),
        );
        Self { id, regular, bold }
    }

    pub(super) fn file(&self, weight: Weight) -> &FontFile {
        self.bold.as_ref().filter(|_| weight == Weight::Bold).unwrap_or(&self.regular)
    }
}

impl FontFile {
    /// Of a collection, the first font.
    pub fn new(bytes: Vec<u8>) -> Result<Self, String> {
        if bytes.starts_with(b"wOF") {
            return Err("a WOFF font is for browsers; use its .ttf or .otf file".into());
        }
        let font = FontRef::from_index(&bytes, 0).map_err(|_| NOT_A_FONT)?;
        if font
            .table_directory
            .table_records()
            .iter()
            .any(|it| it.length() > 0 && font.table_data(it.tag()).is_none())
        {
            return Err("this font is damaged or cut short".into());
        }
        if font.outline_glyphs().format().is_none() || !font.charmap().has_map() {
            return Err(
                "this font has no outlines of characters; bitmap and colour fonts are not drawn".into()
            );
        }
        let file = Self { cap_height: cap_height(&font).unwrap_or(CAP_HEIGHT), bytes: Arc::new(bytes) };
        // The shaper panics on a face that it cannot open.
        let mut database = fontdb::Database::new();
        let id = database.push_face_info(file.face(Weight::Regular));
        cosmic_text::Font::new(&database, id, fontdb::Weight::NORMAL).ok_or(NOT_A_FONT)?;
        Ok(file)
    }

    pub fn byte_count(&self) -> usize {
        self.bytes.len()
    }

    pub fn has(&self, character: char) -> bool {
        self.font().and_then(|font| font.charmap().map(character)).is_some_and(|glyph| glyph.to_u32() != 0)
    }

    pub(super) fn font(&self) -> Option<FontRef<'_>> {
        FontRef::from_index(&self.bytes, 0).ok()
    }

    /// It claims to be just what is asked for: the shaper would pass over a thin, narrow or slanted face.
    pub(super) fn face(&self, weight: Weight) -> FaceInfo {
        FaceInfo {
            id: fontdb::ID::dummy(),
            source: fontdb::Source::Binary(self.bytes.clone()),
            index: 0,
            families: vec![(FAMILY.into(), Language::English_UnitedStates)],
            post_script_name: FAMILY.into(),
            style: fontdb::Style::Normal,
            weight: fontdb::Weight(weight.number()),
            stretch: fontdb::Stretch::Normal,
            monospaced: false,
        }
    }
}

impl fmt::Debug for FontFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "FontFile({} bytes)", self.bytes.len())
    }
}

/// Measured, since many fonts do not state it or state it wrongly. A clock's font may have only digits.
fn cap_height(font: &FontRef) -> Option<f32> {
    let (em, usual) = (Size::new(1.0), LocationRef::default());
    let top_of = |character| {
        Some(font.glyph_metrics(Size::unscaled(), usual).bounds(font.charmap().map(character)?)?.y_max)
    };
    let metrics = font.metrics(em, usual);
    let measured = ['H', '1'].into_iter().filter_map(top_of).map(|top| top / f32::from(metrics.units_per_em));
    measured.chain(metrics.cap_height).find(|height| (0.2..=1.3).contains(height))
}
