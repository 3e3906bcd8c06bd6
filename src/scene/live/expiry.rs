//! `stale_after` and `reply_within`: what becomes of a value when nothing comes.

use std::rc::Rc;

use super::Live;
use super::actions::report;
use super::store::{Doubt, Entry, Progress};
use crate::base::time::Timestamp;
use crate::scene::expression::Name;
use crate::ui::Window;

enum Expiry {
    Stale,
    Unanswered,
}

impl Live {
    /// A value has at most one timer, and an unknown one has none.
    pub(super) fn set_alarm(self: &Rc<Self>, window: &mut Window, name: &Name) {
        let old = self.alarms.borrow_mut().remove(name);
        old.into_iter().for_each(|timer| window.cancel_timer(timer));
        let Some((due, expiry)) = self.next_expiry(name) else { return };
        let (live, expiring) = (self.clone(), name.clone());
        let timer = window.after(due - window.now(), move |window| live.expire(window, &expiring, expiry));
        self.alarms.borrow_mut().insert(name.clone(), timer);
    }

    fn next_expiry(&self, name: &Name) -> Option<(Timestamp, Expiry)> {
        let (spec, store) = (self.scene.declared(name)?, self.store.borrow());
        let entry = store.entry(name);
        let since = entry.map_or(self.mounted_at, |entry| entry.since);
        match (entry.and_then(Entry::progress), spec.reply_within) {
            (Some(Progress::Typing), _) => None,
            (Some(Progress::Awaited), Some(patience)) => Some((since + patience, Expiry::Unanswered)),
            _ => store.get(name).and(spec.stale_after).map(|life| (since + life, Expiry::Stale)),
        }
    }

    fn expire(self: &Rc<Self>, window: &mut Window, name: &Name, expiry: Expiry) {
        // The finger's lift sets the alarm again.
        if self.is_held(name) {
            return;
        }
        match expiry {
            Expiry::Unanswered => {
                self.take_back(window, name);
                report(window, &format!("`{name}` did not answer"));
            }
            Expiry::Stale => {
                let entry = Entry::new(Err(Doubt::Stale), window.now());
                self.accept(window, name, entry).unwrap_or_else(|cause| tracing::warn!("{cause}"));
            }
        }
    }

    /// An earlier entry as it stands by now.
    pub(super) fn aged(&self, name: &Name, entry: Option<Entry>, now: Timestamp) -> Option<Entry> {
        let Some(spec) = self.scene.declared(name) else { return entry };
        let (since, was_known) = entry
            .as_ref()
            .map_or((self.mounted_at, spec.initial.is_some()), |it| (it.since, it.fact.is_ok()));
        let is_stale = was_known && spec.stale_after.is_some_and(|life| since + life <= now);
        if is_stale { Some(Entry::new(Err(Doubt::Stale), now)) } else { entry }
    }
}
