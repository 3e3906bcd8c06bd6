use super::Typeface;

/// How heavy the letters are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Weight {
    /// For running text.
    #[default]
    Regular,
    /// For emphasis.
    Bold,
}

impl Weight {
    /// On OpenType's scale.
    pub(super) fn number(self) -> u16 {
        match self {
            Self::Regular => 400,
            Self::Bold => 700,
        }
    }
}

/// Where lines sit in the width that they have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Align {
    /// Against the left edge.
    #[default]
    Left,
    /// In the middle.
    Center,
    /// Against the right edge.
    Right,
}

impl Align {
    /// How much of `spare` width goes before the text.
    pub(crate) fn indent(self, spare: f32) -> f32 {
        match self {
            Self::Left => 0.0,
            Self::Center => spare / 2.0,
            Self::Right => spare,
        }
    }
}

/// How text is set.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TextStyle {
    /// The font size in points, up to 4096.
    pub size: f32,
    /// How heavy the letters are.
    pub weight: Weight,
    /// Where lines sit.
    pub align: Align,
    /// Text past this many lines is cut with an ellipsis.
    pub max_lines: Option<u16>,
    /// With none, it is that of the view that draws or measures the text.
    pub typeface: Option<Typeface>,
}

impl TextStyle {
    const LARGEST_SIZE: f32 = 4096.0;
    const LINE_SPACING: f32 = 1.3;

    /// Regular, left-aligned text that wraps to as many lines as it needs.
    pub const fn new(size: f32) -> Self {
        Self { size, weight: Weight::Regular, align: Align::Left, max_lines: None, typeface: None }
    }

    /// This style in another weight.
    #[must_use]
    pub const fn weight(self, weight: Weight) -> Self {
        Self { weight, ..self }
    }

    /// This style in another typeface.
    #[must_use]
    pub const fn typeface(self, typeface: Typeface) -> Self {
        Self { typeface: Some(typeface), ..self }
    }

    /// This style with another alignment.
    #[must_use]
    pub const fn align(self, align: Align) -> Self {
        Self { align, ..self }
    }

    /// This style, cut with an ellipsis after `lines` lines. There is always at least one.
    #[must_use]
    pub const fn max_lines(self, lines: u16) -> Self {
        Self { max_lines: Some(lines), ..self }
    }

    /// The size to set text in: zero if `size` makes no sense.
    pub(crate) fn usable_size(&self) -> f32 {
        if self.size > 0.0 { self.size.min(Self::LARGEST_SIZE) } else { 0.0 }
    }

    /// Whole points, so that lines are evenly spaced once snapped to pixels.
    pub(crate) fn line_height(&self) -> f32 {
        (self.usable_size() * Self::LINE_SPACING).round().max(1.0)
    }
}
