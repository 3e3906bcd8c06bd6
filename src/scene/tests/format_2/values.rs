//! `expr`, `read`, `write`, `factor` and the usual words.

use super::*;

#[test]
fn a_computed_value_follows_its_inputs_and_is_never_seen_half_changed() {
    let mut wall = wall(
        "value.sum.expr = 'double + n'
         value.double.expr = 'n * 2'
         value.odd.expr = \"[1, 2, sum] | select('odd') | list\"",
    );
    assert!(wall.panel.require("sum").unwrap_err().contains("unknown"));
    wall.set("n", 1);
    wall.effects();
    wall.set("n", 3);
    let mut told = wall.effects();
    told.sort();
    assert_eq!(
        told,
        ["double is 6", "n is 3", "odd is [1,9]", "sum is 9"].map(|it| format!("{it} from outside"))
    );
    assert!(wall.with_panel(|scene| scene.set("sum", 1.into())).unwrap_err().contains("computed"));
}

#[test]
fn a_cycle_is_named_whether_or_not_loading_can_see_it() {
    let error = refusal("value.a.expr = 'b + 1'\nvalue.b.expr = 'c.x'\nvalue.c.expr = 'a'");
    assert!(
        error.starts_with("scene.toml:2:") && error.contains("cycle of values: a reads b reads c reads a"),
        "{error}"
    );
    let mut wall = wall("value.which.initial = 'x'\nvalue.n.expr = 'values[which] | default(0) + 1'");
    wall.set("which", "n");
    assert!(wall.notice().contains("cycle of values: `n`"), "{}", wall.notice());
    assert_eq!(wall.value("n"), "(none)");
    wall.set("which", "x");
    assert_eq!(wall.value("n"), "1");
}

#[test]
fn what_is_computed_from_a_pending_value_is_pending() {
    let mut wall = wall(
        "value.set = { mqtt = 'a', publish = 'b' }
         value.twice.expr = 'set * 2'
         view = [{ id = 'step', kind = 'stepper', bind = 'set' }, { id = 'bar', kind = 'progress', bind = 'twice' }]",
    );
    wall.hear("set", "10");
    wall.tap((770, 40));
    assert_eq!(wall.held("bar"), "22 pending");
    wall.hear("set", "11");
    assert_eq!(wall.held("bar"), "22 known");
}

#[test]
fn a_change_goes_back_after_five_seconds_unless_told_to_stay() {
    for (keys, after) in [("", "false known"), (", reply_within = false", "true pending")] {
        let mut wall = wall(&format!(
            "value.pump = {{ mqtt = 'a', publish = 'b'{keys} }}\nview = [{{ id = 'it', kind = 'switch', bind = 'pump' }}]"
        ));
        wall.hear("pump", "OFF");
        wall.press("it");
        wall.pass(4);
        assert_eq!(wall.held("it"), "true pending");
        wall.pass(2);
        assert_eq!(wall.held("it"), after);
    }
}

#[test]
fn factor_read_and_write_work_on_the_way_in_and_out() {
    let mut wall = wall(
        r#"
        value.volume = { factor = 100, publish = "volume" }
        value.light = { mqtt = "a", read = "(value.level / 2.55) | round", write = "(value * 2.55) | round", publish = "light", json = { level = "{{ value }}" } }
        view = [
            { id = "v", kind = "stepper", bind = "volume", on_change = { run = ["mix", "{{ value }}", "{{ volume }}%"] } },
            { id = "l", kind = "stepper", bind = "light", step = 10 },
        ]"#,
    );
    wall.set("volume", 0.56);
    wall.hear("light", r#"{"level": 128}"#);
    assert_eq!([wall.held("v"), wall.held("l")], ["56 known", "50 known"]);
    for id in ["v", "l"] {
        let place = wall.place_of(id);
        wall.tap((770.0, place.center().y));
    }
    assert_eq!(
        wall.sent_out(),
        ["publish volume 0.57", r#"run ["mix", "0.57", "57%"]"#, r#"publish light {"level":153}"#]
    );
    wall.hear("light", "{}");
    assert_eq!(wall.held("l"), "null unknown");
}

#[test]
fn an_edited_read_applies_to_the_reading_that_is_there() {
    let text = |read: &str| two(&format!("value.t = {{ mqtt = 'a'{read} }}"));
    let mut wall = Wall::new(&text(""));
    wall.hear("t", "10");
    for (read, shown) in [
        (", read = 'value + 1'", "11"),
        (", read = 'value + 1'", "11"),
        (", read = 'value * 3'", "30"),
        ("", "10"),
    ] {
        wall.reload(&text(read));
        assert_eq!(wall.value("t"), shown);
    }
}

#[test]
fn a_switch_knows_the_usual_pairs_answers_in_them_and_never_guesses() {
    let mut wall = wall(
        "value.it = { mqtt = 'a', publish = 'b' }\nview = [{ id = 'it', kind = 'switch', bind = 'it' }]",
    );
    for (word, held, answer) in [
        ("closed", "false known", Some("open")),
        ("ONLINE", "true known", Some("OFFLINE")),
        ("Unlocked", "false known", Some("Locked")),
        ("0", "false known", Some("1")),
        ("jammed", "null unknown", None),
        ("unavailable", "null unknown", None),
    ] {
        wall.hear("it", word);
        assert_eq!(wall.held("it"), held, "{word}");
        wall.press("it");
        assert_eq!(wall.sent_out(), Vec::from_iter(answer.map(|it| format!("publish b {it}"))), "{word}");
        wall.wait(600);
    }
}

#[test]
fn a_control_that_shows_an_expression_is_pending_until_that_answers() {
    let mut wall = wall(
        "value.oven.initial = { target = 20 }
         view = [{ id = 'it', kind = 'stepper', value = '{{ oven.target }}', on_change = { run = ['heat', '{{ value }}'] } },
                 { id = 'bar', kind = 'progress', bind = 'oven.target' }]",
    );
    wall.tap((770, 40));
    assert_eq!(
        (wall.held("it"), wall.sent_out()),
        ("21 pending".into(), vec![r#"run ["heat", "21"]"#.into()])
    );
    wall.set("oven", r#"{"target": 21}"#);
    assert_eq!([wall.held("it"), wall.held("bar")], ["21 known"; 2]);
    wall.wait(600);
    wall.tap((770, 40));
    wall.pass(6);
    assert_eq!(wall.held("it"), "21 known");
}

#[test]
fn a_list_can_be_set_from_an_action() {
    let mut wall = wall(
        "value.log.initial = []
         view = [{ id = 'add', text = '{{ log | length }}', on_tap = { set = 'log', to = \"{{ log + [{'n': log | length}] }}\" } }]",
    );
    for _ in 0..2 {
        wall.press("add");
    }
    assert_eq!((wall.value("log"), wall.texts()), (r#"[{"n":0},{"n":1}]"#.into(), vec!["2".into()]));
}

#[test]
fn home_assistant_sets_a_value_in_the_panels_own_terms() {
    let mut wall = wall("value.v.factor = 100\nview = [{ kind = 'slider', bind = 'v', expose = true }]");
    assert!(wall.with_panel(|scene| scene.has_a_say_in("v")));
    wall.with_panel(|scene| scene.ask_to_set("v", 57.into()));
    assert_eq!(wall.value("v"), "57");
}
