use touchchain::Value;
use touchchain::hid::{Key, KeyState};
use touchchain::ui::{Action, ControlEvent, Target};
use touchchain::widgets::TextField;

use crate::menu::commands;
use crate::support::{FIELD, Form, Named, PAUSE, along};

fn password(text: &str) -> Form {
    Form::editing(TextField::new().password(), text)
}

/// Types with both keyboards, in a form whose handlers trace the value that editing ends with.
fn trace_of_typing(field: TextField, keys: &str, typed: &str, end: fn(&mut Form)) -> String {
    let mut form = Form::editing(field, "");
    let field = form.field;
    form.on(field, ControlEvent::EditingEnded, move |window, value| {
        let value = value.cloned();
        window.defer(move |window| window.trace_action(field, "editing_ended", value.as_ref()));
    });
    form.take_trace();
    form.tap_keys(keys);
    form.type_text(typed);
    end(&mut form);
    assert_eq!(form.events.take().pop(), Some(format!("EditingEnded {}{typed}", keys.replace(' ', ""))));
    form.take_trace()
}

#[test]
fn the_trace_is_the_same_whatever_password_is_typed_and_however_editing_ends() {
    let endings: [fn(&mut Form); 5] = [
        |form| form.tap_keys("enter"),
        |form| form.key(Key::Enter),
        |form| form.tap_keys("hide"),
        |form| form.tap((700, 20)),
        |form| {
            let field = form.field;
            form.remove(field);
            form.wait(0);
        },
    ];
    for end in endings {
        let [one, other] = [("q z", "7!"), ("p m", "Ab")];
        let secret = |(keys, typed)| trace_of_typing(TextField::new().password(), keys, typed, end);
        let plain = |(keys, typed)| trace_of_typing(TextField::new(), keys, typed, end);
        assert_eq!(secret(one), secret(other));
        assert!(secret(one).contains("editing_ended") && !secret(one).contains("value"));
        assert_ne!(plain(one), plain(other));
    }
}

#[test]
fn a_key_that_is_let_go_after_enter_stays_out_of_the_trace() {
    let mut form = password("");
    form.half_key(Key::Character('s'), KeyState::Down);
    form.key(Key::Enter);
    form.half_key(Key::Character('n'), KeyState::Down);
    form.half_key(Key::Character('s'), KeyState::Repeat);
    form.half_key(Key::Character('s'), KeyState::Up);
    form.half_key(Key::Character('n'), KeyState::Up);
    assert_eq!(form.take_traced("key", &["key", "state"]), ["n down", "n up"]);
}

#[test]
fn touches_are_traced_before_and_after_but_its_value_never_is() {
    let mut form = Form::new(TextField::new().password(), "");
    let field = form.field;
    form.trace_action(field, "loaded", Some(&Value::from("hunter2")));
    assert_eq!(form.take_traced("action", &["event", "value"]), ["loaded"]);
    form.tap(along(0));
    form.tap_keys("a enter");
    form.tap((700, 20));
    assert_eq!(form.take_traced("contact", &["x"]), ["116", "116", "700", "700"]);
    assert!(!format!("{:?}", form.get(field)).contains("\"a\""));
}

#[test]
fn it_cannot_be_copied_or_cut_but_takes_a_paste() {
    let mut form = password("two words");
    form.set_clipboard("pasted");
    form.tap(along(5));
    form.tap(along(5));
    assert_eq!((commands(&mut form), form.selected()), (vec!["paste"], "two words"));
    form.control('c');
    form.control('x');
    let target = Target::Responder(form.field.into());
    assert!(!form.send_action(Action::new(Action::COPY), target));
    assert_eq!((form.clipboard(), form.text()), ("pasted", "two words"));
    form.control('v');
    assert_eq!(form.text(), "pasted");
}

#[test]
fn it_shows_one_dot_for_each_grapheme_and_nothing_else() {
    let picture = |text| {
        let mut form = password(text);
        form.wait(PAUSE);
        (FIELD[0]..FIELD[0] + 100).map(|x| form.pixel(x as u32, along(0).1 as u32)).collect::<Vec<_>>()
    };
    assert_eq!(picture("iii"), picture("We\u{301}🇳🇴"));
    assert_ne!(picture("iii"), picture("iiii"));
}
