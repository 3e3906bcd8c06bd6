//! Control events, and how the stock controls take a finger.

use touchchain::geometry::Edge;
use touchchain::gestures::{Pan, Swipe, Tap};
use touchchain::hid::Phase;
use touchchain::testing::Harness;
use touchchain::ui::{ControlEvent, Handle, Target, View, ViewId};
use touchchain::widgets::{
    Button, Container, Label, NumberRange, ScrollView, Segmented, Slider, Stepper, Switch, TextField,
};

use crate::support::*;

/// A slider here has its knob at 100 for 0 and at 300 for 100.
const FRAME: [i32; 4] = [84, 120, 232, 60];

fn alone<V: View>(control: V) -> (Harness, Handle<V>, Log) {
    let (mut screen, pad, log) = pad();
    let control = put(&mut screen, pad, "it", FRAME, control);
    (screen, control, log)
}

fn slider() -> Slider {
    Slider::new(NumberRange::default())
}

fn button_with_events() -> (Harness, Handle<Button>, Log) {
    use ControlEvent::*;
    let (mut screen, button, log) = alone(Button::new(""));
    for event in [
        Down,
        DownRepeat,
        DragInside,
        DragOutside,
        DragEnter,
        DragExit,
        UpInside,
        UpOutside,
        Cancel,
        PrimaryAction,
    ] {
        let log = log.clone();
        screen.on(button, event, move |_, _| log.push(format!("{event:?}")));
    }
    (screen, button, log)
}

#[test]
fn a_second_tap_sends_a_repeat_as_well_as_a_down() {
    let (mut screen, button, log) = button_with_events();
    screen.tap_view(button);
    assert_eq!(log.take(), ["Down", "UpInside", "PrimaryAction"]);
    screen.tap_view(button);
    assert_eq!(log.take(), ["Down", "DownRepeat", "UpInside", "PrimaryAction"]);
}

#[test]
fn the_highlight_and_the_events_follow_a_finger_out_past_seventy_points_and_back() {
    let (mut screen, button, log) = button_with_events();
    let idle = screen.pixel(200, 150);
    let finger = screen.down((200, 150));
    log.take();
    for (y, events, is_lit) in [
        (249, "DragInside", true),
        (250, "DragExit DragOutside", false),
        (290, "DragOutside", false),
        (200, "DragEnter DragInside", true),
    ] {
        screen.drag(finger, (200, y), 10);
        assert_eq!((log.take().join(" ").as_str(), screen.pixel(200, 150) != idle), (events, is_lit));
    }
    screen.up(finger);
    assert_eq!(log.take(), ["UpInside", "PrimaryAction"]);
    assert!(!screen.get(button).unwrap().is_pressed() && screen.pixel(200, 150) == idle);
}

#[test]
fn lifting_outside_or_a_cancel_is_no_tap_and_landing_gets_no_margin() {
    let (mut screen, _, log) = button_with_events();
    screen.swipe((200, 150), (200, 290), 10);
    assert_eq!(log.take(), ["Down", "DragExit", "DragOutside", "UpOutside"]);
    let finger = screen.down((200, 150));
    screen.cancel(finger);
    screen.tap((200, 181));
    assert_eq!(log.take(), ["Down", "Cancel"]);
}

#[test]
fn a_control_forwards_nothing_and_a_disabled_one_absorbs_the_touch() {
    let (mut screen, button, log) = alone(Button::new(""));
    let pad = screen.parent(button).unwrap();
    screen.set_controller(pad, "behind", log.spy("behind"));
    log.watch(&mut screen, pad, "tap", Tap::new());
    screen.tap_view(button);
    screen.set_enabled(button, false);
    screen.tap_view(button);
    assert_eq!((actions(&mut screen), log.take()), (vec!["tap it".into()], vec![]));
}

#[test]
fn a_disabled_slider_leaves_a_drag_to_its_ancestors() {
    let (mut screen, slider, log) = alone(slider());
    let root = screen.root();
    log.watch(&mut screen, root, "pan", Pan::new());
    screen.set_enabled(slider, false);
    screen.swipe((100, 150), (200, 150), 10);
    assert_eq!(log.take(), ["pan Began", "pan Ended"]);
}

