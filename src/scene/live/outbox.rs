//! Effects on their way out, with those of a dragged control thinned.

use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::Live;
use crate::ui::Window;
use crate::wiring::{Effect, Lane};

const THROTTLE: Duration = Duration::from_millis(100);

#[derive(Default)]
pub(super) struct Outbox {
    pub ready: VecDeque<Effect>,
    /// For each control that sent something lately, the newest that it has wanted to send since.
    waiting: FxHashMap<Lane, Vec<Effect>>,
}

impl Outbox {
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
        effects: Vec<Effect>,
    ) {
        let outbox = &mut *self.outbox.borrow_mut();
        let Some(lane) = throttle.filter(|_| !effects.is_empty()) else {
            return outbox.ready.extend(effects);
        };
        if let Some(waiting) = outbox.waiting.get_mut(&lane) {
            *waiting = effects;
            return;
        }
        outbox.ready.extend(effects);
        outbox.waiting.insert(lane, Vec::new());
        let live = self.clone();
        window.after(THROTTLE, move |window| {
            let mut newest = live.outbox.borrow_mut().waiting.remove(&lane).unwrap_or_default();
            // Reporting a change that has been overtaken would leave listeners with the wrong value.
            newest.retain(|effect| match effect {
                Effect::Changed { name, value, .. } => live.get(name).as_ref() == Some(value),
                _ => true,
            });
            live.send_out(window, Some(lane), newest);
        });
    }
}
