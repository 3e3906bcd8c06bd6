//! Touchscreens. Comparing a protocol's table of slots from frame to frame gives the contacts their phases, and
//! the filter makes touches of them.

mod anonymous;
mod coverage;
mod filter;
mod hints;
mod mapping;
mod rails;
mod single;
mod slots;
#[cfg(test)]
mod tests;
mod tracker;

use evdev::{AbsoluteAxisCode as Abs, KeyCode};
use smallvec::SmallVec;

pub(super) use filter::FilterConfig;
pub(crate) use filter::{Noise, NoiseTally};
pub(super) use mapping::Mapping;

use self::anonymous::Anonymous;
use self::filter::{Filter, Landing, Limits, Reading};
use self::hints::Hints;
use self::rails::Rail;
use self::single::Single;
use self::slots::Slots;
use self::tracker::Tracker;
use super::description::{AxisInfo, Description, Protocol};
use super::raw::{Report, Snapshot};
use super::sink::Sink;
use crate::base::time::Timestamp;
use crate::geometry::PixelSize;
use crate::hid::{DeviceId, Finger, Phase};

/// What has been reported about the contact in a slot.
#[derive(Clone, Copy, Debug, Default)]
struct Reported {
    contact: Option<u32>,
    /// None while the slot is empty or its contact is ignored.
    finger: Option<Finger>,
}

/// How much of a frame's news can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Continuity {
    Unbroken,
    /// Events were lost, so nobody knows where or when a missing finger lifted.
    AfterGap,
    /// Nobody saw these fingers land.
    FirstSight,
}

#[derive(Debug)]
pub(super) struct Touchscreen {
    protocol: Protocol,
    ranges: [AxisInfo; 2],
    pressure: Option<AxisInfo>,
    mapping: Mapping,
    tracker: Box<dyn Tracker>,
    reported: Vec<Reported>,
    continuity: Continuity,
    /// Of whatever lands in the frame in progress.
    landing: Landing,
    /// In scene points.
    limits: Limits,
    filter: Filter,
    hints: Hints,
}

impl Touchscreen {
    pub fn new(
        id: DeviceId,
        device: &Description,
        protocol: Protocol,
        mapping: Mapping,
        limits: Limits,
    ) -> Self {
        let tracker: Box<dyn Tracker> = match protocol {
            Protocol::Slots(count) => Box::new(Slots::new(count)),
            Protocol::Anonymous => Box::new(Anonymous::new(device.has_key(KeyCode::BTN_TOUCH))),
            Protocol::Single => Box::new(Single::new()),
        };
        Self {
            protocol,
            ranges: device.position_ranges(),
            pressure: device.axis(protocol.pressure_axis()).filter(|axis| axis.min < axis.max),
            mapping,
            reported: vec![Reported::default(); tracker.slots().len()],
            tracker,
            continuity: Continuity::Unbroken,
            landing: Landing::Bare,
            limits,
            filter: Filter::new(id, limits),
            hints: Hints::new(&device.name),
        }
    }

    /// No finger may be live.
    pub fn set_mapping(&mut self, mapping: Mapping) {
        let raw_per_point = self.ranges[0].span() as f32 / PixelSize::DEFAULT_PANEL.width as f32;
        let units = if matches!(mapping, Mapping::Raw) { raw_per_point.max(1.0) } else { 1.0 };
        (self.mapping, self.filter.limits) = (mapping, self.limits.scaled(units));
    }

    pub fn is_calibrated(&self) -> bool {
        matches!(self.mapping, Mapping::Calibrated(_))
    }

    pub fn tally(&self) -> NoiseTally {
        self.filter.tally()
    }

    /// What its owner should know, from how it has behaved so far.
    pub fn hints(&self, panel: PixelSize) -> Vec<String> {
        self.hints.all(self.tally(), &self.mapping, panel)
    }

    pub fn take(&mut self, report: Report) {
        if matches!(report, Report::Axis(axis, _) if self.protocol.position_axes().contains(&axis)) {
            self.landing = Landing::Placed;
        }
        self.tracker.take(report);
    }

    pub fn end_frame(&mut self, time: Timestamp, sink: &mut Sink) {
        self.tracker.settle();
        self.compare(time, sink);
    }

