//! The first responder, and the keys, media keys and shakes that start there.

use touchchain::hid::{HidEvent, Key, Modifiers, RemoteCommand, Shake};
use touchchain::testing::Harness;
use touchchain::ui::{Handle, ViewId, Window};

use crate::support::*;

/// Two views that can be first responder. The first is.
fn form() -> (Harness, [Handle<Spy>; 2], Log) {
    let (mut screen, pad, log) = pad();
    let fields = ["name", "code"].map(|name| put(&mut screen, pad, name, FULL, log.spy(name)));
    assert!(screen.make_first_responder(fields[0]));
    screen.settle();
    assert_eq!(log.take(), ["name Gained"]);
    (screen, fields, log)
}

#[test]
fn the_holder_resigns_before_the_next_becomes_first_responder_and_asking_again_does_nothing() {
    let (mut screen, [_, code], log) = form();
    assert!(screen.make_first_responder(code) && screen.make_first_responder(code));
    assert_eq!(screen.take_traced("focus", &["view"]), ["name", "code"]);
    assert_eq!(log.take(), ["name Lost", "code Gained"]);
}

#[test]
fn a_touch_does_not_make_its_view_first_responder() {
    let (mut screen, [name, code], _) = form();
    screen.tap_view(code);
    assert_eq!(screen.first_responder(), Some(name.id()));
}

#[test]
fn a_candidate_that_is_unwilling_hidden_or_gone_leaves_the_holder_alone() {
    let (mut screen, [name, code], log) = form();
    let ordinary = screen.find("pad").unwrap();
    assert!(!screen.make_first_responder(ordinary));
    screen.set_hidden(code, true);
    assert!(!screen.make_first_responder(code));
    screen.set_hidden(code, false);
    screen.remove(code);
    assert!(!screen.make_first_responder(code));
    screen.settle();
    assert_eq!((screen.first_responder(), log.take()), (Some(name.id()), vec![]));
}

#[test]
fn a_holder_can_refuse_to_resign() {
    let (mut screen, [name, code], _) = form();
    screen.update(name, |name, _| name.lets_go = false);
    assert!(!screen.make_first_responder(code) && !screen.resign_first_responder());
    assert_eq!(screen.first_responder(), Some(name.id()));
}

#[test]
fn leaving_the_window_or_being_hidden_with_an_ancestor_ends_it_without_asking() {
    let changes: [fn(&mut Window, ViewId); 2] =
        [|window, view| window.remove(view), |window, view| window.set_hidden(view, true)];
    for change in changes {
        let (mut screen, [name, _], log) = form();
        screen.update(name, |name, _| name.lets_go = false);
        let parent = screen.parent(name).unwrap();
        change(&mut screen, parent);
        screen.settle();
        assert_eq!((screen.first_responder(), log.take()), (None, vec!["name Lost".into()]));
    }
}

#[test]
fn keys_media_keys_and_shakes_climb_from_the_first_responder() {
    let (mut screen, _, log) = form();
    screen.set_application(log.handler("app"));
    screen.set_delegate(log.spy("delegate"));
    screen.press_key(Key::Enter, Modifiers::empty());
    assert_eq!(log.take(), ["name Down", "app Down", "name Up", "app Up"]);
    screen.send(HidEvent::Remote(screen.now(), RemoteCommand::NextTrack));
    assert_eq!(log.take(), ["name NextTrack", "app NextTrack"]);
    for phase in [Shake::Began, Shake::Ended] {
        screen.send(HidEvent::Motion(screen.now(), phase));
    }
    assert_eq!(log.take(), ["name Began", "app Began", "name Ended", "app Ended"]);
}

#[test]
fn with_no_first_responder_they_start_at_the_window() {
    let (mut screen, _) = screen();
    screen.send(HidEvent::Remote(screen.now(), RemoteCommand::Play));
    assert_eq!(screen.take_traced("remote", &["command", "chain"]), ["play [window,application,delegate]"]);
    screen.send(HidEvent::Motion(screen.now(), Shake::Began));
    assert_eq!(screen.take_traced("shake", &["phase", "chain"]), ["began [window,application,delegate]"]);
}
