//! How recognizers get touches, what they do to the views' own, and who wins.

use touchchain::geometry::Edge;
use touchchain::gestures::{LongPress, Pan, Pinch, Rotation, Swipe, Tap};
use touchchain::hid::Phase;
use touchchain::testing::Harness;
use touchchain::ui::{
    Delay, Gesture, GestureContext, GestureDelegate, Recognizer, RecognizerId, Touch, TouchEvent, Window,
};
use touchchain::widgets::Button;

use crate::support::*;

const MIDDLE: (i32, i32) = (200, 150);

/// A view that logs its touches, inside one with this recognizer.
fn under(recognizer: impl Recognizer) -> (Harness, RecognizerId, Log) {
    let (mut screen, pad, log) = pad();
    put(&mut screen, pad, "view", FULL, log.handler("view"));
    let id = log.watch(&mut screen, pad, "gesture", recognizer);
    (screen, id, log)
}

/// A recognizer that runs a closure.
struct Custom(fn(&mut GestureContext, &TouchEvent));

impl Recognizer for Custom {
    fn name(&self) -> &str {
        "custom"
    }

    fn touches(&mut self, cx: &mut GestureContext, event: &TouchEvent) {
        self.0(cx, event);
    }
}

#[derive(PartialEq)]
enum Says {
    NoTouches,
    NoBeginning,
    Together,
    AfterYou,
    MeFirst,
}

impl GestureDelegate for Says {
    fn should_receive(&self, _: &Window, _: &Touch) -> bool {
        *self != Self::NoTouches
    }

    fn should_begin(&self, _: &Window, _: &Gesture) -> bool {
        *self != Self::NoBeginning
    }

    fn runs_with(&self, _: &Window, _: RecognizerId) -> bool {
        *self == Self::Together
    }

    fn waits_for(&self, _: &Window, _: RecognizerId) -> bool {
        *self == Self::AfterYou
    }

    fn goes_before(&self, _: &Window, _: RecognizerId) -> bool {
        *self == Self::MeFirst
    }
}

#[test]
fn under_a_tap_a_view_sees_began_and_then_cancelled_just_before_the_action() {
    let (mut screen, _, log) = under(Tap::new());
    screen.tap(MIDDLE);
    assert_eq!(log.take(), ["view Began", "view Cancelled", "gesture Ended"]);
}

#[test]
fn under_a_pan_a_view_sees_the_moves_within_the_slop_and_then_cancelled() {
    let (mut screen, _, log) = under(Pan::new());
    screen.swipe(MIDDLE, (224, 150), 30);
    assert_eq!(
        log.take(),
        ["view Began", "view Moved", "view Cancelled", "gesture Began", "gesture Changed", "gesture Ended"]
    );
}

#[test]
fn a_recognizer_that_fails_sends_no_action_and_leaves_the_touch_alone() {
    let (mut screen, _, log) = under(Tap::new());
    screen.swipe(MIDDLE, (250, 150), 10);
    assert_eq!(log.take(), ["view Began", "view Moved", "view Ended"]);
}

#[test]
fn one_that_does_not_cancel_touches_shares_them_with_the_view() {
    let (mut screen, pan, log) = under(Pan::new());
    screen.configure_recognizer(pan, |options| options.cancels_touches = false);
    screen.swipe(MIDDLE, (250, 150), 10);
    assert_eq!(log.take(), ["view Began", "view Moved", "gesture Began", "view Ended", "gesture Ended"]);
}

#[test]
fn one_that_delays_began_hides_the_touch_if_it_wins_and_releases_it_if_it_fails() {
    let (mut screen, tap, log) = under(Tap::new());
    screen.configure_recognizer(tap, |options| options.delays_began = Delay::UntilFailure);
    screen.tap(MIDDLE);
    assert_eq!(log.take(), ["gesture Ended"]);

    let finger = screen.down(MIDDLE);
    screen.drag(finger, (208, 150), 400);
    assert_eq!(log.take(), NOTHING);
    screen.drag(finger, (220, 150), 10);
    assert_eq!(log.take(), ["view Began", "view Moved"]);
}

