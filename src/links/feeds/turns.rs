//! Decides whose turn it is to be read, so that feeds that hang cannot starve the rest.

use std::collections::VecDeque;
use std::time::Duration;

use crate::base::time::Timestamp;
use crate::base::wiring::Lane;

/// A reading that takes longer gives up its place, and carries on without one.
pub(super) const SLOW_AFTER: Duration = Duration::from_millis(500);
pub(super) const MOST_SLOW: usize = 64;

/// How a feed's last reading went.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Record {
    Clean,
    /// It had to be stopped. Such feeds have places of their own, and keep them to the end.
    Hung,
}

/// What happens when one more reading is slow than may be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Crowding {
    StopOldest,
    /// For readings that cannot be stopped.
    Wait,
}

#[derive(Debug, PartialEq)]
pub(super) enum Turn {
    Start(Lane),
    Stop(Lane),
}

pub(super) struct Turns {
    places: usize,
    crowding: Crowding,
    waiting: VecDeque<Lane>,
    /// With the time at which each counts as slow, oldest first.
    running: VecDeque<(Lane, Timestamp)>,
    hung_waiting: VecDeque<Lane>,
    hung_running: Vec<Lane>,
}

impl Turns {
    pub fn new(places: usize, crowding: Crowding) -> Self {
        let (waiting, running, hung_waiting, hung_running) = Default::default();
        Self { places, crowding, waiting, running, hung_waiting, hung_running }
    }

    pub fn join(&mut self, lane: Lane, record: Record) {
        match record {
            Record::Clean => self.waiting.push_back(lane),
            Record::Hung => self.hung_waiting.push_back(lane),
        }
    }

    pub fn finish(&mut self, lane: Lane) {
        self.running.retain(|&(other, _)| other != lane);
        self.hung_running.retain(|&other| other != lane);
    }

    pub fn retain_waiting(&mut self, keep: impl Fn(&Lane) -> bool) {
        self.waiting.retain(&keep);
        self.hung_waiting.retain(&keep);
    }

    /// When the next in line gets a place, even if no reading ends.
    pub fn deadline(&self) -> Option<Timestamp> {
        if self.waiting.is_empty() || (self.is_crowded() && self.crowding == Crowding::Wait) {
            return None;
        }
        let oldest_with_a_place = self.running.len().checked_sub(self.places);
        Some(oldest_with_a_place.map_or(Timestamp::ZERO, |index| self.running[index].1))
    }

    pub fn next(&mut self, now: Timestamp) -> Option<Turn> {
        if self.hung_running.len() < self.places
            && let Some(lane) = self.hung_waiting.pop_front()
        {
            self.hung_running.push(lane);
            return Some(Turn::Start(lane));
        }
        self.deadline().filter(|&deadline| deadline <= now)?;
        if self.is_crowded() {
            return self.running.pop_front().map(|(lane, _)| Turn::Stop(lane));
        }
        let lane = self.waiting.pop_front()?;
        self.running.push_back((lane, now + SLOW_AFTER));
        Some(Turn::Start(lane))
    }

    fn is_crowded(&self) -> bool {
        self.running.len() >= self.places + MOST_SLOW
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Lets a thousand readings hang, and gives each turn with its time.
    fn hang_a_thousand(crowding: Crowding) -> Vec<(Timestamp, Turn)> {
        let (mut turns, mut log) = (Turns::new(8, crowding), Vec::new());
        (1..=1000).for_each(|number| turns.join(Lane(number), Record::Clean));
        while let Some(now) = turns.deadline() {
            log.extend(std::iter::from_fn(|| turns.next(now)).map(|turn| (now, turn)));
            assert!(turns.running.len() <= 8 + MOST_SLOW);
        }
        log
    }

    #[test]
    fn each_eight_that_hang_cost_the_next_half_a_second_and_the_oldest_make_room() {
        let log = hang_a_thousand(Crowding::StopOldest);
        assert_eq!(log.last(), Some(&(Timestamp::ZERO + SLOW_AFTER * 124, Turn::Start(Lane(1000)))));
        let first_stop = log.iter().find(|(_, turn)| matches!(turn, Turn::Stop(_)));
        assert_eq!(first_stop, Some(&(Timestamp::ZERO + SLOW_AFTER * 9, Turn::Stop(Lane(1)))));
    }

    #[test]
    fn readings_that_cannot_be_stopped_are_limited_in_number() {
        assert_eq!(hang_a_thousand(Crowding::Wait).len(), 8 + MOST_SLOW);
    }

    #[test]
    fn feeds_that_hung_last_time_wait_only_for_each_other() {
        let mut turns = Turns::new(1, Crowding::StopOldest);
        (1..=100).for_each(|number| turns.join(Lane(number), Record::Hung));
        turns.join(Lane(0), Record::Clean);
        let started = [(); 3].map(|()| turns.next(Timestamp::ZERO));
        assert_eq!(started, [Some(Turn::Start(Lane(1))), Some(Turn::Start(Lane(0))), None]);
        assert_eq!(turns.deadline(), None);
        turns.finish(Lane(1));
        assert_eq!(turns.next(Timestamp::ZERO), Some(Turn::Start(Lane(2))));
    }
}
