//! How content moves along one axis, in points and seconds. Every curve is a function of the time since it
//! started, so a fling lands in the same place at any frame rate.
//!
//! Offsets are `f64`, since an `f32` is several points coarse at the end of a million rows.

use std::f64::consts::E;

/// The share of its speed that a fling keeps each millisecond.
const DECAY: f64 = 0.998;
/// How far a fling goes for each point per second that it loses.
const REACH: f64 = DECAY / (1000.0 * (1.0 - DECAY));
const RESTING_SPEED: f64 = 10.0;
const RESTING_DISTANCE: f64 = 0.25;
/// How much of the finger's movement the content follows just past an edge.
const RUBBER: f64 = 0.55;
const BOUNCE: Damping = Damping::Critical(BOUNCE_RATE);
const BOUNCE_RATE: f64 = 11.0;
const RECOIL: Damping = Damping::Over { slow: 9.0, fast: 46.0 };
const GLIDE_RATE: f64 = 22.0;

/// The offsets at which content can rest, from 0 to `end`, in a viewport of some length.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Span {
    pub end: f64,
    pub viewport: f64,
}

impl Span {
    /// Content that overflows by less than a point has only been rounded, and fits.
    pub fn new(content: f64, viewport: f64) -> Self {
        let viewport = if viewport.is_finite() { viewport.max(0.0) } else { 0.0 };
        let overflow = content - viewport;
        Self { end: if overflow >= 1.0 && overflow.is_finite() { overflow } else { 0.0 }, viewport }
    }

    pub fn clamp(self, offset: f64) -> f64 {
        if offset > 0.0 { offset.min(self.end) } else { 0.0 }
    }

    /// How far `offset` is past the nearer end, with its sign.
    pub fn excess(self, offset: f64) -> f64 {
        offset - self.clamp(offset)
    }

    /// Where the content is when a finger has pulled it towards `pull`.
    pub fn rubber_band(self, pull: f64) -> f64 {
        let stretch = RUBBER * self.excess(pull);
        self.clamp(pull) + stretch * self.length() / (stretch.abs() + self.length())
    }

    /// The pull that holds the content at `offset`.
    pub fn pull_for(self, offset: f64) -> f64 {
        self.clamp(offset) + self.excess(offset) / (RUBBER * self.slack(offset))
    }

    /// The share of the viewport that the band has not used up.
    fn slack(self, offset: f64) -> f64 {
        (1.0 - self.excess(offset).abs() / self.length()).max(0.01)
    }

    fn length(self) -> f64 {
        self.viewport.max(1.0)
    }
}

/// Where content is and how fast it goes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct State {
    pub offset: f64,
    pub velocity: f64,
}

/// A spring's rates of decay, per second.
#[derive(Clone, Copy, Debug)]
pub(super) enum Damping {
    Critical(f64),
    Over { slow: f64, fast: f64 },
}

/// What content does with no finger on it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Motion {
    /// It slows down, and bounces if it meets an end.
    Coast {
        from: State,
        span: Span,
    },
    Spring {
        from: State,
        target: f64,
        damping: Damping,
    },
}

impl Motion {
    /// What follows when a finger that moves at `from.velocity` lets go.
    pub fn release(from: State, span: Span) -> Self {
        let excess = span.excess(from.offset);
        if excess * span.excess(from.offset + travel(from.velocity)) <= 0.0 {
            return Self::Coast { from, span };
        }
        // Out here the content moves more slowly than the finger.
        let velocity = from.velocity * RUBBER * span.slack(from.offset).powi(2);
        Self::Spring { from: State { velocity, ..from }, target: span.clamp(from.offset), damping: RECOIL }
    }

    /// Eases to `target`, and never past it.
    pub fn glide(from: State, target: f64) -> Self {
        let fastest = GLIDE_RATE * (target - from.offset).abs();
        let from = State { velocity: from.velocity.min(fastest).max(-fastest), ..from };
        Self::Spring { from, target, damping: Damping::Critical(GLIDE_RATE) }
    }

    /// Where it comes to rest.
    pub fn landing(self) -> f64 {
        match self {
            Self::Coast { from, span } => span.clamp(from.offset + travel(from.velocity)),
            Self::Spring { target, .. } => target,
        }
    }

    /// The state this long after it started, until it has come to rest.
    pub fn at(self, seconds: f64) -> Option<State> {
        match self {
            Self::Coast { from, span } => coast(from, span, seconds),
            Self::Spring { from, target, damping } => spring(from, target, damping, seconds),
        }
    }
}

fn travel(velocity: f64) -> f64 {
    (velocity.abs() - RESTING_SPEED).max(0.0).copysign(velocity) * REACH
}

