//! Paints a [`Patch`] of any size from the mask of one corner.

use std::ops::Range;

use tiny_skia::FillRule;

use super::mask::Coverage;
use super::outline;
use crate::geometry::{PixelRect, Point, Rect, Size, Transform};
use crate::paint::op::{Blurred, Patch};
use crate::paint::pen::Pen;
use crate::paint::surface::Surface;

/// Rows share a band while that adds no more than this many pixels to the edge of any of them.
const MOST_WASTE: usize = 4;

/// The rows of the top left corner, from the top. The last one repeats down to the bottom corner.
pub(in crate::paint) struct Corner {
    bands: Box<[Band]>,
    /// For each row, its edge and then that edge mirrored.
    edges: Box<[u8]>,
}

/// Rows that are, inwards from either side: clear, an edge in `columns`, and then `middle` all the way.
struct Band {
    rows: Range<i32>,
    columns: Range<i32>,
    middle: u8,
    /// Where its edges start.
    values: usize,
}

/// The columns in which a row is neither clear nor at its last value, widened to whole quads.
fn edge_of(row: &[u8]) -> Range<usize> {
    let end = row.iter().rposition(|&value| value != row[row.len() - 1]).map_or(0, |last| last + 1);
    row[..end].iter().take_while(|&&value| value == 0).count() / 4 * 4..end.next_multiple_of(4)
}

impl Corner {
    pub(super) fn new(patch: Patch) -> Self {
        let coverage = coverage(patch);
        let rows: Vec<&[u8]> = coverage.rows().collect();
        let last = rows.len() - 1;
        let (mut bands, mut edges, mut top) = (Vec::new(), Vec::new(), 0);
        while top <= last {
            let (middle, mut columns, mut bottom) = (rows[top][last], edge_of(rows[top]), top + 1);
            let mut narrowest = columns.len();
            while bottom < last && rows[bottom][last] == middle {
                let edge = edge_of(rows[bottom]);
                let joined = columns.start.min(edge.start)..columns.end.max(edge.end);
                narrowest = narrowest.min(edge.len());
                if joined.len() > narrowest + MOST_WASTE {
                    break;
                }
                (columns, bottom) = (joined, bottom + 1);
            }
            let values = edges.len();
            for row in &rows[top..bottom] {
                let edge = columns.clone().map(|x| row[x.min(last)]);
                edges.extend(edge.clone().chain(edge.rev()));
            }
            let columns = columns.start as i32..columns.end as i32;
            bands.push(Band { rows: top as i32..bottom as i32, columns, middle, values });
            top = bottom;
        }
        Self { bands: bands.into(), edges: edges.into() }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.bands) + self.edges.len()
    }

    /// Paints the part in `area` of a patch that fills `bounds`.
    pub fn paint(&self, surface: &mut Surface, bounds: PixelRect, area: PixelRect, pen: impl Pen) {
        let Some((straight, curved)) = self.bands.split_last() else { return };
        // In a small patch opposite corners meet, and each stops here.
        let center_x = bounds.left + (bounds.right - bounds.left + 1) / 2;
        let center_y = bounds.top + (bounds.bottom - bounds.top + 1) / 2;
        let mut paint_band = |band: &Band, top: i32, bottom: i32, row_at: (i32, i32)| {
            let area = PixelRect { top: top.max(area.top), bottom: bottom.min(area.bottom), ..area };
            if area.top < area.bottom {
                self.paint_band(surface, band, [bounds.left, center_x, bounds.right], area, row_at, pen);
            }
        };
        for band in curved {
            let top = bounds.top + band.rows.start;
            paint_band(band, top, center_y.min(bounds.top + band.rows.end), (top, 1));
        }
        paint_band(straight, bounds.top + straight.rows.start, bounds.bottom - straight.rows.start, (0, 0));
        for band in curved.iter().rev() {
            let bottom = bounds.bottom - band.rows.start;
            paint_band(band, center_y.max(bounds.bottom - band.rows.end), bottom, (bottom - 1, -1));
        }
    }

    /// The band's first row lies at `first_y`, and the others follow in the direction of `step`.
    fn paint_band(
        &self,
        surface: &mut Surface,
        band: &Band,
        [left, center, right]: [i32; 3],
        area: PixelRect,
        (first_y, step): (i32, i32),
        pen: impl Pen,
    ) {
        let width = band.columns.end - band.columns.start;
        let (inner_left, inner_right) = (left + band.columns.end, right - band.columns.end);
        let between = |from: i32, to: i32| {
            Some(PixelRect { left: from.max(area.left), right: to.min(area.right), ..area })
                .filter(|part| part.left < part.right)
        };
        for (part, origin) in [
            (between(inner_left - width, inner_left.min(center)), inner_left - width),
            (between(inner_right.max(center), inner_right + width), inner_right - width),
        ] {
            let Some(part) = part else { continue };
            let start =
                |y: i32| band.values + ((y - first_y) * step * 2 * width + part.left - origin) as usize;
            match part.width() {
                4 => self.paint_edge::<4>(surface, part, start, pen),
                8 => self.paint_edge::<8>(surface, part, start, pen),
                _ => self.paint_edge::<0>(surface, part, start, pen),
            }
        }
        if let Some(part) = between(inner_left, inner_right).filter(|_| band.middle > 0) {
            surface.fill(part, pen, band.middle);
        }
    }

    /// `WIDTH` is that of `part`, so that the commonest edges need no inner loop, or else zero.
    #[inline(always)]
    fn paint_edge<const WIDTH: usize>(
        &self,
        surface: &mut Surface,
        part: PixelRect,
        start: impl Fn(i32) -> usize,
        pen: impl Pen,
    ) {
        surface.rows(part, |row, y| {
            let row = if WIDTH == 0 { row } else { &mut row[..WIDTH] };
            pen.masked(row, part.left, y, &self.edges[start(y)..][..row.len()]);
        });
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
