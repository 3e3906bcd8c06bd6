//! Copies parts of an upright picture into a panel's memory, turned and in the panel's format.
//!
//! That memory is write-combined: it is very slow to read, and fast to write only in whole lines of 64
//! bytes. So it is never read, and even a quarter turn writes a whole line before it moves on.

use std::array;

use serde::{Deserialize, Serialize};

use super::transpose::transpose;
use crate::base::bitmap::Bitmap;
use crate::geometry::{PixelRect, PixelSize, Rotation};

/// Panel columns turned at a time: one line of 32-bit pixels.
const BAND: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum PixelFormat {
    Xrgb8888,
    Xbgr8888,
    Rgb565,
}

impl PixelFormat {
    pub fn bytes(self) -> usize {
        if self == Self::Rgb565 { 2 } else { 4 }
    }
}

/// How a panel's pixels lie in its memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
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

/// Copies `rect` of `picture`, and perhaps a little around it. Once turned, `picture` must have the
/// panel's size.
pub(crate) fn copy(picture: &Bitmap, rect: PixelRect, rotation: Rotation, layout: Layout, memory: &mut [u8]) {
    let Some(rect) = rect.intersection(picture.size().rect()) else { return };
    let job = Job { picture, target: on_panel(rect, rotation, layout.size), rotation, layout };
    match layout.format {
        PixelFormat::Xrgb8888 if rotation == Rotation::None => {
            job.rows(memory, 4).for_each(|(pixels, out)| out.copy_from_slice(bytemuck::cast_slice(pixels)));
        }
        PixelFormat::Xrgb8888 => job.run(memory, u32::to_le_bytes),
        PixelFormat::Xbgr8888 => {
            job.run(memory, |pixel| {
                (pixel & 0xff00_ff00 | (pixel >> 16) & 0xff | (pixel & 0xff) << 16).to_le_bytes()
            });
        }
        PixelFormat::Rgb565 => job.run(memory, |pixel| {
            (((pixel >> 8) & 0xf800 | (pixel >> 5) & 0x07e0 | (pixel >> 3) & 0x001f) as u16).to_le_bytes()
        }),
    }
}

#[derive(Clone, Copy)]
struct Job<'a> {
    picture: &'a Bitmap,
    /// On the panel.
    target: PixelRect,
    rotation: Rotation,
    layout: Layout,
}

impl<'a> Job<'a> {
    fn run<const N: usize>(self, memory: &mut [u8], encode: impl Fn(u32) -> [u8; N] + Copy) {
        match self.rotation {
            Rotation::None => {
                self.rows(memory, N).for_each(|(pixels, out)| write(pixels.iter(), out, encode))
            }
            Rotation::Half => {
                self.rows(memory, N).for_each(|(pixels, out)| write(pixels.iter().rev(), out, encode))
            }
            Rotation::Quarter | Rotation::ThreeQuarters => {
                let first = self.target.left as usize / BAND * BAND;
                (first..self.target.right as usize)
                    .step_by(BAND)
                    .for_each(|x| self.turn_band(x, memory, encode));
            }
        }
    }

    /// With no turn or a half one: each row of the target, after the part of the picture that fills it.
    fn rows(self, memory: &mut [u8], bytes: usize) -> impl Iterator<Item = (&'a [u32], &mut [u8])> {
        let Self { picture, target, rotation, layout } = self;
        let source = on_panel(target, rotation, layout.size);
        let rows =
            memory[target.top as usize * layout.pitch..].chunks_mut(layout.pitch).take(target.height());
        rows.zip(0..).map(move |(out, n)| {
            let y = if rotation == Rotation::Half { source.bottom - 1 - n } else { source.top + n };
            let start = y as usize * picture.size().width as usize + source.left as usize;
            (
                &picture.pixels()[start..][..target.width()],
                &mut out[target.left as usize * bytes..][..target.width() * bytes],
            )
        })
    }

