//! Navigations, sheets, pop-ups, drop-downs and zoom.

use super::{NOTHING, Wall, blamed, refusal, two, wall};

const HOUSE: &str = r#"
[[view]]
id = "header"
layout = "row"
children = [
    { id = "up", kind = "button", text = "Back", on_tap = { back = true } },
    { id = "heading", kind = "label", text = "{{ house.page_title }}" },
]

[[view]]
id = "house"
kind = "navigation"
on_action = { warm = { run = ["boiler"] } }

[[view.children]]
id = "rooms"
title = "Rooms"
on_appear = { send = "rooms came" }
on_disappear = { send = "rooms went" }
children = [{ id = "to_hall", kind = "button", on_tap = { push = "hall" } }]

[[view.children]]
id = "hall"
title = "Hall"
on_appear = { send = "hall came" }
on_disappear = { send = "hall went" }
children = [
    { id = "to_lamp", kind = "button", on_tap = { push = "lamp" } },
    { id = "more", kind = "button", on_tap = { present = "options" } },
    { id = "options", kind = "sheet", on_appear = { send = "opened" }, on_disappear = { send = "closed" }, children = [
        { id = "warm", kind = "button", on_tap = { send = "warm" } },
        { id = "wipe", kind = "button", on_tap = [{ dismiss = true }, { run = ["wipe"], confirm = "Sure?" }] },
    ] },
]

[[view.children]]
id = "lamp"
visible = "has_lamp | default(true)"
children = [{ id = "home", kind = "button", on_tap = { push = "rooms" } }]
"#;

impl Wall {
    /// Past any slide, without painting its frames.
    fn skip_ahead(&mut self) {
        self.pass(1);
        self.settle();
    }

    fn follow(&mut self, ids: &[&str]) {
        for id in ids {
            self.press(id);
            self.skip_ahead();
        }
    }

    fn drag_back_to(&mut self, x: i32) {
        let finger = self.down((3, 300));
        self.drag(finger, (x, 300), 20);
        self.pass(1);
        self.up(finger);
        self.skip_ahead();
    }
}

fn in_the_hall(text: &str) -> Wall {
    let mut wall = wall(text);
    wall.follow(&["to_hall"]);
    wall.effects();
    wall.fired();
    wall
}

#[test]
fn push_and_back_keep_a_stack_whose_value_and_title_are_those_in_front() {
    let mut wall = wall(HOUSE);
    assert_eq!(wall.sent_out(), ["rooms sent rooms came"]);
    for (button, front, title) in [
        ("up", "rooms", "Rooms"),
        ("to_hall", "hall", "Hall"),
        ("to_lamp", "lamp", "lamp"),
        ("up", "hall", "Hall"),
        ("to_lamp", "lamp", "lamp"),
        ("home", "rooms", "Rooms"),
        ("up", "rooms", "Rooms"),
    ] {
        wall.follow(&[button]);
        assert_eq!((wall.held("house"), wall.text_of("heading")), (format!("{front} known"), title));
        assert_eq!(wall.place_of(front).x, 16.0);
    }
    wall.set("house.page", "lamp");
    wall.follow(&["up"]);
    assert_eq!(wall.value("house.page"), "rooms");
    assert!(wall.with_panel(|panel| panel.set("house.page", "attic".into())).is_err());
}

#[test]
fn appearing_acts_only_once_it_is_certain() {
    let mut wall = in_the_hall(HOUSE);
    wall.drag_back_to(200);
    assert_eq!((wall.effects(), wall.fired()), (vec![], vec![]));
    wall.drag_back_to(600);
    assert_eq!(wall.effects(), ["house.page is rooms", "hall sent hall went", "rooms sent rooms came"]);
    assert_eq!(wall.fired(), ["house change", "hall disappear", "rooms appear"]);
}

