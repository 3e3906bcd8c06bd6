//! Keeps what the broker retains for the daemon up to date: its entities, their states, and that it is online.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;
use std::time::Duration;

use super::discovery::{self, Catalogue};
use super::exposed::Form;
use super::inbox::MOST_LEFTOVERS;
use super::session::Session;
use super::{MqttConfig, topic};
use crate::base::time::Timestamp;
use crate::base::value::Value;

const ONLINE: &str = "online";
pub(super) const OFFLINE: &str = "offline";
/// The least time between two reports of states.
const REPORT_INTERVAL: Duration = Duration::from_millis(100);
/// Lets the scene act on a command before the state that answers it is sent.
const ANSWER_DELAY: Duration = Duration::from_millis(10);
/// Home Assistant asks devices not to answer its birth message all at once.
const BIRTH_DELAY: Duration = Duration::from_secs(1);
/// No broker retains empty text, so it is sent again when Home Assistant has had time to subscribe.
const EMPTY_TEXT_DELAY: Duration = Duration::from_secs(3);

pub(super) struct Announcer {
    availability_topic: String,
    /// How each state topic of this daemon starts.
    own_values: String,
    catalogue: Arc<Catalogue>,
    /// The exposed values that are known.
    values: HashMap<String, Value>,
    /// Entities that were left while the catalogue was provisional, with their state topics.
    spared: BTreeMap<String, Option<String>>,
    unreported: BTreeSet<String>,
    next_report: Timestamp,
    announce_at: Option<Timestamp>,
    /// When to answer Home Assistant's birth message.
    birth_at: Option<Timestamp>,
    repeat_empty_at: Option<Timestamp>,
}

impl Announcer {
    pub fn new(config: &MqttConfig) -> Self {
        Self {
            availability_topic: config.availability_topic(),
            own_values: format!("{}/value/", config.base_topic),
            catalogue: Arc::default(),
            values: HashMap::new(),
            spared: BTreeMap::new(),
            unreported: BTreeSet::new(),
            next_report: Timestamp::ZERO,
            announce_at: None,
            birth_at: None,
            repeat_empty_at: None,
        }
    }

    /// The announcement waits for the next `pump`, by when the new scene's values have been reported.
    pub fn rewire(&mut self, catalogue: Arc<Catalogue>, session: Option<&mut Session>) {
        let before = std::mem::replace(&mut self.catalogue, catalogue);
        self.values.retain(|name, _| self.catalogue.values.contains_key(name));
        self.announce_at_once();
        // With no session, the next one will find them again.
        let spared = std::mem::take(&mut self.spared);
        let Some(session) = session else { return };
        spared.into_iter().for_each(|(config, state)| self.remove_entity(&config, state, session));
        for (topic, payload) in &before.configs {
            // Checked here too, to spare parsing every payload.
            if !self.catalogue.configs.contains_key(topic) {
                self.remove_entity(topic, discovery::state_topic_in(payload.as_bytes()), session);
            }
        }
    }

    pub fn announce_at_once(&mut self) {
        self.announce_at = Some(Timestamp::ZERO);
    }

    pub fn note_birth(&mut self, now: Timestamp) {
        self.birth_at.get_or_insert(now + BIRTH_DELAY);
    }

    pub fn report(&mut self, name: &str, value: Option<&Value>) {
        if self.catalogue.values.contains_key(name) {
            match value {
                Some(value) => self.values.insert(name.into(), value.clone()),
                None => self.values.remove(name),
            };
            self.unreported.insert(name.into());
        }
    }

    /// Has a value's state sent even if it stays as it is, as it does when a command is refused.
    pub fn answer(&mut self, name: String, now: Timestamp, session: &mut Session) {
        if let Some(exposed) = self.catalogue.values.get(&name) {
            session.forget(&exposed.state_topic);
            self.unreported.insert(name);
            self.next_report = self.next_report.max(now + ANSWER_DELAY);
        }
    }

    /// Clears a discovery topic and the state topic that it named, unless the scene has them or may have.
    pub fn remove_entity(&mut self, config_topic: &str, state_topic: Option<String>, session: &mut Session) {
        if self.catalogue.configs.contains_key(config_topic) {
            return;
        }
        // The payload may have come from the broker, and must not make us clear another's topic.
        let state_topic = state_topic.filter(|topic| {
            let in_use = self.catalogue.values.values().any(|exposed| exposed.state_topic == *topic);
            topic.starts_with(&self.own_values) && topic::check_name(topic).is_ok() && !in_use
        });
        if !self.catalogue.is_provisional {
            session.clear(config_topic);
            state_topic.iter().for_each(|topic| session.clear(topic));
        } else if self.spared.len() < MOST_LEFTOVERS {
            let form =
                if config_topic.rsplit('/').nth(3) == Some("text") { Form::Text } else { Form::Switch };
            state_topic.iter().for_each(|topic| session.reset(topic, form.unknown_state()));
            self.spared.insert(config_topic.into(), state_topic);
        }
    }

    /// It counts only while there is a session.
    pub fn deadline(&self) -> Option<Timestamp> {
        let report = (!self.unreported.is_empty()).then_some(self.next_report);
        [report, self.announce_at, self.birth_at, self.repeat_empty_at].into_iter().flatten().min()
    }

    pub fn pump(&mut self, now: Timestamp, session: &mut Session) {
        if self.birth_at.take_if(|at| *at <= now).is_some() {
            session.forget_all();
            self.announce_at_once();
        }
        if self.announce_at.take().is_some() {
            self.announce(now, session);
        }
        if self.repeat_empty_at.take_if(|at| *at <= now).is_some() {
            for (name, exposed) in &self.catalogue.values {
                if session.holds(&exposed.state_topic, "") {
                    session.forget(&exposed.state_topic);
                    self.unreported.insert(name.clone());
                }
            }
        }
        if !self.unreported.is_empty() && self.next_report <= now {
            self.next_report = now + REPORT_INTERVAL;
            self.report_states(session);
        }
    }

    /// It waits for the states, so that no entity comes up in an old one.
    pub fn say_online(&self, session: &mut Session) {
        if self.unreported.is_empty() {
            session.retain(&self.availability_topic, ONLINE);
        }
    }

    /// After a proper goodbye the broker does not publish the last will, so the daemon says it itself.
    pub fn say_offline(&mut self, session: &mut Session) {
        self.report_states(session);
        session.retain(&self.availability_topic, OFFLINE);
    }

    /// A value that was never reported gets a state too, in place of what an earlier run left at the broker.
    fn announce(&mut self, now: Timestamp, session: &mut Session) {
        self.catalogue.configs.iter().for_each(|(topic, payload)| session.retain(topic, payload));
        self.unreported.extend(self.catalogue.values.keys().cloned());
        self.next_report = now;
        let has_text = self.catalogue.values.values().any(|exposed| exposed.form == Form::Text);
        self.repeat_empty_at = has_text.then(|| now + EMPTY_TEXT_DELAY);
    }

    /// What could not be queued stays unreported.
    fn report_states(&mut self, session: &mut Session) {
        self.unreported.retain(|name| {
            let Some(exposed) = self.catalogue.values.get(name) else { return false };
            let state = exposed.form.state(self.values.get(name));
            if state == exposed.form.unknown_state() {
                session.reset(&exposed.state_topic, &state);
            } else {
                session.retain(&exposed.state_topic, &state);
            }
            !session.holds(&exposed.state_topic, &state)
        });
    }
}
