//! Serves the clients of the control socket in turn, and keeps each within its limits.

use std::collections::BTreeMap;
use std::io;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

use nix::sys::epoll::EpollFlags;

use super::ClientId;
use super::address::{Listener, default_paths, first_that_works};
use super::connection::{Connection, INTEREST, Input, LONGEST_LINE_BYTES};
use super::protocol::{Command, Fields, Notice, Reply, Request, notice_line, reply_line};
use crate::base::time::Timestamp;
use crate::base::value::Value;
use crate::links::budget::Budget;
use crate::links::event::{Events, LinkEvent};
use crate::links::poller::{Owner, Poller};

pub(super) const MOST_CLIENTS: usize = 128;
/// Watchers are silent by nature and so are never pushed out. This leaves room for other clients.
pub(super) const MOST_WATCHERS: usize = 32;
pub(super) const BURST: u32 = 5000;
const REQUESTS_PER_SECOND: u32 = 1000;
/// How long a client that is over the rate goes unheard.
pub(super) const PENALTY: Duration = Duration::from_millis(250);
/// What a watcher may have left unread when another line comes. The longest list takes half, once it is escaped.
const LONGEST_BACKLOG_BYTES: usize = 4 * Value::LONGEST_JSON_BYTES;
/// What all clients together may leave unread or unfinished, since each may ask for a screenshot or send a list.
pub(super) const TOTAL_BUFFERED_BYTES: usize = 48 << 20;
/// Screenshots and reloads cost the loop many milliseconds, so all clients share one budget for them.
pub(super) const COSTLY_INTERVAL: Duration = Duration::from_millis(200);
pub(super) const COSTLY_BURST: u32 = 3;
/// On a slow board one may take longer than the interval, so each also costs this many times what it took.
const COSTLY_SURCHARGE: u32 = 2;
const ACCEPTS_PER_TURN: usize = 8;
const ACCEPT_RETRY: Duration = Duration::from_millis(500);

#[derive(PartialEq)]
enum Phase {
    Listening,
    /// Its costly request waits for the shared budget.
    Queued(Request),
    AwaitingReply {
        is_costly: bool,
    },
    Watching,
    /// It is closed once it has taken the line that says why.
    Closing,
}

struct Peer {
    connection: Connection,
    phase: Phase,
    rate: Budget,
    unheard_until: Timestamp,
    last_heard: Timestamp,
    has_spoken: bool,
}

/// What is to become of a client after its turn.
enum Fate {
    Stay,
    Close,
    HandOver { name: String },
}

impl Peer {
    /// When it next has work. A client that does not take its replies is not heard.
    fn deadline(&self, costly: &Budget) -> Option<Timestamp> {
        let drained = self.connection.backlog_bytes() == 0;
        match self.phase {
            Phase::Listening => (drained && self.connection.may_have_input()).then_some(self.unheard_until),
            Phase::Queued(_) => Some(costly.available_at()),
            Phase::AwaitingReply { .. } => None,
            Phase::Watching => self.connection.has_hung_up().then_some(Timestamp::ZERO),
            Phase::Closing => drained.then_some(Timestamp::ZERO),
        }
    }

    fn refuse(&mut self, why: String) {
        self.connection.send(&reply_line(Err(why)));
    }

    fn dismiss(&mut self, why: String) {
        tracing::warn!("a control client was disconnected: {why}");
        self.connection.drop_backlog();
        self.refuse(why);
        self.phase = Phase::Closing;
    }

    fn next_command(&mut self, now: Timestamp) -> Option<Command> {
        let line = match self.connection.next_line() {
            Input::Line(line) => line,
            Input::Pending => return None,
            Input::Ended => {
                self.phase = Phase::Closing;
                return None;
            }
            Input::TooLong => {
                self.dismiss(format!(
                    "the line is over the length limit of {} MiB",
                    LONGEST_LINE_BYTES >> 20
                ));
                return None;
            }
        };
        self.last_heard = now;
        if !self.rate.spend(now) {
            self.unheard_until = now + PENALTY;
            self.refuse(format!("over the rate limit of {REQUESTS_PER_SECOND} requests a second"));
            return None;
        }
        if line.trim_ascii().is_empty() {
            return None;
        }
        Fields::parse(&line).and_then(Fields::into_command).map_err(|why| self.refuse(why)).ok()
    }
}

