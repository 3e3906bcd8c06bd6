//! Values that are read again and again: from files, commands and the system.

mod encoding;
mod json;
mod payload;
mod poll;
mod source;
mod system;
#[cfg(test)]
mod tests;
mod turns;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

pub(super) use json::compact;
pub(super) use payload::{
    FaultKind, LONGEST_PAYLOAD_BYTES, LONGEST_PAYLOAD_MIB, Payload, Reading, Unfit, check_length,
};
use poll::Poll;
use source::{Condition, Outcome};
use turns::{Crowding, Turn, Turns};

use super::event::Events;
use super::poller::Bell;
use super::pool::{Finished, Pool};
use super::process::{Leash, Runner};
use crate::base::time::Timestamp;
use crate::base::wiring::{Feed, FeedSource, Lane};

const FILES_AT_ONCE: usize = 16;

pub(super) struct Feeds {
    polls: HashMap<Lane, Poll>,
    next_lane: u64,
    /// The earliest of the polls' deadlines.
    deadline: Option<Timestamp>,
    runner: Runner,
    /// Apart from each other and from actions, so that slow commands hold up neither files nor taps.
    commands: Turns,
    reads: Turns,
    /// It needs no limit of its own: a job comes to it when its turn has come.
    threads: Pool<Outcome>,
    leashes: HashMap<Lane, Leash>,
    sampler: Arc<Mutex<system::Sampler>>,
}

impl Feeds {
    pub fn new(runner: Runner, max_commands: usize, bell: Bell) -> Self {
        Self {
            polls: HashMap::new(),
            next_lane: 0,
            deadline: None,
            runner,
            commands: Turns::new(max_commands, Crowding::StopOldest),
            // A read that hangs, as on a lost network mount, cannot be ended.
            reads: Turns::new(FILES_AT_ONCE, Crowding::Wait),
            threads: Pool::new("feed", usize::MAX, bell),
            leashes: HashMap::new(),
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
        self.polls
            .retain(|_, poll| wanted.remove(&poll.source).map(|feeds| poll.rewire(feeds, now)).is_some());
        for turns in [&mut self.commands, &mut self.reads] {
            turns.retain_waiting(|lane| self.polls.contains_key(lane));
        }
        for (source, feeds) in wanted {
            self.next_lane += 1;
            self.polls.insert(Lane(self.next_lane), Poll::new(source, feeds, now));
        }
        self.find_deadline();
    }

    pub fn deadline(&self) -> Option<Timestamp> {
        [self.deadline, self.commands.deadline(), self.reads.deadline()].into_iter().flatten().min()
    }

    pub fn pump(&mut self, now: Timestamp, events: &mut Events) {
        let mut has_changed = false;
        while let Some(finished) = self.threads.next_finished() {
            self.finish(finished, now, events);
            has_changed = true;
        }
        if self.deadline.is_some_and(|deadline| deadline <= now) {
            self.wake_polls(now, events);
            has_changed = true;
        }
        while let Some(turn) = self.commands.next(now).or_else(|| self.reads.next(now)) {
            match turn {
                Turn::Start(lane) => self.start(lane, now),
                Turn::Stop(lane) => self.leashes.get(&lane).into_iter().for_each(Leash::pull),
            }
            has_changed = true;
        }
        if has_changed {
            self.find_deadline();
        }
    }

    fn find_deadline(&mut self) {
        self.deadline = self.polls.values().filter_map(Poll::deadline).min();
    }

    fn wake_polls(&mut self, now: Timestamp, events: &mut Events) {
        for (&lane, poll) in &mut self.polls {
            if poll.deadline().is_some_and(|deadline| deadline <= now)
                && let Some(record) = poll.wake(now, events)
            {
                let turns = if poll.is_command() { &mut self.commands } else { &mut self.reads };
                turns.join(lane, record);
            }
        }
    }

    fn start(&mut self, lane: Lane, now: Timestamp) {
        let Some(poll) = self.polls.get_mut(&lane) else { return };
        poll.start(now, self.runner.timeout);
        let feeds = poll.feeds.clone();
        match poll.source.clone() {
            Some(FeedSource::Command { argv, .. }) => {
                let (runner, leash) = (self.runner.clone(), Leash::default());
                self.leashes.insert(lane, leash.clone());
                self.threads.submit(Some(lane), move || Ok(source::command(&runner, &argv, &leash, &feeds)));
            }
            Some(FeedSource::File { path, .. }) => {
                self.threads.submit(Some(lane), move || Ok(source::file(&path, &feeds)));
            }
            _ => {
                let sampler = self.sampler.clone();
                self.threads.submit(Some(lane), move || {
                    Ok(source::system(&mut sampler.lock().unwrap_or_else(PoisonError::into_inner), &feeds))
                });
            }
        }
    }

    fn finish(&mut self, finished: Finished<Outcome>, now: Timestamp, events: &mut Events) {
        let Some(lane) = finished.lane else { return };
        self.commands.finish(lane);
        self.reads.finish(lane);
        self.leashes.remove(&lane);
        if let Some(poll) = self.polls.get_mut(&lane) {
            let failed = |why: String| Outcome::failed(&poll.feeds, &why, Condition::Ordinary);
            poll.finish(finished.result.unwrap_or_else(failed), now, events);
        }
    }
}
