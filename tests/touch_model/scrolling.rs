//! Scroll views and lists.

use touchchain::Color;
use touchchain::geometry::Point;
use touchchain::geometry::Transform;
use touchchain::gestures::{LongPress, Tap};
use touchchain::hid::{DeviceId, Finger, HandEvent, HidEvent, Phase};
use touchchain::testing::Harness;
use touchchain::ui::{Context, Handle, Layout, Style};
use touchchain::widgets::{Button, Container, Deceleration, Label, ListView, ScrollView};

use crate::support::*;

/// The screen, filled by a scroll view of buttons that are 100 high.
fn buttons_in(view: ScrollView, count: i32) -> (Harness, Handle<ScrollView>) {
    let (mut screen, root) = screen();
    let list = put(&mut screen, root, "list", FULL, view);
    for row in 0..count {
        put(&mut screen, list, &format!("row{row}"), [0, row * 100, 380, 100], Button::new(""));
    }
    (screen, list)
}

fn buttons(count: i32) -> (Harness, Handle<ScrollView>) {
    buttons_in(ScrollView::new(), count)
}

fn y(screen: &Harness, list: Handle<ScrollView>) -> f32 {
    screen.get(list).unwrap().offset().y
}

#[test]
fn content_follows_the_finger_exactly_once_the_slop_is_subtracted() {
    let (mut screen, list) = buttons(20);
    let finger = screen.down((200, 250));
    screen.drag(finger, (200, 240), 10);
    assert_eq!(y(&screen, list), 0.0);
    screen.drag(finger, (200, 238), 10);
    screen.drag(finger, (230, 166), 10);
    assert_eq!(screen.take_traced("scroll", &["view", "x", "y"]), ["list 0 2", "list 0 74"]);
}

#[test]
fn a_drag_that_starts_at_once_never_reaches_the_content() {
    let (mut screen, _) = buttons(20);
    screen.swipe((200, 250), (200, 100), 200);
    assert_eq!(touches(&mut screen), NOTHING);
}

#[test]
fn a_resting_finger_reaches_the_content_after_the_delay() {
    let (mut screen, _) = buttons(20);
    screen.down((200, 50));
    screen.wait(149);
    assert_eq!(touches(&mut screen), NOTHING);
    screen.wait(1);
    assert_eq!(touches(&mut screen), ["began row0"]);
}

#[test]
fn a_quick_tap_is_delivered_whole_when_the_finger_lifts() {
    let (mut screen, _) = buttons(20);
    screen.tap((200, 150));
    assert_eq!(screen.take_traced("touch", &["t", "phase", "view"]), ["0.05 began row1", "0.05 ended row1"]);
}

#[test]
fn a_later_drag_cancels_a_pressed_button_and_scrolls() {
    let (mut screen, list) = buttons(20);
    let finger = screen.down((200, 250));
    screen.wait(200);
    screen.drag(finger, (200, 150), 50);
    assert_eq!(touches(&mut screen), ["began row2", "cancelled row2"]);
    assert_near(y(&screen, list), 90.0, 0.01);
}

#[test]
fn a_drag_that_sets_off_sideways_scrolls_once_it_turns() {
    let (mut screen, list) = buttons(20);
    let finger = screen.down((200, 250));
    screen.drag(finger, (260, 250), 30);
    assert_eq!(touches(&mut screen), ["began row2", "moved row2"]);
    screen.drag(finger, (260, 150), 50);
    assert_near(y(&screen, list), 90.0, 0.01);
}

#[test]
fn a_fling_goes_half_a_second_of_its_speed_and_then_the_window_sleeps() {
    let (mut screen, list) = buttons(20);
    screen.swipe((200, 250), (200, 150), 100);
    screen.settle();
    assert_near(y(&screen, list), 90.0 + 990.0 * 0.499, 0.1);
    assert!(screen.is_asleep());
}

