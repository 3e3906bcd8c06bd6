//! Shrinks a picture and turns it upright, a row at a time.

use std::ops::Range;

use super::Orientation;
use crate::base::bitmap::{Bitmap, premultiplied};
use crate::base::color::Color;
use crate::geometry::PixelSize;

/// The bytes of one pixel in a decoder's row. Alpha is straight.
#[derive(Clone, Copy)]
pub(super) enum Channels {
    GreyAlpha,
    Rgb,
    Rgba,
}

impl Channels {
    pub fn count(self) -> usize {
        match self {
            Self::GreyAlpha => 2,
            Self::Rgb => 3,
            Self::Rgba => 4,
        }
    }
}

/// Each pixel of the result is the average of the area under it.
pub(super) struct Shrinker {
    source: PixelSize,
    /// The size of the result before it is turned.
    target: PixelSize,
    orientation: Orientation,
    columns: Vec<Span>,
    rows_taken: u32,
    rows_made: u32,
    /// The latest row, as a bitmap has it.
    row: Vec<u32>,
    /// For each byte of a row, its weighted sum over the rows under the one being made.
    sums: Vec<u32>,
    result: Bitmap,
}

/// The source columns under one of the result, and how much of the outer two is not under it.
struct Span {
    columns: Range<usize>,
    left_excess: f32,
    right_excess: f32,
}

impl Span {
    fn new(index: u32, source: u32, target: u32) -> Self {
        let (start, end) = (index * source, (index + 1) * source);
        Self {
            columns: (start / target) as usize..end.div_ceil(target) as usize,
            left_excess: (start % target) as f32 / target as f32,
            right_excess: (end.next_multiple_of(target) - end) as f32 / target as f32,
        }
    }

    fn total(&self, sums: &[[u32; 4]]) -> [f32; 4] {
        let under = &sums[self.columns.clone()];
        let (first, last) = (under[0], under[under.len() - 1]);
        let mut total = [0.0; 4];
        for sum in under {
            total = std::array::from_fn(|channel| total[channel] + sum[channel] as f32);
        }
        std::array::from_fn(|channel| {
            total[channel]
                - first[channel] as f32 * self.left_excess
                - last[channel] as f32 * self.right_excess
        })
    }
}

impl Shrinker {
    pub fn new(source: PixelSize, orientation: Orientation, upright: PixelSize) -> Self {
        let PixelSize { width, height } = orientation.turn(upright);
        let target = PixelSize::new(width.clamp(1, source.width), height.clamp(1, source.height));
        Self {
            source,
            target,
            orientation,
            columns: (0..target.width).map(|index| Span::new(index, source.width, target.width)).collect(),
            rows_taken: 0,
            rows_made: 0,
            row: vec![0; source.width as usize],
            sums: vec![0; source.width as usize * 4],
            result: Bitmap::new(orientation.turn(target)),
        }
    }

    /// The width and the height of what it expects.
    pub fn source(&self) -> (usize, usize) {
        (self.source.width as usize, self.source.height as usize)
    }

    pub fn shrinks(&self) -> bool {
        self.target != self.source
    }

    /// Takes the next rows, from the top.
    pub fn push(&mut self, rows: &[u8], channels: Channels) {
        let lacking = (self.source.height - self.rows_taken) as usize;
        for row in rows.chunks_exact(self.row.len() * channels.count()).take(lacking) {
            match channels {
                Channels::GreyAlpha => self.convert(row, |[v, a]| premultiplied(Color::rgba(v, v, v, a))),
                Channels::Rgb => self.convert(row, |[r, g, b]| u32::from_be_bytes([0xff, r, g, b])),
                Channels::Rgba => self.convert(row, |[r, g, b, a]| premultiplied(Color::rgba(r, g, b, a))),
            }
            if self.shrinks() {
                self.share_out_row()
            } else {
                self.place_row()
            }
            self.rows_taken += 1;
        }
    }

    /// Nothing, unless every row came.
    pub fn finish(self) -> Option<Bitmap> {
        (self.rows_taken == self.source.height).then_some(self.result)
    }

    fn convert<const N: usize>(&mut self, row: &[u8], to_pixel: impl Fn([u8; N]) -> u32) {
        for (pixel, &bytes) in self.row.iter_mut().zip(row.as_chunks().0) {
            *pixel = to_pixel(bytes);
        }
    }

    fn place_row(&mut self) {
        let (upright, pixels) = (self.result.size(), self.result.pixels_mut());
        for (x, &pixel) in self.row.iter().enumerate() {
            pixels[self.orientation.index(x, self.rows_taken as usize, upright)] = pixel;
        }
    }

    /// In units that make both whole, a source row is `target.height` high, and a row of the result
    /// `source.height`. So a source row lies under at most two.
    fn share_out_row(&mut self) {
        let (top, height) = (self.rows_taken * self.target.height, self.target.height);
        let unfilled = (self.rows_made + 1) * self.source.height - top;
        self.add_row(height.min(unfilled));
        if height >= unfilled {
            self.make_row();
            self.add_row(height - unfilled);
        }
    }

    fn add_row(&mut self, weight: u32) {
        let bytes: &[u8] = bytemuck::cast_slice(&self.row);
        // A side is at most 8192, and a product of two short numbers is quicker.
        let weight = weight as u16;
        for (sum, &byte) in self.sums.iter_mut().zip(bytes) {
            *sum += u32::from(byte) * u32::from(weight);
        }
    }

    fn make_row(&mut self) {
        let per_weight = self.target.width as f32 / (self.source.width * self.source.height) as f32;
        let (upright, pixels) = (self.result.size(), self.result.pixels_mut());
        for (x, span) in self.columns.iter().enumerate() {
            let average = span.total(self.sums.as_chunks().0).map(|total| (total * per_weight + 0.5) as u8);
            // Rounding must not lift a colour over its alpha, which blending relies on.
            let [a, r, g, b] = u32::from_ne_bytes(average).to_be_bytes();
            pixels[self.orientation.index(x, self.rows_made as usize, upright)] =
                u32::from_be_bytes([a, r.min(a), g.min(a), b.min(a)]);
        }
        self.sums.fill(0);
        self.rows_made += 1;
    }
}
