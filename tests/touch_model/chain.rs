//! The responder chain, and the actions that climb it.

use touchchain::testing::Harness;
use touchchain::ui::{Action, ControlEvent, Response, Target, ViewId};
use touchchain::widgets::Button;

use crate::support::*;

fn walk_of_a_tap(screen: &mut Harness) -> String {
    screen.tap((200, 150));
    screen.take_traced("touch", &["chain", "handled_by"]).remove(0)
}

#[test]
fn a_touch_climbs_views_and_their_controllers_to_the_delegate_and_is_then_dropped() {
    let (mut screen, pad, log) = pad();
    let card = plain(&mut screen, pad, "card", FULL);
    screen.set_controller(card, "card_controller", log.spy("card"));
    screen.set_controller(pad, "pad_controller", log.spy("pad"));
    screen.set_application(log.spy("application"));
    screen.set_delegate(log.spy("delegate"));
    assert_eq!(
        walk_of_a_tap(&mut screen),
        "[card,card_controller,pad,pad_controller,window,application,delegate] null"
    );
    assert_eq!(
        log.take()[..5],
        ["card Began", "pad Began", "application Began", "delegate Began", "card Ended"]
    );
}

#[test]
fn a_touch_stops_at_whoever_handles_it_and_never_goes_to_a_covered_sibling() {
    let (mut screen, pad, log) = pad();
    put(&mut screen, pad, "covered", FULL, log.handler("covered"));
    plain(&mut screen, pad, "cover", FULL);
    screen.set_controller(pad, "controller", log.handler("controller"));
    assert_eq!(walk_of_a_tap(&mut screen), "[cover,pad,controller] controller");
    assert_eq!(log.take(), ["controller Began", "controller Ended"]);
}

#[test]
fn whoever_heard_a_touch_begin_hears_it_end_even_if_it_is_handled_before_them_by_then() {
    let (mut screen, pad, log) = pad();
    let child = put(&mut screen, pad, "child", FULL, log.spy("child"));
    screen.set_controller(pad, "parent", log.handler("parent"));
    let finger = screen.down((200, 150));
    screen.update(child, |child, _| child.response = Response::Handled);
    screen.drag(finger, (210, 150), 10);
    screen.up(finger);
    assert_eq!(log.take(), ["child Began", "parent Began", "child Moved", "child Ended", "parent Ended"]);
}

#[test]
fn the_next_responder_can_be_overridden_and_a_loop_ends_the_walk() {
    let (mut screen, pad, _) = pad();
    let root = screen.root();
    let aside = plain(&mut screen, root, "aside", [0, 0, 1, 1]);
    screen.set_next_responder(pad, Some(aside.into()));
    screen.set_next_responder(aside, Some(pad.into()));
    assert_eq!(walk_of_a_tap(&mut screen), "[pad,aside] null");
    screen.remove(aside);
    assert_eq!(walk_of_a_tap(&mut screen), "[pad,window,application,delegate] null");
}

/// A button in a card that can save, beside a first responder that can too.
fn editor() -> (Harness, ViewId, Log) {
    let (mut screen, pad, log) = pad();
    let field = put(&mut screen, pad, "field", [0, 0, 10, 10], log.spy("field").performing("save"));
    let card = put(&mut screen, pad, "card", FULL, log.spy("card").performing("save"));
    let button = put(&mut screen, card, "button", FULL, Button::new("")).id();
    screen.set_delegate(log.spy("delegate").performing("quit"));
    screen.make_first_responder(field);
    screen.settle();
    log.take();
    (screen, button, log)
}

#[test]
fn a_controls_action_starts_at_the_control_and_a_menus_at_the_first_responder() {
    for (target, performed) in [(Target::FromSender, "card save"), (Target::FromFirstResponder, "field save")]
    {
        let (mut screen, button, log) = editor();
        screen.add_target(button, ControlEvent::PrimaryAction, target, "save");
        screen.tap_view(button);
        assert_eq!(log.take(), [performed]);
    }
}

#[test]
fn an_action_climbs_past_those_who_cannot_perform_it_and_sending_says_whether_anyone_did() {
    let (mut screen, _, log) = editor();
    assert!(screen.send_action(Action::new("quit"), Target::FromFirstResponder));
    assert!(!screen.send_action(Action::new("print"), Target::FromFirstResponder));
    let sent = screen.take_traced("send", &["action", "handled_by"]);
    assert_eq!(sent, ["quit delegate", "print null"]);
    assert_eq!(log.take(), ["delegate quit"]);
}

#[test]
fn an_action_with_a_target_goes_to_it_and_no_farther() {
    let (mut screen, _, log) = editor();
    let card = Target::Responder(screen.find("card").unwrap().into());
    assert!(screen.send_action(Action::new("save"), card));
    assert!(!screen.send_action(Action::new("quit"), card));
    screen.settle();
    assert_eq!(log.take(), ["card save"]);
}

#[test]
fn a_menu_can_ask_who_would_perform_a_command_without_sending_it() {
    let (mut screen, _, log) = editor();
    let performer = |screen: &Harness| screen.performer(&Action::new("save"), Target::FromFirstResponder);
    assert_eq!(performer(&screen), screen.first_responder().map(Into::into));
    screen.resign_first_responder();
    screen.settle();
    assert_eq!(performer(&screen), None);
    assert_eq!(log.take(), ["field Lost"]);
}

#[test]
fn handlers_never_nest_and_ones_that_set_each_other_off_for_ever_are_cut_short() {
    let (mut screen, pad, log) = pad();
    let steps = log.clone();
    screen.on_action(pad, "echo", move |window, action| {
        steps.push("in");
        window.send_action(action.clone(), Target::FromSender);
        steps.push("out");
    });
    screen.send_action(Action::new("echo").sent_by(pad), Target::FromSender);
    screen.settle();
    assert_eq!(log.take()[..4], ["in", "out", "in", "out"]);
    assert!(screen.is_asleep());
}
