//! Unpacks the icon outlines that `build.rs` packed.

use cosmic_text::skrifa::raw::tables::glyf::{CurvePoint, SimpleGlyph};
use cosmic_text::skrifa::raw::{FontData, FontRead};

use super::Segment;
use crate::geometry::Point;

include!(concat!(env!("OUT_DIR"), "/icons.rs"));
static BLOCKS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/icons.bin"));

/// In ems, with y pointing down from the baseline.
pub(super) fn outline(code_point: u16) -> Option<Vec<Segment>> {
    let index = usize::from(code_point).checked_sub(*CODE_POINTS.start() as usize)?;
    let &[start, end] = BLOCK_EDGES.get(index / BLOCK_LENGTH..)?.first_chunk()?;
    let block = miniz_oxide::inflate::decompress_to_vec(BLOCKS.get(start as usize..end as usize)?).ok()?;
    let glyph = SimpleGlyph::read(FontData::new(records(&block).nth(index % BLOCK_LENGTH)?)).ok()?;

    let points: Vec<CurvePoint> = glyph.points().collect();
    let (mut segments, mut first) = (Vec::new(), 0);
    for last in glyph.end_pts_of_contours().iter().map(|last| usize::from(last.get())) {
        add_contour(points.get(first..=last)?, &mut segments);
        first = last + 1;
    }
    Some(segments)
}

fn records(mut block: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let (length, rest) = block.split_first_chunk()?;
        let record;
        (record, block) = rest.split_at_checked(u16::from_le_bytes(*length).into())?;
        Some(record)
    })
}

/// In TrueType, two control points in a row imply a point on the curve halfway between them.
fn add_contour(points: &[CurvePoint], segments: &mut Vec<Segment>) {
    let (Some(first), Some(last)) = (points.first(), points.last()) else { return };
    let em = f32::from(UNITS_PER_EM);
    let at = |point: &CurvePoint| Point::new(f32::from(point.x) / em, -f32::from(point.y) / em);
    let curve_between = |a: &CurvePoint, b: &CurvePoint| match (a.on_curve, b.on_curve) {
        (_, true) => at(b),
        (true, false) => at(a),
        (false, false) => at(a) + (at(b) - at(a)) * 0.5,
    };
    segments.push(Segment::Move(curve_between(last, first)));
    for (index, point) in points.iter().enumerate() {
        let next = points.get(index + 1);
        match (point.on_curve, next) {
            (false, _) => {
                segments.push(Segment::Quad(at(point), curve_between(point, next.unwrap_or(first))))
            }
            (true, Some(next)) if next.on_curve => segments.push(Segment::Line(at(next))),
            (true, _) => {}
        }
    }
    segments.push(Segment::Close);
}
