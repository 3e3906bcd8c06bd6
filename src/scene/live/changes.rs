//! A change that the panel makes to a value: its way out, and taking it back.

use std::rc::Rc;

use super::Live;
use super::cause::Cause;
use super::store::{Change, Entry, Progress};
use super::values::excerpt;
use crate::base::value::Value;
use crate::base::wiring::{Effect, FeedSource, Outgoing, builtin};
use crate::scene::expression::{Format, Name, usual_meaning, usual_opposite};
use crate::ui::Window;
use crate::widgets::Certainty;

/// Whether the config names an MQTT broker. With none, a scene can still be tried out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Broker {
    #[default]
    None,
    Configured,
}

impl Live {
    /// Only the gate calls this. If the change cannot be sent, it is not made.
    pub(super) fn change(
        self: &Rc<Self>,
        window: &mut Window,
        name: &Name,
        value: Value,
        cause: &Cause,
        effects: &mut Vec<Outgoing>,
    ) -> Result<(), String> {
        let value = self.in_own_terms(name, value)?;
        let needs_broker = self.needs_broker(name, cause);
        if needs_broker && self.get(builtin::ONLINE).is_some_and(|online| !online.is_on()) {
            let why = match self.broker.get() {
                Broker::None => "the config file has no [mqtt] section",
                Broker::Configured => "the broker is offline",
            };
            return Err(format!("not published: {why}, so `{name}` stays as it is"));
        }
        let declared = self.scene.declared(name).and_then(|spec| spec.publication.as_ref());
        let publish =
            declared.map(|it| self.publish(it, &Cause::proposing(name, value.clone()))).transpose()?;
        let has_way_out = publish.is_some() || cause.publishes || cause.runs;
        let is_awaited = has_way_out && self.scene.feed_of(name).is_some() && !self.is_panels_own(name);
        let progress = if is_awaited { Progress::Awaited } else { Progress::Sent };
        self.put_change(window, name, value, progress, cause, effects)?;
        effects.extend(publish.map(|effect| Outgoing {
            carries: Vec::from_iter(needs_broker.then(|| name.to_string())),
            ..effect.into()
        }));
        Ok(())
    }

    /// On the way to "21", a thermostat must not be told "2".
    pub(super) fn change_unsent(
        self: &Rc<Self>,
        window: &mut Window,
        name: &Name,
        value: Value,
        cause: &Cause,
        effects: &mut Vec<Outgoing>,
    ) -> Result<(), String> {
        let Ok(value) = self.in_own_terms(name, value) else { return Ok(()) };
        self.put_change(window, name, value, Progress::Typing, cause, effects)
    }

    fn put_change(
        self: &Rc<Self>,
        window: &mut Window,
        name: &Name,
        value: Value,
        progress: Progress,
        cause: &Cause,
        effects: &mut Vec<Outgoing>,
    ) -> Result<(), String> {
        let (before, was_typed) = self.store.borrow().entry(name).map_or((None, false), |entry| {
            let is_same = entry.fact.as_ref() == Ok(&value);
            (entry.last_settled(), is_same && entry.progress() == Some(Progress::Typing))
        });
        let entry = Entry::new(Ok(value.clone()), window.now());
        self.assign(window, name, Some(Entry { change: Some(Change { progress, before }), ..entry }))?;
        self.overtake_news(name);
        if !was_typed {
            // A wish is no reading.
            if self.certainty(name) == Certainty::Known {
                self.add_sample(window, name, &Ok(value.clone()));
            }
            let changed = Effect::Changed { name: name.to_string(), value, origin: cause.origin };
            effects.push(Outgoing { is_on_trial: self.is_on_trial(name), ..changed.into() });
        }
        Ok(())
    }

    /// Undoes the panel's change, unless the world outside has spoken since.
    pub(super) fn take_back(self: &Rc<Self>, window: &mut Window, name: &Name) {
        let Some(change) = self.store.borrow().entry(name).and_then(|entry| entry.change.clone()) else {
            return;
        };
        let before = self.aged(name, change.before.map(|entry| *entry), window.now());
        match self.assign(window, name, before) {
            Ok(()) => self.announce(name),
            Err(cause) => tracing::warn!("{cause}"),
        }
    }

    /// Whether it goes back unless it is answered.
    pub(super) fn is_on_trial(&self, name: &str) -> bool {
        self.certainty(name) == Certainty::Pending
            && self.scene.declared(name).is_some_and(|spec| spec.reply_within.is_some())
    }

    /// Whether it waits for an answer to something that only an action can send.
    pub(super) fn needs_carrying(&self, name: &str) -> bool {
        self.certainty(name) == Certainty::Pending
            && self.scene.declared(name).is_some_and(|spec| spec.publication.is_none())
    }

    pub(super) fn is_being_typed(&self, name: &Name) -> bool {
        self.store.borrow().entry(name).and_then(Entry::progress) == Some(Progress::Typing)
    }

    /// Whether the change means nothing unless the broker gets it.
    fn needs_broker(&self, name: &Name, cause: &Cause) -> bool {
        let has_publication = self.scene.declared(name).is_some_and(|spec| spec.publication.is_some());
        let is_needed = match self.scene.feed_of(name).map(|feed| &feed.source) {
            Some(FeedSource::Mqtt { .. }) => has_publication || (cause.publishes && !cause.runs),
            // Beside a command that does the work, a message is only a report.
            _ if cause.runs => false,
            Some(_) => has_publication || cause.publishes,
            None => has_publication && self.broker.get() == Broker::Configured,
        };
        is_needed && !self.is_panels_own(name)
    }

    /// The screen's brightness and the page that shows are true whoever hears of them.
    fn is_panels_own(&self, name: &Name) -> bool {
        builtin::ALL.contains(&&**name) || self.bound_to(name).iter().any(|view| view.role().holds_pages())
    }

    /// The word that a value has for on or off: its own, or in format 2 one of the pair that its device uses.
    pub(super) fn spoken(&self, name: &str, on: bool) -> Option<Value> {
        if let Some(words) = self.scene.words_of(name) {
            return Some(words.spoken(on).clone());
        }
        let word = match self.get(name).filter(|_| self.scene.format == Format::Two)? {
            Value::Bool(_) => return None,
            digit if matches!(digit.as_number(), Some(0.0 | 1.0)) => return Some(i32::from(on).into()),
            word => word.to_string(),
        };
        let word = word.trim();
        if usual_meaning(word)? == on { Some(word.into()) } else { usual_opposite(word).map(Value::from) }
    }

    fn in_own_terms(&self, name: &Name, value: Value) -> Result<Value, String> {
        let Some(words) = self.scene.words_of(name) else {
            return Ok(if let Value::Bool(on) = value {
                self.spoken(name, on).unwrap_or(value)
            } else {
                value
            });
        };
        let strange =
            || format!("`{}` is neither an `on` nor an `off` word of `{name}`", excerpt(&value, 40));
        words.meant(&value).map(Value::from).ok_or_else(strange)
    }
}
