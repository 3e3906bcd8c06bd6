//! Keys that follow values.

use super::*;
use crate::base::color::Color;
use crate::geometry::{Rect, Transform};
use crate::hid::{Key, Modifiers};

#[test]
fn only_the_unknown_part_of_a_text_is_a_dash() {
    let mut wall =
        wall("view = [{ kind = 'label', text = '{{ a * 2 }} and {{ b }}, {{ a | default(0) }}' }]");
    assert_eq!(wall.texts(), ["– and –, 0"]);
    wall.set("a", "21.5");
    assert_eq!(wall.texts(), ["43 and –, 21.5"]);
}

#[test]
fn an_unknown_condition_is_not_met_and_neither_is_its_negation() {
    let mut wall = wall(
        "view = [{ text = 'cold', visible = 't < 5' }, { text = 'mild', visible = 'not t < 5' },
                 { text = 'waiting', visible = 't is not defined' }]",
    );
    assert_eq!(wall.texts(), ["waiting"]);
    wall.set("t", 12);
    assert_eq!(wall.texts(), ["mild"]);
}

#[test]
fn looks_layout_and_placement_follow_values() {
    let mut wall = wall(
        r#"
        columns = "{{ across }}"
        value = { across.initial = 1, hot.initial = false, turn.initial = 0 }
        style.warm.radius = "{{ turn / 2 }}"
        [[view]]
        id = "a"
        style = "warm"
        color = "{{ 'red' if hot else '#102030' }}"
        rotate = "{{ turn }}"
        alpha = "{{ 2 - turn / 60 }}"
        [[view]]
        id = "b"
        frame = [10, "{{ turn + 1 }}", 20, 20]"#,
    );
    let a = wall.view("a");
    assert_eq!(
        (wall.style(a).color, wall.alpha(a), wall.place_of("a").width),
        (Some(Color::hex(0x102030)), 1.0, 768.0)
    );
    wall.set("across", 2);
    assert_eq!(wall.place_of("a").width, 378.0);
    wall.set("hot", true);
    wall.set("turn", 90);
    assert_eq!((wall.style(a).color, wall.style(a).radius), (Some(Color::hex(0xf2555a)), Some(45.0)));
    assert_eq!((wall.transform(a), wall.alpha(a)), (Transform::rotation(90.0), 0.5));
    assert_eq!(wall.place_of("b"), Rect::new(10.0, 91.0, 20.0, 20.0));
}

#[test]
fn children_take_the_text_colour_of_a_background_that_changes() {
    let mut wall =
        wall("view = [{ color = '{{ paint }}', children = [{ id = 'word', kind = 'label', text = 'x' }] }]");
    let mut is_light_on = |paint: &str| {
        wall.set("paint", paint);
        wall.style(wall.view("word")).text_color.unwrap().is_light()
    };
    assert_eq!([is_light_on("black"), is_light_on("white")], [true, false]);
}

