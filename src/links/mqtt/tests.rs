//! The link against a scripted peer on loopback, for orders of events that a real broker cannot be made to
//! produce. The system tests use mosquitto.

use std::io::{ErrorKind, Read, Write};
use std::net::{TcpListener, TcpStream};

use super::*;
use crate::links::rig::Rig;
use crate::wiring::{Effect, Feed};

const CONNECT: u8 = 1;
const PUBLISH: u8 = 3;
const SUBSCRIBE: u8 = 8;

fn linked(topics: &[&str]) -> (Rig, TcpListener) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let port = listener.local_addr().unwrap().port();
    let settings = format!("host = '127.0.0.1'\nport = {port}\nname = 'hall'\nkeep_alive_seconds = 600");
    let mut rig = Rig::with(|config| config.mqtt = toml::from_str(&settings).ok());
    let feeds = topics.iter().map(|&topic| Feed {
        value: topic.into(),
        source: FeedSource::Mqtt { topic: topic.into() },
        field: None,
        factor: None,
    });
    rig.rewire(&Wiring { feeds: feeds.collect(), ..Wiring::default() });
    (rig, listener)
}

/// Waits with the clock running, since the inbox is looked at only so often.
fn until<T>(rig: &mut Rig, mut check: impl FnMut(&mut Rig) -> Option<T>) -> T {
    rig.until(|rig| {
        rig.advance(INBOX_INTERVAL);
        check(rig)
    })
}

fn next_online(rig: &mut Rig) -> bool {
    until(rig, |rig| rig.events.iter().any(|event| matches!(event, LinkEvent::Value { .. })).then_some(()));
    rig.next_value(builtin::ONLINE).is_on()
}

fn publish(rig: &mut Rig, topic: &str) {
    rig.perform(Effect::Publish { topic: topic.into(), payload: "x".into(), retain: false });
}

struct Peer(TcpStream);

impl Peer {
    /// Claims to have kept the session, which is what makes a client send its old messages again.
    fn accept(rig: &mut Rig, listener: &TcpListener) -> Self {
        let mut peer = Self(until(rig, |_| listener.accept().ok()).0);
        peer.0.set_nonblocking(true).unwrap();
        peer.next(rig, CONNECT);
        peer.0.write_all(&[0x20, 2, 1, 0]).unwrap();
        assert!(next_online(rig));
        peer
    }

    fn byte(&mut self, rig: &mut Rig) -> u8 {
        let mut byte = [0];
        until(rig, |_| match self.0.read_exact(&mut byte) {
            Err(error) if error.kind() == ErrorKind::WouldBlock => None,
            read => Some(read.map(|()| byte[0]).unwrap()),
        })
    }

    /// The body of the next packet of that kind. All of them here are short enough for one byte of length.
    fn next(&mut self, rig: &mut Rig, kind: u8) -> Vec<u8> {
        loop {
            let (header, length) = (self.byte(rig), self.byte(rig));
            let body = (0..length).map(|_| self.byte(rig)).collect();
            if header >> 4 == kind {
                return body;
            }
        }
    }

    fn next_published_topic(&mut self, rig: &mut Rig) -> String {
        let body = self.next(rig, PUBLISH);
        String::from_utf8_lossy(&body[2..][..usize::from(body[1])]).into()
    }

    /// Grants the next subscription, and gives its filter.
    fn grant(&mut self, rig: &mut Rig) -> String {
        let body = self.next(rig, SUBSCRIBE);
        self.0.write_all(&[0x90, 3, body[0], body[1], 0]).unwrap();
        String::from_utf8_lossy(&body[4..body.len() - 1]).into()
    }
}

#[test]
fn neither_an_unconfirmed_message_nor_one_made_offline_is_sent_later() {
    let (mut rig, listener) = linked(&[]);
    let mut peer = Peer::accept(&mut rig, &listener);
    publish(&mut rig, "unconfirmed");
    assert_eq!(
        [(); 2].map(|()| peer.next_published_topic(&mut rig)),
        ["touchchain/hall/status", "unconfirmed"]
    );
    drop(peer);
    assert!(!next_online(&mut rig));
    publish(&mut rig, "offline");
    assert_eq!(rig.next_failure(), "not published: the broker is offline (topic `offline`)");
    let mut peer = Peer::accept(&mut rig, &listener);
    publish(&mut rig, "fresh");
    assert_eq!([(); 2].map(|()| peer.next_published_topic(&mut rig)), ["touchchain/hall/status", "fresh"]);
}

#[test]
fn a_subscription_that_brings_an_oversized_message_is_left_out_next_time() {
    let (mut rig, listener) = linked(&["a", "big", "c"]);
    let mut peer = Peer::accept(&mut rig, &listener);
    assert_eq!([(); 2].map(|()| peer.grant(&mut rig)), ["a", "big"]);
    peer.0.write_all(&[0x31, 0xff, 0xff, 0xff, 0x7f]).unwrap();
    assert!(!next_online(&mut rig));
    assert!(rig.next_failure().contains("1 MiB; `big` is not read"));
    let mut peer = Peer::accept(&mut rig, &listener);
    assert_eq!([(); 2].map(|()| peer.grant(&mut rig)), ["a", "c"]);
}

#[test]
fn a_wildcard_or_a_missing_broker_is_reported_and_nothing_is_published() {
    let (mut rig, _listener) = linked(&[]);
    publish(&mut rig, "home/#");
    assert!(rig.next_failure().contains("wildcard"));
    let mut rig = Rig::new();
    publish(&mut rig, "home/lamp");
    assert!(rig.next_failure().contains("no [mqtt] section"));
}
