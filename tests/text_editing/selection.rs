use touchchain::geometry::Axis;
use touchchain::gestures::{LongPress, Pan, Tap};
use touchchain::hid::Key;
use touchchain::widgets::TextField;

use crate::support::{FIELD, Form, Log, Named, PAUSE, along};

/// Its words lie at about 0 to 43, 48 to 94 and 99 to 163 points.
const WORDS: &str = "alpha bravo charlie";

fn double_tap(form: &mut Form, points: i32) {
    form.tap(along(points));
    form.tap(along(points));
    form.wait(PAUSE);
}

fn caret_column(form: &mut Form) -> Option<i32> {
    let accent = form.theme().accent;
    (FIELD[0] + 8..FIELD[0] + FIELD[2] - 8).find(|&x| form.pixel(x as u32, along(0).1 as u32) == accent)
}

#[test]
fn a_tap_puts_the_caret_under_the_finger() {
    let mut form = Form::new(TextField::new(), WORDS);
    form.tap(along(52));
    form.type_text("|");
    form.tap(along(350));
    form.type_text("|");
    assert_eq!(form.text(), "alpha |bravo charlie|");
}

#[test]
fn two_taps_select_a_word_and_three_everything() {
    let mut form = Form::new(TextField::new(), WORDS);
    form.tap(along(70));
    form.tap(along(70));
    assert_eq!(form.selected(), "bravo");
    form.tap(along(70));
    assert_eq!(form.selected(), WORDS);
}

#[test]
fn a_long_press_selects_a_word_and_dragging_adds_to_it() {
    let mut form = Form::new(TextField::new(), WORDS);
    let finger = form.down(along(70));
    form.wait(600);
    assert_eq!(form.selected(), "bravo");
    form.drag(finger, along(300), 100);
    assert_eq!(form.selected(), "bravo charlie");
    form.drag(finger, along(0), 100);
    assert_eq!((form.shows("menu"), form.selected()), (false, "alpha bravo"));
    form.up(finger);
    assert!(form.shows("menu"));
}

#[test]
fn each_handle_moves_its_own_end_of_the_selection() {
    let mut form = Form::of(WORDS);
    double_tap(&mut form, 70);
    form.swipe(along(105), along(300), 100);
    assert_eq!(form.selected(), "bravo charlie");
    form.swipe(along(45), along(-10), 100);
    assert_eq!(form.selected(), WORDS);
}

#[test]
fn a_drag_away_from_the_handles_moves_the_caret() {
    let mut form = Form::of(WORDS);
    form.swipe(along(300), along(0), 100);
    form.type_text("|");
    assert_eq!(form.text(), format!("|{WORDS}"));
}

#[test]
fn a_drag_or_a_cancelled_touch_does_not_begin_editing() {
    let mut form = Form::new(TextField::new(), WORDS);
    form.swipe(along(0), along(100), 100);
    let palm = form.down(along(0));
    form.cancel(palm);
    form.wait(1000);
    assert!(form.events.is_empty() && form.is_asleep());
}

#[test]
fn long_text_scrolls_to_keep_the_caret_in_view() {
    let mut form = Form::of("");
    form.type_text(&"long text ".repeat(12));
    assert_eq!(caret_column(&mut form), Some(FIELD[0] + FIELD[2] - 17));
    form.key(Key::Left);
    assert!(caret_column(&mut form).is_some_and(|x| (FIELD[0] + 370..FIELD[0] + 383).contains(&x)));
    form.key(Key::Home);
    assert_eq!(caret_column(&mut form), Some(FIELD[0] + 15));
}

#[test]
fn a_finger_resting_past_the_edge_goes_on_selecting() {
    let text = "long text ".repeat(12);
    let mut form = Form::new(TextField::new(), &text);
    let finger = form.down(along(10));
    form.wait(600);
    form.drag(finger, along(420), 10);
    assert!(form.selected().len() < text.len() / 2);
    form.wait(4000);
    assert_eq!(form.selected(), text);
}

#[test]
fn the_field_keeps_its_taps_presses_and_sideways_drags_from_its_ancestors() {
    let (mut form, log) = (Form::of(WORDS), Log::default());
    let root = form.root();
    let note = |line| {
        let note = log.noting(line);
        move |window: &mut _, _: &_| note(window)
    };
    form.add_recognizer(root, Tap::new(), note("tap"));
    form.add_recognizer(root, LongPress::new(), note("press"));
    form.add_recognizer(root, Pan::along(Axis::Horizontal), note("across"));
    form.add_recognizer(root, Pan::along(Axis::Vertical), note("down"));
    form.tap(along(10));
    form.swipe(along(300), along(100), 100);
    let finger = form.down(along(70));
    form.wait(600);
    form.drag(finger, (along(70).0, 220), 50);
    form.up(finger);
    assert_eq!((log.take(), form.selected()), (vec![], "bravo"));
    form.swipe(along(300), (along(300).0, 220), 50);
    assert_eq!(log.take()[0], "down");
}
