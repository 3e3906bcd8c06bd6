use crate::base::color::Color;
use crate::draw::Typeface;

/// The colours and sizes that views use where their [`Style`](super::Style) says nothing.
///
/// To make your own, copy [`Self::DARK`] or [`Self::LIGHT`] and change its fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Theme {
    /// Behind everything.
    pub background: Color,
    /// Cards, dialogs and keyboards.
    pub surface: Color,
    /// Buttons, tracks and fields.
    pub control: Color,
    /// Whatever is on, chosen or filled.
    pub accent: Color,
    /// Text and icons.
    pub text: Color,
    /// Captions and placeholders.
    pub muted: Color,
    /// All is well.
    pub success: Color,
    /// Something needs a look.
    pub warning: Color,
    /// Something is wrong, or cannot be undone.
    pub danger: Color,
    /// The corner radius of controls.
    pub radius: f32,
    /// The size of ordinary text.
    pub font_size: f32,
    /// What all text is set in, that of dialogs and keyboards too.
    pub typeface: Typeface,
}

impl Theme {
    /// The default.
    pub const DARK: Self = Self {
        background: Color::hex(0x101418),
        surface: Color::hex(0x1b222b),
        control: Color::hex(0x2a3440),
        accent: Color::hex(0x3d7eff),
        text: Color::hex(0xf2f5f9),
        muted: Color::hex(0x93a1b3),
        success: Color::hex(0x34c77b),
        warning: Color::hex(0xffb340),
        danger: Color::hex(0xf2555a),
        radius: 12.0,
        font_size: 18.0,
        typeface: Typeface::BUILT_IN,
    };

    /// For bright rooms.
    pub const LIGHT: Self = Self {
        background: Color::hex(0xeef1f5),
        surface: Color::WHITE,
        control: Color::hex(0xdce2ea),
        accent: Color::hex(0x2563eb),
        text: Color::hex(0x161c24),
        muted: Color::hex(0x5d6b7c),
        success: Color::hex(0x16954f),
        warning: Color::hex(0xd97a06),
        danger: Color::hex(0xd92d35),
        ..Self::DARK
    };

    /// A colour for text that reads well on `background`.
    pub fn text_on(&self, background: Color) -> Color {
        match (background.is_light(), self.text.is_light()) {
            _ if background.a < 128 => self.text,
            (true, true) => Self::LIGHT.text,
            (false, false) => Color::WHITE,
            _ => self.text,
        }
    }
}

impl Default for Theme {
    fn default() -> Self {
        Self::DARK
    }
}
