//! Rotation, brightness and blanking.

use nix::sys::signal::Signal;

use crate::rig::*;
use crate::{Screenshot, headless};

const SCENE: &str = r##"
background = "#204060"
value.lamp.initial = false
view = [
    { kind = "button", frame = [20, 20, 200, 100], on_tap = { toggle = "lamp" } },
    { kind = "button", frame = [240, 20, 200, 100], on_tap = { set = "screen.on", to = false } },
    { kind = "slider", frame = [20, 140, 400, 48], bind = "screen.brightness" },
]
"##;
const BACKGROUND: u32 = 0x204060;

fn tap_lamp(daemon: &Daemon<'_>) -> String {
    daemon.ctl(&["tap", "100", "60"]);
    daemon.ctl(&["get", "lamp"])
}

#[test]
fn a_screenshot_is_upright_and_taps_are_in_scene_points() {
    let rig = Rig::new();
    let daemon = headless(&rig, SCENE)
        .config("display.scale = 2")
        .args(&["--size", "720x1280", "--rotate", "90"])
        .start();
    let picture = Screenshot::of(&daemon);
    assert_eq!(picture.size, (1280, 720));
    assert!(picture.pixel(400, 200) != BACKGROUND && picture.pixel(400, 260) == BACKGROUND);
    assert_eq!(tap_lamp(&daemon), "true");
    assert!(refuse(&mut daemon.ctl_command(&["tap", "700", "10"])).contains("640x360"));
}

#[test]
fn the_frame_that_answers_a_tap_is_timed() {
    let rig = Rig::new();
    let daemon = headless(&rig, SCENE).start();
    assert!(daemon.status()["latency"]["median_us"].is_null());
    tap_lamp(&daemon);
    wait_until("there is a figure", || daemon.status()["latency"]["median_us"].is_u64());
}

#[test]
fn the_brightness_starts_from_the_config_and_follows_a_slider_and_ctl() {
    let rig = Rig::new();
    let daemon = headless(&rig, SCENE).config("idle.brightness = 70").start();
    assert_eq!(daemon.ctl(&["get", "screen.brightness"]), "70");
    daemon.ctl(&["tap", "220", "164"]);
    assert_eq!(daemon.ctl(&["get", "screen.brightness"]), "50");
    daemon.ctl(&["set", "screen.brightness", "250"]);
    assert_eq!(daemon.ctl(&["get", "screen.brightness"]), "100");
    assert!(refuse(&mut daemon.ctl_command(&["set", "screen.brightness", "bright"])).contains("0 to 100"));
    assert!(refuse(&mut daemon.ctl_command(&["set", "screen.idle", "true"])).contains("cannot be set"));
}

#[test]
fn a_persistent_brightness_outlasts_a_restart() {
    let rig = Rig::new();
    let start = || headless(&rig, &format!("{SCENE}value.'screen.brightness'.persist = true")).start();
    let mut daemon = start();
    daemon.ctl(&["set", "screen.brightness", "35"]);
    daemon.end_with(Signal::SIGTERM);
    assert_eq!(start().ctl(&["get", "screen.brightness"]), "35");
}

#[test]
fn the_tap_that_wakes_presses_nothing_whether_a_button_or_ctl_blanked_the_screen() {
    let rig = Rig::new();
    let daemon = headless(&rig, SCENE).start();
    let screen = || (daemon.ctl(&["get", "screen.on"]), Screenshot::of(&daemon).pixel(5, 5));
    for blank in [["tap", "300", "60"], ["set", "screen.on", "off"]] {
        daemon.ctl(&blank);
        assert_eq!(screen(), ("false".into(), 0));
        assert_eq!(tap_lamp(&daemon), "false");
        assert_eq!(screen(), ("true".into(), BACKGROUND));
    }
    assert_eq!(tap_lamp(&daemon), "true");
}

#[test]
fn an_idle_trigger_that_blanks_the_screen_counts_again_from_each_waking() {
    let rig = Rig::new();
    let scene = "format = 2
        value.naps.initial = 0
        trigger = [{ idle = 0.2, do = [{ set = 'screen.on', to = false }, { set = 'naps', to = '{{ naps + 1 }}' }] }]";
    let daemon = rig.daemon(scene).args(&["--headless"]).start();
    daemon.expect_value("naps", "1");
    daemon.ctl(&["tap", "10", "10"]);
    daemon.expect_value("naps", "2");
    daemon.ctl(&["set", "screen.on", "true"]);
    daemon.expect_value("naps", "3");
}

#[test]
fn a_loop_of_triggers_through_the_screens_own_values_is_stopped() {
    let rig = Rig::new();
    let scene =
        "format = 2\ntrigger = [{ changed = 'screen.idle', do = { set = 'screen.on', to = '{{ value }}' } }]";
    let daemon = rig.daemon(scene).args(&["--headless"]).start();
    daemon.ctl(&["set", "screen.on", "false"]);
    daemon.expect_log("a loop of triggers was stopped");
    daemon.status();
}
