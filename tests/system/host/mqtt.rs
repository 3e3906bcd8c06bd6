//! A scene's feeds and `publish` actions against mosquitto.

use std::fs::File;
use std::process::Command;

use nix::sys::signal::Signal;

use super::broker::{Authority, BASE, Broker};
use crate::rig::*;

const SCENE: &str = r#"
format = 1

[value.temperature]
initial = "none"
mqtt = "home/climate"
field = "air.temperature"
factor = 0.1

[value.note]
initial = "none"
mqtt = "home/+/note"

[value.lamp]
initial = false
mqtt = "home/lamp"
publish = "home/lamp"

[value.room]
initial = "hall"

[[view]]
kind = "button"
frame = [0, 0, 100, 100]
on_tap = { publish = "home/{room}/bell", payload = "ring" }

[[view]]
kind = "switch"
frame = [200, 0, 100, 100]
bind = "lamp"
on_change = { publish = "home/changed", payload = "{value}" }
"#;
const TAP_BELL: [&str; 3] = ["tap", "50", "50"];
const TAP_LAMP: [&str; 3] = ["tap", "250", "50"];
const PASSWORD: &str = "correct horse";

/// The topics that the scene published to, once a tap on the bell has come through after them.
fn topics_up_to_a_ring(broker: &Broker<'_>, daemon: &Daemon<'_>) -> Vec<String> {
    let listener = broker.listen("home/#");
    daemon.ctl(&TAP_BELL);
    listener.expect("home/hall/bell", "ring");
    broker.topics_from_panel().into_iter().filter(|topic| !topic.starts_with(BASE)).collect()
}

