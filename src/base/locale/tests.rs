use jiff::ZonedDateTime;
use jiff::civil::date;
use jiff::tz::TimeZone;
use proptest::prelude::*;

use super::*;

fn afternoon() -> ZonedDateTime {
    date(2026, 3, 14).at(15, 9, 30, 0).to_zoned_datetime(TimeZone::UTC).unwrap()
}

fn locale(name: &str) -> Locale {
    Locale::named(name).unwrap()
}

#[test]
fn a_name_is_taken_in_its_usual_spellings() {
    for typed in ["de", "DE", "de-DE", "de_de", "de_DE.UTF-8", "de_DE.ISO-8859-15@euro"] {
        assert_eq!(locale(typed).name(), "de_DE");
    }
    let names = ["en", "sv", "uk", "sr_RS.UTF-8@latin", "C.UTF-8"].map(|it| locale(it).name().to_owned());
    assert_eq!(names, ["en_US", "sv_SE", "uk_UA", "sr_RS@latin", "C"]);
    assert_eq!(Locale::named("de_GE").unwrap_err(), "unknown locale `de_GE`; did you mean `de_DE`?");
    assert!(Locale::named("").unwrap_err().contains("such as \"de_DE\""));
}

#[test]
fn dates_have_the_locales_words_and_order() {
    for (name, pattern, written) in [
        ("de", "%A, %-d. %B %Y", "Samstag, 14. März 2026"),
        ("de", "%x %X", "14.03.2026 15:09:30"),
        ("de", "%^a %-I %p 100%%A", "SA 3 PM 100%A"),
        ("en_US", "%x %X", "03/14/2026 03:09:30 PM"),
        ("fr", "%a %-d %b", "sam. 14 mars"),
        ("ru", "%-d %B", "14 марта"),
        ("ru", "%B %Y", "Март 2026"),
        ("pl", "%-d %B, %OB", "14 marca, marzec"),
        ("ja", "%p %c", "午後 2026年03月14日 15時09分30秒"),
        ("C", "%-d %OB", "14 March"),
    ] {
        assert_eq!(locale(name).date(pattern, &afternoon()).unwrap(), written);
    }
}

#[test]
fn every_locale_has_all_its_names_and_can_write_its_own_patterns() {
    let catalogue = Catalogue::unpack();
    assert_eq!(catalogue.names().count(), include_str!("names.txt").split_whitespace().count());
    for name in catalogue.names() {
        let it = catalogue.get(name).unwrap();
        let counts =
            [&it.days, &it.months, &it.lone_months].map(|names| (names.full.len(), names.short.len()));
        assert_eq!(counts, [(7, 7), (12, 12), (12, 12)], "{name}");
        assert!(Locale(Some(Arc::new(it))).date("%c %x %X %r", &afternoon()).is_some(), "{name}");
    }
}

#[test]
fn numbers_have_the_locales_marks_and_other_text_is_left_alone() {
    let grouped =
        ["de", "fr", "de_CH", "en_IN", "C"].map(|it| locale(it).grouped("-1,234,567.5").into_owned());
    assert_eq!(
        grouped,
        ["-1.234.567,5", "-1\u{202f}234\u{202f}567,5", "-1’234’567.5", "-12,34,567.5", "-1,234,567.5"]
    );
    let german = locale("de");
    assert_eq!(german.decimal("+1234.50"), "+1234,50");
    for text in ["", ".", "1.", "1.2.3", "v1.2", "10.0.0.1", "-", "é.é"] {
        assert_eq!([german.decimal(text), german.grouped(text)], [text; 2]);
    }
}

proptest! {
    #[test]
    fn with_no_locale_a_pattern_means_what_it_does_to_jiff(pattern in "[%%%^#:._0-9aBcdpxzfé -]{0,8}") {
        let time = afternoon();
        prop_assert_eq!(Locale::PLAIN.date(&pattern, &time), jiff::fmt::strtime::format(&pattern, &time).ok());
    }
}
