//! Effects on their way out, with those of a dragged control thinned.

use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::Live;
use super::instance::Instance;
use crate::base::wiring::{Effect, Lane, Outgoing};
use crate::ui::Window;

const THROTTLE: Duration = Duration::from_millis(100);

/// The first of the lanes for one key of one view. There is room after it for each of the key's steps.
pub(super) fn lane(view: &Instance, key: usize) -> Lane {
    Lane((view.serial.0 << 16) | ((key as u64) << 8))
}

#[derive(Default)]
pub(super) struct Outbox {
    pub ready: VecDeque<Outgoing>,
    /// For each control that sent something lately, the newest that it has wanted to send since.
    waiting: FxHashMap<Lane, Vec<Outgoing>>,
}

impl Outbox {
    pub fn push(&mut self, effect: Effect) {
        self.ready.push_back(effect.into());
    }

    /// Lets everything go, as when the scene is replaced.
    pub fn flush(&mut self) {
        self.ready.extend(self.waiting.drain().flat_map(|(_, effects)| effects));
    }
}

impl Live {
    /// With a `throttle`, the first effects go at once, and then only the newest of each interval.
    pub(super) fn send_out(
        self: &Rc<Self>,
        window: &mut Window,
        throttle: Option<Lane>,
        effects: Vec<Outgoing>,
    ) {
        let outbox = &mut *self.outbox.borrow_mut();
        let Some(lane) = throttle.filter(|_| !effects.is_empty()) else {
            self.tell_program(window, &effects);
            return outbox.ready.extend(effects);
        };
        if let Some(waiting) = outbox.waiting.get_mut(&lane) {
            *waiting = effects;
            return;
        }
        self.tell_program(window, &effects);
        outbox.ready.extend(effects);
        outbox.waiting.insert(lane, Vec::new());
        let live = self.clone();
        window.after(THROTTLE, move |window| {
            let mut newest = live.outbox.borrow_mut().waiting.remove(&lane).unwrap_or_default();
            // Reporting a change that has been overtaken would leave listeners with the wrong value.
            newest.retain(|outgoing| match &outgoing.effect {
                Effect::Changed { name, value, .. } => live.get(name).as_ref() == Some(value),
                _ => true,
            });
            live.send_out(window, Some(lane), newest);
        });
    }
}
