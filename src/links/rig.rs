//! For tests: the links in a temporary folder, with real sockets and processes and a clock that stands
//! still until it is moved.

use std::os::fd::AsFd;
use std::path::PathBuf;
use std::thread;
use std::time::{Duration, Instant};

use calloop::EventLoop;
use nix::poll::{PollFd, PollFlags, poll};
use tempfile::TempDir;

use super::{Clock, LinkEvent, Links, LinksConfig};
use crate::base::time::Timestamp;
use crate::base::value::Value;
use crate::base::wiring::{Effect, Wiring, builtin};

/// How long a test waits for a condition before it fails.
pub const PATIENCE: Duration = Duration::from_secs(60);

pub fn words(words: &[&str]) -> Vec<String> {
    words.iter().map(|&word| word.into()).collect()
}

/// A list of exactly this many bytes, with as many to escape as JSON can have.
pub fn json_list(bytes: usize) -> String {
    let filling = bytes - r#"[""]"#.len();
    format!(r#"["{}{}"]"#, r#"\""#.repeat(filling / 2), "x".repeat(filling % 2))
}

#[track_caller]
pub fn eventually<T>(mut check: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = check() {
            return found;
        }
        assert!(start.elapsed() < PATIENCE, "the condition never came true");
        thread::sleep(Duration::from_millis(2));
    }
}

/// The least that a loop can lend to the links.
pub struct State(pub Links<State>);

impl AsMut<Links<State>> for State {
    fn as_mut(&mut self) -> &mut Links<State> {
        &mut self.0
    }
}

pub struct Rig {
    links: Links<State>,
    pub now: Timestamp,
    /// What the links reported and the test has not taken yet.
    pub events: Vec<LinkEvent>,
    folder: TempDir,
}

impl Rig {
    pub fn new() -> Self {
        Self::with(|_| {})
    }

    pub fn with(configure: impl FnOnce(&mut LinksConfig)) -> Self {
        Self::in_folder(tempfile::tempdir().unwrap(), configure)
    }

    pub fn in_folder(folder: TempDir, configure: impl FnOnce(&mut LinksConfig)) -> Self {
        let mut config = LinksConfig { socket: Some(folder.path().join("socket")), ..LinksConfig::default() };
        configure(&mut config);
        // It never runs: `settle` does its work.
        let event_loop = EventLoop::try_new().unwrap();
        let mut links = Links::new(event_loop.handle(), config, &folder.path().join("state")).unwrap();
        assert!(matches!(links.next_event(), Some(LinkEvent::Value { name, .. }) if name == builtin::ONLINE));
        // Far ahead of the real clock, so that the real timer never fires.
        Self { links, now: Timestamp::now() + Duration::from_secs(1 << 20), events: Vec::new(), folder }
    }

    /// Starts again in the same folder, with no shutdown.
    pub fn restart(self) -> Self {
        drop(self.links);
        Self::in_folder(self.folder, |_| {})
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// With their clock at `now`.
    pub fn links(&mut self) -> &mut Links<State> {
        self.links.clock = Clock::StoppedAt(self.now);
        &mut self.links
    }

    pub fn deadline(&self) -> Option<Timestamp> {
        self.links.deadline()
    }

    pub fn rewire(&mut self, wiring: &Wiring) {
        self.links().rewire(wiring);
    }

    pub fn perform(&mut self, effect: Effect) {
        self.links().perform(effect.into());
    }

    /// Whether a loop would be woken now.
    pub fn has_work(&self) -> bool {
        self.deadline().is_some_and(|deadline| deadline <= self.now)
            || poll(&mut [PollFd::new(self.links.poller.as_fd(), PollFlags::POLLIN)], 0_u8) == Ok(1)
    }

    /// Does what a loop would do before it goes to sleep.
    pub fn settle(&mut self) {
        let start = Instant::now();
        while self.has_work() {
            self.links().pump();
            assert!(start.elapsed() < PATIENCE, "the links keep the loop awake");
        }
        self.events.extend(std::iter::from_fn(|| self.links.next_event()));
    }

    pub fn advance(&mut self, duration: Duration) {
        self.settle();
        self.now = self.now + duration;
        self.settle();
    }

    #[track_caller]
    pub fn until<T>(&mut self, mut check: impl FnMut(&mut Self) -> Option<T>) -> T {
        eventually(|| {
            self.settle();
            check(self)
        })
    }

    /// Waits for the first event that `wanted` accepts, and takes it.
    #[track_caller]
    pub fn take(&mut self, wanted: impl Fn(&LinkEvent) -> bool) -> LinkEvent {
        let index = self.until(|rig| rig.events.iter().position(&wanted));
        self.events.remove(index)
    }

    #[track_caller]
    pub fn next_failure(&mut self) -> String {
        match self.take(|event| matches!(event, LinkEvent::Failed(_))) {
            LinkEvent::Failed(message) => message,
            _ => unreachable!(),
        }
    }

    /// The next word on a value: `None` if it is unknown.
    #[track_caller]
    pub fn next_reading(&mut self, wanted: &str) -> Option<Value> {
        let is_wanted = |event: &LinkEvent| matches!(event, LinkEvent::Value { name, .. } | LinkEvent::Unknown { name } if name == wanted);
        match self.take(is_wanted) {
            LinkEvent::Value { value, .. } => Some(value),
            _ => None,
        }
    }

    #[track_caller]
    pub fn next_value(&mut self, wanted: &str) -> Value {
        match self.take(|event| matches!(event, LinkEvent::Value { name, .. } if name == wanted)) {
            LinkEvent::Value { value, .. } => value,
            _ => unreachable!(),
        }
    }
}
