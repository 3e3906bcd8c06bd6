//! The blur of a rounded rectangle, worked out point by point, so that no blur needs a large buffer.

use crate::geometry::Point;
use crate::paint::op::Blurred;

/// The rows within reach of a point are taken as this many slabs with straight ends.
const SLABS: usize = 8;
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
        let between = |low: f32, high: f32| below(high * per_deviation) - below(low * per_deviation);
        let (top, bottom) = ((y - reach).max(-half_height), (y + reach).min(half_height));
        if top >= bottom {
            return 0.0;
        }
        if x + reach <= half_width - self.radius || y + reach <= half_height - self.radius {
            return between(top - y, bottom - y) * between(-half_width - x, half_width - x);
        }
        let step = (bottom - top) / SLABS as f32;
        let slabs: [f32; SLABS] = std::array::from_fn(|slab| {
            let start = top + step * slab as f32;
            let into_corner = ((start + step / 2.0).abs() - (half_height - self.radius)).max(0.0);
            let chord = ((self.radius - into_corner) * (self.radius + into_corner)).max(0.0).sqrt();
            let half = half_width - self.radius + chord;
            between(start - y, start + step - y) * between(-half - x, half - x)
        });
        slabs.iter().sum()
    }
}

/// The share of a normal distribution below `z`, to within 0.005, reaching 0 and 1 at the cut-off.
fn below(z: f32) -> f32 {
    let t = (z / CUT_OFF).clamp(-1.0, 1.0);
    let square = t * t;
    0.5 + t * (1.068_7 + square * (-1.140_4 + square * (0.824_7 + square * -0.253)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_polynomial_follows_the_normal_distribution() {
        for (z, share) in
            [(0.0, 0.5), (0.5, 0.6915), (1.0, 0.8413), (1.5, 0.9332), (2.0, 0.9772), (2.5, 0.9938)]
        {
            assert!((below(z) - share).abs() < 0.005, "{z}: {}", below(z));
        }
        assert!(below(-9.0).abs() < 1e-6 && (below(9.0) - 1.0).abs() < 1e-6);
    }
}