#[test]
fn under_a_double_tap_a_single_taps_end_is_late_unless_delaying_it_is_off() {
    for (delays, ended) in [(true, "0.4 ended"), (false, "0.05 ended")] {
        let (mut screen, double, _) = under(Tap::new().taps(2));
        screen.configure_recognizer(double, |options| options.delays_ended = delays);
        screen.tap(MIDDLE);
        screen.settle();
        assert_eq!(screen.take_traced("touch", &["t", "phase"]), ["0.0 began", ended]);
    }
}

#[test]
fn a_double_tap_turns_the_end_that_it_held_back_into_a_cancel() {
    let (mut screen, _, log) = under(Tap::new().taps(2));
    screen.tap(MIDDLE);
    screen.tap(MIDDLE);
    assert_eq!(log.take(), ["view Began", "view Began", "view Cancelled", "gesture Ended"]);
    assert_eq!(screen.take_traced("touch", &["id", "phase"])[2..], ["1 cancelled", "2 cancelled"]);
}

#[test]
fn a_finger_resting_elsewhere_does_not_hold_up_a_button_under_a_pan_or_a_pinch() {
    let (mut screen, pad, log) = pad();
    log.watch(&mut screen, pad, "pan", Pan::new());
    log.watch(&mut screen, pad, "pinch", Pinch::new());
    log.watch(&mut screen, pad, "rotation", Rotation::new());
    let button = put(&mut screen, pad, "button", [0, 0, 100, 100], Button::new(""));
    screen.down(MIDDLE);
    screen.tap_view(button);
    assert_eq!(actions(&mut screen), ["tap button"]);
}

#[test]
fn a_touch_that_a_recognizer_ignores_is_spared() {
    let (mut screen, pad, log) = pad();
    log.watch(&mut screen, pad, "pan", Pan::new().fingers(1..=1));
    let [first, second] = [screen.down((100, 100)), screen.down((300, 100))];
    screen.drag(first, (100, 200), 10);
    screen.up(second);
    assert_eq!(screen.take_traced("touch", &["id", "phase"])[2..], ["1 cancelled", "2 ended"]);
}

#[test]
fn recognizers_are_gathered_when_the_finger_lands() {
    let (mut screen, pad, log) = pad();
    let finger = screen.down(MIDDLE);
    log.watch(&mut screen, pad, "late", Pan::new());
    screen.drag(finger, (300, 150), 50);
    assert_eq!(log.take(), NOTHING);
}

#[test]
fn a_finished_recognizer_hears_nothing_until_its_fingers_have_lifted() {
    let (mut screen, pad, log) = pad();
    log.watch(&mut screen, pad, "swipe", Swipe::towards(Edge::Right));
    let finger = screen.down((10, 150));
    screen.drag(finger, (390, 150), 100);
    screen.swipe((10, 50), (390, 50), 100);
    assert_eq!(log.take(), ["swipe Ended"]);
    screen.up(finger);
    screen.swipe((10, 50), (390, 50), 100);
    assert_eq!(log.take(), ["swipe Ended"]);
}

#[test]
fn disabling_or_removing_a_recognizer_cancels_its_gesture_and_keeps_it_from_new_touches() {
    let changes: [fn(&mut Window, RecognizerId); 2] =
        [|window, id| window.set_recognizer_enabled(id, false), Window::remove_recognizer];
    for change in changes {
        let (mut screen, pad, log) = pad();
        let pan = log.watch(&mut screen, pad, "pan", Pan::new());
        let finger = screen.down(MIDDLE);
        screen.drag(finger, (250, 150), 10);
        change(&mut screen, pan);
        screen.drag(finger, (300, 150), 10);
        screen.up(finger);
        screen.swipe(MIDDLE, (300, 150), 50);
        assert_eq!(log.take(), ["pan Began", "pan Cancelled"]);
    }
}

#[test]
fn a_delegate_can_refuse_a_touch_or_refuse_to_begin() {
    for (answer, states) in [(Says::NoTouches, ""), (Says::NoBeginning, "failed")] {
        let (mut screen, tap, log) = under(Tap::new());
        screen.set_gesture_delegate(tap, answer);
        screen.tap(MIDDLE);
        assert_eq!(screen.take_traced("gesture", &["state"]).concat(), states);
        assert_eq!(log.take(), ["view Began", "view Ended"]);
    }
}

