use super::*;

const ROOMS: &str = r#"[{"n": "a", "t": "9"}, {"n": "b"}, {"n": "c", "t": 21.5}, {"n": "d", "t": null},
    {"n": "e", "t": "unavailable"}, {"n": "F", "t": "10"}]"#;

#[test]
fn an_odd_item_does_not_spoil_a_list() {
    world(&[("rooms", ROOMS), ("state", "unavailable")]).gives(&[
        ("rooms | selectattr('t', '>', 9) | join('', 'n')", "cF"),
        ("rooms | rejectattr('t', '>', 9) | join('', 'n')", "abde"),
        ("rooms | selectattr('t', 'eq', 9) | join('', 'n')", "a"),
        ("rooms | selectattr('t') | join('', 'n')", "acF"),
        ("rooms | selectattr('t', 'defined') | join('', 'n')", "aceF"),
        ("rooms | selectattr('n', 'in', ['b', 'c']) | join('', 'n')", "bc"),
        ("rooms | selectattr('n', 'match', '[a-b]') | join('', 'n')", "ab"),
        ("rooms | sort(attribute='t') | join('', 'n')", "aFcebd"),
        ("rooms | sort(attribute='t', reverse=true) | join('', 'n')", "cFaebd"),
        ("rooms | sort(attribute='x,n', reverse=true) | join('', 'n')", "Fedcba"),
        ("rooms | map(attribute='t') | map('round')", "[9,null,22,null,null,10]"),
        ("rooms | map(attribute='t', default=0) | map('float', -1)", "[9,0,21.5,0,-1,10]"),
        ("rooms | map(attribute='t') | map('default', '?') | join(' ')", "9 ? 21.5 ? unavailable 10"),
        ("[rooms | sum('t'), rooms | average('t'), (rooms | max(attribute='t')).n]", r#"[40.5,13.5,"c"]"#),
        ("rooms | map(attribute='t') | min + 0", "9"),
        ("[2, -1.5, 0, -3] | sort", "[-3,-1.5,0,2]"),
        ("['19007199254740993', '19007199254740992', '007', 7, '7.0'] | unique | length", "4"),
        ("[] | max", "unknown"),
        ("state | selectattr('t')", "unknown"),
        ("max(state, 1)", "unknown"),
    ]);
}

#[test]
fn slices_and_methods_are_as_in_python() {
    world(&[("m", r#"{"a": 1, "b": 2}"#), ("pin", "1234")]).gives(&[
        (
            "[range(5)[1:3], range(5)[::-2], range(5)[-2:], range(5)[9:], range(5)[:-9:-3]]",
            "[[1,2],[4,2,0],[3,4],[],[4,1]]",
        ),
        ("['héllo'[1:3], pin[-1], pin | length]", r#"["él","4",4]"#),
        (
            "[m.keys(), m.values(), m.get('a'), m.get('z', 0), m | first, {1: 'x'}[m.a]]",
            r#"[["a","b"],[1,2],1,0,"a","x"]"#,
        ),
        (
            "[' a b  c'.split(), ' a b  c'.split(none, 1), 'a,,b'.split(',')]",
            r#"[["a","b","c"],["a","b  c"],["a","","b"]]"#,
        ),
        (
            "'xax'.strip('x').upper().replace('A', 1) ~ '-'.join([1, 2]) ~ pin.startswith(('9', 12))",
            "11-2true",
        ),
        ("'%s %d %.1f %02x 5%%' % (true, 2.7, '1.25' + 1, 255)", "true 2 2.2 ff 5%"),
        ("'%(a)d' % m", "1"),
        ("'%.1f' % 'off'", "unknown"),
        ("range(0, 0.4, 0.1) + range(3, 0, -2)", "[0,0.1,0.2,0.3,3,1]"),
        (
            "[m | dictsort(reverse=true), m | urlencode, [1] | chain([2])]",
            r#"[[["b",2],["a",1]],"a=1&b=2",[1,2]]"#,
        ),
    ]);
}

#[test]
fn numbers_are_read_and_written_at_their_edges() {
    world(&[]).gives(&[
        ("['1.234,5', '1,234.5', '1 234,5 kWh', '1.234.567', 'T: −3,5°', '-.5', '1e3', '1.2.3', 'n/a'] | map('number')", "[1234.5,1234.5,1234.5,1234567,-3.5,-0.5,1000,null,null]"),
        ("['1,234' | number, '1,234' | number('.'), '1.234' | number(',')]", "[1.234,1234,1234]"),
        ("[999.6, 999999, 0, -1500, 0.00047, 12] | map('si', 'W') | join('|')", "1 kW|1 MW|0 W|-1.5 kW|470 µW|12 W"),
        ("[0, 59.9, -61, 90061] | map('duration') | join(' ')", "0:00 0:59 -1:01 25:01:01"),
        ("[0, 3605, 90061] | map('duration', 'units') | join('|')", "0 s|1 h|1 d 1 h"),
        ("[2.5 | round, 1.005 | round(2), 1250 | round(-2), 0.29 | round(2, 'floor'), -0.2 | round]", "[3,1.01,1300,0.29,0]"),
        ("['ff' | int(base=16), '-2.7' | int, 'x' | int(4), sin(pi), cos(pi / 3), log(1000, 10)]", "[255,-2,4,0,0.5,3]"),
        ("sqrt(-1)", "unknown"),
        ("'x' | float", "unknown"),
    ]);
}
