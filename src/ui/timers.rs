use std::collections::BTreeMap;
use std::time::Duration;

use super::{TimerId, ViewId, Window};
use crate::base::time::Timestamp;

/// A timer that sets itself again must let time pass.
pub(super) const SHORTEST_DELAY: Duration = Duration::from_millis(1);

pub(super) enum Alarm {
    View(ViewId),
    Call(Box<dyn FnOnce(&mut Window)>),
}

#[derive(Default)]
pub(super) struct Timers {
    pending: BTreeMap<TimerId, Alarm>,
    last_serial: u64,
}

impl Timers {
    pub fn next_due(&self) -> Option<Timestamp> {
        self.pending.first_key_value().map(|(id, _)| id.due)
    }

    /// Drops the timers of views that are gone, so that they wake nobody.
    pub fn retain_views(&mut self, exists: impl Fn(ViewId) -> bool) {
        self.pending.retain(|_, alarm| !matches!(alarm, Alarm::View(view) if !exists(*view)));
    }
}

/// # Timers
impl Window {
    /// Runs `work` once, `delay` from now.
    pub fn after(&mut self, delay: Duration, work: impl FnOnce(&mut Window) + 'static) -> TimerId {
        self.set_alarm(delay, Alarm::Call(Box::new(work)))
    }

    /// Keeps a timer from firing.
    pub fn cancel_timer(&mut self, timer: TimerId) {
        self.timers.pending.remove(&timer);
    }

    pub(super) fn set_alarm(&mut self, delay: Duration, alarm: Alarm) -> TimerId {
        self.timers.last_serial += 1;
        let id = TimerId { due: self.now + delay.max(SHORTEST_DELAY), serial: self.timers.last_serial };
        self.timers.pending.insert(id, alarm);
        id
    }

    pub(super) fn fire_next_timer(&mut self) {
        let Some(entry) = self.timers.pending.first_entry().filter(|entry| entry.key().due <= self.now)
        else {
            return;
        };
        match entry.remove_entry() {
            (id, Alarm::View(view)) => {
                self.lend(view, |view, cx| view.timer(cx, id));
            }
            (_, Alarm::Call(work)) => work(self),
        }
    }
}