#[test]
fn a_drag_from_the_edge_goes_back_and_turns_nothing_that_lies_under_it() {
    for (kind, left) in [("dial", 0), ("color_picker", -50), ("slider", -50)] {
        let mut wall = wall(&format!(
            "padding = 0\nview = [{{ id = 'house', kind = 'navigation', children = [{{ id = 'rooms' }}, \
             {{ id = 'hall', children = [{{ kind = '{kind}', frame = [{left}, 200, 200, 200], \
             on_change = {{ run = ['set'] }} }}] }}] }}]"
        ));
        wall.set("house.page", "hall");
        wall.skip_ahead();
        wall.tap((8, 300));
        assert_eq!(wall.sent_out(), [r#"run ["set"]"#], "{kind}");
        wall.drag_back_to(600);
        assert_eq!((wall.value("house.page"), wall.sent_out()), ("rooms".into(), vec![]), "{kind}");
    }
}

#[test]
fn a_guard_on_going_back_holds_the_screen_until_it_is_answered() {
    let guarded = "kind = \"navigation\"\non_change = { send = \"left\", confirm = \"Leave?\" }";
    let mut wall = in_the_hall(&HOUSE.replace("kind = \"navigation\"", guarded));
    wall.drag_back_to(600);
    assert_eq!((wall.effects(), wall.place_of("hall").x), (vec![], 16.0));
    wall.follow(&["confirm_yes"]);
    assert_eq!(wall.place_of("rooms").x, 16.0);
}

#[test]
fn a_screen_that_is_hidden_while_in_front_gives_way_to_the_one_before() {
    let mut wall = in_the_hall(HOUSE);
    wall.follow(&["to_lamp"]);
    wall.set("has_lamp", false);
    wall.skip_ahead();
    assert_eq!((wall.value("house.page"), wall.place_of("hall").x), ("hall".into(), 16.0));
}

#[test]
fn a_sheet_sends_to_where_it_is_written_and_its_question_outlives_it() {
    let mut wall = in_the_hall(HOUSE);
    wall.follow(&["more"]);
    assert_eq!(wall.place_of("options").bottom(), 480.0);
    wall.follow(&["warm", "wipe", "confirm_yes"]);
    let heard = [
        "options sent opened",
        "warm sent warm",
        "run [\"boiler\"]",
        "options sent closed",
        "run [\"wipe\"]",
    ];
    assert_eq!(wall.sent_out(), heard);
}

#[test]
fn a_reload_keeps_the_stack_and_the_sheet_and_nothing_appears_again() {
    let mut wall = in_the_hall(HOUSE);
    wall.follow(&["more"]);
    wall.effects();
    wall.reload(&two(HOUSE));
    wall.reload(&two(HOUSE));
    assert_eq!((wall.seen("options").kind, wall.sent_out()), ("sheet", vec![]));
    wall.tap((400, 20));
    wall.skip_ahead();
    wall.follow(&["to_lamp"]);
    wall.reload(&two(HOUSE));
    wall.effects();
    wall.follow(&["up"]);
    assert_eq!(wall.sent_out(), ["hall sent hall came"]);
}

#[test]
fn a_page_behind_a_pin_does_not_appear() {
    let mut wall = wall(
        r#"
        lock = { pin = "1234" }
        view = [{ kind = "pages", on_change = { send = "turned", pin = true }, children = [
            { id = "public", title = "Welcome", text = "{{ screen.page_title }}" },
            { id = "private", on_appear = { run = ["camera"] } },
        ] }]
        "#,
    );
    wall.with_panel(super::StagedScene::unlock);
    assert_eq!(wall.text_of("public"), "Welcome");
    wall.swipe((600, 200), (200, 200), 100);
    wall.skip_ahead();
    assert_eq!(wall.sent_out(), NOTHING);
    wall.enter("1234");
    assert!(wall.sent_out().contains(&"run [\"camera\"]".into()));
}

#[test]
fn each_row_has_its_own_popup_which_goes_with_it() {
    let mut wall = wall(
        r#"
        value.rooms = { initial = ["hall", "attic"] }
        view = [{ for = "room in rooms", children = [
            { id = "open", kind = "button", on_tap = { present = "card" } },
            { id = "card", kind = "popup", on_disappear = { send = "closed", value = "{{ room }}" }, children = [
                { kind = "label", text = "{{ room }}" },
            ] },
        ] }]
        "#,
    );
    wall.follow(&["open[attic]"]);
    assert_eq!(wall.texts(), ["attic"]);
    wall.set("rooms", r#"["hall"]"#);
    wall.skip_ahead();
    assert_eq!((wall.texts(), wall.sent_out()), (vec![], vec!["card[attic] sent closed attic".into()]));
}

#[test]
fn screens_that_send_each_other_away_are_stopped() {
    let mut wall = wall(
        r#"view = [{ kind = "navigation", children = [
            { id = "one", on_appear = { push = "two" } },
            { id = "two", on_appear = { back = true } },
        ] }]"#,
    );
    assert!(wall.notice().contains("a loop of `on_appear`"));
}

#[test]
fn a_dropdown_is_unknown_then_pending_and_follows_its_options() {
    let mut wall = wall(
        r#"
        value.mode = { mqtt = "mode", publish = "mode/set" }
        value.modes = { initial = ["heat", "cool"] }
        view = [{ id = "mode", kind = "dropdown", bind = "mode", options = "{{ modes }}" }]
        "#,
    );
    wall.set("mqtt.online", true);
    assert_eq!((wall.held("mode"), wall.texts()), ("null unknown".into(), vec!["–".into()]));
    wall.set("modes", r#"["heat", "dry"]"#);
    wall.follow(&["mode"]);
    assert_eq!(wall.texts(), ["–", "heat", "dry"]);
    let list = wall.place_of("options");
    wall.tap((list.center().x, list.bottom() - 30.0));
    assert_eq!(
        (wall.held("mode"), wall.sent_out()),
        ("dry pending".into(), vec!["publish mode/set dry".into()])
    );
    wall.hear("mode", "auto");
    wall.skip_ahead();
    assert_eq!((wall.held("mode"), wall.texts()), ("auto known".into(), vec!["auto".into()]));
}

#[test]
fn a_scroll_with_zoom_traces_it() {
    let mut wall = wall(r#"view = [{ kind = "scroll", zoom = [1, 3], children = [{ id = "plan" }] }]"#);
    let [one, other] = wall.down_together([(350, 240), (450, 240)]);
    wall.drag_together([(one, (300, 240)), (other, (500, 240))], 100);
    assert_eq!(wall.take_traced("scroll", &["zoom"]).last().unwrap(), "2.0");
    assert_eq!(wall.place_of("plan").width, 2.0 * 768.0);
}

#[test]
fn mistakes_in_screens_are_named() {
    let mistakes = refusal(
        r#"view = [
            { id = "plain", on_appear = { back = true }, on_tap = [{ push = "plain" }, { present = "shet" }] },
            { id = "sheet", kind = "sheet" },
            { kind = "scroll", zoom = [4, 1] },
        ]"#,
    );
    assert_eq!(blamed(&mistakes), ["on_appear", "\"plain\"", "\"shet\"", "[4, 1]"]);
}
