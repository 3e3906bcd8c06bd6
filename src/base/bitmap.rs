//! A finished picture in ordinary memory: what `paint` makes and `display` shows.

use std::io;
use std::ops::Range;

use crate::base::color::Color;
use crate::base::geometry::{PixelRect, PixelSize};

/// Rows of premultiplied `0xAARRGGBB` words with no padding, which is DRM's XRGB8888.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bitmap {
    size: PixelSize,
    memory: Vec<u32>,
    /// Where in that memory the picture lies.
    shown: Range<usize>,
}

impl PartialEq for Bitmap {
    fn eq(&self, other: &Self) -> bool {
        self.size == other.size && self.pixels() == other.pixels()
    }
}

impl Eq for Bitmap {}

impl Bitmap {
    /// A picture that is all zeroes: clear, which a display shows as black.
    pub fn new(size: PixelSize) -> Self {
        Self::with_spare_rows(size, 0)
    }

    /// As [`Self::new`], with room that lets [`Self::scroll`] copy less.
    pub fn with_spare_rows(size: PixelSize, spare_rows: usize) -> Self {
        let (width, height) = (size.width as usize, size.height as usize);
        Self { size, memory: vec![0; width * (height + spare_rows)], shown: 0..width * height }
    }

    pub fn size(&self) -> PixelSize {
        self.size
    }

    pub fn pixels(&self) -> &[u32] {
        &self.memory[self.shown.clone()]
    }

    pub fn pixels_mut(&mut self) -> &mut [u32] {
        &mut self.memory[self.shown.clone()]
    }

    /// Moves what is in `area` by `right` and `down`. The strip that this uncovers is left undefined.
    pub fn scroll(&mut self, area: PixelRect, right: i32, down: i32) {
        let moved =
            PixelRect::new(area.left + right, area.top + down, area.right + right, area.bottom + down);
        let Some(target) = area.intersection(moved) else { return };
        let stride = self.size.width as usize;
        let distance = down as isize * stride as isize + right as isize;
        let spare = self.memory.len() - self.shown.len();
        let is_most = area.width() * area.height() > self.shown.len() / 3 * 2;
        if right == 0 && is_most && distance.unsigned_abs() <= spare / 4 {
            return self.slide_around(area, distance);
        }
        let start = target.top as usize * stride + target.left as usize;
        let pixels = self.pixels_mut();
        for row in in_safe_order(target.height(), distance) {
            let to = start + row * stride;
            let from = to.wrapping_add_signed(-distance);
            pixels.copy_within(from..from + target.width(), to);
        }
    }

    /// Moves every pixel by `distance` for nothing, by letting the picture start elsewhere in its memory, and
    /// then copies back what lies around `area`.
    fn slide_around(&mut self, area: PixelRect, distance: isize) {
        let (length, spare) = (self.shown.len(), self.memory.len() - self.shown.len());
        let mut from = self.shown.start;
        if from.checked_add_signed(-distance).is_none_or(|to| to > spare) {
            from = if distance > 0 { spare } else { 0 };
            self.memory.copy_within(self.shown.clone(), from);
        }
        let to = from.wrapping_add_signed(-distance);
        self.shown = to..to + length;

        let stride = self.size.width as usize;
        let row_start = |row: usize| (area.top as usize + row) * stride + area.left as usize;
        // Gap n lies before the area's row n.
        for gap in in_safe_order(area.height() + 1, -distance) {
            let start = if gap == 0 { 0 } else { row_start(gap - 1) + area.width() };
            let end = if gap == area.height() { length } else { row_start(gap) };
            if start < end {
                self.memory.copy_within(from + start..from + end, to + start);
            }
        }
    }

    /// The colour that a display shows at `x`, `y`.
    pub fn color_at(&self, x: u32, y: u32) -> Option<Color> {
        (x < self.size.width && y < self.size.height)
            .then(|| Color::hex(self.pixels()[y as usize * self.size.width as usize + x as usize]))
    }

    /// A PNG file of what a display shows: opaque RGB.
    pub fn to_png(&self) -> io::Result<Vec<u8>> {
        let rgb: Vec<u8> =
            self.pixels().iter().flat_map(|pixel| [16, 8, 0].map(|shift| (pixel >> shift) as u8)).collect();
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.size.width, self.size.height);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&rgb)?;
        writer.finish()?;
        Ok(file)
    }
}

/// The order in which `count` pieces can each be moved by `distance` without overwriting one that waits.
fn in_safe_order(count: usize, distance: isize) -> impl Iterator<Item = usize> {
    (0..count).map(move |index| if distance > 0 { count - 1 - index } else { index })
}

/// `color` as a pixel of a [`Bitmap`].
pub(crate) fn premultiplied(color: Color) -> u32 {
    let scaled = |channel: u8| ((u32::from(channel) * u32::from(color.a) + 127) / 255) as u8;
    u32::from_be_bytes([color.a, scaled(color.r), scaled(color.g), scaled(color.b)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scrolling_moves_the_area_and_nothing_else_whether_it_slides_or_copies() {
        let size = PixelSize::new(10, 20);
        for area in [size.rect(), PixelRect::new(1, 2, 9, 19), PixelRect::new(2, 3, 6, 9)] {
            let mut bitmap = Bitmap::with_spare_rows(size, 8);
            let is_inside = |x, y| area.intersection(PixelRect::new(x, y, x + 1, y + 1)).is_some();
            for (right, down) in [[(0, -2); 6], [(0, 1); 6], [(0, 2); 6], [(1, 0); 6], [(-1, 3); 6]].concat()
            {
                bitmap.pixels_mut().iter_mut().zip(0..).for_each(|(pixel, index)| *pixel = index);
                bitmap.scroll(area, right, down);
                for (index, &pixel) in (0..).zip(bitmap.pixels()) {
                    let (x, y) = (index % 10, index / 10);
                    if !is_inside(x, y) {
                        assert_eq!(pixel as i32, index);
                    } else if is_inside(x - right, y - down) {
                        assert_eq!(pixel as i32, index - right - 10 * down);
                    }
                }
            }
        }
    }

    #[test]
    fn a_png_has_the_colours_that_a_display_shows() {
        let mut bitmap = Bitmap::new(PixelSize::new(2, 1));
        bitmap.pixels_mut().copy_from_slice(&[0xff10_2030, 0x0040_5060]);
        let decoded = tiny_skia::Pixmap::decode_png(&bitmap.to_png().unwrap()).unwrap();
        assert_eq!(decoded.data(), [0x10, 0x20, 0x30, 0xff, 0x40, 0x50, 0x60, 0xff]);
    }
}
