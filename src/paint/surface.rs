//! The picture as rows to write to.

use std::ops::Range;

use super::blend::Row;
use super::pen::Pen;
use crate::base::bitmap::Bitmap;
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

    /// Visits each row of `area`, which is not empty, with its `y`.
    #[inline(always)]
    pub fn rows(&mut self, area: PixelRect, mut visit: impl FnMut(&mut [u32], i32)) {
        let (mut start, width) = (self.indices(area.left, area.right, area.top).start, area.width());
        for y in area.top..area.bottom {
            visit(&mut self.pixels[start..][..width], y);
            start += self.stride;
        }
    }

    pub fn fill(&mut self, area: PixelRect, pen: impl Pen, coverage: u8) {
        if coverage == u8::MAX && pen.is_opaque() {
            self.rows(area, |row, y| pen.row(area.left, y).copy_to(row));
        } else {
            self.rows(area, |row, y| pen.span(row, area.left, y, coverage));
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
}
