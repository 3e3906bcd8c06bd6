use std::time::{Duration, SystemTime};

use touchchain::widgets::{KeyboardKind, KeyboardLayout, TextField};

use crate::support::{Form, Named, PAUSE, encloses};

fn editing_in(locale: &str, field: TextField) -> Form {
    let mut form = Form::new(field, "");
    form.set_locale(locale).unwrap();
    form.tap_named("field");
    form.wait(PAUSE);
    form
}

#[test]
fn each_locale_has_its_whole_alphabet_within_the_keyboard() {
    let latin = "abcdefghijklmnopqrstuvwxyz";
    for (locale, top_row, others) in [
        ("en", "qwertyuiop", latin),
        ("de", "qwertzuiopü", &format!("{latin}äöß")),
        ("fr", "azertyuiop", latin),
        ("ru", "йцукенгшщзх", "абвдежилмопрстфчыьэюя"),
        ("uk", "йцукенгшщзхї", "абвґдєжиілмопрстфчьюя'"),
    ] {
        let mut form = editing_in(locale, TextField::new());
        let keyboard = form.rect_of("keyboard");
        let mut places =
            |keys: &str| Vec::from_iter(keys.chars().map(|key| form.rect_of(&format!("key_{key}"))));
        assert!(places(top_row).is_sorted_by(|a, b| a.right() < b.x && a.y == b.y), "{locale}");
        assert!(places(others).into_iter().all(|key| encloses(keyboard, key)), "{locale}");
    }
}

#[test]
fn a_cyrillic_keyboard_changes_to_latin_and_keeps_its_alphabet_across_pages() {
    let mut form = Form::editing(TextField::new().with_keyboard_layout(KeyboardLayout::Cyrillic), "");
    form.tap_keys("shift д а alphabet o digits 1 letters k alphabet я");
    assert_eq!(form.text(), "Даo1kя");
}

#[test]
fn a_held_cyrillic_key_offers_ukrainian_letters() {
    let mut form = editing_in("ru", TextField::new());
    for (held, chosen) in ["иі", "иї", "эє", "гґ", "её", "ьъ"].map(|pair| pair.split_at(2)) {
        let key = form.at(&format!("key_{held}"));
        let finger = form.down(key);
        form.wait(PAUSE);
        let form_key = form.at(&format!("key_{chosen}"));
        form.drag(finger, form_key, 50);
        form.up(finger);
    }
    assert_eq!(form.text(), "іїєґёъ");
}

#[test]
fn a_number_is_typed_with_a_comma_and_passed_on_with_a_point() {
    let number = TextField::new().with_keyboard(KeyboardKind::Number);
    let mut form = editing_in("de", number.with_limits(Some(0.0), None));
    form.tap_keys("2 , 5 enter");
    assert!(form.events.take().contains(&"Submit 2.5".into()));
    let mut words = editing_in("de", TextField::new());
    words.type_text("2,5");
    assert_eq!(words.text(), "2,5");
}

#[test]
fn a_program_writes_numbers_and_dates_in_the_windows_locale() {
    let mut form = editing_in("fr-FR", TextField::new());
    assert!(form.set_locale("fr_XX").unwrap_err().to_string().contains("did you mean `fr_FR`?"));
    assert_eq!([form.format_number(-21.46, 1), form.format_number(-0.01, 1)], ["-21,5", "0,0"]);
    let mid_february = SystemTime::UNIX_EPOCH + Duration::from_secs(45 * 86_400);
    assert_eq!(form.format_time(mid_february, "%B %Y").unwrap(), "février 1970");
    assert_eq!(form.format_time(mid_february, "%"), None);
}
