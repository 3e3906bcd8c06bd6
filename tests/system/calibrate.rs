//! `touchchain calibrate`, on a resistive panel whose axes are transposed and cover part of their range.

use std::fs;

use serde_json::json;

use crate::rig::*;
use crate::scenes::*;
use crate::touch::lamp_tap;

const TARGETS: [(u32, u32); 5] = [(80, 58), (720, 58), (720, 422), (80, 422), (400, 240)];
const LAST_TARGET: (u32, u32) = (544, 288);
const TARGET_BLUE: u32 = 0x3d7eff;
const TARGET_GREEN: u32 = 0x34c77b;

fn raw((x, y): (u32, u32)) -> (i32, i32) {
    (3900 - y as i32 * 7, 200 + x as i32 * 4)
}

/// Starts it, and answers each target as it appears with the raw values that `aim` gives.
fn touch_targets(
    rig: &Rig,
    panel: &mut Touchscreen,
    timeout: &str,
    aim: fn((u32, u32)) -> (i32, i32),
) -> Process {
    let calibrate = Process::spawn(rig.touchchain().args(["calibrate", "--timeout", timeout]));
    for target in TARGETS {
        Picture::expect(&[(target, TARGET_BLUE)]).save();
        panel.tap(aim(target));
    }
    calibrate
}

fn saved(rig: &Rig) -> Vec<Vec<u8>> {
    let files = fs::read_dir(rig.path("state/calibration")).into_iter().flatten();
    files.map(|file| fs::read(file.unwrap().path()).unwrap()).collect()
}

#[test]
fn a_confirmed_calibration_places_the_daemons_touches_until_it_is_reset() {
    let Some(rig) = Rig::in_guest() else { return };
    let mut panel = Touchscreen::resistive();
    let mut calibrate = touch_targets(&rig, &mut panel, "600", raw);
    Picture::expect(&[(LAST_TARGET, TARGET_GREEN)]).save();
    assert!(saved(&rig).is_empty());
    panel.tap(raw(LAST_TARGET));
    assert!(calibrate.wait().success());

    let on_lamp = raw((ON_LAMP.0 as u32, ON_LAMP.1 as u32));
    let daemon = rig.daemon(PANEL).start();
    panel.tap(on_lamp);
    daemon.trace.expect(lamp_tap());
    drop(daemon);

    assert!(succeed(rig.touchchain().args(["calibrate", "--reset"])).contains("removed"));
    let daemon = rig.daemon(PANEL).start();
    panel.tap(on_lamp);
    daemon.trace.expect(json!({"type": "touch", "view": "blue", "phase": "ended"}));
}

#[test]
fn a_calibration_that_is_not_confirmed_leaves_the_one_before() {
    let Some(rig) = Rig::in_guest() else { return };
    let mut panel = Touchscreen::resistive();
    let mut calibrate = touch_targets(&rig, &mut panel, "600", raw);
    Picture::expect(&[(LAST_TARGET, TARGET_GREEN)]);
    panel.tap(raw(LAST_TARGET));
    assert!(calibrate.wait().success());
    let before = saved(&rig);

    let mut calibrate = touch_targets(&rig, &mut panel, "1", |(x, y)| raw((800 - x, y)));
    assert_eq!(calibrate.wait().code(), Some(1));
    calibrate.expect_log("not confirmed in time");
    assert_eq!(saved(&rig), before);
}

#[test]
fn it_says_what_to_do_when_the_daemon_has_the_display_or_there_is_no_touchscreen() {
    let Some(rig) = Rig::in_guest() else { return };
    assert!(refuse(rig.touchchain().arg("calibrate")).contains("no touchscreen"));
    let _panel = Touchscreen::resistive();
    let _daemon = rig.daemon(PANEL).start();
    let message = refuse(rig.touchchain().arg("calibrate"));
    assert!(
        message.contains("systemctl stop touchchain") && message.contains("systemctl start"),
        "{message}"
    );
}
