use crate::base::color::Color;
use crate::geometry::Vector;

/// What a shape is filled with.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Brush {
    /// One colour.
    Solid(Color),
    /// A straight blend across the box around the shape.
    Gradient {
        /// The colour where it starts.
        from: Color,
        /// The colour where it ends.
        to: Color,
        /// Its direction: 0 runs left to right, and 90 top to bottom.
        degrees: f32,
    },
}

impl From<Color> for Brush {
    fn from(color: Color) -> Self {
        Self::Solid(color)
    }
}

impl Brush {
    pub(super) fn is_visible(self) -> bool {
        match self {
            Self::Solid(color) => color.a > 0,
            Self::Gradient { from, to, degrees } => (from.a > 0 || to.a > 0) && degrees.is_finite(),
        }
    }
}

/// A soft copy of a shape, drawn behind it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shadow {
    /// Its colour where it is darkest.
    pub color: Color,
    /// How far it fades out beyond the shape's edge, as in CSS.
    pub blur: f32,
    /// How far it is moved from the shape.
    pub offset: Vector,
}

impl Shadow {
    /// A shadow with these fields.
    pub const fn new(color: Color, blur: f32, offset: Vector) -> Self {
        Self { color, blur, offset }
    }
}
