use crate::geometry::{PixelRect, Point, Rect, Transform};
use crate::paint::area::{FAR, Offset, floor, snap};

/// Positions are rounded to this fraction of a pixel, so that rounding errors do not count as movement.
const STEPS_PER_PIXEL: f32 = 32.0;

/// Maps a view's points to pixels, measured from a whole pixel near the view's origin.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Placement {
    pub transform: Transform,
    /// Pixels per point, if the view is neither turned, flipped nor squashed.
    pub upright_scale: Option<f32>,
}

impl Placement {
    /// Splits a map to scene points into a placement and the pixel that it is measured from.
    /// One that makes no sense, or lies out of reach, becomes one that shrinks everything to nothing.
    pub fn split(transform: Transform, scale: f32) -> (Self, Offset) {
        let Transform { xx, xy, dx, yx, yy, dy } = transform;
        let rows = [xx, xy, dx, yx, yy, dy].map(|entry| entry * scale);
        if !rows.iter().all(|entry| entry.abs() < FAR as f32) {
            return (Self { transform: Transform::scale(0.0), upright_scale: None }, Offset::default());
        }
        let [xx, xy, dx, yx, yy, dy] = rows;
        let whole_and_rest = |value: f32| {
            let whole = floor(value + 0.5 / STEPS_PER_PIXEL);
            (whole, snap((value - whole as f32) * STEPS_PER_PIXEL) as f32 / STEPS_PER_PIXEL)
        };
        let ((x, dx), (y, dy)) = (whole_and_rest(dx), whole_and_rest(dy));
        let upright_scale = (xy == 0.0 && yx == 0.0 && xx == yy && xx > 0.0).then_some(xx);
        (Self { transform: Transform { xx, xy, dx, yx, yy, dy }, upright_scale }, Offset { x, y })
    }

    /// The most pixels that one point along either axis becomes.
    pub fn stretch(self) -> f32 {
        let Transform { xx, xy, yx, yy, .. } = self.transform;
        self.upright_scale.unwrap_or_else(|| xx.hypot(yx).max(xy.hypot(yy)))
    }

    /// An upright rectangle with its edges on the nearest pixel edges. Hairlines stay one pixel wide.
    pub fn snapped(self, rect: Rect) -> PixelRect {
        let Transform { xx: scale, dx, dy, .. } = self.transform;
        let (left, top) = (snap(rect.x * scale + dx), snap(rect.y * scale + dy));
        let far = Point::new(rect.right() * scale + dx, rect.bottom() * scale + dy);
        PixelRect::new(left, top, snap(far.x).max(left + 1), snap(far.y).max(top + 1))
    }

    /// As [`Self::snapped`], but a square stays square and keeps its size wherever it lies.
    pub fn snapped_square(self, square: Rect) -> PixelRect {
        let PixelRect { left, top, .. } = self.snapped(square);
        let side = snap(square.width * self.transform.xx).max(1);
        PixelRect::new(left, top, left + side, top + side)
    }
}
