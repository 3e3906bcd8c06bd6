//! For tests: the links in a temporary folder, with real sockets and processes and a clock that stands
//! still until it is moved.

use std::os::fd::AsFd;
use std::path::PathBuf;
use std::thread;
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags, poll};
use tempfile::TempDir;

use super::hub::Hub;
use super::{LinkEvent, LinksConfig};
use crate::base::time::Timestamp;
use crate::base::value::Value;
use crate::base::wiring::{Effect, Wiring, builtin};

/// How long a test waits for a condition before it fails.
pub const PATIENCE: Duration = Duration::from_secs(60);

pub fn words(words: &[&str]) -> Vec<String> {
    words.iter().map(|&word| word.into()).collect()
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

pub struct Rig {
    pub hub: Hub,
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
        let mut hub = Hub::new(config, &folder.path().join("state")).unwrap();
        assert!(matches!(hub.next_event(), Some(LinkEvent::Value { name, .. }) if name == builtin::ONLINE));
        // Far ahead of the real clock, so that the real timer never fires.
        Self { hub, now: Timestamp::now() + Duration::from_secs(1 << 20), events: Vec::new(), folder }
    }

    /// Starts again in the same folder, with no shutdown.
    pub fn restart(self) -> Self {
        drop(self.hub);
        Self::in_folder(self.folder, |_| {})
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn rewire(&mut self, wiring: &Wiring) {
        self.hub.rewire(wiring, self.now);
    }

    pub fn perform(&mut self, effect: Effect) {
        self.hub.perform(effect.into(), self.now);
    }

    /// Whether a loop would be woken now.
    pub fn has_work(&self) -> bool {
        let poller = self.hub.poller();
        self.hub.deadline().is_some_and(|deadline| deadline <= self.now)
            || poll(&mut [PollFd::new(poller.as_fd(), PollFlags::POLLIN)], 0_u8) == Ok(1)
    }

    /// Does what a loop would do before it goes to sleep.
    pub fn settle(&mut self) {
        let start = Instant::now();
        while self.has_work() {
            self.hub.pump(self.now);
            assert!(start.elapsed() < PATIENCE, "the links keep the loop awake");
        }
        self.events.extend(std::iter::from_fn(|| self.hub.next_event()));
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
