//! Values that are read again and again: from files, commands and the system.

mod payload;
mod system;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use nix::fcntl::OFlag;

pub(super) use payload::{LONGEST_PAYLOAD_BYTES, Payload, Unfit, check_length};

use super::event::Events;
use super::poller::Bell;
use super::pool::{Finished, Pool};
use super::process::{Output, Runner};
use crate::time::Timestamp;
use crate::value::Value;
use crate::wiring::{Feed, FeedSource, Lane};

const SHORTEST_INTERVAL: Duration = Duration::from_millis(50);
/// A read that hangs, as on a lost network mount, cannot be ended. It keeps one of these threads.
const READING_THREADS: usize = 16;
const HUNG_AFTER: Duration = Duration::from_secs(10);

/// Names with their new values, or with what is wrong.
type Readings = Vec<(String, Result<Value, Unfit>)>;

/// One reading, repeated, that serves all the feeds with the same source.
struct Poll {
    /// `None` stands for all of the system's readings, which share one timer.
    source: Option<FeedSource>,
    feeds: Arc<[Feed]>,
    due: Timestamp,
    state: State,
    /// A fault is shown when it starts, not at every reading.
    failing: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Waiting,
    Reading {
        hung_at: Option<Timestamp>,
    },
    /// It is being read for feeds that have changed since.
    Outdated,
}

impl Poll {
    fn deadline(&self) -> Option<Timestamp> {
        match self.state {
            State::Waiting => Some(self.due),
            State::Reading { hung_at } => hung_at,
            State::Outdated => None,
        }
    }

    fn interval(&self) -> Duration {
        let intervals = self.feeds.iter().filter_map(|feed| match feed.source {
            FeedSource::File { every, .. } | FeedSource::Command { every, .. } => Some(every),
            FeedSource::System(reading) => Some(system::interval(reading)),
            FeedSource::Mqtt { .. } => None,
        });
        intervals.min().unwrap_or_default().max(SHORTEST_INTERVAL)
    }

    fn note_fault(&mut self, fault: Option<String>, events: &mut Events) {
        let was_failing = std::mem::replace(&mut self.failing, fault.is_some());
        if let Some(message) = fault.filter(|_| !was_failing) {
            events.fail(&message);
        }
    }

    fn blame(&self, why: &str) -> String {
        format!("value `{}`: {why}", self.feeds[0].value)
    }
}

pub(super) struct Feeds {
    polls: HashMap<Lane, Poll>,
    next_lane: u64,
    deadline: Option<Timestamp>,
    runner: Runner,
    /// Apart from each other and from actions, so that slow commands hold up neither files nor taps.
    commands: Pool<Readings>,
    reads: Pool<Readings>,
    sampler: Arc<Mutex<system::Sampler>>,
}

impl Feeds {
    pub fn new(runner: Runner, max_commands: usize, bell: Bell) -> Self {
        Self {
            polls: HashMap::new(),
            next_lane: 0,
            deadline: None,
            runner,
            commands: Pool::new("feed command", max_commands, bell.clone()),
            reads: Pool::new("feed", READING_THREADS, bell),
            sampler: Arc::default(),
        }
    }

    pub fn rewire(&mut self, feeds: &[Feed], now: Timestamp) {
        let mut wanted: HashMap<Option<FeedSource>, Vec<Feed>> = HashMap::new();
        for feed in feeds {
            let source = match &feed.source {
                FeedSource::Mqtt { .. } => continue,
                FeedSource::System(_) => None,
                source => Some(source.clone()),
            };
            wanted.entry(source).or_default().push(feed.clone());
        }
        self.polls.retain(|_, poll| {
            let Some(feeds) = wanted.remove(&poll.source) else { return false };
            if *poll.feeds != *feeds {
                (poll.feeds, poll.due, poll.failing) = (feeds.into(), now, false);
                if poll.state != State::Waiting {
                    poll.state = State::Outdated;
                }
            }
            true
        });
        for pool in [&mut self.commands, &mut self.reads] {
            pool.retain_waiting(|lane| lane.is_some_and(|lane| self.polls.contains_key(&lane)));
        }
        for (source, feeds) in wanted {
            self.next_lane += 1;
            let poll = Poll { source, feeds: feeds.into(), due: now, state: State::Waiting, failing: false };
            self.polls.insert(Lane(self.next_lane), poll);
        }
        self.deadline = self.polls.values().filter_map(Poll::deadline).min();
    }

    pub fn deadline(&self) -> Option<Timestamp> {
        self.deadline
    }

