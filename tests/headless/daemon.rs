use std::fs;
use std::os::unix::net::UnixDatagram;
use std::time::Duration;

use nix::sys::signal::Signal;
use serde_json::{Value, json};

use crate::support::{PATIENCE, Panel, wait_until};

const SCENE: &str = r##"
format = 1
background = "#204060"

[value.lamp]
initial = false
persist = true

[[view]]
id = "lamp"
kind = "button"
frame = [20, 20, 200, 100]
on_tap = { toggle = "lamp" }

[[view]]
id = "sleep"
kind = "button"
frame = [240, 20, 200, 100]
on_tap = { set = "screen.on", to = false }

[[view]]
kind = "slider"
frame = [20, 140, 400, 48]
bind = "screen.brightness"
"##;
const BACKGROUND: u32 = 0x204060;
const BROKEN: &str = "format = 1\n[[view]]\nkind = 'buton'\n";

fn tap_lamp(panel: &Panel) -> String {
    panel.ctl(&["tap", "100", "60"]);
    panel.ctl(&["get", "lamp"])
}

#[test]
fn a_tap_takes_a_fingers_path_and_the_trace_alone_is_on_standard_output() {
    let mut panel = Panel::new(SCENE, "");
    panel.start(panel.run_command().args(["--trace", "-"]));
    assert_eq!(tap_lamp(&panel), "true");
    let lines: Vec<Value> =
        panel.read("stdout").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let kinds: Vec<&str> = lines.iter().filter_map(|line| line["type"].as_str()).collect();
    assert_eq!((kinds[0], &lines[0]["x"]), ("contact", &json!(100)));
    assert!(kinds.contains(&"touch") && kinds.contains(&"action"), "{kinds:?}");

    wait_until("the tap's frame is timed", || panel.status()["latency"]["median_us"].is_u64());
    assert_eq!(panel.status().get("foreground"), Some(&Value::Null));
}

#[test]
fn a_screenshot_is_upright_and_taps_are_in_scene_points() {
    let mut panel = Panel::new(SCENE, "display.scale = 2");
    panel.start(panel.run_command().args(["--size", "720x1280", "--rotate", "90"]));
    let picture = panel.screenshot();
    assert_eq!((picture.width(), picture.height()), (1280, 720));
    assert!(panel.color_at(400, 200) != BACKGROUND && panel.color_at(400, 260) == BACKGROUND);
    assert_eq!(tap_lamp(&panel), "true");
    assert!(panel.refusal(&["tap", "700", "10"]).contains("640x360"));
}

#[test]
fn bad_requests_are_refused_with_the_reason() {
    let panel = Panel::running(SCENE, "");
    assert!(panel.refusal(&["get", "lmap"]).contains("did you mean `lamp`?"));
    assert!(panel.refusal(&["set", "screen.brightness", "bright"]).contains("0 to 100"));
    assert!(panel.refusal(&["set", "screen.idle", "true"]).contains("cannot be set"));
    assert!(panel.refusal(&["launch", "paint"]).contains("[[app]]"));
}

#[test]
fn the_brightness_starts_from_the_config_and_follows_a_slider_and_ctl() {
    let panel = Panel::running(SCENE, "idle.brightness = 70");
    assert_eq!(panel.ctl(&["get", "screen.brightness"]), "70");
    panel.ctl(&["tap", "220", "164"]);
    assert_eq!(panel.ctl(&["get", "screen.brightness"]), "50");
    panel.ctl(&["set", "screen.brightness", "250"]);
    assert_eq!(panel.ctl(&["get", "screen.brightness"]), "100");
}

#[test]
fn the_tap_that_wakes_presses_nothing_whether_a_button_or_ctl_blanked_the_screen() {
    let panel = Panel::running(SCENE, "");
    for blank in [["tap", "300", "60"], ["set", "screen.on", "off"]] {
        panel.ctl(&blank);
        assert_eq!((panel.ctl(&["get", "screen.on"]).as_str(), panel.color_at(5, 5)), ("false", 0));
        assert_eq!(tap_lamp(&panel), "false");
        assert_eq!((panel.ctl(&["get", "screen.on"]).as_str(), panel.color_at(5, 5)), ("true", BACKGROUND));
    }
    assert_eq!(tap_lamp(&panel), "true");
}

