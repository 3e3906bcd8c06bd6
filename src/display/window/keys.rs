//! The desktop's keys as ours. It has applied its own layout already.

use winit::event::{ElementState, KeyEvent as DesktopEvent};
use winit::keyboard::{Key as DesktopKey, ModifiersState, NamedKey};

use crate::base::time::Timestamp;
use crate::hid::{Key, KeyEvent, KeyState, Modifiers};

pub(super) fn translate(event: &DesktopEvent, held: ModifiersState, now: Timestamp) -> Option<KeyEvent> {
    let key = match &event.logical_key {
        DesktopKey::Character(text) => Key::Character(text.chars().next()?),
        DesktopKey::Named(NamedKey::Space) => Key::Character(' '),
        DesktopKey::Named(NamedKey::Backspace) => Key::Backspace,
        DesktopKey::Named(NamedKey::Delete) => Key::Delete,
        DesktopKey::Named(NamedKey::Enter) => Key::Enter,
        DesktopKey::Named(NamedKey::Tab) => Key::Tab,
        DesktopKey::Named(NamedKey::Escape) => Key::Escape,
        DesktopKey::Named(NamedKey::ArrowLeft) => Key::Left,
        DesktopKey::Named(NamedKey::ArrowRight) => Key::Right,
        DesktopKey::Named(NamedKey::ArrowUp) => Key::Up,
        DesktopKey::Named(NamedKey::ArrowDown) => Key::Down,
        DesktopKey::Named(NamedKey::Home) => Key::Home,
        DesktopKey::Named(NamedKey::End) => Key::End,
        _ => return None,
    };
    // Only the text has a dead key's accent on it.
    let composed = event.text.as_ref().and_then(|text| text.chars().next()).filter(|it| !it.is_control());
    let state = match event.state {
        ElementState::Pressed if event.repeat => KeyState::Repeat,
        ElementState::Pressed => KeyState::Down,
        ElementState::Released => KeyState::Up,
    };
    let mut modifiers = Modifiers::empty();
    modifiers.set(Modifiers::SHIFT, held.shift_key());
    modifiers.set(Modifiers::CONTROL, held.control_key());
    modifiers.set(Modifiers::ALT, held.alt_key());
    Some(KeyEvent::new(now, composed.map_or(key, Key::Character), state, modifiers))
}
