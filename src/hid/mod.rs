//! The events that devices produce and windows consume, modelled on IOKit's HID events.
//!
//! They are plain data and implement serde's traits, so they can cross a socket.

mod gate;
mod hand;
mod key;
mod trace;

use serde::{Deserialize, Serialize};

pub(crate) use gate::{Gate, Newcomers};
pub use hand::{Changes, DeviceId, Finger, HandEvent, Phase, TouchId};
pub use key::{Key, KeyEvent, KeyState, Modifiers};

use crate::base::time::Timestamp;

/// Anything that an input device can report.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "boxing the fingers would allocate on every move")]
pub enum HidEvent {
    /// One frame of a touchscreen.
    Hand(HandEvent),
    /// A key of a hardware keyboard.
    Key(KeyEvent),
    /// A media key.
    Remote(Timestamp, RemoteCommand),
    /// A shake of the device.
    Motion(Timestamp, Shake),
}

impl HidEvent {
    /// When the kernel saw it.
    pub fn time(&self) -> Timestamp {
        match self {
            Self::Hand(hand) => hand.time,
            Self::Key(key) => key.time,
            Self::Remote(time, _) | Self::Motion(time, _) => *time,
        }
    }
}

/// What a media key asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RemoteCommand {
    /// Start playing.
    Play,
    /// Pause.
    Pause,
    /// Stop.
    Stop,
    /// Play if paused, and pause if playing.
    TogglePlayPause,
    /// Skip to the next track.
    NextTrack,
    /// Skip to the previous track.
    PreviousTrack,
    /// The rewind key went down.
    BeginSeekingBackward,
    /// The rewind key came up.
    EndSeekingBackward,
    /// The fast-forward key went down.
    BeginSeekingForward,
    /// The fast-forward key came up.
    EndSeekingForward,
}

/// A shake begins, and then either ends or is cancelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Shake {
    /// The device started to shake.
    Began,
    /// It came to rest: act now.
    Ended,
    /// It went on too long to be meant, or the sensor went away.
    Cancelled,
}