pub(in crate::links) struct Server {
    poller: Rc<Poller>,
    listener: Option<Listener>,
    /// Set while the listener rests, after the system had no descriptor for a client.
    listen_again_at: Option<Timestamp>,
    peers: BTreeMap<ClientId, Peer>,
    next_id: u64,
    costly: Budget,
}

impl Server {
    /// With no `path` a daemon is still of use without its socket, so that failure is only logged.
    pub fn new(path: Option<&Path>, poller: Rc<Poller>) -> io::Result<Self> {
        let paths = path.map_or_else(default_paths, |path| vec![path.into()]);
        let listener = match first_that_works(&paths, Listener::bind) {
            Ok(listener) => {
                poller.add(&listener.socket, Owner::Listener, EpollFlags::EPOLLIN)?;
                Some(listener)
            }
            Err(error) if path.is_some() => {
                return Err(io::Error::new(error.kind(), format!("cannot listen on {error}")));
            }
            Err(error) => {
                tracing::warn!("`ctl` and apps cannot reach this daemon: {error}");
                None
            }
        };
        Ok(Self { listener, ..Self::without_socket(poller) })
    }

    /// One that nobody can reach.
    pub fn without_socket(poller: Rc<Poller>) -> Self {
        let costly = Budget::new(COSTLY_BURST, COSTLY_INTERVAL);
        Self { poller, listener: None, listen_again_at: None, peers: BTreeMap::new(), next_id: 0, costly }
    }

    pub fn path(&self) -> Option<&Path> {
        self.listener.as_ref().map(|listener| listener.path.as_path())
    }

    pub fn deadline(&self) -> Option<Timestamp> {
        self.peers.values().filter_map(|peer| peer.deadline(&self.costly)).chain(self.listen_again_at).min()
    }

    pub fn accept(&mut self, now: Timestamp) {
        for _ in 0..ACCEPTS_PER_TURN {
            let Some(listener) = &self.listener else { return };
            match listener.socket.accept() {
                Ok((stream, _)) => self.admit(stream, now),
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => return,
                Err(error) => {
                    tracing::warn!("cannot accept a control client: {error}");
                    self.poller.remove(&listener.socket);
                    self.listen_again_at = Some(now + ACCEPT_RETRY);
                    return;
                }
            }
        }
    }

    pub fn notice_readiness(&mut self, client: ClientId, readiness: EpollFlags) {
        if let Some(peer) = self.peers.get_mut(&client) {
            peer.connection.notice_readiness(readiness);
        }
    }

    /// Hears at most one line from each client, the one that has waited longest first.
    pub fn pump(&mut self, now: Timestamp, events: &mut Events) {
        if self.listen_again_at.take_if(|at| *at <= now).is_some()
            && let Some(listener) = &self.listener
            && self.poller.add(&listener.socket, Owner::Listener, EpollFlags::EPOLLIN).is_err()
        {
            self.listen_again_at = Some(now + ACCEPT_RETRY);
        }
        let due =
            self.peers.iter().filter(|(_, peer)| peer.deadline(&self.costly).is_some_and(|at| at <= now));
        let mut due: Vec<_> = due.map(|(&client, peer)| (peer.last_heard, client)).collect();
        due.sort_unstable();
        for (_, client) in due {
            match self.serve(client, now, events) {
                Fate::Stay => {}
                Fate::Close => drop(self.remove(client)),
                Fate::HandOver { name } => {
                    if let Some(peer) = self.remove(client) {
                        events.push(LinkEvent::App { name, stream: peer.connection.stream });
                    }
                }
            }
        }
        self.limit_buffers();
    }

    pub fn reply(&mut self, client: ClientId, reply: Result<Reply, String>, now: Timestamp) {
        let Some(peer) = self.peers.get_mut(&client) else { return };
        let Phase::AwaitingReply { is_costly } = peer.phase else { return };
        if is_costly {
            self.costly.charge((now - peer.last_heard) * COSTLY_SURCHARGE);
        }
        peer.connection.send(&reply_line(reply));
        (peer.phase, peer.last_heard) = (Phase::Listening, now);
        self.limit_buffers();
    }

