//! While a finger is on a slider, what comes from outside waits.

use std::rc::Rc;

use super::Live;
use super::store::{Change, Entry, Progress};
use crate::scene::expression::Name;
use crate::ui::Window;

#[derive(Default)]
pub(super) struct Hold {
    fingers: usize,
    /// They have changed the value, so what comes meanwhile is most likely a late echo.
    has_changed: bool,
    postponed: Option<Entry>,
}

impl Live {
    pub(super) fn hold(&self, name: &Name) {
        self.holds.borrow_mut().entry(name.clone()).or_default().fingers += 1;
    }

    pub(super) fn is_held(&self, name: &Name) -> bool {
        self.holds.borrow().contains_key(name)
    }

    /// Gives the entry back if the value is not held.
    pub(super) fn postpone(&self, name: &Name, entry: Entry) -> Option<Entry> {
        let mut holds = self.holds.borrow_mut();
        let Some(hold) = holds.get_mut(name) else { return Some(entry) };
        hold.postponed = Some(entry);
        None
    }

    pub(super) fn overtake_news(&self, name: &Name) {
        if let Some(hold) = self.holds.borrow_mut().get_mut(name) {
            hold.has_changed = true;
        }
    }

    pub(super) fn release(self: &Rc<Self>, window: &mut Window, name: &Name) {
        let Some(mut hold) = self.holds.borrow_mut().remove(name) else { return };
        hold.fingers -= 1;
        if hold.fingers > 0 {
            self.holds.borrow_mut().insert(name.clone(), hold);
            return;
        }
        let own = self.store.borrow().entry(name).cloned().filter(|_| hold.has_changed);
        let outcome = match (hold.postponed, own) {
            (Some(news), None) => self.accept(window, name, news),
            (Some(news), Some(own)) if own.progress() == Some(Progress::Awaited) => {
                // An echo of where the finger came to rest is the answer. Any other is what to go back to.
                let is_answer = matches!((&news.fact, &own.fact), (Ok(said), Ok(set)) if said.matches(set));
                let change = Some(Change { progress: Progress::Awaited, before: Some(Box::new(news)) });
                if is_answer {
                    self.accept(window, name, Entry { change: None, ..own })
                } else {
                    self.assign(window, name, Some(Entry { change, ..own }))
                }
            }
            _ => Ok(()),
        };
        outcome.unwrap_or_else(|cause| tracing::warn!("{cause}"));
        self.set_alarm(window, name);
    }
}
