//! What the connection's thread has for the loop. It is bounded, however fast the broker talks.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::{Arc, Mutex};

use super::ledger::Serial;
use super::lock;
use super::routes::{Delivery, Heard, Routes};
use super::session::Session;
use super::subscriptions::Verdict;
use crate::base::value::Value;
use crate::links::feeds::Unfit;
use crate::links::poller::Bell;

/// In one batch. More than a hand could cause, and few enough for the scene to act on.
pub(super) const MOST_PRESSES: usize = 16;
/// Past this many commands in one batch, a value's new command replaces its last.
const MOST_COMMANDS: usize = 64;
pub(super) const MOST_LEFTOVERS: usize = 4096;

/// A change in the state of the connection.
pub(super) enum Change {
    Connected(Session),
    Answered(Serial, Verdict),
    Lost(Loss),
}

pub(super) enum Loss {
    /// The broker is away, which the scene shows as being offline.
    Unreachable(String),
    /// Somebody has to mend a setting.
    Misconfigured(String),
    OversizedMessage,
}

#[derive(Debug, PartialEq)]
pub(super) enum Command {
    Set { name: String, value: Value },
    Press { view: String },
}

#[derive(Default)]
pub(super) struct Batch {
    pub changes: Vec<Change>,
    /// Only the latest of each, with `None` for unknown.
    pub values: BTreeMap<String, Option<Value>>,
    /// Those of them that were not retained.
    pub live: BTreeSet<String>,
    pub faults: BTreeMap<String, Unfit>,
    /// In the order in which they came.
    pub commands: Vec<Command>,
    /// It counts those that were dropped too.
    pub presses: usize,
    /// The values that somebody tried to set.
    pub to_answer: BTreeSet<String>,
    pub birth: bool,
    /// State topics by discovery topics.
    pub leftovers: BTreeMap<String, Option<String>>,
}

impl Batch {
    fn add(&mut self, heard: Heard, delivery: Delivery) {
        match heard {
            Heard::Value { name, value } => {
                self.live.extend((delivery == Delivery::Live).then(|| name.clone()));
                self.values.insert(name, value);
            }
            Heard::Fault { name, why } => drop(self.faults.entry(name).or_insert(why)),
            Heard::Set { name, value } => {
                self.to_answer.insert(name.clone());
                value.into_iter().for_each(|value| self.add_set(name.clone(), value));
            }
            Heard::Press { view } => {
                self.presses = self.presses.saturating_add(1);
                self.commands.extend((self.presses <= MOST_PRESSES).then_some(Command::Press { view }));
            }
            Heard::Birth => self.birth = true,
            Heard::Leftover { .. } if self.leftovers.len() == MOST_LEFTOVERS => {}
            Heard::Leftover { config_topic, state_topic } => {
                drop(self.leftovers.insert(config_topic, state_topic))
            }
        }
    }

    fn add_set(&mut self, name: String, value: Value) {
        let is_earlier =
            |command: &Command| matches!(command, Command::Set { name: other, .. } if *other == name);
        if self.commands.len() >= MOST_COMMANDS
            && let Some(index) = self.commands.iter().rposition(is_earlier)
        {
            self.commands.remove(index);
        }
        self.commands.push(Command::Set { name, value });
    }
}

/// What a feed has had on this connection.
#[derive(Clone, Copy, PartialEq)]
enum Fed {
    Retained,
    /// A retained message can tell it nothing newer. Those come again when another feed subscribes.
    UpToDate,
}

#[derive(Default)]
struct Shared {
    batch: Option<Batch>,
    routes: Arc<Routes>,
    fed: HashMap<String, Fed>,
}

impl Shared {
    fn is_news(&mut self, heard: &Heard, delivery: Delivery) -> bool {
        let Heard::Value { name, .. } = heard else { return true };
        let fed = self.fed.entry(name.clone()).or_insert(Fed::Retained);
        if delivery == Delivery::Live {
            *fed = Fed::UpToDate;
        }
        delivery == Delivery::Live || *fed == Fed::Retained
    }

    fn open_batch(&mut self, bell: &Bell) -> &mut Batch {
        self.batch.get_or_insert_with(|| {
            bell.ring();
            Batch::default()
        })
    }
}

pub(super) struct Inbox {
    shared: Mutex<Shared>,
    bell: Bell,
}

impl Inbox {
    pub fn new(bell: Bell) -> Self {
        Self { shared: Mutex::default(), bell }
    }

    /// Forgets what was heard for feeds that have changed.
    pub fn set_routes(&self, routes: Arc<Routes>) {
        let shared = &mut *lock(&self.shared);
        let before = std::mem::replace(&mut shared.routes, routes);
        let is_unchanged = |name: &String| before.feeds.get(name) == shared.routes.feeds.get(name);
        shared.fed.retain(|name, _| is_unchanged(name));
        shared.fed.values_mut().for_each(|fed| *fed = Fed::UpToDate);
        if let Some(batch) = &mut shared.batch {
            batch.values.retain(|name, _| is_unchanged(name));
            batch.faults.retain(|name, _| is_unchanged(name));
        }
    }

    pub fn post_change(&self, change: Change) {
        let mut shared = lock(&self.shared);
        if matches!(change, Change::Connected(_)) {
            shared.fed.clear();
        }
        shared.open_batch(&self.bell).changes.push(change);
    }

    pub fn post_message(&self, topic: &str, payload: &[u8], delivery: Delivery) {
        loop {
            // The lock is not held meanwhile, as the loop would have to wait for a large document.
            let routes = lock(&self.shared).routes.clone();
            let all_heard = routes.hear(topic, payload, delivery);
            let mut shared = lock(&self.shared);
            if Arc::ptr_eq(&routes, &shared.routes) {
                for heard in all_heard {
                    if shared.is_news(&heard, delivery) {
                        shared.open_batch(&self.bell).add(heard, delivery);
                    }
                }
                return;
            }
        }
    }

    pub fn has_mail(&self) -> bool {
        lock(&self.shared).batch.is_some()
    }

    pub fn take(&self) -> Option<Batch> {
        lock(&self.shared).batch.take()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_leaves_the_last_of_each_value_and_a_bounded_number_of_commands() {
        let mut batch = Batch::default();
        for number in 1..=10_000 {
            batch.add(Heard::Value { name: "level".into(), value: Some(number.into()) }, Delivery::Live);
            batch.add(Heard::Fault { name: "level".into(), why: Unfit::NotText }, Delivery::Live);
            batch.add(Heard::Press { view: "bell".into() }, Delivery::Live);
            batch.add(Heard::Set { name: "gain".into(), value: Some(number.into()) }, Delivery::Live);
        }
        assert_eq!(Vec::from_iter(batch.values), [("level".into(), Some(10_000.into()))]);
        let presses = batch.commands.iter().filter(|command| matches!(command, Command::Press { .. }));
        assert_eq!((presses.count(), batch.commands.len()), (MOST_PRESSES, MOST_COMMANDS));
        assert_eq!(batch.commands.last(), Some(&Command::Set { name: "gain".into(), value: 10_000.into() }));
    }
}
