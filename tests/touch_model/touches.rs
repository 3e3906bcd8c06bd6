//! The life of a touch.

use touchchain::hid::{DeviceId, Finger, HandEvent, HidEvent, Phase, TouchId};
use touchchain::testing::Harness;
use touchchain::ui::ViewId;
use touchchain::widgets::Button;

use crate::support::*;

fn halves() -> (Harness, ViewId) {
    let (mut screen, root) = screen();
    let left = plain(&mut screen, root, "left", [0, 0, 200, 300]);
    plain(&mut screen, root, "right", [200, 0, 200, 300]);
    (screen, left)
}

#[test]
fn a_touch_stays_with_the_view_that_it_landed_on() {
    let (mut screen, _) = halves();
    screen.swipe((100, 150), (300, 150), 100);
    assert_eq!(touches(&mut screen), ["began left", "moved left", "ended left"]);
}

#[test]
fn ten_fingers_press_ten_buttons_at_once() {
    let (mut screen, root) = screen();
    let columns: [i32; 10] = std::array::from_fn(|index| index as i32);
    let keys = columns.map(|n| put(&mut screen, root, &n.to_string(), [n * 40, 0, 40, 300], Button::new("")));
    let fingers = screen.down_together(columns.map(|n| (n * 40 + 20, 150)));
    assert!(keys.iter().all(|&key| screen.get(key).unwrap().is_pressed()));
    screen.up_together(fingers);
    assert_eq!(actions(&mut screen), columns.map(|n| format!("tap {n}")));
}

#[test]
fn a_view_is_given_its_own_touches_of_one_phase_together_and_can_ask_for_the_rest() {
    let ((mut screen, _), log) = (halves(), Log::default());
    let (root, seen) = (screen.root(), log.clone());
    let counter = on_touch(move |cx, event| {
        seen.push(format!("{:?} {} of {}", event.phase(), event.touches().len(), cx.touches().count()));
    });
    let counter = put(&mut screen, root, "counter", [0, 0, 200, 300], counter);
    screen.set_multi_touch(counter, true);
    let [first, second, elsewhere] = screen.down_together([(10, 10), (20, 20), (300, 20)]);
    screen.drag_together([(first, (15, 15)), (elsewhere, (310, 20))], 10);
    screen.up_together([first, second]);
    assert_eq!(log.take(), ["Began 2 of 3", "Moved 1 of 3", "Ended 2 of 1"]);
}

#[test]
fn without_multi_touch_a_second_finger_is_neither_delivered_nor_promoted_nor_passed_up() {
    let (mut screen, _) = halves();
    let [first, second] = [screen.down((50, 50)), screen.down((150, 50))];
    screen.up(first);
    screen.drag(second, (150, 200), 50);
    screen.up(second);
    assert_eq!(screen.take_traced("touch", &["id", "phase"]), ["1 began", "1 ended"]);
}

#[test]
fn a_finger_that_replaces_another_within_one_frame_finds_the_view_free() {
    let (mut screen, _) = halves();
    let finger = |id, phase| Finger::new(TouchId(id), phase, (50, 50).into());
    for fingers in [vec![finger(1, Phase::Began)], vec![finger(2, Phase::Began), finger(1, Phase::Ended)]] {
        screen.send(HidEvent::Hand(HandEvent::new(screen.now(), DeviceId(0), fingers)));
    }
    assert_eq!(screen.take_traced("touch", &["id", "phase"]), ["1 began", "1 ended", "2 began"]);
}

#[test]
fn a_finger_that_was_never_seen_to_land_is_ignored() {
    let (mut screen, _) = halves();
    for phase in [Phase::Moved, Phase::Stationary, Phase::Ended] {
        let stray = Finger::new(TouchId(9), phase, (50, 50).into());
        screen.send(HidEvent::Hand(HandEvent::new(screen.now(), DeviceId(0), [stray])));
    }
    assert_eq!(touches(&mut screen), NOTHING);
}

#[test]
fn exclusive_touch_works_both_ways() {
    for (first, second, told) in [(100, 300, "began left"), (300, 100, "began right")] {
        let (mut screen, left) = halves();
        screen.set_exclusive_touch(left, true);
        screen.down((first, 150));
        screen.tap((second, 150));
        assert_eq!(touches(&mut screen), [told]);
    }
}

#[test]
fn the_tap_count_rises_for_quick_taps_near_one_spot_and_otherwise_starts_again() {
    let (mut screen, pad, log) = pad();
    let counts = log.clone();
    let counter = on_touch(move |_, event| {
        if event.phase() == Phase::Began {
            counts.push(event.touches()[0].tap_count.to_string());
        }
    });
    put(&mut screen, pad, "counter", FULL, counter);
    for (pause, x) in [(0, 100), (300, 110), (100, 100), (400, 100), (100, 300)] {
        screen.wait(pause);
        screen.tap((x, 100));
    }
    screen.swipe((100, 250), (130, 250), 50);
    screen.tap((100, 250));
    assert_eq!(log.take(), ["1", "2", "3", "1", "1", "1", "1"]);
}

#[test]
fn a_contact_that_the_device_withdraws_is_cancelled() {
    let (mut screen, _) = halves();
    let palm = screen.down((100, 150));
    screen.cancel(palm);
    assert_eq!(touches(&mut screen), ["began left", "cancelled left"]);
}

#[test]
fn an_interruption_cancels_every_touch_and_those_fingers_do_nothing_more() {
    let (mut screen, _) = halves();
    let fingers = screen.down_together([(100, 150), (300, 150)]);
    screen.cancel_touches();
    screen.drag(fingers[0], (120, 150), 20);
    screen.up_together(fingers);
    assert_eq!(touches(&mut screen), ["began left", "began right", "cancelled left", "cancelled right"]);
}
