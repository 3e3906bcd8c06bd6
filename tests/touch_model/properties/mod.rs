//! What must hold whatever fingers and programs do. A story that breaks it goes in `regressions`.

mod actors;
mod ops;
mod regressions;
mod world;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::Value;
use touchchain::geometry::{Point, Vector};
use touchchain::hid::TouchId;
use touchchain::testing::Harness;

use ops::{Op, Pick, SCREEN};
use world::World;

const MOST_FINGERS: usize = 4;

/// Whether a recognizer is active after a step, which must be a legal one.
fn step(name: &str, is_active: bool, state: &str) -> bool {
    match (is_active, state) {
        (false, "began") | (true, "changed") => true,
        (false, "ended" | "failed") | (true, "ended" | "cancelled") => false,
        _ => panic!("{name} went to {state} while active was {is_active}"),
    }
}

struct Run {
    screen: Harness,
    world: Rc<World>,
    fingers: Vec<(TouchId, Point)>,
    trace: String,
    /// Each touch's `hit` line.
    hits: BTreeMap<u64, Value>,
    active: BTreeSet<String>,
}

impl Run {
    /// Plays a story, lifts every finger, and checks everything on the way.
    fn play(story: &[Op]) -> Self {
        let mut screen = Harness::new(SCREEN.0, SCREEN.1);
        let world = World::new(&mut screen);
        let mut run = Self {
            screen,
            world,
            fingers: Vec::new(),
            trace: String::new(),
            hits: BTreeMap::new(),
            active: BTreeSet::new(),
        };
        for op in story.iter().chain([&Op::UpAll]) {
            run.apply(op);
            run.read_trace();
            run.assert_no_rivals_are_active();
        }
        run.screen.settle();
        run.read_trace();
        assert_eq!(run.world.endings_owed.get(), 0, "a touch began and never ended");
        assert_eq!(run.active, BTreeSet::new(), "a gesture began and never ended");
        assert!(
            run.world.recognizers.borrow().iter().all(|watched| !watched.is_active),
            "an action heard no end"
        );
        run.world.assert_at_rest(&run.screen);
        assert!(run.screen.is_asleep(), "every finger is up, but the window stays awake");
        run
    }

    fn apply(&mut self, op: &Op) {
        let count = self.fingers.len();
        let mut take = |pick: Pick| self.fingers.remove(pick % count).0;
        match *op {
            Op::Down(_) | Op::DownTwo(..) if count >= MOST_FINGERS => {}
            Op::Move { .. } | Op::Up(_) | Op::Withdraw(_) if count == 0 => {}
            Op::Down(at) => self.fingers.push((self.screen.down(at), at.into())),
            Op::DownTwo(one, other) => {
                self.fingers.extend(
                    self.screen.down_together([one, other]).into_iter().zip([one.into(), other.into()]),
                );
            }
            Op::Move { finger, by, millis } => {
                let (finger, position) = &mut self.fingers[finger % count];
                *position = *position + Vector::new(by.0 as f32, by.1 as f32);
                self.screen.drag(*finger, *position, millis);
            }
            Op::Up(finger) => self.screen.up(take(finger)),
            Op::Withdraw(finger) => self.screen.cancel(take(finger)),
            Op::UpAll => {
                for fingers in std::mem::take(&mut self.fingers).chunks(2) {
                    self.screen.up_together([fingers[0].0, fingers[fingers.len() - 1].0]);
                }
            }
            Op::Tap(at) => self.screen.tap(at),
            Op::Wait(millis) => self.screen.wait(millis),
            _ => self.world.apply(&mut self.screen, op),
        }
    }

    fn read_trace(&mut self) {
        let text = self.screen.take_trace();
        for line in text.lines().map(|line| line.parse::<Value>().unwrap()) {
            let word = |field: &str| line[field].as_str().unwrap();
            let id = line["id"].as_u64().unwrap_or_default();
            match word("type") {
                "hit" => assert!(self.hits.insert(id, line).is_none(), "touch {id} was hit-tested twice"),
                "touch" => assert_eq!(line["view"], self.hits[&id]["view"], "touch {id} changed view"),
                "gesture" => {
                    let name = format!("{} on {}", word("gesture"), word("view"));
                    if step(&name, self.active.remove(&name), word("state")) {
                        self.active.insert(name);
                    }
                }
                _ => {}
            }
        }
        self.trace += &text;
    }

    /// A plain pan keeps every finger that it joins. Of the others only the first finger is known.
    fn assert_no_rivals_are_active(&self) {
        let watched = self.world.recognizers.borrow();
        let find = |name: &str| watched.iter().find(|watched| watched.name == name);
        let tolerates = |one: &str, other: &str| {
            find(one).is_some_and(|one| one.shares_with.iter().any(|name| name == "*" || name == other))
        };
        for &(finger, _) in &self.fingers {
            let joined = self.hits[&finger.0]["recognizers"].as_array().unwrap();
            let has_finger = |name: &&String| match name.starts_with("pan ") {
                true => joined.iter().any(|joiner| joiner == *name),
                false => {
                    !name.starts_with("erratic ") && find(name).is_some_and(|one| one.touch == Some(finger))
                }
            };
            let holders: Vec<_> = self.active.iter().filter(has_finger).collect();
            for (index, one) in holders.iter().enumerate() {
                for other in &holders[..index] {
                    assert!(
                        tolerates(one, other) || tolerates(other, one),
                        "{one} and {other} are both active"
                    );
                }
            }
        }
    }

    fn assert_looks_like_a_fresh_copy(mut self) {
        self.world.prepare_for_copying(&mut self.screen);
        self.screen.settle();
        let mut copy = Harness::new(SCREEN.0, SCREEN.1);
        let (root, twin) = (self.screen.root(), copy.root());
        self.world.copy(&self.screen, root, &mut copy, twin);
        let folder = tempfile::tempdir().unwrap();
        let [shown, fresh] =
            [(&mut self.screen, "shown.png"), (&mut copy, "fresh.png")].map(|(screen, name)| {
                screen.save_png(folder.path().join(name)).unwrap();
                std::fs::read(folder.path().join(name)).unwrap()
            });
        if shown != fresh {
            let kept = env!("CARGO_TARGET_TMPDIR");
            std::fs::write(format!("{kept}/shown.png"), shown).unwrap();
            std::fs::write(format!("{kept}/fresh.png"), fresh).unwrap();
            panic!("the screen differs from a fresh copy: see shown.png and fresh.png in {kept}");
        }
    }
}

/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` search longer and elsewhere.
pub fn config() -> ProptestConfig {
    let mut config =
        ProptestConfig { failure_persistence: None, max_shrink_iters: 4000, ..ProptestConfig::default() };
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    config.cases = config.cases.max(400);
    config
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn touches_end_once_and_gestures_step_legally_and_the_same_story_gives_the_same_trace(story in ops::story()) {
        prop_assert!(Run::play(&story).trace == Run::play(&story).trace);
    }

    #[test]
    fn a_screen_that_was_changed_bit_by_bit_looks_like_one_built_afresh(story in ops::story()) {
        Run::play(&story).assert_looks_like_a_fresh_copy();
    }
}
