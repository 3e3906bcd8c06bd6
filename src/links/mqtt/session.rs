//! The loop's end of one connection. It ends with the connection, and so does all that is queued.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use rumqttc::{Client, QoS};

use super::ledger::{Ledger, Serial, Urgency};
use super::lock;

pub(super) struct Session {
    client: Client,
    ledger: Arc<Mutex<Ledger>>,
    /// What was last said on each of the daemon's own retained topics.
    retained: HashMap<String, String>,
}

/// Each request is queued now or never. It is not if the connection is gone or far behind.
impl Session {
    pub fn new(client: Client, ledger: Arc<Mutex<Ledger>>) -> Self {
        Self { client, ledger, retained: HashMap::new() }
    }

    pub fn publish(&self, topic: &str, payload: impl Into<Vec<u8>>, retain: bool) -> Option<Serial> {
        let queue = || self.client.try_publish(topic, QoS::AtLeastOnce, retain, payload).is_ok();
        lock(&self.ledger).ask(Urgency::Now, queue)
    }

    /// At QoS 0, so that the broker never sends a command a second time.
    pub fn subscribe(&self, filter: &str) -> Option<Serial> {
        lock(&self.ledger)
            .ask(Urgency::CanWait, || self.client.try_subscribe(filter, QoS::AtMostOnce).is_ok())
    }

    pub fn unsubscribe(&self, filter: &str) -> Option<Serial> {
        lock(&self.ledger).ask(Urgency::CanWait, || self.client.try_unsubscribe(filter).is_ok())
    }

    pub fn holds(&self, topic: &str, payload: &str) -> bool {
        self.retained.get(topic).is_some_and(|held| held == payload)
    }

    /// Makes the broker hold `payload`, unless it does already.
    pub fn retain(&mut self, topic: &str, payload: &str) {
        if !self.holds(topic, payload)
            && self.client.try_publish(topic, QoS::AtMostOnce, true, payload).is_ok()
        {
            self.retained.insert(topic.into(), payload.into());
        }
    }

    /// Leaves nothing retained, and tells those who listen now `payload`. Home Assistant ignores an empty state.
    pub fn reset(&mut self, topic: &str, payload: &str) {
        let send = |is_retained, payload| {
            self.client.try_publish(topic, QoS::AtMostOnce, is_retained, payload).is_ok()
        };
        if !self.holds(topic, payload) && send(true, "") && send(false, payload) {
            self.retained.insert(topic.into(), payload.into());
        }
    }

    pub fn clear(&mut self, topic: &str) {
        self.forget(topic);
        let _ = self.client.try_publish(topic, QoS::AtMostOnce, true, "");
    }

    /// Makes `retain` send it again.
    pub fn forget(&mut self, topic: &str) {
        self.retained.remove(topic);
    }

    pub fn forget_all(&mut self) {
        self.retained.clear();
    }

    pub fn disconnect(&self) {
        let _ = self.client.try_disconnect();
    }
}
