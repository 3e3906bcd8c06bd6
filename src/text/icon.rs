use std::ops::RangeInclusive;

use cosmic_text::skrifa::{FontRef, MetadataProvider};

use super::outline::{Face, Glyph};

/// Unicode's private use area, where the icon font keeps its pictures.
const CODE_POINTS: RangeInclusive<char> = '\u{e000}'..='\u{f8ff}';

/// A static, since each use of the constant would put another megabyte in the binary.
pub(super) static FONT: &[u8] = lucide_icons::LUCIDE_FONT_BYTES;

/// A picture from the built-in [Lucide](https://lucide.dev/icons) set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Icon {
    glyph_id: u16,
}

impl Icon {
    /// The icon with a Lucide name such as `"lightbulb"` or `"chevron-left"`.
    pub fn named(name: &str) -> Option<Self> {
        let code_point = lucide_icons::Icon::try_from(name).ok()?.unicode();
        let glyph_id = FontRef::new(FONT).ok()?.charmap().map(code_point)?;
        Some(Self { glyph_id: glyph_id.to_u32().try_into().ok()? })
    }

    /// The name of every icon, without aliases.
    pub(crate) fn names() -> impl Iterator<Item = String> {
        CODE_POINTS.filter_map(|code_point| Some(lucide_icons::Icon::try_from(code_point).ok()?.to_string()))
    }

    /// Its outline fills the em square that stands on the baseline.
    pub(crate) fn glyph(self) -> Glyph {
        Glyph { face: Face::Icons, id: self.glyph_id }
    }
}
