use std::collections::BTreeSet;

use evdev::{AbsoluteAxisCode as Abs, KeyCode};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::base::time::Timestamp;
use crate::geometry::{PixelSize, Rect, Rotation, Viewport};
use crate::hid::{DeviceId, HandEvent, Phase};
use crate::input::decoder::Decoder;
use crate::input::description::{Description, Role};
use crate::input::raw::{RawEvent, Report, Snapshot};
use crate::input::sink::{Decoded, Sink};
use crate::input::{InputConfig, TouchConfig};

const X: Abs = Abs::ABS_MT_POSITION_X;
const Y: Abs = Abs::ABS_MT_POSITION_Y;
const ID: Abs = Abs::ABS_MT_TRACKING_ID;
const SLOT: Abs = Abs::ABS_MT_SLOT;

/// A decoder for an 800x480 panel, spoken to and answering in a shorthand.
struct Panel {
    decoder: Decoder,
    sink: Sink,
}

impl Panel {
    fn new(axes: &[(Abs, i32)], settings: &str) -> Self {
        let device = Description::with(axes, &[KeyCode::BTN_TOUCH], &[]);
        let touch: TouchConfig = toml::from_str(settings).unwrap();
        let config = InputConfig { touch, ..InputConfig::default() };
        let decoder = Decoder::new(DeviceId(1), &device, &[Role::Touch], &config);
        Self { decoder, sink: Sink::new(Viewport::default()) }
    }

    fn slotted(settings: &str) -> Self {
        Self::new(&[(SLOT, 9), (ID, 65535), (X, 799), (Y, 479)], settings)
    }

    fn anonymous() -> Self {
        Self::new(&[(X, 799), (Y, 479)], "")
    }

    fn resistive() -> Self {
        Self::new(&[(Abs::ABS_X, 3999), (Abs::ABS_Y, 4799), (Abs::ABS_PRESSURE, 255)], "")
    }

    fn feed(&mut self, report: Report) {
        self.decoder.feed(RawEvent { time: Timestamp::ZERO, report }, &mut self.sink);
    }

    /// Sends a frame of words such as `x=10`, with `;` for SYN_MT_REPORT, and returns what came of it.
    fn frame(&mut self, words: &str) -> String {
        for word in words.split_whitespace() {
            let (name, value) = word.split_once('=').unwrap_or((word, "0"));
            let value = value.parse().unwrap();
            self.feed(match name {
                ";" => Report::EndOfContact,
                "dropped" => Report::Overflow,
                "button" => Report::Key(KeyCode::BTN_TOUCH, value),
                "slot" => Report::Axis(SLOT, value),
                "id" => Report::Axis(ID, value),
                "x" => Report::Axis(X, value),
                "y" => Report::Axis(Y, value),
                axis => Report::Axis(axis.parse().unwrap(), value),
            });
        }
        self.feed(Report::EndOfFrame);
        self.said()
    }

    fn resync(&mut self, state: &Snapshot) -> String {
        self.decoder.resync(state, Timestamp::ZERO, &mut self.sink);
        self.said()
    }

    fn contacts(&mut self) -> Vec<HandEvent> {
        let hand = |decoded| if let Decoded::Contacts(hand) = decoded { Some(hand) } else { None };
        self.sink.queue.drain(..).filter_map(hand).collect()
    }

    fn said(&mut self) -> String {
        let mut words = Vec::new();
        for hand in self.contacts() {
            for finger in hand.fingers() {
                words.push(format!(
                    "{} {:?} {},{}",
                    finger.id.0, finger.phase, finger.position.x, finger.position.y
                ));
            }
        }
        words.join("; ")
    }
}

/// Each slot's tracking id, x and y, and the current slot.
fn slots(contents: &[[i32; 3]], current: i32) -> Snapshot {
    let slots = contents.iter().map(|&[id, x, y]| vec![(ID, id), (X, x), (Y, y)]).collect();
    Snapshot { slots, axes: vec![(SLOT, current)], ..Snapshot::default() }
}

fn pressed() -> Snapshot {
    Snapshot { keys_down: vec![KeyCode::BTN_TOUCH], ..Snapshot::default() }
}

