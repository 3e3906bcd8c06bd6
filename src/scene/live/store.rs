//! The named values, each with how far it can be believed. They outlive a reload.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::base::time::Timestamp;
use crate::base::value::Value;
use crate::scene::file::names::Name;

const MOST_VALUES: usize = 20_000;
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
}

pub(super) type Fact = Result<Value, Doubt>;

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub fact: Fact,
    pub since: Timestamp,
    /// The word that `on` and `off` made it from, for when a reload changes those.
    pub word: Option<Value>,
    /// Present while the latest word on it is the panel's own, and can be taken back.
    pub change: Option<Change>,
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
        Self { fact, since, word: None, change: None }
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
    histories: FxHashMap<Name, (usize, VecDeque<f64>)>,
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
        self.entries.insert(name.clone(), entry);
        Ok(())
    }

    pub fn take(&mut self, name: &str) -> Option<Entry> {
        self.entries.remove(name).inspect(|entry| self.text_bytes -= entry.text_bytes())
    }

    pub fn clear_defaults(&mut self) {
        self.defaults.clear();
    }

    /// The first default that is offered for a name stands.
    pub fn offer_default(&mut self, name: &Name, fact: Fact) {
        self.defaults.entry(name.clone()).or_insert(fact);
    }

    pub fn add_sample(&mut self, name: &str, number: f64) {
        if let Some((room, history)) = self.histories.get_mut(name) {
            history.push_back(number);
            history.drain(..history.len().saturating_sub(*room));
        }
    }

    /// Keeps at least this many of a value's latest numbers from now on, and gives those that there are.
    pub fn history(&mut self, name: &Name, samples: usize) -> Vec<f64> {
        let (room, history) = self.histories.entry(name.clone()).or_default();
        *room = samples.max(*room);
        history.iter().copied().collect()
    }
}
