//! Format 2 against a real broker.

use super::broker::Broker;
use crate::rig::*;

#[test]
fn a_retained_message_is_no_change_and_the_first_live_one_is() {
    let scene = r#"format = 2
        value = { door.mqtt = "door", bell.mqtt = "bell", heard.initial = [] }
        trigger = [
            { changed = "door", do = { set = "heard", to = "{{ heard + ['door ' ~ value] }}" } },
            { changed = "bell", do = { set = "heard", to = "{{ heard + ['bell ' ~ value] }}" } },
        ]"#;
    let rig = Rig::new();
    let broker = Broker::start(&rig);
    broker.retain("door", "closed");
    let daemon = broker.join(broker.panel(scene));
    daemon.expect_value("door", "closed");
    broker.publish("bell", "ding");
    daemon.expect_value("heard", r#"["bell ding"]"#);
}

#[test]
fn a_reconnection_does_not_fire_a_when_that_was_true() {
    let scene = r#"format = 2
        value = { heat.mqtt = "heat", alarms.initial = 0 }
        trigger = [{ when = "heat > 40", do = { set = "alarms", to = "{{ alarms + 1 }}" } }]"#;
    let rig = Rig::new();
    let mut broker = Broker::start(&rig);
    let daemon = broker.join(broker.panel(scene));
    broker.publish("heat", "41");
    daemon.expect_value("alarms", "1");
    broker.kill();
    daemon.expect_value("mqtt.online", "false");
    broker.start_again();
    broker.retain("heat", "42");
    daemon.expect_value("heat", "42");
    assert_eq!(daemon.ctl(&["get", "alarms"]), "1");
}

#[test]
fn a_loop_of_triggers_through_the_broker_is_stopped() {
    let scene = r#"format = 2
        value.count.mqtt = "count"
        trigger = [{ changed = "count", do = { publish = "count", payload = "{{ count + 1 }}" } }]"#;
    let rig = Rig::new();
    let broker = Broker::start(&rig);
    let daemon = broker.join(broker.panel(scene));
    broker.publish("count", "0");
    daemon.expect_log("a loop of triggers was stopped");
    assert_eq!(daemon.ctl(&["get", "count"]), "32");
}

#[test]
fn factor_works_both_ways_and_json_keeps_a_quote_inside_its_string() {
    let scene = r#"format = 2
        value.note.initial = 'say "hi"'
        value.volume = { mqtt = "volume", factor = 100, publish = "volume/set", json = { to = "{{ value }}", note = "{{ note }}" } }
        view = [{ id = "up", kind = "stepper", bind = "volume" }]"#;
    let rig = Rig::new();
    let broker = Broker::start(&rig);
    let (daemon, listener) = (broker.join(broker.panel(scene)), broker.listen("volume/set"));
    broker.publish("volume", "0.57");
    daemon.expect_value("volume", "57");
    daemon.ctl(&["tap", "770", "40"]);
    listener.expect("volume/set", r#"{"to":0.58,"note":"say \"hi\""}"#);
}
