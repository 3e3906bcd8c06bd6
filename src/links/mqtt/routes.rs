//! Decides what an incoming message means. This runs on the connection's thread, so that a flood of large
//! documents costs the loop nothing.

use std::collections::{BTreeSet, HashMap};

use super::discovery::{self, Catalogue};
use super::{MqttConfig, topic};
use crate::links::feeds::{Payload, Unfit};
use crate::value::Value;
use crate::wiring::{Feed, FeedSource};

pub(super) const MOST_TOPICS: usize = 1000;

#[derive(Debug, PartialEq)]
pub(super) enum Heard {
    Value {
        name: String,
        value: Result<Value, Unfit>,
    },
    Press {
        view: String,
    },
    /// Home Assistant has started.
    Birth,
    /// The broker holds an entity of this panel that the scene no longer has.
    Leftover {
        config_topic: String,
        state_topic: Option<String>,
    },
}

enum Route {
    Feed(Feed),
    Set { name: String },
    Press { view: String },
    Birth,
}

#[derive(Default)]
pub(super) struct Routes {
    pub catalogue: Catalogue,
    /// All that must be subscribed to.
    pub filters: BTreeSet<String>,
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
        catalogue: Catalogue,
        mut refuse: impl FnMut(String),
    ) -> Self {
        let mut routes = Self { configs_filter: discovery::configs_filter(config), ..Self::default() };
        for feed in feeds {
            let FeedSource::Mqtt { topic } = &feed.source else { continue };
            if let Err(why) = topic::check_filter(topic) {
                refuse(format!("value `{}`: {why}", feed.value));
            } else if routes.filters.len() == MOST_TOPICS && !routes.filters.contains(topic) {
                refuse(format!("the scene reads more than the limit of {MOST_TOPICS} MQTT topics"));
            } else {
                routes.filters.insert(topic.clone());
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
            let commands =
                ["value/+/set", "button/+/press"].map(|end| format!("{}/{end}", config.base_topic));
            routes.filters.extend(commands.into_iter().chain([birth]).chain(routes.configs_filter.clone()));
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

    /// `retained` marks a message that the broker kept from some time before we subscribed.
    pub fn hear(&self, topic: &str, bytes: &[u8], retained: bool) -> Vec<Heard> {
        let payload = Payload::new(bytes);
        let wild =
            self.wild.iter().filter(|(filter, _)| topic::matches(filter, topic)).map(|(_, route)| route);
        let routes = self.exact.get(topic).into_iter().flatten().chain(wild);
        let heard = routes.filter_map(|route| match route {
            Route::Feed(feed) => self.feed(feed, topic, &payload, bytes.is_empty()),
            // An old command must not be obeyed again at each reconnection.
            _ if retained => None,
            Route::Set { name } => {
                let value = self.catalogue.values.get(name)?.parse(str::from_utf8(bytes).ok()?)?;
                Some(Heard::Value { name: name.clone(), value: Ok(value) })
            }
            Route::Press { view } => {
                (bytes == discovery::PRESS.as_bytes()).then(|| Heard::Press { view: view.clone() })
            }
            Route::Birth => (bytes == b"online").then_some(Heard::Birth),
        });
        heard.chain(self.leftover(topic, bytes).filter(|_| retained)).collect()
    }

    fn feed(&self, feed: &Feed, topic: &str, payload: &Payload<'_>, is_empty: bool) -> Option<Heard> {
        // Taking in the panel's own report of a value would send it round for ever.
        let is_own_report =
            self.catalogue.values.get(&feed.value).is_some_and(|own| own.state_topic == topic);
        // An empty message clears a retained one, and is no broken document.
        let is_clearing = is_empty && feed.field.is_some();
        (!is_own_report && !is_clearing)
            .then(|| Heard::Value { name: feed.value.clone(), value: payload.value_for(feed) })
    }

    fn leftover(&self, topic: &str, bytes: &[u8]) -> Option<Heard> {
        let is_ours = topic::matches(self.configs_filter.as_ref()?, topic);
        (is_ours && !self.catalogue.configs.contains_key(topic)).then(|| Heard::Leftover {
            config_topic: topic.into(),
            state_topic: discovery::state_topic_in(bytes),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wiring::{Entity, EntityKind, Wiring};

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
            Routes::new(&config, &wiring.feeds, Catalogue::new(&config, &wiring), |why| refusals.push(why)),
            refusals,
        )
    }

    fn value(name: &str, value: impl Into<Value>) -> Heard {
        Heard::Value { name: name.into(), value: Ok(value.into()) }
    }

    #[test]
    fn a_message_reaches_every_feed_that_matches_it() {
        let (routes, refusals) = routes(&[("a", "home/temp"), ("b", "home/+"), ("c", "away/#"), ("d", "a#")]);
        assert_eq!(routes.hear("home/temp", b"21", true), [value("a", "21"), value("b", "21")]);
        assert!(
            matches!(&refusals[..], [why] if why.starts_with("value `d`")) && !routes.filters.contains("a#")
        );
    }

    #[test]
    fn a_retained_command_presses_and_sets_nothing() {
        let (routes, _) = routes(&[]);
        let commands = [
            ("p/button/bell/press", "PRESS", Heard::Press { view: "bell".into() }),
            ("p/value/lamp/set", "ON", value("lamp", true)),
        ];
        for (topic, payload, heard) in commands {
            assert_eq!(routes.hear(topic, payload.as_bytes(), false), [heard]);
            assert_eq!(routes.hear(topic, payload.as_bytes(), true), []);
            assert_eq!(routes.hear(topic, b"", false), []);
        }
    }

    #[test]
    fn only_what_was_announced_as_a_control_can_be_set() {
        let (routes, _) = routes(&[]);
        for topic in ["p/value/secret/set", "p/value/screen.idle/set"] {
            assert_eq!(routes.hear(topic, b"ON", false), []);
        }
    }

    #[test]
    fn a_feed_does_not_take_in_its_own_report() {
        assert_eq!(routes(&[("lamp", "#")]).0.hear("p/value/lamp", b"ON", false), []);
    }

    #[test]
    fn only_this_panels_entities_that_are_gone_are_leftovers() {
        let (routes, _) = routes(&[]);
        let hear = |middle| routes.hear(&format!("homeassistant/switch/{middle}/config"), b"{}", true).len();
        assert_eq!(
            ["touchchain-hall/fan", "touchchain-hall/lamp", "touchchain-attic/fan"].map(hear),
            [1, 0, 0]
        );
    }
}