    pub fn pump(&mut self, now: Timestamp, events: &mut Events) {
        while let Some(finished) = self.commands.next_finished().or_else(|| self.reads.next_finished()) {
            self.finish(finished, events);
        }
        if self.deadline.is_none_or(|deadline| deadline > now) {
            return;
        }
        let due =
            self.polls.iter().filter(|(_, poll)| poll.deadline().is_some_and(|deadline| deadline <= now));
        for lane in due.map(|(&lane, _)| lane).collect::<Vec<_>>() {
            self.start_or_give_up(lane, now, events);
        }
        self.deadline = self.polls.values().filter_map(Poll::deadline).min();
    }

    fn start_or_give_up(&mut self, lane: Lane, now: Timestamp, events: &mut Events) {
        let Some(poll) = self.polls.get_mut(&lane) else { return };
        if poll.state != State::Waiting {
            poll.state = State::Reading { hung_at: None };
            let fault = poll.blame(&format!("reading it has taken over {} s", HUNG_AFTER.as_secs()));
            return poll.note_fault(Some(fault), events);
        }
        poll.due = now + poll.interval();
        poll.state = State::Reading { hung_at: Some(now + HUNG_AFTER) };
        let feeds = poll.feeds.clone();
        match poll.source.clone() {
            Some(FeedSource::Command { argv, .. }) => {
                // The runner has a time limit of its own.
                poll.state = State::Reading { hung_at: None };
                let runner = self.runner.clone();
                self.commands.submit(Some(lane), move || Ok(pick(&runner.run(&argv, Output::Keep)?, &feeds)));
            }
            Some(FeedSource::File { path, .. }) => {
                self.reads.submit(Some(lane), move || Ok(pick(&read_file(&path)?, &feeds)));
            }
            _ => {
                let sampler = self.sampler.clone();
                self.reads.submit(Some(lane), move || {
                    Ok(sample(&mut sampler.lock().unwrap_or_else(PoisonError::into_inner), &feeds))
                });
            }
        }
    }

    fn finish(&mut self, finished: Finished<Readings>, events: &mut Events) {
        let Some(poll) = finished.lane.and_then(|lane| self.polls.get_mut(&lane)) else { return };
        let state = std::mem::replace(&mut poll.state, State::Waiting);
        if state != State::Outdated {
            let mut fault = finished.result.as_ref().err().map(|why| poll.blame(why));
            for (name, reading) in finished.result.unwrap_or_default() {
                match reading {
                    Ok(value) => events.value(name, value),
                    Err(why) => fault = Some(format!("value `{name}`: {why}")),
                }
            }
            poll.note_fault(fault, events);
        }
        self.deadline = match state {
            // That deadline has gone, and must not wake the loop.
            State::Reading { hung_at } if hung_at.is_some() && hung_at == self.deadline => {
                self.polls.values().filter_map(Poll::deadline).min()
            }
            _ => Some(self.deadline.map_or(poll.due, |deadline| deadline.min(poll.due))),
        };
    }
}

fn pick(bytes: &[u8], feeds: &[Feed]) -> Readings {
    let payload = Payload::new(bytes.trim_ascii());
    feeds.iter().map(|feed| (feed.value.clone(), payload.value_for(feed))).collect()
}

/// A reading that this machine lacks is no fault: the value keeps what the scene gave it.
fn sample(sampler: &mut system::Sampler, feeds: &[Feed]) -> Readings {
    let mut taken = HashMap::new();
    let readings = feeds.iter().filter_map(|feed| {
        let FeedSource::System(reading) = feed.source else { return None };
        let value = taken.entry(reading).or_insert_with(|| sampler.read(reading)).clone()?;
        Some((feed.value.clone(), Ok(payload::scale(value, feed.factor))))
    });
    readings.collect()
}

fn read_file(path: &Path) -> Result<Vec<u8>, String> {
    let fail = |why: &dyn std::fmt::Display| format!("cannot read {}: {why}", path.display());
    // Opening a FIFO would otherwise wait for a writer.
    let flags = OFlag::O_NONBLOCK | OFlag::O_NOCTTY;
    let file =
        File::options().read(true).custom_flags(flags.bits()).open(path).map_err(|error| fail(&error))?;
    if !file.metadata().map_err(|error| fail(&error))?.is_file() {
        return Err(fail(&"it is not a regular file"));
    }
    let mut bytes = Vec::new();
    file.take(LONGEST_PAYLOAD_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|error| fail(&error))?;
    if bytes.len() > LONGEST_PAYLOAD_BYTES {
        return Err(fail(&format!("it is over the limit of {} MiB", LONGEST_PAYLOAD_BYTES >> 20)));
    }
    Ok(bytes)
}
