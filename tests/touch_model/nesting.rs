//! Scrolling views and controls inside each other: each drag goes to the one that a person means.

use touchchain::geometry::{Edge, Transform};
use touchchain::gestures::{Pan, Swipe};
use touchchain::testing::Harness;
use touchchain::ui::{GestureState, Handle};
use touchchain::widgets::{Button, Container, ListView, NumberRange, Pages, ScrollView, Slider, Switch};

use crate::support::*;

const BUTTON: i32 = 50;
const SWITCH: i32 = 140;
const SLIDER: i32 = 290;
const BLANK: i32 = 390;

/// On the middle one of three pages is a list, scrolled part of the way, with controls in each row.
fn panel(count: usize) -> (Harness, Handle<Pages>) {
    let (mut screen, root) = screen();
    let pages = put(&mut screen, root, "pages", FULL, Pages::new());
    let rows = ListView::new(60.0, count, |window, row, _| {
        put(window, row, "button", [0, 0, 100, 60], Button::new(""));
        put(window, row, "switch", [100, 0, 80, 60], Switch::new(""));
        put(window, row, "slider", [200, 0, 180, 60], Slider::new(NumberRange::default()));
    });
    screen.add(pages, Container::new());
    let list = put(&mut screen, pages, "list", FULL, rows);
    screen.add(pages, Container::new());
    screen.update(pages, |pages, cx| pages.jump_to(cx, 1));
    screen.update(list, |list, cx| list.scroll_to_row(cx, 20));
    screen.settle();
    screen.take_trace();
    (screen, pages)
}

/// The views that scrolled or acted, in the order in which they first did.
fn affected(screen: &mut Harness) -> Vec<String> {
    screen.settle();
    assert!(screen.is_asleep());
    let mut views = Vec::new();
    for line in screen.take_trace().lines().map(|line| line.parse::<serde_json::Value>().unwrap()) {
        let view = line["view"].as_str().unwrap_or_default().to_owned();
        if (line["type"] == "scroll" || line["type"] == "action") && !views.contains(&view) {
            views.push(view);
        }
    }
    views
}

/// A finger lands at this x, waits, and moves by this much.
#[track_caller]
fn assert_goes_to(expected: &[&str], x: i32, wait: u64, by: (i32, i32)) {
    let (mut screen, _) = panel(100);
    let finger = screen.down((x, 150));
    screen.wait(wait);
    screen.drag(finger, (x + by.0, 150 + by.1), 60);
    screen.wait(60);
    screen.up(finger);
    assert_eq!(affected(&mut screen), expected, "from x = {x}, after {wait} ms, by {by:?}");
}

#[test]
fn a_short_or_long_press_with_a_wobble_works_the_control_and_scrolls_nothing() {
    for wait in [0, 300] {
        assert_goes_to(&["button"], BUTTON, wait, (4, -5));
        assert_goes_to(&["switch"], SWITCH, wait, (4, -5));
        assert_goes_to(&["slider"], SLIDER, wait, (4, -5));
        assert_goes_to(&[], BLANK, wait, (4, -5));
    }
}

#[test]
fn a_drag_that_is_mainly_vertical_scrolls_the_list_from_anywhere() {
    for x in [BUTTON, SWITCH, SLIDER, BLANK] {
        assert_goes_to(&["list"], x, 0, (40, -60));
        assert_goes_to(&["list"], x, 0, (0, 60));
    }
}

#[test]
fn a_drag_that_is_mainly_sideways_moves_a_knob_or_else_the_pages() {
    for wait in [0, 300] {
        assert_goes_to(&["pages"], BUTTON, wait, (60, 40));
        assert_goes_to(&["pages"], BLANK, wait, (-60, 0));
        assert_goes_to(&["switch"], SWITCH, wait, (60, 40));
        assert_goes_to(&["slider"], SLIDER, wait, (60, 40));
    }
}

#[test]
fn a_held_button_or_switch_gives_way_to_the_list_but_a_held_slider_does_not() {
    assert_goes_to(&["list"], BUTTON, 300, (0, -60));
    assert_goes_to(&["list"], SWITCH, 300, (0, -60));
    assert_goes_to(&["slider"], SLIDER, 300, (0, -60));
}

