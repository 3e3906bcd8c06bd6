use std::rc::Rc;

use crate::draw::text::Segment;
use crate::geometry::{Point, Vector};

/// An outline of lines and curves. Cloning it is cheap.
///
/// ```
/// use touchchain::draw::Path;
/// use touchchain::geometry::Point;
///
/// let center = Point::new(50.0, 50.0);
/// let slice = Path::new().move_to(center).arc(center, 40.0, -90.0, 120.0).close();
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Path {
    segments: Rc<Vec<Segment>>,
}

impl Path {
    /// An empty path.
    pub fn new() -> Self {
        Self::default()
    }

    /// Starts a new piece at `point`.
    pub fn move_to(self, point: Point) -> Self {
        self.with(Segment::Move(point))
    }

    /// Adds a straight line to `point`. An empty path starts there.
    pub fn line_to(self, point: Point) -> Self {
        if self.segments.is_empty() { self.move_to(point) } else { self.with(Segment::Line(point)) }
    }

    /// Adds a Bézier curve with two control points.
    pub fn cubic_to(self, first: Point, second: Point, end: Point) -> Self {
        let started = if self.segments.is_empty() { self.move_to(first) } else { self };
        started.with(Segment::Cubic(first, second, end))
    }

    /// Adds part of a circle, joined by a line to any open piece. Angles run clockwise from the right.
    pub fn arc(self, center: Point, radius: f32, start_degrees: f32, sweep_degrees: f32) -> Self {
        let sweep = sweep_degrees.clamp(-360.0, 360.0);
        // One curve follows a circle well for up to a quarter turn.
        let curves = (sweep.abs() / 90.0).ceil().max(1.0);
        let step = (sweep / curves).to_radians();
        let handle = 4.0 / 3.0 * (step / 4.0).tan();
        let point_and_handle = |curve: u8| {
            let (sin, cos) = (start_degrees.to_radians() + step * f32::from(curve)).sin_cos();
            (center + Vector::new(cos, sin) * radius, Vector::new(-sin, cos) * (radius * handle))
        };
        let (start, _) = point_and_handle(0);
        let closed = self.segments.last() == Some(&Segment::Close);
        let started = if closed { self.move_to(start) } else { self.line_to(start) };
        (0..curves as u8).fold(started, |path, curve| {
            let ((from, leaving), (to, arriving)) = (point_and_handle(curve), point_and_handle(curve + 1));
            path.cubic_to(from + leaving, to - arriving, to)
        })
    }

    /// Joins the end of the current piece to its start.
    pub fn close(self) -> Self {
        if self.segments.is_empty() { self } else { self.with(Segment::Close) }
    }

    fn with(mut self, segment: Segment) -> Self {
        Rc::make_mut(&mut self.segments).push(segment);
        self
    }

    pub(crate) fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// Every end point and control point.
    pub(crate) fn points(&self) -> impl Iterator<Item = Point> {
        self.segments.iter().flat_map(|segment| {
            let points = match *segment {
                Segment::Move(a) | Segment::Line(a) => [Some(a), None, None],
                Segment::Quad(a, b) => [Some(a), Some(b), None],
                Segment::Cubic(a, b, c) => [Some(a), Some(b), Some(c)],
                Segment::Close => [None; 3],
            };
            points.into_iter().flatten()
        })
    }
}
