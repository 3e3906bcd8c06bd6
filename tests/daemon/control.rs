//! `ctl`, and clients that misbehave.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::os::unix::net::UnixStream;
use std::thread;
use std::time::Duration;

use nix::sys::signal::Signal;
use serde_json::{Value, json};

use crate::rig::*;
use crate::{Screenshot, headless};

const SCENE: &str = r##"
background = "#102030"

[value.lamp]
initial = false

[[view]]
id = "bell"
kind = "button"
frame = [0, 0, 100, 100]
on_tap = [{ send = "ring" }, { toggle = "lamp" }]
"##;

fn connect(rig: &Rig) -> UnixStream {
    let stream = UnixStream::connect(rig.path("socket")).unwrap();
    stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    stream
}

fn lines(stream: UnixStream) -> impl Iterator<Item = Value> {
    BufReader::new(stream).lines().map_while(Result::ok).map(|line| serde_json::from_str(&line).unwrap())
}

fn first_refusal(stream: UnixStream) -> String {
    lines(stream).find_map(|line| Some(line["error"].as_str()?.into())).unwrap()
}

fn assert_a_tap_still_works(daemon: &Daemon<'_>) {
    daemon.ctl(&["set", "lamp", "off"]);
    daemon.ctl(&["tap", "50", "50"]);
    daemon.expect_value("lamp", "true");
}

#[test]
fn get_prints_exactly_what_set_was_given() {
    let rig = Rig::new();
    let daemon = headless(&rig, SCENE).start();
    for text in ["-5", "-0.50", "007", "1e3", "-x", "--loud", "", " two\nlines ", "{lamp}", "\"é\" \\n 🙂"]
    {
        daemon.ctl(&["set", "note", text]);
        assert_eq!(succeed(&mut daemon.ctl_command(&["get", "note"])), format!("{text}\n"));
    }
}

#[test]
fn what_cannot_be_done_fails_with_the_reason() {
    let rig = Rig::new();
    let mut daemon = headless(&rig, SCENE).start();
    let too_long = "x".repeat(70_000);
    for (arguments, reason) in [
        (&["get", "lmap"][..], "lmap"),
        (&["set", "note", &too_long], "64 KiB"),
        (&["launch", "nothing"], "nothing"),
        (&["tap", "nan", "1"], "a number"),
        (&["screenshot", "no/such/folder.png"], "cannot write"),
    ] {
        let message = refuse(&mut daemon.ctl_command(arguments));
        assert!(message.contains(reason), "{message}");
    }
    assert!(daemon.end_with(Signal::SIGTERM).success());
    assert!(!rig.path("socket").exists());
    assert!(refuse(&mut daemon.ctl_command(&["status"])).contains("is `touchchain run` running?"));
}

#[test]
fn status_is_one_object_and_the_environment_names_the_socket() {
    let rig = Rig::new();
    let _daemon = headless(&rig, SCENE).start();
    let status = succeed(rig.touchchain().args(["ctl", "status"]));
    assert_eq!(status.lines().count(), 1);
    assert_eq!(serde_json::from_str::<Value>(&status).unwrap().get("foreground"), Some(&Value::Null));
}

#[test]
fn a_screenshot_is_saved_by_the_client_and_shows_the_scene() {
    let rig = Rig::new();
    let daemon = headless(&rig, SCENE).args(&["--size", "320x240"]).start();
    let screenshot = Screenshot::of(&daemon);
    assert_eq!((screenshot.size, screenshot.pixel(300, 200)), ((320, 240), 0x102030));
    assert_ne!(screenshot.pixel(50, 50), 0x102030);

    fs::create_dir(rig.path("elsewhere")).unwrap();
    succeed(daemon.ctl_command(&["screenshot", "shot.png"]).current_dir(rig.path("elsewhere")));
    assert!(fs::read(rig.path("elsewhere/shot.png")).unwrap().starts_with(b"\x89PNG"));
    let mut client = connect(&rig);
    writeln!(client, "{}", json!({ "version": 1, "command": "screenshot", "path": "shot.png" })).unwrap();
    assert!(lines(client).next().unwrap()["png"].is_string() && !rig.path("shot.png").exists());
}

