use super::{Point, Rect, Vector};

/// An affine map: `x' = xx·x + xy·y + dx` and `y' = yx·x + yy·y + dy`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transform {
    pub(crate) xx: f32,
    pub(crate) xy: f32,
    pub(crate) dx: f32,
    pub(crate) yx: f32,
    pub(crate) yy: f32,
    pub(crate) dy: f32,
}

impl Default for Transform {
    fn default() -> Self {
        Self::IDENTITY
    }
}

impl Transform {
    /// Changes nothing.
    pub const IDENTITY: Self = Self::from_rows([1.0, 0.0, 0.0, 0.0, 1.0, 0.0]);

    /// The map with the rows `[xx, xy, dx, yx, yy, dy]`.
    pub const fn from_rows([xx, xy, dx, yx, yy, dy]: [f32; 6]) -> Self {
        Self { xx, xy, dx, yx, yy, dy }
    }

    /// Moves every point by `by`.
    pub const fn translation(by: Vector) -> Self {
        Self::from_rows([1.0, 0.0, by.x, 0.0, 1.0, by.y])
    }

    /// Stretches about the origin.
    pub const fn scale(factor: f32) -> Self {
        Self::from_rows([factor, 0.0, 0.0, 0.0, factor, 0.0])
    }

    /// Turns clockwise about the origin.
    pub fn rotation(degrees: f32) -> Self {
        let (sin, cos) = degrees.to_radians().sin_cos();
        // Quarter turns must be exact, or edges would land between pixels.
        let (sin, cos) = if degrees % 90.0 == 0.0 { (sin.round(), cos.round()) } else { (sin, cos) };
        Self::from_rows([cos, -sin, 0.0, sin, cos, 0.0])
    }

    /// This map followed by `next`.
    pub fn then(self, next: Self) -> Self {
        Self {
            xx: next.xx * self.xx + next.xy * self.yx,
            xy: next.xx * self.xy + next.xy * self.yy,
            dx: next.xx * self.dx + next.xy * self.dy + next.dx,
            yx: next.yx * self.xx + next.yy * self.yx,
            yy: next.yx * self.xy + next.yy * self.yy,
            dy: next.yx * self.dx + next.yy * self.dy + next.dy,
        }
    }

    /// The map that undoes this one. There is none if this one flattens the plane.
    pub fn inverse(self) -> Option<Self> {
        let determinant = self.xx * self.yy - self.xy * self.yx;
        let rows = [
            self.yy,
            -self.xy,
            self.xy * self.dy - self.yy * self.dx,
            -self.yx,
            self.xx,
            self.yx * self.dx - self.xx * self.dy,
        ]
        .map(|entry| entry / determinant);
        rows.iter().all(|entry| entry.is_finite()).then(|| Self::from_rows(rows))
    }

    /// Where `point` lands.
    pub fn apply(self, point: Point) -> Point {
        Point::new(
            self.xx * point.x + self.xy * point.y + self.dx,
            self.yx * point.x + self.yy * point.y + self.dy,
        )
    }

    /// The smallest upright rectangle around where `rect` lands.
    pub(crate) fn bounding_box(self, rect: Rect) -> Rect {
        let corner = self.apply(rect.origin());
        let across = Vector::new(self.xx, self.yx) * rect.width;
        let down = Vector::new(self.xy, self.yy) * rect.height;
        Rect::new(
            corner.x + across.x.min(0.0) + down.x.min(0.0),
            corner.y + across.y.min(0.0) + down.y.min(0.0),
            across.x.abs() + down.x.abs(),
            across.y.abs() + down.y.abs(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quarter_turn_takes_right_to_down_exactly() {
        assert_eq!(Transform::rotation(90.0).apply(Point::new(1.0, 0.0)), Point::new(0.0, 1.0));
    }

    #[test]
    fn the_inverse_undoes_the_map() {
        let map = Transform::rotation(30.0)
            .then(Transform::scale(2.0))
            .then(Transform::translation(Vector::new(5.0, -7.0)));
        let point = Point::new(12.0, 34.0);
        assert!(map.inverse().unwrap().apply(map.apply(point)).distance(point) < 1e-4);
    }

    #[test]
    fn a_scale_of_zero_has_no_inverse() {
        assert_eq!(Transform::scale(0.0).inverse(), None);
    }
}
