//! What `check` says of format 2.

use super::*;
use crate::base::text_file::TextFile;
use crate::scene::Review;

fn review(text: &str) -> Result<Vec<String>, String> {
    let review = Review::of_text(&TextFile::new("scene.toml", text), "/panel".as_ref());
    review
        .map(|it| it.warnings.iter().map(ToString::to_string).collect())
        .map_err(|refusal| refusal.to_string())
}

#[test]
fn every_mistake_is_reported_in_one_run_in_order_and_once() {
    let error = refusal(
        r#"
        thme = "light"
        [component.row]
        params = { title = "" }
        children = [{ kind = "label", text = "{{ title | uper }}" }]
        [component.unused]
        colour = "red"
        [value.x]
        expr = "1 +* 2"
        [[view]]
        kind = "row"
        titel = "a"
        [[view]]
        kind = "row"
        on_tap = [{ page = "nowhere" }, { set = "x", to = 1 }]
        [[view]]
        kind = "slidr"
        min = 3
        [[trigger]]
        at = "25:00"
        do = { send = "x" }"#,
    );
    let expected = ["thme", "uper", "colour", "*", "titel", "\"nowhere\"", "\"x\"", "\"slidr\"", "\"25:00\""];
    assert_eq!(blamed(&error), expected, "{error}");
    assert!(error.contains("did you mean `title`?"));
}

#[test]
fn the_caret_finds_its_token_however_the_string_is_written() {
    for text in [
        r#""\"é\u00e9\t {{ a | nope }}""#,
        r#"'\\ {{ a | nope }}'"#,
        "\"\"\"\nfirst \\\n    second\n{{ a | nope }}\"\"\"",
        "'''\n\n  {% if a %}{{ a | nope }}{% endif %}'''",
    ] {
        assert_eq!(blamed(&refusal(&format!("[[view]]\ntext = {text}"))), ["nope"], "{text}");
    }
    assert_eq!(blamed(&refusal("view = [{ for = 'a in b if a | nope' }]")), ["nope"]);
}

#[test]
fn what_makes_no_sense_is_refused_with_its_cause() {
    for (text, cause) in [
        ("view = [{ kind = '{{ which }}' }]", "settled when the scene loads"),
        ("view = [{ hit_slop = '{{ n }}' }]", "cannot follow a value"),
        ("view = [{ key = 'a' }]", "there is none"),
        ("view = [{ for = 'queue' }]", "song in queue"),
        ("view = [{ for = 'a in 5' }]", "needs a list"),
        ("view = [{ kind = 'slot' }]", "children` of a component"),
        ("view = [{ id = 'a', children = [{ parent = 'a' }] }]", "has its parent already"),
        ("view = [{ parent = 'a' }, { id = 'a', for = 'n in [1]' }]", "before its children"),
        ("view = [{ text = '{{ system.cpuu }}' }]", "did you mean `system.cpu`?"),
        ("view = [{ for = 'p in programs', on_tap = { run = ['{{ p }}'] } }]", "outright"),
        ("view = [{ for = 's in songs', on_tap = { toggle = 's.liked' } }]", "only a value can be changed"),
        ("view = [{ kind = 'gauge', bind = 'a * 2' }]", "write value ="),
        ("view = [{ kind = 'text_field', password = true, value = '{{ a }}' }]", "on_submit"),
        ("view = [{ text = \"{{ 'x' * 10 ** 9 }}\" }]", "limit"),
        ("view = [{ text = \"{{ unheard }} {{ 'x' * 10 ** 9 }}\" }]", "limit"),
        ("value.n.initial = 1e9\nview = [{ for = 'i in range(n)' }]", "limit"),
        ("value.a.expr = '1'\nview = [{ kind = 'slider', bind = 'a' }]", "computed by its `expr`"),
        ("value.a = { expr = '1', mqtt = 'a' }", "takes no `mqtt`"),
        ("value.a = { publish = 'a', payload = 1, json = 1 }", "not both"),
        ("value.a = { mqtt = 'a', every = 1 }", "without `file` or `command`"),
        (
            "view = [{ kind = 'list', children = [{ kind = 'switch', bind = 'a', expose = true }] }]",
            "only while it is in sight",
        ),
        ("view = [{ visible = 'a && b' }]", "write `and`"),
        ("trigger = [{ do = { send = 'a' } }]", "needs one of"),
        ("trigger = [{ every = 1 }]", "needs `do`"),
        ("trigger = [{ every = 1, when = 'a', do = { send = 'a' } }]", "write `if`"),
    ] {
        let error = refusal(text);
        assert!(error.contains(cause) && blamed(&error).len() == 1, "{error}");
    }
    assert!(parse("[[view]]\nchildren = []").unwrap_err().contains("needs format 2"));
}

