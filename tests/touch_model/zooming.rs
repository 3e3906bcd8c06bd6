//! A scroll view under two fingers.

use touchchain::geometry::Point;
use touchchain::testing::Harness;
use touchchain::ui::{Handle, ViewId};
use touchchain::widgets::{Button, Pages, ScrollView};

use crate::support::*;

fn map() -> (Harness, Handle<ScrollView>, ViewId) {
    let (mut screen, root) = screen();
    let scroll = put(&mut screen, root, "map", FULL, ScrollView::new().with_zoom(1.0..=4.0));
    let content = plain(&mut screen, scroll, "content", FULL);
    screen.settle();
    (screen, scroll, content)
}

#[track_caller]
fn assert_under(screen: &Harness, content: ViewId, point: (i32, i32), finger: (i32, i32)) {
    let shown = screen.view_to_screen(point.into(), content).unwrap();
    assert!(shown.distance(Point::from(finger)) < 0.5, "{point:?} is at {shown:?}, not at {finger:?}");
}

#[test]
fn the_content_stays_under_fingers_that_spread_move_and_leave_one_by_one() {
    let (mut screen, scroll, content) = map();
    let [one, other] = screen.down_together([(200, 150), (280, 150)]);
    screen.drag_together([(one, (100, 120)), (other, (300, 120))], 200);
    assert_near(screen.get(scroll).unwrap().zoom(), 2.5, 0.001);
    assert_under(&screen, content, (200, 150), (100, 120));
    assert_under(&screen, content, (280, 150), (300, 120));
    assert_eq!(screen.take_traced("scroll", &["view", "x", "y", "zoom"]).last().unwrap(), "map 400 255 2.5");
    screen.up(other);
    screen.drag(one, (140, 160), 100);
    screen.wait(200);
    screen.up(one);
    screen.settle();
    assert_under(&screen, content, (200, 150), (140, 160));
    assert!(screen.is_asleep());
}

#[test]
fn past_a_limit_it_gives_a_little_and_returns() {
    for (from, to, limit) in [(20, 190, 4.0), (190, 20, 1.0)] {
        let (mut screen, scroll, content) = map();
        let [one, other] = screen.down_together([(200 - from, 150), (200 + from, 150)]);
        screen.drag_together([(one, (200 - to, 150)), (other, (200 + to, 150))], 200);
        let give = (screen.get(scroll).unwrap().zoom() / limit).ln().abs();
        assert!((0.05..0.25).contains(&give), "{give}");
        screen.up_together([one, other]);
        screen.settle();
        assert_eq!(screen.get(scroll).unwrap().zoom(), limit);
        assert_under(&screen, content, (200, 150), (200, 150));
    }
}

#[test]
fn zoomed_content_is_scrolled_and_tapped_where_it_is_seen() {
    let (mut screen, scroll, content) = map();
    put(&mut screen, content, "pin", [220, 160, 20, 20], Button::new(""));
    screen.update(scroll, |scroll, cx| scroll.zoom_to(cx, 3.0));
    screen.settle();
    drag_and_rest(&mut screen, (200, 100), (90, 100));
    screen.settle();
    assert_under(&screen, content, (200, 150), (100, 150));
    screen.tap((215, 235));
    assert_eq!(actions(&mut screen), ["tap pin"]);
}

#[test]
fn a_second_finger_turns_a_scroll_into_a_pinch() {
    let (mut screen, scroll, content) = map();
    screen.update(scroll, |scroll, cx| scroll.zoom_to(cx, 2.0));
    let one = screen.down((200, 150));
    screen.drag(one, (140, 150), 100);
    let other = screen.down((240, 150));
    screen.drag_together([(one, (115, 150)), (other, (265, 150))], 100);
    assert_near(screen.get(scroll).unwrap().zoom(), 3.0, 0.001);
    assert_under(&screen, content, (195, 150), (115, 150));
}

#[test]
fn a_lopsided_pinch_turns_no_page() {
    let (mut screen, root) = screen();
    let pages = put(&mut screen, root, "pages", FULL, Pages::new());
    let scroll = screen.add(pages, ScrollView::new().with_zoom(1.0..=4.0));
    plain(&mut screen, scroll, "content", FULL);
    plain(&mut screen, pages, "next", FULL);
    let [one, other] = screen.down_together([(300, 150), (380, 150)]);
    screen.drag_together([(one, (40, 150)), (other, (200, 150))], 100);
    screen.up_together([one, other]);
    screen.settle();
    assert_near(screen.get(scroll).unwrap().zoom(), 2.0, 0.001);
    assert_eq!(screen.get(pages).unwrap().page(), 0);
}
