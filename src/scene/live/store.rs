//! The named values, each with how far it can be believed. They outlive a reload.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::histories::Histories;
use crate::base::time::Timestamp;
use crate::base::value::Value;
use crate::scene::expression::{Data, Name};

const MOST_VALUES: usize = 20_000;
/// A `bind` in a `for` can name ever new values.
const MOST_DEFAULTS: usize = 100_000;
const MOST_TEXT_MIB: usize = 16;

/// Why a value is unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Doubt {
    #[error("nothing has come from its source")]
    Unheard,
    #[error("its source has no reading")]
    NoReading,
    #[error("its source has been silent for longer than `stale_after`")]
    Stale,
    #[error("it was given a word that is in neither `on` nor `off`")]
    StrangeWord,
    #[error("its expression reads what is unknown, or cannot be worked out")]
    UnknownInput,
}

pub(super) type Fact = Result<Value, Doubt>;

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub fact: Fact,
    pub since: Timestamp,
    /// The reading that `read`, `on` and `off` made it from, for when a reload changes those.
    pub word: Option<Value>,
    /// Present while the latest word on it is the panel's own, and can be taken back.
    pub change: Option<Change>,
    /// It was computed from a value that is pending.
    pub rests_on_pending: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Change {
    pub progress: Progress,
    /// None for the scene's default.
    pub before: Option<Box<Entry>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Progress {
    /// It is not sent until editing ends.
    Typing,
    /// No answer can come.
    Sent,
    Awaited,
}

impl Entry {
    pub fn new(fact: Fact, since: Timestamp) -> Self {
        Self { fact, since, word: None, change: None, rests_on_pending: false }
    }

    pub fn progress(&self) -> Option<Progress> {
        self.change.as_ref().map(|change| change.progress)
    }

    /// What a change that follows this one would go back to.
    pub fn last_settled(&self) -> Option<Box<Self>> {
        match &self.change {
            Some(Change { progress: Progress::Typing | Progress::Awaited, before }) => before.clone(),
            _ => Some(Box::new(Self { change: None, ..self.clone() })),
        }
    }

    fn text_bytes(&self) -> usize {
        if let Ok(Value::Text(text)) = &self.fact { text.len() } else { 0 }
    }
}

#[derive(Default)]
pub(super) struct Store {
    entries: FxHashMap<Name, Entry>,
    /// What the present scene says that a value is until something sets it.
    defaults: FxHashMap<Name, Fact>,
    /// For the values that a sparkline shows, with how many samples to keep.
    samples: FxHashMap<Name, (usize, VecDeque<f64>)>,
    pub histories: Histories,
    /// The lists and maps that formulas have read, each with the text that it was parsed from.
    documents: FxHashMap<Name, (Arc<str>, Data)>,
    text_bytes: usize,
}

impl Store {
    /// None for a name that nothing has set and that has no source.
    pub fn fact(&self, name: &str) -> Option<&Fact> {
        self.entries.get(name).map(|entry| &entry.fact).or_else(|| self.defaults.get(name))
    }

    pub fn get(&self, name: &str) -> Option<Value> {
        self.fact(name)?.as_ref().ok().cloned()
    }

    pub fn entry(&self, name: &str) -> Option<&Entry> {
        self.entries.get(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.entries.keys().chain(self.defaults.keys().filter(|&name| !self.entries.contains_key(name)))
    }

    /// With no entry, the value goes back to its default.
    pub fn put(&mut self, name: &Name, entry: Option<Entry>) -> Result<(), String> {
        let Some(entry) = entry else {
            self.take(name);
            return Ok(());
        };
        let old = self.entries.get(name);
        let total = self.text_bytes - old.map_or(0, Entry::text_bytes) + entry.text_bytes();
        if let Some(limit) = entry.fact.as_ref().ok().and_then(Value::exceeded_limit) {
            return Err(format!("`{name}` is over the value length limit of {limit} bytes"));
        } else if old.is_none() && self.entries.len() >= MOST_VALUES {
            return Err(format!("`{name}` is over the limit of {MOST_VALUES} values"));
        } else if total > MOST_TEXT_MIB << 20 {
            return Err(format!("`{name}` is over the limit of {MOST_TEXT_MIB} MiB for all values together"));
        }
        self.text_bytes = total;
        self.documents.remove(name);
        self.entries.insert(name.clone(), entry);
        Ok(())
    }

    pub fn take(&mut self, name: &str) -> Option<Entry> {
        self.documents.remove(name);
        self.entries.remove(name).inspect(|entry| self.text_bytes -= entry.text_bytes())
    }

    pub fn clear_defaults(&mut self) {
        self.defaults.clear();
    }

    /// The first default that is offered for a name stands. Says whether this was it.
    pub fn offer_default(&mut self, name: &Name, fact: Fact) -> bool {
        let is_first = !self.defaults.contains_key(name) && self.defaults.len() < MOST_DEFAULTS;
        if is_first {
            self.set_default(name, fact);
        }
        is_first
    }

    pub fn set_default(&mut self, name: &Name, fact: Fact) {
        self.defaults.insert(name.clone(), fact);
    }

    /// A value as a formula sees it. A document is parsed once, however many read it.
    pub fn data(&mut self, name: &str, value: &Value) -> Data {
        let is_stored =
            |text| matches!(self.fact(name), Some(Ok(Value::Text(own))) if Arc::ptr_eq(own, text));
        let text = match value {
            Value::Text(text) if text.trim_start().starts_with(['[', '{']) && is_stored(text) => text,
            _ => return Data::spelt_by(value),
        };
        if self.documents.get(name).is_none_or(|(parsed, _)| !Arc::ptr_eq(parsed, text)) {
            self.documents.insert(name.into(), (text.clone(), Data::spelt_by(value)));
        }
        self.documents[name].1.clone()
    }

    pub fn add_sample(&mut self, name: &str, number: f64) {
        if let Some((room, history)) = self.samples.get_mut(name) {
            history.push_back(number);
            history.drain(..history.len().saturating_sub(*room));
        }
    }

    /// Keeps at least this many of a value's latest numbers from now on, and gives those that there are.
    pub fn history(&mut self, name: &Name, samples: usize) -> Vec<f64> {
        if self.samples.len() >= MOST_VALUES && !self.samples.contains_key(name) {
            return Vec::new();
        }
        let (room, history) = self.samples.entry(name.clone()).or_default();
        *room = samples.max(*room);
        history.iter().copied().collect()
    }
}
