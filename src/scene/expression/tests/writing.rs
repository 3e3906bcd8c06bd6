use super::*;

const BAD_TOPIC: &str = "not published: a value in a topic must not be empty, or hold + # or /";

#[test]
fn a_lone_name_shows_as_it_was_spelt() {
    let values = [
        ("a", "007"),
        ("b", "1.10"),
        ("c", "{ \"x\": 1.0 }"),
        ("d", "21.0"),
        ("e", "19007199254740993"),
        ("f", "{{ a }}"),
        ("g", "100"),
    ];
    let world = world(&values);
    world.check(
        World::shown,
        &[
            (
                "{{ a }} {{ b }} {{ c }} {{ d }} {{ e }} {{ f }} {{ g }}\n",
                "007 1.10 { \"x\": 1.0 } 21 19007199254740993 {{ a }} 100\n",
            ),
            (
                "{{ b | default('?') }} {{ 'v' ~ b }} {{ b | replace('.', '-') }} {{ b + 0 }}",
                "1.10 v1.10 1-10 1.1",
            ),
        ],
    );
    world.gives(&[(
        "[e == 19007199254740993, e == 19007199254740992, e == '19007199254740992']",
        "[true,false,false]",
    )]);
    assert_eq!(world.text("{{ d }}").to_value(&world).unwrap(), "21.0".into());
    assert_eq!(world.text("{{ d + 1 }}").to_value(&world).unwrap(), 22.into());
    assert_eq!(world.text("{{ d }} ").evaluate(&world).unwrap().open(), Datum::Text("21 ".into()));
    assert_eq!(Formula::of_value("a".into(), Format::Two).show("–", &world).0, "007");
}

#[test]
fn only_the_part_that_is_unknown_goes_missing() {
    let world = world(&[("t", "5")]).with_parameter("title", "{{ x }} of {{ t }}");
    world.check(
        World::shown,
        &[
            ("{{ x }} °C, {{ t }} %", "– °C, 5 %"),
            ("<{% if x %}a{% else %}b{% endif %}>", "<–>"),
            ("<{% if t %}a {{ x }}{% endif %}>", "<a –>"),
            ("<{% for a in x %}a{% endfor %}>", "<–>"),
            ("{% set y = x * 2 %}{{ y }} {{ y | default(1) }}", "– 1"),
            ("[{{ title }}]", "[– of 5]"),
        ],
    );
    let (text, fault) = world.text("{{ range(1, 2, 0) }} and {{ t }}").show("–", &world);
    assert_eq!((&*text, &*blamed(&fault.unwrap())), ("– and 5", "«range» the step of a range cannot be 0"));
    assert_eq!(world.filled("a {{ x }}"), "unknown");
    assert!(matches!(world.text("a {{ x }}").to_value(&world), Err(Failure::Unknown(_))));
}