#[test]
fn with_the_fast_deceleration_a_fling_goes_a_tenth_of_a_second_of_its_speed() {
    let (mut screen, list) = buttons_in(ScrollView::new().with_deceleration(Deceleration::Fast), 20);
    screen.swipe((200, 250), (200, 150), 100);
    screen.settle();
    assert_near(y(&screen, list), 90.0 + 990.0 * 0.099, 0.1);
}

#[test]
fn a_lift_that_is_told_late_flings_as_if_it_had_been_told_at_once() {
    let offset_after = |lateness: u64| {
        let (mut screen, list) = buttons(20);
        let finger = screen.down((200, 250));
        screen.drag(finger, (200, 150), 100);
        screen.wait(20);
        let lift = Finger::new(finger, Phase::Ended, (200, 150).into());
        let lift = HidEvent::Hand(HandEvent::new(screen.now(), DeviceId(0), [lift]));
        screen.wait(lateness);
        screen.send(lift);
        screen.wait(200 - lateness);
        screen.pixel(0, 0);
        y(&screen, list)
    };
    assert!(offset_after(0) > 240.0);
    assert_near(offset_after(25), offset_after(0).into(), 0.01);
}

#[test]
fn a_finger_that_rests_before_lifting_flings_nothing() {
    let (mut screen, list) = buttons(20);
    drag_and_rest(&mut screen, (200, 250), (200, 150));
    screen.settle();
    assert_near(y(&screen, list), 90.0, 0.01);
}

#[test]
fn a_cancelled_drag_settles_without_a_fling() {
    for (to, rest) in [(50, 90.0), (250, 0.0)] {
        let (mut screen, list) = buttons(20);
        let finger = screen.down((200, 150));
        screen.drag(finger, (200, to), 50);
        screen.cancel(finger);
        screen.settle();
        assert_near(y(&screen, list), rest, 0.01);
    }
}

#[test]
fn past_the_top_the_content_resists_and_then_springs_back() {
    let (mut screen, list) = buttons(20);
    drag_and_rest(&mut screen, (200, 50), (200, 160));
    assert_near(y(&screen, list), -55.0 * 300.0 / 355.0, 0.01);
    screen.settle();
    assert_eq!(y(&screen, list), 0.0);
}

#[test]
fn a_fling_that_meets_the_end_bounces_and_rests_there() {
    let (mut screen, list) = buttons(5);
    screen.swipe((200, 250), (200, 100), 100);
    screen.settle();
    let path = screen.take_traced("scroll", &["y"]);
    assert!(path.iter().any(|y| y.parse::<f32>().unwrap() > 230.0), "{path:?}");
    assert_eq!(y(&screen, list), 200.0);
}

#[test]
fn a_touch_stops_a_fling_and_presses_nothing() {
    for millis in [50, 800] {
        let (mut screen, list) = buttons(20);
        let (root, log) = (screen.root(), Log::default());
        log.watch(&mut screen, list, "own tap", Tap::new());
        let (taps, presses) = (log.clone(), log.clone());
        screen.add_recognizer(root, Tap::new(), move |_, _| taps.push("tap"));
        screen.add_recognizer(root, LongPress::new(), move |_, _| presses.push("long press"));
        screen.swipe((200, 250), (200, 150), 100);
        screen.wait(200);

        let finger = screen.down((200, 150));
        let stopped_at = y(&screen, list);
        screen.wait(millis);
        screen.up(finger);
        screen.settle();

        assert_eq!(y(&screen, list), stopped_at);
        assert_eq!((actions(&mut screen), log.take()), (vec![], vec![]));
        screen.tap((390, 150));
        assert_eq!(log.take(), ["own tap Ended"]);
        screen.tap((200, 150));
        assert_eq!(actions(&mut screen), [format!("tap row{}", (stopped_at as i32 + 150) / 100)]);
    }
}

