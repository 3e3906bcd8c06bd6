use touchchain::hid::{Key, KeyState, Modifiers};
use touchchain::widgets::{KeyboardKind, TextField};

use crate::support::{Form, Named, along};

#[test]
fn a_tap_typing_and_enter_emit_each_editing_event_with_the_text() {
    let mut form = Form::new(TextField::new(), "");
    form.type_text("ignored");
    form.tap(along(0));
    form.type_text("ok");
    form.key(Key::Left);
    form.key(Key::Enter);
    let expected = ["EditingBegan ", "ValueChanged o", "ValueChanged ok", "Submit ok", "EditingEnded ok"];
    assert_eq!(form.events.take(), expected);
    assert_eq!(form.first_responder(), None);
}

#[test]
fn escape_ends_editing_without_submitting() {
    let mut form = Form::of("kept");
    form.key(Key::Escape);
    assert_eq!(form.events.take(), ["EditingEnded kept"]);
}

#[test]
fn text_set_by_code_emits_nothing_and_an_echo_leaves_the_caret_alone() {
    let mut form = Form::of("ac");
    let field = form.field;
    form.key(Key::Left);
    form.update(field, |field, _| field.set_text("ac"));
    form.type_text("b");
    form.update(field, |field, _| field.set_text("other"));
    form.wait(0);
    assert_eq!(form.events.take(), ["ValueChanged abc"]);
}

#[test]
fn arrows_home_and_end_move_and_with_shift_select() {
    let mut form = Form::of("one two three");
    form.press_key(Key::Left, Modifiers::SHIFT);
    assert_eq!(form.selected(), "e");
    form.press_key(Key::Left, Modifiers::SHIFT | Modifiers::CONTROL);
    assert_eq!(form.selected(), "three");
    form.key(Key::Left);
    form.press_key(Key::Home, Modifiers::SHIFT);
    assert_eq!(form.selected(), "one two ");
    form.key(Key::Home);
    form.key(Key::Delete);
    form.key(Key::Right);
    form.type_text("-");
    form.key(Key::End);
    form.press_key(Key::Backspace, Modifiers::CONTROL);
    assert_eq!(form.text(), "n-e two ");
}

#[test]
fn control_keys_select_copy_cut_and_paste_with_no_menu() {
    let mut form = Form::of("ab");
    form.control('a');
    assert!(!form.shows("menu"));
    form.control('c');
    form.key(Key::End);
    form.control('v');
    form.control('a');
    form.control('x');
    form.control('q');
    assert_eq!(form.events.take(), ["ValueChanged abab", "ValueChanged "]);
    assert_eq!(form.clipboard(), "abab");
}

#[test]
fn a_held_key_repeats_but_a_held_enter_does_not() {
    let mut form = Form::of("");
    for state in [KeyState::Down, KeyState::Repeat, KeyState::Repeat, KeyState::Up] {
        form.half_key(Key::Character('z'), state);
    }
    form.half_key(Key::Enter, KeyState::Repeat);
    assert_eq!((form.text(), form.is_editing()), ("zzz", true));
}

#[test]
fn typing_and_pasting_stop_at_the_greatest_length() {
    let mut form = Form::editing(TextField::new().with_max_length(4), "a");
    form.set_clipboard("e\u{301}🇳🇴cdef");
    form.control('v');
    form.type_text("x");
    assert_eq!(form.events.take(), ["ValueChanged ae\u{301}🇳🇴c"]);
}

#[test]
fn tab_goes_round_the_fields_that_can_be_edited() {
    let mut form = Form::of("first");
    let [hidden, disabled, _, _] =
        ["hidden", "disabled", "second", "third"].map(|name| form.add_field(name, [0, 0, 90, 50]));
    form.set_hidden(hidden, true);
    form.set_enabled(disabled, false);
    form.take_trace();
    for modifiers in [Modifiers::SHIFT, Modifiers::SHIFT, Modifiers::empty(), Modifiers::empty()] {
        form.press_key(Key::Tab, modifiers);
    }
    assert_eq!(form.take_traced("focus", &["view"]), ["third", "second", "third", "field"]);
    assert_eq!(form.selected(), "first");
}

#[test]
fn a_field_for_a_hardware_keyboard_brings_up_none() {
    let mut form = Form::editing(TextField::new().with_keyboard(KeyboardKind::None), "");
    form.type_text("a");
    assert_eq!((form.shows("keyboard"), form.text()), (false, "a"));
}

#[test]
fn the_caret_blinks_and_then_rests_lit_so_that_the_panel_sleeps() {
    let mut form = Form::of("");
    let ((x, y), accent) = (along(0), form.theme().accent);
    let is_lit = |form: &mut Form| form.pixel(x as u32, y as u32) == accent;
    form.key(Key::Home);
    assert!(is_lit(&mut form));
    form.wait(600);
    assert!(!is_lit(&mut form));
    form.wait(5000);
    assert!(form.is_asleep() && is_lit(&mut form));
}
