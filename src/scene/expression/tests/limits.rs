use super::*;

/// As small as any thread that compiles or evaluates.
fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

#[track_caller]
fn assert_refused(result: &str, limit: &str) {
    let tail: String = result.rsplit('»').next().unwrap().chars().take(200).collect();
    assert!(result.starts_with('«') && tail.contains(limit), "expected {limit}, not {tail}");
}

#[test]
fn long_and_deep_sources_are_refused() {
    on_a_small_stack(|| {
        let world = world(&[]);
        let wrapped = |open: &str, close: &str, times| open.repeat(times) + "1" + &close.repeat(times);
        for (source, limit) in [
            (wrapped("", "+1", 100_000), "4096 tokens"),
            (wrapped("(", ")", 33), "nesting limit of 32"),
            (wrapped("-", "", 4000), "nesting limit of 32"),
            (wrapped("not ", "", 4000), "nesting limit of 32"),
            (wrapped("", "|abs", 2000), "nesting limit of 100"),
            (wrapped("", "[0]", 1300), "nesting limit of 100"),
            (wrapped("", " .a", 2000), "nesting limit of 100"),
            (wrapped("", " if 1", 2000), "nesting limit of 100"),
            (wrapped("", "()", 2000), "can be called"),
            (wrapped("0 if 0 else ", "", 1000), "256 branches"),
            (wrapped(&("-".repeat(31) + "("), ")", 32), "nesting limit of 100"),
            (wrapped(&("not ".repeat(32) + "["), "]", 32), "nesting limit of 100"),
        ] {
            assert_refused(&world.result(&source), limit);
        }
        assert_refused(&world.shown(&wrapped("{% if 1 %}", "{% endif %}", 5000)), "nesting limit of 32");
        assert_refused(&world.shown(&wrapped("{% set a %}", "{% endset %}", 5000)), "limit");
        assert_refused(
            &world.shown(&("{% if 0 %}".to_owned() + &"{% elif 0 %}".repeat(5000) + "{% endif %}")),
            "256 branches",
        );

        assert_eq!(world.result(&wrapped("", "+1", 2047)), "2048");
        assert_eq!(world.result(&wrapped("", " and 1", 2000)), "1");
        assert_eq!(world.result(&wrapped("", "|abs", 99)), "1");
        assert_eq!(world.result(&wrapped("", "|d(0)|string", 49)), "1");
        assert_eq!(world.result(&wrapped("0 if 0 else ", "", 256)), "1");
        let blocks = "{% if 0 %}".to_owned()
            + &"{% elif 0 %}".repeat(255)
            + "{% else %}"
            + &wrapped("{% for a in [1] %}", "{% endfor %}", 31);
        assert_eq!(world.shown(&(blocks + "{% endif %}")), "1");
    });
}

#[test]
fn parameters_share_the_depth_and_the_fuel() {
    on_a_small_stack(|| {
        let mut deep = world(&[("p", "1")]);
        for _ in 0..49 {
            deep = deep.with_parameter("p", "{{ p }}.");
        }
        assert_eq!(deep.shown("{{ p }}").len(), 50);
        assert_refused(&deep.result("p | upper | lower"), "nesting limit of 100");

        let doubling =
            (0..30).fold(world(&[("p", "1")]), |world, _| world.with_parameter("p", "{{ p + p }}"));
        assert_refused(&doubling.result("p"), "work for one expression");
    });
}

