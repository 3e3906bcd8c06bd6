use std::collections::BTreeSet;

use touchchain::gestures::Pan;
use touchchain::widgets::{Button, KeyboardKind, TextField};

use crate::support::{Form, Log, Named, PAUSE, along};

#[test]
fn keys_type_delete_and_submit() {
    let mut form = Form::of("");
    form.tap_keys("h i space x backspace digits 4 symbols = letters o enter");
    assert_eq!(form.events.take().iter().rev().nth(1).unwrap(), "Submit hi 4=o");
    assert!(!form.shows("keyboard"));
}

#[test]
fn every_printable_ascii_character_can_be_typed() {
    let mut form = Form::of("");
    for prefix in [None, Some("shift"), Some("digits"), Some("symbols")] {
        match prefix {
            Some("shift") => form.tap_keys("shift shift"),
            Some(page) => form.tap_keys(page),
            None => form.tap_keys("space"),
        }
        for character in '!'..='~' {
            if form.shows(&format!("key_{character}")) {
                form.tap_keys(&character.to_string());
            }
        }
    }
    assert_eq!(form.text().chars().collect::<BTreeSet<_>>(), (' '..='~').collect());
}

#[test]
fn shift_lasts_for_one_letter_and_a_double_tap_locks_it() {
    let mut form = Form::of("");
    form.tap_keys("shift a b shift shift c d shift e shift");
    form.wait(PAUSE);
    form.tap_keys("shift f");
    assert_eq!(form.text(), "AbCDef");
}

#[test]
fn shift_lasts_for_as_long_as_a_thumb_holds_it() {
    let mut form = Form::of("");
    let shift = form.at("key_shift");
    let thumb = form.down(shift);
    form.tap_keys("o k");
    form.up(thumb);
    form.tap_keys("o");
    assert_eq!(form.text(), "OKo");
}

#[test]
fn two_thumbs_type_in_the_order_in_which_they_land() {
    let mut form = Form::of("");
    let [t, h, e] = ["key_t", "key_h", "key_e"].map(|name| form.at(name));
    let (left, right) = (form.down(t), form.down(h));
    form.up(right);
    let right = form.down(e);
    form.up(left);
    form.up(right);
    assert_eq!(form.text(), "the");
}

#[test]
fn a_finger_may_slide_to_another_key_or_off_the_keyboard() {
    let mut form = Form::of("");
    let [q, w] = ["key_q", "key_w"].map(|name| form.at(name));
    form.swipe(q, w, 50);
    form.swipe(q, (40, 20), 50);
    let palm = form.down(q);
    form.cancel(palm);
    assert_eq!(form.text(), "w");
}

#[test]
fn backspace_repeats_until_its_finger_lifts() {
    let mut form = Form::of("0123456789");
    let backspace = form.at("key_backspace");
    let finger = form.down(backspace);
    form.wait(400);
    assert_eq!(form.text(), "012345678");
    form.wait(200);
    form.up(finger);
    form.wait(6000);
    assert_eq!((form.text(), form.is_asleep()), ("012345", true));
}

#[test]
fn a_held_letter_offers_its_accented_forms() {
    let mut form = Form::of("");
    for (prefix, letter, choice) in
        [("shift", 'e', 'é'), ("shift", 's', 'ß'), (".", 'a', 'ā'), (".", 'o', 'ő')]
    {
        form.tap_keys(prefix);
        let key = form.at(&format!("key_{letter}"));
        let finger = form.down(key);
        form.wait(PAUSE);
        let choice = form.at(&format!("key_{choice}"));
        form.drag(finger, choice, 50);
        form.up(finger);
    }
    assert_eq!((form.shows("key_é"), form.text()), (false, "Éß.ā.ő"));
}

#[test]
fn a_finger_that_is_only_slow_types_the_plain_letter() {
    let mut form = Form::of("");
    let key = form.at("key_e");
    let finger = form.down(key);
    form.wait(2000);
    form.up(finger);
    assert_eq!(form.text(), "e");
}

#[test]
fn the_number_pad_has_digits_a_sign_and_a_point() {
    let mut form = Form::editing(TextField::new().with_keyboard(KeyboardKind::Number), "");
    form.tap_keys("- 1 2 3 4 5 . 6 7 8 9 0 0 backspace");
    assert_eq!((form.shows("key_a"), form.text()), (false, "-12345.67890"));
}

#[test]
fn the_keyboard_goes_however_editing_ends_and_leaves_nothing_running() {
    let endings: [fn(&mut Form); 5] = [
        |form| form.tap_keys("hide"),
        |form| form.tap((700, 40)),
        |form| {
            let field = form.field;
            form.remove(field);
        },
        |form| {
            let field = form.field;
            form.set_hidden(field, true);
        },
        |form| {
            let root = form.root();
            form.remove_children(root);
        },
    ];
    for end in endings {
        let mut form = Form::of("");
        let backspace = form.at("key_backspace");
        let finger = form.down(backspace);
        end(&mut form);
        form.up(finger);
        form.wait(50);
        assert_eq!(form.events.take(), ["EditingEnded "]);
        assert!(!form.shows("keyboard") && form.is_asleep());
    }
}

#[test]
fn a_tap_on_a_button_ends_editing_and_presses_it_but_a_drag_does_neither() {
    let mut form = Form::of("a");
    let (root, events) = (form.root(), form.events.clone());
    let save = form.add(root, Button::new("Save"));
    form.set_frame(save, [600, 100, 100, 56]);
    form.on_tap(save, events.noting("save"));
    form.swipe((50, 20), (300, 20), 100);
    assert!(form.is_editing());
    form.tap_view(save);
    assert_eq!(events.take(), ["save", "EditingEnded a"]);
}

#[test]
fn a_tap_on_another_field_hands_the_keyboard_over() {
    let mut form = Form::of("");
    let other = form.add_field("other", [100, 20, 400, 56]);
    form.tap_view(other);
    form.tap_keys("b");
    assert_eq!((form.text(), form.get(other).unwrap().text()), ("", "b"));
    form.tap(along(0));
    form.tap_keys("a hide");
    assert_eq!((form.shows("keyboard"), form.text()), (false, "a"));
}

#[test]
fn a_double_tap_on_a_low_field_types_nothing_on_the_keyboard_that_it_brings_up() {
    let mut form = Form::new(TextField::new(), "");
    let low = form.add_field("low", [100, 300, 400, 56]);
    form.tap((300, 330));
    form.tap((300, 330));
    assert!(form.shows("keyboard"));
    assert_eq!(form.get(low).unwrap().text(), "");
}

#[test]
fn the_keyboard_stays_in_front_of_later_views_and_out_of_the_roots_gestures() {
    let (mut form, log) = (Form::of(""), Log::default());
    let (root, note) = (form.root(), log.noting("pan"));
    form.add_recognizer(root, Pan::new(), move |window, _| note(window));
    let cover = form.add(root, Button::new("Late"));
    form.set_frame(cover, [0, 0, 800, 480]);
    form.bring_to_front(cover);
    let [q, p] = ["key_q", "key_p"].map(|name| form.at(name));
    form.swipe(q, p, 100);
    assert_eq!((form.text(), log.is_empty()), ("p", true));
}
