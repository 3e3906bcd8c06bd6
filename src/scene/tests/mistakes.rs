use super::{Wall, parse};

#[track_caller]
fn assert_refused(text: &str, line: usize, cause: &str) {
    let error = parse(text).err().unwrap_or_else(|| panic!("accepted:\n{text}"));
    assert!(
        error.starts_with(&format!("scene.toml:{line}:")) && error.contains(cause) && error.ends_with('^'),
        "{error}"
    );
}

#[test]
fn a_misspelling_gets_its_line_a_caret_and_the_nearest_name() {
    let cases = [
        ("backgrund = '#000'", 1, "`background`"),
        ("[[veiw]]", 1, "`view`"),
        ("[[view]]\ncolour = 'red'", 2, "`color`"),
        ("[[view]]\nkind = 'buton'", 2, "`button`"),
        ("[[view]]\nicon = 'lightblub'", 2, "`lightbulb`"),
        ("[[view]]\ncolor = 'acent'", 2, "`accent`"),
        ("[[view]]\ncolor = 'ff8800'", 2, "`#ff8800`"),
        ("[colors]\nbrand = '#123'\n[[view]]\ncolor = 'brnad'", 4, "`brand`"),
        ("[[view]]\nid = 'card'\n[[view]]\nparent = 'crad'", 4, "`card`"),
        ("[[view]]\nstyle = 'titel'", 2, "`title`"),
        ("[style.big]\nfontsize = 40", 2, "`font_size`"),
        ("[[view]]\non_tap = { sned = 'x' }", 2, "`send`"),
        ("[[view]]\non_longpress = { send = 'x' }", 2, "`on_long_press`"),
        ("[[view]]\ncontroller = { handle_touches = true }", 2, "`handles_touches`"),
        (
            "[[view]]\nid='p'\nkind='pages'\n[[view]]\nid='home'\nparent='p'\non_tap={page='hoem'}",
            7,
            "`home`",
        ),
        ("[value.x]\npersits = true", 2, "`persist`"),
        ("[[view]]\ntext = '{system.tempreature}'", 2, "`system.temperature`"),
        ("[[view]]\ntext = '{system.temp}'", 2, "`system.temperature`"),
        ("[[view]]\ntype = 'button'", 2, "`kind`"),
        ("[[view]]\non_click = { send = 'x' }", 2, "`on_tap`"),
        ("[[view]]\non_tap = { set = 'x', value = 3 }", 2, "`to`"),
        ("[[view]]\nkind = 'slider'\nvalue = 'x'", 3, "`bind`"),
        ("[[view]]\nkind = 'label'\nalign = 'center'", 3, "`text_align`"),
        ("on_remote = { nexttrack = { send = 'x' } }", 1, "`next_track`"),
    ];
    for (text, line, nearest) in cases {
        assert_refused(text, line, &format!("did you mean {nearest}?"));
    }
}

