//! Media keys, from an infrared receiver, `gpio-keys` or a keyboard.

use evdev::KeyCode;

use super::sink::Sink;
use crate::base::time::Timestamp;
use crate::hid::{HidEvent, RemoteCommand as Command};

/// Each key, what pressing it asks for, and what letting it go does.
const KEYS: [(KeyCode, Command, Option<Command>); 13] = [
    (KeyCode::KEY_PLAY, Command::Play, None),
    (KeyCode::KEY_PLAYCD, Command::Play, None),
    (KeyCode::KEY_PAUSE, Command::Pause, None),
    (KeyCode::KEY_PAUSECD, Command::Pause, None),
    (KeyCode::KEY_STOP, Command::Stop, None),
    (KeyCode::KEY_STOPCD, Command::Stop, None),
    (KeyCode::KEY_PLAYPAUSE, Command::TogglePlayPause, None),
    (KeyCode::KEY_NEXT, Command::NextTrack, None),
    (KeyCode::KEY_NEXTSONG, Command::NextTrack, None),
    (KeyCode::KEY_PREVIOUS, Command::PreviousTrack, None),
    (KeyCode::KEY_PREVIOUSSONG, Command::PreviousTrack, None),
    (KeyCode::KEY_REWIND, Command::BeginSeekingBackward, Some(Command::EndSeekingBackward)),
    (KeyCode::KEY_FASTFORWARD, Command::BeginSeekingForward, Some(Command::EndSeekingForward)),
];

pub(super) fn keys() -> impl Iterator<Item = KeyCode> {
    KEYS.into_iter().map(|(key, ..)| key)
}

#[derive(Debug, Default)]
pub(super) struct Remote {
    /// For each of `KEYS`, the command that is owed when it comes up.
    owed: [Option<Command>; KEYS.len()],
}

impl Remote {
    pub fn key(&mut self, time: Timestamp, key: KeyCode, value: i32, sink: &mut Sink) {
        let Some(index) = keys().position(|known| known == key) else { return };
        let (_, on_press, on_release) = KEYS[index];
        let command = match value {
            0 => self.owed[index].take(),
            1 if self.owed[index].is_none() => {
                self.owed[index] = on_release;
                Some(on_press)
            }
            _ => None,
        };
        sink.send(command.map(|command| HidEvent::Remote(time, command)));
    }

    pub fn release_all(&mut self, time: Timestamp, sink: &mut Sink) {
        let owed = self.owed.iter_mut().filter_map(Option::take);
        sink.send(owed.map(|command| HidEvent::Remote(time, command)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Viewport;

    fn commands(key: KeyCode, values: &[i32]) -> Vec<HidEvent> {
        let (mut remote, mut sink) = (Remote::default(), Sink::new(Viewport::default()));
        values.iter().for_each(|&value| remote.key(Timestamp::ZERO, key, value, &mut sink));
        remote.release_all(Timestamp::ZERO, &mut sink);
        sink.into_events().collect()
    }

    #[test]
    fn a_held_play_key_toggles_once() {
        let toggle = HidEvent::Remote(Timestamp::ZERO, Command::TogglePlayPause);
        assert_eq!(commands(KeyCode::KEY_PLAYPAUSE, &[1, 2, 2, 0]), [toggle]);
    }

    #[test]
    fn seeking_ends_once_whether_the_key_comes_up_or_the_remote_goes_away() {
        let seek = [Command::BeginSeekingBackward, Command::EndSeekingBackward]
            .map(|command| HidEvent::Remote(Timestamp::ZERO, command));
        assert_eq!(commands(KeyCode::KEY_REWIND, &[0, 1, 2, 0]), seek);
        assert_eq!(commands(KeyCode::KEY_REWIND, &[1, 2]), seek);
    }
}