#[test]
fn a_frame_lists_the_still_fingers_too_and_a_frame_with_no_news_is_not_sent() {
    let mut panel = Panel::slotted("");
    assert_eq!(panel.frame("id=7 x=10 y=20"), "1 Began 10,20");
    assert_eq!(panel.frame("slot=3 id=8 x=500 y=400"), "1 Stationary 10,20; 2 Began 500,400");
    assert_eq!(panel.frame("ABS_X=5 ABS_MT_TOUCH_MAJOR=9"), "");
    assert_eq!(panel.frame("x=1 x=510 slot=0 id=-1"), "1 Ended 10,20; 2 Moved 510,400");
}

#[test]
fn a_second_tap_on_the_same_spot_needs_no_position() {
    let mut panel = Panel::slotted("");
    panel.frame("id=1 x=10 y=20");
    panel.frame("id=-1");
    assert_eq!(panel.frame("id=2"), "2 Began 10,20");
}

#[test]
fn a_new_tracking_id_in_a_live_slot_is_a_new_contact_and_a_repeated_one_is_not() {
    let mut panel = Panel::slotted("");
    panel.frame("id=1 x=10 y=20");
    assert_eq!(panel.frame("id=1"), "");
    assert_eq!(panel.frame("id=2 x=700"), "1 Ended 10,20; 2 Began 700,20");
}

#[test]
fn a_contact_that_turns_into_a_palm_is_cancelled_for_good() {
    let mut panel = Panel::slotted("");
    panel.frame("id=1 x=10 y=20");
    assert_eq!(panel.frame("ABS_MT_TOOL_TYPE=2"), "1 Cancelled 10,20");
    assert_eq!(panel.frame("ABS_MT_TOOL_TYPE=0 x=30") + &panel.frame("id=-1"), "");
    assert_eq!(panel.frame("id=2 ABS_MT_TOOL_TYPE=2"), "");
}

#[test]
fn a_hovering_finger_begins_only_when_it_touches() {
    let mut panel = Panel::slotted("");
    assert_eq!(panel.frame("id=1 x=10 y=20 ABS_MT_DISTANCE=1"), "");
    assert_eq!(panel.frame("ABS_MT_DISTANCE=0"), "1 Began 10,20");
}

#[test]
fn junk_that_lands_far_outside_is_ignored_for_life_and_a_near_miss_is_clamped() {
    let mut panel = Panel::slotted("");
    assert_eq!(panel.frame("id=1 x=-1866 y=-2763") + &panel.frame("x=400 y=200") + &panel.frame("id=-1"), "");
    assert_eq!(panel.frame("id=2 x=881"), "");
    assert_eq!(panel.frame("id=3 x=879 y=-47"), "1 Began 799,0");
}

#[test]
fn a_wild_value_in_a_drag_does_not_move_the_finger() {
    let mut panel = Panel::slotted("");
    panel.frame("id=1 x=400 y=200");
    assert_eq!(panel.frame("x=-1866"), "");
    assert_eq!(panel.frame("x=410"), "1 Moved 410,200");
}

#[test]
fn values_for_a_slot_that_does_not_exist_reach_no_other() {
    let mut panel = Panel::slotted("");
    panel.frame("id=1 x=400 y=200");
    assert_eq!(panel.frame("slot=10 id=-1 slot=-1 x=0"), "");
}

#[test]
fn a_finger_that_is_down_at_open_is_ignored_but_its_slot_and_position_are_kept() {
    let mut panel = Panel::slotted("");
    panel.decoder.start(&slots(&[[-1, 0, 0], [5, 300, 100]], 1));
    assert_eq!(panel.frame("x=310") + &panel.frame("id=-1"), "");
    assert_eq!(panel.frame("id=6"), "1 Began 310,100");

    let mut panel = Panel::anonymous();
    panel.decoder.start(&pressed());
    assert_eq!(panel.frame("x=5 y=5 ;") + &panel.frame("x=6 y=5 ;") + &panel.frame("button=0"), "");

    let mut panel = Panel::resistive();
    panel.decoder.start(&pressed());
    assert_eq!(panel.frame("ABS_X=50") + &panel.frame("button=0"), "");
}

