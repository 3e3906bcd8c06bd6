//! Describes the panel to Home Assistant, and speaks its payloads.

use std::collections::BTreeMap;

use serde_json::{Value as Json, json};

use super::{MqttConfig, topic};
use crate::value::Value;
use crate::wiring::{EntityKind, Wiring, builtin};

pub(super) const MOST_ENTITIES: usize = 1000;
pub(super) const PRESS: &str = "PRESS";
pub(super) const TAP_EVENT: &str = r#"{"event_type":"tap"}"#;
/// Home Assistant refuses a longer state, and a finer step.
const LONGEST_STATE_CHARS: usize = 255;
const FINEST_STEP: f64 = 0.001;

/// A value that Home Assistant sees.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Exposed {
    pub kind: EntityKind,
    pub state_topic: String,
    /// Absent if it can only be read.
    pub command_topic: Option<String>,
}

impl Exposed {
    /// `None` if Home Assistant would reject the value.
    pub fn state(&self, value: &Value) -> Option<String> {
        match &self.kind {
            EntityKind::Switch | EntityKind::Button => Some(if value.is_on() { "ON" } else { "OFF" }.into()),
            EntityKind::Number { min, max, .. } => {
                Some(Value::from(value.as_number()?.max(*min).min(*max)).to_string())
            }
            EntityKind::Select { options } => {
                options.iter().find(|option| value.matches(&option.as_str().into())).cloned()
            }
            EntityKind::Text => Some(value.to_string().chars().take(LONGEST_STATE_CHARS).collect()),
        }
    }

    /// The value that a command asks for, if the control can hold it.
    pub fn parse(&self, payload: &str) -> Option<Value> {
        let text = Value::from(payload);
        match &self.kind {
            EntityKind::Switch | EntityKind::Button => {
                let words = [
                    ("on", true),
                    ("true", true),
                    ("1", true),
                    ("off", false),
                    ("false", false),
                    ("0", false),
                ];
                words
                    .iter()
                    .find(|(word, _)| payload.trim().eq_ignore_ascii_case(word))
                    .map(|&(_, on)| on.into())
            }
            EntityKind::Number { min, max, .. } => Some(text.as_number()?.max(*min).min(*max).into()),
            EntityKind::Select { options } => options.iter().any(|option| option == payload).then_some(text),
            EntityKind::Text => (payload.len() <= Value::LONGEST_BYTES).then_some(text),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Button {
    pub tapped_topic: String,
    pub press_topic: String,
}

/// All that is announced for one scene. It is empty if discovery is off.
#[derive(Clone, Debug, Default)]
pub(super) struct Catalogue {
    /// Discovery payloads by their topics.
    pub configs: BTreeMap<String, String>,
    pub values: BTreeMap<String, Exposed>,
    pub buttons: BTreeMap<String, Button>,
}

impl Catalogue {
    pub fn new(config: &MqttConfig, wiring: &Wiring) -> Self {
        let Some(prefix) = &config.discovery_prefix else { return Self::default() };
        let mut builder = Builder { config, prefix, catalogue: Self::default() };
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

/// Matches the discovery topic of every entity that this panel ever announced.
pub(super) fn configs_filter(config: &MqttConfig) -> Option<String> {
    Some(format!("{}/+/{}/+/config", config.discovery_prefix.as_ref()?, config.client_id()))
}

/// Where Home Assistant says that it has started.
pub(super) fn birth_topic(config: &MqttConfig) -> Option<String> {
    Some(format!("{}/status", config.discovery_prefix.as_ref()?))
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
        let component = match kind {
            EntityKind::Button => return self.button(key, label),
            _ if self.catalogue.values.contains_key(key) => return,
            EntityKind::Switch => "switch",
            EntityKind::Number { min, max, step } if min < max => {
                let step = if *step > 0.0 { *step } else { ((max - min) / 100.0).min(1.0) };
                (fields["min"], fields["max"]) = (json!(min), json!(max));
                fields["step"] = json!(step.max(FINEST_STEP));
                "number"
            }
            EntityKind::Select { options } if !options.is_empty() => {
                fields["options"] = json!(options);
                "select"
            }
            EntityKind::Text => "text",
            EntityKind::Number { .. } | EntityKind::Select { .. } => return,
        };
        let state_topic = self.topic("value", key);
        let command_topic = Some(format!("{state_topic}/set"));
        (fields["state_topic"], fields["command_topic"]) = (json!(state_topic), json!(command_topic));
        self.announce(component, key, label, fields);
        self.catalogue.values.insert(key.into(), Exposed { kind: kind.clone(), state_topic, command_topic });
    }

    fn sensor(&mut self, key: &str, label: &str) {
        let state_topic = self.topic("value", key);
        self.announce("binary_sensor", key, label, json!({ "state_topic": state_topic }));
        let exposed = Exposed { kind: EntityKind::Switch, state_topic, command_topic: None };
        self.catalogue.values.insert(key.into(), exposed);
    }

    /// Home Assistant has one kind of entity for pressing a button, and another for hearing that it was.
    fn button(&mut self, view: &str, label: &str) {
        let [tapped_topic, press_topic] =
            ["tapped", "press"].map(|end| format!("{}/{end}", self.topic("button", view)));
        self.announce("button", view, label, json!({ "command_topic": press_topic, "payload_press": PRESS }));
        let event = json!({ "state_topic": tapped_topic, "event_types": ["tap"], "device_class": "button" });
        self.announce("event", view, label, event);
        self.catalogue.buttons.insert(view.into(), Button { tapped_topic, press_topic });
    }

    fn topic(&self, group: &str, key: &str) -> String {
        format!("{}/{group}/{}", self.config.base_topic, topic::level(key))
    }

    fn announce(&mut self, component: &str, key: &str, label: &str, mut fields: Json) {
        let (node, object, version) =
            (self.config.client_id(), topic::identifier(key), env!("CARGO_PKG_VERSION"));
        fields["name"] = json!(label);
        fields["unique_id"] = json!(format!("{node}-{component}-{object}"));
        fields["availability_topic"] = json!(self.config.availability_topic());
        fields["device"] = json!({ "identifiers": [node], "name": self.config.name, "model": "touchchain", "sw_version": version });
        fields["origin"] = json!({ "name": "touchchain", "sw_version": version });
        self.catalogue
            .configs
            .insert(format!("{}/{component}/{node}/{object}/config", self.prefix), fields.to_string());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::links::rig::words;
    use crate::wiring::Entity;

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

    #[test]
    fn states_and_commands_stay_within_what_the_control_can_hold() {
        let values = catalogue("discovery = true", &["home"]).values;
        let [lamp, brightness, page, note] =
            ["lamp/1", builtin::BRIGHTNESS, builtin::PAGE, "note"].map(|key| &values[key]);
        assert_eq!(lamp.state(&"yes".into()).unwrap(), "ON");
        assert_eq!(
            (lamp.parse("OFF"), lamp.parse(""), lamp.parse("maybe")),
            (Some(false.into()), None, None)
        );
        assert_eq!(
            (brightness.state(&250.into()).unwrap(), brightness.state(&"n/a".into())),
            ("100".into(), None)
        );
        assert_eq!((brightness.parse("-4"), brightness.parse("NaN")), (Some(0.into()), None));
        assert_eq!((page.parse("home"), page.parse("attic")), (Some("home".into()), None));
        assert_eq!(note.state(&"é".repeat(300).into()).unwrap().chars().count(), 255);
    }
}