    pub fn broadcast(&mut self, notice: &Notice<'_>, now: Timestamp) {
        let mut line = None;
        for peer in self.peers.values_mut().filter(|peer| peer.phase == Phase::Watching) {
            let backlog = peer.connection.backlog_bytes();
            if backlog > LONGEST_BACKLOG_BYTES {
                let limit = LONGEST_BACKLOG_BYTES >> 20;
                peer.dismiss(format!("the watcher fell behind by over the backlog limit of {limit} MiB"));
                continue;
            }
            if backlog == 0 {
                // Keeping up is a watcher's only sign of life.
                peer.last_heard = now;
            }
            peer.connection.send(line.get_or_insert_with(|| notice_line(notice)));
        }
        self.limit_buffers();
    }

    pub fn shut_down(&mut self) {
        (self.listener, self.listen_again_at) = (None, None);
        self.peers.clear();
    }

    fn admit(&mut self, stream: UnixStream, now: Timestamp) {
        if self.peers.len() >= MOST_CLIENTS {
            let why =
                format!("the limit of {MOST_CLIENTS} clients is reached, and this was silent the longest");
            self.push_out_quietest(why, |peer| peer.phase != Phase::Watching);
        }
        self.next_id += 1;
        let client = ClientId(self.next_id);
        match stream
            .set_nonblocking(true)
            .and_then(|()| self.poller.add(&stream, Owner::Client(client), INTEREST))
        {
            Ok(()) => {
                let peer = Peer {
                    connection: Connection::new(stream),
                    phase: Phase::Listening,
                    rate: Budget::new(BURST, Duration::from_secs(1) / REQUESTS_PER_SECOND),
                    unheard_until: now,
                    last_heard: now,
                    has_spoken: false,
                };
                self.peers.insert(client, peer);
            }
            Err(error) => tracing::warn!("cannot serve a control client: {error}"),
        }
    }

    fn limit_buffers(&mut self) {
        while self.peers.values().map(|peer| peer.connection.buffered_bytes()).sum::<usize>()
            > TOTAL_BUFFERED_BYTES
        {
            let limit = TOTAL_BUFFERED_BYTES >> 20;
            let why = format!("clients left over the limit of {limit} MiB unread or unfinished");
            self.push_out_quietest(why, |peer| peer.connection.buffered_bytes() > 0);
        }
    }

    fn push_out_quietest(&mut self, why: String, eligible: impl Fn(&Peer) -> bool) {
        let candidates = self.peers.iter().filter(|(_, peer)| eligible(peer));
        let quietest = candidates.min_by_key(|(_, peer)| peer.last_heard).map(|(&client, _)| client);
        if let Some(mut peer) = quietest.and_then(|client| self.remove(client)) {
            peer.dismiss(why);
        }
    }

    fn remove(&mut self, client: ClientId) -> Option<Peer> {
        self.peers.remove(&client).inspect(|peer| self.poller.remove(&peer.connection.stream))
    }

    fn serve(&mut self, client: ClientId, now: Timestamp, events: &mut Events) -> Fate {
        let watchers = self.peers.values().filter(|peer| peer.phase == Phase::Watching).count();
        let Some(peer) = self.peers.get_mut(&client) else { return Fate::Stay };
        let command = match &peer.phase {
            Phase::Listening => peer.next_command(now),
            Phase::Queued(request) => Some(Command::Ask(request.clone())),
            Phase::AwaitingReply { .. } => None,
            Phase::Watching | Phase::Closing => return Fate::Close,
        };
        let Some(command) = command else { return Fate::Stay };
        let is_first = !std::mem::replace(&mut peer.has_spoken, true);
        let is_costly = matches!(command, Command::Ask(Request::Screenshot | Request::Reload));
        match command {
            Command::Ask(request) if is_costly && !self.costly.spend(now) => {
                peer.phase = Phase::Queued(request);
            }
            Command::Ask(request) => {
                (peer.phase, peer.last_heard) = (Phase::AwaitingReply { is_costly }, now);
                events.push(LinkEvent::Request { client, request });
            }
            Command::Watch if watchers >= MOST_WATCHERS => {
                peer.refuse(format!("the limit of {MOST_WATCHERS} watchers is reached"));
            }
            Command::Watch => {
                peer.connection.send(&reply_line(Ok(Reply::Done)));
                peer.phase = Phase::Watching;
            }
            Command::App { name } if is_first && !peer.connection.has_unread_input() => {
                return Fate::HandOver { name };
            }
            Command::App { .. } => {
                peer.dismiss(
                    "`app` must be the first line, with nothing after it until it is answered".into(),
                );
            }
        }
        Fate::Stay
    }
}
