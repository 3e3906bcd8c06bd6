use touchchain::gestures::Tap;
use touchchain::hid::{Key, KeyState};
use touchchain::testing::Harness;
use touchchain::widgets::{Button, Confirm};

use crate::support::{Form, Log, Named, PAUSE};

/// A button that fills the screen and asks. The dialog is open, and was opened by a tap where "yes" now is.
fn asked() -> (Harness, Log) {
    let (mut screen, log) = (Harness::new(800, 480), Log::default());
    let (root, answers) = (screen.root(), log.clone());
    let button = screen.add(root, Button::new("Reboot"));
    screen.set_frame(button, [0, 0, 800, 480]);
    screen.on_tap(button, move |window| {
        answers.note("asked");
        Confirm::new("Reboot now?").show(window, answers.noting("yes"));
    });
    screen.tap((500, 280));
    assert!(screen.rect_of("confirm_yes").contains((500, 280).into()));
    log.take();
    (screen, log)
}

#[test]
fn only_yes_and_enter_confirm() {
    type Answer = fn(&mut Harness);
    let answers: [(Answer, &[&str]); 5] = [
        (|screen| screen.tap_named("confirm_yes"), &["yes"]),
        (|screen| screen.key(Key::Enter), &["yes"]),
        (|screen| screen.tap_named("confirm_no"), &[]),
        (|screen| screen.key(Key::Escape), &[]),
        (|screen| screen.tap((20, 20)), &[]),
    ];
    for (answer, expected) in answers {
        let (mut screen, log) = asked();
        screen.wait(PAUSE);
        answer(&mut screen);
        screen.wait(PAUSE);
        assert_eq!(log.take(), expected);
        assert!(!screen.shows("confirm") && screen.first_responder().is_none() && screen.is_asleep());
    }
}

#[test]
fn what_follows_the_opening_tap_at_once_neither_answers_nor_dismisses() {
    let (mut screen, log) = asked();
    screen.wait(100);
    screen.tap_named("confirm_yes");
    screen.key(Key::Enter);
    let slow = screen.down_together([(500, 280), (20, 20)]);
    screen.wait(PAUSE);
    screen.up_together(slow);
    screen.half_key(Key::Enter, KeyState::Repeat);
    assert!(screen.shows("confirm") && log.is_empty());
}

#[test]
fn two_fingers_on_both_buttons_give_one_answer() {
    for (names, expected) in [(["confirm_no", "confirm_yes"], 0), (["confirm_yes", "confirm_no"], 1)] {
        let (mut screen, log) = asked();
        screen.wait(PAUSE);
        let points = names.map(|name| screen.at(name));
        let fingers = screen.down_together(points);
        screen.up_together(fingers);
        assert_eq!(log.take().len(), expected);
    }
}

#[test]
fn a_second_question_is_dropped_while_one_is_open() {
    let (mut screen, log) = asked();
    assert_eq!(Confirm::new("And this?").show(&mut screen, log.noting("second")), None);
    screen.wait(PAUSE);
    screen.tap_named("confirm_yes");
    assert_eq!((log.take(), screen.shows("confirm")), (vec!["yes".into()], false));
    assert!(Confirm::new("And now?").show(&mut screen, |_| {}).is_some());
}

#[test]
fn it_cancels_touches_ends_editing_and_lets_nothing_through() {
    let mut form = Form::of("text");
    let (root, field, log) = (form.root(), form.field, form.events.clone());
    let (button, note) = (form.add(root, Button::new("Lamp")), log.noting("root"));
    form.set_frame(button, [600, 20, 100, 56]);
    form.on_tap(button, log.noting("lamp"));
    form.add_recognizer(root, Tap::new(), move |window, _| note(window));
    let finger = form.down((650, 40));
    Confirm::new("Sure?").show(&mut form, log.noting("yes"));
    form.wait(PAUSE);
    form.up(finger);
    assert!(!form.make_first_responder(field));
    form.type_text("x");
    form.tap((400, 200));
    assert!(form.shows("confirm") && !form.shows("keyboard"));
    assert_eq!(log.take(), ["EditingEnded text"]);
}
