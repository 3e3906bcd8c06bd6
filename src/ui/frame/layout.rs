//! How a view asks to be placed, and to have its children placed.

use crate::geometry::Axis;

/// How a view is sized in its parent, and how it arranges those of its children that have no frame.
///
/// ```
/// use touchchain::ui::Layout;
///
/// let keypad = Layout::grid(3).gap(8.0).padding(16.0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[must_use]
pub struct Layout {
    /// How its children follow each other.
    pub flow: Flow,
    /// Points between its children.
    pub gap: f32,
    /// Points around its children: top, right, bottom, left.
    pub padding: [f32; 4],
    /// Where its children sit across the flow. By default they fill it, or are centred if they have a size.
    pub align: Option<Alignment>,
    /// Where its children sit along the flow, if they leave room. By default, at the start.
    pub justify: Option<Alignment>,
    /// Its own width.
    pub width: Length,
    /// Its own height.
    pub height: Length,
    /// Its share of its parent's spare room. By default its [`Stretch`] decides between 0 and 1.
    pub grow: Option<f32>,
    /// How many columns and rows of its parent's grid it takes.
    pub span: (u16, u16),
}

/// How children follow each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flow {
    /// Top to bottom.
    Column,
    /// Left to right.
    Row,
    /// In rows of this many equal columns.
    Grid(u16),
    /// All in the same place, the last in front.
    Stack,
}

/// Where something sits in the room that it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Alignment {
    /// At the left or the top.
    Start,
    /// In the middle.
    Center,
    /// At the right or the bottom.
    End,
    /// Over all of it.
    Fill,
}

/// A width or a height.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Length {
    /// What the content and the room give.
    Auto,
    /// Scene points.
    Points(f32),
    /// From 0 to 100 of the parent, inside its padding.
    Percent(f32),
}

impl From<f32> for Length {
    fn from(points: f32) -> Self {
        Self::Points(points)
    }
}

/// Which way a view grows into the spare room of a row or a column.
///
/// A plain view with children grows sideways, and downwards too if any of them does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stretch {
    /// It keeps the size that it measures.
    None,
    /// Sideways, into room that no other view wants, as a label does.
    Leftover,
    /// Along this axis only.
    Along(Axis),
    /// Both ways.
    Both,
}

/// Who places a view's children.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Placement {
    /// Its [`Layout`] does, inside the view, and their size counts towards the view's own.
    Flow,
    /// Its [`Layout`] does, with no limit along this axis. `layout` is also called when a child moves.
    Scrolling(Axis),
    /// The view does, by giving them frames in [`View::layout`](crate::ui::View::layout).
    Custom,
}

impl Default for Layout {
    fn default() -> Self {
        Self::column()
    }
}

impl Layout {
    /// Children from top to bottom, 12 points apart.
    pub const fn column() -> Self {
        Self {
            flow: Flow::Column,
            gap: 12.0,
            padding: [0.0; 4],
            align: None,
            justify: None,
            width: Length::Auto,
            height: Length::Auto,
            grow: None,
            span: (1, 1),
        }
    }

    /// Children from left to right, 12 points apart.
    pub const fn row() -> Self {
        Self { flow: Flow::Row, ..Self::column() }
    }

    /// Children in rows of equal cells, 12 points apart.
    pub const fn grid(columns: u16) -> Self {
        Self { flow: Flow::Grid(columns), ..Self::column() }
    }

    /// Children on top of each other.
    pub const fn stack() -> Self {
        Self { flow: Flow::Stack, ..Self::column() }
    }

    /// With this many points between children.
    pub const fn gap(self, gap: f32) -> Self {
        Self { gap, ..self }
    }

    /// With this many points on each side of the children.
    pub const fn padding(self, padding: f32) -> Self {
        Self { padding: [padding; 4], ..self }
    }

    /// With children sitting so across the flow.
    pub const fn align(self, align: Alignment) -> Self {
        Self { align: Some(align), ..self }
    }

    /// With children sitting so along the flow.
    pub const fn justify(self, justify: Alignment) -> Self {
        Self { justify: Some(justify), ..self }
    }

    /// With this width.
    pub fn width(self, width: impl Into<Length>) -> Self {
        Self { width: width.into(), ..self }
    }

    /// With this height.
    pub fn height(self, height: impl Into<Length>) -> Self {
        Self { height: height.into(), ..self }
    }

    /// With this share of the parent's spare room.
    pub const fn grow(self, share: f32) -> Self {
        Self { grow: Some(share), ..self }
    }

    pub(super) fn length(&self, axis: Axis) -> Length {
        match axis {
            Axis::Horizontal => self.width,
            Axis::Vertical => self.height,
        }
    }
}