    /// With a quarter turn: the part of the picture that fills panel column `x` of the target.
    fn column(self, x: usize) -> &'a [u32] {
        let (width, height) = (self.layout.size.width as usize, self.layout.size.height as usize);
        let start = match self.rotation {
            Rotation::Quarter => (width - 1 - x) * height + self.target.top as usize,
            _ => x * height + height - self.target.bottom as usize,
        };
        &self.picture.pixels()[start..][..self.target.height()]
    }

    /// Fills the panel columns from `left` on. The picture is read along its rows, which caches like.
    fn turn_band<const N: usize>(
        self,
        left: usize,
        memory: &mut [u8],
        encode: impl Fn(u32) -> [u8; N] + Copy,
    ) {
        let (width, height) = (BAND.min(self.layout.size.width as usize - left), self.target.height());
        let columns: [&[u32]; BAND] = array::from_fn(|n| self.column(left + n.min(width - 1)));
        let (first_row, step) = match self.rotation {
            Rotation::Quarter => (self.target.top, self.layout.pitch as isize),
            _ => (self.target.bottom - 1, -(self.layout.pitch as isize)),
        };
        let mut at = first_row as usize * self.layout.pitch + left * N;

        let blocks = if width == BAND { height / 4 } else { 0 };
        let quads: [_; BAND] = array::from_fn(|n| &columns[n].as_chunks::<4>().0[..blocks]);
        let turn = |n: usize, block: usize| {
            transpose([quads[n][block], quads[n + 1][block], quads[n + 2][block], quads[n + 3][block]])
        };
        for block in 0..blocks {
            let turned = [turn(0, block), turn(4, block), turn(8, block), turn(12, block)];
            let line = |row: usize| [turned[0][row], turned[1][row], turned[2][row], turned[3][row]];
            for row in 0..4 {
                write(line(row).as_flattened().iter(), &mut memory[at..][..BAND * N], encode);
                at = at.wrapping_add_signed(step);
            }
        }
        for y in blocks * 4..height {
            write(columns.iter().map(|column| &column[y]), &mut memory[at..][..width * N], encode);
            at = at.wrapping_add_signed(step);
        }
    }
}

#[inline(always)]
fn write<'a, const N: usize>(
    pixels: impl Iterator<Item = &'a u32>,
    out: &mut [u8],
    encode: impl Fn(u32) -> [u8; N],
) {
    out.as_chunks_mut().0.iter_mut().zip(pixels).for_each(|(out, &pixel)| *out = encode(pixel));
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
        fn each_panel_pixel_shows_what_a_touch_on_it_would_hit(
            (width, height, padding) in (1..50_u32, 1..50_u32, 0..9_usize),
            (left, top, right, bottom) in (-9..20, -9..20, 0..70, 0..70),
            rotation in select(&[Rotation::None, Rotation::Quarter, Rotation::Half, Rotation::ThreeQuarters][..]),
            format in select(&[PixelFormat::Xrgb8888, PixelFormat::Xbgr8888, PixelFormat::Rgb565][..]),
        ) {
            let viewport = Viewport { panel: PixelSize::new(width, height), rotation, scale: 1.0 };
            let layout = Layout { size: viewport.panel, pitch: width as usize * format.bytes() + padding, format };
            let mut picture = Bitmap::new(viewport.picture_size());
            picture.pixels_mut().iter_mut().zip(1_u32..).for_each(|(pixel, n)| *pixel = n.wrapping_mul(0x9e37_79b9));

            let rect = PixelRect::new(left, top, right, bottom);
            let mut memory = vec![UNTOUCHED; layout.bytes()];
            copy(&picture, rect, rotation, layout, &mut memory);

            for (y, row) in memory.chunks(layout.pitch).enumerate() {
                let (pixels, padding) = row.split_at(layout.pitch - padding);
                prop_assert!(padding.iter().all(|&byte| byte == UNTOUCHED));
                for (x, written) in pixels.chunks(format.bytes()).enumerate() {
                    let hit = viewport.to_scene(Point::new(x as f32, y as f32));
                    let pixel = picture.pixels()[hit.y as usize * picture.size().width as usize + hit.x as usize];
                    let is_within = |margin: i32| {
                        (left - margin..right + margin).contains(&(hit.x as i32))
                            && (top - margin..bottom + margin).contains(&(hit.y as i32))
                    };
                    let is_right = written == encoded(pixel, format) && is_within(BAND as i32);
                    let is_skipped = written.iter().all(|&byte| byte == UNTOUCHED) && !is_within(0);
                    prop_assert!(is_right || is_skipped, "at {x}, {y}");
                }
            }
        }
    }
}