    /// When `expire` must be called if the device stays silent.
    pub fn deadline(&self) -> Option<Timestamp> {
        self.filter.deadline()
    }

    pub fn expire(&mut self, now: Timestamp, sink: &mut Sink) {
        self.filter.expire(now, sink);
        self.hints.log_new(self.tally(), &self.mapping, sink.viewport.panel);
    }

    /// Takes part of a frame whose start was lost. Its values could belong to any slot, so few are kept.
    pub fn skip(&mut self, report: Report) {
        match report {
            Report::Axis(Abs::ABS_MT_SLOT, _) | Report::Key(_, 0) => self.tracker.take(report),
            Report::EndOfFrame => {
                self.tracker.abandon_frame();
                self.ignore_present_contacts();
            }
            _ => {}
        }
    }

    /// No finger may be live.
    pub fn start(&mut self, state: &Snapshot) {
        let is_complete = self.tracker.restore(state);
        self.continuity = if is_complete { Continuity::Unbroken } else { Continuity::FirstSight };
        self.ignore_present_contacts();
    }

    fn ignore_present_contacts(&mut self) {
        for (reported, slot) in self.reported.iter_mut().zip(self.tracker.slots()) {
            reported.contact = slot.contact();
        }
    }

    pub fn resync(&mut self, state: &Snapshot, time: Timestamp, sink: &mut Sink) {
        self.continuity = Continuity::AfterGap;
        if self.tracker.restore(state) {
            self.compare(time, sink);
        }
    }

    pub fn cancel(&mut self, time: Timestamp, sink: &mut Sink) {
        let live = self.reported.iter_mut().filter_map(|reported| reported.finger.take());
        self.filter.cancel(time, live, sink);
    }

    fn compare(&mut self, time: Timestamp, sink: &mut Sink) {
        let readings = self.read_slots(sink);
        self.filter.take(time, &readings, sink);
        self.hints.log_new(self.tally(), &self.mapping, sink.viewport.panel);
    }

    fn read_slots(&mut self, sink: &mut Sink) -> SmallVec<[Reading; 10]> {
        let continuity = std::mem::replace(&mut self.continuity, Continuity::Unbroken);
        let landing = std::mem::replace(&mut self.landing, Landing::Bare);
        let lift = if continuity == Continuity::Unbroken { Phase::Ended } else { Phase::Cancelled };
        let watches_rails = self.limits.watches_rails;
        let mut readings = SmallVec::new();

        for ((reported, slot), index) in self.reported.iter_mut().zip(self.tracker.slots()).zip(0..) {
            let is_new = std::mem::replace(&mut reported.contact, slot.contact()) != slot.contact();
            // An ending keeps the last position: many panels send zeros or noise as the finger leaves.
            if let Some(finger) = reported.finger.take_if(|_| is_new || slot.is_palm) {
                let phase = if slot.is_palm { Phase::Cancelled } else { lift };
                readings.push(Reading { finger: Finger { phase, ..finger }, rail: Rail::Clear, landing });
            }
            if slot.contact().is_none() || slot.is_palm {
                continue;
            }
            let position = self.mapping.place(slot.position, sink.viewport);
            let pressure = self.pressure.map(|axis| axis.fraction(slot.pressure));
            let rail = if watches_rails { Rail::of(slot.position, self.ranges) } else { Rail::Clear };
            if let Some(finger) = &mut reported.finger {
                // A wild value in the middle of a drag is junk too, and must not throw a slider to its end.
                let position = position.unwrap_or(finger.position);
                let phase = if position == finger.position { Phase::Stationary } else { Phase::Moved };
                *finger = Finger { phase, position, pressure, ..*finger };
            } else if is_new && continuity != Continuity::FirstSight {
                reported.finger = position.map(|position| Finger {
                    id: sink.next_touch_id(),
                    index,
                    phase: Phase::Began,
                    position,
                    pressure,
                });
                if position.is_none() && rail != Rail::On {
                    self.hints.saw_stray(slot.position);
                }
                // A resistive panel's first sample is its worst, so the next one gets its chance.
                reported.contact.take_if(|_| position.is_none() && watches_rails);
            }
            if let Some(finger) = reported.finger {
                if position.is_some() && rail != Rail::On {
                    self.hints.saw(slot.position);
                }
                readings.push(Reading { finger, rail, landing });
            }
        }
        readings
    }
}
