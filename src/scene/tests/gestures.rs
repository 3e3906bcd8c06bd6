use super::{NOTHING, Wall};
use crate::base::text_file::TextFile;
use crate::scene::Review;

/// One view over the whole screen, with an action for each of these events.
fn pad(kind: &str, events: &[&str]) -> Wall {
    let keys: String = events.iter().map(|event| format!("on_{event} = {{ send = '{event}' }}\n")).collect();
    Wall::new(&format!("[[view]]\nid = 'pad'\nkind = '{kind}'\nframe = [0, 0, 800, 480]\n{keys}"))
}

#[test]
fn a_tap_waits_for_the_double_tap_beside_it_with_no_setting() {
    for kind in ["view", "label", "button"] {
        let mut wall = pad(kind, &["tap", "double_tap"]);
        wall.tap((400, 200));
        wall.wait(340);
        assert_eq!(wall.fired(), NOTHING, "on a {kind}");
        wall.wait(20);
        assert_eq!(wall.fired(), ["pad tap"], "on a {kind}");

        wall.tap((400, 200));
        wall.wait(100);
        wall.tap((405, 203));
        wall.settle();
        assert_eq!(wall.fired(), ["pad double_tap"], "on a {kind}");
    }
}

#[test]
fn a_long_press_fires_once_and_is_no_tap() {
    for kind in ["view", "button"] {
        let mut wall = pad(kind, &["tap", "long_press"]);
        let finger = wall.down((400, 200));
        wall.wait(600);
        wall.drag(finger, (420, 200), 50);
        wall.up(finger);
        assert_eq!(wall.fired(), ["pad long_press"], "on a {kind}");
    }
}

#[test]
fn each_swipe_and_edge_pan_has_its_key() {
    let mut wall = pad("view", &["swipe_left", "swipe_right", "swipe_up", "swipe_down", "edge_left"]);
    for to in [(200, 240), (600, 240), (400, 40), (400, 440)] {
        wall.swipe((400, 240), to, 150);
    }
    wall.swipe((5, 240), (300, 240), 150);
    assert_eq!(
        wall.fired(),
        ["pad swipe_left", "pad swipe_right", "pad swipe_up", "pad swipe_down", "pad edge_left"]
    );
}

#[test]
fn a_scroll_and_a_list_take_the_fast_deceleration() {
    for content in [
        "kind = 'scroll'\n[[view]]\nparent = 'it'\nframe = [0, 0, 800, 9000]",
        "kind = 'list'\nbind = 'rows'",
    ] {
        let rows = "row\\n".repeat(200);
        let mut wall = Wall::new(&format!(
            "value.rows.initial = \"{rows}\"\n[[view]]\nid = 'it'\nframe = [0, 0, 800, 480]\ndeceleration = 'fast'\n{content}"
        ));
        wall.swipe((400, 400), (400, 300), 100);
        wall.settle();
        assert_eq!(wall.take_traced("scroll", &["y"]).last().unwrap(), "188.01");
    }
}

#[test]
fn pan_pinch_and_rotation_on_one_view_run_together_and_give_their_numbers() {
    let mut wall = Wall::new(
        r#"[[view]]
        frame = [0, 0, 800, 480]
        on_pan = { set = "moved", to = "{dx},{dy}" }
        on_pinch = { set = "zoom" }
        on_rotate = { set = "angle" }"#,
    );
    let [left, right] = wall.down_together([(350, 240), (450, 240)]);
    wall.drag_together([(left, (500, 150)), (right, (500, 350))], 200);
    wall.up_together([left, right]);
    assert_eq!(["moved", "zoom", "angle"].map(|name| wall.value(name)), ["100,10", "2", "90"]);
}

#[test]
fn a_swipe_on_a_view_inside_pages_is_its_own_and_the_other_way_turns_the_page() {
    let mut wall = Wall::new(
        r#"value."screen.page".initial = "two"
        view = [
            { id = "book", kind = "pages" },
            { id = "one", parent = "book" },
            { id = "two", parent = "book", on_swipe_left = { send = "dismiss" } },
            { id = "three", parent = "book" },
        ]"#,
    );
    wall.swipe((600, 240), (200, 240), 150);
    wall.settle();
    assert_eq!(
        (wall.sent_out(), wall.value("screen.page").as_str()),
        (vec!["two sent dismiss".into()], "two")
    );
    wall.swipe((200, 240), (600, 240), 150);
    assert_eq!(wall.value("screen.page"), "one");
}

