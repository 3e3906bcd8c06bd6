//! The form of input events on the socket. It is spelt out here so that renaming a Rust field cannot break apps.

use std::borrow::Cow;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use smallvec::SmallVec;

use crate::base::time::Timestamp;
use crate::geometry::Point;
use crate::hid::{
    DeviceId, Finger, HandEvent, HidEvent, Key, KeyEvent, KeyState, Modifiers, Phase, RemoteCommand, Shake,
    TouchId,
};

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[expect(clippy::large_enum_variant, reason = "boxing the fingers would allocate on every move")]
enum Input {
    Hand {
        time: Timestamp,
        device: DeviceId,
        fingers: SmallVec<[Contact; 10]>,
    },
    Key {
        time: Timestamp,
        key: Cow<'static, str>,
        #[serde(with = "KeyStateName")]
        state: KeyState,
        shift: bool,
        control: bool,
        alt: bool,
    },
    Remote {
        time: Timestamp,
        command: RemoteCommand,
    },
    Motion {
        time: Timestamp,
        shake: Shake,
    },
}

#[derive(Serialize, Deserialize)]
struct Contact {
    id: TouchId,
    slot: u16,
    phase: Phase,
    x: f32,
    y: f32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pressure: Option<f32>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "KeyState", rename_all = "snake_case")]
enum KeyStateName {
    Down,
    Repeat,
    Up,
}

const NAMED_KEYS: [(&str, Key); 11] = [
    ("backspace", Key::Backspace),
    ("delete", Key::Delete),
    ("enter", Key::Enter),
    ("tab", Key::Tab),
    ("escape", Key::Escape),
    ("left", Key::Left),
    ("right", Key::Right),
    ("up", Key::Up),
    ("down", Key::Down),
    ("home", Key::Home),
    ("end", Key::End),
];

fn key_name(key: Key) -> Cow<'static, str> {
    match key {
        Key::Character(character) => character.to_string().into(),
        _ => NAMED_KEYS.iter().find(|(_, named)| *named == key).map_or("unknown", |(name, _)| name).into(),
    }
}

fn named_key(name: &str) -> Option<Key> {
    let named = || NAMED_KEYS.iter().find(|(known, _)| *known == name).map(|(_, key)| *key);
    name.parse().ok().map(Key::Character).or_else(named)
}

pub(super) fn serialize<S: Serializer>(event: &HidEvent, serializer: S) -> Result<S::Ok, S::Error> {
    let contact = |&Finger { id, index, phase, position: Point { x, y }, pressure }| Contact {
        id,
        slot: index,
        phase,
        x,
        y,
        pressure,
    };
    let input = match *event {
        HidEvent::Hand(ref hand) => Input::Hand {
            time: hand.time,
            device: hand.device,
            fingers: hand.fingers().iter().map(contact).collect(),
        },
        HidEvent::Key(KeyEvent { time, key, state, modifiers }) => Input::Key {
            time,
            key: key_name(key),
            state,
            shift: modifiers.contains(Modifiers::SHIFT),
            control: modifiers.contains(Modifiers::CONTROL),
            alt: modifiers.contains(Modifiers::ALT),
        },
        HidEvent::Remote(time, command) => Input::Remote { time, command },
        HidEvent::Motion(time, shake) => Input::Motion { time, shake },
    };
    input.serialize(serializer)
}

pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<HidEvent, D::Error> {
    let finger = |Contact { id, slot, phase, x, y, pressure }| Finger {
        id,
        index: slot,
        phase,
        position: Point::new(x, y),
        pressure,
    };
    Ok(match Input::deserialize(deserializer)? {
        Input::Hand { time, device, fingers } => {
            HidEvent::Hand(HandEvent::new(time, device, fingers.into_iter().map(finger)))
        }
        Input::Key { time, key, state, shift, control, alt } => {
            let key = named_key(&key).ok_or_else(|| D::Error::custom("unknown key"))?;
            let mut modifiers = Modifiers::empty();
            modifiers.set(Modifiers::SHIFT, shift);
            modifiers.set(Modifiers::CONTROL, control);
            modifiers.set(Modifiers::ALT, alt);
            HidEvent::Key(KeyEvent::new(time, key, state, modifiers))
        }
        Input::Remote { time, command } => HidEvent::Remote(time, command),
        Input::Motion { time, shake } => HidEvent::Motion(time, shake),
    })
}
