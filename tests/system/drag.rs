//! A slider under a real finger, and the world outside.

use std::fs;

use serde_json::json;

use crate::rig::*;

const SENDS_PER_SECOND: f64 = 10.0;
const SCENE: &str = r#"
format = 1

[[view]]
kind = "slider"
frame = [0, 200, 800, 80]
bind = "level"
on_change = { run = ["sh", "-c", 'echo "$0" >> log', "{value}"] }
"#;

#[test]
fn a_drag_is_throttled_in_order_and_its_last_value_goes_out() {
    let rig = Rig::new();
    let mut panel = Touchscreen::official();
    let daemon = rig.daemon(SCENE).start();
    panel.press(0, (20, 240));
    panel.slide(&[(0, (799, 240))], 100);
    panel.lift(0);
    daemon.expect_value("level", "100");
    let sent: Vec<f64> = eventually(|| {
        let log = fs::read_to_string(rig.path("log")).unwrap_or_default();
        if log.ends_with("100\n") {
            Ok(log.lines().map(|line| line.parse().unwrap()).collect())
        } else {
            Err(log)
        }
    });
    let time_of =
        |phase| daemon.trace.expect(json!({ "type": "contact", "phase": phase }))["t"].as_f64().unwrap();
    let [began, ended] = ["began", "ended"].map(time_of);
    let allowed = (ended - began) * SENDS_PER_SECOND + 3.0;
    assert!(sent.is_sorted() && sent.len() as f64 <= allowed, "{sent:?} in {} s", ended - began);
}

#[test]
fn a_value_from_outside_does_not_pull_a_slider_from_under_a_finger() {
    let rig = Rig::new();
    let mut panel = Touchscreen::official();
    let daemon = rig.daemon(SCENE).start();
    panel.press(0, (400, 240));
    panel.slide(&[(0, (799, 240))], 10);
    daemon.expect_value("level", "100");
    daemon.ctl(&["set", "level", "5"]);
    panel.lift(0);
    daemon.trace.expect(json!({ "type": "contact", "phase": "ended" }));
    daemon.expect_value("level", "100");
    daemon.ctl(&["set", "level", "5"]);
    daemon.expect_value("level", "5");
}
