//! One reading, repeated, that serves all the feeds with the same source.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::Duration;

use super::payload::{FaultKind, Reading};
use super::source::{Condition, Outcome};
use super::system;
use super::turns::Record;
use crate::base::time::Timestamp;
use crate::base::wiring::{Feed, FeedSource};
use crate::links::event::Events;

const SHORTEST_INTERVAL: Duration = Duration::from_millis(50);
/// How long a file's writer gets to finish.
pub(super) const SECOND_LOOK_AFTER: Duration = Duration::from_millis(250);
pub(super) const HUNG_AFTER: Duration = Duration::from_secs(10);

pub(super) struct Poll {
    /// `None` stands for all of the system's readings, which share one timer.
    pub source: Option<FeedSource>,
    pub feeds: Arc<[Feed]>,
    due: Timestamp,
    state: State,
    /// When to stop believing in the reading that is under way, which nothing can end.
    hung_at: Option<Timestamp>,
    last: Condition,
    /// A fault is shown when it starts, not at every reading.
    faults: HashSet<FaultKind>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Resting,
    InLine,
    Reading,
    /// It is being read for feeds that have changed since.
    Outdated,
}

impl Poll {
    pub fn new(source: Option<FeedSource>, feeds: Vec<Feed>, now: Timestamp) -> Self {
        let (state, last, faults) = (State::Resting, Condition::Ordinary, HashSet::new());
        Self { source, feeds: feeds.into(), due: now, state, hung_at: None, last, faults }
    }

    pub fn rewire(&mut self, feeds: Vec<Feed>, now: Timestamp) {
        if *self.feeds == *feeds {
            return;
        }
        (self.feeds, self.due) = (feeds.into(), now);
        self.faults.clear();
        if self.state == State::Reading {
            self.state = State::Outdated;
        }
    }

    pub fn is_command(&self) -> bool {
        matches!(self.source, Some(FeedSource::Command { .. }))
    }

    pub fn deadline(&self) -> Option<Timestamp> {
        if self.state == State::Resting { Some(self.due) } else { self.hung_at }
    }

    /// Call it at the deadline. Gives the record with which it joins the line, if it is to.
    pub fn wake(&mut self, now: Timestamp, events: &mut Events) -> Option<Record> {
        if self.hung_at.take().is_some() {
            let why = format!("reading it has been stuck for {} s", HUNG_AFTER.as_secs());
            self.tell(Outcome::failed(&self.feeds, &why, Condition::Hung), events);
            return None;
        }
        self.state = State::InLine;
        // The line of commands always moves. That of files stops if too many hang.
        self.hung_at = (!self.is_command()).then(|| now + HUNG_AFTER);
        Some(if self.last == Condition::Hung { Record::Hung } else { Record::Clean })
    }

    pub fn start(&mut self, now: Timestamp, command_timeout: Duration) {
        (self.state, self.due) = (State::Reading, now + self.interval());
        if self.is_command() {
            self.hung_at = Some(now + command_timeout + HUNG_AFTER);
        }
    }

    pub fn finish(&mut self, outcome: Outcome, now: Timestamp, events: &mut Events) {
        self.hung_at = None;
        if std::mem::replace(&mut self.state, State::Resting) == State::Outdated {
            return;
        }
        let before = std::mem::replace(&mut self.last, outcome.condition);
        if outcome.condition == Condition::MaybeMidWrite && before != Condition::MaybeMidWrite {
            self.due = now + SECOND_LOOK_AFTER;
        } else {
            self.tell(outcome, events);
        }
    }

    fn tell(&mut self, outcome: Outcome, events: &mut Events) {
        let said = std::mem::take(&mut self.faults);
        for (name, reading) in outcome.readings {
            if let Reading::Unfit(why) = &reading
                && self.faults.insert(why.kind(&name))
                && !said.contains(&why.kind(&name))
            {
                events.fail(&format!("value `{name}`: {why}"));
            }
            match reading {
                Reading::Value(value) => events.value(name, value),
                Reading::Nothing | Reading::Absent | Reading::Unfit(_) => events.unknown(name),
            }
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
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::links::LinkEvent;

    #[test]
    fn a_file_whose_read_never_returns_is_unknown_and_then_lets_the_loop_sleep() {
        let source = FeedSource::File { path: "/lost/mount".into(), every: SHORTEST_INTERVAL };
        let feed = Feed { value: "depth".into(), source: source.clone(), field: None, factor: None };
        let (mut poll, mut events) =
            (Poll::new(Some(source), vec![feed], Timestamp::ZERO), Events::default());
        poll.wake(Timestamp::ZERO, &mut events);
        poll.start(Timestamp::ZERO, Duration::ZERO);
        assert_eq!(poll.deadline(), Some(Timestamp::ZERO + HUNG_AFTER));
        assert!(poll.wake(Timestamp::ZERO + HUNG_AFTER, &mut events).is_none());
        assert!(matches!(events.pop(), Some(LinkEvent::Failed(why)) if why.contains("stuck for 10 s")));
        assert!(matches!(events.pop(), Some(LinkEvent::Unknown { name }) if name == "depth"));
        assert_eq!(poll.deadline(), None);
    }
}