fn coast(from: State, span: Span, seconds: f64) -> Option<State> {
    let velocity = from.velocity * DECAY.powf(seconds * 1000.0);
    let edge = if from.velocity > 0.0 { span.end } else { 0.0 };
    let at_edge = from.velocity - (edge - from.offset) / REACH;
    let arriving_speed = at_edge * from.velocity.signum();
    if arriving_speed > velocity.abs().max(RESTING_SPEED) {
        let arrival = (at_edge / from.velocity).log(DECAY) / 1000.0;
        // A hard fling in a small view must not throw all its content out of sight.
        let velocity = arriving_speed.min(span.viewport / 2.0 * BOUNCE_RATE * E).copysign(at_edge);
        return spring(State { offset: edge, velocity }, edge, BOUNCE, seconds - arrival);
    }
    let offset = from.offset + (from.velocity - velocity) * REACH;
    (velocity.abs() > RESTING_SPEED).then_some(State { offset, velocity })
}

fn spring(from: State, target: f64, damping: Damping, seconds: f64) -> Option<State> {
    let start = from.offset - target;
    let fade = |rate: f64| (-rate * seconds).exp();
    let (distance, velocity) = match damping {
        Damping::Critical(rate) => {
            let slope = from.velocity + rate * start;
            let distance = (start + slope * seconds) * fade(rate);
            (distance, slope * fade(rate) - rate * distance)
        }
        Damping::Over { slow, fast } => {
            let lasting = (from.velocity + fast * start) / (fast - slow);
            let (lasting, brief) = (lasting * fade(slow), (start - lasting) * fade(fast));
            (lasting + brief, -slow * lasting - fast * brief)
        }
    };
    (distance.abs() > RESTING_DISTANCE || velocity.abs() > RESTING_SPEED)
        .then_some(State { offset: target + distance, velocity })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const LONG: Span = Span { end: 10_000.0, viewport: 852.0 };

    fn release(offset: f64, velocity: f64) -> Motion {
        Motion::release(State { offset, velocity }, LONG)
    }

    /// The offset at each millisecond, ending with the one at rest.
    fn path(motion: Motion) -> Vec<f64> {
        let moving = (0..20_000).map_while(|millis| motion.at(f64::from(millis) / 1000.0));
        moving.map(|state| state.offset).chain([motion.landing()]).collect()
    }

    #[track_caller]
    fn assert_near(actual: f64, expected: f64) {
        assert!((actual - expected).abs() < 0.01, "{actual} is not {expected}");
    }

    #[test]
    fn a_fling_loses_a_fifth_of_a_percent_each_millisecond_until_ten_points_a_second() {
        assert_near(release(0.0, 1000.0).at(0.1).unwrap().velocity, 818.57);
        assert_near(release(0.0, 1000.0).landing(), 494.01);
        assert_near(release(5000.0, -2000.0).landing(), 5000.0 - 993.01);
    }

    #[test]
    fn the_rubber_band_gives_less_and_less_and_never_a_whole_viewport() {
        assert_near(LONG.rubber_band(-100.0), -51.66);
        assert_near(LONG.rubber_band(10_100.0), 10_051.66);
        assert_near(LONG.rubber_band(500.0), 500.0);
        assert!(LONG.rubber_band(-1e9) > -852.0);
        assert_near(LONG.pull_for(LONG.rubber_band(-300.0)), -300.0);
    }

    #[test]
    fn a_bounce_peaks_at_the_arriving_speed_over_eleven_e() {
        let peak = path(release(0.0, -1000.0)).into_iter().fold(0.0, f64::min);
        assert_near(peak, -1000.0 / (11.0 * E));
    }

    #[test]
    fn content_let_go_past_the_end_returns_at_two_rates_without_crossing_it() {
        let expected = -100.0 * (46.0 * (-0.9f64).exp() - 9.0 * (-4.6f64).exp()) / 37.0;
        assert_near(release(-100.0, 0.0).at(0.1).unwrap().offset, expected);
        assert!(path(release(-100.0, 0.0)).is_sorted());
    }

    #[test]
    fn a_glide_never_passes_its_target_however_fast_it_starts() {
        assert!(path(Motion::glide(State { offset: 700.0, velocity: 8000.0 }, 800.0)).is_sorted());
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn any_release_moves_without_a_jump_and_rests_in_range(
            end in 0.0..3000.0,
            viewport in 50.0..900.0,
            pull in -1000.0..4000.0,
            velocity in -8000.0..8000.0,
        ) {
            let span = Span { end, viewport };
            let offset = span.rubber_band(pull);
            let path = path(Motion::release(State { offset, velocity }, span));
            prop_assert!(path.len() < 5000 && (path[0] - offset).abs() < 0.3);
            prop_assert!(path.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 8.1));
            prop_assert!(path.iter().all(|&offset| span.excess(offset).abs() < viewport * 1.2));
            prop_assert_eq!(span.excess(path[path.len() - 1]), 0.0);
        }
    }
}
