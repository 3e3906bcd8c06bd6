//! What the world outside says of a value, and passing a value on to the views that show it.

use std::rc::Rc;

use super::Live;
use super::store::{Doubt, Entry, Fact, Progress};
use super::widget::Widget;
use crate::base::text_file::unknown_name;
use crate::base::time::Timestamp;
use crate::base::value::Value;
use crate::base::wiring::{Effect, Origin, builtin};
use crate::scene::file::kind::Kind;
use crate::scene::file::names::Name;
use crate::scene::file::outline::ViewIndex;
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
        match self.store.borrow().entry(name).and_then(Entry::progress) {
            Some(Progress::Awaited) => Certainty::Pending,
            Some(Progress::Typing) if self.scene.feed_of(name).is_some() => Certainty::Pending,
            _ if self.doubt(name).is_some() => Certainty::Unknown,
            _ => Certainty::Known,
        }
    }

    /// Sets off no action and publishes nothing.
    pub(super) fn hear(self: &Rc<Self>, window: &mut Window, name: &Name, news: News) -> Result<(), String> {
        let entry = self.understand(name, news, window.now());
        if let (Err(doubt @ Doubt::StrangeWord), Some(word)) = (&entry.fact, &entry.word)
            && self.is_first_complaint(name)
        {
            tracing::warn!("value `{name}` is unknown: {doubt} (`{}`)", excerpt(word));
        }
        match self.postpone(name, entry) {
            Some(entry) => self.accept(window, name, entry),
            None => Ok(()),
        }
    }

    pub(super) fn understand(&self, name: &str, news: News, now: Timestamp) -> Entry {
        let (meaning, word) = match (self.scene.words_of(name), news) {
            (_, News::NoReading) => return Entry::new(Err(Doubt::NoReading), now),
            (None, News::Reading(value) | News::Told(value)) => return Entry::new(Ok(value), now),
            (Some(words), News::Reading(word)) => (words.heard(&word), Some(word)),
            (Some(words), News::Told(word)) => (words.meant(&word), None),
        };
        Entry { word, ..Entry::new(meaning.map(Value::from).ok_or(Doubt::StrangeWord), now) }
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
            self.dependents_of(name).try_for_each(|view| self.check_page(view, name, value))?;
        }
        let before = (self.get(name), self.certainty(name));
        self.store.borrow_mut().put(name, entry)?;
        if (self.get(name), self.certainty(name)) != before {
            self.dependents_of(name).for_each(|view| self.refresh(window, view));
        }
        if **name == *builtin::ONLINE {
            self.refresh_offline_badge(window);
        }
        self.set_alarm(window, name);
        Ok(())
    }

    pub(super) fn add_sample(&self, window: &mut Window, name: &Name, fact: &Fact) {
        let Some(number) = fact.as_ref().ok().and_then(Value::as_number) else { return };
        self.store.borrow_mut().add_sample(name, number);
        for view in self.bound_to(name) {
            if let Widget::Sparkline(line) = self.view(view).widget {
                window.update(line, |line, _| line.push(number));
            }
        }
    }

    fn dependents_of(&self, name: &str) -> impl Iterator<Item = ViewIndex> + use<'_> {
        self.dependents.get(name).into_iter().flatten().copied()
    }

    pub(super) fn bound_to(&self, name: &str) -> impl Iterator<Item = ViewIndex> {
        self.dependents_of(name).filter(move |view| self.scene.views[view.0].bind.as_deref() == Some(name))
    }

    /// The value of a `pages` view must name one of its pages.
    pub(super) fn check_page(&self, view: ViewIndex, name: &Name, value: &Value) -> Result<(), String> {
        let spec = &self.scene.views[view.0];
        let ids = spec.children.iter().map(|page| &*self.scene.views[page.0].id);
        let is_bound = matches!(spec.kind, Kind::Pages { .. }) && spec.bind.as_ref() == Some(name);
        if is_bound && !ids.clone().any(|id| value.matches(&id.into())) {
            return Err(unknown_name("page", &value.to_string(), ids));
        }
        Ok(())
    }

    /// What is wrong with a value's readings is said once for each scene.
    pub(super) fn is_first_complaint(&self, name: &Name) -> bool {
        self.complained_of.borrow_mut().insert(name.clone())
    }
}

/// Enough of a value from outside to know it by, on one line.
pub(super) fn excerpt(value: &Value) -> String {
    value.to_string().chars().take(40).map(|mark| if mark.is_control() { ' ' } else { mark }).collect()
}
