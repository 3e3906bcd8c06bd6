//! A finished picture in ordinary memory: what `paint` makes and `display` shows.

use crate::color::Color;
use crate::geometry::PixelSize;

/// Rows of premultiplied `0xAARRGGBB` words with no padding, which is DRM's XRGB8888.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bitmap {
    size: PixelSize,
    pixels: Vec<u32>,
}

impl Bitmap {
    /// A picture that is all zeroes: clear, which a display shows as black.
    pub fn new(size: PixelSize) -> Self {
        Self { size, pixels: vec![0; size.width as usize * size.height as usize] }
    }

    pub fn size(&self) -> PixelSize {
        self.size
    }

    pub fn pixels(&self) -> &[u32] {
        &self.pixels
    }

    pub fn pixels_mut(&mut self) -> &mut [u32] {
        &mut self.pixels
    }

    /// The colour that a display shows at `x`, `y`.
    pub fn color_at(&self, x: u32, y: u32) -> Option<Color> {
        (x < self.size.width && y < self.size.height)
            .then(|| Color::hex(self.pixels[y as usize * self.size.width as usize + x as usize]))
    }
}
