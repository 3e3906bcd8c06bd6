//! What the kernel says about a device: its events, and its state when asked.

use evdev::{AbsoluteAxisCode as Abs, EventType, KeyCode, SynchronizationCode as Syn};

use crate::base::time::Timestamp;

/// One `input_event`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct RawEvent {
    pub time: Timestamp,
    pub report: Report,
}

/// An event's type, code and value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Report {
    /// `SYN_REPORT`.
    EndOfFrame,
    /// `SYN_MT_REPORT`.
    EndOfContact,
    /// `SYN_DROPPED`.
    Overflow,
    Axis(Abs, i32),
    /// The value is 0 for up, 1 for down and 2 for a repeat.
    Key(KeyCode, i32),
    Other(u16, u16, i32),
}

impl Report {
    pub fn from_numbers(kind: u16, code: u16, value: i32) -> Self {
        match (EventType(kind), Syn(code)) {
            (EventType::SYNCHRONIZATION, Syn::SYN_REPORT) => Self::EndOfFrame,
            (EventType::SYNCHRONIZATION, Syn::SYN_MT_REPORT) => Self::EndOfContact,
            (EventType::SYNCHRONIZATION, Syn::SYN_DROPPED) => Self::Overflow,
            (EventType::ABSOLUTE, _) => Self::Axis(Abs(code), value),
            (EventType::KEY, _) => Self::Key(KeyCode(code), value),
            _ => Self::Other(kind, code, value),
        }
    }

    pub fn numbers(self) -> (u16, u16, i32) {
        let syn = |code: Syn| (EventType::SYNCHRONIZATION.0, code.0, 0);
        match self {
            Self::EndOfFrame => syn(Syn::SYN_REPORT),
            Self::EndOfContact => syn(Syn::SYN_MT_REPORT),
            Self::Overflow => syn(Syn::SYN_DROPPED),
            Self::Axis(axis, value) => (EventType::ABSOLUTE.0, axis.0, value),
            Self::Key(key, value) => (EventType::KEY.0, key.0, value),
            Self::Other(kind, code, value) => (kind, code, value),
        }
    }
}

/// A device's whole state, as the ioctls give it.
#[derive(Clone, Debug, Default)]
pub(super) struct Snapshot {
    pub keys_down: Vec<KeyCode>,
    /// The axes that are not per slot, and the current slot.
    pub axes: Vec<(Abs, i32)>,
    /// Each slot's axes.
    pub slots: Vec<Vec<(Abs, i32)>>,
}

impl Snapshot {
    pub fn is_down(&self, key: KeyCode) -> bool {
        self.keys_down.contains(&key)
    }

    /// The reports that bring a reader's axes to this state. The current slot comes last.
    pub fn axis_reports(&self) -> impl Iterator<Item = Report> {
        let slots =
            self.slots.iter().zip(0..).flat_map(|(axes, slot)| {
                std::iter::once((Abs::ABS_MT_SLOT, slot)).chain(axes.iter().copied())
            });
        slots.chain(self.axes.iter().copied()).map(|(axis, value)| Report::Axis(axis, value))
    }
}
