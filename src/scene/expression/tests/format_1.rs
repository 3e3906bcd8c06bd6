use super::*;

fn old_world(values: &[(&'static str, &str)]) -> World {
    World { format: Format::One, ..world(values) }
}

#[test]
fn values_show_exactly_as_they_are() {
    let world = old_world(&[
        ("t", "21.0"),
        ("doc", r#"{"a": 1}"#),
        ("big", "9007199254740993"),
        ("state", "unavailable"),
    ]);
    world.with("sum", 0.1 + 0.2).with("low", -0.04).with("up", true).check(
        World::shown,
        &[
            (
                " {{ t }} {{ sum }} {{ doc }} {{ doc.a }} {{ pi }}\r\n\n",
                " 21.0 0.30000000000000004 {\"a\": 1} – –\r\n\n",
            ),
            (
                "{{ t | tojson }} {{ doc | tojson }} {{ x | tojson | default('null') }}",
                r#""21.0" "{\"a\": 1}" null"#,
            ),
            (
                "{{ t | decimals(0, digits=3, sign=true) }} {{ low | decimals(1) }} {{ up | decimals(1) }}",
                "+021 0.0 1.0",
            ),
            ("{{ big | thousands(2) }} {{ state | decimals(1) }}", "9,007,199,254,740,993.00 unavailable"),
            ("{{ '{{' }}{{ 'Open' if state else 'Shut' }} {{ 'a' if x else 'b' }}", "{{Shut –"),
        ],
    );
}

#[test]
fn conditions_keep_their_meaning() {
    old_world(&[("door", "closed"), ("a", "40.0"), ("b", "40"), ("padded", " 07 ")])
        .with("huge", 1e21)
        .gives(&[
            ("not door | default(false)", "false"),
            ("not x | default(false)", "true"),
            (
                "[a == 40, a == b, a == '40', padded > 5, huge == 1000000000000000000000]",
                "[true,false,false,true,true]",
            ),
            ("(x != a) | default(true) and not (x == 'w') | default(false)", "true"),
            ("door > 5", "unknown"),
        ]);
}

#[test]
fn what_is_unknown_goes_out_empty() {
    let world = old_world(&[("s", "a\"b"), ("bolt", "off")]).with("n", 2);
    assert_eq!(
        world.filled(r#"{"s": "{{ s }}{{ x }}", "b": {{ bolt | tojson | default('null') }} }"#),
        r#"{"s": "a"b", "b": "UNLOCK" }"#
    );
    assert!(world.topic("a/{{ x }}").ends_with("must not be empty, or hold + # or /"));
    let values = ["{{ x }}", "a{{ x }}", "{{ n }}", "{{ n | decimals(0) }}"]
        .map(|source| world.text(source).to_value(&world).unwrap());
    assert_eq!(values, ["".into(), "a".into(), 2.into(), "2".into()]);
}

#[test]
fn a_long_result_is_cut() {
    let world = old_world(&[("s", &"x".repeat(Value::LONGEST_BYTES))]);
    let value = world.text(&("{{ s }}".repeat(50) + "{{ '{{' }}.")).to_value(&world).unwrap();
    assert_eq!(value, ("x".repeat(3 * Value::LONGEST_BYTES) + "{{.").into());
}
