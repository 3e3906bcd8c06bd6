//! Describes the daemon to Home Assistant.

use std::collections::BTreeMap;

use serde_json::{Value as Json, json};

use super::exposed::{Choice, Exposed, Form};
use super::{MqttConfig, topic};
use crate::base::wiring::{EntityKind, Origin, Wiring, builtin};

pub(super) const MOST_ENTITIES: usize = 1000;
pub(super) const PRESS: &str = "PRESS";
/// Home Assistant refuses a finer step.
const FINEST_STEP: f64 = 0.001;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Button {
    pub tapped_topic: String,
    pub press_topic: String,
}

/// All that is announced for one scene. It is empty if discovery is off.
#[derive(Clone, Debug, Default)]
pub(super) struct Catalogue {
    /// It stands in for a scene that could not be read, so an entity that it lacks may not be gone.
    pub is_provisional: bool,
    /// Discovery payloads by their topics.
    pub configs: BTreeMap<String, String>,
    pub values: BTreeMap<String, Exposed>,
    pub buttons: BTreeMap<String, Button>,
}

impl Catalogue {
    pub fn new(config: &MqttConfig, wiring: &Wiring) -> Self {
        let Some(prefix) = &config.discovery_prefix else { return Self::default() };
        let catalogue = Self { is_provisional: wiring.is_provisional, ..Self::default() };
        let mut builder = Builder { config, prefix, catalogue };
        builder.control(builtin::SCREEN_ON, "Screen", &EntityKind::Switch, json!({ "icon": "mdi:monitor" }));
        let percent = EntityKind::Number { min: 0.0, max: 100.0, step: 1.0 };
        let looks = json!({ "icon": "mdi:brightness-6", "unit_of_measurement": "%" });
        builder.control(builtin::BRIGHTNESS, "Brightness", &percent, looks);
        let pages = EntityKind::Select { options: wiring.pages.clone() };
        builder.control(builtin::PAGE, "Page", &pages, json!({ "icon": "mdi:book-open-page-variant" }));
        builder.sensor(builtin::IDLE, "Idle");
        for entity in wiring.entities.iter().take(MOST_ENTITIES) {
            let label = if entity.label.trim().is_empty() { &entity.key } else { &entity.label };
            builder.control(&entity.key, label, &entity.kind, json!({}));
        }
        builder.catalogue
    }
}

/// Matches the discovery topic of every entity that this daemon ever announced.
pub(super) fn configs_filter(config: &MqttConfig) -> Option<String> {
    Some(format!("{}/+/{}/+/config", config.discovery_prefix.as_ref()?, config.client_id()))
}

/// Where Home Assistant says that it has started.
pub(super) fn birth_topic(config: &MqttConfig) -> Option<String> {
    Some(format!("{}/status", config.discovery_prefix.as_ref()?))
}

/// What tells Home Assistant that a button has run.
pub(super) fn tap_event(origin: Origin) -> String {
    json!({ "event_type": event_type(origin) }).to_string()
}

fn event_type(origin: Origin) -> &'static str {
    match origin {
        Origin::Local => "tap",
        Origin::Outside => "remote_press",
    }
}

/// The state topic that a discovery payload names.
pub(super) fn state_topic_in(payload: &[u8]) -> Option<String> {
    Some(serde_json::from_slice::<Json>(payload).ok()?.get("state_topic")?.as_str()?.into())
}

struct Builder<'a> {
    config: &'a MqttConfig,
    prefix: &'a str,
    catalogue: Catalogue,
}

