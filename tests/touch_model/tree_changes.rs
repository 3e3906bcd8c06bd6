//! The tree changes while a finger is down.

use touchchain::geometry::Transform;
use touchchain::gestures::Pan;
use touchchain::ui::{ControlEvent, ViewId, Window};
use touchchain::widgets::Button;

use crate::support::*;

const INTERRUPTIONS: [fn(&mut Window, ViewId); 5] = [
    |window, view| window.remove(view),
    |window, view| window.set_hidden(view, true),
    |window, view| window.set_alpha(view, 0.0),
    |window, view| window.set_interactive(view, false),
    |window, view| window.set_enabled(view, false),
];

#[test]
fn removing_hiding_fading_or_disabling_an_ancestor_cancels_a_press_once() {
    for interrupt in INTERRUPTIONS {
        let (mut screen, pad, log) = pad();
        let card = plain(&mut screen, pad, "card", FULL);
        let button = put(&mut screen, card, "button", FULL, Button::new(""));
        let cancels = log.clone();
        screen.on(button, ControlEvent::Cancel, move |_, _| cancels.push("cancel"));

        let finger = screen.down((200, 150));
        interrupt(&mut screen, card);
        screen.drag(finger, (210, 150), 20);
        interrupt(&mut screen, card);
        screen.up(finger);

        assert_eq!(touches(&mut screen), ["began button", "cancelled button"]);
        assert_eq!(log.take(), ["cancel"]);
    }
}

#[test]
fn a_view_that_is_shown_again_does_not_get_its_touch_back() {
    let (mut screen, pad, _) = pad();
    let finger = screen.down((200, 150));
    screen.set_hidden(pad, true);
    screen.set_hidden(pad, false);
    screen.up(finger);
    assert_eq!(touches(&mut screen), ["began pad", "cancelled pad"]);
}

#[test]
fn an_interrupted_views_gesture_is_cancelled_while_an_ancestors_carries_on() {
    for interrupt in INTERRUPTIONS {
        let (mut screen, pad, log) = pad();
        let row = plain(&mut screen, pad, "row", FULL);
        let pans = [
            log.watch(&mut screen, pad, "outer", Pan::new()),
            log.watch(&mut screen, row, "inner", Pan::new()),
        ];
        screen.allow_together(pans[0], pans[1]);

        let finger = screen.down((100, 150));
        screen.drag(finger, (120, 150), 10);
        interrupt(&mut screen, row);
        screen.drag(finger, (140, 150), 10);
        screen.up(finger);

        assert_eq!(
            log.take(),
            ["inner Began", "outer Began", "inner Cancelled", "outer Changed", "outer Ended"]
        );
    }
}

#[test]
fn a_button_can_remove_its_own_panel_under_another_finger() {
    let (mut screen, pad, _) = pad();
    let panel = plain(&mut screen, pad, "panel", FULL);
    let close = put(&mut screen, panel, "close", [0, 0, 100, 100], Button::new(""));
    screen.on_tap(close, move |window| window.remove(panel));
    screen.down((300, 200));
    screen.tap_view(close);
    assert_eq!(touches(&mut screen), ["began panel", "began close", "ended close", "cancelled panel"]);
    assert!(screen.get(close).is_none());
}

#[test]
fn a_view_that_removes_itself_as_a_touch_begins_still_hears_it_cancelled() {
    let (mut screen, pad, log) = pad();
    let seen = log.clone();
    let bubble = on_touch(move |cx, event| {
        seen.push(format!("{:?}", event.phase()));
        let view = cx.view();
        cx.remove(view);
    });
    put(&mut screen, pad, "bubble", FULL, bubble);
    screen.tap((200, 150));
    assert_eq!(log.take(), ["Began", "Cancelled"]);
}

#[test]
fn a_controller_that_is_replaced_mid_touch_hears_the_cancel_and_its_successor_nothing() {
    let (mut screen, pad, log) = pad();
    screen.set_controller(pad, "old", log.handler("old"));
    let finger = screen.down((200, 150));
    screen.set_controller(pad, "new", log.handler("new"));
    screen.up(finger);
    assert_eq!(log.take(), ["old Began", "old Cancelled"]);
}

#[test]
fn a_view_that_moves_keeps_its_touch_and_locates_it_by_where_it_is_now() {
    let (mut screen, pad, log) = pad();
    let seen = log.clone();
    let tile = on_touch(move |cx, event| {
        let location = cx.location(&event.touches()[0]).unwrap();
        seen.push(format!("{},{}", location.x, location.y));
    });
    let tile = put(&mut screen, pad, "tile", [0, 0, 100, 100], tile);
    let finger = screen.down((50, 50));
    screen.set_frame(tile, [200, 0, 100, 100]);
    screen.set_transform(tile, Transform::scale(2.0));
    screen.up(finger);
    assert_eq!(log.take(), ["50,50", "-50,50"]);
}

#[test]
fn an_id_that_outlives_its_view_never_comes_to_mean_another() {
    let (mut screen, pad, _) = pad();
    let old = put(&mut screen, pad, "old", FULL, Button::new(""));
    screen.remove(old);
    screen.settle();
    put(&mut screen, pad, "new", FULL, Button::new(""));
    screen.set_hidden(old, true);
    screen.remove(old);
    assert_eq!(screen.update(old, |_, _| ()), None);
    screen.tap((200, 150));
    assert_eq!(actions(&mut screen), ["tap new"]);
}