#[test]
fn the_gestures_table_sets_fingers_and_what_the_view_still_hears() {
    let mut wall = Wall::new(
        "[[view]]\nid = 'pad'\nframe = [0, 0, 800, 480]\non_tap = { send = 'x' }\ngestures = { fingers = 2, cancels_touches = false }",
    );
    wall.tap((100, 100));
    assert_eq!(wall.sent_out(), NOTHING);
    wall.take_trace();
    let fingers = wall.down_together([(100, 100), (200, 100)]);
    wall.up_together(fingers);
    assert_eq!(wall.sent_out(), ["pad sent x"]);
    assert_eq!(wall.take_traced("touch", &["phase"]), ["began", "ended"]);
}

#[test]
fn the_dispatch_keys_shape_the_hit_test_and_the_chain() {
    let mut wall = Wall::new(
        r#"view = [
        { id = "card", frame = [20, 20, 400, 300], controller = { id = "boss", handles_touches = true } },
        { id = "note", parent = "card", kind = "label", frame = [0, 0, 100, 100], text = "Hi" },
        { id = "small", parent = "card", frame = [200, 20, 10, 10], hit_slop = 20, handles_touches = true },
        { id = "diamond", frame = [500, 100, 100, 100], rotate = 45, next_responder = "card" },
        { id = "glass", frame = [0, 0, 800, 480], pass_through = true },
        { id = "ghost", frame = [0, 0, 800, 480], hidden = true },
    ]"#,
    );
    let cases = [
        ((50, 50), "card [card,boss] boss"),
        ((205, 45), "small [small] small"),
        ((550, 90), "diamond [diamond,card,boss] boss"),
        ((503, 103), "window [window,application,delegate] null"),
    ];
    for (point, expected) in cases {
        wall.tap(point);
        assert_eq!(wall.take_traced("touch", &["view", "chain", "handled_by"]), [expected; 2]);
    }
}

#[test]
fn a_swipe_on_a_card_leaves_the_list_inside_it_its_drags() {
    let mut wall = Wall::new(
        r#"view = [
        { id = "card", frame = [0, 0, 800, 480], on_swipe_up = { send = "close" } },
        { id = "list", parent = "card", kind = "scroll", frame = [0, 0, 400, 480] },
        { id = "rows", parent = "list", frame = [0, 0, 400, 3000] },
    ]"#,
    );
    wall.swipe((200, 400), (200, 200), 100);
    wall.settle();
    assert!(wall.sent_out().is_empty() && wall.place_of("rows").y < -190.0);
    wall.swipe((600, 400), (600, 200), 100);
    assert_eq!(wall.sent_out(), ["card sent close"]);
}

const CARD_ON_A_VEIL: &str = r#"view = [
    { id = "veil", frame = [0, 0, 800, 480], on_tap = { send = "a" }, on_long_press = { send = "b" } },
    { id = "card", parent = "veil", frame = [200, 100, 400, 300], handles_touches = true },
    { id = "inset", parent = "card", frame = [0, 0, 100, 100] },
    { id = "link", parent = "card", frame = [300, 0, 100, 100], on_tap = { send = "c" } },
]"#;

fn warnings(text: &str) -> Vec<String> {
    let review = Review::of_text(&TextFile::new("scene.toml", text), "/panel".as_ref()).unwrap();
    review.warnings.iter().map(ToString::to_string).collect()
}

#[test]
fn a_view_that_handles_touches_keeps_a_single_tap_from_its_ancestors_and_nothing_else() {
    let text = format!("format = 2\n{CARD_ON_A_VEIL}");
    let mut wall = Wall::new(&text);
    for (point, fired) in
        [((400, 300), &[][..]), ((250, 150), &[]), ((550, 150), &["link tap"]), ((50, 50), &["veil tap"])]
    {
        wall.tap(point);
        assert_eq!(wall.fired(), fired, "at {point:?}");
    }
    wall.down((400, 300));
    wall.wait(600);
    assert_eq!(wall.fired(), ["veil long_press"]);
    assert_eq!(warnings(&text), NOTHING);

    let mut own = Wall::new(&text.replace("handles_touches", "on_tap = { send = 'd' }, handles_touches"));
    own.tap((250, 150));
    assert_eq!(own.fired(), ["card tap"]);
}

#[test]
fn in_format_1_that_tap_still_goes_through_and_check_says_so() {
    let mut wall = Wall::new(CARD_ON_A_VEIL);
    wall.tap((400, 300));
    assert_eq!(wall.fired(), ["veil tap"]);
    let [warning] = &warnings(CARD_ON_A_VEIL)[..] else { panic!("not one warning") };
    assert!(warning.starts_with("scene.toml:3:") && warning.contains("`veil`"), "{warning}");
    assert!(warning.contains("kind = \"popup\""), "{warning}");
    let mended = CARD_ON_A_VEIL.replace("handles_touches", "on_tap = { send = 'd' }, handles_touches");
    assert_eq!(warnings(&mended), NOTHING);
}
