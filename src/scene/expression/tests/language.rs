use super::*;

#[test]
fn text_that_spells_a_number_is_one() {
    world(&[("t", "21.5"), ("state", "unavailable"), ("id", "7"), ("doc", r#"{"t": "21.5", "id": "12"}"#)])
        .gives(&[
            ("t * 2", "43"),
            ("doc.t * 2", "43"),
            ("doc.t + doc.id", "33.5"),
            ("t == 21.5 and doc.t == 21.5 and doc.t == '21.50' and id == '7' and 'ON' == true", "true"),
            ("doc.id > 9", "true"),
            ("[doc.id, id]", r#"["12",7]"#),
            ("state > 35", "unknown"),
            ("state * 2", "unknown"),
            ("state + 1", "unknown"),
            ("-state", "unknown"),
            ("'★' * 3 ~ 2 * '.'", "★★★.."),
            ("state + '!'", "unavailable!"),
            ("[1] + [2]", "[1,2]"),
            ("id ~ id", "77"),
            ("20 < t <= 21.5", "true"),
            ("id in ['7'] and 'avail' in state and 'id' in doc and 8 not in [id]", "true"),
        ]);
}

#[test]
fn numbers_show_without_noise() {
    world(&[("long", "0.30000000000000004"), ("doc", "[12345678901234567890123, 0.1234567890123456]")])
        .gives(&[
            ("4 / 2", "2"),
            ("0.1 + 0.2", "0.3"),
            ("21.1 * 1.8 + 32", "69.98"),
            ("21.3 - 21.1", "0.2"),
            ("1 / 3 * 3", "1"),
            ("0.1 + 0.2 == 0.3", "true"),
            ("[0.1 * 3, 2.0] | join(' ') ~ ([1.1 * 1.1] | tojson)", "0.3 2[1.21]"),
            ("[0.1, 0.2] | sum", "0.3"),
            ("[-7 // 2, -7 % 3, 0.3 // 0.1, 0.3 % 0.1, 2 ** 10, 0 * -1]", "[-4,2,3,0,1024,0]"),
            ("[long, -long]", "[0.30000000000000004,-0.30000000000000004]"),
            ("doc", "[12345678901234567890123,0.1234567890123456]"),
            ("['a', 'b', 'c'][4 / 2] ~ range(6 / 2)", "c[0,1,2]"),
            ("1 < 2", "true"),
        ]);
}

#[test]
fn what_reads_the_unknown_is_unknown_unless_it_asks() {
    let world = world(&[("doc", r#"{"a": null, "b": [1, null], "c": NaN}"#)]).with("nan", f64::NAN);
    for source in
        ["x", "x < 5", "not x", "x == x", "x ~ 'a'", "[x]", "x | upper", "1 if x else 2", "x or true"]
    {
        assert_eq!(world.result(source), "unknown", "{source}");
    }
    for source in ["doc.a", "doc.c", "doc.z.y", "doc.b[1]", "doc.b[2]", "nan", "1 / 0", "1 % 0", "9 ** 999"] {
        assert_eq!(world.result(source), "unknown", "{source}");
    }
    world.gives(&[
        ("(x * 2) | default(0)", "0"),
        ("x.a.b | d('?')", "?"),
        ("[x is defined, (x + 1) is undefined, doc.a is none, doc.b is none]", "[false,true,true,false]"),
        ("[false and x, true or x, 1 if true else x, 2 | default(x), iif(true, 3, x)]", "[false,true,1,2,3]"),
        ("x | default(none) | tojson", "null"),
        ("'' | default('empty', true)", "empty"),
        ("doc", r#"{"a":null,"b":[1,null],"c":null}"#),
        ("'a' if false", ""),
    ]);
    assert!(
        matches!(world.expression("1 + doc.z").evaluate(&world), Err(Failure::Unknown(Some(path))) if &*path == "doc.z")
    );
}

#[test]
fn the_longest_name_that_is_there_wins() {
    let world = world(&[
        ("a", r#"{"b": {"c": 1}, "pm2.5": 9, "l": [4, 5]}"#),
        ("a.b", r#"{"c": 2}"#),
        ("odd-1", "3"),
    ]);
    let world = world.with("relay.1", true).with("values", 8).with("which", "odd-1");
    assert_eq!(world.result("a.b.c"), "2");
    assert_eq!(*world.reads.borrow(), ["a.b.c", "a.b"]);
    world.gives(&[
        ("a['b'].c", "1"),
        ("[a.pm2.5, a.l.1, a.l[-2], relay.1]", "[9,5,4,true]"),
        ("values['odd-1'] + values[which] + values", "14"),
    ]);
}

#[test]
fn only_what_is_needed_is_read() {
    let world = world(&[("a", "off"), ("c", "1")]);
    assert_eq!(world.result("(a and b) or (c if c else d)"), "1");
    assert_eq!(*world.reads.borrow(), ["a", "c", "c"]);
}

#[test]
fn words_for_off_are_false() {
    let world = world(&[]);
    for (source, holds) in [
        ("'closed'", false),
        ("'OFF'", false),
        ("'offline'", false),
        ("'0.0'", false),
        ("[]", false),
        ("{}", false),
        ("'heat'", true),
        ("[0]", true),
    ] {
        assert_eq!(world.expression(source).holds(&world).unwrap(), holds, "{source}");
    }
    world.gives(&[("['open', 'closed', 0, 2] | select", r#"["open",2]"#), ("'Away' | bool", "false")]);
    let opposites = ["CLOSED", "Open", "not_home", "heat"].map(usual_opposite);
    assert_eq!(opposites, [Some("OPEN".into()), Some("Closed".into()), Some("home".into()), None]);
}

#[test]
fn parameters_and_items_are_lexical() {
    let mut world = world(&[("desk_muted", "007"), ("t", "20")])
        .with_parameter("name", "desk")
        .with_parameter("t", "{{ t }}");
    world.locals.push(("song", Local::Item(Slot(1))));
    world.item = Some(Data::map([("title", Data::text("Blue"))]));
    let muted = world.text("{{ values[name ~ '_muted'] }}");
    assert_eq!(
        (muted.sole_name().map(|name| &**name), muted.names()),
        (Some("desk_muted"), &["desk_muted".into()][..])
    );
    assert_eq!(muted.to_value(&world).unwrap(), "007".into());
    assert_eq!(world.text("{{ t }}").sole_name(), Some(&"t".into()));
    assert_eq!(world.expression("t + t + a.b").names(), ["t".into(), "a.b".into()]);
    assert_eq!(world.shown("{{ song.title }} {{ t + 1 }}{% set t = 5 %} {{ t }}"), "Blue 21 5");
    let constant = ["name | upper", "song", "t", "now()", "[1] | map('ago')", "[1] | map('abs')"];
    assert_eq!(
        constant.map(|source| world.expression(source).is_constant()),
        [true, false, false, false, false, true]
    );

    let guard = world.expression("name == 'desk'");
    assert!(guard.is_same_as(&world.expression("name == 'desk'")));
    assert!(!guard.is_same_as(&world.with_parameter("name", "hall").expression("name == 'desk'")));
}

#[test]
fn a_mistake_is_blamed_on_its_token() {
    let world = world(&[]);
    world.gives(&[
        ("t | rond(1)", "«rond» unknown filter `rond`; did you mean `round`?"),
        ("t is not defind", "«defind» unknown test `defind`; did you mean `defined`?"),
        ("1 + rnage(3)", "«rnage» unknown function `rnage`; did you mean `range`?"),
        ("a.b.uper()", "«uper» unknown method `uper`; did you mean `upper`?"),
        ("now().huor", "«huor» unknown part of a time `huor`; did you mean `hour`?"),
        ("l | map('uper')", "«'uper'» unknown filter `uper`; did you mean `upper`?"),
        ("t | decimals(1, sing=true)", "«decimals» unknown argument `sing`; did you mean `sign`?"),
        ("t | clamp(1)", "«clamp» `clamp` needs its `hi`"),
        ("t | abs(1)", "«abs» `abs` takes no arguments"),
        ("1 + system.cpuu", "«system.cpuu» no such reading"),
        (" {{ system.cpuu }} ", "«system.cpuu» no such reading"),
        ("1 + * 2", "«*» unexpected `*`"),
        ("a }} b", "«}}» unexpected `}}`"),
        ("{{ 1 + 1 }}", "2"),
        ("{{ a }} > 1", "«{{ a }} > 1» write one expression here, with no `{{ }}` around its parts"),
    ]);
    for source in
        ["t | pprint", "debug()", "t | match('(')", "t | date('%')", "", "'open", "t ? 1 : 2", "é €"]
    {
        assert!(world.compile(Formula::expression, source).is_err(), "{source}");
    }
    for source in [
        "{% include 'a' %}",
        "{% macro a() %}{% endmacro %}",
        "{{ a",
        "{% if a %}",
        "{% with %}{% endwith %}",
    ] {
        assert!(world.shown(source).starts_with('«'), "{source}");
    }
}
