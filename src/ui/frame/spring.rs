//! A damped spring, as a function of the time since it was let go, so that it is the same at any frame rate.

/// How a spring moves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spring {
    /// Radians per second, were it undamped.
    pub rate: f32,
    /// 1 comes to rest soonest without passing its target. Less swings.
    pub damping: f32,
}

/// How far something is from its target, and how fast that changes per second.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Swing {
    pub distance: f32,
    pub velocity: f32,
}

impl Spring {
    pub fn at(self, from: Swing, seconds: f32) -> Swing {
        let decay = self.rate * self.damping;
        let frequency = self.rate * (1.0 - self.damping * self.damping).max(0.0).sqrt();
        let (sine, cosine) = (frequency * seconds).sin_cos();
        let spread = if frequency > 0.0 { sine / frequency } else { seconds };
        let (slope, fade) = (from.velocity + decay * from.distance, (-decay * seconds).exp());
        let distance = (from.distance * cosine + slope * spread) * fade;
        let velocity = (slope * cosine - from.distance * frequency * sine) * fade - decay * distance;
        Swing { distance, velocity }
    }

    /// Whether it will stay within about `tolerance` of its target. So it is, if its numbers are not finite.
    pub fn is_at_rest(self, swing: Swing, tolerance: f32) -> bool {
        let reach = swing.distance.hypot(swing.velocity / self.rate);
        reach <= tolerance || !reach.is_finite()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_starts_as_it_was_let_go_and_its_velocity_is_the_slope_of_its_distance() {
        let from = Swing { distance: 100.0, velocity: -300.0 };
        for damping in [1.0, 0.5] {
            let spring = Spring { rate: 15.0, damping };
            assert_eq!(spring.at(from, 0.0), from);
            let slope = (spring.at(from, 0.101).distance - spring.at(from, 0.099).distance) / 0.002;
            assert!((slope - spring.at(from, 0.1).velocity).abs() < 0.5);
        }
    }
}
