//! Decides what an incoming message means. This runs on the connection's thread, so that a flood of large
//! documents costs the loop nothing.

use std::collections::HashMap;
use std::sync::Arc;

use super::discovery::{self, Catalogue};
use super::plan::{CommandTopics, Needs};
use super::{MqttConfig, topic};
use crate::base::value::Value;
use crate::base::wiring::{Feed, FeedSource};
use crate::links::feeds::{Payload, Reading, Unfit};

const MOST_TOPICS: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Delivery {
    Live,
    /// The broker kept it from some time before we subscribed.
    Retained,
}

#[derive(Debug, PartialEq)]
pub(super) enum Heard {
    /// `None` is unknown.
    Value {
        name: String,
        value: Option<Value>,
    },
    Fault {
        name: String,
        why: Unfit,
    },
    /// `None` is something that the control cannot hold.
    Set {
        name: String,
        value: Option<Value>,
    },
    Press {
        view: String,
    },
    /// Home Assistant has started.
    Birth,
    /// The broker holds an entity of this daemon that the scene no longer has.
    Leftover {
        config_topic: String,
        state_topic: Option<String>,
    },
}

pub(super) fn filter_of(feed: &Feed) -> Option<&str> {
    match &feed.source {
        FeedSource::Mqtt { topic } => Some(topic),
        _ => None,
    }
}

enum Route {
    Feed(Feed),
    Set { name: String },
    Press { view: String },
    Birth,
}

#[derive(Default)]
pub(super) struct Routes {
    pub catalogue: Arc<Catalogue>,
    pub needs: Needs,
    /// The feeds that can be served, by the names of their values.
    pub feeds: HashMap<String, Feed>,
    exact: HashMap<String, Vec<Route>>,
    wild: Vec<(String, Route)>,
    configs_filter: Option<String>,
}

impl Routes {
    /// Calls `refuse` for each feed that cannot be served.
    pub fn new(
        config: &MqttConfig,
        feeds: &[Feed],
        catalogue: Arc<Catalogue>,
        mut refuse: impl FnMut(String),
    ) -> Self {
        let mut routes = Self { configs_filter: discovery::configs_filter(config), ..Self::default() };
        for feed in feeds {
            let Some(topic) = filter_of(feed) else { continue };
            if let Err(why) = topic::check_filter(topic) {
                refuse(format!("value `{}`: {why}", feed.value));
            } else if routes.needs.readings.len() == MOST_TOPICS && !routes.needs.readings.contains(topic) {
                refuse(format!("the scene reads more than the limit of {MOST_TOPICS} MQTT topics"));
            } else {
                routes.needs.readings.insert(topic.into());
                routes.feeds.insert(feed.value.clone(), feed.clone());
                routes.add(topic, Route::Feed(feed.clone()));
            }
        }
        for (name, exposed) in &catalogue.values {
            if let Some(topic) = &exposed.command_topic {
                routes.add(topic, Route::Set { name: name.clone() });
            }
        }
        for (view, button) in &catalogue.buttons {
            routes.add(&button.press_topic, Route::Press { view: view.clone() });
        }
        if let Some(birth) = discovery::birth_topic(config) {
            routes.add(&birth, Route::Birth);
            routes.needs.readings.extend([birth].into_iter().chain(routes.configs_filter.clone()));
            let sets = catalogue.values.values().filter_map(|exposed| exposed.command_topic.clone());
            let presses = catalogue.buttons.values().map(|button| button.press_topic.clone());
            routes.needs.commands = [("value/+/set", sets.collect()), ("button/+/press", presses.collect())]
                .map(|(end, topics)| CommandTopics { filter: format!("{}/{end}", config.base_topic), topics })
                .into();
        }
        Self { catalogue, ..routes }
    }

    fn add(&mut self, filter: &str, route: Route) {
        if topic::has_wildcard(filter) {
            self.wild.push((filter.into(), route));
        } else {
            self.exact.entry(filter.into()).or_default().push(route);
        }
    }

    pub fn hear(&self, topic: &str, bytes: &[u8], delivery: Delivery) -> Vec<Heard> {
        let (payload, mut heard) = (Payload::new(bytes), Vec::new());
        let wild =
            self.wild.iter().filter(|(filter, _)| topic::covers(filter, topic)).map(|(_, route)| route);
        for route in self.exact.get(topic).into_iter().flatten().chain(wild) {
            match route {
                Route::Feed(feed) => self.feed(feed, topic, &payload, &mut heard),
                // An old command must not be obeyed again at each reconnection.
                _ if delivery == Delivery::Retained => {}
                Route::Set { name } => {
                    let exposed = self.catalogue.values.get(name).zip(str::from_utf8(bytes).ok());
                    let value = exposed.and_then(|(exposed, text)| exposed.form.parse(text));
                    heard.push(Heard::Set { name: name.clone(), value });
                }
                Route::Press { view } if bytes == discovery::PRESS.as_bytes() => {
                    heard.push(Heard::Press { view: view.clone() });
                }
                Route::Birth if bytes == b"online" => heard.push(Heard::Birth),
                Route::Press { .. } | Route::Birth => {}
            }
        }
        if delivery == Delivery::Retained {
            heard.extend(self.leftover(topic, bytes));
        }
        heard
    }