#[test]
fn values_come_in_retained_or_live_by_field_and_by_wildcard() {
    let rig = Rig::new();
    let broker = Broker::start(&rig);
    broker.retain("home/climate", r#"{"air":{"temperature":213}}"#);
    let daemon = broker.join(broker.panel(SCENE));
    daemon.expect_value("temperature", "21.3");
    broker.publish("home/climate", r#"{"battery":80}"#);
    broker.publish("home/climate", "not JSON");
    broker.publish("home/küche/note", "{lamp} $(reboot)");
    daemon.expect_value("note", "{lamp} $(reboot)");
    daemon.expect_value("temperature", "21.3");
}

#[test]
fn what_devices_really_send_is_read_and_what_cannot_be_is_named_once() {
    let rig = Rig::new();
    let broker = Broker::start(&rig);
    let daemon = broker.join(broker.panel(SCENE));
    let utf16: Vec<u8> = r#"{"air":{"temperature":77}}"#.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (topic, payload, name, value) in [
        ("home/climate", &br#"{"air":{"dew":nan,"temperature":184}}"#[..], "temperature", "18.4"),
        ("home/climate", b"{\"air\":{\"temperature\":\"190,5\"}}\0\0\0", "temperature", "19.05"),
        ("home/climate", &utf16, "temperature", "7.7"),
        ("home/shed/note", b"Fr\xf6sche bei 9 \xb0C", "note", "Frösche bei 9 °C"),
        ("home/shed/note", b"  18446744073709551617\r\n", "note", "18446744073709551617"),
    ] {
        broker.publish("home/climate", "restarting");
        broker.publish_bytes(topic, payload);
        daemon.expect_value(name, value);
    }
    daemon.expect_log("needs JSON");
    assert_eq!(daemon.log().matches("value `").count(), 1);
}

#[test]
fn an_incoming_value_is_not_echoed_and_fires_no_action_but_a_tap_does_both() {
    let rig = Rig::new();
    let broker = Broker::start(&rig);
    let daemon = broker.join(broker.panel(SCENE));
    broker.publish("home/lamp", "ON");
    daemon.expect_value("lamp", "ON");
    assert_eq!(topics_up_to_a_ring(&broker, &daemon), ["home/hall/bell"]);

    daemon.ctl(&TAP_LAMP);
    // By the time that this is in, so is the panel's own message, which came back before it.
    wait_until("the switch is published", || broker.topics_from_panel().contains(&"home/lamp".into()));
    broker.publish("home/hall/note", "after");
    daemon.expect_value("note", "after");
    let mut topics = topics_up_to_a_ring(&broker, &daemon);
    topics.sort();
    assert_eq!(topics, ["home/changed", "home/hall/bell", "home/hall/bell", "home/lamp"]);
}

#[test]
fn a_value_cannot_turn_into_a_wildcard_or_cost_the_connection() {
    let rig = Rig::new();
    let broker = Broker::start(&rig);
    let daemon = broker.join(broker.panel(SCENE));
    for room in ["#", "+", "a\u{1}b", "hall"] {
        daemon.ctl(&["set", "room", room]);
        daemon.ctl(&TAP_BELL);
    }
    let topics = topics_up_to_a_ring(&broker, &daemon);
    assert!(topics.iter().all(|topic| !topic.contains(['#', '+', '\u{1}'])), "{topics:?}");
    assert_eq!(broker.connections(), 1);
}

#[test]
fn taps_made_offline_are_refused_and_the_panel_subscribes_again_when_the_broker_is_back() {
    let rig = Rig::new();
    let mut broker = Broker::start(&rig);
    let daemon = broker.join(broker.panel(SCENE));
    broker.kill();
    daemon.expect_value("mqtt.online", "false");
    daemon.ctl(&TAP_BELL);
    daemon.ctl(&TAP_LAMP);
    daemon.expect_log("not published: the broker is offline");

    broker.start_again();
    broker.expect_panel(&daemon);
    broker.publish("home/hall/note", "back");
    daemon.expect_value("note", "back");
    assert_eq!(topics_up_to_a_ring(&broker, &daemon), ["home/hall/bell"]);
}

#[test]
fn a_panel_that_starts_before_its_broker_joins_it_later() {
    let rig = Rig::new();
    let mut broker = Broker::start(&rig);
    broker.kill();
    let daemon = broker.panel(SCENE).start();
    daemon.expect_log("is offline");
    daemon.expect_value("mqtt.online", "false");
    broker.start_again();
    broker.expect_panel(&daemon);
}

#[test]
fn a_frozen_broker_counts_as_offline_and_does_not_freeze_the_panel() {
    let rig = Rig::new();
    let broker = Broker::start(&rig);
    let daemon = broker.join(broker.panel(SCENE).config("mqtt.keep_alive_seconds = 1"));
    broker.process().while_stopped(|| daemon.expect_value("mqtt.online", "false"));
    broker.expect_panel(&daemon);
}

#[test]
fn the_broker_says_offline_after_a_crash_and_after_a_clean_exit() {
    let rig = Rig::new();
    let broker = Broker::start(&rig);
    for signal in [Signal::SIGKILL, Signal::SIGTERM] {
        let mut daemon = broker.join(broker.panel(SCENE));
        daemon.end_with(signal);
        broker.expect_retained(&format!("{BASE}/status"), Some("offline"));
        let said_goodbye = || broker.process().log().contains("Received DISCONNECT from touchchain-hall");
        wait_until("only a clean exit says goodbye", || said_goodbye() == (signal == Signal::SIGTERM));
    }
}

#[test]
fn a_wrong_password_is_named_and_can_be_mended_and_no_password_is_logged() {
    let rig = Rig::new();
    let accounts = rig.path("accounts");
    succeed(Command::new("mosquitto_passwd").args(["-c", "-b"]).arg(&accounts).args(["panel", PASSWORD]));
    let broker = Broker::with(&rig, &format!("password_file {}", accounts.display()));
    let file = rig.write("password", "wrong horse\n");
    let launch =
        broker.panel(SCENE).config(&format!("mqtt = {{ user = 'panel', password_file = {file:?} }}"));
    let daemon = launch.env("TOUCHCHAIN_LOG", "trace").start();
    daemon.expect_log("check mqtt.user and mqtt.password_file");
    daemon.expect_value("mqtt.online", "false");
    rig.write("password", format!("{PASSWORD}\n"));
    broker.expect_panel(&daemon);
    assert!(!daemon.log().contains("horse") && !daemon.status().to_string().contains("horse"));
}

#[test]
fn tls_trusts_a_ca_file_or_the_systems_roots() {
    let rig = Rig::new();
    let authority = Authority::new(&rig, "home");
    let broker = Broker::with(&rig, &authority.certify("127.0.0.1"));
    broker.retain("home/hall/note", "in private");
    let launches = [
        broker.panel(SCENE).config(&format!("mqtt.ca_file = {:?}", authority.certificate())),
        broker.panel(SCENE).config("mqtt.tls = true").env("SSL_CERT_FILE", authority.certificate()),
    ];
    for launch in launches {
        launch.start().expect_value("note", "in private");
    }
}

#[test]
fn tls_refuses_a_certificate_from_another_authority_or_for_another_host() {
    let rig = Rig::new();
    let [home, stranger] = ["home", "stranger"].map(|name| Authority::new(&rig, name));
    for (signer, address, fault) in
        [(&stranger, "127.0.0.1", "UnknownIssuer"), (&home, "127.0.0.2", "not valid for")]
    {
        let broker = Broker::with(&rig, &signer.certify(address));
        let daemon = broker.panel(SCENE).config(&format!("mqtt.ca_file = {:?}", home.certificate())).start();
        let complaint = daemon.expect_log("TLS failed");
        assert!(complaint.contains(fault), "{complaint}");
        assert_eq!(broker.connections(), 0);
    }
}

#[test]
fn the_longest_list_comes_in_bare_or_in_a_field_and_goes_out() {
    let scene = r#"
        format = 1
        value.bare = { mqtt = "home/bare" }
        value.picked = { mqtt = "home/player", field = "songs" }
        view = [{ kind = "button", frame = [0, 0, 100, 100], on_tap = { publish = "home/copy", payload = "{bare}" } }]
    "#;
    let rig = Rig::new();
    let broker = Broker::start(&rig);
    let list = format!("[\"{}\"]", "x".repeat((1 << 20) - 4));
    broker.retain("home/bare", &list);
    broker.retain("home/player", &format!("{{\"songs\":{list}}}"));
    let daemon = broker.join(broker.panel(scene));
    for name in ["bare", "picked"] {
        wait_until(name, || daemon.value(name).is_ok_and(|value| value == list));
    }
    let listener = broker.listen("home/copy");
    daemon.ctl(&TAP_BELL);
    wait_until("the list is published", || listener.copies_of(&list) == 1);
}

#[test]
fn oversized_messages_are_named_and_do_not_wedge_the_link() {
    let rig = Rig::new();
    let broker = Broker::start(&rig);
    let huge = "x".repeat(3 << 20);
    broker.retain("home/climate", &huge);
    let daemon = broker.panel(SCENE).start();
    daemon.expect_log("`home/climate` is not read: it brings a message over the limit of 2 MiB");
    broker.expect_panel(&daemon);

    broker.publish("home/hall/note", &"x".repeat(100_000));
    daemon.expect_log("value `note`: the text is over the length limit of 64 KiB");
    let before = broker.connections();
    broker.publish("home/hall/note", &huge);
    broker.retain("home/hall/note", "small");
    daemon.expect_value("note", "small");
    assert_eq!(broker.connections(), before + 1);
    assert_eq!(daemon.log().matches("is not read").count(), 1);
}

#[test]
fn a_flood_ends_on_its_last_value_and_leaves_memory_flat() {
    let rig = Rig::new();
    let broker = Broker::start(&rig);
    let daemon = broker.join(broker.panel(SCENE));
    let padding = "x".repeat(1000);
    let flood = |count: u32| {
        let line = |step| format!("{{\"air\":{{\"temperature\":{step}0}},\"padding\":\"{padding}\"}}\n");
        let lines = File::open(rig.write("flood", (1..=count).map(line).collect::<String>())).unwrap();
        succeed(broker.client("mosquitto_pub").args(["-t", "home/climate", "-q", "1", "-l"]).stdin(lines));
        daemon.expect_value("temperature", &count.to_string());
        daemon.heap_kib()
    };
    let (before, after) = (flood(1000), flood(30_000));
    assert!(after < before + 2048, "30 MB of messages took it from {before} to {after} KiB");
    assert_eq!(broker.connections(), 1);
}

#[test]
fn a_reload_moves_subscriptions_without_reconnecting() {
    let rig = Rig::new();
    let broker = Broker::start(&rig);
    broker.retain("home/climate", r#"{"air":{"temperature":200,"humidity":550}}"#);
    broker.retain("garden/note", "frost");
    let daemon = broker.join(broker.panel(SCENE));
    daemon.expect_value("temperature", "20");
    rig.write(
        "scene.toml",
        SCENE.replace("home/+/note", "garden/note").replace("air.temperature", "air.humidity"),
    );
    daemon.expect_value("note", "frost");
    daemon.expect_value("temperature", "55");
    broker.process().expect_log("touchchain-hall home/+/note");
    assert_eq!(broker.connections(), 1);
}
