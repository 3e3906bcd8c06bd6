//! The filter behind a real decoder, on virtual time.

mod capacitive;
mod properties;
mod resistive;

use std::collections::BTreeMap;

use evdev::{AbsoluteAxisCode as Abs, KeyCode};

use super::noise::Cause;
use crate::base::time::Timestamp;
use crate::geometry::Viewport;
use crate::hid::{DeviceId, HidEvent, Phase};
use crate::input::InputConfig;
use crate::input::decoder::Decoder;
use crate::input::description::{Description, Role};
use crate::input::raw::{RawEvent, Report};
use crate::input::sink::{Decoded, Sink};

/// Raw units to a point on the resistive panel, whose range is 12 bits wide.
const RAW_X: f32 = 4096.0 / 800.0;
const RAW_Y: f32 = 4096.0 / 480.0;
const FIRM: i32 = 200;

/// A touchscreen over an 800x480 scene. Times are milliseconds, and positions points.
struct Glass {
    decoder: Decoder,
    sink: Sink,
    is_resistive: bool,
    /// The tracking id of each slot that is down.
    down: BTreeMap<i32, i32>,
    landings: i32,
    pressure: i32,
}

fn at(millis: f64) -> Timestamp {
    Timestamp::from_micros((millis * 1000.0).round() as u64)
}

fn millis(time: Timestamp) -> f64 {
    time.as_micros() as f64 / 1000.0
}

impl Glass {
    fn new(axes: &[(Abs, i32)], settings: &str) -> Self {
        let device = Description::with(axes, &[KeyCode::BTN_TOUCH], &[]);
        let config = InputConfig { touch: toml::from_str(settings).unwrap(), ..InputConfig::default() };
        Self {
            decoder: Decoder::new(DeviceId(1), &device, &[Role::Touch], &config),
            sink: Sink::new(Viewport::default()),
            is_resistive: !device.has_axis(Abs::ABS_MT_SLOT),
            down: BTreeMap::new(),
            landings: 0,
            pressure: FIRM,
        }
    }

    fn capacitive(settings: &str) -> Self {
        Self::new(
            &[(Abs::ABS_MT_SLOT, 9), (Abs::ABS_MT_POSITION_X, 799), (Abs::ABS_MT_POSITION_Y, 479)],
            settings,
        )
    }

    fn resistive(settings: &str) -> Self {
        Self::new(&[(Abs::ABS_X, 4095), (Abs::ABS_Y, 4095), (Abs::ABS_PRESSURE, 255)], settings)
    }

    fn send(&mut self, millis: f64, reports: impl IntoIterator<Item = Report>) -> &mut Self {
        for report in reports.into_iter().chain([Report::EndOfFrame]) {
            self.decoder.feed(RawEvent { time: at(millis), report }, &mut self.sink);
        }
        self
    }

    /// One frame, in which each of these slots is at its place, or lifts.
    fn frame(&mut self, millis: f64, changes: &[(i32, Option<(i32, i32)>)]) -> &mut Self {
        let mut reports = Vec::new();
        for &(slot, place) in changes {
            self.landings += 1;
            let id = match place {
                Some(_) => *self.down.entry(slot).or_insert(self.landings),
                None => {
                    self.down.remove(&slot);
                    -1
                }
            };
            if self.is_resistive {
                let raw =
                    |(x, y): (i32, i32)| ((x as f32 * RAW_X).ceil() as i32, (y as f32 * RAW_Y).ceil() as i32);
                reports.push(Report::Key(KeyCode::BTN_TOUCH, place.is_some().into()));
                reports.extend(place.map(raw).into_iter().flat_map(|(x, y)| {
                    [(Abs::ABS_X, x.min(4095)), (Abs::ABS_Y, y.min(4095)), (Abs::ABS_PRESSURE, self.pressure)]
                        .map(|(axis, value)| Report::Axis(axis, value))
                }));
            } else {
                reports.extend([
                    Report::Axis(Abs::ABS_MT_SLOT, slot),
                    Report::Axis(Abs::ABS_MT_TRACKING_ID, id),
                ]);
                reports.extend(place.into_iter().flat_map(|(x, y)| {
                    [Report::Axis(Abs::ABS_MT_POSITION_X, x), Report::Axis(Abs::ABS_MT_POSITION_Y, y)]
                }));
            }
        }
        self.send(millis, reports)
    }

    fn press(&mut self, millis: f64, place: (i32, i32)) -> &mut Self {
        self.frame(millis, &[(0, Some(place))])
    }

    fn lift(&mut self, millis: f64) -> &mut Self {
        self.frame(millis, &[(0, None)])
    }

    /// One contact, with a sample every `interval`, which lifts an interval after the last.
    fn stroke(&mut self, start: f64, interval: f64, places: &[(i32, i32)]) -> &mut Self {
        for (&place, step) in places.iter().zip(0..) {
            self.press(start + interval * f64::from(step), place);
        }
        self.lift(start + interval * places.len() as f64)
    }

    /// Lets time run out, after which the filter must want no more of it.
    fn finish(&mut self) -> Vec<Decoded> {
        self.decoder.expire(Timestamp::from_micros(u64::MAX), &mut self.sink);
        assert_eq!(self.decoder.deadline(), None);
        self.sink.queue.drain(..).collect()
    }

    /// What a window gets and what the filter met, each after the time when it was due.
    fn story(&mut self) -> Vec<String> {
        let mut lines = Vec::new();
        for decoded in self.finish() {
            let due = millis(decoded.time());
            match decoded {
                Decoded::Event { event: HidEvent::Hand(hand), .. } => {
                    let changed = hand.fingers().iter().filter(|finger| finger.phase != Phase::Stationary);
                    lines.extend(changed.map(|finger| {
                        let (x, y) = (finger.position.x as i32, finger.position.y as i32);
                        format!("{due}: {} {:?} {x},{y}", finger.id.0, finger.phase)
                    }));
                }
                Decoded::Noise(noise) => {
                    let cause = match noise.cause {
                        Cause::Brief { .. } => "brief".into(),
                        Cause::Dropout { touch, .. } => format!("joins {}", touch.0),
                        Cause::Echo { touch, .. } => format!("echoes {}", touch.0),
                        other => format!("{other:?}").to_lowercase(),
                    };
                    lines.push(format!("{due}: {} {cause}", noise.contact.0));
                }
                _ => {}
            }
        }
        lines
    }

    /// The same without times, touch ids and phases: only the places that a window sees, and the noise.
    fn places(&mut self) -> String {
        let last_word = |line: &String| line.rsplit(' ').next().unwrap().to_owned();
        self.story()
            .iter()
            .filter(|line| !line.contains("Ended"))
            .map(last_word)
            .collect::<Vec<_>>()
            .join(" ")
    }
}
