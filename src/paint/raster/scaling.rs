//! Images at the size and angle at which they are shown.

use std::ops::Range;

use bytemuck::{cast, cast_slice, cast_slice_mut};
use tiny_skia::{BlendMode, FilterQuality, Paint, Pattern, PixmapMut, PixmapRef, SpreadMode};
use wide::f32x4;

use crate::base::bitmap::Bitmap;
use crate::geometry::{PixelRect, PixelSize, Transform};

/// The source pixels that make one pixel of the result, along one axis.
struct Taps {
    first: usize,
    weights: Range<usize>,
}

/// Averages the pixels under each result when shrinking, and interpolates when enlarging.
fn filter(source_length: u32, length: u32, wanted: Range<i32>) -> (Vec<Taps>, Vec<f32>) {
    let ratio = f64::from(source_length) / f64::from(length);
    let width = ratio.max(1.0);
    let mut weights = Vec::new();
    let taps = wanted.map(|index| {
        let start =
            ((f64::from(index) + 0.5) * ratio - width / 2.0).clamp(0.0, f64::from(source_length) - width);
        let end = start + width;
        let (first, from) = (start as usize, weights.len());
        weights.extend(
            (first..(end.ceil() as usize).min(source_length as usize))
                .map(|pixel| ((end.min(pixel as f64 + 1.0) - start.max(pixel as f64)) / width) as f32),
        );
        Taps { first, weights: from..weights.len() }
    });
    (taps.collect(), weights)
}

/// `part` of `source` stretched to `size`.
pub(super) fn resized(source: &Bitmap, size: PixelSize, part: PixelRect) -> Bitmap {
    let mut result = Bitmap::new(PixelSize::new(part.width() as u32, part.height() as u32));
    let (columns, column_weights) = filter(source.size().width, size.width, part.left..part.right);
    let (rows, row_weights) = filter(source.size().height, size.height, part.top..part.bottom);
    let (Some(leftmost), Some(rightmost)) = (columns.first(), columns.last()) else { return result };
    let mut sums = vec![f32x4::ZERO; rightmost.first + rightmost.weights.len() - leftmost.first];
    for (row, target) in rows.iter().zip(result.pixels_mut().chunks_exact_mut(part.width())) {
        sums.fill(f32x4::ZERO);
        for (y, &weight) in (row.first..).zip(&row_weights[row.weights.clone()]) {
            let bytes: &[u8] =
                cast_slice(&source.pixels()[y * source.size().width as usize + leftmost.first..]);
            for (sum, &byte) in cast_slice_mut::<_, f32>(&mut sums).iter_mut().zip(bytes) {
                *sum += f32::from(byte) * weight;
            }
        }
        for (column, pixel) in columns.iter().zip(target) {
            let taps =
                sums[column.first - leftmost.first..].iter().zip(&column_weights[column.weights.clone()]);
            let total = taps.fold(f32x4::splat(0.5), |total, (&sum, &weight)| total + sum * weight);
            *pixel = u32::from_ne_bytes(cast::<_, [i32; 4]>(total.fast_trunc_int()).map(|value| value as u8));
        }
    }
    result
}

/// The size to shrink `source` to first, if it is shown so small that interpolating would skip pixels.
pub(super) fn size_for_turning(source: PixelSize, shown: [f32; 2]) -> Option<PixelSize> {
    /// Keeps the result small enough for the cache.
    const LONGEST_SIDE: u32 = 1536;
    let side = |source: u32, shown: f32| (shown.ceil() as u32).clamp(1, source.min(LONGEST_SIDE));
    (source.width as f32 > shown[0] * 1.5 || source.height as f32 > shown[1] * 1.5)
        .then(|| PixelSize::new(side(source.width, shown[0]), side(source.height, shown[1])))
}

/// `part` of the plane in which `source` fills the unit square under `transform`, with its edges drawn out.
pub(super) fn turned(source: &Bitmap, transform: Transform, part: PixelRect) -> Bitmap {
    let size = PixelSize::new(part.width() as u32, part.height() as u32);
    let mut result = Bitmap::new(size);
    let PixelSize { width, height } = source.size();
    let Transform { xx, xy, dx, yx, yy, dy } = transform;
    let transform =
        tiny_skia::Transform::from_row(xx, yx, xy, yy, dx - part.left as f32, dy - part.top as f32)
            .pre_scale((width as f32).recip(), (height as f32).recip());
    // Red and blue are swapped for tiny-skia on the way in and out alike.
    if let Some(source) = PixmapRef::from_bytes(cast_slice(source.pixels()), width, height)
        && let Some(mut target) =
            PixmapMut::from_bytes(cast_slice_mut(result.pixels_mut()), size.width, size.height)
        && let Some(all) = tiny_skia::Rect::from_xywh(0.0, 0.0, size.width as f32, size.height as f32)
    {
        let shader = Pattern::new(source, SpreadMode::Pad, FilterQuality::Bilinear, 1.0, transform);
        let paint = Paint { shader, blend_mode: BlendMode::Source, anti_alias: false, ..Paint::default() };
        target.fill_rect(all, &paint, tiny_skia::Transform::identity(), None);
    }
    result
}