impl Builder<'_> {
    fn control(&mut self, key: &str, label: &str, kind: &EntityKind, mut fields: Json) {
        let (component, form) = match *kind {
            EntityKind::Button => return self.button(key, label),
            _ if self.catalogue.values.contains_key(key) => return,
            EntityKind::Switch => ("switch", Form::Switch),
            EntityKind::Number { min, max, step } if min < max && min.is_finite() && max.is_finite() => {
                let step = if step > 0.0 { step } else { ((max - min) / 100.0).min(1.0) };
                (fields["min"], fields["max"]) = (json!(min), json!(max));
                fields["step"] = json!(step.max(FINEST_STEP));
                ("number", Form::Number { min, max })
            }
            EntityKind::Select { ref options } if !options.is_empty() => {
                let choices = Choice::list(options);
                fields["options"] = choices.iter().map(|choice| choice.shown.as_str()).collect();
                ("select", Form::Select(choices))
            }
            EntityKind::Text => ("text", Form::Text),
            EntityKind::Number { .. } | EntityKind::Select { .. } => return,
        };
        let state_topic = self.topic("value", key);
        let command_topic = Some(format!("{state_topic}/set"));
        (fields["state_topic"], fields["command_topic"]) = (json!(state_topic), json!(command_topic));
        self.announce(component, key, label, fields);
        self.catalogue.values.insert(key.into(), Exposed { form, state_topic, command_topic });
    }

    fn sensor(&mut self, key: &str, label: &str) {
        let state_topic = self.topic("value", key);
        self.announce("binary_sensor", key, label, json!({ "state_topic": state_topic }));
        let exposed = Exposed { form: Form::Switch, state_topic, command_topic: None };
        self.catalogue.values.insert(key.into(), exposed);
    }

    /// Home Assistant has one kind of entity for pressing a button, and another for hearing that it was.
    fn button(&mut self, view: &str, label: &str) {
        if self.catalogue.buttons.contains_key(view) {
            return;
        }
        let [tapped_topic, press_topic] =
            ["tapped", "press"].map(|end| format!("{}/{end}", self.topic("button", view)));
        self.announce("button", view, label, json!({ "command_topic": press_topic, "payload_press": PRESS }));
        let event_types = [Origin::Local, Origin::Outside].map(event_type);
        let event =
            json!({ "state_topic": tapped_topic, "event_types": event_types, "device_class": "button" });
        self.announce("event", view, label, event);
        self.catalogue.buttons.insert(view.into(), Button { tapped_topic, press_topic });
    }

    fn topic(&self, group: &str, key: &str) -> String {
        format!("{}/{group}/{}", self.config.base_topic, topic::level(key))
    }

    fn announce(&mut self, component: &str, key: &str, label: &str, mut fields: Json) {
        let (node, version) = (self.config.client_id(), env!("CARGO_PKG_VERSION"));
        let config_topic = |object: &str| format!("{}/{component}/{node}/{object}/config", self.prefix);
        let mut object = topic::identifier(key);
        // One name may spell the id that another was given.
        while self.catalogue.configs.contains_key(&config_topic(&object)) {
            object.push('_');
        }
        fields["name"] = json!(label);
        fields["unique_id"] = json!(format!("{node}-{component}-{object}"));
        fields["availability_topic"] = json!(self.config.availability_topic());
        fields["device"] = json!({ "identifiers": [node], "name": self.config.name, "model": "touchchain", "sw_version": version });
        fields["origin"] = json!({ "name": "touchchain", "sw_version": version });
        self.catalogue.configs.insert(config_topic(&object), fields.to_string());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::wiring::Entity;
    use crate::links::rig::words;

    fn catalogue(settings: &str, pages: &[&str]) -> Catalogue {
        let entities = [
            ("bell", EntityKind::Button),
            ("lamp/1", EntityKind::Switch),
            ("gain", EntityKind::Number { min: 0.0, max: 0.01, step: 0.0 }),
            ("flat", EntityKind::Number { min: 1.0, max: 1.0, step: 1.0 }),
            ("note", EntityKind::Text),
            (builtin::BRIGHTNESS, EntityKind::Text),
        ];
        let entities =
            entities.map(|(key, kind)| Entity { key: key.into(), label: String::new(), kind }).into();
        let config = toml::from_str(&format!("host = 'broker'\nname = 'hall'\n{settings}")).unwrap();
        Catalogue::new(&config, &Wiring { entities, pages: words(pages), ..Wiring::default() })
    }

    #[test]
    fn nothing_is_exposed_unless_discovery_is_on() {
        let catalogue = catalogue("", &["home"]);
        assert!(catalogue.configs.is_empty() && catalogue.values.is_empty() && catalogue.buttons.is_empty());
    }

    #[test]
    fn every_payload_has_what_home_assistant_requires_of_its_component() {
        let mut components = Vec::new();
        for (topic, payload) in catalogue("discovery = true", &["home"]).configs {
            let json: Json = serde_json::from_str(&payload).unwrap();
            let levels: Vec<_> = topic.split('/').collect();
            let ["homeassistant", component, "touchchain-hall", object, "config"] = levels[..] else {
                panic!("{topic}")
            };
            assert!(
                object.chars().all(|char| char.is_ascii_alphanumeric() || "_-".contains(char)),
                "{topic}"
            );
            let required: &[&str] = match component {
                "binary_sensor" => &["state_topic"],
                "event" => &["state_topic", "event_types"],
                "select" => &["command_topic", "options"],
                _ => &["command_topic"],
            };
            for key in required.iter().chain(&["name", "unique_id", "device", "availability_topic"]) {
                assert!(!json[key].is_null() && json[key] != "", "{topic} lacks {key}");
            }
            if component == "number" {
                assert!(json["step"].as_f64() >= Some(0.001) && json["min"].as_f64() < json["max"].as_f64());
            }
            components.push(component.to_owned());
        }
        let expected = "binary_sensor button event number number select switch switch text";
        assert_eq!(components.join(" "), expected);
    }

    #[test]
    fn a_scene_with_no_pages_has_no_page_to_select() {
        assert!(!catalogue("discovery = true", &[]).values.contains_key(builtin::PAGE));
    }

    fn configs_of(entities: impl IntoIterator<Item = (String, EntityKind)>, component: &str) -> Vec<Json> {
        let entities = entities.into_iter().map(|(key, kind)| Entity { key, label: "mine".into(), kind });
        let config = toml::from_str("host = 'broker'\ndiscovery = true").unwrap();
        let catalogue =
            Catalogue::new(&config, &Wiring { entities: entities.collect(), ..Wiring::default() });
        let configs =
            catalogue.configs.into_iter().filter(|(topic, _)| topic.split('/').nth(1) == Some(component));
        let configs = configs.map(|(_, payload)| serde_json::from_str::<Json>(&payload).unwrap());
        configs.filter(|config| config["name"] == "mine").collect()
    }

    #[test]
    fn names_whose_ids_would_collide_are_entities_apart() {
        let keys = ["pump.1".into(), topic::identifier("pump.1"), "pump_1".into(), String::new()];
        let configs = configs_of(keys.map(|key| (key, EntityKind::Switch)), "switch");
        let ids: std::collections::HashSet<_> = configs.iter().map(|config| &config["unique_id"]).collect();
        assert_eq!(ids.len(), 4);
    }

    #[test]
    fn a_number_has_a_finite_range_and_a_step_that_home_assistant_takes() {
        let ranges = [(0.0, 0.7, 0.05), (0.0, 1.0, 0.0001), (0.0, 500.0, 0.0), (0.0, f64::INFINITY, 1.0)];
        let numbers =
            ranges.map(|(min, max, step)| (format!("to{max}"), EntityKind::Number { min, max, step }));
        let steps: Vec<_> =
            configs_of(numbers, "number").iter().map(|config| config["step"].clone()).collect();
        assert_eq!(steps, [0.05, 0.001, 1.0]);
    }
}
