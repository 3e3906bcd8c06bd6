//! How fast a finger is going, from its latest samples.
//!
//! iOS flings at the speed of a moment before the last sample, since a finger slips as it leaves the glass. Here
//! that is the slope of a parabola through the last samples, which is as good at any rate of reports.

use smallvec::SmallVec;

use super::Sample;
use super::history::KEPT_SAMPLES;
use crate::geometry::Vector;

/// How long before the last sample the speed is taken, in seconds.
const LAG: f32 = 0.016;
/// The parabola goes through the samples of this many seconds, and reaches further back for the fewest.
const SPAN: f32 = 0.05;
const FEWEST_FOR_A_CURVE: usize = 4;
/// What whole pixels may add to the error of each sample, in square points.
const ROUNDING_ERROR: f32 = 0.5;
/// The speed is at most this many times the mean speed since a little before that moment.
const MOST_OVERSHOOT: f32 = 1.5;

/// Seconds and points from the last sample.
type Mark = (f32, Vector);

/// `samples` come newest first, and the last is older than the first.
pub(super) fn velocity(samples: impl Iterator<Item = Sample>) -> Vector {
    let mut newest = None;
    let mark = |sample: Sample| {
        let newest = *newest.get_or_insert(sample);
        (-(newest.time - sample.time).as_secs_f32(), sample.position - newest.position)
    };
    let mut marks: SmallVec<[Mark; KEPT_SAMPLES]> = samples.map(mark).collect();
    let count =
        marks.iter().filter(|(time, _)| -time <= SPAN).count().max(FEWEST_FOR_A_CURVE).min(marks.len());
    let mut best = Fit::of(&marks[..count]);
    // A panel that samples evenly is often stamped unevenly. Then its own beat is the better clock.
    if count >= FEWEST_FOR_A_CURVE && retime(&mut marks) {
        let even = Fit::of(&marks[..count]);
        best = if even.error < best.error + ROUNDING_ERROR * count as f32 { even } else { best };
    }
    // A parabola overshoots at a sudden stop, and may even turn back, which the finger did not.
    let earlier = marks.iter().find(|(time, _)| -time >= 1.5 * LAG).or(marks.last());
    let lately = earlier.map_or(Vector::ZERO, |&(time, offset)| offset / time);
    match lately.dot(best.slope) > 0.0 {
        true => best.slope * (MOST_OVERSHOOT * lately.length() / best.slope.length()).min(1.0),
        false => Vector::ZERO,
    }
}

/// Spaces the marks evenly in time, unless one of them would move by half an interval.
fn retime(marks: &mut [Mark]) -> bool {
    let middle = (marks.len() - 1) as f32 / 2.0;
    let places = || (0..marks.len()).map(|index| index as f32 - middle);
    let mean = marks.iter().map(|(time, _)| time).sum::<f32>() / marks.len() as f32;
    let step = places().zip(&*marks).map(|(place, (time, _))| place * time).sum::<f32>()
        / places().map(|place| place * place).sum::<f32>();
    let is_even =
        places().zip(&*marks).all(|(place, (time, _))| (mean + place * step - time).abs() < -step / 2.0);
    if is_even {
        marks.iter_mut().zip(0u8..).for_each(|((time, _), index)| *time = f32::from(index) * step);
    }
    is_even
}

struct Fit {
    slope: Vector,
    /// The sum of the squared distances from the marks to the curve.
    error: f32,
}