#[test]
fn content_caught_in_a_bounce_is_dragged_on_from_where_it_is() {
    let (mut screen, list) = buttons(20);
    drag_and_rest(&mut screen, (200, 20), (200, 290));
    screen.wait(40);
    let finger = screen.down((200, 100));
    let caught_at = y(&screen, list);
    screen.drag(finger, (200, 111), 10);
    assert!(caught_at < -40.0);
    assert_near(y(&screen, list), caught_at.into(), 0.55);
}

#[test]
fn content_that_fits_neither_delays_nor_takes_a_touch() {
    let (mut screen, list) = buttons(3);
    let finger = screen.down((200, 150));
    assert_eq!(touches(&mut screen), ["began row1"]);
    screen.drag(finger, (200, 190), 50);
    screen.up(finger);
    assert_eq!((actions(&mut screen), y(&screen, list)), (vec!["tap row1".into()], 0.0));
}

#[test]
fn content_that_fits_bounces_if_asked_to() {
    let (mut screen, list) = buttons_in(ScrollView::new().always_bouncing(), 1);
    drag_and_rest(&mut screen, (200, 50), (200, 160));
    assert!(y(&screen, list) < -40.0);
}

#[test]
fn the_owner_is_given_the_speed_and_may_change_the_landing() {
    let snapping = ScrollView::new().with_landing(|heading_for, velocity| {
        assert_near(velocity.y, 1000.0, 1.0);
        Point::new(0.0, (heading_for.y / 100.0).round() * 100.0)
    });
    let (mut screen, list) = buttons_in(snapping, 20);
    screen.swipe((200, 250), (200, 150), 100);
    screen.settle();
    assert_eq!(y(&screen, list), 600.0);
}

#[test]
fn it_scrolls_along_whichever_axes_its_children_and_padding_overflow() {
    for (size, end) in [((500, 200), (110, 0)), ((300, 400), (0, 110)), ((500, 400), (110, 110))] {
        let (mut screen, list) = buttons(0);
        screen.set_layout(list, Layout::column().padding(10.0));
        put(&mut screen, list, "map", [0, 0, size.0, size.1], Container::new());
        screen.swipe((300, 250), (100, 240), 100);
        screen.settle();
        screen.swipe((300, 250), (290, 50), 100);
        screen.settle();
        assert_eq!(screen.get(list).unwrap().offset(), end.into());
    }
}

#[test]
fn a_horizontal_one_lays_its_children_out_in_a_row_as_wide_as_they_need() {
    let (mut screen, strip) = buttons_in(ScrollView::horizontal(), 0);
    for _ in 0..5 {
        let tile = screen.add(strip, Button::new(""));
        screen.set_layout(tile, Layout::column().width(100.0));
    }
    screen.swipe((300, 150), (100, 150), 100);
    screen.settle();
    assert_eq!(screen.get(strip).unwrap().offset(), Point::new(148.0, 0.0));
}

#[test]
fn a_turned_and_shrunken_one_keeps_its_content_under_the_finger() {
    let (mut screen, list) = buttons(20);
    screen.set_transform(list, Transform::rotation(90.0).then(Transform::scale(0.5)));
    drag_and_rest(&mut screen, (200, 150), (260, 150));
    assert_near(y(&screen, list), 100.0, 0.01);
}

#[test]
fn code_can_scroll_to_content_that_it_has_only_just_added() {
    let (mut screen, list) = buttons(20);
    screen.update(list, |list, cx| list.scroll_to(cx, (0, 9999)));
    screen.settle();
    assert_eq!(y(&screen, list), 1700.0);
    assert!(screen.is_asleep());
}

#[test]
fn revealing_glides_no_farther_than_it_must() {
    let (mut screen, list) = buttons(20);
    for (top, offset) in [(1000, 800.0), (900, 800.0), (300, 300.0)] {
        screen.update(list, |list, cx| list.reveal(cx, [0, top, 380, 100]));
        screen.settle();
        assert_eq!(y(&screen, list), offset);
    }
    screen.update(list, |list, cx| list.glide_to(cx, (0, 0)));
    screen.wait(100);
    assert!((1.0..299.0).contains(&y(&screen, list)));
}

