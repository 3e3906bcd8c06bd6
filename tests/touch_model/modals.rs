//! Sheets, pop-ups and drop-downs.

use touchchain::Value;
use touchchain::hid::{Key, Modifiers};
use touchchain::testing::Harness;
use touchchain::ui::{Action, Context, Handle, Layout, Target, ViewId};
use touchchain::widgets::{Button, Confirm, Dropdown, Modal, ScrollView, TextField};

use crate::support::*;

/// A button fills the screen. The card is 200 points high.
fn with(modal: Modal) -> (Harness, ViewId, Handle<Modal>) {
    let (mut screen, root) = screen();
    let owner = plain(&mut screen, root, "owner", FULL);
    put(&mut screen, owner, "behind", FULL, Button::new("Behind"));
    let modal = screen.add(owner, modal);
    screen.set_layout(modal, Layout::column().height(200.0));
    screen.settle();
    (screen, owner, modal)
}

fn presented(modal: Modal) -> (Harness, ViewId, Handle<Modal>) {
    let (mut screen, owner, modal) = with(modal);
    screen.update(modal, Modal::present);
    screen.settle();
    (screen, owner, modal)
}

fn is_open(screen: &Harness, modal: Handle<Modal>) -> bool {
    screen.get(modal).unwrap().is_presented()
}

fn top(screen: &Harness, modal: Handle<Modal>) -> f32 {
    screen.screen_frame(modal).unwrap().y
}

#[test]
fn a_tap_outside_closes_and_presses_nothing_and_one_inside_does_neither() {
    for (modal, y) in [(Modal::sheet(), 100.0), (Modal::popup(), 50.0)] {
        let (mut screen, _, modal) = presented(modal);
        assert!(top(&screen, modal) == y && screen.is_asleep());
        screen.tap((200, 150));
        assert!(is_open(&screen, modal));
        screen.tap((200, 20));
        screen.wait(80);
        screen.tap((200, 20));
        assert!(!is_open(&screen, modal));
        screen.settle();
        assert_eq!(actions(&mut screen), NOTHING);
        screen.tap((200, 150));
        assert_eq!(actions(&mut screen), ["tap behind"]);
    }
}

#[test]
fn the_second_tap_of_a_double_tap_neither_closes_it_nor_presses_its_content() {
    for at in [(200, 20), (200, 245)] {
        let (mut screen, _, modal) = with(Modal::popup());
        put(&mut screen, modal, "inside", [0, 0, 368, 200], Button::new("Inside"));
        screen.update(modal, Modal::present);
        screen.wait(120);
        screen.tap(at);
        screen.settle();
        assert_eq!((is_open(&screen, modal), actions(&mut screen)), (true, vec![]));
    }
}

#[test]
fn presenting_and_dismissing_cancel_the_touches_that_are_down() {
    let (mut screen, _, modal) = with(Modal::sheet());
    put(&mut screen, modal, "inside", [0, 0, 400, 200], Button::new("Inside"));
    for (change, name) in
        [(Modal::present as fn(&mut Modal, &mut Context), "behind"), (Modal::dismiss, "inside")]
    {
        let finger = screen.down((200, 200));
        screen.wait(200);
        screen.update(modal, change);
        screen.settle();
        screen.up(finger);
        assert_eq!(touches(&mut screen), [format!("began {name}"), format!("cancelled {name}")]);
    }
}

#[test]
fn a_sheet_follows_a_drag_and_springs_back_or_goes() {
    let (mut screen, _, sheet) = presented(Modal::sheet());
    let finger = screen.down((200, 110));
    screen.drag(finger, (200, 170), 100);
    assert_eq!(top(&screen, sheet), 160.0);
    screen.wait(200);
    screen.up(finger);
    screen.settle();
    assert_eq!(top(&screen, sheet), 100.0);
    drag_and_rest(&mut screen, (200, 110), (200, 240));
    assert!(!is_open(&screen, sheet));
}

#[test]
fn a_finger_can_catch_a_sheet_that_is_leaving_and_bring_it_back() {
    let (mut screen, _, sheet) = presented(Modal::sheet());
    screen.update(sheet, Modal::dismiss);
    screen.wait(35);
    screen.swipe((200, 280), (200, 200), 40);
    screen.settle();
    assert_eq!((top(&screen, sheet), screen.first_responder()), (100.0, Some(sheet.id())));
}

#[test]
fn a_scroll_in_a_sheet_keeps_a_drag_down_until_it_is_at_its_top() {
    let (mut screen, _, sheet) = presented(Modal::sheet());
    let scroll = screen.add(sheet, ScrollView::new());
    plain(&mut screen, scroll, "tall", [0, 0, 400, 900]);
    for (from, to) in [(280, 140), (140, 280)] {
        drag_and_rest(&mut screen, (200, from), (200, to));
        screen.settle();
        assert!(is_open(&screen, sheet));
    }
    drag_and_rest(&mut screen, (200, 140), (200, 280));
    assert!(!is_open(&screen, sheet));
}

