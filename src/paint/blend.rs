//! Blends rows of pixels, four at a time.
//!
//! The last pixels of a row go through the same arithmetic as the rest, so no result depends on where a
//! damaged area happens to start or end.

use bytemuck::cast;
use wide::{u8x16, u16x8, u32x4};

pub(super) const OPAQUE: u32 = 0xff00_0000;

/// Four pixels, or four weights from 0 to 255 that each fill two lanes.
pub(super) type Quad = u16x8;

/// Supplies the quads along a row.
pub(super) trait Row: Copy {
    fn four(self, index: usize) -> Quad;

    /// Only the first of the four counts.
    #[inline(always)]
    fn one(self, index: usize) -> Quad {
        self.four(index)
    }

    #[inline(always)]
    fn copy_to(self, target: &mut [u32]) {
        combine(target, self, self, |_, pixels, _| pixels);
    }
}

/// The same all along the row.
#[derive(Clone, Copy)]
pub(super) struct Same(Quad);

impl Same {
    #[inline(always)]
    pub fn pixel(pixel: u32) -> Self {
        Self(cast(u32x4::splat(pixel)))
    }

    #[inline(always)]
    pub fn weight(weight: u8) -> Self {
        Self(Quad::splat(weight.into()))
    }
}

impl Row for Same {
    #[inline(always)]
    fn four(self, _: usize) -> Quad {
        self.0
    }

    #[inline(always)]
    fn copy_to(self, target: &mut [u32]) {
        /// Most rows are short, and one overlapping store ends them sooner than a loop over the rest.
        #[inline(always)]
        fn fill_by<const N: usize>(target: &mut [u32], pixel: u32) {
            let last = target.len() - N;
            let mut rest = &mut *target;
            while rest.len() > N {
                let (head, tail) = rest.split_at_mut(N);
                head.copy_from_slice(&[pixel; N]);
                rest = tail;
            }
            target[last..].copy_from_slice(&[pixel; N]);
        }
        let pixel = cast::<_, [u32; 4]>(self.0)[0];
        match target.len() {
            16.. => fill_by::<16>(target, pixel),
            8.. => fill_by::<8>(target, pixel),
            4.. => fill_by::<4>(target, pixel),
            _ => target.fill(pixel),
        }
    }
}

/// Pixels.
impl Row for &[u32] {
    #[inline(always)]
    fn four(self, index: usize) -> Quad {
        cast(four_of(self, index))
    }

    #[inline(always)]
    fn one(self, index: usize) -> Quad {
        cast([self[index], 0, 0, 0])
    }

    #[inline(always)]
    fn copy_to(self, target: &mut [u32]) {
        target.copy_from_slice(&self[..target.len()]);
    }
}

/// Weights.
impl Row for &[u8] {
    #[inline(always)]
    fn four(self, index: usize) -> Quad {
        let bytes: u8x16 = cast([u32::from_ne_bytes(four_of(self, index)), 0, 0, 0]);
        Quad::from_u8x16_low(u8x16::unpack_low(bytes, bytes))
    }

    #[inline(always)]
    fn one(self, index: usize) -> Quad {
        cast([u32::from(self[index]) * 0x0001_0001, 0, 0, 0])
    }
}

#[inline(always)]
fn four_of<T: Copy>(values: &[T], index: usize) -> [T; 4] {
    let four = &values[index..index + 4];
    [four[0], four[1], four[2], four[3]]
}

/// Replaces each quad of `target` by `blend` of it and its counterparts in `a` and `b`.
#[inline(always)]
pub(super) fn combine(
    target: &mut [u32],
    a: impl Row,
    b: impl Row,
    blend: impl Fn(Quad, Quad, Quad) -> Quad,
) {
    let Some(last) = target.len().checked_sub(4) else {
        for (index, pixel) in target.iter_mut().enumerate() {
            *pixel = cast::<_, [u32; 4]>(blend(cast([*pixel, 0, 0, 0]), a.one(index), b.one(index)))[0];
        }
        return;
    };
    // The last quad may overlap the one before, so it is worked out first and stored last.
    let tail: [u32; 4] = cast(blend(cast(four_of(target, last)), a.four(last), b.four(last)));
    for (index, quad) in target[..last + 3].as_chunks_mut::<4>().0.iter_mut().enumerate() {
        *quad = cast(blend(cast(*quad), a.four(index * 4), b.four(index * 4)));
    }
    target[last..].copy_from_slice(&tail);
}

const LOW_BYTES: Quad = Quad::new([0x00ff; 8]);
const HIGH_BYTES: Quad = Quad::new([0xff00; 8]);
const HALF: Quad = Quad::new([0x0080; 8]);

/// `weight` 255ths of the way from `from` to `to`. Exact at both ends, and where the two are equal.
#[inline(always)]
pub(super) fn mix(from: Quad, to: Quad, weight: Quad) -> Quad {
    let rest = weight ^ LOW_BYTES;
    divided((from & LOW_BYTES) * rest + (to & LOW_BYTES) * weight, (from >> 8) * rest + (to >> 8) * weight)
}

#[inline(always)]
pub(super) fn scaled(pixels: Quad, weight: Quad) -> Quad {
    divided((pixels & LOW_BYTES) * weight, (pixels >> 8) * weight)
}

/// Lays premultiplied `pixels` over `under`.
#[inline(always)]
pub(super) fn over(under: Quad, pixels: Quad) -> Quad {
    let alpha = weights(cast::<_, u32x4>(pixels) >> 24);
    cast(cast::<_, u8x16>(scaled(under, alpha ^ LOW_BYTES)).saturating_add(cast(pixels)))
}

#[inline(always)]
pub(super) fn weights(values: u32x4) -> Quad {
    cast(values | (values << 16))
}

/// Divides the even and the odd channels by 255, rounding to nearest, and packs them again.
#[inline(always)]
fn divided(even: Quad, odd: Quad) -> Quad {
    let (even, odd) = (even + HALF, odd + HALF);
    ((even + (even >> 8)) >> 8) | ((odd + (odd >> 8)) & HIGH_BYTES)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mixing_rounds_each_channel_to_nearest_at_every_length_and_weight() {
        let (from, to) = ([0xff, 0x00, 0x81, 0x37], [0xff, 0xff, 0x10, 0x37]);
        let all_weights: Vec<u8> = (0..=255).collect();
        for weights in (1..=9).flat_map(|length| all_weights.chunks(length)) {
            let mut row = vec![u32::from_be_bytes(from); weights.len()];
            combine(&mut row, Same::pixel(u32::from_be_bytes(to)), weights, mix);
            for (pixel, &weight) in row.iter().zip(weights) {
                let share = f64::from(weight) / 255.0;
                let channel = |i: usize| f64::from(from[i]) * (1.0 - share) + f64::from(to[i]) * share;
                assert_eq!(pixel.to_be_bytes(), [0, 1, 2, 3].map(|i| channel(i).round() as u8));
            }
        }
    }
}