#[test]
fn blocks_work_as_in_jinja() {
    world(&[("t", "5"), ("m", r#"{"b": 1, "a": null}"#)]).check(World::shown, &[
        ("{% if t > 9 %}a{% elif t > 4 %}b{% else %}c{% endif %}", "b"),
        ("{% for n in range(5) if n is odd %}{{ loop.index }}:{{ n }}{{ ', ' if not loop.last }}{% endfor %}", "1:1, 2:3"),
        ("{% for key, n in m.items() %}{{ key }}={{ n }} {% endfor %}", "b=1 a=– "),
        ("{% for n in [] %}a{% else %}none{% endfor %}", "none"),
        ("{% set a = 1 %}{% for n in [1, 2] %}{% if n == 1 %}{% set a = 9 %}{% endif %}{{ a }}{% endfor %}{{ a }}", "911"),
        ("{% if t > 9 %}{% set t = 9 %}{% endif %}{{ t }}", "5"),
        ("{% set ns = namespace(sum=0) %}{% for n in [1, 2] %}{% set ns.sum = ns.sum + n %}{% endfor %}{{ ns.sum }}", "3"),
        ("{% raw %}{{ t }}{% endraw %}{# note #} {{- t }}\r\n", "{{ t }}5\r\n"),
    ]);
}

#[test]
fn a_value_never_becomes_json_syntax() {
    let world =
        world(&[("s", "a\",\"b\":\"<\n"), ("n", "21.50"), ("doc", r#"{ "id": "12" }"#), ("bolt", "on")]);
    let world = world.with_parameter("body", r#"{"s": "{{ s }}"}"#);
    world.check(
        World::filled,
        &[
            (r#"{"s": "{{ s }}"}"#, r#"{"s": "a\",\"b\":\"<\n"}"#),
            (
                r#"{ "s": {{ s }}, "t": {{ s | tojson }} }"#,
                r#"{ "s": "a\",\"b\":\"<\n", "t": "a\",\"b\":\"<\n" }"#,
            ),
            (r#"[{{ n }}, "\"{{ n }}", {{ doc }}, {{ doc.id }}]"#, r#"[21.5, "\"21.50", {"id":"12"}, "12"]"#),
            (
                r#"{"a": {{ x | tojson | default('null') }}, "b": {{ x | default(none) }} }"#,
                r#"{"a": null, "b": null }"#,
            ),
            (r#"{"a": {{ x | tojson | default(doc.id) }} }"#, r#"{"a": "12" }"#),
            (r#"{"a": "\{{ '"' }}"}"#, r#"{"a": "\\\""}"#),
            (
                r#"[{% for a in ['x', 'y'] %}{{ a }}{% if not loop.last %},{% endif %}{% endfor %}]"#,
                r#"["x","y"]"#,
            ),
            (r#"{% if not n %}OFF{% else %}{"a": {{ 'x' }} }{% endif %}"#, r#"{"a": "x" }"#),
            ("{{ body }}", r#"{"s": "a\",\"b\":\"<\n"}"#),
            ("[info] {{ doc }} {{ 'x' }}", r#"[info] { "id": "12" } x"#),
            (
                "{{ bolt }} {{ bolt | tojson }} {{ bolt | default('?') }} {{ bolt | upper }}",
                r#"LOCK "LOCK" LOCK ON"#,
            ),
        ],
    );
    assert_eq!(world.shown("{{ bolt }}"), "on");
    assert_eq!(world.text("{{ body }}").to_value(&world).unwrap(), r#"{"s": "a\",\"b\":\"<\n"}"#.into());

    let leaves = Formula::list(vec![
        world.text("{{ bolt }}"),
        world.text("{{ n }}"),
        world.text("{{ doc.id }}"),
        world.text("7"),
    ]);
    let payload = Formula::map(vec![("z".into(), leaves), ("a".into(), Formula::constant(2.0.into()))]);
    assert_eq!(payload.to_json(&world).unwrap(), r#"{"z":["LOCK",21.5,"12","7"],"a":2}"#);
    assert_eq!(payload.names(), ["bolt".into(), "n".into(), "doc.id".into()]);
}

#[test]
fn a_value_is_never_a_level_of_a_topic() {
    let world = world(&[("room", "hall"), ("path", "a/b"), ("empty", "")]);
    let world = world
        .with_parameter("base", "home/{{ room }}")
        .with_parameter("fixed", "a/b")
        .with_parameter("passed", "{{ path }}");
    world.check(
        World::topic,
        &[("{{ base }}/{{ fixed }}/set", "home/hall/a/b/set"), ("a/{{ x }}", "unknown")],
    );
    for source in
        ["{{ path }}", "a/{{ empty }}", "a/{{ '+' }}", "{{ '#' }}", "a/{{ '\\u0000' }}", "a/{{ passed }}"]
    {
        assert!(world.topic(source).ends_with(&format!("» {BAD_TOPIC}")), "{source}");
    }
}

#[test]
fn only_well_formed_json_is_a_document() {
    for text in [
        "[1,]",
        "[1 2]",
        "{\"a\" 1}",
        "{a: 1}",
        "[01]",
        "[1] x",
        "[\"a]",
        "[\"\\x\"]",
        "[",
        "+1",
        "1.",
        ".5",
        "1e",
        "0x1",
        "true",
    ] {
        assert_eq!(Data::spelt_by(&text.into()), Data::text(text));
    }
    let read = |text: &str| Data::spelt_by(&text.into()).to_json();
    assert_eq!(
        read(" {\"b\": [-0.0, 1e3, 1e300, -Infinity], \"a\": \"\\u00e9\\u0001\", \"b2\": {}}\n"),
        r#"{"b":[0,1000,1e300,null],"a":"é\u0001","b2":{}}"#
    );
    let wide = Data::keyed(
        (0..40).chain([3, 30]).zip(0..).map(|(key, n)| (key.to_string().into(), f64::from(n).into())),
    );
    assert_eq!(["3", "30", "39"].map(|key| wide.below(key).unwrap().to_string()), ["40", "41", "39"]);
}
