//! The lock across restarts, crashes and broken scenes.

use std::fs;
use std::time::{Duration, Instant};

use nix::sys::signal::Signal;

use crate::rig::*;

const KIOSK: &str = r#"format = 1
[[view]]
id = "leave"
kind = "button"
on_tap = { lock = true }

[lock]
pin = "6047"
at_start = false
"#;

/// As under systemd, where a broken scene does not end the daemon.
fn start<'a>(rig: &'a Rig, scene: &str) -> Daemon<'a> {
    rig.daemon(scene).args(&["--headless"]).env("NOTIFY_SOCKET", rig.path("nobody")).start()
}

fn is_locked(daemon: &Daemon<'_>) -> bool {
    daemon.status()["locked"].as_bool().unwrap()
}

fn enter(daemon: &Daemon<'_>, pin: &str) {
    pin.chars().for_each(|digit| daemon.tap_view(&format!("pin_{digit}")));
}

#[test]
fn a_locked_panel_is_locked_after_a_crash_whatever_has_become_of_its_scene() {
    let rig = Rig::new();
    let broken = [
        KIOSK.replace("button\"", "image\"\npath = \"gone.png\""),
        KIOSK.replace("\"6047\"", "6047\""),
        "not a scene".into(),
        String::new(),
    ];
    for scene in broken.iter().chain([&KIOSK.into()]) {
        let mut daemon = start(&rig, KIOSK);
        assert!(!is_locked(&daemon));
        daemon.tap_view("leave");
        daemon.end_with(Signal::SIGKILL);
        let daemon = start(&rig, scene);
        assert!(is_locked(&daemon), "{scene}");
        enter(&daemon, "6047");
        assert!(!is_locked(&daemon), "{scene}");
    }
    assert!(!std::fs::read_to_string(rig.path("state/lock.json")).unwrap().contains("6047"));
}

#[test]
fn a_scene_that_is_broken_from_the_first_start_locks_and_a_shell_opens_it() {
    let rig = Rig::new();
    let daemon = start(&rig, &KIOSK.replace("\"6047\"", "\"6047"));
    assert_eq!(daemon.view("pin_lock")["text"], "Locked\nRun touchchain ctl unlock");
    enter(&daemon, "6047");
    assert!(is_locked(&daemon));
    daemon.ctl(&["unlock"]);
    assert!(!is_locked(&daemon) && daemon.view("banner")["text"].as_str().unwrap().contains("scene.toml:8"));
}

#[test]
fn a_start_on_a_scene_without_its_lock_opens_the_panel_only_after_the_grace() {
    let rig = Rig::new();
    let mut daemon = start(&rig, KIOSK);
    daemon.tap_view("leave");
    daemon.end_with(Signal::SIGTERM);
    let started = Instant::now();
    let daemon = start(&rig, "[[view]]\nkind = 'label'");
    wait_until("the lock opens", || !is_locked(&daemon));
    assert!(started.elapsed() >= Duration::from_secs(2) && !rig.path("state/lock.json").exists());
}

#[test]
fn a_file_that_is_empty_in_mid_save_changes_nothing() {
    let rig = Rig::new();
    let daemon = start(&rig, KIOSK);
    daemon.tap_view("leave");
    rig.write("scene.toml", "");
    daemon.expect_log("the file is empty");
    assert!(is_locked(&daemon));
    rig.write("scene.toml", KIOSK);
    daemon.expect_log("reloaded");
    assert!(is_locked(&daemon));
}

#[test]
fn the_count_of_wrong_pins_and_its_delay_survive_a_crash() {
    let rig = Rig::new();
    let mut daemon = start(&rig, KIOSK);
    daemon.tap_view("leave");
    daemon.end_with(Signal::SIGKILL);
    // Long enough that no slow machine can outwait it.
    let record = std::fs::read_to_string(rig.path("state/lock.json")).unwrap();
    rig.write("state/lock.json", record.replace("\"wrong_tries\":0", "\"wrong_tries\":9"));
    let mut daemon = start(&rig, KIOSK);
    enter(&daemon, "1234");
    daemon.end_with(Signal::SIGKILL);

    let daemon = start(&rig, KIOSK);
    enter(&daemon, "6047");
    let heading = daemon.view("pin_lock")["text"].to_string();
    assert!(heading.contains("Try again in 1") && heading.contains("min"), "{heading}");
    daemon.ctl(&["unlock"]);
    daemon.tap_view("leave");
    enter(&daemon, "6047");
    assert!(!is_locked(&daemon));
}

#[test]
fn a_guarded_switch_is_neither_announced_nor_saved_before_its_pin() {
    let rig = Rig::new();
    let switch = "kind = \"switch\"\nbind = \"armed\"\non_change = { send = \"disarm\", pin = true }";
    let scene = KIOSK.replace("kind = \"button\"\non_tap = { lock = true }", switch)
        + "[value.armed]\ninitial = true\npersist = true";
    let mut daemon = start(&rig, &scene);
    daemon.tap_view("leave");
    daemon.tap_view("pin_cancel");
    assert_eq!(daemon.view("leave")["value"], true);
    daemon.tap_view("leave");
    daemon.end_with(Signal::SIGTERM);
    assert!(!rig.path("state/values.json").exists());

    let daemon = start(&rig, &scene);
    daemon.tap_view("leave");
    enter(&daemon, "6047");
    daemon.expect_value("armed", "false");
}

#[test]
fn a_lock_that_cannot_be_saved_still_locks_and_says_so() {
    let rig = Rig::new();
    fs::create_dir_all(rig.path("state/lock.json")).unwrap();
    let daemon = start(&rig, "format = 2\nlock.pin = '6047'\nview = [{}]");
    daemon.expect_log("the lock will not outlive a restart");
    assert!(is_locked(&daemon));
}