fn single_and_double() -> (Harness, [RecognizerId; 2], Log) {
    let (mut screen, pad, log) = pad();
    let ids = [
        log.watch(&mut screen, pad, "single", Tap::new()),
        log.watch(&mut screen, pad, "double", Tap::new().taps(2)),
    ];
    (screen, ids, log)
}

#[test]
fn a_single_tap_never_prevents_a_double_one() {
    let (mut screen, _, log) = single_and_double();
    screen.tap(MIDDLE);
    screen.tap(MIDDLE);
    assert_eq!(log.take(), ["single Ended", "double Ended"]);
}

#[test]
fn one_that_requires_another_to_fail_waits_for_it_however_that_is_declared() {
    let declarations: [fn(&mut Window, [RecognizerId; 2]); 3] = [
        |window, [single, double]| window.require_to_fail(single, double).unwrap(),
        |window, [single, _]| window.set_gesture_delegate(single, Says::AfterYou),
        |window, [_, double]| window.set_gesture_delegate(double, Says::MeFirst),
    ];
    for declare in declarations {
        let (mut screen, ids, log) = single_and_double();
        declare(&mut screen, ids);
        screen.tap(MIDDLE);
        screen.wait(349);
        screen.tap(MIDDLE);
        screen.tap(MIDDLE);
        screen.wait(349);
        assert_eq!(log.take(), ["double Ended"]);
        screen.wait(1);
        assert_eq!(log.take(), ["single Ended"]);
    }
}

#[test]
fn two_quick_taps_far_apart_are_two_single_taps() {
    let (mut screen, [single, double], log) = single_and_double();
    screen.require_to_fail(single, double).unwrap();
    screen.tap((50, 50));
    screen.tap((350, 50));
    screen.settle();
    assert_eq!(log.take(), ["single Ended", "single Ended"]);
}

#[test]
fn one_that_is_disabled_or_has_none_of_the_touches_holds_nobody_up() {
    let (mut screen, [single, double], log) = single_and_double();
    let root = screen.root();
    let corner = plain(&mut screen, root, "corner", [0, 0, 50, 50]);
    let elsewhere = log.watch(&mut screen, corner, "elsewhere", Pan::new());
    screen.require_to_fail(single, double).unwrap();
    screen.require_to_fail(single, elsewhere).unwrap();
    screen.set_recognizer_enabled(double, false);
    screen.down((10, 10));
    screen.tap(MIDDLE);
    assert_eq!(log.take(), ["single Ended"]);
}

#[test]
fn a_cycle_of_requirements_is_refused_and_one_made_by_delegates_does_not_hang() {
    let (mut screen, pad, log) = pad();
    let [a, b, c] = ["a", "b", "c"].map(|name| log.watch(&mut screen, pad, name, Tap::new()));
    assert!(screen.require_to_fail(a, b).is_ok() && screen.require_to_fail(b, c).is_ok());
    assert!(screen.require_to_fail(c, a).is_err() && screen.require_to_fail(a, a).is_err());
    screen.set_gesture_delegate(c, Says::AfterYou);
    screen.tap(MIDDLE);
    assert_eq!(log.take(), ["c Ended"]);
}

#[test]
fn a_pan_that_waited_until_after_the_lift_still_begins_and_ends() {
    let (mut screen, pad, log) = pad();
    let pan = log.watch(&mut screen, pad, "pan", Pan::new());
    let slow =
        log.watch(&mut screen, pad, "slow", Custom(|cx, _| cx.set_timer(std::time::Duration::from_secs(1))));
    screen.require_to_fail(pan, slow).unwrap();
    screen.swipe(MIDDLE, (300, 150), 50);
    assert_eq!(log.take(), NOTHING);
    screen.settle();
    assert_eq!(log.take(), ["pan Began", "pan Ended"]);
}

#[test]
fn in_a_tie_the_deeper_view_wins_and_on_one_view_the_last_added() {
    let (mut screen, pad, log) = pad();
    let child = plain(&mut screen, pad, "child", FULL);
    for (view, name) in [(child, "first"), (child, "second"), (pad, "outer")] {
        log.watch(&mut screen, view, name, Tap::new());
    }
    screen.tap(MIDDLE);
    assert_eq!(log.take(), ["second Ended"]);
}

