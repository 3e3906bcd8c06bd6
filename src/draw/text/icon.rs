use super::icon_outlines::CODE_POINTS;
use super::outline::{Face, Glyph};

/// A picture from the built-in [Lucide](https://lucide.dev/icons) set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Icon {
    code_point: u16,
}

impl Icon {
    /// The icon with a Lucide name such as `"lightbulb"` or `"chevron-left"`.
    pub fn named(name: &str) -> Option<Self> {
        let code_point = lucide_icons::Icon::try_from(name).ok()?.unicode();
        Some(Self { code_point: code_point.try_into().ok()? })
    }

    /// The name of every icon, without aliases.
    pub(crate) fn names() -> impl Iterator<Item = String> {
        CODE_POINTS.filter_map(|code_point| Some(lucide_icons::Icon::try_from(code_point).ok()?.to_string()))
    }

    /// Its outline fills the em square that stands on the baseline.
    pub(crate) fn glyph(self) -> Glyph {
        Glyph { face: Face::Icons, id: self.code_point }
    }
}
