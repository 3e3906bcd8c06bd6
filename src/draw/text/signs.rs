//! Small fonts for the signs that readings use and Noto Sans lacks. `signs/make` cuts them.

use std::sync::Arc;

use cosmic_text::fontdb::{self, FaceInfo, Language};

const FAMILY: &str = "touchchain signs";
/// The shaper falls back to the nearest weight first. These lie beyond regular and bold, so that each is
/// nearer to its own than the other is, and a font that the owner added is nearer still.
const REGULAR: fontdb::Weight = fontdb::Weight(0);
const BOLD: fontdb::Weight = fontdb::Weight(1100);

static FONTS: [(&[u8], fontdb::Weight); 5] = [
    (include_bytes!("signs/letters.ttf"), REGULAR),
    (include_bytes!("signs/letters-bold.ttf"), BOLD),
    (include_bytes!("signs/shapes.ttf"), REGULAR),
    (include_bytes!("signs/shapes-bold.ttf"), BOLD),
    (include_bytes!("signs/buttons.ttf"), REGULAR),
];

pub(super) fn faces() -> impl Iterator<Item = FaceInfo> {
    FONTS.iter().map(|&(font, weight)| FaceInfo {
        id: fontdb::ID::dummy(),
        source: fontdb::Source::Binary(Arc::new(font)),
        index: 0,
        families: vec![(FAMILY.into(), Language::English_UnitedStates)],
        post_script_name: FAMILY.into(),
        style: fontdb::Style::Normal,
        weight,
        stretch: fontdb::Stretch::Normal,
        monospaced: false,
    })
}