#[test]
fn a_childs_tap_keeps_its_precedence_while_it_waits_for_a_double_tap() {
    let (mut screen, [single, double], log) = single_and_double();
    let root = screen.root();
    screen.require_to_fail(single, double).unwrap();
    log.watch(&mut screen, root, "outer", Tap::new());
    screen.tap(MIDDLE);
    screen.settle();
    assert_eq!(log.take(), ["single Ended"]);
}

#[test]
fn the_first_to_recognize_makes_its_rivals_fail_unless_either_agrees_to_share() {
    for (sharer, began) in [(None, 1), (Some(0), 2), (Some(1), 2)] {
        let (mut screen, pad, log) = pad();
        let ids = [
            log.watch(&mut screen, pad, "press", LongPress::new()),
            log.watch(&mut screen, pad, "pan", Pan::new()),
        ];
        if let Some(sharer) = sharer {
            screen.set_gesture_delegate(ids[sharer], Says::Together);
        }
        let finger = screen.down(MIDDLE);
        screen.wait(500);
        screen.drag(finger, (300, 150), 10);
        assert_eq!(log.take().iter().filter(|line| line.ends_with("Began")).count(), began);
    }
}

#[test]
fn a_recognizer_can_decline_to_be_prevented() {
    struct Stubborn(Tap);
    impl Recognizer for Stubborn {
        fn name(&self) -> &str {
            "stubborn"
        }
        fn touches(&mut self, cx: &mut GestureContext, event: &TouchEvent) {
            self.0.touches(cx, event);
        }
        fn can_be_prevented_by(&self, _: &dyn Recognizer) -> bool {
            false
        }
    }
    let (mut screen, pad, log) = pad();
    log.watch(&mut screen, pad, "stubborn", Stubborn(Tap::new()));
    log.watch(&mut screen, pad, "tap", Tap::new());
    screen.tap(MIDDLE);
    assert_eq!(log.take(), ["tap Ended", "stubborn Ended"]);
}

#[test]
fn gestures_on_separate_fingers_in_separate_views_are_independent() {
    let (mut screen, pad, log) = pad();
    for (name, x) in [("left", 0), ("right", 200)] {
        let half = plain(&mut screen, pad, name, [x, 0, 200, 300]);
        log.watch(&mut screen, half, name, Pan::new());
    }
    let [left, right] = screen.down_together([(100, 100), (300, 100)]);
    screen.drag_together([(left, (100, 200)), (right, (300, 200))], 10);
    assert_eq!(log.take(), ["right Began", "left Began"]);
}

#[test]
fn a_finger_that_joins_a_pan_is_no_tap_even_if_it_lifts_as_the_pan_ends() {
    let (mut screen, pad, log) = pad();
    let tile = plain(&mut screen, pad, "tile", [0, 0, 100, 100]);
    log.watch(&mut screen, pad, "pan", Pan::new());
    log.watch(&mut screen, tile, "tap", Tap::new());
    let first = screen.down(MIDDLE);
    screen.drag(first, (300, 150), 10);
    let second = screen.down((50, 50));
    screen.up_together([first, second]);
    assert_eq!(log.take(), ["pan Began", "pan Ended"]);
}

#[test]
fn nobody_wins_by_default_and_one_that_never_decides_holds_nothing() {
    let (mut screen, _, log) = under(Custom(|_, _| {}));
    screen.tap(MIDDLE);
    assert_eq!(log.take(), ["view Began", "view Ended"]);
    screen.settle();
    assert!(screen.is_asleep());
}

#[test]
fn a_recognizer_sees_a_touch_before_its_view_and_its_illegal_steps_are_ignored() {
    let (mut screen, _, log) = under(Custom(|cx, event| {
        cx.change();
        if event.phase() == Phase::Began {
            cx.begin();
        } else {
            cx.fail();
            cx.begin();
            cx.end();
        }
    }));
    screen.tap(MIDDLE);
    assert_eq!(log.take(), ["gesture Began", "gesture Cancelled"]);
}
