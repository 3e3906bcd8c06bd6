//! What the connection's thread has for the loop. It is bounded, however fast the broker talks.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::routes::{Heard, Routes};
use crate::links::feeds::Unfit;
use crate::links::poller::Bell;
use crate::value::Value;

/// In one batch. More than a hand could cause, and few enough for the scene to act on.
pub(super) const MOST_PRESSES: usize = 16;
const MOST_LEFTOVERS: usize = 4096;

/// A change in the state of the connection.
pub(super) enum Change {
    Connected(rumqttc::Client),
    /// The broker answered the oldest subscription that it had not answered yet.
    Subscribed {
        granted: bool,
    },
    Unsubscribed,
    Lost(Loss),
}

pub(super) enum Loss {
    /// The broker is away, which the panel shows as being offline.
    Unreachable(String),
    /// Somebody has to mend a setting.
    Misconfigured(String),
    OversizedMessage,
}

#[derive(Default)]
pub(super) struct Batch {
    pub changes: Vec<Change>,
    /// Only the latest of each.
    pub values: BTreeMap<String, Result<Value, Unfit>>,
    pub presses: Vec<String>,
    pub too_many_presses: bool,
    pub birth: bool,
    /// State topics by discovery topics.
    pub leftovers: BTreeMap<String, Option<String>>,
}

impl Batch {
    pub fn add(&mut self, heard: Heard) {
        match heard {
            // Devices often send several kinds of message on one topic, and only some have the field.
            Heard::Value { name, value: Err(why) } => drop(self.values.entry(name).or_insert(Err(why))),
            Heard::Value { name, value } => drop(self.values.insert(name, value)),
            Heard::Press { .. } if self.presses.len() == MOST_PRESSES => self.too_many_presses = true,
            Heard::Press { view } => self.presses.push(view),
            Heard::Birth => self.birth = true,
            Heard::Leftover { .. } if self.leftovers.len() == MOST_LEFTOVERS => {}
            Heard::Leftover { config_topic, state_topic } => {
                drop(self.leftovers.insert(config_topic, state_topic))
            }
        }
    }
}

pub(super) struct Inbox {
    batch: Mutex<Option<Batch>>,
    routes: Mutex<Arc<Routes>>,
    bell: Bell,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Inbox {
    pub fn new(bell: Bell) -> Self {
        Self { batch: Mutex::default(), routes: Mutex::default(), bell }
    }

    pub fn set_routes(&self, routes: Arc<Routes>) {
        *lock(&self.routes) = routes;
    }

    pub fn post_change(&self, change: Change) {
        self.post(|batch| batch.changes.push(change));
    }

    pub fn post_message(&self, topic: &str, payload: &[u8], retained: bool) {
        let routes = lock(&self.routes).clone();
        for heard in routes.hear(topic, payload, retained) {
            self.post(|batch| batch.add(heard));
        }
    }

    pub fn has_mail(&self) -> bool {
        lock(&self.batch).is_some()
    }

    pub fn take(&self) -> Option<Batch> {
        lock(&self.batch).take()
    }

    fn post(&self, add: impl FnOnce(&mut Batch)) {
        let mut batch = lock(&self.batch);
        if batch.is_none() {
            self.bell.ring();
        }
        add(batch.get_or_insert_default());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_leaves_the_last_value_and_a_bounded_number_of_presses() {
        let mut batch = Batch::default();
        for number in 1..=10_000 {
            batch.add(Heard::Value { name: "level".into(), value: Ok(number.into()) });
            batch.add(Heard::Value { name: "level".into(), value: Err(Unfit::NoField("level".into())) });
            batch.add(Heard::Press { view: "bell".into() });
        }
        assert_eq!(Vec::from_iter(batch.values), [("level".into(), Ok(10_000.into()))]);
        assert!(batch.presses.len() == MOST_PRESSES && batch.too_many_presses);
    }
}
