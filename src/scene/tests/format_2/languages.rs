//! `locale` and `keyboard_layout`.

use super::{refusal, wall};

const VALUES: &str = "value = { t.initial = 21.5, big.initial = 1234567.891, sent.initial = '1.10' }";

#[test]
fn what_is_shown_is_in_the_locale_and_what_is_worked_with_is_not() {
    let cases = [
        ("1.5: {{ t }} {{ t * 2 }} {{ sent }} {{ 0.5 }} {{ '0.5' }}", "1.5: 21,5 43 1,10 0,5 0.5"),
        ("{{ sent | string }} {{ t | tojson }} {{ [t] }}", "1.10 21.5 [21.5]"),
        ("{{ t | decimals(2) }} {{ big | thousands(1) }} {{ 1234 | thousands }}", "21,50 1.234.567,9 1.234"),
        ("{{ big | si('W') }} {{ (1234 | thousands) ~ ' / ' ~ t }}", "1,23 MW 1.234 / 21,5"),
        ("{{ '%5.1f%% %d.%d' % [t, 1, 2] }} {{ 'ca. {:.2f}'.format(t) }}", " 21,5% 1.2 ca. 21,50"),
        (
            "{{ oven | default(t) }} {{ t if t > 1 else 0 }} {{ 0 | default(t, true) }} {{ oven }}",
            "21,5 21,5 21,5 –",
        ),
        ("{{ (t | decimals(1)) * 2 }} {{ (t | decimals(1)) == '21.5' }}", "43 true"),
        ("{{ now() | date('%A, %-d. %B') | upper }} {{ now().strftime('%A')[:2] }}", "SONNTAG, 1. JUNI So"),
        ("{% set d = now() | date('%A') %}{{ d }} {{ d == 'Sunday' }}", "Sonntag true"),
        ("{{ '2031-06-04' | day }} {{ now() | day(today='Heute') }}", "Mittwoch Heute"),
        ("{{ (now() - 200) | ago }}", "3 minutes ago"),
    ];
    for (text, shown) in cases {
        let mut wall = wall(&format!("locale = 'de'\n{VALUES}\nview = [{{ text = \"{text}\" }}]"));
        assert_eq!(wall.texts(), [shown]);
    }
}

#[test]
fn clocks_controls_and_parameters_follow_the_locale() {
    let mut wall = wall(&format!(
        r#"locale = "pl-PL"
        {VALUES}
        component.reading = {{ params = {{ a = 0, b = "" }}, text = "{{{{ a }}}} {{{{ b }}}}" }}
        view = [
            {{ kind = "clock", format = "%-d %B, %x" }},
            {{ kind = "label", bind = "t" }},
            {{ kind = "stepper", bind = "t", step = 0.5 }},
            {{ kind = "text_field", bind = "t", min = 0 }},
            {{ kind = "reading", a = 2.5, b = "{{{{ t }}}} K" }},
        ]"#
    ));
    assert_eq!(wall.texts(), ["1 czerwca, 01.06.2031", "21,5", "21,5", "21,5", "2,5 21,5 K"]);
}

#[test]
fn nothing_that_goes_out_is_localised() {
    let mut wall = wall(
        r#"locale = "de_DE.UTF-8"
        value.t.initial = 1234.5
        value.derived.expr = "t | thousands(1)"
        [[view]]
        id = "go"
        kind = "button"
        text = "{{ t }}"
        on_tap = [
            { publish = "a/{{ t }}", payload = "{{ t | decimals(2) }} {{ now() | date('%A') }}" },
            { publish = "b", json = { t = "{{ t }}" } },
            { run = ["echo", "{{ '%.1f' % t }}"] },
            { set = "copy", to = "{{ t }} K" },
        ]
        [[view]]
        id = "field"
        kind = "text_field"
        text = "{{ t }}"
        min = 0
        on_submit = { publish = "c", payload = "{{ value }}" }"#,
    );
    wall.press("go");
    assert_eq!(
        wall.sent_out(),
        ["publish a/1234.5 1234.50 Sunday", r#"publish b {"t":1234.5}"#, r#"run ["echo", "1234.5"]"#]
    );
    assert_eq!([wall.value("copy"), wall.value("derived")], ["1234.5 K", "1,234.5"]);
    wall.press("field");
    wall.wait(500);
    ["backspace", "backspace", ",", "7", "enter"].iter().for_each(|key| wall.press(&format!("key_{key}")));
    assert_eq!(wall.sent_out(), ["publish c 1234.7"]);
}

#[test]
fn the_bare_numbers_of_controls_and_meters_are_in_the_locale() {
    let views = "{ kind = 'KIND', bind = 't', step = 0.5 }";
    let views = ["gauge", "dial", "stepper"].map(|kind| views.replace("KIND", kind)).join(", ");
    assert_eq!(wall(&format!("locale = 'de'\n{VALUES}\nview = [{views}]")).texts(), ["21,5"; 3]);
}

#[test]
fn a_fields_keyboard_wins_over_the_scenes_and_that_over_the_locales() {
    for (top, own, first_key) in [
        ("locale = 'fr'", "", "a"),
        ("locale = 'fr'\nkeyboard_layout = 'cyrillic'", "", "й"),
        ("keyboard_layout = 'cyrillic'", ", keyboard_layout = 'qwerty'", "q"),
    ] {
        let mut wall = wall(&format!("{top}\nview = [{{ id = 'field', kind = 'text_field'{own} }}]"));
        wall.press("field");
        assert_eq!(wall.texts()[1], first_key);
    }
}

#[test]
fn a_wrong_name_is_refused_with_a_suggestion() {
    assert!(refusal("locale = 'de_GER'").contains("unknown locale `de_GER`; did you mean `de_DE`?"));
    assert!(refusal("keyboard_layout = 'azerti'").contains("did you mean `azerty`?"));
    assert!(refusal("view = [{ locale = 'de' }]").contains("above the first [table]"));
}