#[test]
fn what_makes_no_sense_is_refused_with_its_cause() {
    let cases = [
        ("hologram = 1\nformat = 3", 2, "only scene formats 1 and 2"),
        ("[[view]]\nid = 'a'\n[[view]]\nid = 'a'", 4, "duplicate id `a`"),
        ("[[view]]\nid = 'a'\ncontroller = { id = 'a' }", 3, "duplicate id `a`"),
        ("[[view]]\nid = 'window'", 2, "choose another"),
        ("[[view]]\nid = 'a'\nparent = 'a'", 3, "parent cycle: a is inside a"),
        (
            "[[view]]\nid='a'\nparent='b'\n[[view]]\nid='b'\nparent='a'",
            3,
            "parent cycle: a is inside b is inside a",
        ),
        ("[view]\nid = 'a'", 1, "[[view]]"),
        ("[[view]]\nframe = [1, 2, 3]", 2, "[x, y, width, height]"),
        ("[[view]]\nframe = [0, 0, -5, 10]", 2, "from 0 to"),
        ("[[view]]\nframe = [0, nan, 5, 10]", 2, "finite"),
        ("[[view]]\nalpha = 2", 2, "from 0 to 1"),
        ("[[view]]\nhidden = 'yes'", 2, "true or false"),
        ("[[view]]\ncolor = '#12345'", 2, "#rrggbb"),
        ("[[view]]\nkind = 'label'\nmin = 1", 3, "unknown label key `min`"),
        ("[[view]]\nkind = 'slider'\nmin = 5\nmax = 5", 4, "must be above"),
        ("[[view]]\nkind = 'slider'\nbind = 'system.cpu'", 3, "not changed"),
        ("[[view]]\nkind = 'text_field'\npassword = true\nbind = 'secret'", 4, "on_submit"),
        ("[[view]]\nkind = 'clock'\nformat = '%!'", 3, "strftime"),
        ("[[view]]\nkind = 'clock'\nformat = 'HH:mm'", 3, "strftime"),
        ("[[view]]\ntheme = 'light'", 2, "above the first [table]"),
        ("[[view]]\nkind = 'gauge'\non_change = { send = 'x' }", 3, "only other kinds"),
        ("[[view]]\non_tap = { zzz = 1 }", 2, "focus, lock, confirm, pin\n"),
        ("[[view]]\nkind = 'button'\non_tap = { set = 'x' }", 3, "needs `to`"),
        ("[[view]]\non_tap = { run = ['ls -l'] }", 2, "no shell"),
        ("[[view]]\nvisible = 'a > 1 && b'", 2, "`and`"),
        ("[[view]]\nvisible = 'inside < target'", 2, "in braces"),
        ("[[view]]\nkind = 'tabs'", 1, "\"pages\""),
        ("[[view]]\nvisible = 'a >> 1'", 2, "a condition"),
        ("[[view]]\non_tap = { run = 'ls -l' }", 2, "no shell"),
        ("[[view]]\non_tap = { run = ['{program}'] }", 2, "outright"),
        ("[[view]]\non_tap = { send = 'a', toggle = 'b' }", 2, "one thing"),
        ("[[view]]\non_tap = {}", 2, "needs one of"),
        ("[[view]]\non_tap = { publish = 'a/#' }", 2, "no + or #"),
        ("[[view]]\non_tap = { lock = true }", 2, "[lock]"),
        ("[value.x]\nmqtt = 'a/#/b'", 2, "comes last"),
        ("[value.x]\nmqtt = 'a'\nfile = 'b'", 1, "not several"),
        ("[lock]\npin = 1234", 1, "in quotes"),
        ("fonts = ['missing.ttf']", 1, "cannot read"),
        ("[[view]]\ntext = 'open", 2, "string"),
    ];
    for (text, line, cause) in cases {
        assert_refused(text, line, cause);
    }
}

#[test]
fn letter_case_in_a_kind_colour_or_icon_changes_nothing() {
    let picture = |kind, color, icon| {
        let text =
            format!("[[view]]\nkind = '{kind}'\ncolor = '{color}'\nicon = '{icon}'\ntext_color = '#FfA'");
        Wall::new(&text).picture().clone()
    };
    assert!(picture("button", "danger", "door-open") == picture("Button", "DANGER", "Door_Open"));
    assert!(picture("button", "danger", "door-open") != picture("button", "success", "door-open"));
}

fn nested(depth: usize, keys: &str) -> String {
    let inner =
        (1..depth).map(|level| format!("[[view]]\nid = 'v{level}'\nparent = 'v{}'\n{keys}\n", level - 1));
    format!("[[view]]\nid = 'v0'\n{}", inner.collect::<String>())
}

#[test]
fn nesting_works_to_its_limit_and_is_refused_past_it() {
    // As much stack as a program's main thread has.
    let check = || {
        for keys in
            ["", "layout = 'row'", "columns = 1", "frame = [0, 0, 700, 400]\nclip = true", "kind = 'scroll'"]
        {
            let mut wall = Wall::new(&nested(256, keys));
            wall.tap((17, 20));
            assert_eq!(wall.take_traced("touch", &["view"]), ["v255", "v255"], "with {keys}");
        }
    };
    std::thread::Builder::new().stack_size(8 << 20).spawn(check).unwrap().join().unwrap();
    assert!(parse(&nested(257, "")).unwrap_err().contains("nesting limit of 256"));
}

#[test]
fn each_limit_is_named_when_it_is_passed() {
    assert!(parse(&"[[view]]\n".repeat(50_001)).unwrap_err().contains("limit of 50000 views"));
    let long = "x".repeat(65_537);
    assert!(parse(&format!("[[view]]\ntext = '{long}'")).unwrap_err().contains("length limit of 65536"));

    let mut wall = Wall::new("");
    let mut set = |name: &str, text: &str| wall.with_panel(|panel| panel.set(name, text.into()));
    assert!(set("a", &long).unwrap_err().contains("length limit of 65536"));
    assert!(
        (0..300).find_map(|index| set(&format!("v{index}"), &long[1..]).err()).unwrap().contains("16 MiB")
    );
    assert!(
        (0..30_000)
            .find_map(|index| set(&format!("w{index}"), "").err())
            .unwrap()
            .contains("limit of 20000 values")
    );
}
