//! Touchscreens. Each protocol keeps a table of slots, and comparing that table from frame to frame gives
//! the fingers their phases.

mod anonymous;
mod mapping;
mod single;
mod slots;
#[cfg(test)]
mod tests;

use evdev::{AbsoluteAxisCode as Abs, KeyCode};
use smallvec::SmallVec;

pub(super) use mapping::Mapping;

use self::anonymous::Anonymous;
use self::single::Single;
use self::slots::Slots;
use super::decoder::Sink;
use super::description::{AxisInfo, Description, Protocol};
use super::raw::{Report, Snapshot};
use crate::hid::{DeviceId, Finger, HandEvent, HidEvent, Phase};
use crate::time::Timestamp;

const MT_TOOL_PALM: i32 = 2;

/// What the device says about one contact. The values outlive a lift, as they do in the kernel.
#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    is_occupied: bool,
    /// Counts landings, to tell a new contact from the one that it replaces.
    landings: u32,
    tracking_id: Option<i32>,
    position: [i32; 2],
    pressure: i32,
    is_palm: bool,
    is_hovering: bool,
}

impl Slot {
    fn land(&mut self) {
        self.is_occupied = true;
        self.landings = self.landings.wrapping_add(1);
    }

    fn set(&mut self, axis: Abs, value: i32) {
        match axis {
            Abs::ABS_MT_POSITION_X => self.position[0] = value,
            Abs::ABS_MT_POSITION_Y => self.position[1] = value,
            Abs::ABS_MT_PRESSURE => self.pressure = value,
            Abs::ABS_MT_TOOL_TYPE => self.is_palm = value == MT_TOOL_PALM,
            Abs::ABS_MT_DISTANCE => self.is_hovering = value > 0,
            _ => {}
        }
    }

    /// Which landing is on the glass, if any is.
    fn contact(&self) -> Option<u32> {
        (self.is_occupied && !self.is_hovering).then_some(self.landings)
    }
}

/// One of the ways in which a device can report contacts.
trait Tracker: std::fmt::Debug {
    fn take(&mut self, report: Report);

    /// Adopts the device's state. Returns whether that state says which contacts are down.
    fn restore(&mut self, state: &Snapshot) -> bool;

    /// Finishes the frame.
    fn settle(&mut self) {}

    /// Drops what has been gathered of a frame that will never be whole.
    fn abandon_frame(&mut self) {}

    fn slots(&self) -> &[Slot];
}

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
    pub mapping: Mapping,
    id: DeviceId,
    name: String,
    pressure: Option<AxisInfo>,
    tracker: Box<dyn Tracker>,
    reported: Vec<Reported>,
    continuity: Continuity,
    has_warned_of_strays: bool,
}

impl Touchscreen {
    pub fn new(id: DeviceId, device: &Description, protocol: Protocol, mapping: Mapping) -> Self {
        let tracker: Box<dyn Tracker> = match protocol {
            Protocol::Slots(count) => Box::new(Slots::new(count)),
            Protocol::Anonymous => Box::new(Anonymous::new(device.has_key(KeyCode::BTN_TOUCH))),
            Protocol::Single(button) => Box::new(Single::new(button)),
        };
        Self {
            mapping,
            id,
            name: device.name.clone(),
            pressure: device.axis(protocol.pressure_axis()).filter(|axis| axis.min < axis.max),
            reported: vec![Reported::default(); tracker.slots().len()],
            tracker,
            continuity: Continuity::Unbroken,
            has_warned_of_strays: false,
        }
    }

    pub fn take(&mut self, report: Report) {
        self.tracker.take(report);
    }

    pub fn end_frame(&mut self, time: Timestamp, sink: &mut Sink) {
        self.tracker.settle();
        self.compare(time, sink);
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
        let hand =
            HandEvent::new(time, self.id, live.map(|finger| Finger { phase: Phase::Cancelled, ..finger }));
        if !hand.fingers().is_empty() {
            sink.events.push_back(HidEvent::Hand(hand));
        }
    }

    fn compare(&mut self, time: Timestamp, sink: &mut Sink) {
        let continuity = std::mem::replace(&mut self.continuity, Continuity::Unbroken);
        let lift = if continuity == Continuity::Unbroken { Phase::Ended } else { Phase::Cancelled };
        let mut fingers = SmallVec::<[Finger; 10]>::new();

        for ((reported, slot), index) in self.reported.iter_mut().zip(self.tracker.slots()).zip(0..) {
            let is_new = std::mem::replace(&mut reported.contact, slot.contact()) != slot.contact();
            // An ending keeps the last position: many panels send zeros or noise as the finger leaves.
            if let Some(finger) = reported.finger.take_if(|_| is_new || slot.is_palm) {
                fingers.push(Finger { phase: if slot.is_palm { Phase::Cancelled } else { lift }, ..finger });
            }
            if slot.contact().is_none() || slot.is_palm {
                continue;
            }
            let position = self.mapping.place(slot.position, sink.viewport);
            let pressure = self.pressure.map(|axis| axis.fraction(slot.pressure));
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
                if position.is_none() && !std::mem::replace(&mut self.has_warned_of_strays, true) {
                    warn_of_stray(&self.name, slot.position);
                }
            }
            fingers.extend(reported.finger);
        }
        if fingers.iter().any(|finger| finger.phase != Phase::Stationary) {
            sink.events.push_back(HidEvent::Hand(HandEvent::new(time, self.id, fingers)));
        }
    }
}

fn warn_of_stray(name: &str, [x, y]: [i32; 2]) {
    tracing::warn!(
        "\"{name}\" reported a touch far off the screen, at raw {x}, {y}; such touches are ignored. If it was a \
         real one, run `touchchain calibrate`, or set x_range and y_range under [touch]"
    );
}
