//! A finger's latest samples, and what follows from them.

use std::time::Duration;

use super::Sample;
use super::velocity::velocity;
use crate::base::time::Timestamp;
use crate::geometry::{Point, Vector};

pub(super) const KEPT_SAMPLES: usize = 20;
/// Older samples say nothing about how fast the finger is now.
const HORIZON: Duration = Duration::from_millis(100);
/// A still finger sends nothing, so this much silence is a stop.
const LEAST_REST: Duration = Duration::from_millis(40);
/// The news of a lift may come this long after a rest, and until then a fast finger must not be drawn a step back.
const LATEST_LIFT: Duration = Duration::from_millis(20);
/// Frames show the finger at least this long ago, so that there is often a later sample to aim at.
const LEAST_LAG: Duration = Duration::from_millis(5);
const LONGEST_PREDICTION: Duration = Duration::from_millis(8);
/// Samples closer than this give too rough a direction to predict from.
const LEAST_INTERVAL: Duration = Duration::from_millis(2);

pub(super) struct History {
    /// A ring, in which `count` has counted every sample ever added.
    samples: [Sample; KEPT_SAMPLES],
    count: usize,
}

impl History {
    pub fn new(first: Sample) -> Self {
        Self { samples: [first; KEPT_SAMPLES], count: 1 }
    }

    pub fn push(&mut self, sample: Sample) {
        self.samples[self.count % KEPT_SAMPLES] = sample;
        self.count += 1;
    }

    /// The latest sample, and those within the horizon before it, newest first.
    fn recent(&self) -> impl Iterator<Item = Sample> + Clone {
        let newest = self.samples[(self.count - 1) % KEPT_SAMPLES].time;
        (1..=self.count.min(KEPT_SAMPLES))
            .map(|age| self.samples[(self.count - age) % KEPT_SAMPLES])
            .take_while(move |sample| newest - sample.time <= HORIZON)
    }

    /// The newest sample and the mean time between samples, if the finger is still moving at `now`.
    fn motion(&self, now: Timestamp) -> Option<(Sample, Duration)> {
        let newest = self.recent().next()?;
        let (intervals, oldest) = self.recent().enumerate().last().filter(|&(intervals, _)| intervals > 0)?;
        let interval = (newest.time - oldest.time) / intervals as u32;
        // A slow panel is silent for longer than a fast one's rest.
        let rest = LEAST_REST.max(interval * 3 / 2).min(HORIZON);
        (now - newest.time < rest && !interval.is_zero()).then_some((newest, interval))
    }

    /// Zero if the finger has come to rest by `now`.
    pub fn velocity(&self, now: Timestamp) -> Vector {
        self.motion(now).map_or(Vector::ZERO, |_| velocity(self.recent()))
    }

    /// Where to draw the finger in a frame at `now`. The lag grows with the panel's interval, so that the
    /// prediction never runs out before the next sample is due.
    pub fn resample(&self, now: Timestamp) -> Option<Point> {
        let (newest, interval) = self.motion(now - LATEST_LIFT)?;
        let prediction = LONGEST_PREDICTION.min(interval / 2);
        let shown = (now - LEAST_LAG.max(interval - prediction)).min(newest.time + prediction);
        let mut pairs = self.recent().zip(self.recent().skip(1));
        let Some((later, earlier)) = pairs.find(|(_, earlier)| earlier.time <= shown) else {
            return self.recent().last().map(|oldest| oldest.position);
        };
        let span = later.time - earlier.time;
        if span < LEAST_INTERVAL {
            return Some(later.position);
        }
        Some(earlier.position.lerp(later.position, (shown - earlier.time).div_duration_f32(span)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(millis: u64) -> Timestamp {
        Timestamp::from_micros(millis * 1000)
    }

    /// A finger moving right at 1000 points a second, as a panel has reported it by `now`.
    fn steady(interval: usize, now: u64) -> History {
        let mut history = History::new(Sample::default());
        for millis in (0..=now).step_by(interval).skip(1) {
            history.push(Sample { time: at(millis), position: Point::new(millis as f32, 0.0) });
        }
        history
    }

    #[test]
    fn a_steady_finger_has_its_speed_until_it_rests() {
        let history = steady(20, 200);
        assert!((history.velocity(at(220)).x - 1000.0).abs() < 0.1);
        assert_eq!(history.velocity(at(240)), Vector::ZERO);
    }

    #[test]
    fn a_steady_finger_is_drawn_in_even_steps_on_any_panel() {
        for interval in [8, 17, 20, 30, 40] {
            let drawn = |frame: u64| steady(interval, frame * 16).resample(at(frame * 16)).unwrap().x;
            for frame in 10..60 {
                let step = drawn(frame + 1) - drawn(frame);
                assert!((step - 16.0).abs() < 0.1, "a step of {step} with {interval} ms between samples");
            }
        }
    }

    #[test]
    fn a_finger_that_stops_is_overshot_briefly_and_then_left_where_it_is() {
        let history = steady(20, 200);
        assert_eq!(history.resample(at(255)), Some(Point::new(208.0, 0.0)));
        assert_eq!(history.resample(at(260)), None);
    }
}
