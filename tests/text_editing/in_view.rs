use touchchain::geometry::Rect;
use touchchain::hid::{Key, Modifiers};
use touchchain::testing::Harness;
use touchchain::ui::{Level, ViewId};
use touchchain::widgets::{Container, ListView, Pages, ScrollView, TextField};

use crate::support::{Form, Named, encloses};

#[track_caller]
fn assert_in_view(screen: &mut Harness) -> ViewId {
    screen.wait(50);
    let (field, keyboard) = (screen.first_responder().unwrap(), screen.rect_of("keyboard"));
    assert_eq!((keyboard.bottom(), keyboard.width), (screen.size().height, screen.size().width));
    let frame = screen.screen_frame(field).unwrap();
    assert!(encloses(Rect::new(0.0, 0.0, keyboard.width, keyboard.y), frame), "{frame:?}");
    for y in [frame.y + 1.0, frame.bottom() - 1.0] {
        assert_eq!(screen.hit_test((frame.center().x, y)), field);
    }
    field
}

#[test]
fn the_content_slides_up_for_a_low_field_and_back_afterwards() {
    let mut form = Form::new(TextField::new(), "");
    let low = form.add_field("low", [100, 424, 400, 56]);
    form.tap_view(low);
    assert_in_view(&mut form);
    form.wait(500);
    form.tap_keys("a hide");
    assert_eq!((form.rect_of("low").y, form.get(low).unwrap().text()), (424.0, "a"));
}

#[test]
fn nothing_moves_for_a_field_that_is_already_clear() {
    let mut form = Form::new(TextField::new(), "");
    let [higher, low] =
        [("higher", 340), ("low", 410)].map(|(name, y)| form.add_field(name, [100, y, 400, 56]));
    form.tap_named("field");
    assert_eq!(form.rect_of("field").y, 100.0);
    form.make_first_responder(low);
    let before = form.rect_of("higher");
    form.tap_view(higher);
    assert_eq!((assert_in_view(&mut form), form.rect_of("higher")), (higher.id(), before));
}

#[test]
fn the_content_slides_back_when_the_field_is_removed() {
    let mut form = Form::new(TextField::new(), "");
    let low = form.add_field("low", [100, 410, 400, 56]);
    form.tap_view(low);
    assert!(form.rect_of("field").y < 0.0);
    form.remove(low);
    assert_eq!(form.rect_of("field").y, 100.0);
}

#[test]
fn the_keyboard_and_the_field_follow_a_resize() {
    let mut screen = Harness::new(720, 1280);
    let root = screen.root();
    screen.add(root, Container::new());
    let field = screen.add(root, TextField::new());
    screen.tap_view(field);
    for (width, height) in [(1280, 720), (480, 320), (720, 1280)] {
        screen.resize(width, height);
        assert_in_view(&mut screen);
        screen.wait(500);
        screen.tap_keys("p");
    }
    assert_eq!(screen.get(field).unwrap().text(), "ppp");
}

#[test]
fn tab_brings_each_field_of_a_scroll_view_into_view_both_ways() {
    let mut screen = Harness::new(800, 480);
    let root = screen.root();
    let list = screen.add(root, ScrollView::new());
    screen.set_frame(list, [100, 150, 400, 320]);
    let fields: Vec<_> = (0..12).map(|_| screen.add(list, TextField::new()).id()).collect();
    screen.tap_view(fields[0]);
    for &field in fields.iter().cycle().skip(1).take(12) {
        screen.key(Key::Tab);
        assert_eq!(assert_in_view(&mut screen), field);
    }
    for &field in fields.iter().rev() {
        screen.press_key(Key::Tab, Modifiers::SHIFT);
        assert_eq!(assert_in_view(&mut screen), field);
    }
}

#[test]
fn typing_brings_back_a_field_that_was_scrolled_away() {
    let mut screen = Harness::new(800, 480);
    let root = screen.root();
    let list = screen.add(root, ScrollView::new());
    let fields: Vec<_> = (0..20).map(|_| screen.add(list, TextField::new())).collect();
    screen.tap_view(fields[0]);
    screen.swipe((400, 230), (400, 20), 100);
    screen.settle();
    assert!(screen.screen_frame(fields[0]).unwrap().bottom() < 0.0);
    screen.tap_keys("a");
    assert_eq!(assert_in_view(&mut screen), fields[0].id());
}

#[test]
fn a_long_press_selects_inside_a_scroll_view_and_its_handles_do_not_turn_the_page() {
    let mut screen = Harness::new(800, 480);
    let root = screen.root();
    let pages = screen.add(root, Pages::new());
    let list = screen.add(pages, ScrollView::new());
    screen.add(pages, Container::new());
    let fields: Vec<_> = (0..20).map(|_| screen.add(list, TextField::new())).collect();
    screen.update(fields[1], |field, _| field.set_text("alpha bravo charlie"));
    let finger = screen.down((160, 112));
    screen.wait(550);
    screen.up(finger);
    assert_eq!(screen.get(fields[1]).unwrap().selected_text(), "charlie");
    screen.swipe((135, 112), (20, 112), 60);
    assert_eq!(screen.get(fields[1]).unwrap().selected_text(), "alpha bravo charlie");
}

#[test]
fn tab_turns_to_the_page_of_the_next_field() {
    let mut screen = Harness::new(800, 480);
    let root = screen.root();
    let pages = screen.add(root, Pages::new());
    let fields = [(); 2].map(|()| {
        let page = screen.add(pages, Container::new());
        screen.add(page, TextField::new())
    });
    screen.tap_view(fields[0]);
    screen.key(Key::Tab);
    assert_eq!(assert_in_view(&mut screen), fields[1].id());
}

#[test]
fn a_row_that_a_list_cuts_off_is_scrolled_in() {
    let mut screen = Harness::new(800, 480);
    let root = screen.root();
    let list = ListView::new(60.0, 100_000, |window, row, _| {
        window.add(row, TextField::new());
    });
    let list = screen.add(root, list);
    screen.update(list, |list, cx| list.scroll_to_row(cx, 50_000));
    screen.settle();
    screen.tap((400, 450));
    assert_in_view(&mut screen);
}

#[test]
fn a_field_in_an_overlay_slides_within_it() {
    let mut form = Form::new(TextField::new(), "");
    let sheet = form.add_overlay(Level::Dialog, Container::new());
    let field = form.add(sheet, TextField::new());
    form.set_frame(field, [100, 400, 400, 56]);
    form.tap_view(field);
    assert_in_view(&mut form);
    assert_eq!(form.rect_of("field").y, 100.0);
    form.tap((700, 20));
    assert_eq!(form.screen_frame(field).unwrap().y, 400.0);
}