#[test]
fn it_takes_the_keys_shares_them_with_its_fields_and_gives_them_back() {
    let (mut screen, owner, modal) = with(Modal::popup());
    let (outer, inner) = (screen.add(owner, TextField::new()), screen.add(modal, TextField::new()));
    screen.make_first_responder(outer);
    screen.update(modal, Modal::present);
    screen.settle();
    screen.type_text("lost");
    screen.make_first_responder(inner);
    screen.type_text("in");
    screen.press_key(Key::Enter, Modifiers::empty());
    assert_eq!(screen.first_responder(), Some(modal.id()));

    Confirm::new("Sure?").show(&mut screen, |_| {});
    screen.press_key(Key::Escape, Modifiers::empty());
    assert_eq!(screen.first_responder(), Some(modal.id()));
    screen.press_key(Key::Escape, Modifiers::empty());
    screen.type_text("out");
    assert_eq!([outer, inner].map(|field| screen.get(field).unwrap().text().to_owned()), ["out", "in"]);
}

#[test]
fn one_that_is_presented_during_a_question_waits_behind_it() {
    let (mut screen, _, modal) = with(Modal::sheet());
    let question = Confirm::new("Sure?").show(&mut screen, |_| {}).unwrap();
    screen.update(modal, Modal::present);
    screen.settle();
    assert_eq!(
        (screen.first_responder(), screen.overlay_of(screen.hit_test((200, 290)))),
        (Some(question), Some(question))
    );
}

#[test]
fn it_sends_to_its_owner_closes_when_that_hides_and_goes_when_that_does() {
    let (mut screen, owner, modal) = presented(Modal::sheet());
    screen.on_action(owner, "save", |_, _| {});
    assert_eq!(screen.performer(&Action::new("save").sent_by(modal), Target::FromSender), Some(owner.into()));
    screen.set_hidden(owner, true);
    screen.settle();
    assert!(!is_open(&screen, modal));
    screen.remove(owner);
    assert_eq!(screen.children(screen.root()), []);
}

#[test]
fn removing_one_that_is_open_frees_the_screen_and_the_keys() {
    let (mut screen, owner, modal) = with(Modal::popup());
    let holder = screen.add(owner, Log::default().spy("holder")).id();
    screen.make_first_responder(holder);
    screen.update(modal, Modal::present);
    screen.settle();
    screen.remove(modal);
    screen.settle();
    assert_eq!((screen.children(screen.root()), screen.first_responder()), (&[owner][..], Some(holder)));
}

fn option(screen: &Harness, text: &str) -> Option<ViewId> {
    let list = screen.children(screen.find("options")?)[0];
    let mut buttons = screen.children(list).iter().map(|&row| screen.children(row)[0]);
    buttons.find(|&button| screen.get(screen.downcast::<Button>(button).unwrap()).unwrap().text() == text)
}

#[test]
fn a_dropdown_opens_at_its_choice_and_reports_a_new_one_once() {
    let (mut screen, root) = screen();
    let mut rooms = Dropdown::new((0..500).map(|room| format!("Room {room}")));
    rooms.set_value(&"Room 300".into());
    let rooms = put(&mut screen, root, "rooms", [20, 20, 200, 56], rooms);
    for (text, told) in [("Room 300", None), ("Room 301", Some("change rooms Room 301"))] {
        screen.tap_view(rooms);
        screen.settle();
        let option = option(&screen, text).unwrap();
        screen.tap_view(option);
        screen.settle();
        assert_eq!(actions(&mut screen).iter().find(|line| line.starts_with("change")).map(|it| &**it), told);
    }
    assert_eq!(screen.get(rooms).unwrap().value(), Some(&Value::from("Room 301")));
    assert!(screen.children(root) == [rooms.id()] && screen.is_asleep());
}

#[test]
fn a_finger_on_an_option_chooses_nothing_once_the_options_change() {
    let (mut screen, root) = screen();
    let modes = put(&mut screen, root, "modes", [20, 20, 200, 56], Dropdown::new(["Heat", "Off"]));
    screen.tap_view(modes);
    screen.settle();
    let heat = option(&screen, "Heat").unwrap();
    let at = screen.center_of(heat);
    let finger = screen.down(at);
    screen.update(modes, |modes, cx| modes.set_options(cx, Dropdown::new(["Cool", "Heat", "Off"])));
    screen.up(finger);
    assert_eq!(actions(&mut screen), NOTHING);
}

#[test]
fn a_dropdown_gives_way_to_a_scroll_and_opens_only_for_its_first_finger() {
    let (mut screen, root) = screen();
    let scroll = put(&mut screen, root, "scroll", [0, 0, 300, 300], ScrollView::new());
    plain(&mut screen, scroll, "far", [0, 900, 10, 10]);
    let modes = put(&mut screen, scroll, "modes", [20, 200, 260, 56], Dropdown::new(["Heat", "Off"]));
    let finger = screen.down((150, 228));
    screen.drag(finger, (150, 128), 60);
    screen.wait(300);
    screen.up(finger);
    screen.settle();
    assert!(screen.bounds(scroll).y > 0.0 && screen.find("options").is_none());

    let middle = screen.center_of(modes);
    let first = screen.down(middle);
    screen.wait(200);
    for other in 1..10 {
        screen.tap((20.0 + 12.0 * other as f32, middle.y));
    }
    assert!(screen.find("options").is_none());
    screen.up(first);
    screen.settle();
    assert!(option(&screen, "Heat").is_some());
}
