//! Touches that come from no touchscreen: `ctl tap`, and the mouse in the preview window.

use std::collections::HashMap;

use crate::display::PointerFrame;
use crate::geometry::{Point, Viewport};
use crate::hid::{DeviceId, Finger, HandEvent, HidEvent, Phase, TouchId};
use crate::time::Timestamp;

/// Real devices count up from 1.
pub(super) const TAPPER: DeviceId = DeviceId(0);
const MOUSE: DeviceId = DeviceId(u32::MAX);

pub(super) fn tap(id: TouchId, at: Point, now: Timestamp) -> [HidEvent; 2] {
    [Phase::Began, Phase::Ended]
        .map(|phase| HidEvent::Hand(HandEvent::new(now, TAPPER, [Finger::new(id, phase, at)])))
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
    ) -> HidEvent {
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
        HidEvent::Hand(HandEvent::new(frame.time, MOUSE, fingers))
    }
}
