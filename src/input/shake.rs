//! Tells a shake from an accelerometer's readings: several hard jolts, each against the one before.

use std::time::Duration;

use evdev::AbsoluteAxisCode as Abs;

use super::config::MotionConfig;
use super::description::Description;
use super::raw::{Report, Snapshot};
use super::sink::Sink;
use crate::base::time::Timestamp;
use crate::hid::{HidEvent, Shake};

/// A knock gives a jolt and its rebound. It takes one more to mean it.
const JOLTS_TO_BEGIN: u32 = 3;
/// This long without a jolt is rest.
const REST: Duration = Duration::from_millis(400);
/// Shaking for longer is a vehicle or a machine, not a person.
const LONGEST: Duration = Duration::from_secs(5);
/// The time constant with which the estimate of gravity follows a tilt.
const SETTLING_SECONDS: f64 = 0.5;
/// No common sensor spans more than 16 g each way.
const WIDEST_SPAN_IN_G: f64 = 32.0;

type Vector = [f64; 3];

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[derive(Clone, Copy, Debug)]
enum Progress {
    Counting(u32),
    ShakingSince(Timestamp),
    Cancelled,
}

/// Jolts with no rest between them.
#[derive(Clone, Copy, Debug)]
struct Bout {
    progress: Progress,
    last_jolt: Timestamp,
    direction: Vector,
}

#[derive(Clone, Copy, Debug)]
struct History {
    time: Timestamp,
    reading: Vector,
    gravity: Vector,
}

#[derive(Debug)]
pub(super) struct ShakeDetector {
    threshold: f64,
    /// Units per g, where the driver says.
    resolution: Option<f64>,
    span: f64,
    reading: Vector,
    history: Option<History>,
    bout: Option<Bout>,
}

impl ShakeDetector {
    pub fn new(device: &Description, config: &MotionConfig) -> Self {
        let axis = device.axis(Abs::ABS_X).unwrap_or_default();
        Self {
            threshold: config.threshold.0,
            resolution: (axis.resolution > 0).then_some(axis.resolution.into()),
            span: axis.span(),
            reading: Vector::default(),
            history: None,
            bout: None,
        }
    }

    pub fn start(&mut self, state: &Snapshot) {
        state.axis_reports().for_each(|report| self.take(report));
        self.history = None;
    }

    pub fn take(&mut self, report: Report) {
        if let Report::Axis(axis @ (Abs::ABS_X | Abs::ABS_Y | Abs::ABS_Z), value) = report {
            self.reading[usize::from(axis.0)] = value.into();
        }
    }

    pub fn end_frame(&mut self, time: Timestamp, sink: &mut Sink) {
        self.expire(time, sink);
        // The kernel drops repeated values, so the previous reading held for all the time since.
        let gravity = self.history.map_or(self.reading, |past| {
            let kept = (-(time - past.time).as_secs_f64() / SETTLING_SECONDS).exp();
            [0, 1, 2].map(|axis| past.gravity[axis] * kept + past.reading[axis] * (1.0 - kept))
        });
        self.history = Some(History { time, reading: self.reading, gravity });

        let one_g = self.resolution.unwrap_or(dot(gravity, gravity).sqrt().max(self.span / WIDEST_SPAN_IN_G));
        let force = [0, 1, 2].map(|axis| self.reading[axis] - gravity[axis]);
        if dot(force, force).sqrt() > self.threshold * one_g {
            self.jolt(time, force, sink);
        }
    }

    fn jolt(&mut self, time: Timestamp, direction: Vector, sink: &mut Sink) {
        let progress = self.bout.map_or(Progress::Counting(1), |bout| match bout.progress {
            Progress::Counting(count) if dot(direction, bout.direction) >= 0.0 => Progress::Counting(count),
            Progress::Counting(count) if count + 1 < JOLTS_TO_BEGIN => Progress::Counting(count + 1),
            Progress::Counting(_) => {
                sink.send([HidEvent::Motion(time, Shake::Began)]);
                Progress::ShakingSince(time)
            }
            Progress::ShakingSince(start) if time - start > LONGEST => {
                sink.send([HidEvent::Motion(time, Shake::Cancelled)]);
                Progress::Cancelled
            }
            unchanged => unchanged,
        });
        self.bout = Some(Bout { progress, last_jolt: time, direction });
    }

    /// When the shake in progress ends, unless another jolt comes.
    pub fn deadline(&self) -> Option<Timestamp> {
        let shake = self.bout.filter(|bout| matches!(bout.progress, Progress::ShakingSince(_)))?;
        Some(shake.last_jolt + REST)
    }

    pub fn expire(&mut self, now: Timestamp, sink: &mut Sink) {
        let end = self.deadline();
        if self.bout.take_if(|bout| bout.last_jolt + REST <= now).is_some() {
            sink.send(end.map(|time| HidEvent::Motion(time, Shake::Ended)));
        }
    }

    pub fn cancel(&mut self, time: Timestamp, sink: &mut Sink) {
        if self.deadline().is_some() {
            sink.send([HidEvent::Motion(time, Shake::Cancelled)]);
        }
        if let Some(bout) = &mut self.bout {
            bout.progress = Progress::Cancelled;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Viewport;

    /// Plays readings of x and z, 50 ms apart, after a rest. Then the sensor falls silent. 1 g is 256.
    fn shakes(readings: &[(i32, i32)]) -> Vec<Shake> {
        let device = Description::with(&[(Abs::ABS_X, 2047)], &[], &[]);
        let mut detector = ShakeDetector::new(&device, &MotionConfig::default());
        let mut sink = Sink::new(Viewport::default());
        for (&(x, z), step) in [(0, 256)].iter().chain(readings).zip(0..) {
            detector.take(Report::Axis(Abs::ABS_X, x));
            detector.take(Report::Axis(Abs::ABS_Z, z));
            detector.end_frame(Timestamp::from_micros(step * 50_000), &mut sink);
        }
        if let Some(deadline) = detector.deadline() {
            detector.expire(deadline, &mut sink);
        }
        let phase = |event| if let HidEvent::Motion(_, shake) = event { Some(shake) } else { None };
        sink.into_events().filter_map(phase).collect()
    }

    const TO_AND_FRO: [(i32, i32); 4] = [(400, 256), (0, 256), (-400, 256), (0, 256)];

    #[test]
    fn a_shake_ends_even_if_the_sensor_falls_silent() {
        assert_eq!(shakes(&TO_AND_FRO.repeat(3)), [Shake::Began, Shake::Ended]);
    }

    #[test]
    fn a_knock_a_tilt_and_a_tremble_are_not_shakes() {
        assert_eq!(shakes(&TO_AND_FRO), []);
        assert_eq!(shakes(&[(256, 0); 40]), []);
        assert_eq!(shakes(&[(60, 256), (-60, 256)].repeat(20)), []);
    }

    #[test]
    fn shaking_that_goes_on_and_on_is_cancelled_once() {
        assert_eq!(shakes(&TO_AND_FRO.repeat(100)), [Shake::Began, Shake::Cancelled]);
    }
}