#[test]
fn content_that_shrinks_during_a_fling_comes_to_rest_in_range() {
    let (mut screen, list) = buttons(20);
    screen.swipe((200, 250), (200, 50), 100);
    screen.wait(200);
    for row in screen.children(list).to_vec().split_off(4) {
        screen.remove(row);
    }
    screen.settle();
    assert_eq!(y(&screen, list), 100.0);
}

#[test]
fn the_indicator_shows_while_it_moves_and_then_fades() {
    let (mut screen, list) = buttons(6);
    screen.set_style(list, Style::new().color(Color::BLACK));
    assert_eq!(screen.pixel(395, 100), Color::BLACK);
    drag_and_rest(&mut screen, (200, 250), (200, 200));
    let shown = screen.pixel(395, 100);
    assert_eq!(screen.pixel(395, 250), Color::BLACK);
    screen.wait(520);
    assert!((1..shown.r).contains(&screen.pixel(395, 100).r));
    screen.settle();
    assert_eq!(screen.pixel(395, 100), Color::BLACK);
}

#[test]
fn a_steady_finger_on_a_slow_panel_is_drawn_in_even_steps_while_the_offset_stays_exact() {
    let (mut screen, list) = buttons(20);
    let finger = screen.down((200, 290));
    let mut drawn = Vec::new();
    for report in 1..=8 {
        screen.drag(finger, (200, 290 - report * 30), 0);
        assert_near(y(&screen, list), (report * 30 - 10).into(), 0.01);
        for _ in 0..3 {
            screen.pixel(0, 0);
            drawn.push(screen.bounds(list).y);
            screen.wait(10);
        }
    }
    drawn[15..].windows(2).for_each(|pair| assert_near(pair[1] - pair[0], 10.0, 0.1));
}

fn rows(count: usize) -> (Harness, Handle<ListView>, Log) {
    let ((mut screen, root), built) = (screen(), Log::default());
    let log = built.clone();
    let list = ListView::new(50.0, count, move |window, row, index| {
        log.push(index.to_string());
        window.add(row, Label::new(""));
        put(window, row, &format!("row{index}"), [0, 0, 400, 50], Button::new(""));
    });
    let list = put(&mut screen, root, "list", FULL, list);
    screen.settle();
    (screen, list, built)
}

#[test]
fn a_list_builds_each_row_once_as_it_comes_into_sight_and_keeps_no_others() {
    let (mut screen, list, built) = rows(10_000);
    assert_eq!(built.take(), ["0", "1", "2", "3", "4", "5"]);
    drag_and_rest(&mut screen, (200, 250), (200, 120));
    screen.settle();
    assert_eq!(built.take(), ["6", "7", "8"]);
    assert_eq!(screen.children(list).len(), 7);
}

#[test]
fn the_end_of_a_million_rows_scrolls_by_single_points() {
    let (mut screen, list, _) = rows(1_000_000);
    screen.update(list, |list, cx| list.scroll_to_row(cx, 999_990));
    drag_and_rest(&mut screen, (200, 250), (200, 239));
    screen.settle();
    let row = screen.get(list).unwrap().row(999_991).unwrap();
    assert_near(screen.screen_frame(row).unwrap().y, 49.0, 0.01);
    screen.tap((200, 50));
    assert_eq!(actions(&mut screen), ["tap row999991"]);
}

#[test]
fn a_row_that_leaves_mid_drag_does_not_stop_the_scroll() {
    let (mut screen, list, _) = rows(100);
    let finger = screen.down((200, 25));
    screen.drag(finger, (200, -100), 100);
    assert_eq!(screen.get(list).unwrap().row(0), None);
    screen.drag(finger, (200, -200), 100);
    assert_near(screen.get(list).unwrap().offset(), 215.0, 0.01);
}

