//! The named values. They outlive a reload.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::scene::file::names::Name;
use crate::value::Value;

const MOST_VALUES: usize = 20_000;
const MOST_TEXT_MIB: usize = 16;

#[derive(Default)]
pub(super) struct Store {
    set: FxHashMap<Name, Value>,
    /// What the present scene says that a value is until something sets it.
    defaults: FxHashMap<Name, Value>,
    /// For the values that a sparkline shows, with how many samples to keep.
    histories: FxHashMap<Name, (usize, VecDeque<f64>)>,
    text_bytes: usize,
}

fn text_bytes(value: &Value) -> usize {
    if let Value::Text(text) = value { text.len() } else { 0 }
}

impl Store {
    pub fn get(&self, name: &str) -> Option<Value> {
        self.set.get(name).or_else(|| self.defaults.get(name)).cloned()
    }

    pub fn is_set(&self, name: &str) -> bool {
        self.set.contains_key(name)
    }

    pub fn all(&self) -> Vec<(String, Value)> {
        let defaults = self.defaults.iter().filter(|(name, _)| !self.is_set(name));
        let mut all: Vec<_> =
            self.set.iter().chain(defaults).map(|(name, value)| (name.to_string(), value.clone())).collect();
        all.sort_by(|a, b| a.0.cmp(&b.0));
        all
    }

    pub fn set(&mut self, name: &Name, value: Value) -> Result<(), String> {
        let old = self.set.get(name);
        let total = self.text_bytes - old.map_or(0, text_bytes) + text_bytes(&value);
        if text_bytes(&value) > Value::LONGEST_BYTES {
            return Err(format!("`{name}` is over the value length limit of {} bytes", Value::LONGEST_BYTES));
        } else if old.is_none() && self.set.len() >= MOST_VALUES {
            return Err(format!("`{name}` is over the limit of {MOST_VALUES} values"));
        } else if total > MOST_TEXT_MIB << 20 {
            return Err(format!("`{name}` is over the limit of {MOST_TEXT_MIB} MiB for all values together"));
        }
        if let (Some((room, history)), Some(number)) = (self.histories.get_mut(name), value.as_number()) {
            history.push_back(number);
            history.drain(..history.len().saturating_sub(*room));
        }
        self.text_bytes = total;
        self.set.insert(name.clone(), value);
        Ok(())
    }

    /// Goes back to the default.
    pub fn unset(&mut self, name: &str) {
        self.text_bytes -= self.set.remove(name).as_ref().map_or(0, text_bytes);
    }

    pub fn clear_defaults(&mut self) {
        self.defaults.clear();
    }

    /// The first default that is offered for a name stands.
    pub fn offer_default(&mut self, name: &Name, value: Value) {
        self.defaults.entry(name.clone()).or_insert(value);
    }

    /// Keeps at least this many of a value's latest numbers from now on, and gives those that there are.
    pub fn history(&mut self, name: &Name, samples: usize) -> Vec<f64> {
        let (room, history) = self.histories.entry(name.clone()).or_default();
        *room = samples.max(*room);
        history.iter().copied().collect()
    }
}