#[test]
fn an_argument_that_a_component_cannot_use_is_shown_at_both_ends() {
    let error = refusal(
        "component.c = { params.most = 1, kind = 'slider', max = '{{ most }}' }\nview = [{ kind = 'c', most = 'big' }]",
    );
    assert_eq!(blamed(&error), ["'{{ most }}'", "{ kind = 'c', most = 'big' }"], "{error}");
}

#[test]
fn mistakes_have_a_limit() {
    let error = refusal(&"[[view]]\nicon = 'nothing-like-it'\n".repeat(5000));
    assert!(blamed(&error).len() == 101 && error.contains("limit of 100"));
}

#[test]
fn check_also_finds_what_fails_with_the_values_that_a_scene_starts_with() {
    let error = review(&two("value.n.initial = 60000\nview = [{ for = 'i in range(n)' }]")).unwrap_err();
    assert!(error.starts_with("scene.toml:3:") && error.contains("limit"), "{error}");
}

#[test]
fn each_suspicion_gets_one_warning_that_names_its_cause() {
    let four = "{ kind = 'button' }, ".repeat(4);
    for (text, cause) in [
        (
            two("value.temperature.initial = 1\nview = [{ text = '{{ temprature }}' }]"),
            "did you mean `temperature`?",
        ),
        (two("view = [{ for = 'song in queue', text = '{{ sogn.title }}' }]"), "did you mean `song`?"),
        (two("value.t.initial = 1\nview = [{ text = '{t} °C' }]"), "write {{ t }}"),
        (two("view = [{ kind = 'progress', font_size = 30 }]"), "`font_size` does nothing on a progress"),
        (two("view = [{ kind = 'button', gap = 3 }]"), "with no children"),
        (two("view = [{ frame = [0, 0, 9, 9], grow = 1 }]"), "beside `frame`"),
        (two("value.fan.mqtt = 'a'\nview = [{ kind = 'slider', bind = 'fan.speed' }]"), "no part of `fan`"),
        (two("view = [{ span = 2 }]"), "outside a grid"),
        ("view = [{ id = 'a', bold = true }, { parent = 'a', text = 'a' }]".into(), "do not inherit"),
        (two("value.v.initial = 'jammed'\nview = [{ kind = 'switch', bind = 'v' }]"), "starts unknown"),
        (
            two(&format!("view = [{{ id = 'box', height = 150, children = [{four}] }}]")),
            "overflows the bottom of `box`",
        ),
        (two("view = [{ for = 'n in range(20)', kind = 'button' }]"), "overflows the bottom of the screen"),
        (two("view = [{ for = 'song in queue', text = '{{ sng.title }}' }]"), "did you mean `song`?"),
        (two("value.mode.initial = 'a'\nview = [{ visible = 'mode == heat' }]"), "write 'heat'"),
        (two("value.hall-lamp.initial = 1\nview = [{ text = '{{ hall-lamp }}' }]"), "values['hall-lamp']"),
        (two("view = [{ for = 'n in all', key = 'loop.index' }]"), "position as the key"),
        ("value.level.initial = 1\nview = [{ visible = 'levle > 0' }]".into(), "did you mean `level`?"),
        ("value.t.initial = 1\nview = [{ text = '{t * 2}' }]".into(), "not worked out"),
        ("view = [{ on_tap = { set = 'n', to = '{n} + 1' } }]".into(), "not worked out"),
        ("value.song.initial = '{}'\nview = [{ text = '{song.title}' }]".into(), "no part of another"),
    ] {
        let found = review(&text).unwrap();
        assert!(
            matches!(&found[..], [one] if one.contains(": warning: ") && one.contains(cause)),
            "{text}\n{found:?}"
        );
    }
}

#[test]
fn what_is_right_gets_none() {
    let text = two(
        "value = { lamp_1.initial = true, t.initial = 1, door.mqtt = 'a' }
         component.spare = { params = { name = '' }, kind = 'switch', bind = '{{ name }}', on_change = { page = 'elsewhere' } }
         view = [
            { kind = 'label', text = '{{ lamp_2 }} {{ status }} {{ u }} {braces}' },
            { kind = 'switch', bind = 'door' },
            { kind = 'scroll', children = [{ for = 'n in range(30)', kind = 'button' }] },
            { frame = [700, 400, 500, 500] },
         ]",
    );
    assert_eq!(review(&text), Ok(vec![]));
}
