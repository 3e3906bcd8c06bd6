use super::{NOTHING, Wall};
use crate::base::color::Color;
use crate::widgets::{Slider, Switch};

const DIMMER: &str = r#"
value.level = { publish = "lamp/set" }
view = [
    { id = "dimmer", kind = "slider", frame = [84, 100, 432, 48], bind = "level", on_change = { send = "dim" } },
    { id = "shown", kind = "label", frame = [0, 0, 300, 40], text = "At {level:.1} of {most}" },
]"#;

fn knob(wall: &Wall) -> f64 {
    wall.get(wall.downcast::<Slider>(wall.view("dimmer")).unwrap()).unwrap().value()
}

#[test]
fn a_control_sets_its_value_and_text_shows_it() {
    let mut wall = Wall::new(DIMMER);
    assert_eq!(wall.text_of("shown"), "At 0.0 of –");
    wall.tap((260, 124));
    assert_eq!((wall.value("level").as_str(), wall.text_of("shown")), ("40", "At 40.0 of –"));
    assert_eq!(wall.sent_out(), ["publish lamp/set 40", "dimmer sent dim 40"]);
}

#[test]
fn a_value_from_outside_moves_the_control_and_neither_echoes_nor_fires() {
    let mut wall = Wall::new(DIMMER);
    wall.set("level", "75");
    wall.settle();
    assert_eq!(knob(&wall), 75.0);
    assert_eq!(wall.sent_out(), NOTHING);
    assert_eq!(wall.fired(), NOTHING);
}

#[test]
fn a_late_echo_does_not_pull_a_slider_from_under_a_finger() {
    let mut wall = Wall::new(DIMMER);
    let finger = wall.down((100, 124));
    wall.drag(finger, (420, 124), 100);
    wall.set("level", 10);
    assert_eq!(knob(&wall), 80.0);
    wall.up(finger);
    assert_eq!((knob(&wall), wall.value("level").as_str()), (80.0, "80"));
}

#[test]
fn news_that_comes_while_a_finger_merely_rests_shows_when_it_lifts() {
    let mut wall = Wall::new(DIMMER);
    let finger = wall.down((104, 124));
    wall.set("level", 55);
    assert_eq!(knob(&wall), 0.0);
    wall.up(finger);
    assert_eq!(knob(&wall), 55.0);
}

#[test]
fn a_dragged_slider_is_throttled_and_its_last_value_goes_out() {
    let mut wall = Wall::new(DIMMER);
    wall.swipe((100, 124), (500, 124), 950);
    wall.settle();
    let published: Vec<_> = wall.sent_out().into_iter().filter(|line| line.starts_with("publish")).collect();
    assert_eq!(published.len(), 11);
    assert_eq!(published.last().unwrap(), "publish lamp/set 100");
    assert!(wall.is_asleep());
}

#[test]
fn a_reload_in_mid_drag_still_sends_the_last_value() {
    let mut wall = Wall::new(DIMMER);
    let finger = wall.down((100, 124));
    wall.drag(finger, (300, 124), 50);
    wall.reload(DIMMER);
    assert_eq!(wall.sent_out().last().unwrap(), "dimmer sent dim 50");
    wall.drag(finger, (500, 124), 50);
    assert_eq!(knob(&wall), 50.0);
}

#[test]
fn values_drive_colour_visibility_and_enabled() {
    let mut wall = Wall::new(
        r##"view = [
        { frame = [0, 0, 100, 100], color = "#00ff00", when = { if = "heat > 70", color = "#ff0000" } },
        { frame = [100, 0, 100, 100], color = "{tint}" },
        { frame = [200, 0, 100, 100], color = "white", visible = "alarm" },
        { id = "go", kind = "button", frame = [300, 0, 100, 100], enabled = "not alarm" },
    ]"##,
    );
    let colors = |wall: &mut Wall| [50, 150, 250].map(|x| wall.pixel(x, 50));
    let background = wall.theme().background;
    assert_eq!(colors(&mut wall), [Color::hex(0x00ff00), background, background]);
    wall.press("go");
    assert_eq!(wall.fired(), ["go tap"]);

    [("heat", "71"), ("tint", "#0000FF"), ("alarm", "ON")]
        .into_iter()
        .for_each(|(name, value)| wall.set(name, value));
    assert_eq!(colors(&mut wall), [Color::hex(0xff0000), Color::hex(0x0000ff), Color::WHITE]);
    wall.press("go");
    assert_eq!(wall.fired(), NOTHING);
}

#[test]
fn a_transition_eases_colour_alpha_and_position_and_then_sleeps() {
    let mut wall = Wall::new(
        r#"[[view]]
        id = "box"
        frame = [0, 0, 100, 100]
        color = "black"
        transition = 0.4
        when = { if = "open", color = "white", alpha = 0.5, offset = [200, 0] }"#,
    );
    let view = wall.view("box");
    let state =
        |wall: &mut Wall| (wall.style(view).color.unwrap().r, wall.alpha(view), wall.place_of("box").x);
    wall.set("open", true);
    wall.wait(100);
    let (red, alpha, x) = state(&mut wall);
    assert!((1..255).contains(&red) && (0.51..1.0).contains(&alpha) && (1.0..199.0).contains(&x));
    wall.settle();
    assert_eq!(state(&mut wall), (255, 0.5, 200.0));
    assert!(wall.is_asleep());
}

