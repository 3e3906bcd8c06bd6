//! The link against a scripted broker on loopback: for lawful orders of events that mosquitto cannot be made to
//! produce, and for what only the links' own events show. The system tests use mosquitto.

mod home_assistant;
mod peer;
mod protocol;
mod values;

use std::net::TcpListener;

use super::INBOX_INTERVAL;
use crate::base::wiring::{Effect, Feed, FeedSource, Wiring, builtin};
use crate::links::LinkEvent;
use crate::links::rig::Rig;

const STATUS: &str = "p/status";

/// A feed of a value that is named after its topic.
fn feed(topic: &str) -> Feed {
    Feed { value: topic.into(), source: FeedSource::Mqtt { topic: topic.into() }, field: None, factor: None }
}

fn reading(topics: &[impl AsRef<str>]) -> Wiring {
    Wiring { feeds: topics.iter().map(|topic| feed(topic.as_ref())).collect(), ..Wiring::default() }
}

/// Discovery is on if the wiring has entities.
fn linked(wiring: &Wiring) -> (Rig, TcpListener) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let (port, discovery) = (listener.local_addr().unwrap().port(), !wiring.entities.is_empty());
    let settings = format!(
        "host = '127.0.0.1'\nport = {port}\nname = 'hall'\nbase_topic = 'p'\nkeep_alive_seconds = 600\n\
         discovery = {discovery}"
    );
    let mut rig = Rig::with(|config| config.mqtt = Some(toml::from_str(&settings).unwrap()));
    rig.rewire(wiring);
    (rig, listener)
}

/// Waits with the clock running, since the inbox is looked at only so often.
#[track_caller]
fn until<T>(rig: &mut Rig, mut check: impl FnMut(&mut Rig) -> Option<T>) -> T {
    rig.until(|rig| {
        rig.advance(INBOX_INTERVAL);
        check(rig)
    })
}

fn has_value(rig: &Rig, wanted: &str) -> bool {
    rig.events.iter().any(|event| matches!(event, LinkEvent::Value { name, .. } if name == wanted))
}

#[track_caller]
fn next_online(rig: &mut Rig) -> bool {
    until(rig, |rig| has_value(rig, builtin::ONLINE).then_some(()));
    rig.next_value(builtin::ONLINE).is_on()
}

fn publish(rig: &mut Rig, topic: &str) {
    rig.perform(Effect::Publish { topic: topic.into(), payload: "x".into(), retain: false });
}

/// Takes all events so far, each as one short line.
fn told(rig: &mut Rig) -> Vec<String> {
    let lines = rig.events.drain(..).map(|event| match event {
        LinkEvent::Value { name, value, .. } => format!("{name} = {value}"),
        LinkEvent::Unknown { name } => format!("{name} unknown"),
        LinkEvent::Set { name, value } => format!("set {name} {value}"),
        LinkEvent::Press { view } => format!("press {view}"),
        LinkEvent::Failed(why) => why,
        other => format!("{other:?}"),
    });
    lines.collect()
}
