//! The messages that wait for an app whose socket is full.

use std::collections::VecDeque;

use super::protocol::ToApp;
use crate::hid::{Changes, Finger, Gate, HandEvent, HidEvent, Newcomers, Phase};

/// From this many messages on, new touches and key presses are dropped whole.
const CROWDED: usize = 128;
/// The rest of the room is for endings and for news of the screen. An app that uses it up is given up.
const CAPACITY: usize = 512;

#[derive(Debug, Default)]
pub(super) struct Outbox {
    messages: VecDeque<ToApp>,
    gate: Gate,
}

impl Outbox {
    pub fn push(&mut self, message: ToApp) {
        let ToApp::Input(event) = &message else { return self.messages.push_back(message) };
        let newcomers = if self.messages.len() < CROWDED { Newcomers::Admit } else { Newcomers::Refuse };
        match self.gate.pass(event, newcomers) {
            Some(HidEvent::Hand(hand)) if only_moves(&hand) => self.push_move(hand),
            passed => self.messages.extend(passed.map(ToApp::Input)),
        }
    }

    pub fn pop(&mut self) -> Option<ToApp> {
        self.messages.pop_front()
    }

    pub fn has_overflowed(&self) -> bool {
        self.messages.len() > CAPACITY
    }

    /// Replaces this device's last move, unless something other than a move has come since.
    fn push_move(&mut self, hand: HandEvent) {
        let mut last_moves =
            self.messages.iter().enumerate().rev().map_while(|(at, message)| match message {
                ToApp::Input(HidEvent::Hand(waiting)) if only_moves(waiting) => Some((at, waiting)),
                _ => None,
            });
        let replaced = last_moves.find(|(_, waiting)| waiting.device == hand.device);
        let hand = match replaced.map(|(at, waiting)| (at, merge(waiting, &hand))) {
            Some((at, merged)) => {
                self.messages.remove(at);
                merged
            }
            None => hand,
        };
        self.messages.push_back(ToApp::Input(HidEvent::Hand(hand)));
    }
}

fn only_moves(hand: &HandEvent) -> bool {
    Changes::POSITION.contains(hand.changes())
}

fn merge(earlier: &HandEvent, later: &HandEvent) -> HandEvent {
    let had_moved =
        |id| earlier.fingers().iter().any(|finger| finger.id == id && finger.phase == Phase::Moved);
    let fingers = later.fingers().iter().map(|&finger| match had_moved(finger.id) {
        true => Finger { phase: Phase::Moved, ..finger },
        false => finger,
    });
    HandEvent::new(later.time, later.device, fingers)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::hid::Phase::{Began, Ended, Moved};
    use crate::shell::protocol::Place;
    use crate::shell::test_support::{Hands, Witness, seeded, stroke, touch};

    #[test]
    fn a_long_stroke_waits_as_its_start_its_last_move_and_its_end() {
        let mut outbox = Outbox::default();
        outbox.push(ToApp::Input(touch(1, Began, 0, 0)));
        (1..=10_000).for_each(|x| outbox.push(ToApp::Input(touch(1, Moved, x, 0))));
        outbox.push(ToApp::Input(touch(1, Ended, 10_000, 0)));
        let expected = [touch(1, Began, 0, 0), touch(1, Moved, 10_000, 0), touch(1, Ended, 10_000, 0)];
        assert_eq!(outbox.messages, expected.map(ToApp::Input));
    }

    #[test]
    fn endless_news_overflows() {
        let mut outbox = Outbox::default();
        (0..=CAPACITY).for_each(|_| outbox.push(ToApp::Place(Place::Back)));
        assert!(outbox.has_overflowed());
    }

    fn read(outbox: &mut Outbox, count: usize, app: &mut Witness) {
        for message in std::iter::from_fn(|| outbox.pop()).take(count) {
            let ToApp::Input(event) = message else { panic!("only input was sent") };
            app.see(&event);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 48, ..seeded() })]

        #[test]
        fn a_slow_app_gets_whole_touches_at_their_last_positions_from_a_bounded_queue(
            steps in prop::collection::vec((stroke(), prop_oneof![200 => Just(0), 1 => 0..60usize]), 0..1200),
        ) {
            let (mut outbox, mut hands, mut app) = (Outbox::default(), Hands::default(), Witness::default());
            for (stroke, reads) in steps {
                outbox.push(ToApp::Input(hands.perform(stroke)));
                // Past the mark come only the endings of eight fingers, and a move of each panel between them.
                prop_assert!(outbox.messages.len() <= CROWDED + 8 * 3);
                read(&mut outbox, reads, &mut app);
            }
            read(&mut outbox, usize::MAX, &mut app);
            for (&id, &position) in &app.down {
                prop_assert_eq!(hands.position(id), Some(position));
            }
            hands.lift_all().into_iter().for_each(|lift| outbox.push(ToApp::Input(lift)));
            read(&mut outbox, usize::MAX, &mut app);
            prop_assert!(app.down.is_empty());
        }
    }
}