#[test]
fn watch_prints_sent_actions_and_changes_as_they_happen() {
    let rig = Rig::new();
    let daemon = headless(&rig, SCENE).start();
    let watcher = Process::spawn(&mut daemon.ctl_command(&["watch"]));
    let mut count = 0;
    wait_until("the watcher is listening", || {
        count += 1;
        daemon.ctl(&["set", "count", &count.to_string()]);
        watcher.log().contains(r#""origin":"outside""#)
    });
    daemon.ctl(&["tap", "50", "50"]);
    let line = |holding| serde_json::from_str::<Value>(&watcher.expect_log(holding)).unwrap();
    assert_eq!(line("ring"), json!({ "version": 1, "type": "action", "action": "ring", "view": "bell" }));
    assert_eq!(
        line("lamp"),
        json!({ "version": 1, "type": "value", "name": "lamp", "value": true, "origin": "panel" })
    );
}

#[test]
fn the_socket_is_private_and_is_taken_over_from_a_dead_daemon_only() {
    let rig = Rig::new();
    let mut first = headless(&rig, SCENE).start();
    assert_eq!(rig.path("socket").metadata().unwrap().mode() & 0o777, 0o660);
    let second = "run --headless --config config.toml --scene scene.toml --socket socket";
    assert!(refuse(rig.touchchain().args(second.split(' '))).contains("already listening"));
    assert_a_tap_still_works(&first);
    first.end_with(Signal::SIGKILL);
    assert_a_tap_still_works(&headless(&rig, SCENE).start());
}

#[test]
fn silent_and_half_spoken_clients_lock_nobody_out_and_leave_nothing_behind() {
    let rig = Rig::new();
    let daemon = headless(&rig, SCENE).start();
    let descriptors = daemon.descriptors();
    let mut clients: Vec<_> = (0..400).map(|_| connect(&rig)).collect();
    clients[399].write_all(br#"{"version":1,"comm"#).unwrap();
    assert_a_tap_still_works(&daemon);
    assert!(first_refusal(clients.remove(0)).contains("limit of 128 clients"));
    daemon.expect_sleep(Duration::from_millis(300));
    drop(clients);
    wait_until("their descriptors are closed", || daemon.descriptors() <= descriptors);
}

#[test]
fn a_list_is_set_as_text_or_as_an_array_and_the_longest_is_watched_and_read_whole() {
    let rig = Rig::new();
    let daemon = headless(&rig, SCENE).start();
    daemon.ctl(&["set", "songs", "[1, 2]"]);
    assert_eq!(daemon.ctl(&["get", "songs"]), "[1, 2]");

    let ask = |request: Value| {
        let mut client = BufReader::new(connect(&rig));
        client.get_mut().write_all(format!("{request}\n").as_bytes()).unwrap();
        let mut lines = client.lines().map(|line| serde_json::from_str::<Value>(&line.unwrap()).unwrap());
        assert_eq!(lines.next().unwrap()["ok"], true);
        lines
    };
    let mut watched = ask(json!({ "version": 1, "command": "watch" }));
    let list = json!(["\"".repeat((1 << 19) - 2)]);
    drop(ask(json!({ "version": 1, "command": "set", "name": "songs", "value": list })));
    let text = list.to_string();
    assert_eq!(text.len(), 1 << 20);
    assert!(daemon.ctl(&["get", "songs"]) == text);
    assert!(watched.find(|line| line["name"] == "songs").unwrap()["value"] == text);
}

#[test]
fn floods_of_requests_and_of_noise_stall_nothing_and_do_not_grow_memory() {
    let rig = Rig::new();
    let daemon = headless(&rig, SCENE).start();
    Screenshot::of(&daemon);
    let before = daemon.heap_kib();
    let request = |fields: &str| format!("{{\"version\":1,{fields}}}\n").into_bytes();
    let floods = [
        request(r#""command":"set","name":"note","value":1"#),
        request(r#""command":"screenshot""#),
        request(r#""command":"reload""#),
        (0..=255).collect(),
        b"endless".to_vec(),
    ];
    for flood in floods {
        let (mut client, flood) = (connect(&rig), flood.repeat(1000));
        // It ends when the daemon hangs up, at the latest when that exits.
        thread::spawn(move || while client.write_all(&flood).is_ok() {});
    }
    (0..10).for_each(|_| assert_a_tap_still_works(&daemon));
    daemon.expect_log("length limit of 4 MiB");
    let after = daemon.heap_kib();
    assert!(after < before + 8192, "from {before} to {after} KiB");
}

#[test]
fn a_client_past_the_rate_limit_is_told_so() {
    let rig = Rig::new();
    let _daemon = headless(&rig, SCENE).start();
    let mut client = connect(&rig);
    let reader = client.try_clone().unwrap();
    thread::spawn(move || while client.write_all(&[b'\n'; 4096]).is_ok() {});
    assert!(first_refusal(reader).contains("rate limit"));
}

#[test]
fn a_watcher_that_never_reads_is_dropped_and_others_carry_on() {
    let rig = Rig::new();
    let daemon = headless(&rig, SCENE).start();
    let mut watcher = connect(&rig);
    writeln!(watcher, "{}", json!({ "version": 1, "command": "watch" })).unwrap();
    for step in 0..100 {
        daemon.ctl(&["set", "note", &format!("{step}{}", "x".repeat(60_000))]);
    }
    assert_a_tap_still_works(&daemon);
    assert!(first_refusal(watcher).contains("backlog limit"));
}

#[test]
fn a_client_cannot_invent_values_without_end() {
    let rig = Rig::new();
    let _daemon = headless(&rig, SCENE).start();
    let mut client = connect(&rig);
    let replies = lines(client.try_clone().unwrap());
    thread::spawn(move || {
        let set =
            |number| json!({ "version": 1, "command": "set", "name": format!("name{number}"), "value": 1 });
        (0..100_000).try_for_each(|number| client.write_all(format!("{}\n", set(number)).as_bytes()))
    });
    let mut errors = replies.take(100_000).filter_map(|line| Some(line["error"].as_str()?.to_owned()));
    assert!(errors.find(|error| !error.contains("rate limit")).unwrap().contains("limit"));
}