#[test]
fn a_resync_cancels_what_lifted_follows_what_moved_and_begins_what_landed() {
    let mut panel = Panel::slotted("");
    panel.frame("id=1 x=10 y=10 slot=1 id=2 x=20 y=20 slot=2 id=3 x=30 y=30");
    assert_eq!(
        panel.resync(&slots(&[[-1, 10, 10], [2, 25, 20], [9, 90, 90]], 1)),
        "1 Cancelled 10,10; 2 Moved 25,20; 3 Cancelled 30,30; 4 Began 90,90"
    );
    assert_eq!(panel.frame("id=-1"), "2 Ended 25,20; 4 Stationary 90,90");
}

#[test]
fn without_slots_too_a_lift_that_was_lost_is_a_cancel() {
    let mut panel = Panel::resistive();
    panel.frame("button=1 ABS_X=50 ABS_Y=100");
    assert_eq!(panel.resync(&Snapshot::default()), "1 Cancelled 10,10");

    let mut panel = Panel::anonymous();
    panel.frame("x=10 y=10 ; x=500 y=10 ; button=1");
    assert_eq!(panel.resync(&pressed()), "");
    assert_eq!(panel.frame("x=505 y=10 ;"), "1 Cancelled 10,10; 2 Moved 505,10");
    assert_eq!(panel.resync(&Snapshot::default()), "2 Cancelled 505,10");
}

#[test]
fn an_overflow_with_no_device_to_ask_cancels_and_skips_the_broken_frame() {
    let mut panel = Panel::slotted("");
    panel.frame("id=1 x=10 y=10");
    assert_eq!(panel.frame("dropped id=4 x=99"), "1 Cancelled 10,10");
    assert_eq!(panel.frame("x=12") + &panel.frame("id=-1"), "");
    assert_eq!(panel.frame("id=5"), "2 Began 12,10");
}

#[test]
fn anonymous_contacts_keep_their_ids_in_any_order() {
    let mut panel = Panel::anonymous();
    panel.frame("x=100 y=100 ; x=600 y=300 ; button=1");
    assert_eq!(panel.frame("x=590 y=300 ; x=110 y=100 ;"), "1 Moved 110,100; 2 Moved 590,300");
    assert_eq!(panel.frame("x=590 y=300 ;"), "1 Ended 110,100; 2 Stationary 590,300");
}

#[test]
fn two_anonymous_fingers_that_move_fast_in_file_do_not_trade_places() {
    let mut panel = Panel::anonymous();
    panel.frame("x=100 y=100 ; x=100 y=160 ;");
    assert_eq!(panel.frame("x=100 y=210 ; x=100 y=150 ;"), "1 Moved 100,150; 2 Moved 100,210");
}

#[test]
fn every_way_that_protocol_a_lifts_ends_the_touch_where_it_was() {
    for lift in [";", "button=0", "x=0 y=0 ; button=0", "x=0 y=0 ABS_MT_TOUCH_MAJOR=0 ;"] {
        let mut panel = Panel::anonymous();
        panel.frame("x=100 y=200 ABS_MT_TOUCH_MAJOR=5 ; button=1");
        assert_eq!(panel.frame("ABS_MISC=1"), "");
        assert_eq!(panel.frame(lift), "1 Ended 100,200", "{lift}");
    }
}

#[test]
fn a_resistive_press_takes_the_position_that_follows_it_and_not_that_of_its_lift() {
    let mut panel = Panel::resistive();
    assert_eq!(panel.frame("button=1 ABS_X=2000 ABS_Y=1000 ABS_PRESSURE=90"), "1 Began 400,100");
    assert_eq!(panel.frame("button=0 ABS_X=0 ABS_Y=0 ABS_PRESSURE=0"), "1 Ended 400,100");
}

#[test]
fn a_press_with_no_position_ever_does_not_land_in_the_corner() {
    assert_eq!(Panel::resistive().frame("button=1 ABS_Z=2000 ABS_RX=1000"), "");
}

#[test]
fn each_touch_setting_moves_the_touch_as_it_says() {
    for (settings, place) in [
        ("invert_x = true", "599,120"),
        ("invert_y = true", "200,359"),
        ("x_range = [100, 499]", "200,120"),
        ("y_range = [0, 239]", "200,240"),
        ("swap_xy = true\nx_range = [0, 479]\ny_range = [0, 799]", "120,200"),
        ("swap_xy = true\nx_range = [0, 479]\ny_range = [0, 799]\ninvert_x = true", "679,200"),
        ("matrix = [0.5, 0, 0.25, 0, 1, 0]", "300,120"),
    ] {
        assert_eq!(
            Panel::slotted(settings).frame("id=1 x=200 y=120"),
            format!("1 Began {place}"),
            "{settings}"
        );
    }
}