impl Fit {
    /// By least squares. Too few marks, or marks at only two moments, give a straight line.
    fn of(marks: &[Mark]) -> Self {
        let count = marks.len() as f32;
        let middle = marks.iter().map(|(time, _)| time).sum::<f32>() / count;
        let sum = |term: &dyn Fn(f32) -> f32| marks.iter().map(|(time, _)| term(time - middle)).sum::<f32>();
        let share_of = |shape: &dyn Fn(f32) -> f32| {
            let weighted = marks
                .iter()
                .fold(Vector::ZERO, |total, &(time, offset)| total + offset * shape(time - middle));
            weighted / sum(&|time| shape(time).powi(2))
        };
        let spread = sum(&|time| time * time);
        if spread == 0.0 {
            return Self { slope: Vector::ZERO, error: f32::INFINITY };
        }
        // The part of a parabola that no straight line explains.
        let skew = sum(&|time| time.powi(3)) / spread;
        let bend = |time: f32| time * time - skew * time - spread / count;
        let is_curved = marks.len() >= FEWEST_FOR_A_CURVE
            && sum(&|time| bend(time).powi(2)) > 0.01 * spread * spread / count;
        let (mean, line) = (share_of(&|_| 1.0), share_of(&|time| time));
        let curve = if is_curved { share_of(&bend) } else { Vector::ZERO };
        let miss =
            |&(time, offset): &Mark| offset - mean - line * (time - middle) - curve * bend(time - middle);
        Self {
            slope: line + curve * (2.0 * (-LAG - middle).max(0.0) - skew),
            error: marks.iter().map(miss).map(|miss| miss.dot(miss)).sum(),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::base::time::Timestamp;
    use crate::geometry::Point;

    /// The speed after these milliseconds and places, oldest first. Places are whole pixels, as on a panel.
    fn speed(path: impl DoubleEndedIterator<Item = (f32, f32)>) -> f32 {
        let sample = |(millis, y): (f32, f32)| Sample {
            time: Timestamp::from_micros(((millis + 1000.0) * 1000.0) as u64),
            position: Point::new(0.0, y.round()),
        };
        velocity(path.rev().map(sample)).y
    }

    /// The times of a panel's last 95 ms of samples.
    fn beat(interval: f32) -> impl DoubleEndedIterator<Item = f32> {
        (-(95.0 / interval) as i32..=0).map(move |index| index as f32 * interval)
    }

    #[track_caller]
    fn assert_within(percent: f32, found: f32, expected: f32) {
        assert!((found / expected - 1.0).abs() * 100.0 <= percent, "{found} is not {expected}");
    }

    #[test]
    fn a_flick_that_speeds_up_or_slows_has_its_speed_of_16_ms_before_the_last_sample_on_any_panel() {
        for interval in [8.0, 17.0, 30.0] {
            for gain in [0.02, -0.015] {
                let path = beat(interval).map(|millis| (millis, 2.4 * millis + gain / 2.0 * millis * millis));
                assert_within(2.0, speed(path), (2.4 - gain * 16.0) * 1000.0);
            }
        }
    }

    #[test]
    fn samples_that_were_really_taken_unevenly_keep_their_times() {
        for times in [[-90.0, -73.0, -56.0, -26.0, -9.0, 0.0], [-85.0, -70.0, -49.0, -36.0, -14.0, 0.0]] {
            assert_within(1.0, speed(times.into_iter().map(|millis| (millis, 2.0 * millis))), 2000.0);
        }
    }

    #[test]
    fn two_samples_and_samples_in_bursts_give_a_line() {
        assert_within(0.1, speed([(-20.0, 0.0), (0.0, 30.0)].into_iter()), 1500.0);
        assert_within(
            0.1,
            speed([(-32.0, 0.0), (-32.0, 16.0), (0.0, 32.0), (0.0, 48.0)].into_iter()),
            1000.0,
        );
    }

    #[test]
    fn a_sudden_stop_does_not_fling_backwards() {
        let path = [0.0, 60.0, 120.0, 121.0, 122.0, 123.0, 124.0].into_iter().enumerate();
        assert!((0.0..300.0).contains(&speed(path.map(|(index, y)| (index as f32 * 8.0, y)))));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn timestamps_that_are_off_by_2_ms_move_a_steady_speed_by_under_6_percent(
            interval in prop::sample::select(&[8.0f32, 17.0, 30.0][..]),
            per_milli in 0.8f32..4.0,
            jitter in prop::array::uniform12(-2.0f32..2.0),
        ) {
            let path: Vec<_> = beat(interval).zip(jitter).map(|(millis, off)| (millis + off, per_milli * millis)).collect();
            assert_within(6.0, speed(path.into_iter()), per_milli * 1000.0);
        }
    }
}