#[test]
fn a_list_that_shrinks_shows_its_new_end_and_one_that_reloads_builds_again() {
    let (mut screen, list, built) = rows(100);
    screen.update(list, |list, cx| list.scroll_to_row(cx, 90));
    screen.settle();
    built.take();
    screen.update(list, |list, cx| list.set_count(cx, 2));
    assert_eq!(built.take(), ["0", "1"]);
    screen.update(list, |list, cx| list.reload(cx));
    screen.settle();
    assert_eq!((built.take().len(), screen.children(list).len()), (2, 2));
    assert!(screen.is_asleep());
}

type Edit = fn(&mut ListView, &mut Context);

#[test]
fn an_edit_above_what_is_scrolled_to_moves_nothing_and_keeps_the_finger() {
    let edits: [(Edit, usize); 6] = [
        (|list, cx| list.insert_row(cx, 0), 13),
        (|list, cx| list.insert_rows(cx, 10, 5), 17),
        (|list, cx| list.remove_row(cx, 3), 11),
        (|list, cx| list.remove_rows(cx, 2, 8), 4),
        (|list, cx| list.move_row(cx, 0, 90), 11),
        (|list, cx| list.move_row(cx, 90, 0), 13),
    ];
    for (edit, index) in edits {
        let (mut screen, list, built) = rows(100);
        screen.update(list, |list, cx| list.scroll_to_row(cx, 10));
        screen.settle();
        built.take();
        let button = screen.find("row12").unwrap();
        let place = screen.center_of(button);
        let finger = screen.down(place);
        screen.wait(200);
        screen.update(list, edit);
        screen.wait(50);
        assert_eq!(screen.center_of(button), place);
        screen.up(finger);
        assert_eq!(actions(&mut screen), ["tap row12"]);
        assert_eq!(ListView::locate(&screen, button).map(|(_, index)| index), Some(index));
        assert_eq!(built.take(), NOTHING);
    }
}

#[test]
fn rows_in_sight_make_room_and_close_up_and_any_index_is_safe() {
    let edits: [(Edit, &str); 8] = [
        (|list, cx| list.insert_row(cx, 0), "row0 row0 row1 row2"),
        (|list, cx| list.insert_row(cx, usize::MAX), "row0 row1 row2 row3"),
        (|list, cx| list.remove_row(cx, 1), "row0 row2"),
        (|list, cx| list.remove_row(cx, usize::MAX), "row0 row1 row2"),
        (|list, cx| list.remove_rows(cx, 1, usize::MAX), "row0"),
        (|list, cx| list.move_row(cx, 0, usize::MAX), "row1 row2 row0"),
        (|list, cx| list.move_row(cx, 2, 0), "row2 row0 row1"),
        (|list, cx| list.move_row(cx, 3, 0), "row0 row1 row2"),
    ];
    for (edit, expected) in edits {
        let (mut screen, list, _) = rows(3);
        screen.update(list, edit);
        screen.settle();
        let count = screen.get(list).unwrap().count() as i32;
        let names = (0..count).map(|index| screen.name(screen.hit_test((200, 25 + 50 * index))));
        assert_eq!(names.collect::<Vec<_>>().join(" "), expected);
    }
    let (mut screen, list, _) = rows(3);
    screen.update(list, |list, cx| list.insert_rows(cx, 1, usize::MAX));
    screen.settle();
    assert_eq!(screen.get(list).unwrap().count(), usize::MAX);
}

#[test]
fn a_row_that_is_inserted_during_a_drag_does_not_move_what_is_under_the_finger() {
    let (mut screen, list, _) = rows(100);
    let finger = screen.down((200, 280));
    screen.drag(finger, (200, 150), 100);
    screen.wait(100);
    let button = screen.find("row5").unwrap();
    let before = screen.center_of(button).y;
    screen.update(list, |list, cx| list.insert_row(cx, 0));
    screen.drag(finger, (200, 130), 100);
    screen.wait(100);
    assert_near(screen.center_of(button).y, f64::from(before) - 20.0, 2.5);
}
