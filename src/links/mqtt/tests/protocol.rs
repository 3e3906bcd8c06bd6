//! What MQTT 3.1.1 allows a broker, and asks of a client.

use super::peer::{LIVE, Peer, RETAINED, Sent};
use super::*;
use crate::base::wiring::{Entity, EntityKind};
use crate::links::mqtt::ledger::PACKET_IDS;

#[test]
fn neither_an_unconfirmed_message_nor_one_made_offline_is_sent_later() {
    let (mut rig, listener) = linked(&Wiring::default());
    let topics = |peer: &mut Peer, rig: &mut Rig| {
        [(); 2].map(|()| match peer.next(rig) {
            Sent::Publish { topic, .. } => topic,
            other => panic!("{other:?}"),
        })
    };
    let mut peer = Peer::accept(&mut rig, &listener);
    publish(&mut rig, "unconfirmed");
    assert_eq!(topics(&mut peer, &mut rig), [STATUS, "unconfirmed"]);
    drop(peer);
    assert!(!next_online(&mut rig));
    publish(&mut rig, "offline");
    assert_eq!(rig.next_failure(), "not published: the broker is offline (topic `offline`)");
    let mut peer = Peer::accept(&mut rig, &listener);
    publish(&mut rig, "fresh");
    assert_eq!(topics(&mut peer, &mut rig), [STATUS, "fresh"]);
}

#[test]
fn a_wildcard_or_a_missing_broker_is_reported_and_nothing_is_published() {
    let (mut rig, _listener) = linked(&Wiring::default());
    publish(&mut rig, "home/#");
    assert!(rig.next_failure().contains("wildcard"));
    let mut rig = Rig::new();
    publish(&mut rig, "home/lamp");
    assert!(rig.next_failure().contains("no [mqtt] section"));
}

#[derive(Clone, Copy)]
enum RetainedComes {
    BeforeItsAnswer,
    AfterAllAnswers,
}

/// Plays a broker that holds too large a message on `big`, until the daemon has given that up.
fn find_the_oversized(topics: &[String], big: &str, order: RetainedComes) {
    let (mut rig, listener) = linked(&reading(topics));
    for _ in 0..4 {
        let (mut peer, mut held) = (Peer::accept(&mut rig, &listener), Vec::new());
        loop {
            let sent = peer.next(&mut rig);
            if let Sent::Subscribe { filter, .. } = &sent {
                held.push(filter.clone());
            }
            match (&sent, order) {
                (Sent::Subscribe { filter, .. }, RetainedComes::BeforeItsAnswer) if filter == big => break,
                (Sent::Unsubscribe { .. }, _) if held.contains(&big.into()) => break,
                (Sent::Publish { .. }, _) if !held.contains(&big.into()) => {
                    assert_eq!(held.len(), topics.len() - 1);
                    let expected = [
                        "MQTT: a message is over the limit of 2 MiB".into(),
                        format!("MQTT: `{big}` is not read: it brings a message over the limit of 2 MiB"),
                        format!("{big} unknown"),
                    ];
                    return assert_eq!(told(&mut rig), expected);
                }
                _ => peer.grant(&sent),
            }
        }
        peer.send_oversized();
        assert!(!next_online(&mut rig));
    }
    panic!("the daemon still subscribes to {big}");
}

#[test]
fn an_oversized_message_that_comes_before_its_suback_is_blamed_on_its_own_topic() {
    find_the_oversized(
        &["attic", "cellar", "porch"].map(Into::into),
        "cellar",
        RetainedComes::BeforeItsAnswer,
    );
}

#[test]
fn an_oversized_message_that_comes_after_the_subacks_of_many_others_is_blamed_on_its_own_topic() {
    let topics: Vec<_> = (100..250).map(|number| format!("cell/{number}")).collect();
    find_the_oversized(&topics, "cell/133", RetainedComes::AfterAllAnswers);
}