#[test]
fn targets_fire_in_the_order_added_an_identical_pair_once_and_a_removed_one_never() {
    let (mut screen, button, log) = alone(Button::new(""));
    let root = screen.root();
    let [a, b, gone] =
        ["a", "b", "gone"].map(|name| put(&mut screen, root, name, [0; 4], log.spy(name).performing("go")));
    for target in [b, gone, a, b] {
        screen.add_target(button, ControlEvent::PrimaryAction, Target::Responder(target.into()), "go");
    }
    screen.remove(gone);
    screen.tap_view(button);
    assert_eq!(log.take(), ["b go", "a go"]);
}

#[test]
fn every_stock_control_keeps_a_single_tap_from_its_ancestors_but_not_from_its_own_recognizer() {
    fn check(control: impl View) {
        let (mut screen, control, log) = alone(control);
        let root = screen.root();
        log.watch(&mut screen, root, "ancestor", Tap::new());
        screen.tap((280, 150));
        assert_eq!((actions(&mut screen).len(), log.take()), (1, vec![]));
        log.watch(&mut screen, control, "own", Tap::new());
        screen.tap((120, 150));
        assert_eq!(log.take(), ["own Ended"]);
    }
    check(Button::new(""));
    check(Switch::new(""));
    check(slider());
    check(Stepper::new(NumberRange::default()));
    check(Segmented::new(["a", "b"]));
}

#[test]
fn a_swipe_across_a_button_does_not_also_tap_it() {
    let (mut screen, _, log) = alone(Button::new(""));
    let root = screen.root();
    log.watch(&mut screen, root, "swipe", Swipe::towards(Edge::Right));
    screen.swipe((100, 150), (200, 150), 100);
    assert_eq!((actions(&mut screen), log.take()), (vec![], vec!["swipe Ended".into()]));
}

#[test]
fn a_knob_keeps_a_swipe_or_a_pan_along_it_from_its_ancestors() {
    fn check(control: impl View, from: i32) {
        let (mut screen, _, log) = alone(control);
        let root = screen.root();
        log.watch(&mut screen, root, "swipe", Swipe::towards(Edge::Right));
        log.watch(&mut screen, root, "pan", Pan::new());
        screen.swipe((from, 150), (from + 100, 150), 100);
        assert!(log.take().is_empty() && !actions(&mut screen).is_empty());
    }
    check(slider(), 100);
    check(Switch::new(""), 190);
}

#[test]
fn a_slider_follows_a_finger_that_leaves_it_and_taking_hold_of_the_knob_does_not_move_it() {
    let (mut screen, _, _) = alone(slider());
    let finger = screen.down((110, 150));
    screen.drag(finger, (190, 290), 10);
    screen.drag(finger, (399, 290), 10);
    screen.up(finger);
    screen.tap((150, 150));
    assert_eq!(actions(&mut screen), ["change it 40", "change it 100", "change it 25"]);
}

#[test]
fn a_switch_flips_on_a_tap_and_goes_the_way_that_it_is_pushed() {
    let (mut screen, _, _) = alone(Switch::new(""));
    screen.tap((200, 150));
    screen.swipe((200, 150), (240, 150), 50);
    screen.swipe((200, 150), (10, 150), 50);
    assert_eq!(actions(&mut screen), ["change it true", "change it false"]);
}

#[test]
fn a_stepper_steps_on_a_tap_and_repeats_while_held_until_its_range_ends() {
    let (mut screen, _, _) = alone(Stepper::new(NumberRange::new(0.0, 3.0).with_step(1.0)));
    screen.tap((100, 150));
    screen.tap((300, 150));
    let finger = screen.down((300, 150));
    screen.wait(2000);
    screen.up(finger);
    assert_eq!(screen.take_traced("action", &["t", "value"]), ["0.1 1", "0.6 2", "0.72 3"]);
}

#[test]
fn a_segmented_control_picks_the_segment_on_which_the_finger_lifts() {
    let (mut screen, _, _) = alone(Segmented::new(["heat", "cool"]));
    screen.swipe((100, 150), (300, 150), 50);
    screen.tap((300, 150));
    screen.swipe((100, 150), (100, 290), 50);
    assert_eq!(actions(&mut screen), ["change it cool"]);
}

#[test]
fn a_touch_that_lands_while_a_double_tap_holds_back_the_last_ones_end_still_works_the_control() {
    fn tap_then_drag(control: impl View, x: i32, to: i32) -> Vec<String> {
        let (mut screen, _, log) = alone(control);
        let root = screen.root();
        log.watch(&mut screen, root, "double", Tap::new().taps(2));
        screen.tap((x, 150));
        screen.swipe((x, 150), (to, 150), 10);
        actions(&mut screen)
    }
    assert_eq!(tap_then_drag(slider(), 200, 300), ["change it 50", "change it 100"]);
    assert_eq!(tap_then_drag(Stepper::new(NumberRange::default()), 300, 280), ["change it 1", "change it 2"]);
}

