//! Keeps a stream of events whole for a receiver that is not given all of it.

use super::{DeviceId, Finger, HandEvent, HidEvent, KeyEvent, KeyState, Phase, RemoteCommand, Shake};
use crate::base::time::Timestamp;

/// Whether a touch, key press, seek or shake that starts now is let through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Newcomers {
    Admit,
    Refuse,
}

/// Lets each touch, key press, seek and shake through either from its start to its end, or not at all.
#[derive(Debug, Default)]
pub(crate) struct Gate {
    fingers: Vec<(DeviceId, Finger)>,
    keys: Vec<KeyEvent>,
    /// The command that ends the seek under way.
    seek_end: Option<RemoteCommand>,
    shaking: bool,
}

impl Gate {
    /// The part of `event` that the receiver should see.
    pub fn pass(&mut self, event: &HidEvent, newcomers: Newcomers) -> Option<HidEvent> {
        let admit = newcomers == Newcomers::Admit;
        let passes = match event {
            HidEvent::Hand(hand) => return self.pass_hand(hand, admit).map(HidEvent::Hand),
            HidEvent::Key(key) => self.pass_key(key, admit),
            HidEvent::Remote(_, command) => self.pass_remote(*command, admit),
            HidEvent::Motion(_, Shake::Began) => admit && !std::mem::replace(&mut self.shaking, true),
            HidEvent::Motion(..) => std::mem::take(&mut self.shaking),
        };
        passes.then(|| event.clone())
    }

    /// The events that call off all that is under way. What follows of those touches is not let through.
    pub fn cancel(&mut self, now: Timestamp) -> Vec<HidEvent> {
        let mut endings = Vec::new();
        while let Some(&(device, _)) = self.fingers.first() {
            let fingers = self.fingers.extract_if(.., |(other, _)| *other == device);
            let cancelled = fingers.map(|(_, finger)| Finger { phase: Phase::Cancelled, ..finger });
            endings.push(HidEvent::Hand(HandEvent::new(now, device, cancelled)));
        }
        let released = self.keys.drain(..).map(|key| KeyEvent { time: now, state: KeyState::Up, ..key });
        endings.extend(released.map(HidEvent::Key));
        endings.extend(self.seek_end.take().map(|end| HidEvent::Remote(now, end)));
        endings.extend(std::mem::take(&mut self.shaking).then_some(HidEvent::Motion(now, Shake::Cancelled)));
        endings
    }

    fn pass_hand(&mut self, hand: &HandEvent, admit: bool) -> Option<HandEvent> {
        let fingers = hand.fingers().iter().copied();
        let kept = fingers.filter(|finger| self.pass_finger(hand.device, *finger, admit));
        let kept = HandEvent::new(hand.time, hand.device, kept);
        let is_whole = kept.fingers().len() == hand.fingers().len();
        (!kept.changes().is_empty() || is_whole && kept.is_touching()).then_some(kept)
    }

    fn pass_finger(&mut self, device: DeviceId, finger: Finger, admit: bool) -> bool {
        match (self.fingers.iter().position(|(_, known)| known.id == finger.id), finger.phase) {
            (None, Phase::Began) if admit => self.fingers.push((device, finger)),
            (None, _) | (Some(_), Phase::Began) => return false,
            (Some(at), Phase::Moved | Phase::Stationary) => self.fingers[at].1 = finger,
            (Some(at), Phase::Ended | Phase::Cancelled) => drop(self.fingers.remove(at)),
        }
        true
    }

    fn pass_key(&mut self, event: &KeyEvent, admit: bool) -> bool {
        let held = self.keys.iter().position(|held| held.key == event.key);
        match event.state {
            KeyState::Down if admit && held.is_none() => {
                self.keys.push(*event);
                true
            }
            KeyState::Down => admit,
            KeyState::Repeat => admit && !self.keys.is_empty(),
            KeyState::Up => held.map(|at| self.keys.remove(at)).is_some(),
        }
    }

    fn pass_remote(&mut self, command: RemoteCommand, admit: bool) -> bool {
        let end = match command {
            RemoteCommand::BeginSeekingBackward => RemoteCommand::EndSeekingBackward,
            RemoteCommand::BeginSeekingForward => RemoteCommand::EndSeekingForward,
            RemoteCommand::EndSeekingBackward | RemoteCommand::EndSeekingForward => {
                return self.seek_end.take_if(|end| *end == command).is_some();
            }
            _ => return admit,
        };
        let starts = admit && self.seek_end.is_none();
        if starts {
            self.seek_end = Some(end);
        }
        starts
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hid::{Key, Modifiers};

    const NOW: Timestamp = Timestamp::ZERO;

    fn pairs() -> [(HidEvent, HidEvent); 3] {
        let key = |state| HidEvent::Key(KeyEvent::new(NOW, Key::Enter, state, Modifiers::empty()));
        [
            (key(KeyState::Down), key(KeyState::Up)),
            (
                HidEvent::Remote(NOW, RemoteCommand::BeginSeekingForward),
                HidEvent::Remote(NOW, RemoteCommand::EndSeekingForward),
            ),
            (HidEvent::Motion(NOW, Shake::Began), HidEvent::Motion(NOW, Shake::Cancelled)),
        ]
    }

    #[test]
    fn a_key_seek_or_shake_whose_start_was_refused_has_no_end() {
        for (start, end) in pairs() {
            let mut gate = Gate::default();
            assert_eq!(gate.pass(&start, Newcomers::Refuse), None);
            assert_eq!(gate.pass(&end, Newcomers::Admit), None);
        }
    }

    #[test]
    fn cancelling_ends_a_key_seek_or_shake_exactly_once() {
        for (start, end) in pairs() {
            let mut gate = Gate::default();
            assert_eq!(gate.pass(&start, Newcomers::Admit), Some(start));
            assert_eq!(gate.cancel(NOW), std::slice::from_ref(&end));
            assert_eq!(gate.pass(&end, Newcomers::Admit), None);
        }
    }
}
