//! The link to an MQTT broker, as docs/mqtt.md describes it. This is the part that lives on the loop.

mod announcer;
mod complaints;
mod config;
mod connection;
mod discovery;
mod exposed;
mod inbox;
mod ledger;
mod options;
mod plan;
mod routes;
mod session;
mod subscriptions;
#[cfg(test)]
mod tests;
mod topic;

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use announcer::Announcer;
use complaints::Complaints;
pub(crate) use config::MqttConfig;
use connection::Thread;
use discovery::{Catalogue, MOST_ENTITIES};
use inbox::{Batch, Change, Command, Inbox, Loss, MOST_PRESSES};
use routes::{Routes, filter_of};
use session::Session;
use subscriptions::Subscriptions;

use super::event::{Events, LinkEvent};
use super::feeds::{LONGEST_PAYLOAD_BYTES, LONGEST_PAYLOAD_MIB};
use super::poller::Bell;
use crate::base::time::Timestamp;
use crate::base::value::Value;
use crate::base::wiring::{Origin, Wiring, builtin};

/// The least time between two looks at the inbox.
const INBOX_INTERVAL: Duration = Duration::from_millis(20);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) struct Mqtt {
    config: MqttConfig,
    inbox: Arc<Inbox>,
    routes: Arc<Routes>,
    thread: Option<Thread>,
    session: Option<Session>,
    subscriptions: Subscriptions,
    announcer: Announcer,
    complaints: Complaints,
    next_look: Timestamp,
}

impl Mqtt {
    /// It connects only once it is wired, or it would take every entity for a leftover.
    pub fn new(config: MqttConfig, bell: Bell) -> Self {
        Self {
            inbox: Arc::new(Inbox::new(bell)),
            routes: Arc::default(),
            thread: None,
            session: None,
            subscriptions: Subscriptions::new(&config.base_topic),
            announcer: Announcer::new(&config),
            complaints: Complaints::default(),
            next_look: Timestamp::ZERO,
            config,
        }
    }

    pub fn rewire(&mut self, wiring: &Wiring, events: &mut Events) {
        if self.config.discovery_prefix.is_some() && wiring.entities.len() > MOST_ENTITIES {
            events.fail(&format!(
                "controls past the limit of {MOST_ENTITIES} are not announced to Home Assistant"
            ));
        }
        let catalogue = Arc::new(Catalogue::new(&self.config, wiring));
        let routes =
            Arc::new(Routes::new(&self.config, &wiring.feeds, catalogue.clone(), |why| events.fail(&why)));
        let before = std::mem::replace(&mut self.routes, routes.clone());
        self.inbox.set_routes(routes.clone());
        self.complaints.note_reload();
        self.subscriptions.pardon();
        let changed = routes.feeds.iter().filter(|&(name, feed)| before.feeds.get(name) != Some(feed));
        self.resubscribe(&changed.filter_map(|(_, feed)| filter_of(feed)).collect(), events);
        self.announcer.rewire(catalogue, self.session.as_mut());
        if self.thread.is_none() {
            let started = Thread::start(self.config.clone(), self.inbox.clone());
            let complain =
                |error: &_| events.fail(&format!("the system has no thread to spare for MQTT: {error}"));
            self.thread = started.inspect_err(complain).ok();
        }
    }

    /// Sends it now or never.
    pub fn publish(&self, topic: &str, payload: String, retain: bool) -> Result<(), String> {
        topic::check_name(topic)?;
        if payload.len() > LONGEST_PAYLOAD_BYTES {
            return Err(format!("the payload is over the limit of {LONGEST_PAYLOAD_MIB} MiB"));
        }
        let session = self.session.as_ref().ok_or("the broker is offline")?;
        session.publish(topic, payload, retain).ok_or("the broker is offline or too slow")?;
        Ok(())
    }

    pub fn report_tap(&self, view: &str, origin: Origin) {
        if let (Some(session), Some(button)) = (&self.session, self.routes.catalogue.buttons.get(view)) {
            session.publish(&button.tapped_topic, discovery::tap_event(origin), false);
        }
    }

    /// Notes how a value stands, with `None` for unknown. If Home Assistant sees it, its state topic follows
    /// at a later `pump`.
    pub fn report(&mut self, name: &str, value: Option<&Value>) {
        self.announcer.report(name, value);
    }

    pub fn deadline(&self) -> Option<Timestamp> {
        let look = self.inbox.has_mail().then_some(self.next_look);
        look.into_iter().chain(self.session.as_ref().and_then(|_| self.announcer.deadline())).min()
    }

    pub fn pump(&mut self, now: Timestamp, events: &mut Events) {
        if self.next_look <= now
            && let Some(batch) = self.inbox.take()
        {
            self.next_look = now + INBOX_INTERVAL;
            self.take_in(batch, now, events);
        }
        if let Some(session) = &mut self.session {
            self.announcer.pump(now, session);
            // A command that is sent on seeing this must find its subscription.
            if self.subscriptions.are_all_sent() {
                self.announcer.say_online(session);
            }
        }
    }

