//! Decides who is in front, and so who owns each touch.

use std::collections::VecDeque;

use crate::base::time::Timestamp;
use crate::geometry::Point;
use crate::hid::{Gate, HandEvent, HidEvent, Newcomers, Phase, TouchId};

/// How near the bottom edge the home swipe starts, in points. A polled panel first sees a fast finger well inside.
const EDGE_DEPTH: f32 = 30.0;
/// How far up it must go, in points.
const SWIPE_LENGTH: f32 = 50.0;

/// Numbers a connection. Ids are never reused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct AppId(pub u64);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Owner {
    #[default]
    Home,
    App(AppId),
}

#[derive(Debug, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "boxing the fingers would allocate on every move")]
pub(super) enum Routed {
    Input(Owner, HidEvent),
    Switched { from: Owner, to: Owner },
}

#[derive(Debug, Default)]
pub(super) struct Router {
    front: Owner,
    /// Who would be in front, were the scene not locked.
    chosen: Owner,
    locked: bool,
    /// Only the front has touches, so one gate serves all.
    gate: Gate,
    /// The y of the bottom edge, or none if the home swipe is off.
    swipe_edge: Option<f32>,
    /// The fingers that landed at that edge, and where.
    swipes: Vec<(TouchId, Point)>,
    routed: VecDeque<Routed>,
}

impl Router {
    pub fn front(&self) -> Owner {
        self.front
    }

    pub fn chosen(&self) -> Owner {
        self.chosen
    }

    pub fn set_swipe_edge(&mut self, bottom: Option<f32>) {
        self.swipe_edge = bottom;
    }

    /// Brings `owner` to the front, at once or when the scene is unlocked.
    pub fn choose(&mut self, owner: Owner, now: Timestamp) {
        self.chosen = owner;
        self.switch(now);
    }

    /// The lock is part of the home scene, so home is in front for as long as it holds.
    pub fn set_locked(&mut self, locked: bool, now: Timestamp) {
        self.locked = locked;
        self.switch(now);
    }

    pub fn route(&mut self, event: &HidEvent) {
        if matches!(event, HidEvent::Hand(hand) if self.completes_home_swipe(hand)) {
            self.choose(Owner::Home, event.time());
        }
        let passed = self.gate.pass(event, Newcomers::Admit);
        self.routed.extend(passed.map(|event| Routed::Input(self.front, event)));
    }

    pub fn next_routed(&mut self) -> Option<Routed> {
        self.routed.pop_front()
    }

    fn switch(&mut self, now: Timestamp) {
        let (from, to) = (self.front, if self.locked { Owner::Home } else { self.chosen });
        if from != to {
            self.routed.extend(self.gate.cancel(now).into_iter().map(|ending| Routed::Input(from, ending)));
            self.routed.push_back(Routed::Switched { from, to });
            self.swipes.clear();
            self.front = to;
        }
    }

