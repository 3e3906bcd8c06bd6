//! One device's raw events to HID events.

use super::calibration::Calibration;
use super::config::InputConfig;
use super::description::{Description, Role};
use super::keyboard::Keyboard;
use super::raw::{RawEvent, Report, Snapshot};
use super::remote::Remote;
use super::shake::ShakeDetector;
use super::sink::Sink;
use super::touch::{Mapping, Touchscreen};
use crate::base::time::Timestamp;
use crate::hid::DeviceId;

#[derive(Debug)]
pub(super) struct Decoder {
    touch: Option<Touchscreen>,
    keyboard: Option<Keyboard>,
    remote: Option<Remote>,
    shake: Option<ShakeDetector>,
    /// Events were lost, so the frame in progress lacks its start.
    in_broken_frame: bool,
    /// Nothing is dated before this, so that time never runs backwards.
    time: Timestamp,
}

impl Decoder {
    pub fn new(id: DeviceId, device: &Description, roles: &[Role], config: &InputConfig) -> Self {
        let has = |role| roles.contains(&role);
        let touch = device.protocol().filter(|_| has(Role::Touch)).map(|protocol| {
            let limits = config.touch.filter.limits(device.sensor());
            Touchscreen::new(id, device, protocol, Self::usual_mapping(device, config), limits)
        });
        Self {
            touch,
            keyboard: has(Role::Keyboard).then(|| Keyboard::new(&config.keyboard)),
            remote: has(Role::Remote).then(Remote::default),
            shake: has(Role::Motion).then(|| ShakeDetector::new(device, &config.motion)),
            in_broken_frame: false,
            time: Timestamp::ZERO,
        }
    }

    /// The device's saved calibration, or else what the config says.
    pub fn usual_mapping(device: &Description, config: &InputConfig) -> Mapping {
        let saved = config.state_folder.as_deref().and_then(|folder| {
            Calibration::load(folder, device)
                .inspect_err(|error| {
                    tracing::warn!("{error}\nThis calibration is ignored: run `touchchain calibrate` again");
                })
                .ok()?
        });
        saved.map_or_else(|| Mapping::configured(device, &config.touch), Mapping::Calibrated)
    }

    pub fn touchscreen(&self) -> Option<&Touchscreen> {
        self.touch.as_ref()
    }

    pub fn touchscreen_mut(&mut self) -> Option<&mut Touchscreen> {
        self.touch.as_mut()
    }

    pub fn is_calibrated(&self) -> bool {
        self.touch.as_ref().is_some_and(Touchscreen::is_calibrated)
    }

    /// Takes one event. An overflow cancels everything: whoever can ask the device calls `resync` instead.
    pub fn feed(&mut self, event: RawEvent, sink: &mut Sink) {
        if self.in_broken_frame {
            self.in_broken_frame = event.report != Report::EndOfFrame;
            if let Some(touch) = &mut self.touch {
                touch.skip(event.report);
            }
            return;
        }
        match event.report {
            Report::Overflow => {
                self.cancel(event.time, sink);
                self.in_broken_frame = true;
            }
            Report::EndOfFrame => {
                let time = self.advance(event.time);
                if let Some(touch) = &mut self.touch {
                    touch.end_frame(time, sink);
                }
                if let Some(shake) = &mut self.shake {
                    shake.end_frame(time, sink);
                }
            }
            report => self.take(event.time, report, sink),
        }
    }

    fn take(&mut self, time: Timestamp, report: Report, sink: &mut Sink) {
        if let Some(touch) = &mut self.touch {
            touch.take(report);
        }
        if let Some(shake) = &mut self.shake {
            shake.take(report);
        }
        if let Report::Key(key, value) = report {
            let time = self.advance(time);
            if let Some(keyboard) = &mut self.keyboard {
                keyboard.key(time, key, value, sink);
            }
            if let Some(remote) = &mut self.remote {
                remote.key(time, key, value, sink);
            }
        }
    }

    /// Starts from the device's present state. What is down already is ignored until it lifts.
    pub fn start(&mut self, state: &Snapshot) {
        if let Some(touch) = &mut self.touch {
            touch.start(state);
        }
        if let Some(keyboard) = &mut self.keyboard {
            keyboard.start(state);
        }
        if let Some(shake) = &mut self.shake {
            shake.start(state);
        }
    }

    /// Catches up with the device's present state after events were lost.
    pub fn resync(&mut self, state: &Snapshot, now: Timestamp, sink: &mut Sink) {
        let time = self.advance(now);
        if let Some(touch) = &mut self.touch {
            touch.resync(state, time, sink);
        }
        self.release_keys(time, sink);
        if let Some(keyboard) = &mut self.keyboard {
            keyboard.start(state);
        }
        if let Some(shake) = &mut self.shake {
            state.axis_reports().for_each(|report| shake.take(report));
        }
    }

    /// Withdraws whatever is in progress. Fingers that stay down are ignored until they lift.
    pub fn cancel(&mut self, now: Timestamp, sink: &mut Sink) {
        let time = self.advance(now);
        if let Some(touch) = &mut self.touch {
            touch.cancel(time, sink);
        }
        self.release_keys(time, sink);
        if let Some(shake) = &mut self.shake {
            shake.cancel(time, sink);
        }
    }

    fn release_keys(&mut self, time: Timestamp, sink: &mut Sink) {
        if let Some(keyboard) = &mut self.keyboard {
            keyboard.release_all(time, sink);
        }
        if let Some(remote) = &mut self.remote {
            remote.release_all(time, sink);
        }
    }

    /// When `expire` must be called if the device stays silent.
    pub fn deadline(&self) -> Option<Timestamp> {
        let touch = self.touch.as_ref().and_then(Touchscreen::deadline);
        touch.into_iter().chain(self.shake.as_ref().and_then(ShakeDetector::deadline)).min()
    }

    pub fn expire(&mut self, now: Timestamp, sink: &mut Sink) {
        while let Some(deadline) = self.deadline().filter(|&deadline| deadline <= now) {
            let time = self.advance(deadline);
            if let Some(touch) = &mut self.touch {
                touch.expire(time, sink);
            }
            if let Some(shake) = &mut self.shake {
                shake.expire(time, sink);
            }
        }
    }

    fn advance(&mut self, time: Timestamp) -> Timestamp {
        self.time = self.time.max(time);
        self.time
    }
}
