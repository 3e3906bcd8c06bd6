//! A navigation and a dial under a real finger.

use serde_json::json;

use crate::rig::*;
use crate::scenes::{BLUE, RED};

/// On the second screen, a slider lies under the left edge.
const SCREENS: &str = r##"
format = 2
padding = 0
value.level.initial = 50

[[view]]
id = "house"
kind = "navigation"

[[view.children]]
id = "rooms"
color = "#f02010"
children = [{ kind = "button", frame = [300, 200, 200, 80], on_tap = { push = "hall" } }]

[[view.children]]
id = "hall"
color = "#1040f0"
on_disappear = { send = "left" }
children = [{ kind = "slider", frame = [0, 200, 800, 80], bind = "level" }]
"##;

const DIAL: &str = r#"
format = 2
value.target.initial = 20
view = [{ kind = "dial", frame = [200, 40, 400, 400], bind = "target", min = 10, max = 30, thickness = 40 }]
"#;

#[test]
fn a_drag_from_the_edge_follows_the_finger_beats_a_slider_and_can_be_taken_back() {
    let rig = Rig::new();
    let mut panel = Touchscreen::official();
    let daemon = rig.daemon(SCREENS).start();
    let hall_in_front = [((0, 20), BLUE), ((799, 20), BLUE)];
    panel.tap((400, 240));
    daemon.expect_value("house.page", "hall");
    Picture::expect(&hall_in_front);

    panel.press(0, (4, 240));
    panel.slide(&[(0, (500, 240))], 20);
    eventually(|| {
        let screen = Picture::on_screen();
        let is_parted = !screen.has((440, 20), BLUE) && screen.has((520, 20), BLUE);
        is_parted.then_some(()).ok_or("the screen's edge is not at the finger".to_owned())
    });
    panel.slide(&[(0, (60, 240))], 20);
    panel.lift(0);
    Picture::expect(&hall_in_front);
    daemon.expect_value("house.page", "hall");

    panel.press(0, (4, 240));
    panel.slide(&[(0, (700, 240))], 20);
    panel.lift(0);
    daemon.trace.expect(json!({ "type": "action", "view": "hall", "event": "disappear" }));
    Picture::expect(&[((0, 20), RED), ((799, 20), RED)]);
    daemon.expect_value("house.page", "rooms");
    daemon.expect_value("level", "50");
}

#[test]
fn a_dial_follows_a_finger_round_and_stays_at_its_end_as_the_finger_crosses_the_gap() {
    let rig = Rig::new();
    let mut panel = Touchscreen::official();
    let daemon = rig.daemon(DIAL).start();
    let on_arc = |degrees: i32| {
        let (sine, cosine) = f64::from(degrees).to_radians().sin_cos();
        (400 + (180.0 * sine) as i32, 240 - (180.0 * cosine) as i32)
    };
    panel.press(0, on_arc(0));
    (1..=9).for_each(|step| panel.slide(&[(0, on_arc(step * 9))], 2));
    daemon.expect_value("target", "26");
    (10..=27).for_each(|step| panel.slide(&[(0, on_arc(step * 9))], 2));
    panel.lift(0);
    daemon.trace.expect(json!({ "type": "contact", "phase": "ended" }));
    daemon.expect_value("target", "30");
}
