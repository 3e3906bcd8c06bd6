//! How much of each pixel a shape covers.

use tiny_skia::{FillRule, Path};

use crate::geometry::PixelRect;
use crate::paint::area::{Area, Offset};
use crate::paint::pen::Pen;
use crate::paint::surface::Surface;

/// Rows are sorted into clear, full and mixed in pieces of this many pixels.
const PIECE: usize = 8;
/// Between mixed pieces, a clear or full stretch is worth breaking the run for from this many pixels.
const SHORTEST_RUN: usize = 24;

/// One byte for each pixel of `area`.
pub(super) struct Coverage {
    pub area: PixelRect,
    pub values: Vec<u8>,
}

impl Coverage {
    pub fn blank(area: PixelRect) -> Self {
        Self { area, values: vec![0; area.pixel_count()] }
    }

    /// Asks `coverage`, from 0 to 1, at the centre of each pixel.
    pub fn sampled(area: PixelRect, coverage: impl Fn(f32, f32) -> f32) -> Self {
        let mut values = Vec::with_capacity(area.pixel_count());
        for y in area.top..area.bottom {
            let at = |x: i32| (coverage(x as f32 + 0.5, y as f32 + 0.5) * 255.0 + 0.5) as u8;
            values.extend((area.left..area.right).map(at));
        }
        Self { area, values }
    }

    /// tiny-skia takes four samples each way, which shows on small shapes. They are drawn enlarged.
    pub fn of_path(path: &Path, rule: FillRule, area: PixelRect) -> Self {
        match path.bounds().width().max(path.bounds().height()) {
            ..32.0 => Self::enlarged::<4>(path, rule, area),
            ..160.0 => Self::enlarged::<2>(path, rule, area),
            _ => Self::enlarged::<1>(path, rule, area),
        }
    }

    fn enlarged<const TIMES: usize>(path: &Path, rule: FillRule, area: PixelRect) -> Self {
        let (width, times) = (area.width(), TIMES as f32);
        let Some(mut large) = tiny_skia::Mask::new((width * TIMES) as u32, (area.height() * TIMES) as u32)
        else {
            return Self::blank(area);
        };
        let transform = tiny_skia::Transform::from_translate(-area.left as f32, -area.top as f32);
        large.fill_path(path, rule, true, transform.post_scale(times, times));
        if TIMES == 1 {
            return Self { area, values: large.take() };
        }
        let mut values = Vec::with_capacity(area.pixel_count());
        let mut sums = vec![0_u16; width * TIMES];
        let samples = (TIMES * TIMES) as u16;
        for rows in large.data().chunks_exact(width * TIMES * TIMES) {
            sums.fill(0);
            for row in rows.chunks_exact(width * TIMES) {
                sums.iter_mut().zip(row).for_each(|(sum, &sample)| *sum += u16::from(sample));
            }
            let mean = |sums: &[u16; TIMES]| ((sums.iter().sum::<u16>() + samples / 2) / samples) as u8;
            values.extend(sums.as_chunks().0.iter().map(mean));
        }
        Self { area, values }
    }

    pub fn rows(&self) -> impl Iterator<Item = &[u8]> {
        self.values.chunks_exact(self.area.width().max(1))
    }

    /// Adds `other`, moved `by`.
    pub fn add(&mut self, other: &Self, by: Offset) {
        let placed = other.area.moved(by);
        let shared = placed.within(self.area);
        let start = |area: PixelRect, y: i32| {
            (y - area.top) as usize * area.width() + (shared.left - area.left) as usize
        };
        for y in shared.top..shared.bottom {
            let row = &mut self.values[start(self.area, y)..][..shared.width()];
            for (value, added) in row.iter_mut().zip(&other.values[start(placed, y)..]) {
                *value = value.saturating_add(*added);
            }
        }
    }
}

/// The coverage of a tile as runs, which skip what is clear and need no blending where it is full.
pub(in crate::paint) struct Mask {
    /// From top to bottom.
    runs: Box<[Run]>,
    partial: Box<[u8]>,
}

/// Measured from the top left of the tile.
struct Run {
    y: u16,
    left: u16,
    right: u16,
    /// Where its values start, unless it is fully covered.
    values: Option<u16>,
}

impl Mask {
    pub(super) fn new(coverage: &Coverage) -> Self {
        let (mut runs, mut partial) = (Vec::new(), Vec::new());
        for (y, row) in (0..).zip(coverage.rows()) {
            let mut push = |left: usize, right: usize, is_full: bool| {
                if left < right {
                    let values = (!is_full).then_some(partial.len() as u16);
                    partial.extend(if is_full { &[][..] } else { &row[left..right] });
                    runs.push(Run { y, left: left as u16, right: right as u16, values });
                }
            };
            let (pieces, rest) = row.as_chunks::<PIECE>();
            let end = if rest.iter().any(|&value| value > 0) { row.len() } else { row.len() - rest.len() };
            let (mut mixed_from, mut x) = (0, 0);
            for same in pieces.chunk_by(|a, b| a == b) {
                let next = x + same.len() * PIECE;
                let (is_clear, is_full) = (same[0] == [0; PIECE], same[0] == [u8::MAX; PIECE]);
                let is_long = next - x >= SHORTEST_RUN;
                if (is_clear && (is_long || x == 0 || next == end)) || (is_full && is_long) {
                    push(mixed_from, x, false);
                    push(x, if is_full { next } else { x }, true);
                    mixed_from = next;
                }
                x = next;
            }
            push(mixed_from, end, false);
        }
        Self { runs: runs.into(), partial: partial.into() }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.runs) + self.partial.len()
    }

    /// Paints the part in `area`, with the tile's top left at `origin`.
    pub fn paint(&self, surface: &mut Surface, origin: Offset, area: PixelRect, pen: impl Pen) {
        let first = self.runs.partition_point(|run| origin.y + i32::from(run.y) < area.top);
        for run in &self.runs[first..] {
            let (y, start) = (origin.y + i32::from(run.y), origin.x + i32::from(run.left));
            if y >= area.bottom {
                break;
            }
            let (left, right) = (start.max(area.left), (origin.x + i32::from(run.right)).min(area.right));
            if left >= right {
                continue;
            }
            let target = surface.span(left, right, y);
            match run.values {
                None => pen.span(target, left, y, u8::MAX),
                Some(values) => {
                    let values =
                        &self.partial[usize::from(values) + (left - start) as usize..][..target.len()];
                    pen.masked(target, left, y, values);
                }
            }
        }
    }
}
