//! Copies parts of an upright picture into a panel's memory, turned and in the panel's format.
//!
//! That memory is write-combined: reading it is very slow, and so is writing it out of order. It is
//! therefore only written, row after row. Turning happens in a strip that is small enough to stay cached.

use serde::{Deserialize, Serialize};

use super::transpose::transpose;
use crate::bitmap::Bitmap;
use crate::geometry::{PixelRect, PixelSize, Rotation};

/// Panel rows turned at a time. They come from one cache line of each picture row.
const STRIP_ROWS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum PixelFormat {
    Xrgb8888,
    Xbgr8888,
    Rgb565,
}

impl PixelFormat {
    pub fn bytes(self) -> usize {
        if self == Self::Rgb565 { 2 } else { 4 }
    }

    fn encode(self, pixels: &[u32], out: &mut [u8]) {
        match self {
            Self::Xrgb8888 => out.copy_from_slice(bytemuck::cast_slice(pixels)),
            Self::Xbgr8888 => {
                for (out, pixel) in out.as_chunks_mut().0.iter_mut().zip(pixels) {
                    *out = (pixel & 0xff00_ff00 | (pixel >> 16) & 0xff | (pixel & 0xff) << 16).to_le_bytes();
                }
            }
            Self::Rgb565 => {
                for (out, pixel) in out.as_chunks_mut().0.iter_mut().zip(pixels) {
                    *out = (((pixel >> 8) & 0xf800 | (pixel >> 5) & 0x07e0 | (pixel >> 3) & 0x001f) as u16)
                        .to_le_bytes();
                }
            }
        }
    }
}

/// How a panel's pixels lie in its memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Layout {
    pub size: PixelSize,
    /// Bytes from one row to the next, which may be more than a row holds.
    pub pitch: usize,
    pub format: PixelFormat,
}

impl Layout {
    pub fn bytes(self) -> usize {
        self.pitch * self.size.height as usize
    }
}

/// Where `rect` of an upright picture lands on a panel of this size.
pub(super) fn on_panel(rect: PixelRect, rotation: Rotation, panel: PixelSize) -> PixelRect {
    let PixelRect { left, top, right, bottom } = rect;
    let (width, height) = (panel.width as i32, panel.height as i32);
    match rotation {
        Rotation::None => rect,
        Rotation::Quarter => PixelRect::new(width - bottom, left, width - top, right),
        Rotation::Half => PixelRect::new(width - right, height - bottom, width - left, height - top),
        Rotation::ThreeQuarters => PixelRect::new(top, height - right, bottom, height - left),
    }
}

/// Copies into memory of one layout.
#[derive(Debug)]
pub(super) struct Copier {
    layout: Layout,
    strip: Vec<u32>,
}

impl Copier {
    pub fn new(layout: Layout) -> Self {
        Self { layout, strip: Vec::new() }
    }

    /// Copies `rect` of `picture`, which once turned must have the panel's size.
    pub fn copy(&mut self, picture: &Bitmap, rect: PixelRect, rotation: Rotation, memory: &mut [u8]) {
        let Some(rect) = rect.intersection(picture.size().rect()) else { return };
        let Layout { size, pitch, format } = self.layout;
        let target = on_panel(rect, rotation, size);
        let (width, left) = (target.width(), target.left as usize * format.bytes());
        let mut out = memory[target.top as usize * pitch..]
            .chunks_mut(pitch)
            .map(|row| &mut row[left..][..width * format.bytes()]);
        let stride = picture.size().width as usize;
        let source = &picture.pixels()[rect.top as usize * stride + rect.left as usize..];
        let row = |y: usize| &source[y * stride..][..rect.width()];

        if rotation != Rotation::None && self.strip.len() < STRIP_ROWS * width {
            self.strip.resize(STRIP_ROWS * width, 0);
        }
        match rotation {
            Rotation::None => (0..rect.height()).zip(out).for_each(|(y, out)| format.encode(row(y), out)),
            Rotation::Half => {
                let strip = &mut self.strip[..width];
                for (y, out) in (0..rect.height()).rev().zip(out) {
                    strip.iter_mut().zip(row(y).iter().rev()).for_each(|(to, from)| *to = *from);
                    format.encode(strip, out);
                }
            }
            Rotation::Quarter => {
                for x in (0..rect.width()).step_by(STRIP_ROWS) {
                    let strip = &mut self.strip[..STRIP_ROWS.min(rect.width() - x) * width];
                    gather_columns(|y| &source[(width - 1 - y) * stride + x..], width, strip);
                    strip.chunks(width).zip(&mut out).for_each(|(pixels, out)| format.encode(pixels, out));
                }
            }
            Rotation::ThreeQuarters => {
                for x in (0..rect.width()).step_by(STRIP_ROWS).rev() {
                    let strip = &mut self.strip[..STRIP_ROWS.min(rect.width() - x) * width];
                    gather_columns(|y| &source[y * stride + x..], width, strip);
                    strip
                        .chunks(width)
                        .rev()
                        .zip(&mut out)
                        .for_each(|(pixels, out)| format.encode(pixels, out));
                }
            }
        }
    }
}

