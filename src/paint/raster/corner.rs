//! Paints a [`Patch`] of any size from the mask of one corner.

use tiny_skia::FillRule;

use super::mask::Coverage;
use super::outline;
use crate::geometry::{PixelRect, Point, Rect, Size, Transform};
use crate::paint::op::{Blurred, Patch};
use crate::paint::pen::Pen;
use crate::paint::surface::Surface;

/// The rows of the top left corner, from the top. The last one repeats down to the bottom corner.
pub(in crate::paint) struct Corner {
    rows: Box<[CornerRow]>,
    /// For each row, its edge and then that edge mirrored.
    edges: Box<[u8]>,
}

/// Inwards from either side: `clear` pixels, an edge of `edge` pixels, and then `middle` all the way.
#[derive(Clone, Copy)]
struct CornerRow {
    clear: i32,
    edge: i32,
    middle: u8,
    values: usize,
}

impl Corner {
    pub(super) fn new(patch: Patch) -> Self {
        let (mut rows, mut edges) = (Vec::new(), Vec::new());
        for row in coverage(patch).rows() {
            let middle = row[row.len() - 1];
            let end = row.iter().rposition(|&value| value != middle).map_or(0, |last| last + 1);
            let clear = row[..end].iter().take_while(|&&value| value == 0).count();
            rows.push(CornerRow {
                clear: clear as i32,
                edge: (end - clear) as i32,
                middle,
                values: edges.len(),
            });
            edges.extend(row[clear..end].iter().chain(row[clear..end].iter().rev()));
        }
        Self { rows: rows.into(), edges: edges.into() }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.rows) + self.edges.len()
    }

    /// Paints the part in `area` of a patch that fills `bounds`.
    pub fn paint(&self, surface: &mut Surface, bounds: PixelRect, area: PixelRect, pen: impl Pen) {
        let last = self.rows.len() as i32 - 1;
        // In a narrow patch the two edges meet, and each stops here.
        let center = bounds.left + (bounds.right - bounds.left + 1) / 2;
        let mut y = area.top;
        while y < area.bottom {
            let depth = (y - bounds.top).min(bounds.bottom - 1 - y);
            let rows = y..if depth < last { y + 1 } else { (bounds.bottom - last).min(area.bottom) };
            y = rows.end;

            let CornerRow { clear, edge, middle, values } = self.rows[depth.min(last) as usize];
            let (inner_left, inner_right) = (bounds.left + clear + edge, bounds.right - clear - edge);
            let mut paint_edge = |start: i32, from: i32, to: i32, values: usize| {
                let (left, right) = (from.max(area.left), to.min(area.right));
                if left < right {
                    let values = &self.edges[values + (left - start) as usize..][..(right - left) as usize];
                    rows.clone().for_each(|y| pen.masked(surface.span(left, right, y), left, y, values));
                }
            };
            paint_edge(inner_left - edge, inner_left - edge, inner_left.min(center), values);
            paint_edge(inner_right, inner_right.max(center), inner_right + edge, values + edge as usize);

            let (left, right) = (inner_left.max(area.left), inner_right.min(area.right));
            if left < right && middle > 0 {
                rows.for_each(|y| pen.span(surface.span(left, right, y), left, y, middle));
            }
        }
    }
}

fn coverage(patch: Patch) -> Coverage {
    let side = patch.margin() + 1;
    let area = PixelRect::new(0, 0, side, side);
    let whole = Rect::new(0.0, 0.0, 2.0 * side as f32, 2.0 * side as f32);
    let path = match patch {
        Patch::Fill { diameter } => {
            outline::path(outline::rounded_rect(whole, diameter as f32 / 2.0), Transform::IDENTITY)
        }
        Patch::Border { diameter, width } => {
            outline::path(outline::ring(whole, diameter as f32 / 2.0, width as f32), Transform::IDENTITY)
        }
        Patch::Shadow { diameter, reach, blur_bits, core } => {
            let size = Size::new(core[0] as f32, core[1] as f32);
            let blurred = Blurred { size, radius: diameter as f32 / 2.0, blur: f32::from_bits(blur_bits) };
            let center = Point::new(reach as f32 + size.width / 2.0, reach as f32 + size.height / 2.0);
            return Coverage::sampled(area, |x, y| {
                blurred.coverage(Point::new((x - center.x).min(0.0), (y - center.y).min(0.0)))
            });
        }
    };
    path.map_or_else(|| Coverage::blank(area), |path| Coverage::of_path(&path, FillRule::EvenOdd, area))
}
