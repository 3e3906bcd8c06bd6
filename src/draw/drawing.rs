use super::{Brush, Icon, Image, Path, TextLayout};
use crate::base::color::Color;
use crate::geometry::{Point, Rect};

/// What one view drew, back to front, in its own coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Drawing {
    pub(super) items: Vec<Item>,
}

impl Drawing {
    pub fn clear(&mut self) {
        self.items.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    pub fn items(&self) -> &[Item] {
        &self.items
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Item {
    pub shape: Shape,
    pub clip: Option<Rect>,
}

/// Every number is finite, every rectangle has an area, and every radius fits its rectangle.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shape {
    Fill { rect: Rect, radius: f32, brush: Brush },
    Border { rect: Rect, radius: f32, width: f32, color: Color },
    Shadow { rect: Rect, radius: f32, blur: f32, color: Color },
    Line { from: Point, to: Point, width: f32, color: Color },
    FillPath { path: Path, brush: Brush },
    StrokePath { path: Path, width: f32, color: Color },
    Text { layout: TextLayout, top_left: Point, color: Color },
    Icon { icon: Icon, square: Rect, color: Color },
    Image { image: Image, rect: Rect, radius: f32 },
}