#[test]
fn a_control_whose_range_is_unknown_can_send_nothing() {
    let mut wall = wall(
        "value.heat = { initial = 20, publish = 'heat' }
         view = [{ id = 'knob', kind = 'slider', bind = 'heat', min = '{{ limits.low }}', max = '{{ limits.high }}' }]",
    );
    wall.tap((780, 40));
    assert_eq!((wall.held("knob"), wall.sent_out()), ("null unknown".into(), vec![]));
    wall.set("limits", r#"{"low": 7, "high": 35}"#);
    wall.tap((780, 40));
    assert_eq!(wall.sent_out(), ["publish heat 35"]);
}

#[test]
fn a_finger_chooses_nothing_among_options_that_changed_under_it() {
    let mut wall = wall(
        "value.modes.initial = ['low', 'high']
         view = [{ kind = 'segmented', bind = 'mode', options = '{{ modes }}' }]",
    );
    let finger = wall.down((700, 40));
    wall.set("modes", r#"["low", "purge"]"#);
    wall.up(finger);
    assert_eq!(wall.value("mode"), "(none)");
    wall.wait(500);
    wall.tap((700, 40));
    assert_eq!(wall.value("mode"), "purge");
}

#[test]
fn a_result_that_a_key_cannot_take_is_told_once_with_its_place() {
    let mut wall = wall("view = [{ id = 'a', text = 'x', icon = '{{ sky }}' }]");
    wall.set("sky", "drizzel");
    assert!(wall.notice().starts_with("scene.toml:2:40: unknown icon `drizzel`"), "{}", wall.notice());
    wall.settle();
    wall.set("sky", "hale");
    assert_eq!(wall.notice(), "");
}

#[test]
fn a_value_is_only_data_wherever_it_goes() {
    const HOSTILE: &str = r#"{{ secret }}{% if 1 %}", "x": "/ --force"#;
    let mut wall = wall(
        r#"
        value.secret.initial = "hidden"
        [[view]]
        id = "go"
        kind = "button"
        text = "{{ note }}"
        on_tap = [
            { run = ["say", "{{ note }}"] },
            { publish = "a", json = { note = "{{ note }}", n = "{{ 1 + 1 }}", all = ["{{ note | length > 0 }}"] } },
            { publish = "b", payload = '{"note": "<{{ note }}>"}' },
            { publish = "c/{{ note }}" },
        ]
        [[view]]
        kind = "segmented"
        id = "choice"
        bind = "note"
        options = "{{ [{'text': note}] }}""#,
    );
    wall.set("mqtt.online", true);
    wall.set("note", HOSTILE);
    assert_eq!((wall.texts(), wall.held("choice")), (vec![HOSTILE.into()], format!("{HOSTILE} known")));
    wall.press("go");
    let quoted = serde_json::to_string(HOSTILE).unwrap();
    let expected = [
        format!("run {:?}", ["say", HOSTILE]),
        format!(r#"publish a {{"note":{quoted},"n":2,"all":[true]}}"#),
        format!(r#"publish b {{"note": "<{}>"}}"#, &quoted[1..quoted.len() - 1]),
    ];
    assert_eq!(wall.sent_out(), expected);
    assert!(wall.notice().contains("a value in a topic"));
}

#[test]
fn an_action_with_an_unknown_part_does_not_run_and_says_so() {
    for action in [
        "run = ['a', '{{ gone }}']",
        "set = 'x', to = '{{ gone + 1 }}'",
        "publish = 't', json = { a = '{{ gone }}' }",
    ] {
        let mut wall =
            wall(&format!("view = [{{ id = 'go', on_tap = [{{ {action} }}, {{ send = 'next' }}] }}]"));
        wall.press("go");
        assert_eq!(
            (wall.effects(), wall.notice()),
            (vec![], "`gone` is unknown, so nothing was done".into())
        );
    }
}

#[test]
fn a_password_stays_text_and_out_of_messages() {
    let mut wall = wall(
        "view = [{ id = 'code', kind = 'text_field', password = true, on_submit = [
            { publish = 'alarm', json = { code = '{{ value }}' } }, { run = ['a', '{{ value | round(1, value) }}'] },
         ] }]",
    );
    wall.press("code");
    wall.type_text("4711");
    wall.press_key(Key::Enter, Modifiers::empty());
    assert_eq!(wall.sent_out(), [r#"publish alarm {"code":"4711"}"#]);
    assert!(!wall.notice().is_empty() && !wall.notice().contains("4711"), "{}", wall.notice());
}

#[test]
fn a_text_about_time_wakes_the_panel_only_when_it_changes() {
    set_time_of_day(12, 0, 20);
    let mut wall =
        wall("value.seen.initial = '2031-06-01T11:57:00Z'\nview = [{ text = '{{ seen | ago }}' }]");
    assert_eq!((wall.texts(), wall.pass(39)), (vec!["3 minutes ago".into()], 0));
    assert_eq!((wall.pass(2), wall.texts()), (1, vec!["4 minutes ago".into()]));
    wall.set("seen", "2031-05-29T00:00:00Z");
    assert_eq!((wall.pass(11 * 3600), wall.texts()), (0, vec!["3 days ago".into()]));
    wall.set("seen", "never");
    wall.settle();
    assert!(wall.is_asleep());
}

#[test]
fn only_what_read_a_changed_value_is_evaluated_again() {
    set_time_of_day(1, 0, 0);
    let mut wall = wall(
        "value = { pick.initial = true, a.initial = 1, b.initial = 2 }
         view = [{ text = \"{{ a if pick else b }} at {{ now() | date('%H') }}\" }]",
    );
    // The clock moves with no timer, so the hour shows when the text was last evaluated.
    set_time_of_day(2, 0, 0);
    wall.set("b", 3);
    assert_eq!(wall.texts(), ["1 at 01"]);
    wall.set("pick", false);
    set_time_of_day(3, 0, 0);
    wall.set("a", 4);
    assert_eq!(wall.texts(), ["3 at 02"]);
}

#[test]
fn design_size_scales_lengths_text_and_touches_together() {
    let text = "design_size = [400, 240]
        view = [{ id = 'key', kind = 'button', text = 'Go', frame = [20, 30, 100, 50], on_tap = { send = 'go' } }]";
    let mut wall = Wall::sized(scene(text), 1200, 900);
    assert_eq!(wall.seen("key").frame, [60, 90, 300, 150].map(Into::into));
    wall.tap((50, 50));
    wall.tap((350, 230));
    assert_eq!(wall.sent_out(), ["key sent go"]);

    let tripled =
        "font_size = 54\nradius = 36\nview = [{ kind = 'label', text = 'Go', frame = [60, 90, 300, 150] }]";
    let small =
        "design_size = [400, 240]\nview = [{ kind = 'label', text = 'Go', frame = [20, 30, 100, 50] }]";
    let lit = |text| {
        Wall::sized(scene(text), 1200, 900)
            .picture()
            .pixels()
            .iter()
            .filter(|&&pixel| pixel & 0xff > 128)
            .count()
    };
    assert!(lit(small).abs_diff(lit(tripled)) < lit(tripled) / 20);

    wall.resize(400, 300);
    assert_eq!(wall.seen("key").frame, [20, 30, 100, 50].map(Into::into));
    wall.resize(800, 480);
    wall.reload(&two(&text.replace("design_size = [400, 240]", "")));
    assert_eq!(wall.seen("key").frame, [20, 30, 100, 50].map(Into::into));
}

#[test]
fn a_design_with_portrait_keys_is_for_both_ways_up() {
    let width = |keys: &str| {
        let text =
            format!("design_size = [800, 480]\n{keys}\nview = [{{ id = 'a', frame = [0, 0, 100, 100] }}]");
        Wall::sized(scene(&text), 720, 1280).seen("a").frame[2].to_string()
    };
    assert_eq!([width(""), width("portrait.gap = 1")], ["90", "150"]);
}
