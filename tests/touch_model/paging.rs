//! Pages.

use touchchain::testing::Harness;
use touchchain::ui::Handle;
use touchchain::widgets::{Button, Pages};

use crate::support::*;

fn four(view: Pages) -> (Harness, Handle<Pages>) {
    let (mut screen, root) = screen();
    let pages = put(&mut screen, root, "pages", [0, 0, 400, 300], view);
    for name in ["a", "b", "c", "d"] {
        let page = screen.add(pages, Button::new(""));
        screen.set_name(page, name);
    }
    (screen, pages)
}

/// The page's index and name once all is still, when it must fill the view exactly.
#[track_caller]
fn at_rest(screen: &mut Harness, pages: Handle<Pages>) -> String {
    screen.settle();
    assert!(screen.is_asleep());
    let shown = screen.hit_test((1, 1));
    assert_eq!(screen.screen_frame(shown), screen.screen_frame(pages));
    format!("{} {}", screen.get(pages).unwrap().page(), screen.name(shown))
}

#[test]
fn a_flick_turns_exactly_one_page_however_short_or_hard_and_presses_nothing() {
    for (to, millis) in [(350, 60), (0, 30)] {
        let (mut screen, pages) = four(Pages::new());
        screen.swipe((390, 150), (to, 150), millis);
        assert_eq!(at_rest(&mut screen, pages), "1 b");
        assert_eq!(actions(&mut screen), ["change pages 1"]);
    }
}

#[test]
fn a_slow_drag_turns_the_page_only_past_half_and_never_two() {
    for (to, page) in [(200, "0 a"), (170, "1 b"), (-400, "1 b")] {
        let (mut screen, pages) = four(Pages::new());
        drag_and_rest(&mut screen, (390, 150), (to, 150));
        assert_eq!(at_rest(&mut screen, pages), page);
    }
}

#[test]
fn a_flick_back_or_a_cancel_takes_back_a_long_drag() {
    for let_go in [Harness::up, Harness::cancel] {
        let (mut screen, pages) = four(Pages::new());
        let finger = screen.down((390, 150));
        screen.drag(finger, (10, 150), 200);
        screen.drag(finger, (110, 150), 120);
        let_go(&mut screen, finger);
        assert_eq!(at_rest(&mut screen, pages), "0 a");
        assert_eq!(actions(&mut screen), NOTHING);
    }
}

#[test]
fn flicks_in_quick_succession_each_turn_a_page_until_the_last() {
    let (mut screen, pages) = four(Pages::new());
    for _ in 0..4 {
        screen.swipe((300, 150), (240, 150), 60);
        screen.wait(40);
    }
    assert_eq!(at_rest(&mut screen, pages), "3 d");
    assert_eq!(actions(&mut screen), ["change pages 1", "change pages 2", "change pages 3"]);
}

#[test]
fn a_tap_on_a_sliding_page_presses_nothing_and_the_turn_completes() {
    let (mut screen, pages) = four(Pages::new());
    screen.settle();
    screen.update(pages, |pages, cx| pages.show(cx, 2));
    screen.wait(60);
    screen.tap((200, 150));
    assert_eq!(at_rest(&mut screen, pages), "2 c");
    assert_eq!(actions(&mut screen), NOTHING);
}

#[test]
fn code_turns_pages_silently_even_before_the_first_layout() {
    let (mut screen, root) = screen();
    let pages = screen.add(root, Pages::new());
    let all = [(); 3].map(|()| screen.add(pages, Button::new("")));
    screen.update(pages, |pages, cx| pages.jump_to(cx, 99));
    assert_eq!(screen.center_of(all[2]), (200, 150).into());
    assert_eq!((screen.get(pages).unwrap().page(), actions(&mut screen)), (2, vec![]));
}

#[test]
fn it_stays_on_its_page_when_it_is_resized_or_others_are_hidden() {
    let (mut screen, pages) = four(Pages::new());
    screen.update(pages, |pages, cx| pages.jump_to(cx, 2));
    screen.set_frame(pages, [0, 0, 250, 200]);
    assert_eq!(at_rest(&mut screen, pages), "2 c");
    for (hidden, shown) in [("a", "1 c"), ("c", "1 d"), ("d", "0 b")] {
        let page = screen.find(hidden).unwrap();
        screen.set_hidden(page, true);
        assert_eq!(at_rest(&mut screen, pages), shown);
    }
}

#[test]
fn without_swiping_touches_go_straight_to_the_page() {
    let (mut screen, pages) = four(Pages::new().with_swiping(false));
    screen.swipe((390, 150), (10, 150), 100);
    assert_eq!(touches(&mut screen), ["began a", "moved a", "ended a"]);
    assert_eq!(at_rest(&mut screen, pages), "0 a");
}

#[test]
fn the_brightest_dot_is_that_of_the_page() {
    let (mut screen, pages) = four(Pages::new().with_dots(true));
    screen.update(pages, |pages, cx| pages.jump_to(cx, 2));
    assert_eq!((0..4).max_by_key(|dot| screen.pixel(176 + 16 * dot, 291).r), Some(2));
}
