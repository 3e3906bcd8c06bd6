//! The picture as rows to write to.

use std::ops::Range;

use super::area::{Area, Offset};
use super::pen::Pen;
use crate::bitmap::Bitmap;
use crate::geometry::PixelRect;

/// Every area given to it lies inside the picture.
pub(super) struct Surface<'a> {
    pixels: &'a mut [u32],
    stride: usize,
}

impl<'a> Surface<'a> {
    pub fn new(bitmap: &'a mut Bitmap) -> Self {
        Self { stride: bitmap.size().width as usize, pixels: bitmap.pixels_mut() }
    }

    #[inline(always)]
    fn indices(&self, left: i32, right: i32, y: i32) -> Range<usize> {
        let start = y as usize * self.stride;
        start + left as usize..start + right as usize
    }

    #[inline(always)]
    pub fn span(&mut self, left: i32, right: i32, y: i32) -> &mut [u32] {
        let indices = self.indices(left, right, y);
        &mut self.pixels[indices]
    }

    pub fn fill(&mut self, area: PixelRect, pen: impl Pen, coverage: u8) {
        for y in area.top..area.bottom {
            pen.span(self.span(area.left, area.right, y), area.left, y, coverage);
        }
    }

    /// Appends the rows of `area` to `saved`.
    pub fn save(&mut self, area: PixelRect, saved: &mut Vec<u32>) {
        for y in area.top..area.bottom {
            saved.extend_from_slice(self.span(area.left, area.right, y));
        }
    }

    /// Exchanges the rows of `area` with `saved`.
    pub fn swap(&mut self, area: PixelRect, saved: &mut [u32]) {
        for (y, row) in (area.top..area.bottom).zip(saved.chunks_exact_mut(area.width())) {
            self.span(area.left, area.right, y).swap_with_slice(row);
        }
    }

    /// Fills `target` with the pixels that land on it when moved `by`.
    pub fn move_pixels(&mut self, target: PixelRect, by: Offset) {
        let source = target.moved(-by);
        let start = |area: PixelRect| area.top as usize * self.stride + area.left as usize;
        let (from, to) = (start(source), start(target));
        if target.width() == self.stride {
            return self.pixels.copy_within(from..from + target.pixel_count(), to);
        }
        for count in 0..target.height() {
            let row = if by.y > 0 { target.height() - 1 - count } else { count } * self.stride;
            self.pixels.copy_within(from + row..from + row + target.width(), to + row);
        }
    }
}
