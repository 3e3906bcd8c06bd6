use serde::{Deserialize, Serialize};

use crate::base::time::Timestamp;

/// What a key means under the keyboard's layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Key {
    /// A key that types this, with Shift, AltGr and dead keys already applied.
    Character(char),
    /// Deletes backwards.
    Backspace,
    /// Deletes forwards.
    Delete,
    /// Enter or Return.
    Enter,
    /// Tab.
    Tab,
    /// Escape.
    Escape,
    /// The left arrow.
    Left,
    /// The right arrow.
    Right,
    /// The up arrow.
    Up,
    /// The down arrow.
    Down,
    /// Home.
    Home,
    /// End.
    End,
}

/// Which way a key went.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum KeyState {
    /// It was pressed.
    Down,
    /// It is held, and repeats.
    Repeat,
    /// It was let go.
    Up,
}

bitflags::bitflags! {
    /// The modifier keys that are held.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
    pub struct Modifiers: u8 {
        /// Either Shift.
        const SHIFT = 1 << 0;
        /// Either Control.
        const CONTROL = 1 << 1;
        /// Alt, but not AltGr.
        const ALT = 1 << 2;
    }
}

/// A key of a hardware or on-screen keyboard going down or up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct KeyEvent {
    /// When it happened.
    pub time: Timestamp,
    /// Which key.
    pub key: Key,
    /// Which way it went.
    pub state: KeyState,
    /// What was held with it.
    pub modifiers: Modifiers,
}

impl KeyEvent {
    /// A key event with these fields.
    pub fn new(time: Timestamp, key: Key, state: KeyState, modifiers: Modifiers) -> Self {
        Self { time, key, state, modifiers }
    }
}