#[test]
fn a_refusal_is_matched_by_its_packet_id_and_said_once_over_reconnections() {
    let (mut rig, listener) = linked(&reading(&["attic", "cellar", "vault"]));
    let refusal = "MQTT: `vault` is not read: the broker does not allow it for this user";
    for expected in [&[refusal, "vault unknown", "attic = 4"][..], &["vault unknown", "attic = 4"]] {
        let mut peer = Peer::accept(&mut rig, &listener);
        peer.write(&[0x90, 3, 0x70, 0x70, 0x80]);
        for sent in peer.sent_so_far(&mut rig).iter().rev() {
            match sent {
                Sent::Subscribe { id, filter } if filter == "vault" => peer.refuse(*id),
                Sent::Subscribe { filter, .. } if filter == "attic" => peer.send(RETAINED, filter, "4"),
                _ => peer.grant(sent),
            }
        }
        peer.deliver(&mut rig);
        assert_eq!(told(&mut rig), expected);
        drop(peer);
        assert!(!next_online(&mut rig));
    }
}

#[test]
fn no_packet_id_is_used_twice_while_a_slow_broker_has_thousands_of_requests() {
    let scene = |house: &str| reading(&Vec::from_iter((0..1000).map(|number| format!("{house}/{number}"))));
    let (mut rig, listener) = linked(&scene("old"));
    let mut peer = Peer::accept(&mut rig, &listener);
    (0..150).for_each(|_| publish(&mut rig, "tick"));
    rig.rewire(&scene("new"));
    (0..150).for_each(|_| publish(&mut rig, "tick"));
    let unanswered = peer.sent_so_far(&mut rig);
    let ticks =
        unanswered.iter().filter(|sent| matches!(sent, Sent::Publish { topic, .. } if topic == "tick"));
    assert_eq!((ticks.count(), told(&mut rig)), (300, Vec::new()));

    // The oldest is answered last, so its id stays in flight while all others are free again.
    unanswered[1..].iter().for_each(|sent| peer.grant(sent));
    (0..1000).for_each(|_| publish(&mut rig, "tick"));
    assert!(rig.next_failure().contains("too slow"));
    // Of those, the status took no id, but the mark after them took one.
    let before_the_circle_closes = usize::from(PACKET_IDS) - unanswered.len();
    for _ in 0..before_the_circle_closes {
        let sent = peer.next(&mut rig);
        peer.grant(&sent);
    }
    peer.grant(&unanswered[0]);
    let mut subscribed = 0;
    while subscribed < 1000 {
        let sent = peer.next(&mut rig);
        subscribed +=
            usize::from(matches!(&sent, Sent::Subscribe { filter, .. } if filter.starts_with("new/")));
        peer.grant(&sent);
    }
}

#[test]
fn a_broker_that_rejects_the_client_id_is_offered_one_that_it_must_take() {
    let (mut rig, listener) = linked(&Wiring::default());
    let (mut peer, usual) = Peer::greet(&mut rig, &listener);
    peer.write(&[0x20, 2, 0, 2]);
    let (mut peer, plain) = Peer::greet(&mut rig, &listener);
    assert_eq!(usual, "touchchain-hall");
    assert!(plain.len() <= 23 && plain.bytes().all(|byte| byte.is_ascii_alphanumeric()), "{plain}");
    peer.write(&[0x20, 2, 0, 0]);
    assert!(next_online(&mut rig));
    assert!(rig.events.is_empty());
}

#[test]
fn a_qos_2_message_that_is_repeated_before_its_release_presses_once() {
    let entities = vec![Entity { key: "gate".into(), label: "Gate".into(), kind: EntityKind::Button }];
    let (mut rig, listener) = linked(&Wiring { entities, ..Wiring::default() });
    let mut peer = Peer::accept(&mut rig, &listener);
    for _ in 0..2 {
        for first_byte in [0x34, 0x3c] {
            peer.send(first_byte, "p/button/gate/press", b"\0\x09PRESS");
        }
        peer.write(&[0x62, 2, 0, 9]);
    }
    peer.deliver(&mut rig);
    assert_eq!(told(&mut rig), ["press gate"; 2]);
}

#[test]
fn a_topic_with_a_nul_ends_the_connection() {
    let (mut rig, listener) = linked(&reading(&["#"]));
    let mut peer = Peer::accept(&mut rig, &listener);
    peer.send(LIVE, "a\0b", "1");
    assert!(!next_online(&mut rig));
    assert!(rig.events.is_empty());
}
