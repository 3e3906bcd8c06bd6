//! Hardware keyboards: key codes to characters and editing keys.

mod accent;
mod layout;

use std::collections::BTreeMap;

use evdev::KeyCode;

pub(super) use layout::{KeyName, Layout, Levels};

use super::config::KeyboardConfig;
use super::raw::Snapshot;
use super::sink::Sink;
use crate::base::time::Timestamp;
use crate::hid::{HidEvent, Key, KeyEvent, KeyState, Modifiers};

const MODIFIER_KEYS: [(KeyCode, Modifiers); 6] = [
    (KeyCode::KEY_LEFTSHIFT, Modifiers::SHIFT),
    (KeyCode::KEY_RIGHTSHIFT, Modifiers::SHIFT),
    (KeyCode::KEY_LEFTCTRL, Modifiers::CONTROL),
    (KeyCode::KEY_RIGHTCTRL, Modifiers::CONTROL),
    (KeyCode::KEY_LEFTALT, Modifiers::ALT),
    (KeyCode::KEY_RIGHTALT, Modifiers::ALT),
];
/// The index in `MODIFIER_KEYS` of the key that is AltGr, in layouts that have one.
const ALT_GR: usize = 5;

#[derive(Debug)]
pub(super) struct Keyboard {
    keys: BTreeMap<KeyName, Levels>,
    has_alt_gr: bool,
    repeats: bool,
    modifiers_down: [bool; MODIFIER_KEYS.len()],
    caps_lock: bool,
    /// The dead key that waits for its letter.
    accent: Option<char>,
    /// What each held key meant when it went down, which is also what it repeats and releases.
    held: Vec<(KeyCode, Key)>,
}

impl Keyboard {
    pub fn new(config: &KeyboardConfig) -> Self {
        let mut keys = config.layout.keys();
        keys.extend(config.keys.clone());
        Self {
            has_alt_gr: keys.values().any(Levels::has_alt_gr),
            keys,
            repeats: config.repeat,
            modifiers_down: Default::default(),
            caps_lock: false,
            accent: None,
            held: Vec::new(),
        }
    }

    pub fn start(&mut self, state: &Snapshot) {
        self.modifiers_down = MODIFIER_KEYS.map(|(key, _)| state.is_down(key));
    }

    pub fn key(&mut self, time: Timestamp, code: KeyCode, value: i32, sink: &mut Sink) {
        if let Some(index) = MODIFIER_KEYS.iter().position(|&(key, _)| key == code) {
            self.modifiers_down[index] = value != 0;
            return;
        }
        let modifiers = self.modifiers();
        let mut send = |key, state| sink.send([HidEvent::Key(KeyEvent::new(time, key, state, modifiers))]);
        match (value, self.held.iter().position(|&(held, _)| held == code)) {
            (0, Some(index)) => send(self.held.swap_remove(index).1, KeyState::Up),
            (2, Some(index)) if self.repeats => send(self.held[index].1, KeyState::Repeat),
            (1, None) if code == KeyCode::KEY_CAPSLOCK => self.caps_lock = !self.caps_lock,
            (1, None) => {
                if let Some(key) = self.press(code, &mut send) {
                    self.held.push((code, key));
                    send(key, KeyState::Down);
                }
            }
            _ => {}
        }
    }

    pub fn release_all(&mut self, time: Timestamp, sink: &mut Sink) {
        self.accent = None;
        self.modifiers_down = Default::default();
        let release = |(_, key)| HidEvent::Key(KeyEvent::new(time, key, KeyState::Up, Modifiers::empty()));
        sink.send(self.held.drain(..).map(release));
    }

    fn modifiers(&self) -> Modifiers {
        let is_held = |&index: &usize| self.modifiers_down[index] && !(index == ALT_GR && self.has_alt_gr);
        (0..MODIFIER_KEYS.len()).filter(is_held).map(|index| MODIFIER_KEYS[index].1).collect()
    }

    /// What a key means now. An accent that its letter does not take is sent first.
    fn press(&mut self, code: KeyCode, send: &mut impl FnMut(Key, KeyState)) -> Option<Key> {
        let Some(levels) = self.keys.get(&KeyName(code.0)) else {
            let key = editing_key(code)?;
            // Backspace and Escape take back a waiting accent, and nothing else.
            let takes_back = self.accent.take().is_some() && matches!(key, Key::Backspace | Key::Escape);
            return (!takes_back).then_some(key);
        };
        let modifiers = self.modifiers();
        let is_shortcut = modifiers.intersects(Modifiers::CONTROL | Modifiers::ALT);
        let alt_gr = self.has_alt_gr && self.modifiers_down[ALT_GR];
        let typed =
            levels.pick(modifiers.contains(Modifiers::SHIFT), alt_gr, self.caps_lock && !is_shortcut)?;

        let waiting = self.accent.take().filter(|_| !is_shortcut);
        if let Some((accent, alone)) = waiting.zip(waiting.and_then(accent::standing_alone)) {
            if typed == ' ' || typed == accent {
                return Some(Key::Character(alone));
            }
            if let Some(combined) = accent::combine(accent, typed) {
                return Some(Key::Character(combined));
            }
            send(Key::Character(alone), KeyState::Down);
            send(Key::Character(alone), KeyState::Up);
        }
        self.accent = accent::standing_alone(typed).map(|_| typed);
        self.accent.is_none().then_some(Key::Character(typed))
    }
}