/// Makes each row of `strip` one column of `row(0)` to `row(height - 1)`, starting from their left.
fn gather_columns<'a>(row: impl Fn(usize) -> &'a [u32], height: usize, strip: &mut [u32]) {
    let columns = strip.len() / height;
    let (block_columns, block_rows) = (columns & !3, height & !3);
    for y in (0..block_rows).step_by(4) {
        let quads = |y| row(y)[..block_columns].as_chunks::<4>().0;
        let blocks = quads(y).iter().zip(quads(y + 1)).zip(quads(y + 2)).zip(quads(y + 3));
        let mut at = y;
        for (((a, b), c), d) in blocks {
            for column in transpose([*a, *b, *c, *d]) {
                strip[at..at + 4].copy_from_slice(&column);
                at += height;
            }
        }
    }
    for (x, column) in strip.chunks_mut(height).enumerate() {
        let done = if x < block_columns { block_rows } else { 0 };
        column.iter_mut().enumerate().skip(done).for_each(|(y, pixel)| *pixel = row(y)[x]);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::geometry::{Point, Viewport};

    const UNTOUCHED: u8 = 0xa5;

    fn encoded(pixel: u32, format: PixelFormat) -> Vec<u8> {
        let [blue, green, red, unused] = pixel.to_le_bytes();
        match format {
            PixelFormat::Xrgb8888 => vec![blue, green, red, unused],
            PixelFormat::Xbgr8888 => vec![red, green, blue, unused],
            PixelFormat::Rgb565 => vec![(green >> 2) << 5 | blue >> 3, red & 0xf8 | green >> 5],
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn each_panel_pixel_shows_what_a_touch_on_it_would_hit_and_nothing_else_is_written(
            (width, height, padding) in (1..50_u32, 1..50_u32, 0..9_usize),
            (left, top, right, bottom) in (-9..20, -9..20, 0..70, 0..70),
            rotation in select(&[Rotation::None, Rotation::Quarter, Rotation::Half, Rotation::ThreeQuarters][..]),
            format in select(&[PixelFormat::Xrgb8888, PixelFormat::Xbgr8888, PixelFormat::Rgb565][..]),
        ) {
            let viewport = Viewport { panel: PixelSize::new(width, height), rotation, scale: 1.0 };
            let layout = Layout { size: viewport.panel, pitch: width as usize * format.bytes() + padding, format };
            let mut picture = Bitmap::new(viewport.picture_size());
            picture.pixels_mut().iter_mut().zip(1_u32..).for_each(|(pixel, n)| *pixel = n.wrapping_mul(0x9e37_79b9));

            let mut expected = vec![UNTOUCHED; layout.bytes()];
            for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
                let hit = viewport.to_scene(Point::new(x as f32, y as f32));
                if (left..right).contains(&(hit.x as i32)) && (top..bottom).contains(&(hit.y as i32)) {
                    let pixel = picture.pixels()[hit.y as usize * picture.size().width as usize + hit.x as usize];
                    expected[y as usize * layout.pitch + x as usize * format.bytes()..][..format.bytes()]
                        .copy_from_slice(&encoded(pixel, format));
                }
            }
            let mut memory = vec![UNTOUCHED; layout.bytes()];
            Copier::new(layout).copy(&picture, PixelRect::new(left, top, right, bottom), rotation, &mut memory);
            prop_assert_eq!(memory, expected);
        }
    }
}
