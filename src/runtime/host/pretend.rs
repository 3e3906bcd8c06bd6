//! Touches that come from no touchscreen: `ctl tap`, and the mouse in the preview window.

use std::collections::HashMap;

use crate::base::time::Timestamp;
use crate::display::PointerFrame;
use crate::geometry::{Point, Viewport};
use crate::hid::{DeviceId, Finger, HandEvent, HidEvent, Phase, TouchId};
use crate::input::Decoded;

/// Real devices count up from 1.
pub(super) const TAPPER: DeviceId = DeviceId(0);
const MOUSE: DeviceId = DeviceId(u32::MAX);

pub(super) fn tap(id: TouchId, at: Point, now: Timestamp) -> impl Iterator<Item = Decoded> {
    [Phase::Began, Phase::Ended]
        .into_iter()
        .flat_map(move |phase| unfiltered(HandEvent::new(now, TAPPER, [Finger::new(id, phase, at)])))
}

/// No glass made these contacts, so each is a touch.
fn unfiltered(hand: HandEvent) -> [Decoded; 2] {
    [Decoded::Contacts(hand.clone()), Decoded::prompt(HidEvent::Hand(hand))]
}

#[derive(Default)]
pub(super) struct Mouse {
    touches: HashMap<u16, TouchId>,
}

impl Mouse {
    pub fn hand(
        &mut self,
        frame: &PointerFrame,
        viewport: Viewport,
        mut new_id: impl FnMut() -> TouchId,
    ) -> [Decoded; 2] {
        let fingers = frame.contacts.iter().filter_map(|contact| {
            let id = match contact.phase {
                Phase::Began => *self.touches.entry(contact.slot).insert_entry(new_id()).get(),
                Phase::Moved | Phase::Stationary => *self.touches.get(&contact.slot)?,
                Phase::Ended | Phase::Cancelled => self.touches.remove(&contact.slot)?,
            };
            Some(Finger {
                index: contact.slot,
                ..Finger::new(id, contact.phase, viewport.to_scene(contact.position))
            })
        });
        unfiltered(HandEvent::new(frame.time, MOUSE, fingers))
    }
}
