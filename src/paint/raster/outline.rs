//! Outlines in tiny-skia's terms.

use tiny_skia::{LineCap, LineJoin, Path, PathBuilder, PathSegment, Stroke};

use crate::draw::text::Segment;
use crate::geometry::{Point, Rect, Transform};

/// Points further out, in pixels, are pulled in to here, where tiny-skia's arithmetic still holds.
const REACH: f32 = 262_144.0;
/// How long the handles of a Bézier curve are that follows a quarter of the unit circle.
const HANDLE: f32 = 0.552_284_8;

pub(in crate::paint) fn path(
    segments: impl IntoIterator<Item = Segment>,
    transform: Transform,
) -> Option<Path> {
    let tamed = |value: f32| if value.is_nan() { 0.0 } else { value.clamp(-REACH, REACH) };
    let mut builder = PathBuilder::new();
    for segment in segments {
        match segment.map(|point| transform.apply(point)).map(|at| Point::new(tamed(at.x), tamed(at.y))) {
            Segment::Move(to) => builder.move_to(to.x, to.y),
            Segment::Line(to) => builder.line_to(to.x, to.y),
            Segment::Quad(a, to) => builder.quad_to(a.x, a.y, to.x, to.y),
            Segment::Cubic(a, b, to) => builder.cubic_to(a.x, a.y, b.x, b.y, to.x, to.y),
            Segment::Close => builder.close(),
        }
    }
    builder.finish()
}

pub(in crate::paint) fn segments(path: &Path) -> impl Iterator<Item = Segment> {
    let point = |at: tiny_skia::Point| Point::new(at.x, at.y);
    path.segments().map(move |segment| match segment {
        PathSegment::MoveTo(to) => Segment::Move(point(to)),
        PathSegment::LineTo(to) => Segment::Line(point(to)),
        PathSegment::QuadTo(a, to) => Segment::Quad(point(a), point(to)),
        PathSegment::CubicTo(a, b, to) => Segment::Cubic(point(a), point(b), point(to)),
        PathSegment::Close => Segment::Close,
    })
}

/// The outline of a stroke with round ends and joins, enlarged by `scale`.
pub(in crate::paint) fn stroke(segments: &[Segment], width: f32, scale: f32) -> Option<Path> {
    let width = (width * scale).min(REACH);
    let stroke = Stroke { width, line_cap: LineCap::Round, line_join: LineJoin::Round, ..Stroke::default() };
    path(segments.iter().copied(), Transform::scale(scale))?.stroke(&stroke, 2.0)
}

pub(in crate::paint) fn rounded_rect(rect: Rect, radius: f32) -> impl Iterator<Item = Segment> {
    let (left, top, right, bottom) = (rect.x, rect.y, rect.right(), rect.bottom());
    let (r, near) = (radius, radius * (1.0 - HANDLE));
    let at = Point::new;
    [
        Segment::Move(at(left + r, top)),
        Segment::Line(at(right - r, top)),
        Segment::Cubic(at(right - near, top), at(right, top + near), at(right, top + r)),
        Segment::Line(at(right, bottom - r)),
        Segment::Cubic(at(right, bottom - near), at(right - near, bottom), at(right - r, bottom)),
        Segment::Line(at(left + r, bottom)),
        Segment::Cubic(at(left + near, bottom), at(left, bottom - near), at(left, bottom - r)),
        Segment::Line(at(left, top + r)),
        Segment::Cubic(at(left, top + near), at(left + near, top), at(left + r, top)),
        Segment::Close,
    ]
    .into_iter()
    .filter(move |segment| radius > 0.0 || !matches!(segment, Segment::Cubic(..)))
}

/// A border just inside a rounded rectangle, to fill by the even-odd rule.
pub(in crate::paint) fn ring(rect: Rect, radius: f32, width: f32) -> impl Iterator<Item = Segment> {
    let hole = Some(rect.grown(-width)).filter(|hole| !hole.is_empty());
    rounded_rect(rect, radius)
        .chain(hole.into_iter().flat_map(move |hole| rounded_rect(hole, (radius - width).max(0.0))))
}