#[test]
fn a_broken_edit_keeps_the_scene_and_shows_the_error_and_a_good_one_keeps_the_values() {
    let panel = Panel::running(SCENE, "");
    let before = panel.screenshot();
    panel.save("scene.toml", BROKEN);
    wait_until("the edit is refused", || panel.status()["scene_error"].is_string());
    assert!(panel.read("log").contains("scene.toml:3:"));
    wait_until("the error shows", || panel.screenshot() != before);
    panel.ctl(&["set", "lamp", "true"]);

    panel.save("scene.toml", &SCENE.replace("#204060", "#602040"));
    wait_until("the new scene shows", || panel.color_at(5, 300) == 0x602040);
    assert_eq!((panel.ctl(&["get", "lamp"]), &panel.status()["scene_error"]), ("true".into(), &Value::Null));
}

#[test]
fn a_broken_scene_is_fatal_on_the_command_line_but_from_the_config_it_waits_to_be_mended() {
    let mut panel = Panel::new(BROKEN, "");
    let output = panel.run_command().args(["--scene", "scene.toml"]).output().unwrap();
    assert!(
        output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains("scene.toml:3:")
    );

    panel.start(&mut panel.run_command());
    assert!(panel.status()["scene_error"].as_str().unwrap().contains("did you mean `button`?"));
    panel.save("scene.toml", SCENE);
    wait_until("the scene shows", || panel.color_at(5, 300) == BACKGROUND);
}

#[test]
fn each_stop_signal_ends_it_cleanly_with_its_values_saved() {
    let mut panel = Panel::running(SCENE, "");
    for (signal, lamp) in [(Signal::SIGTERM, "true"), (Signal::SIGINT, "false"), (Signal::SIGHUP, "true")] {
        assert_eq!(tap_lamp(&panel), lamp);
        assert!(panel.stop(signal).success() && !panel.path("socket").exists());
        panel.start(&mut panel.run_command());
        assert_eq!(panel.ctl(&["get", "lamp"]), lamp);
    }
}

#[test]
fn a_persistent_brightness_outlasts_a_restart() {
    let mut panel = Panel::running(&format!("{SCENE}[value.'screen.brightness']\npersist = true"), "");
    panel.ctl(&["set", "screen.brightness", "35"]);
    panel.stop(Signal::SIGTERM);
    panel.start(&mut panel.run_command());
    assert_eq!(panel.ctl(&["get", "screen.brightness"]), "35");
}

#[test]
fn a_full_disk_under_the_trace_costs_only_a_few_warnings() {
    let mut panel = Panel::new(SCENE, "");
    panel.start(panel.run_command().args(["--trace", "/dev/full"]));
    (0..30).for_each(|_| drop(panel.ctl(&["tap", "5", "5"])));
    assert_eq!(tap_lamp(&panel), "true");
    assert_eq!(panel.read("log").matches("cannot write the trace").count(), 20);
}

#[test]
fn systemd_is_told_of_readiness_and_its_watchdog_is_fed() {
    let mut panel = Panel::new(SCENE, "");
    let systemd = UnixDatagram::bind(panel.path("notify")).unwrap();
    systemd.set_read_timeout(Some(PATIENCE)).unwrap();
    let mut command = panel.run_command();
    command
        .env("NOTIFY_SOCKET", panel.path("notify"))
        .env("WATCHDOG_USEC", "400000")
        .env_remove("WATCHDOG_PID");
    panel.start(&mut command);
    let messages = [(); 3].map(|()| {
        let mut bytes = [0; 64];
        let length = systemd.recv(&mut bytes).unwrap();
        String::from_utf8_lossy(&bytes[..length]).trim().to_owned()
    });
    assert_eq!(messages, ["READY=1", "WATCHDOG=1", "WATCHDOG=1"]);
}

#[test]
fn once_a_tap_is_over_the_loop_sleeps() {
    let panel = Panel::running(SCENE, "");
    panel.ctl(&["tap", "5", "5"]);
    let activity = || {
        let status = fs::read_to_string(format!("/proc/{}/status", panel.pid())).unwrap();
        let lines = status.lines().filter(|line| line.contains("ctxt_switches") || line.starts_with("State"));
        lines.collect::<String>()
    };
    wait_until("it sleeps through a second", || {
        let before = activity();
        std::thread::sleep(Duration::from_secs(1));
        before.contains("sleeping") && activity() == before
    });
}