    fn feed(&self, feed: &Feed, topic: &str, payload: &Payload<'_>, heard: &mut Vec<Heard>) {
        // Taking in the daemon's own report of a value would send it round for ever.
        if self.catalogue.values.get(&feed.value).is_some_and(|own| own.state_topic == topic) {
            return;
        }
        let name = || feed.value.clone();
        match payload.read(feed) {
            Reading::Value(value) => heard.push(Heard::Value { name: name(), value: Some(value) }),
            Reading::Nothing => heard.push(Heard::Value { name: name(), value: None }),
            // Devices send partial updates, and other kinds of message on the same topic.
            Reading::Absent => {}
            Reading::Unfit(why) => {
                let is_of_another_kind = feed.field.is_some() && why.is_of_whole_payload();
                heard.extend((!is_of_another_kind).then(|| Heard::Value { name: name(), value: None }));
                heard.push(Heard::Fault { name: name(), why });
            }
        }
    }

    fn leftover(&self, topic: &str, bytes: &[u8]) -> Option<Heard> {
        let is_ours = topic::covers(self.configs_filter.as_ref()?, topic);
        (is_ours && !self.catalogue.configs.contains_key(topic)).then(|| Heard::Leftover {
            config_topic: topic.into(),
            state_topic: discovery::state_topic_in(bytes),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::wiring::{Entity, EntityKind, Wiring};

    fn routes(topics: &[(&str, &str)]) -> (Routes, Vec<String>) {
        let config =
            toml::from_str("host = 'broker'\nname = 'hall'\nbase_topic = 'p'\ndiscovery = true").unwrap();
        let feeds = topics.iter().map(|&(name, topic)| Feed {
            value: name.into(),
            source: FeedSource::Mqtt { topic: topic.into() },
            field: None,
            factor: None,
        });
        let entities = [("bell", EntityKind::Button), ("lamp", EntityKind::Switch)];
        let entities = entities.map(|(key, kind)| Entity { key: key.into(), label: key.into(), kind }).into();
        let wiring = Wiring { feeds: feeds.collect(), entities, ..Wiring::default() };
        let mut refusals = Vec::new();
        (
            Routes::new(&config, &wiring.feeds, Catalogue::new(&config, &wiring).into(), |why| {
                refusals.push(why)
            }),
            refusals,
        )
    }

    fn value(name: &str, value: impl Into<Value>) -> Heard {
        Heard::Value { name: name.into(), value: Some(value.into()) }
    }

    #[test]
    fn a_message_reaches_every_feed_that_matches_it() {
        let (routes, refusals) = routes(&[("a", "home/temp"), ("b", "home/+"), ("c", "away/#"), ("d", "a#")]);
        assert_eq!(routes.hear("home/temp", b"21", Delivery::Retained), [value("a", "21"), value("b", "21")]);
        assert!(matches!(&refusals[..], [why] if why.starts_with("value `d`")) && !routes.needs.names("a#"));
    }

    #[test]
    fn a_retained_command_presses_and_sets_nothing() {
        let (routes, _) = routes(&[]);
        let commands = [
            ("p/button/bell/press", "PRESS", Heard::Press { view: "bell".into() }),
            ("p/value/lamp/set", "ON", Heard::Set { name: "lamp".into(), value: Some(true.into()) }),
        ];
        for (topic, payload, heard) in commands {
            assert_eq!(routes.hear(topic, payload.as_bytes(), Delivery::Live), [heard]);
            assert_eq!(routes.hear(topic, payload.as_bytes(), Delivery::Retained), []);
        }
        assert_eq!(routes.hear("p/button/bell/press", b"", Delivery::Live), []);
    }

    #[test]
    fn only_what_was_announced_as_a_control_can_be_set() {
        let (routes, _) = routes(&[]);
        for topic in ["p/value/secret/set", "p/value/screen.idle/set"] {
            assert_eq!(routes.hear(topic, b"ON", Delivery::Live), []);
        }
    }

    #[test]
    fn a_feed_does_not_take_in_its_own_report() {
        assert_eq!(routes(&[("lamp", "#")]).0.hear("p/value/lamp", b"ON", Delivery::Live), []);
    }

    #[test]
    fn only_this_daemons_entities_that_are_gone_are_leftovers() {
        let (routes, _) = routes(&[]);
        let hear = |middle| {
            routes.hear(&format!("homeassistant/switch/{middle}/config"), b"{}", Delivery::Retained).len()
        };
        assert_eq!(
            ["touchchain-hall/fan", "touchchain-hall/lamp", "touchchain-attic/fan"].map(hear),
            [1, 0, 0]
        );
    }
}