#[test]
fn bombs_are_refused() {
    on_a_small_stack(|| {
        let world = world(&[("long", &"a".repeat(60_000))]);
        let (work, size) = ("work for one expression", "size limit");
        for (source, limit) in [
            ("range(10**9)", "limit of 100000 items"),
            ("'x' * 10**9", size),
            ("[1] * 10**9", work),
            ("[long] * 1000", size),
            ("'%999999999d' % 1", size),
            ("'%.60000f' | format(1) | replace('0', long)", size),
            ("'a\nb' | indent(10**9)", size),
            ("[1] | batch(10**9, 0)", work),
            ("[1] | slice(10**9)", work),
            ("[1] | batch(50000, long)", work),
            ("long | replace('a', long)", size),
            ("long | regex_replace('a', long)", size),
            ("range(1000) | join(long)", size),
            ("range(100000) | map('string') | map('replace', '1', long)", work),
            ("long | regex_findall('a.*b|a')", work),
            ("long | match('(a?){200}b')", work),
            ("'a' | match('a{999}{999}')", "limit"),
            ("'a' | match(long)", "limit of 1024 bytes"),
            ("1 | decimals(10**9)", "limit of 20"),
            ("0 | date(long)", "limit of 256 bytes"),
            ("('[' * 999) | from_json", "nesting limit of 64"),
            ("range(100000) | select('in', range(100000))", work),
        ] {
            assert_refused(&world.result(source), limit);
        }
        assert_eq!(world.result("9**9**9**9"), "unknown");
        assert_eq!(
            world.result("['' * 10**18, [] * 10**18, 'abc'[1::10**30], 'abc'[-(10**30)::-(10**30)]]"),
            r#"["",[],"b",""]"#
        );
        let each = |body: &str| {
            format!("{{% set n = namespace(a=1) %}}{{% for i in range(9999) %}}{body}{{% endfor %}}")
        };
        for (source, limit) in [
            (each("{% for j in range(9999) %}{% endfor %}"), work),
            (each("{{ long }}"), size),
            (each("{% set n.a = [n.a] %}"), "nesting limit of 64"),
            (each("{% set n.a = [n.a, n.a] %}"), size),
            (each("{% set n.a = n.a ~ n.a %}"), size),
            (each("{{ range(1, 2, 0) }}{{ 'a' * 10**9 }}"), "cannot be 0"),
        ] {
            assert_refused(&world.shown(&source), limit);
        }
        let too_long = world.expression("long ~ long").to_value(&world).map(|_| String::new());
        assert_refused(&told(too_long), "size limit of 65536");
        let deep = "[".repeat(100_000) + &"]".repeat(100_000);
        assert_eq!(Data::spelt_by(&deep.as_str().into()), Data::text(&deep));
    });
}

#[test]
fn real_work_fits() {
    let rows: Vec<_> = (0..10_000)
        .map(|n| format!(r#"{{"name": "Song number {}", "plays": {}}}"#, n * 7919 % 10_000, n % 100))
        .collect();
    world(&[("songs", &format!("[{}]", rows.join(",")))]).gives(&[
        ("songs | selectattr('plays', '>=', 0) | sort(attribute='name') | map(attribute='name') | map('upper') | last", "SONG NUMBER 9999"),
        ("songs | selectattr('name', 'search', 'r 99+$') | length", "3"),
        ("songs | batch(4) | length", "2500"),
        ("range(100000) | sum", "4999950000"),
    ]);
}

#[test]
fn all_formulas_draw_on_one_allowance() {
    let world = world(&[]);
    world.allowance.set(1500);
    assert_eq!(world.result("range(1000) | length"), "1000");
    assert!((400..500).contains(&world.allowance.get()));
    assert_refused(&world.result("range(1000) | length"), "work for one change");
    assert_eq!(world.allowance.get(), 0);
}

#[test]
fn no_call_panics_on_odd_operands() {
    let world = world(&[]);
    let odd = [
        "none",
        "-1",
        "0",
        "1e308",
        "-1e308",
        "5e-324",
        "2.5",
        "''",
        "'é%'",
        "'%5é'",
        "[]",
        "[[1], none]",
        "{'a': 1}",
        "99999999999999999999",
    ];
    let pairs = || odd.into_iter().flat_map(|a| odd.map(|b| (a, b)));
    for name in library::Family::Filter.members().map(|builtin| builtin.name) {
        odd.iter().for_each(|a| drop(world.result(&format!("({a}) | {name}"))));
        pairs().for_each(|(a, b)| drop(world.result(&format!("({a}) | {name}({b})"))));
    }
    for operator in ["+", "-", "*", "/", "//", "%", "**", "~", "==", "<", "in"] {
        pairs().for_each(|(a, b)| drop(world.result(&format!("({a}) {operator} ({b})"))));
    }
    pairs().for_each(|(a, b)| {
        drop(world.result(&format!("[({a})[{b}] | d, 'ab'[{a}::{b}] | d, range({a}, {b}, {a})]")))
    });
}

#[test]
fn formulas_are_small_and_can_cross_threads() {
    fn size_if_shareable<T: Send + Sync>() -> usize {
        size_of::<T>()
    }
    assert!(size_if_shareable::<Formula>().max(size_if_shareable::<Data>()) <= 24);
    assert!(size_if_shareable::<Local>() + size_if_shareable::<Fault>() <= 32);
}
