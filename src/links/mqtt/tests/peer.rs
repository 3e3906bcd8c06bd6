//! A broker that does what a test tells it to. It fails the test if the daemon uses a packet id that is in flight.

use std::collections::HashSet;
use std::io::{ErrorKind, Read, Write};
use std::net::{TcpListener, TcpStream};

use super::{next_online, publish, until};
use crate::links::rig::{Rig, eventually};

/// First bytes of a PUBLISH.
pub const LIVE: u8 = 0x30;
pub const RETAINED: u8 = 0x31;

#[derive(Clone, Debug, PartialEq)]
pub enum Sent {
    Connect { client_id: String },
    Publish { id: Option<u16>, topic: String, payload: String, retain: bool },
    Subscribe { id: u16, filter: String },
    Unsubscribe { id: u16 },
    Other,
}

pub struct Peer {
    stream: TcpStream,
    unread: Vec<u8>,
    in_flight: HashSet<u16>,
}

fn take_number(bytes: &mut &[u8]) -> u16 {
    u16::from_be_bytes(bytes.split_off(..2).unwrap().try_into().unwrap())
}

fn take_text(bytes: &mut &[u8]) -> String {
    let length = usize::from(take_number(bytes));
    str::from_utf8(bytes.split_off(..length).unwrap()).unwrap().into()
}

impl Peer {
    /// Takes a connection, and gives the client id. It is for the caller to answer.
    pub fn greet(rig: &mut Rig, listener: &TcpListener) -> (Self, String) {
        let stream = until(rig, |_| listener.accept().ok()).0;
        stream.set_nonblocking(true).unwrap();
        stream.set_nodelay(true).unwrap();
        let mut peer = Self { stream, unread: Vec::new(), in_flight: HashSet::new() };
        let Sent::Connect { client_id } = peer.next(rig) else { panic!("CONNECT must come first") };
        (peer, client_id)
    }

    /// Claims to have kept the session, which is what makes a client send its old messages again.
    pub fn accept(rig: &mut Rig, listener: &TcpListener) -> Self {
        let mut peer = Self::greet(rig, listener).0;
        peer.write(&[0x20, 2, 1, 0]);
        assert!(next_online(rig));
        peer
    }

    pub fn write(&mut self, mut bytes: &[u8]) {
        eventually(|| {
            match self.stream.write(bytes) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                written => bytes = &bytes[written.unwrap()..],
            }
            bytes.is_empty().then_some(())
        });
    }

    /// With QoS above 0, `rest` starts with the packet id.
    pub fn send(&mut self, first_byte: u8, topic: &str, rest: impl AsRef<[u8]>) {
        let body = [&(topic.len() as u16).to_be_bytes(), topic.as_bytes(), rest.as_ref()].concat();
        let (mut header, mut length) = (vec![first_byte], body.len());
        while length > 0x7f {
            header.push(length as u8 | 0x80);
            length >>= 7;
        }
        self.write(&[&header[..], &[length as u8], &body].concat());
    }

    /// Starts a retained message of 4 MiB.
    pub fn send_oversized(&mut self) {
        self.write(&[RETAINED, 0x80, 0x80, 0x80, 2]);
    }

    /// Waits until the daemon's thread has all that was sent, with the clock still, so that it makes one batch.
    /// Then lets the links take it in.
    pub fn deliver(&mut self, rig: &mut Rig) {
        // The daemon confirms a message as it reads it, and has passed it on before it reads the next.
        for _ in 0..2 {
            self.send(0x32, "mark", [0, 1]);
            eventually(|| std::iter::from_fn(|| self.packet()).find(|(first_byte, _)| *first_byte == 0x40));
        }
        rig.now = rig.now + super::INBOX_INTERVAL;
        rig.settle();
    }

    pub fn grant(&mut self, request: &Sent) {
        match *request {
            Sent::Subscribe { id, .. } => self.answer(0x90, id, &[0]),
            Sent::Unsubscribe { id } => self.answer(0xb0, id, &[]),
            Sent::Publish { id: Some(id), .. } => self.answer(0x40, id, &[]),
            _ => {}
        }
    }

    pub fn refuse(&mut self, id: u16) {
        self.answer(0x90, id, &[0x80]);
    }

    /// All that the daemon has sent by now, and not been asked for before.
    pub fn sent_so_far(&mut self, rig: &mut Rig) -> Vec<Sent> {
        publish(rig, "mark");
        let mut all = Vec::new();
        loop {
            let sent = self.next(rig);
            if matches!(&sent, Sent::Publish { topic, .. } if topic == "mark") {
                self.grant(&sent);
                return all;
            }
            all.push(sent);
        }
    }

    /// Grants all up to the next message whose topic `is_wanted`, and gives that.
    pub fn next_message(
        &mut self,
        rig: &mut Rig,
        is_wanted: impl Fn(&str) -> bool,
    ) -> (String, String, bool) {
        loop {
            let sent = self.next(rig);
            self.grant(&sent);
            if let Sent::Publish { topic, payload, retain, .. } = sent
                && is_wanted(&topic)
            {
                return (topic, payload, retain);
            }
        }
    }

    #[track_caller]
    pub fn next(&mut self, rig: &mut Rig) -> Sent {
        let (first_byte, body) = self.packet().unwrap_or_else(|| until(rig, |_| self.packet()));
        let body = &mut &body[..];
        match first_byte >> 4 {
            1 => Sent::Connect { client_id: take_text(&mut &body[10..]) },
            3 => Sent::Publish {
                topic: take_text(body),
                id: (first_byte & 6 != 0).then(|| self.take_id(body)),
                payload: str::from_utf8(body).unwrap().into(),
                retain: first_byte & 1 != 0,
            },
            8 => Sent::Subscribe { id: self.take_id(body), filter: take_text(body) },
            10 => Sent::Unsubscribe { id: self.take_id(body) },
            _ => Sent::Other,
        }
    }

    fn take_id(&mut self, bytes: &mut &[u8]) -> u16 {
        let id = take_number(bytes);
        assert!(id != 0 && self.in_flight.insert(id), "the packet id {id} is not free");
        id
    }

    fn answer(&mut self, first_byte: u8, id: u16, rest: &[u8]) {
        self.in_flight.remove(&id);
        self.write(&[&[first_byte, 2 + rest.len() as u8][..], &id.to_be_bytes(), rest].concat());
    }

    /// The first byte and the body of a packet, if a whole one has come.
    fn packet(&mut self) -> Option<(u8, Vec<u8>)> {
        // It reads what there is, and then fails for want of more.
        let _ = self.stream.read_to_end(&mut self.unread);
        let start = self.unread.iter().skip(1).position(|byte| byte & 0x80 == 0)? + 2;
        let length =
            self.unread[1..start].iter().rfold(0, |length, byte| length << 7 | usize::from(byte & 0x7f));
        let packet = (self.unread[0], self.unread.get(start..start + length)?.to_vec());
        self.unread.drain(..start + length);
        Some(packet)
    }
}
