//! What has been said on one connection. It ends with the connection, and so does all that is queued.

use std::collections::{BTreeSet, HashMap, VecDeque};

use rumqttc::{Client, QoS};

/// A request that the broker has not answered yet. It answers in order.
enum Asked {
    Subscribe(String),
    Unsubscribe,
}

pub(super) struct Session {
    client: Client,
    subscribed: BTreeSet<String>,
    asked: VecDeque<Asked>,
    /// The subscription whose retained messages are coming in now.
    delivering: Option<String>,
    /// What the panel's own retained topics hold.
    retained: HashMap<String, String>,
}

impl Session {
    pub fn new(client: Client) -> Self {
        let (subscribed, asked, retained) = Default::default();
        Self { client, subscribed, asked, delivering: None, retained }
    }

    /// Whether it was queued. It is not if the connection is gone or far behind.
    pub fn publish(&self, topic: &str, payload: impl Into<Vec<u8>>, qos: QoS, retain: bool) -> bool {
        self.client.try_publish(topic, qos, retain, payload).is_ok()
    }

    /// Makes the broker hold `payload`, unless it does already.
    pub fn retain(&mut self, topic: &str, payload: &str) {
        let is_news = self.retained.get(topic).is_none_or(|held| held != payload);
        if is_news && self.publish(topic, payload, QoS::AtMostOnce, true) {
            self.retained.insert(topic.into(), payload.into());
        }
    }

    pub fn clear(&mut self, topic: &str) {
        self.retained.remove(topic);
        self.publish(topic, "", QoS::AtMostOnce, true);
    }

    /// Makes `retain` send everything again.
    pub fn forget_retained(&mut self) {
        self.retained.clear();
    }

    /// Subscribes to exactly `wanted`, and again to those in `afresh`, to get their retained messages.
    /// `unused` is a topic that nobody subscribes to.
    pub fn subscribe(&mut self, wanted: BTreeSet<String>, afresh: &BTreeSet<&str>, unused: &str) {
        let before = std::mem::take(&mut self.subscribed);
        before.difference(&wanted).for_each(|filter| self.unsubscribe(filter));
        for filter in wanted {
            if before.contains(&filter) && !afresh.contains(filter.as_str()) {
                self.subscribed.insert(filter);
            } else if self.client.try_subscribe(&filter, QoS::AtMostOnce).is_ok() {
                self.asked.push_back(Asked::Subscribe(filter.clone()));
                self.subscribed.insert(filter);
            }
        }
        // Its answer marks the end of the last subscription's retained messages.
        if matches!(self.asked.back(), Some(Asked::Subscribe(_))) {
            self.unsubscribe(unused);
        }
    }

    /// Notes an answer from the broker, and gives the filter if it was to a subscription.
    pub fn note_answer(&mut self) -> Option<&str> {
        self.delivering = match self.asked.pop_front() {
            Some(Asked::Subscribe(filter)) => Some(filter),
            Some(Asked::Unsubscribe) | None => None,
        };
        self.delivering.as_deref()
    }

    /// The subscription to blame if the connection has just failed on a message.
    pub fn into_delivering(self) -> Option<String> {
        self.delivering
    }

    pub fn disconnect(&self) {
        let _ = self.client.try_disconnect();
    }

    fn unsubscribe(&mut self, filter: &str) {
        if self.client.try_unsubscribe(filter).is_ok() {
            self.asked.push_back(Asked::Unsubscribe);
        }
    }
}
