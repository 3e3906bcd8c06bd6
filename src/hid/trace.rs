//! Contacts, as the trace tells of them.

use serde::Serialize;

use super::{HandEvent, Phase, TouchId};
use crate::base::trace::{Rounded, Trace};

#[derive(Serialize)]
struct ContactLine {
    id: TouchId,
    phase: Phase,
    x: Rounded,
    y: Rounded,
}

impl Trace {
    /// Writes a `contact` line for each finger that changed. Call it before the event is dispatched.
    pub fn contacts(&self, hand: &HandEvent) {
        for finger in hand.fingers().iter().filter(|finger| finger.phase != Phase::Stationary) {
            let (id, phase) = (finger.id, finger.phase);
            if phase == Phase::Began {
                self.begin_contact(id.0);
            }
            if !self.conceals_contact(id.0) {
                let (x, y) = (Rounded(finger.position.x), Rounded(finger.position.y));
                self.write("contact", hand.time, ContactLine { id, phase, x, y });
            }
            if phase.is_final() {
                self.end_contact(id.0);
            }
        }
    }

    /// Whether a line that tells where this contact is may be written, and would go anywhere.
    pub fn shows(&self, contact: TouchId) -> bool {
        self.shows_contact(contact.0)
    }
}
