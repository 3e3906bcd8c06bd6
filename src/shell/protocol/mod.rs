//! What the daemon and an app say to each other, as docs/app-protocol.md describes it: one JSON object a line.

mod decoder;
mod input;

use serde::{Deserialize, Serialize};

#[cfg(feature = "internals")]
pub(crate) use decoder::decode_app_bytes;
pub(super) use decoder::{Decoder, Frame};

use crate::base::time::Timestamp;
use crate::geometry::{PixelSize, Rotation, Viewport};
use crate::hid::HidEvent;

pub(super) const VERSION: u32 = 1;
/// The longest line that an app may send, in bytes.
pub(super) const LONGEST_LINE: usize = 4096;
pub(super) const MOST_DAMAGE_RECTS: usize = 64;
pub(super) const BYTES_PER_PIXEL: usize = 4;

/// Whether an app has the screen and the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Place {
    /// It shows, and gets the input.
    Front,
    /// It is hidden, gets no input and draws nothing.
    Back,
}

/// The upright picture that an app fills.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ScreenShape {
    width: u32,
    height: u32,
    scale: f32,
}

impl ScreenShape {
    pub fn size(self) -> PixelSize {
        PixelSize::new(self.width, self.height)
    }

    /// The screen as an app sees it: the daemon does the rotating.
    pub fn viewport(self) -> Viewport {
        Viewport { panel: self.size(), rotation: Rotation::None, scale: self.scale }
    }
}

impl From<Viewport> for ScreenShape {
    fn from(viewport: Viewport) -> Self {
        let PixelSize { width, height } = viewport.picture_size();
        Self { width, height, scale: viewport.scale }
    }
}

/// A message from the daemon.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[expect(clippy::large_enum_variant, reason = "boxing the fingers would allocate on every move")]
pub(crate) enum ToApp {
    Welcome {
        version: u32,
    },
    Screen(ScreenShape),
    Place(Place),
    /// Leave to send one frame.
    Draw {},
    Input(#[serde(with = "input")] HidEvent),
    /// Why the daemon hangs up. It has the same form as the control socket's refusals.
    Error(String),
}

/// A message from an app, as yet unchecked.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum FromApp {
    Frame {
        width: u32,
        height: u32,
        /// Each is x, y, width and height. With none given, everything changed.
        #[serde(default)]
        damage: Option<Vec<[u32; 4]>>,
        /// The time of the oldest input that this frame is the first to show.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        input_time: Option<Timestamp>,
        /// Whether the frame asks for a password or a PIN.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        secret: bool,
    },
}

/// Appends `message` and its line end.
pub(super) fn encode(message: &impl Serialize, bytes: &mut Vec<u8>) {
    serde_json::to_writer(&mut *bytes, message)
        .expect("messages have only string keys, and memory takes any write");
    bytes.push(b'\n');
}

/// A rule that an app broke. The text goes to the log and to the app.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Violation {
    #[error("a line is over the length limit of {LONGEST_LINE} bytes")]
    LineTooLong,
    #[error("a line is not a `frame` message: {0}")]
    Malformed(String),
    #[error("a frame of {0} is out of range: each side is from 1 to {max}", max = PixelSize::LONGEST_SIDE)]
    BadSize(PixelSize),
    #[error("a frame has over {MOST_DAMAGE_RECTS} damage rectangles")]
    TooMuchDamage,
    #[error("the damage {0:?} reaches outside the frame of {1}")]
    DamageOutside([u32; 4], PixelSize),
    #[error("a frame came with no `draw` to ask for it")]
    Unasked,
    #[error("more than one descriptor came with a frame")]
    TooManyDescriptors,
    #[error("the first frame of each size must bring its buffer")]
    NoBuffer,
    #[error("the buffer is not a memfd sealed with F_SEAL_SHRINK")]
    Unsealed,
    #[error("the buffer holds {found} bytes, but a frame of {size} needs {needed}")]
    BufferTooSmall { size: PixelSize, found: u64, needed: u64 },
    #[error("the buffer cannot be read: {0}")]
    Unreadable(String),
    #[error("it has hung, or stopped reading its socket")]
    NotReading,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Point;
    use crate::hid::*;

    #[test]
    fn each_message_has_the_form_that_the_protocol_page_shows() {
        let time = Timestamp::from_micros(81_250_000);
        let finger = Finger::new(TouchId(7), Phase::Began, Point::new(361.0, 279.5));
        let key = |key, modifiers| HidEvent::Key(KeyEvent::new(time, key, KeyState::Down, modifiers));
        let messages = [
            ToApp::Welcome { version: VERSION },
            ToApp::Screen(Viewport::default().into()),
            ToApp::Place(Place::Front),
            ToApp::Draw {},
            ToApp::Input(HidEvent::Hand(HandEvent::new(time, DeviceId(1), [finger]))),
            ToApp::Input(key(Key::Character('A'), Modifiers::SHIFT)),
            ToApp::Input(key(Key::Backspace, Modifiers::empty())),
            ToApp::Input(HidEvent::Remote(time, RemoteCommand::NextTrack)),
            ToApp::Input(HidEvent::Motion(time, Shake::Ended)),
            ToApp::Error(Violation::Unsealed.to_string()),
        ];
        let page = include_str!("../../../docs/app-protocol.md");
        for message in messages {
            let line = serde_json::to_string(&message).unwrap();
            assert!(page.contains(&line), "the page lacks {line}");
            assert_eq!(serde_json::from_str::<ToApp>(&line).unwrap(), message);
        }
    }
}