fn log_taps(screen: &mut Harness, view: impl Into<ViewId>, log: &Log) {
    let (view, log) = (view.into(), log.clone());
    screen.on_tap(view, move |window| log.push(window.name(view)));
}

#[test]
fn any_view_reports_each_tap_once_unless_it_is_disabled() {
    fn check(view: impl View) {
        let (mut screen, view, log) = alone(view);
        // Each handler hears it once, and the trace has it once.
        (0..2).for_each(|_| log_taps(&mut screen, view, &log));
        for _ in 0..2 {
            screen.tap_view(view);
            screen.settle();
            assert_eq!(log.take(), ["it"; 2]);
            assert_eq!(actions(&mut screen).iter().filter(|line| *line == "tap it").count(), 1);
        }
        screen.set_enabled(view, false);
        screen.tap_view(view);
        assert_eq!(log.take(), NOTHING);
    }
    check(Container::new());
    check(Label::new("Lamp"));
    check(Button::new("Lamp"));
    check(Switch::new("Lamp"));
    check(TextField::new());
    check(ScrollView::new());
    check(Log::default().spy("forwards"));
    for phase in [Phase::Began, Phase::Ended] {
        check(on_touch(move |cx, event| {
            if event.phase() == phase {
                cx.emit(ControlEvent::PrimaryAction, None);
            }
        }));
    }
}

#[test]
fn a_custom_control_that_handles_a_tap_and_says_nothing_is_not_set_off_by_it() {
    let (mut screen, view, log) = alone(on_touch(|_, _| {}));
    log_taps(&mut screen, view, &log);
    screen.tap_view(view);
    assert_eq!(log.take(), NOTHING);
}

#[test]
fn a_tap_goes_to_the_innermost_view_that_wants_it_and_never_past_a_control() {
    let (mut screen, pad, log) = pad();
    let caption = put(&mut screen, pad, "caption", [0, 0, 100, 50], Label::new(""));
    let link = put(&mut screen, pad, "link", [0, 60, 100, 50], Label::new(""));
    let switch = put(&mut screen, pad, "switch", [0, 120, 100, 50], Switch::new(""));
    let button = put(&mut screen, pad, "button", [0, 180, 100, 50], Button::new(""));
    let off = put(&mut screen, pad, "off", [0, 240, 100, 50], Button::new(""));
    screen.set_enabled(off, false);
    [pad, link.id()].into_iter().for_each(|view| log_taps(&mut screen, view, &log));
    for view in [caption.id(), link.id(), switch.id(), button.id(), off.id()] {
        screen.tap_view(view);
    }
    assert_eq!(log.take(), ["pad", "link"]);
}

#[test]
fn a_drag_a_cancel_a_scroll_and_the_catch_of_a_fling_are_no_taps() {
    let (mut screen, pad, log) = pad();
    log_taps(&mut screen, pad, &log);
    drag_and_rest(&mut screen, (100, 100), (200, 100));
    let finger = screen.down((100, 100));
    screen.cancel(finger);

    let scroll = put(&mut screen, pad, "scroll", FULL, ScrollView::new());
    let content = plain(&mut screen, scroll, "content", [0, 0, 400, 9000]);
    [scroll.id(), content].into_iter().for_each(|view| log_taps(&mut screen, view, &log));
    screen.swipe((200, 250), (200, 50), 60);
    screen.wait(50);
    screen.tap((200, 150));
    screen.settle();
    assert_eq!(log.take(), NOTHING);
    screen.tap((200, 150));
    assert_eq!(log.take(), ["content"]);
}

#[test]
fn a_target_hears_a_tap_on_a_stock_view_but_only_its_own_word_from_a_custom_one() {
    let (mut screen, label, log) = alone(Label::new(""));
    let (root, heard) = (screen.root(), log.clone());
    let custom = put(&mut screen, root, "custom", [0, 0, 50, 50], on_touch(|_, _| {}));
    screen.on_action(root, "open", move |window, action| heard.push(window.name(action.sender.unwrap())));
    for view in [label.id(), custom.id()] {
        screen.add_target(view, ControlEvent::PrimaryAction, Target::FromSender, "open");
        screen.tap_view(view);
    }
    assert_eq!(log.take(), ["it"]);
}