fn editing_key(code: KeyCode) -> Option<Key> {
    Some(match code {
        KeyCode::KEY_BACKSPACE => Key::Backspace,
        KeyCode::KEY_DELETE => Key::Delete,
        KeyCode::KEY_ENTER | KeyCode::KEY_KPENTER => Key::Enter,
        KeyCode::KEY_TAB => Key::Tab,
        KeyCode::KEY_ESC => Key::Escape,
        KeyCode::KEY_LEFT => Key::Left,
        KeyCode::KEY_RIGHT => Key::Right,
        KeyCode::KEY_UP => Key::Up,
        KeyCode::KEY_DOWN => Key::Down,
        KeyCode::KEY_HOME => Key::Home,
        KeyCode::KEY_END => Key::End,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Viewport;

    /// Plays keys by their kernel names. `+` presses one, `*` repeats it, `-` releases it; a bare name taps it.
    fn events(config: &str, keys: &str) -> Vec<KeyEvent> {
        let mut keyboard = Keyboard::new(&toml::from_str(config).unwrap());
        let mut sink = Sink::new(Viewport::default());
        for word in keys.split(' ') {
            let (values, name): (&[i32], _) = match word.split_at(1) {
                ("+", name) => (&[1], name),
                ("*", name) => (&[2], name),
                ("-", name) => (&[0], name),
                _ => (&[1, 0], word),
            };
            let code = format!("KEY_{name}").parse().unwrap();
            values.iter().for_each(|&value| keyboard.key(Timestamp::ZERO, code, value, &mut sink));
        }
        keyboard.release_all(Timestamp::ZERO, &mut sink);
        let key = |event| if let HidEvent::Key(key) = event { Some(key) } else { None };
        sink.into_events().filter_map(key).collect()
    }

    fn text(config: &str, keys: &str) -> String {
        let character = |event: KeyEvent| if let Key::Character(c) = event.key { c } else { '¶' };
        events(config, keys).into_iter().filter(|event| event.state != KeyState::Up).map(character).collect()
    }

    #[test]
    fn shift_changes_every_key_and_caps_lock_only_letters() {
        assert_eq!(text("", "A +LEFTSHIFT A 1 -LEFTSHIFT SPACE CAPSLOCK A 1 +RIGHTSHIFT A KP7"), "aA! A1a7");
    }

    #[test]
    fn a_german_keyboard_has_its_own_letters_and_alt_gr() {
        assert_eq!(text("layout = 'de'", "Y SEMICOLON CAPSLOCK SEMICOLON MINUS +RIGHTALT Q E W"), "zöÖß@€");
        assert_eq!(events("layout = 'de'", "+RIGHTALT Q")[0].modifiers, Modifiers::empty());
        assert_eq!(events("", "+RIGHTALT Q")[0].modifiers, Modifiers::ALT);
    }

    #[test]
    fn a_dead_key_joins_its_letter_or_stands_alone_or_is_taken_back() {
        let french = |keys| text("layout = 'fr'", keys);
        assert_eq!(french("LEFTBRACE E LEFTBRACE +LEFTSHIFT O"), "êÔ");
        assert_eq!(french("LEFTBRACE SPACE LEFTBRACE X"), "^^x");
        assert_eq!(french("LEFTBRACE BACKSPACE E BACKSPACE"), "e¶");
    }

    #[test]
    fn a_held_key_repeats_unless_that_is_turned_off() {
        assert_eq!(text("", "*B +A *A *A -A"), "aaa");
        assert_eq!(text("repeat = false", "+A *A *A -A"), "a");
    }

    #[test]
    fn a_key_is_released_as_what_it_typed_even_when_the_keyboard_goes_away() {
        let keys: Vec<_> = events("", "+LEFTSHIFT +A -LEFTSHIFT").iter().map(|e| (e.key, e.state)).collect();
        assert_eq!(keys, [(Key::Character('A'), KeyState::Down), (Key::Character('A'), KeyState::Up)]);
    }

    #[test]
    fn the_config_overrides_single_keys() {
        assert_eq!(
            text("keys = { KEY_LEFTBRACE = 'å', KEY_A = 'aAą' }", "LEFTBRACE +RIGHTALT A +LEFTSHIFT A"),
            "åąĄ"
        );
    }
}
