//! A finished picture in ordinary memory: what `paint` makes and `display` shows.

use std::io;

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

    /// A PNG file of what a display shows: opaque RGB.
    pub fn to_png(&self) -> io::Result<Vec<u8>> {
        let rgb: Vec<u8> =
            self.pixels.iter().flat_map(|pixel| [16, 8, 0].map(|shift| (pixel >> shift) as u8)).collect();
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.size.width, self.size.height);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&rgb)?;
        writer.finish()?;
        Ok(file)
    }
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
    fn a_png_has_the_colours_that_a_display_shows() {
        let mut bitmap = Bitmap::new(PixelSize::new(2, 1));
        bitmap.pixels_mut().copy_from_slice(&[0xff10_2030, 0x0040_5060]);
        let decoded = tiny_skia::Pixmap::decode_png(&bitmap.to_png().unwrap()).unwrap();
        assert_eq!(decoded.data(), [0x10, 0x20, 0x30, 0xff, 0x40, 0x50, 0x60, 0xff]);
    }
}