#[test]
fn transposed_ranges_are_mended_before_anything_is_clamped() {
    let mut panel = Panel::slotted("x_range = [0, 479]\ny_range = [0, 799]");
    assert_eq!(panel.frame("id=1 x=240 y=700"), "1 Began 400,420");
}

#[test]
fn touch_turns_with_the_picture() {
    let mut panel = Panel::new(&[(SLOT, 9), (X, 719), (Y, 1279)], "");
    panel.sink.viewport =
        Viewport { panel: PixelSize::new(720, 1280), rotation: Rotation::Quarter, scale: 2.0 };
    assert_eq!(panel.frame("id=1 x=699 y=100"), "1 Began 50,10");
}

#[derive(Clone, Debug)]
enum Op {
    Feed(Report),
    Resync(Snapshot),
    Reopen(Snapshot),
    Cancel,
}

fn any_op() -> impl Strategy<Value = Op> {
    let value = || prop_oneof![4 => -1..4, 4 => 0..480, 1 => any::<i32>()];
    let others = [Abs::ABS_X, Abs::ABS_Y, Abs::ABS_MT_TOOL_TYPE, Abs::ABS_MT_DISTANCE, Abs::ABS_MT_PRESSURE];
    let axis = prop::sample::select([&[X, Y, X, Y, ID, ID, SLOT][..], &others].concat());
    let snapshot = || {
        (prop::collection::vec([value(), value(), value()], 0..12), value(), any::<bool>()).prop_map(
            |(contents, current, is_down)| {
                let keys_down = if is_down { pressed().keys_down } else { Vec::new() };
                Snapshot { keys_down, ..slots(&contents, current) }
            },
        )
    };
    prop_oneof![
        50 => (axis, value()).prop_map(|(axis, value)| Op::Feed(Report::Axis(axis, value))),
        12 => Just(Op::Feed(Report::EndOfFrame)),
        8 => Just(Op::Feed(Report::EndOfContact)),
        6 => (0..3).prop_map(|value| Op::Feed(Report::Key(KeyCode::BTN_TOUCH, value))),
        3 => (0..5u16, 0..64u16, value()).prop_map(|(kind, code, value)| Op::Feed(Report::from_numbers(kind, code, value))),
        1 => Just(Op::Feed(Report::Overflow)),
        1 => snapshot().prop_map(Op::Resync),
        1 => snapshot().prop_map(Op::Reopen),
        1 => Just(Op::Cancel),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 128, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn whatever_a_device_sends_each_began_gets_exactly_one_ending(ops in prop::collection::vec(any_op(), 0..400)) {
        for mut panel in [Panel::slotted(""), Panel::anonymous(), Panel::resistive()] {
            for op in ops.iter().chain([&Op::Cancel]) {
                match op {
                    Op::Feed(report) => panel.feed(*report),
                    Op::Resync(state) => panel.decoder.resync(state, Timestamp::ZERO, &mut panel.sink),
                    Op::Cancel | Op::Reopen(_) => panel.decoder.cancel(Timestamp::ZERO, &mut panel.sink),
                }
                if let Op::Reopen(state) = op {
                    panel.decoder.start(state);
                }
            }
            let (mut down, mut begun) = (BTreeSet::new(), 0);
            for hand in panel.contacts() {
                let carried = hand.fingers().iter().filter(|finger| finger.phase != Phase::Began);
                let carried: Vec<_> = carried.map(|finger| finger.id).collect();
                prop_assert_eq!(carried.len(), down.len());
                prop_assert_eq!(&BTreeSet::from_iter(carried), &down);
                for finger in hand.fingers() {
                    prop_assert!(Rect::new(0.0, 0.0, 800.0, 480.0).contains(finger.position));
                    if finger.phase == Phase::Began {
                        begun += 1;
                        prop_assert_eq!(finger.id.0, begun);
                        down.insert(finger.id);
                    } else if finger.phase.is_final() {
                        down.remove(&finger.id);
                    }
                }
            }
            prop_assert!(down.is_empty());
        }
    }
}
