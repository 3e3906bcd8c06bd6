//! The blur of a rounded rectangle, worked out point by point, so that no blur needs a large buffer.

use wide::f32x4;

use crate::geometry::Point;
use crate::paint::op::Blurred;

/// In standard deviations, each of which is half the blur, as in CSS.
const CUT_OFF: f32 = 2.7;

impl Blurred {
    /// How far a shadow spreads, in blurs.
    pub const REACH: f32 = CUT_OFF / 2.0;

    /// From 0 to 1, at `point` measured from the centre.
    pub(super) fn coverage(self, point: Point) -> f32 {
        let (x, y) = (point.x.abs(), point.y.abs());
        let (half_width, half_height) = (self.size.width / 2.0, self.size.height / 2.0);
        let (per_deviation, reach) = (2.0 / self.blur, self.blur * Self::REACH);
        let (top, bottom) = ((y - reach).max(-half_height), (y + reach).min(half_height));
        if top >= bottom {
            return 0.0;
        }
        if x + reach <= half_width - self.radius && y + reach <= half_height {
            return 1.0;
        }
        if x + reach <= half_width - self.radius || y + reach <= half_height - self.radius {
            let edges = f32x4::new([top - y, bottom - y, -half_width - x, half_width - x]);
            let [top, bottom, left, right] = below(edges * per_deviation).to_array();
            return (bottom - top) * (right - left);
        }
        // Near a corner, the rows within reach are taken as eight slabs with straight ends.
        let between = |low: f32x4, high: f32x4| below(high * per_deviation) - below(low * per_deviation);
        let (step, radius) = ((bottom - top) / 8.0, f32x4::splat(self.radius));
        let four_slabs = |numbers: [f32; 4]| {
            let start = f32x4::new(numbers) * step + top;
            let into_corner = ((start + step / 2.0).abs() - (half_height - self.radius)).max(f32x4::ZERO);
            let chord = ((radius - into_corner) * (radius + into_corner)).max(f32x4::ZERO).sqrt();
            let half = chord + (half_width - self.radius);
            between(start - y, start + (step - y)) * between(-half - x, half - x)
        };
        (four_slabs([0.0, 1.0, 2.0, 3.0]) + four_slabs([4.0, 5.0, 6.0, 7.0])).reduce_add()
    }
}

/// The share of a normal distribution below `z`, to within 0.005, reaching 0 and 1 at the cut-off.
#[inline]
fn below(z: f32x4) -> f32x4 {
    let t = (z * CUT_OFF.recip()).fast_max(-f32x4::ONE).fast_min(f32x4::ONE);
    let square = t * t;
    t * (((square * -0.253 + 0.824_7) * square - 1.140_4) * square + 1.068_7) + 0.5
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_polynomial_follows_the_normal_distribution() {
        let below = |z: f32| below(f32x4::splat(z)).to_array()[0];
        for (z, share) in
            [(0.0, 0.5), (0.5, 0.6915), (1.0, 0.8413), (1.5, 0.9332), (2.0, 0.9772), (2.5, 0.9938)]
        {
            assert!((below(z) - share).abs() < 0.005, "{z}: {}", below(z));
        }
        assert!(below(-9.0).abs() < 1e-6 && (below(9.0) - 1.0).abs() < 1e-6);
    }
}
