//! What the world outside says of a value, and passing a value on to the views that show it.

use std::rc::Rc;

use super::Live;
use super::cause::Cause;
use super::dependencies::Topic;
use super::store::{Doubt, Entry, Fact, Progress};
use crate::base::time::Timestamp;
use crate::base::value::Value;
use crate::base::wiring::{Effect, Origin, builtin};
use crate::scene::expression::Name;
use crate::scene::file::names::check_writable;
use crate::ui::Window;
use crate::widgets::Certainty;

/// Word of a value from outside. It is the answer to any change that waits for one.
pub(super) enum News {
    /// From the value's own source.
    Reading(Value),
    NoReading,
    /// From a script, Home Assistant, the daemon or the saved values.
    Told(Value),
}

impl Live {
    pub(in crate::scene) fn get(&self, name: &str) -> Option<Value> {
        self.store.borrow().get(name)
    }

    pub(super) fn doubt(&self, name: &str) -> Option<Doubt> {
        self.store.borrow().fact(name)?.as_ref().err().copied()
    }

    pub(super) fn certainty(&self, name: &str) -> Certainty {
        let store = self.store.borrow();
        let entry = store.entry(name);
        match entry.and_then(Entry::progress) {
            _ if entry.is_some_and(|entry| entry.rests_on_pending && entry.fact.is_ok()) => {
                Certainty::Pending
            }
            Some(Progress::Awaited) => Certainty::Pending,
            Some(Progress::Typing) if self.scene.feed_of(name).is_some() => Certainty::Pending,
            _ if self.doubt(name).is_some() => Certainty::Unknown,
            _ => Certainty::Known,
        }
    }

    /// Publishes nothing, and sets off no action but those of triggers.
    pub(super) fn hear(self: &Rc<Self>, window: &mut Window, name: &Name, news: News) -> Result<(), String> {
        if self.scene.is_derived(name) {
            return check_writable(name, true);
        }
        // The screen's values answer the scene's own changes, so a loop of triggers may run through them.
        if !builtin::ALL.contains(&&**name) {
            self.renew_allowance(window);
            self.begin_change();
            self.triggers.note_news_of(name);
        }
        let entry = self.understand(name, news, window.now());
        if let (Err(doubt @ Doubt::StrangeWord), Some(word)) = (&entry.fact, &entry.word)
            && self.is_first_complaint(name)
        {
            tracing::warn!("value `{name}` is unknown: {doubt} (`{}`)", excerpt(word, 40));
        }
        match self.postpone(name, entry) {
            Some(entry) => self.accept(window, name, entry),
            None => Ok(()),
        }
    }

    pub(super) fn understand(&self, name: &str, news: News, now: Timestamp) -> Entry {
        let words = self.scene.words_of(name);
        let (value, word) = match news {
            News::NoReading => return Entry::new(Err(Doubt::NoReading), now),
            News::Told(value) => (Some(value), None),
            News::Reading(raw) => match self.scene.declared(name).and_then(|spec| spec.read.as_ref()) {
                Some(read) => {
                    let cause = Cause::of_window().with_value(Some(raw.clone()));
                    (self.known(read.to_value(&self.viewpoint_of(&cause))), Some(raw))
                }
                None => (Some(raw.clone()), words.and(Some(raw))),
            },
        };
        let fact = value.ok_or(Doubt::UnknownInput).and_then(|value| {
            let Some(words) = words else { return Ok(value) };
            let is_devices_own = word.as_ref() == Some(&value);
            let meaning = if is_devices_own { words.heard(&value) } else { words.meant(&value) };
            meaning.map(Value::from).ok_or(Doubt::StrangeWord)
        });
        Entry { word, ..Entry::new(fact, now) }
    }

    pub(super) fn accept(
        self: &Rc<Self>,
        window: &mut Window,
        name: &Name,
        entry: Entry,
    ) -> Result<(), String> {
        // A default and a change on trial are not saved, so it is news even if it is the same.
        let is_news =
            entry.fact.is_ok() && (self.store.borrow().entry(name).is_none() || self.is_on_trial(name));
        let (before, sample) = (self.get(name), entry.fact.clone());
        self.assign(window, name, Some(entry))?;
        self.add_sample(window, name, &sample);
        if is_news || self.get(name) != before {
            self.announce(name);
        }
        Ok(())
    }

    /// Tells listeners of a change that no finger made.
    pub(super) fn announce(&self, name: &Name) {
        let (value, name) = (self.get(name), name.to_string());
        self.outbox.borrow_mut().push(match value {
            Some(value) => Effect::Changed { name, value, origin: Origin::Outside },
            None => Effect::Unknown { name },
        });
    }

    /// Every change of a value ends here. With no entry, it goes back to its default.
    pub(super) fn assign(
        self: &Rc<Self>,
        window: &mut Window,
        name: &Name,
        entry: Option<Entry>,
    ) -> Result<(), String> {
        if let Some(Entry { fact: Ok(value), .. }) = &entry {
            self.check_page(name, value)?;
        }
        let before = (self.get(name), self.certainty(name));
        self.store.borrow_mut().put(name, entry)?;
        self.record(name, window.now());
        if (self.get(name), self.certainty(name)) != before {
            self.notify(&Topic::Value(name.clone()));
        }
        if **name == *builtin::ONLINE {
            self.refresh_offline_badge(window);
        }
        self.set_alarm(window, name);
        self.catch_up(window);
        Ok(())
    }

    pub(super) fn add_sample(&self, window: &mut Window, name: &Name, fact: &Fact) {
        let Some(number) = fact.as_ref().ok().and_then(Value::as_number) else { return };
        self.store.borrow_mut().add_sample(name, number);
        self.bound_to(name).iter().for_each(|view| view.kind().add_sample(window, view.view(), number));
    }

    /// What is wrong with a value's readings is said once for each scene.
    pub(super) fn is_first_complaint(&self, name: &Name) -> bool {
        self.complained_of.borrow_mut().insert(name.clone())
    }
}

/// Enough of a value from outside to know it by, on one line.
pub(super) fn excerpt(value: &Value, most_characters: usize) -> String {
    value
        .to_string()
        .chars()
        .take(most_characters)
        .map(|mark| if mark.is_control() { ' ' } else { mark })
        .collect()
}
