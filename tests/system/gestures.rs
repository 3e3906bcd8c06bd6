//! Gestures made on a virtual touchscreen.

use std::time::Duration;

use serde_json::json;

use crate::rig::*;
use crate::scenes::{BLUE, RED};

const PAD: &str = r#"
format = 1

[[view]]
id = "pad"
frame = [0, 0, 700, 480]
on_pinch = { set = "zoom", to = "{value}" }
on_long_press = { send = "held" }
"#;

/// A button on a red page, above a long blue one.
const LIST: &str = r##"
format = 1

[[view]]
id = "list"
kind = "scroll"
frame = [0, 0, 700, 480]

[[view]]
id = "top"
parent = "list"
frame = [0, 0, 700, 900]
color = "#f02010"

[[view]]
id = "row"
parent = "top"
kind = "button"
frame = [200, 380, 300, 90]

[[view]]
id = "rest"
parent = "list"
frame = [0, 900, 700, 100000]
color = "#1040f0"
"##;

#[test]
fn two_fingers_that_spread_are_a_pinch() {
    let rig = Rig::new();
    let mut panel = Touchscreen::official();
    let daemon = rig.daemon(PAD).start();
    panel.update(&[(0, Some((300, 240))), (1, Some((400, 240)))]);
    panel.slide(&[(0, (150, 240)), (1, (550, 240))], 15);
    panel.update(&[(0, None), (1, None)]);
    for state in ["began", "changed", "ended"] {
        daemon.trace.expect(json!({"type": "gesture", "view": "pad", "gesture": "pinch", "state": state}));
    }
    let zoom: f64 = daemon.ctl(&["get", "zoom"]).parse().unwrap();
    assert!((2.5..=4.0).contains(&zoom), "fingers that went from 100 to 400 apart gave {zoom}");
}

#[test]
fn a_finger_that_sends_nothing_more_becomes_a_long_press() {
    let rig = Rig::new();
    let mut panel = Touchscreen::official();
    let daemon = rig.daemon(PAD).start();
    panel.press(0, (300, 240));
    daemon.trace.expect(json!({"type": "action", "view": "pad", "event": "long_press"}));
}

#[test]
fn a_fling_from_a_button_scrolls_on_after_the_lift_presses_nothing_and_ends_in_sleep() {
    let rig = Rig::new();
    let mut panel = Touchscreen::official();
    let daemon = rig.daemon(LIST).start();
    Picture::expect(&[((50, 470), RED)]);
    // On one processor, a repaint between the last move and the lift would look like a pause.
    daemon.while_stopped(|| {
        panel.press(0, (350, 440));
        panel.slide(&[(0, (350, 40))], 8);
        panel.lift(0);
    });
    // The finger alone moved the list 400 points, and the blue starts 420 below the screen.
    Picture::expect(&[((50, 400), BLUE)]);
    daemon.expect_sleep(Duration::from_secs(2));
    let offsets = daemon.trace.column(json!({"type": "scroll", "view": "list"}), "y");
    let offsets: Vec<f64> = offsets.iter().map(|offset| offset.as_f64().unwrap()).collect();
    assert!(offsets.is_sorted() && offsets.last() > Some(&500.0), "{offsets:?}");
    assert_eq!(daemon.trace.all(json!({"type": "action", "view": "row"})).len(), 0);
}
