//! A finger's samples, and where they say that it is going.

use std::time::Duration;

use crate::base::time::Timestamp;
use crate::geometry::{Point, Vector};
use crate::input::touch::rails::Rail;

/// Samples that came in a burst are taken to be this far apart.
const LEAST_INTERVAL: Duration = Duration::from_millis(4);
/// A finger that has not moved for this long is going nowhere.
const LONGEST_COAST: Duration = Duration::from_millis(100);
/// How far a finger may stray from a straight and steady course, as a share of the way that it has come.
const LEEWAY: f32 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Sample {
    pub time: Timestamp,
    pub position: Point,
    pub pressure: Option<f32>,
    pub rail: Rail,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Course {
    /// It has the time of the last move.
    pub last: Sample,
    /// In points per second.
    velocity: Vector,
}

impl Course {
    pub fn resting_at(last: Sample) -> Self {
        Self { last, velocity: Vector::ZERO }
    }

    pub fn follow(&mut self, sample: Sample) {
        if sample.position == self.last.position {
            self.last.pressure = sample.pressure;
            return;
        }
        let interval = (sample.time - self.last.time).max(LEAST_INTERVAL);
        *self =
            Self { last: sample, velocity: (sample.position - self.last.position) / interval.as_secs_f32() };
    }

    /// How far a sample is from anywhere that the finger could have got to by then.
    pub fn miss(&self, sample: &Sample) -> f32 {
        let elapsed = Some(sample.time - self.last.time).filter(|&elapsed| elapsed < LONGEST_COAST);
        let way = self.velocity * elapsed.map_or(0.0, |elapsed| elapsed.max(LEAST_INTERVAL).as_secs_f32());
        let from = self.last.position;
        detour(from, sample.position, from + way) - LEEWAY * way.length()
    }
}

/// How far `via` is from the straight way between the other two.
pub(super) fn detour(from: Point, via: Point, to: Point) -> f32 {
    let way = to - from;
    let progress = if way == Vector::ZERO { 0.0 } else { (via - from).dot(way) / way.dot(way) };
    via.distance(from.lerp(to, progress.clamp(0.0, 1.0)))
}
