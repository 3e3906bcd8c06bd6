//! Unknown and pending values, and guards, against a real broker.

use nix::sys::signal::Signal;

use super::broker::{BASE, Broker};
use crate::rig::*;

const VAN: &str = r#"
lock = { pin = "8150", at_start = false }
value.heat = { mqtt = "van/heater", field = "target", publish = "van/heater/set", reply_within = 1 }
value.valve = { mqtt = "van/valve", publish = "van/valve/set", on = "OPEN", off = ["CLOSED", "CLOSING"] }
value.fan.publish = "van/fan/set"
view = [
    { id = "heat", kind = "stepper", bind = "heat", min = 5, max = 30, expose = true },
    { id = "valve", kind = "switch", bind = "valve" },
    { id = "fan", kind = "switch", bind = "fan", expose = { acts = true } },
    { id = "door", kind = "button", expose = true, on_tap = { publish = "van/door", payload = "open", pin = true } },
    { id = "horn", kind = "button", expose = true },
]"#;

fn join<'a>(broker: &Broker<'a>, scene: &str) -> Daemon<'a> {
    broker.join(broker.panel(scene).config("mqtt.discovery = true").env("NOTIFY_SOCKET", "/nonexistent"))
}

#[track_caller]
fn expect_held(daemon: &Daemon<'_>, id: &str, wanted: &str) {
    eventually(|| {
        let view = daemon.view(id);
        let found = format!("{} {}", view["value"], view["state"].as_str().unwrap());
        if found == wanted { Ok(()) } else { Err(format!("`{id}` holds {found}, not {wanted}")) }
    });
}

#[test]
fn a_thermostat_is_stepped_only_from_a_real_reading_and_goes_back_if_it_does_not_answer() {
    let rig = Rig::new();
    let broker = Broker::start(&rig);
    let (daemon, listener) = (join(&broker, VAN), broker.listen("van/+/set"));
    broker.publish("van/heater", r#"{"fuel":40}"#);
    broker.publish("van/valve", "closing");
    expect_held(&daemon, "valve", "false known");
    assert!(!daemon.ctl(&["views"]).contains("toast"));
    daemon.tap_view("heat");
    expect_held(&daemon, "heat", "null unknown");

    broker.publish("van/heater", r#"{"target":19,"inside":nan}"#);
    expect_held(&daemon, "heat", "19 known");
    daemon.tap_view("heat");
    listener.expect("van/heater/set", "20");
    daemon.expect_log("`heat` did not answer");
    expect_held(&daemon, "heat", "19 known");
    assert_eq!(listener.heard().len(), 1);

    broker.publish("van/heater", r#"{"target":null}"#);
    daemon.expect_unknown("heat");
    broker.expect_retained(&format!("{BASE}/value/heat"), None);
}

#[test]
fn a_switch_is_pending_until_its_device_answers_and_does_not_move_while_the_broker_is_down() {
    let rig = Rig::new();
    let mut broker = Broker::start(&rig);
    broker.retain("van/valve", "CLOSED");
    let daemon = join(&broker, VAN);
    expect_held(&daemon, "valve", "false known");
    let listener = broker.listen("van/valve/set");
    daemon.tap_view("valve");
    listener.expect("van/valve/set", "OPEN");
    expect_held(&daemon, "valve", "true pending");
    broker.publish("van/valve", "OPEN");
    expect_held(&daemon, "valve", "true known");

    drop(listener);
    broker.kill();
    daemon.expect_value("mqtt.online", "false");
    daemon.tap_view("valve");
    daemon.expect_log("the broker is offline, so `valve` stays");
    expect_held(&daemon, "valve", "true known");
}

#[test]
fn home_assistant_acts_through_the_gate_and_hears_only_of_taps_that_passed_it() {
    let rig = Rig::new();
    let broker = Broker::start(&rig);
    let daemon = join(&broker, VAN);
    let (van, taps) = (broker.listen("van/#"), broker.listen(&format!("{BASE}/button/+/tapped")));
    daemon.tap_view("door");
    daemon.tap_view("pin_cancel");
    broker.publish(&format!("{BASE}/value/fan/set"), "ON");
    broker.publish(&format!("{BASE}/button/horn/press"), "PRESS");
    taps.expect(&format!("{BASE}/button/horn/tapped"), r#"{"event_type":"remote_press"}"#);
    assert_eq!((taps.heard().len(), van.heard()), (1, vec![("van/fan/set".into(), "true".into())]));

    daemon.ctl(&["set", "screen.on", "false"]);
    broker.publish(&format!("{BASE}/button/door/press"), "PRESS");
    wait_until("the panel asks", || daemon.ctl(&["views"]).contains("pin_lock"));
    daemon.expect_value("screen.on", "true");
    assert_eq!(van.heard().len(), 1);
    "8150".chars().for_each(|digit| daemon.tap_view(&format!("pin_{digit}")));
    van.expect("van/door", "open");
}

#[test]
fn a_scene_that_is_broken_at_the_start_keeps_its_entities_until_it_is_mended() {
    let rig = Rig::new();
    let broker = Broker::start(&rig);
    let mut daemon = join(&broker, VAN);
    let (entities, fan) = (broker.retained("homeassistant/#"), format!("{BASE}/value/fan"));
    broker.expect_retained(&fan, Some("OFF"));
    daemon.end_with(Signal::SIGTERM);

    let daemon = join(&broker, &VAN.replace("stepper", "steper"));
    broker.expect_retained(&fan, None);
    assert_eq!(broker.retained("homeassistant/#"), entities);

    rig.write("scene.toml", VAN.replace("id = \"horn\", kind = \"button\", expose = true", ""));
    daemon.ctl(&["reload"]);
    broker.expect_retained(&fan, Some("OFF"));
    wait_until("the horn is gone", || broker.retained("homeassistant/#").len() == entities.len() - 2);
}
