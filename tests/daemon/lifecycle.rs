//! Starting, staying alive, sleeping and stopping.

use std::fs::{self, File};
use std::os::unix::net::UnixDatagram;
use std::process::Command;
use std::time::Duration;

use nix::sys::signal::Signal;
use serde_json::Value;

use crate::rig::*;
use crate::{Screenshot, headless};

const SCENE: &str = r##"
background = "#204060"
value.lamp = { initial = false, persist = true }
view = [{ kind = "button", frame = [20, 20, 200, 100], on_tap = { toggle = "lamp" } }]
"##;
const BROKEN: &str = "format = 1\n[[view]]\nkind = 'buton'\n";

fn tap_lamp(daemon: &Daemon<'_>) -> String {
    daemon.ctl(&["tap", "100", "60"]);
    daemon.ctl(&["get", "lamp"])
}

/// A daemon whose scene is named by its config.
fn run_from_config(rig: &Rig, scene: &str) -> Command {
    rig.write("scene.toml", scene);
    let mut command = rig.touchchain();
    command.args(["run", "--headless", "--config"]).arg(rig.write("config.toml", "scene = 'scene.toml'"));
    command.env_remove("NOTIFY_SOCKET");
    command
}

#[test]
fn a_scene_that_is_broken_at_the_start_is_fatal_only_when_named_by_hand() {
    let rig = Rig::new();
    assert!(refuse(run_from_config(&rig, BROKEN).args(["--scene", "scene.toml"])).contains("scene.toml:3:"));

    let daemon = Process::spawn(&mut run_from_config(&rig, BROKEN));
    daemon.expect_log("did you mean `button`?");
    rig.write("scene.toml", SCENE);
    daemon.expect_log("reloaded");
    assert_eq!(succeed(rig.touchchain().args(["ctl", "get", "lamp"])), "false\n");
}

#[test]
fn a_service_with_a_broken_scene_shows_the_error_is_ready_and_feeds_its_watchdog() {
    let rig = Rig::new();
    let systemd = UnixDatagram::bind(rig.path("notify")).unwrap();
    systemd.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    let launch = rig.daemon(BROKEN).args(&["--headless"]).env("NOTIFY_SOCKET", rig.path("notify"));
    let daemon = launch.env("WATCHDOG_USEC", "2000000").start();
    let messages = [(); 3].map(|()| {
        let mut bytes = [0; 64];
        let length = systemd.recv(&mut bytes).unwrap();
        String::from_utf8_lossy(&bytes[..length]).trim().to_owned()
    });
    drop(systemd);
    assert_eq!(messages, ["READY=1", "WATCHDOG=1", "WATCHDOG=1"]);
    assert!(daemon.status()["scene_error"].as_str().unwrap().contains("scene.toml:3:"));
    let picture = Screenshot::of(&daemon);
    assert_ne!(picture.pixel(400, 40), picture.pixel(400, 400));
}

#[test]
fn each_stop_signal_ends_it_cleanly_with_its_values_saved() {
    let rig = Rig::new();
    let mut daemon = headless(&rig, SCENE).start();
    for (signal, lamp) in [(Signal::SIGTERM, "true"), (Signal::SIGINT, "false"), (Signal::SIGHUP, "true")] {
        assert_eq!(tap_lamp(&daemon), lamp);
        assert!(daemon.end_with(signal).success() && !rig.path("socket").exists());
        daemon = headless(&rig, SCENE).start();
        assert_eq!(daemon.ctl(&["get", "lamp"]), lamp);
    }
}

#[test]
fn a_trace_on_standard_output_is_alone_there_and_starts_with_the_contact() {
    let rig = Rig::new();
    let mut command = run_from_config(&rig, SCENE);
    let mut daemon =
        command.args(["--trace", "-"]).stdout(File::create(rig.path("stdout")).unwrap()).spawn().unwrap();
    wait_until("a tap is taken", || {
        rig.touchchain().args(["ctl", "tap", "100", "60"]).output().unwrap().status.success()
    });
    daemon.kill().and_then(|()| daemon.wait()).unwrap();

    let stdout = fs::read_to_string(rig.path("stdout")).unwrap();
    let kinds: Vec<Value> =
        stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()["type"].take()).collect();
    assert!(
        kinds[0] == "contact" && kinds.contains(&"touch".into()) && kinds.contains(&"action".into()),
        "{stdout}"
    );
}

#[test]
fn a_full_disk_under_the_trace_costs_only_a_few_warnings() {
    let rig = Rig::new();
    let daemon = headless(&rig, SCENE).untraced().args(&["--trace", "/dev/full"]).start();
    (0..30).for_each(|_| drop(daemon.ctl(&["tap", "5", "5"])));
    assert_eq!(tap_lamp(&daemon), "true");
    assert_eq!(daemon.log().matches("cannot write the trace").count(), 20);
}

#[test]
fn once_a_tap_is_over_nothing_wakes_it() {
    let rig = Rig::new();
    let daemon = headless(&rig, SCENE).start();
    tap_lamp(&daemon);
    daemon.expect_sleep(Duration::from_secs(1));
}