    pub fn shut_down(mut self) {
        let thread = self.thread.take().filter(|_| self.session.is_some());
        let ending = thread.map(Thread::stop);
        drop(self);
        if let Some(ending) = ending {
            ending.wait();
        }
    }

    fn take_in(&mut self, batch: Batch, now: Timestamp, events: &mut Events) {
        self.follow(batch.changes, events);
        for (name, why) in batch.faults {
            if let Some(filter) = self.routes.feeds.get(&name).and_then(filter_of) {
                self.complaints.of_payload(filter, &name, &why, events);
            }
        }
        for (name, value) in batch.values {
            match value {
                Some(value) => {
                    events.push(LinkEvent::Value { is_live: batch.live.contains(&name), name, value })
                }
                None => events.unknown(name),
            }
        }
        events.extend(batch.commands.into_iter().map(|command| match command {
            Command::Set { name, value } => LinkEvent::Set { name, value },
            Command::Press { view } => LinkEvent::Press { view },
        }));
        if batch.presses > MOST_PRESSES {
            let interval = INBOX_INTERVAL.as_millis();
            let why = format!("presses over the rate limit of {MOST_PRESSES} in {interval} ms are dropped");
            self.complaints.of_traffic(&why, events);
        }
        let Some(session) = &mut self.session else { return };
        batch.to_answer.into_iter().for_each(|name| self.announcer.answer(name, now, session));
        if batch.birth {
            self.announcer.note_birth(now);
        }
        for (config_topic, state_topic) in batch.leftovers {
            self.announcer.remove_entity(&config_topic, state_topic, session);
        }
    }

    fn follow(&mut self, changes: Vec<Change>, events: &mut Events) {
        let (mut refused, mut needs_plan) = (Vec::new(), false);
        for change in changes {
            match change {
                Change::Connected(session) => {
                    tracing::info!(
                        "connected to the MQTT broker at {}:{}",
                        self.config.host,
                        self.config.port
                    );
                    (self.session, needs_plan) = (Some(session), true);
                    self.complaints.note_connection();
                    self.announcer.announce_at_once();
                    events.value(builtin::ONLINE, true.into());
                }
                Change::Answered(serial, verdict) => {
                    refused.extend(self.subscriptions.note_answer(serial, verdict))
                }
                Change::Lost(loss) => self.lose(loss, events),
            }
        }
        let named = refused.iter().filter(|filter| self.routes.needs.names(filter));
        self.complaints.of_filters("the broker does not allow it for this user", named, events);
        if needs_plan || !refused.is_empty() {
            self.resubscribe(&BTreeSet::new(), events);
        } else if let Some(session) = &self.session {
            self.subscriptions.advance(session);
        }
    }

    fn lose(&mut self, loss: Loss, events: &mut Events) {
        if self.session.take().is_some() {
            events.value(builtin::ONLINE, false.into());
        }
        match loss {
            Loss::Unreachable(why) => {
                self.subscriptions.pardon();
                if self.complaints.is_new_obstacle(&why) {
                    tracing::warn!(
                        "the MQTT broker at {}:{} is offline: {why}",
                        self.config.host,
                        self.config.port
                    );
                }
            }
            Loss::Misconfigured(why) if self.complaints.is_new_obstacle(&why) => {
                events.fail(&format!("MQTT: {why}"))
            }
            Loss::Misconfigured(_) => {}
            Loss::OversizedMessage => match self.subscriptions.note_oversized_message() {
                Some(filter) => {
                    let why = format!("it brings a message over the limit of {LONGEST_PAYLOAD_MIB} MiB");
                    self.complaints.of_filters(&why, std::iter::once(&filter), events);
                }
                None => {
                    let why = format!("a message is over the limit of {LONGEST_PAYLOAD_MIB} MiB");
                    self.complaints.of_traffic(&why, events);
                }
            },
        }
        self.subscriptions.note_loss();
    }

    /// The filters in `afresh` get their retained messages again. A feed that cannot be heard is unknown.
    fn resubscribe(&mut self, afresh: &BTreeSet<&str>, events: &mut Events) {
        let Some(session) = &self.session else { return };
        let plan = self.subscriptions.replan(&self.routes.needs, afresh);
        self.subscriptions.advance(session);
        let left_out = plan.left_out.iter().filter(|&filter| self.routes.needs.readings.contains(filter));
        self.complaints.of_filters(
            "it and another feed would each bring the daemon's commands",
            left_out,
            events,
        );
        for (name, feed) in &self.routes.feeds {
            if filter_of(feed).is_some_and(|filter| plan.omits(filter)) {
                events.unknown(name);
            }
        }
    }
}

impl Drop for Mqtt {
    fn drop(&mut self) {
        self.thread = None;
        for change in self.inbox.take().unwrap_or_default().changes {
            if let Change::Connected(session) = change {
                self.session = Some(session);
            }
        }
        if let Some(session) = &mut self.session {
            self.announcer.say_offline(session);
            session.disconnect();
        }
    }
}
