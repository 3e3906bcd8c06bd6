use touchchain::Color;
use touchchain::gestures::{LongPress, Pan, Tap};
use touchchain::hid::{HidEvent, Key, RemoteCommand};
use touchchain::testing::Harness;
use touchchain::ui::{Responder, Style, View};
use touchchain::widgets::{Confirm, Container, Notice, PinLock};

use crate::support::{Form, Log, Named, PAUSE};

const PIN: &str = "2580";

fn locked(lock: PinLock) -> (Harness, Log) {
    let (mut screen, log) = (Harness::new(800, 480), Log::default());
    lock.show(&mut screen, log.noting("unlocked"));
    (screen, log)
}

fn tap_in(screen: &mut Harness, digits: &str) {
    digits.chars().for_each(|digit| screen.tap_named(&format!("pin_{digit}")));
}

#[test]
fn the_right_pin_opens_it_from_the_pad_and_a_wrong_one_does_not() {
    let (mut screen, log) = locked(PinLock::new(PIN));
    tap_in(&mut screen, "258129");
    screen.tap_named("pin_backspace");
    tap_in(&mut screen, "58");
    assert!(log.is_empty());
    tap_in(&mut screen, "0");
    screen.wait(50);
    assert_eq!(log.take(), ["unlocked"]);
    assert!(!screen.shows("pin_lock") && screen.is_asleep());
}

#[test]
fn it_takes_digits_from_a_hardware_keyboard() {
    let (mut screen, log) = locked(PinLock::new(PIN));
    screen.type_text("25x9");
    screen.key(Key::Backspace);
    screen.type_text("80");
    assert_eq!(log.take(), ["unlocked"]);
}

#[test]
fn overlapping_fingers_keep_their_order_and_one_that_slides_off_types_nothing() {
    let (mut screen, log) = locked(PinLock::new("12"));
    let [one, two] = ["pin_1", "pin_2"].map(|name| screen.at(name));
    screen.swipe(two, (20, 20), 50);
    let (first, second) = (screen.down(one), screen.down(two));
    screen.up(second);
    screen.up(first);
    assert_eq!(log.take(), ["unlocked"]);
}

#[test]
fn only_a_cancellable_one_can_be_cancelled() {
    let (mut screen, _) = locked(PinLock::new(PIN));
    screen.key(Key::Escape);
    assert!(screen.shows("pin_lock") && !screen.shows("pin_cancel"));
    let (mut screen, log) = locked(PinLock::new(PIN).cancellable());
    screen.tap_named("pin_cancel");
    assert!(!screen.shows("pin_lock") && log.is_empty());
}

#[test]
fn an_empty_pin_never_opens() {
    let (mut screen, log) = locked(PinLock::new(""));
    screen.type_text("0");
    screen.key(Key::Enter);
    assert!(screen.shows("pin_lock") && log.is_empty());
}

#[test]
fn wrong_tries_bar_it_for_ever_longer_however_often_it_is_closed() {
    let (mut screen, log) = locked(PinLock::new(PIN).cancellable());
    screen.type_text("00001111");
    for seconds in [5, 10, 20, 40, 80, 160, 320, 640, 900, 900] {
        screen.type_text("9999");
        screen.key(Key::Escape);
        // Opening another lock must not help either.
        PinLock::new("1").show(&mut screen, |_| {});
        screen.type_text("1");
        PinLock::new(PIN).cancellable().show(&mut screen, log.noting("unlocked"));
        screen.wait(seconds * 1000 - 1);
        screen.type_text(PIN);
        assert!(log.is_empty(), "it opened before {seconds} s");
        screen.wait(1);
    }
    screen.wait(50);
    assert!(screen.is_asleep());
    screen.type_text(PIN);
    PinLock::new(PIN).show(&mut screen, log.noting("at once"));
    screen.type_text(&format!("00001111{PIN}"));
    assert_eq!(log.take(), ["unlocked", "at once"]);
}