    fn completes_home_swipe(&mut self, hand: &HandEvent) -> bool {
        let (Some(bottom), Owner::App(_)) = (self.swipe_edge, self.front) else { return false };
        for finger in hand.fingers() {
            if finger.phase == Phase::Began && finger.position.y >= bottom - EDGE_DEPTH {
                self.swipes.push((finger.id, finger.position));
            }
            let Some(at) = self.swipes.iter().position(|(id, _)| *id == finger.id) else { continue };
            let start = self.swipes[at].1;
            let (up, sideways) = (start.y - finger.position.y, (start.x - finger.position.x).abs());
            if up >= SWIPE_LENGTH && up > sideways && finger.phase != Phase::Cancelled {
                return true;
            }
            // A finger that slides along the edge is using the app, wherever it goes next.
            if finger.phase.is_final() || sideways >= SWIPE_LENGTH && sideways > up {
                self.swipes.swap_remove(at);
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use proptest::prelude::*;

    use super::*;
    use crate::hid::Phase::{Began, Cancelled, Ended, Moved};
    use crate::shell::test_support::{Hands, Stroke, Witness, seeded, stroke, touch};

    const APP: Owner = Owner::App(AppId(1));
    const NOW: Timestamp = Timestamp::ZERO;

    fn with_app_in_front() -> Router {
        let mut router = Router::default();
        router.set_swipe_edge(Some(480.0));
        router.choose(APP, NOW);
        router.routed.clear();
        router
    }

    fn drag(router: &mut Router, path: &[(i32, i32)]) {
        for (step, &(x, y)) in path.iter().enumerate() {
            router.route(&touch(1, if step == 0 { Began } else { Moved }, x, y));
        }
    }

    #[test]
    fn a_swipe_up_from_the_bottom_edge_cancels_the_touch_and_home_sees_none_of_it() {
        let mut router = with_app_in_front();
        drag(&mut router, &[(400, 475), (400, 400), (400, 300)]);
        router.route(&touch(1, Ended, 400, 300));
        let expected = [
            Routed::Input(APP, touch(1, Began, 400, 475)),
            Routed::Input(APP, touch(1, Cancelled, 400, 475)),
            Routed::Switched { from: APP, to: Owner::Home },
        ];
        assert_eq!(router.routed, expected);
    }

    #[test]
    fn other_strokes_stay_with_the_app() {
        let from_inside = [(400, 440), (400, 300), (400, 100)];
        let too_short = [(400, 475), (400, 450), (400, 430)];
        let along_the_edge_first = [(400, 475), (470, 470), (470, 100)];
        for path in [from_inside, too_short, along_the_edge_first] {
            let mut router = with_app_in_front();
            drag(&mut router, &path);
            assert_eq!(router.front(), APP, "{path:?}");
        }
    }

    #[test]
    fn a_kiosk_has_no_home_swipe() {
        let mut router = with_app_in_front();
        router.set_swipe_edge(None);
        drag(&mut router, &[(400, 475), (400, 100)]);
        assert_eq!(router.front(), APP);
    }

    #[test]
    fn an_app_chosen_under_the_lock_comes_forward_on_unlocking() {
        let mut router = Router::default();
        router.set_locked(true, NOW);
        router.choose(APP, NOW);
        assert_eq!(router.front(), Owner::Home);
        router.set_locked(false, NOW);
        assert_eq!(router.front(), APP);
    }

    #[derive(Clone, Debug)]
    enum Op {
        Stroke(Stroke),
        Choose(Owner),
        Lock(bool),
    }

    fn op() -> impl Strategy<Value = Op> {
        let owner = (0..3u64).prop_map(|id| if id == 0 { Owner::Home } else { Owner::App(AppId(id)) });
        prop_oneof![
            20 => stroke().prop_map(Op::Stroke),
            2 => owner.prop_map(Op::Choose),
            1 => prop::bool::weighted(0.3).prop_map(Op::Lock),
        ]
    }

    fn deliver(router: &mut Router, front: &mut Owner, witnesses: &mut BTreeMap<Owner, Witness>) {
        while let Some(routed) = router.next_routed() {
            match routed {
                Routed::Input(owner, event) => {
                    assert_eq!(owner, *front, "input went to the back");
                    witnesses.entry(owner).or_default().see(&event);
                }
                Routed::Switched { from, to } => {
                    assert!(witnesses.entry(from).or_default().down.is_empty(), "a touch went to the back");
                    assert_eq!(std::mem::replace(front, to), from);
                }
            }
        }
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn every_touch_is_whole_and_has_exactly_one_owner(ops in prop::collection::vec(op(), 0..200)) {
            let (mut router, mut front) = (with_app_in_front(), APP);
            let (mut hands, mut device, mut witnesses) = (Hands::default(), Witness::default(), BTreeMap::new());
            for op in ops {
                match op {
                    Op::Stroke(stroke) => {
                        let event = hands.perform(stroke);
                        device.see(&event);
                        router.route(&event);
                    }
                    Op::Choose(owner) => router.choose(owner, hands.now),
                    Op::Lock(locked) => router.set_locked(locked, hands.now),
                }
                deliver(&mut router, &mut front, &mut witnesses);
                prop_assert!(!router.locked || front == Owner::Home);
            }
            hands.lift_all().iter().for_each(|lift| router.route(lift));
            deliver(&mut router, &mut front, &mut witnesses);

            prop_assert!(router.swipes.is_empty() && witnesses.values().all(|witness| witness.down.is_empty()));
            let mut owned: Vec<TouchId> = witnesses.into_values().flat_map(|witness| witness.seen).collect();
            owned.sort();
            prop_assert_eq!(owned, Vec::from_iter(device.seen));
        }
    }
}
