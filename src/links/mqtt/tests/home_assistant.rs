//! Commands from Home Assistant, and the states and events that go to it.

use std::time::Duration;

use super::peer::{LIVE, Peer, Sent};
use super::*;
use crate::base::value::Value;
use crate::base::wiring::{Entity, EntityKind, Origin};

fn exposing(keys: &[&str]) -> Wiring {
    let entity = |&key: &&str| {
        let kind = match key {
            "gate" => EntityKind::Button,
            "memo" => EntityKind::Text,
            "speed" => EntityKind::Number { min: 0.0, max: 9.0, step: 1.0 },
            _ => EntityKind::Switch,
        };
        Entity { key: key.into(), label: key.into(), kind }
    };
    Wiring { entities: keys.iter().map(entity).collect(), ..Wiring::default() }
}

fn join(keys: &[&str], values: &[(&str, Value)]) -> (Rig, Peer) {
    let (mut rig, listener) = linked(&exposing(keys));
    rig.links().report_values(values.iter().map(|(name, value)| (name.to_string(), value.clone())));
    let peer = Peer::accept(&mut rig, &listener);
    (rig, peer)
}

/// The states and availability since the last call, in order and without the screen's.
fn states(peer: &mut Peer, rig: &mut Rig) -> Vec<String> {
    rig.advance(Duration::from_millis(100));
    let lines = peer.sent_so_far(rig).into_iter().filter_map(|sent| match sent {
        Sent::Publish { topic, payload, retain, .. }
            if !topic.contains("screen.") && !topic.contains("button") =>
        {
            let payload = if retain { payload } else { format!("{payload}, unretained") };
            Some(format!("{} {payload}", topic.strip_prefix("p/")?.trim_start_matches("value/")))
        }
        _ => None,
    });
    lines.collect()
}

fn change(rig: &mut Rig, name: &str, value: impl Into<Value>) {
    rig.perform(Effect::Changed { name: name.into(), value: value.into(), origin: Origin::Outside });
}

#[test]
fn a_value_that_is_never_reported_is_reset_before_the_daemon_is_online() {
    let (mut rig, mut peer) = join(&["memo", "pump", "speed"], &[("speed", 3.into())]);
    assert_eq!(
        states(&mut peer, &mut rig),
        ["memo ", "memo unknown, unretained", "pump ", "pump None, unretained", "speed 3", "status online"]
    );
}

#[test]
fn a_value_that_becomes_unknown_replaces_its_retained_state_and_can_come_back() {
    let (mut rig, mut peer) = join(&["pump"], &[("pump", true.into())]);
    states(&mut peer, &mut rig);
    rig.perform(Effect::Unknown { name: "pump".into() });
    assert_eq!(states(&mut peer, &mut rig), ["pump ", "pump None, unretained"]);
    change(&mut rig, "pump", true);
    assert_eq!(states(&mut peer, &mut rig), ["pump ON"]);
}

#[test]
fn a_value_that_a_reload_exposes_is_not_unknown_for_a_moment() {
    let (mut rig, mut peer) = join(&["pump"], &[("pump", true.into())]);
    states(&mut peer, &mut rig);
    rig.rewire(&exposing(&["pump", "speed"]));
    rig.links().report_values([("pump".into(), true.into()), ("speed".into(), 2.into())]);
    assert_eq!(states(&mut peer, &mut rig), ["speed 2"]);
}

#[test]
fn empty_text_is_sent_again_since_no_broker_retains_it() {
    let (mut rig, mut peer) = join(&["memo"], &[("memo", "".into())]);
    peer.next_message(&mut rig, |topic| topic == "p/value/memo");
    let again = peer.next_message(&mut rig, |topic| topic == "p/value/memo");
    assert_eq!(again.1, "");
    peer.deliver(&mut rig);
    rig.advance(Duration::from_secs(1));
    assert_eq!(rig.deadline(), None);
}

#[test]
fn sets_and_presses_keep_their_order() {
    let (mut rig, mut peer) = join(&["gate", "pump", "speed"], &[]);
    let commands = [
        ("value/speed/set", "4"),
        ("button/gate/press", "PRESS"),
        ("value/pump/set", "ON"),
        ("value/speed/set", "0"),
    ];
    commands.iter().for_each(|(topic, payload)| peer.send(LIVE, &format!("p/{topic}"), payload));
    peer.deliver(&mut rig);
    assert_eq!(told(&mut rig), ["set speed 4", "press gate", "set pump true", "set speed 0"]);
}

#[test]
fn a_set_is_answered_with_the_true_state_whether_it_is_obeyed_refused_or_nonsense() {
    let (mut rig, mut peer) = join(&["speed"], &[("speed", 3.into())]);
    states(&mut peer, &mut rig);
    for (payload, obeyed, state) in
        [("8", None, "speed 3"), ("fast", None, "speed 3"), ("5", Some(5), "speed 5")]
    {
        peer.send(LIVE, "p/value/speed/set", payload);
        peer.deliver(&mut rig);
        obeyed.into_iter().for_each(|number| change(&mut rig, "speed", number));
        assert_eq!(states(&mut peer, &mut rig), [state]);
    }
    assert_eq!(told(&mut rig), ["set speed 8", "set speed 5"]);
}

#[test]
fn a_press_from_afar_is_an_announced_event_of_its_own() {
    let (mut rig, mut peer) = join(&["gate"], &[]);
    let config = peer.next_message(&mut rig, |topic| topic.starts_with("homeassistant/event/")).1;
    assert!(config.contains(r#""event_types":["tap","remote_press"]"#), "{config}");
    for (origin, event) in
        [(Origin::Local, r#"{"event_type":"tap"}"#), (Origin::Outside, r#"{"event_type":"remote_press"}"#)]
    {
        rig.perform(Effect::Tapped { view: "gate".into(), origin });
        let message = peer.next_message(&mut rig, |topic| topic.ends_with("/tapped"));
        assert_eq!(message, ("p/button/gate/tapped".into(), event.into(), false));
    }
}