#[test]
fn the_trace_holds_no_key_and_no_touch_until_it_opens() {
    for enter in [tap_in, Harness::type_text] {
        let (mut screen, log) = locked(PinLock::new(PIN));
        screen.take_trace();
        enter(&mut screen, &format!("1111{PIN}"));
        assert_eq!(log.take(), ["unlocked"]);
        let trace = screen.take_trace();
        assert!(trace.lines().all(|line| line.contains(r#""type":"focus""#)), "{trace}");
        screen.tap((10, 10));
        assert_eq!(screen.take_traced("contact", &["phase"]), ["began", "ended"]);
    }
}

#[test]
fn it_hides_everything_even_what_comes_later() {
    let (mut screen, _) = locked(PinLock::new(PIN));
    let picture = |screen: &mut Harness| {
        (0..480).step_by(15).flat_map(|y| [0, 200, 400, 799].map(|x| screen.pixel(x, y))).collect::<Vec<_>>()
    };
    let (before, root) = (picture(&mut screen), screen.root());
    let late = screen.add(root, Container::new());
    screen.set_frame(late, [0, 0, 800, 480]);
    screen.set_style(late, Style::new().color(Color::hex(0xff0000)));
    Notice::new("Private").show(&mut screen);
    Confirm::new("Private?").show(&mut screen, |_| {});
    assert_eq!(picture(&mut screen), before);
}

#[test]
fn it_ends_editing_and_no_gesture_or_media_key_gets_through() {
    let mut form = Form::of("text");
    let (root, field, log) = (form.root(), form.field, form.events.clone());
    let note = || {
        let note = log.noting("gesture");
        move |window: &mut _, _: &_| note(window)
    };
    form.add_recognizer(root, Tap::new(), note());
    form.add_recognizer(root, Pan::new(), note());
    form.add_recognizer(root, LongPress::new(), note());
    let early = form.down((700, 20));
    PinLock::new(PIN).show(&mut form, |_| {});
    form.drag(early, (500, 20), 50);
    form.up(early);
    form.tap((120, 120));
    form.swipe((20, 20), (300, 20), 50);
    let finger = form.down((20, 20));
    form.wait(1000);
    form.up(finger);
    let play = HidEvent::Remote(form.now(), RemoteCommand::Play);
    form.send(play);
    assert!(!form.make_first_responder(field) && !form.shows("keyboard"));
    assert_eq!(log.take(), ["EditingEnded text"]);
    assert_eq!(form.take_traced("remote", &["handled_by"]), ["pin_lock"]);
}

struct Stubborn;

impl Responder for Stubborn {}

impl View for Stubborn {
    fn can_become_first_responder(&self) -> bool {
        true
    }

    fn can_resign_first_responder(&self) -> bool {
        false
    }
}

#[test]
fn it_takes_the_keys_from_a_view_that_will_not_resign() {
    let (mut screen, log) = (Harness::new(800, 480), Log::default());
    let root = screen.root();
    let stubborn = screen.add(root, Stubborn);
    screen.make_first_responder(stubborn);
    PinLock::new(PIN).show(&mut screen, log.noting("unlocked"));
    screen.type_text(PIN);
    assert_eq!((log.take(), screen.is_enabled(stubborn)), (vec!["unlocked".into()], true));
}

#[test]
fn what_lies_under_a_lock_gets_the_keys_only_once_that_is_gone() {
    let (mut screen, log) = locked(PinLock::new(PIN));
    Confirm::new("Sure?").show(&mut screen, log.noting("yes"));
    PinLock::new("7").cancellable().show(&mut screen, log.noting("upper"));
    screen.wait(PAUSE);
    for key in [Key::Enter, Key::Escape, Key::Escape, Key::Enter] {
        screen.key(key);
    }
    screen.type_text(PIN);
    screen.key(Key::Enter);
    assert_eq!(log.take(), ["unlocked", "yes"]);
}
