//! Arithmetic on whole pixels.

use std::ops::{Add, Neg};

use crate::geometry::{PixelRect, Rect};

/// No coordinate goes beyond this, so that a few can be added without overflow.
pub(super) const FAR: i32 = 1 << 27;
pub(super) const EVERYWHERE: PixelRect = PixelRect::new(-FAR, -FAR, FAR, FAR);
pub(super) const NOWHERE: PixelRect = PixelRect::new(0, 0, 0, 0);

/// A step across the pixel grid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Offset {
    pub x: i32,
    pub y: i32,
}

impl Add for Offset {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl Neg for Offset {
    type Output = Self;

    fn neg(self) -> Self {
        Self { x: -self.x, y: -self.y }
    }
}

/// Rounds down, to within [`FAR`]. `f32::floor` is a library call on some targets.
pub(super) fn floor(value: f32) -> i32 {
    let whole = (value as i32).clamp(-FAR, FAR);
    whole - i32::from(value < whole as f32)
}

pub(super) fn ceil(value: f32) -> i32 {
    -floor(-value)
}

/// The nearest pixel edge. Exact halves are common, and the bias keeps rounding errors from deciding them.
pub(super) fn snap(value: f32) -> i32 {
    floor(value + 0.504)
}

/// Every pixel that `rect` touches.
pub(super) fn pixels_under(rect: Rect) -> PixelRect {
    PixelRect::new(floor(rect.x), floor(rect.y), ceil(rect.right()), ceil(rect.bottom()))
}

/// Operations for which an empty rectangle is a value like any other.
pub(super) trait Area: Copy {
    fn top_left(self) -> Offset;
    fn pixel_count(self) -> usize;
    fn moved(self, by: Offset) -> Self;
    fn shrunk(self, x: i32, y: i32) -> Self;
    fn within(self, other: Self) -> Self;
    fn joined(self, other: Self) -> Self;
    fn meets(self, other: Self) -> bool;
    fn holds(self, other: Self) -> bool;
    /// Visits what is left once `hole` is cut out, as up to four pieces.
    fn around(self, hole: Self, visit: impl FnMut(Self));
}

impl Area for PixelRect {
    fn top_left(self) -> Offset {
        Offset { x: self.left, y: self.top }
    }

    fn pixel_count(self) -> usize {
        self.width().saturating_mul(self.height())
    }

    fn moved(self, by: Offset) -> Self {
        Self::new(self.left + by.x, self.top + by.y, self.right + by.x, self.bottom + by.y)
    }

    fn shrunk(self, x: i32, y: i32) -> Self {
        Self::new(self.left + x, self.top + y, self.right - x, self.bottom - y)
    }

    fn within(self, other: Self) -> Self {
        self.intersection(other).unwrap_or(NOWHERE)
    }

    fn joined(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => self.union(other),
        }
    }

    fn meets(self, other: Self) -> bool {
        self.intersection(other).is_some()
    }

    fn holds(self, other: Self) -> bool {
        other.is_empty() || self.union(other) == self
    }

    fn around(self, hole: Self, mut visit: impl FnMut(Self)) {
        let Some(hole) = self.intersection(hole) else {
            if !self.is_empty() {
                visit(self);
            }
            return;
        };
        for piece in [
            Self { bottom: hole.top, ..self },
            Self { left: self.left, right: hole.left, ..hole },
            Self { left: hole.right, right: self.right, ..hole },
            Self { top: hole.bottom, ..self },
        ] {
            if !piece.is_empty() {
                visit(piece);
            }
        }
    }
}
