//! Random but well-formed touches, and a receiver that insists on whole ones.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::base::time::Timestamp;
use crate::geometry::Point;
use crate::hid::{DeviceId, Finger, HandEvent, HidEvent, Phase, TouchId};

pub(crate) fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..ProptestConfig::default() }
}

/// A frame with one finger.
pub(crate) fn touch(id: u64, phase: Phase, x: i32, y: i32) -> HidEvent {
    let finger = Finger::new(TouchId(id), phase, (x, y).into());
    HidEvent::Hand(HandEvent::new(Timestamp::ZERO, DeviceId(0), [finger]))
}

/// Something that one of four fingers on one of two panels does. A finger that is up lands instead.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stroke {
    device: u32,
    slot: u16,
    lifts: bool,
    to: Point,
}

pub(crate) fn stroke() -> impl Strategy<Value = Stroke> {
    let y = prop_oneof![0..480, 470..480];
    (0..2u32, 0..4u16, prop::bool::weighted(0.3), 380..420, y)
        .prop_map(|(device, slot, lifts, x, y)| Stroke { device, slot, lifts, to: (x, y).into() })
}

/// Turns strokes into the frames that devices would report.
#[derive(Default)]
pub(crate) struct Hands {
    pub now: Timestamp,
    down: BTreeMap<(u32, u16), Finger>,
    landings: u64,
}

impl Hands {
    pub fn perform(&mut self, Stroke { device, slot, lifts, to }: Stroke) -> HidEvent {
        self.now = self.now + Duration::from_millis(10);
        let (id, phase) = match self.down.remove(&(device, slot)) {
            Some(finger) => (finger.id, if lifts { Phase::Ended } else { Phase::Moved }),
            None => {
                self.landings += 1;
                (TouchId(self.landings), Phase::Began)
            }
        };
        let finger = Finger { index: slot, ..Finger::new(id, phase, to) };
        let still = self.down.range((device, 0)..(device + 1, 0)).map(|(_, finger)| *finger);
        let hand = HandEvent::new(self.now, DeviceId(device), still.chain([finger]));
        if !phase.is_final() {
            self.down.insert((device, slot), Finger { phase: Phase::Stationary, ..finger });
        }
        HidEvent::Hand(hand)
    }

    pub fn lift_all(&mut self) -> Vec<HidEvent> {
        let lift = |(&(device, slot), finger): (_, &Finger)| Stroke {
            device,
            slot,
            lifts: true,
            to: finger.position,
        };
        let lifts: Vec<Stroke> = self.down.iter().map(lift).collect();
        lifts.into_iter().map(|lift| self.perform(lift)).collect()
    }

    pub fn position(&self, id: TouchId) -> Option<Point> {
        self.down.values().find(|finger| finger.id == id).map(|finger| finger.position)
    }
}

/// Panics when it is shown part of a touch, or a finger that is said to be still but has moved.
#[derive(Debug, Default)]
pub(crate) struct Witness {
    pub down: BTreeMap<TouchId, Point>,
    pub seen: BTreeSet<TouchId>,
}

impl Witness {
    pub fn see(&mut self, event: &HidEvent) {
        let HidEvent::Hand(hand) = event else { return };
        for finger in hand.fingers() {
            let before = self.down.insert(finger.id, finger.position);
            match finger.phase {
                Phase::Began => assert!(self.seen.insert(finger.id), "{finger:?} began twice"),
                Phase::Stationary => assert_eq!(before, Some(finger.position), "{finger:?}"),
                _ => assert!(before.is_some(), "{finger:?} is not down"),
            }
            if finger.phase.is_final() {
                self.down.remove(&finger.id);
            }
        }
    }
}