#[test]
fn a_drag_stays_with_whoever_took_it_when_it_turns_a_corner() {
    for (x, corner, owner) in
        [(BLANK, (0, -50), "list"), (BLANK, (-50, 0), "pages"), (SLIDER, (-50, 0), "slider")]
    {
        let (mut screen, _) = panel(100);
        let finger = screen.down((x, 150));
        screen.drag(finger, (x + corner.0, 150 + corner.1), 50);
        screen.drag(finger, (x - 100, 50), 50);
        screen.cancel(finger);
        assert_eq!(affected(&mut screen), [owner]);
    }
}

#[test]
fn a_sideways_swipe_on_a_bouncing_list_turns_the_page_and_the_list_still_settles() {
    let (mut screen, pages) = panel(6);
    let list = screen.find("list").unwrap();
    drag_and_rest(&mut screen, (BLANK, 290), (BLANK, 10));
    screen.wait(30);
    screen.swipe((SLIDER, 150), (100, 150), 100);
    assert_eq!(affected(&mut screen), ["list", "pages"]);
    assert_eq!((screen.get(pages).unwrap().page(), screen.bounds(list).y), (2, 60.0));
}

#[test]
fn two_fingers_work_two_sliders_of_one_list() {
    let (mut screen, _) = panel(100);
    let [upper, lower] = screen.down_together([(216, 30), (216, 90)]);
    screen.drag_together([(upper, (364, 30)), (lower, (290, 90))], 100);
    screen.up_together([upper, lower]);
    let value =
        |y| screen.get(screen.downcast::<Slider>(screen.hit_test((SLIDER, y))).unwrap()).unwrap().value();
    assert_eq!([value(30), value(90)], [100.0, 50.0]);
    assert_eq!(affected(&mut screen), ["slider"]);
}

#[test]
fn a_fader_in_a_list_keeps_vertical_drags_as_does_a_slider_turned_on_end() {
    for (frame, degrees) in [([170, 50, 60, 200], 0.0), ([100, 120, 200, 60], -90.0)] {
        let (mut screen, root) = screen();
        let list = put(&mut screen, root, "list", FULL, ScrollView::new());
        put(&mut screen, list, "tall", [0, 0, 400, 900], Container::new());
        let slider = put(&mut screen, list, "slider", frame, Slider::new(NumberRange::default()));
        screen.set_transform(slider, Transform::rotation(degrees));
        screen.swipe((200, 234), (200, 100), 100);
        assert_eq!(affected(&mut screen), ["slider"]);
    }
}

#[test]
fn of_two_on_one_axis_the_inner_scrolls_unless_it_is_at_that_end_and_the_outer_is_not() {
    let (mut screen, root) = screen();
    let outer = put(&mut screen, root, "outer", FULL, ScrollView::new());
    let inner = put(&mut screen, outer, "inner", [0, 0, 400, 600], ScrollView::new());
    put(&mut screen, inner, "content", [0, 0, 400, 650], Container::new());
    for (to, scrolled) in [(250, "inner"), (50, "inner"), (50, "outer"), (250, "inner"), (250, "outer")] {
        drag_and_rest(&mut screen, (200, 150), (200, to));
        assert_eq!(affected(&mut screen), [scrolled]);
    }
}

#[test]
fn a_strip_inside_pages_scrolls_to_its_end_before_the_page_turns() {
    let (mut screen, root) = screen();
    let pages = put(&mut screen, root, "pages", FULL, Pages::new());
    let strip = put(&mut screen, pages, "strip", FULL, ScrollView::horizontal());
    put(&mut screen, strip, "content", [0, 0, 500, 300], Container::new());
    screen.add(pages, Container::new());
    for scrolled in ["strip", "pages"] {
        screen.swipe((300, 150), (100, 150), 100);
        assert_eq!(affected(&mut screen), [scrolled]);
    }
}

#[test]
fn a_swipe_on_a_row_and_a_pan_from_the_edge_both_beat_the_pages() {
    let (mut screen, _) = panel(100);
    let (root, list) = (screen.root(), screen.find("list").unwrap());
    screen.add_recognizer(list, Swipe::towards(Edge::Left), |window, swipe| {
        window.trace_action(swipe.view, "swipe", None)
    });
    screen.add_recognizer(root, Pan::from_edge(Edge::Left), |window, pan| {
        if pan.state == GestureState::Began {
            window.trace_action(pan.view, "edge", None);
        }
    });
    for (from, to, owner) in [(BLANK, 200, "list"), (5, 200, "window"), (BUTTON, 200, "pages")] {
        screen.swipe((from, 150), (to, 150), 100);
        assert_eq!(affected(&mut screen), [owner]);
    }
}
