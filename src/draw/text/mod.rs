//! Fonts, shaping and line breaking. Everything here is in points and outlines, never pixels.

mod fonts;
mod icon;
mod icon_outlines;
mod layout;
mod outline;
mod shaping;
mod signs;
mod style;
#[cfg(test)]
mod tests;
mod typeface;

pub(crate) use fonts::Fonts;
pub use icon::Icon;
pub use layout::TextLayout;
pub(crate) use outline::{Glyph, Segment};
pub(crate) use shaping::{CAP_HEIGHT, X_HEIGHT};
pub use style::{Align, TextStyle, Weight};
pub use typeface::Typeface;
pub(crate) use typeface::{FontFile, TypefaceFiles};