const PAGED: &str = r#"view = [
    { id = "book", kind = "pages" },
    { id = "tabs", kind = "tabs" },
    { id = "one", parent = "book" },
    { id = "two", parent = "book" },
    { id = "three", parent = "book" },
    { id = "jump", parent = "one", kind = "button", on_tap = { page = "three" } },
    { id = "back", parent = "three", kind = "button", on_tap = { page = "previous" } },
    { id = "lamp", parent = "two", kind = "switch", bind = "lamp" },
]"#;

#[track_caller]
fn assert_shows(wall: &mut Wall, page: &str) {
    wall.settle();
    assert_eq!((wall.value("screen.page").as_str(), wall.place_of(page).x), (page, 16.0));
}

#[test]
fn swipes_tabs_actions_and_the_outside_all_turn_the_same_pages() {
    let mut wall = Wall::new(PAGED);
    assert_shows(&mut wall, "one");
    wall.press("jump");
    assert_shows(&mut wall, "three");
    wall.press("back");
    assert_shows(&mut wall, "two");
    wall.swipe((200, 300), (700, 300), 150);
    assert_shows(&mut wall, "one");
    wall.press("tabs");
    assert_shows(&mut wall, "two");
    wall.set("screen.page", "three");
    assert_shows(&mut wall, "three");
    assert!(
        wall.with_panel(|panel| panel.set("screen.page", "tow".into()))
            .unwrap_err()
            .contains("did you mean `two`?")
    );
}

#[test]
fn pages_report_a_turn_once_whether_by_tab_or_by_swipe() {
    let mut wall = Wall::new(&PAGED.replace(r#""pages""#, r#""pages", on_change = { send = "turned" }"#));
    wall.press("tabs");
    wall.settle();
    wall.swipe((200, 300), (700, 300), 150);
    wall.settle();
    assert_eq!(wall.sent_out(), ["book sent turned two", "book sent turned one"]);
}

#[test]
fn a_rule_follows_both_values_that_it_compares() {
    let mut wall = Wall::new(
        r#"view = [{ id = "state", kind = "label", text = "Idle", when = { if = "inside < {target}", text = "Heating" } }]"#,
    );
    wall.set("inside", 19.0);
    for (target, text) in [(21.0, "Heating"), (18.0, "Idle")] {
        wall.set("target", target);
        assert_eq!(wall.text_of("state"), text);
    }
}

#[test]
fn a_reload_keeps_values_and_the_page_unless_the_page_is_gone() {
    let mut wall = Wall::new(PAGED);
    wall.set("screen.page", "two");
    wall.settle();
    wall.press("lamp");
    wall.reload(PAGED);
    assert_shows(&mut wall, "two");
    assert!(wall.get(wall.downcast::<Switch>(wall.view("lamp")).unwrap()).unwrap().is_on());
    wall.reload(&PAGED.replace("\"two\"", "\"second\""));
    assert_shows(&mut wall, "one");
}

#[test]
fn a_saved_value_beats_the_initial_one_but_not_a_newer_one() {
    let mut wall = Wall::new(
        "value = { a = { initial = 1, persist = true }, b = { persist = true }, c = { initial = 1 } }",
    );
    wall.set("b", 2);
    wall.with_panel(|panel| panel.restore(["a", "b", "c"].map(|name| (name.into(), 9.into())).into()));
    assert_eq!(["a", "b", "c"].map(|name| wall.value(name)), ["9", "2", "1"]);
}

#[test]
fn a_panel_that_uses_mqtt_shows_when_it_is_offline() {
    let mut wall = Wall::new(DIMMER);
    let is_showing = |wall: &mut Wall| wall.pixel(400, 8) == wall.theme().warning;
    assert!(is_showing(&mut wall));
    wall.set("mqtt.online", true);
    assert!(!is_showing(&mut wall));
    wall.set("mqtt.online", false);
    assert!(is_showing(&mut wall));
    assert!(!is_showing(&mut Wall::new(PAGED)));
}

#[test]
fn a_list_of_ten_thousand_lines_builds_only_those_in_sight_and_says_which_was_tapped() {
    let mut wall =
        Wall::new(r#"view = [{ id = "list", kind = "list", bind = "rows", on_tap = { send = "chose" } }]"#);
    wall.set("rows", (0..10_000).map(|row| format!("{row}\n")).collect::<String>());
    wall.settle();
    assert_eq!(wall.children(wall.view("list")).len(), 8);
    wall.tap((400, 150));
    wall.set("rows", r#"["red", "green", 7]"#);
    wall.tap((400, 150));
    assert_eq!(wall.sent_out(), ["list sent chose 2", "list sent chose 7"]);
}
