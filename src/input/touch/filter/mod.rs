//! From contacts, which are what a touchscreen says, to touches, which are what a finger did.
//!
//! A new contact is on trial until it has lasted, and has a place that can be believed. A lift waits in case the
//! finger comes back. What is let through keeps the kernel's times, so speeds and durations are as they were.

mod config;
mod course;
mod noise;
mod outlet;
mod sieve;
#[cfg(test)]
mod tests;
mod trail;

pub(in crate::input) use config::{FilterConfig, Limits};
pub(in crate::input) use noise::Landing;
pub(crate) use noise::{Noise, NoiseTally};

use self::course::Sample;
use self::outlet::Outlet;
use self::trail::Trail;
use super::rails::Rail;
use crate::base::time::Timestamp;
use crate::hid::{DeviceId, Finger, Phase};
use crate::input::sink::Sink;

/// A flood of contacts cannot keep more trails than this waiting after their lifts.
const MOST_LIFTED: usize = 32;

/// One contact in one frame.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
    pub finger: Finger,
    pub rail: Rail,
    pub landing: Landing,
}

#[derive(Debug)]
pub(super) struct Filter {
    pub limits: Limits,
    trails: Vec<Trail>,
    outlet: Outlet,
}

impl Filter {
    pub fn new(device: DeviceId, limits: Limits) -> Self {
        Self { limits, trails: Vec::new(), outlet: Outlet::new(device) }
    }

    pub fn tally(&self) -> NoiseTally {
        self.outlet.tally
    }

    /// Takes a frame, in which the still contacts count as samples too.
    pub fn take(&mut self, time: Timestamp, readings: &[Reading], sink: &mut Sink) {
        let in_phase = |phase| readings.iter().filter(move |reading| reading.finger.phase == phase);
        // Nobody knows how long a cancelled contact lasted, so the time that has passed must not end its trial.
        if in_phase(Phase::Cancelled).next().is_none() {
            self.expire(time, sink);
        }
        self.outlet.relay(time, readings.iter().map(|reading| reading.finger), sink);
        for reading in readings {
            self.follow(time, reading);
        }
        // After the lifts, since a new contact may replace an old one within a frame.
        for reading in in_phase(Phase::Began) {
            self.land(time, reading);
        }
        self.decide(time, sink);
    }

    /// When `expire` must be called if the device stays silent.
    pub fn deadline(&self) -> Option<Timestamp> {
        let limits = &self.limits;
        let of =
            |trail: &Trail| [trail.trial_end(limits), trail.doubt_deadline(limits), self.wait_end(trail)];
        self.trails.iter().flat_map(of).flatten().min()
    }

    /// Decides all that is due by `now`, each at its own moment.
    pub fn expire(&mut self, now: Timestamp, sink: &mut Sink) {
        while let Some(due) = self.deadline().filter(|&due| due <= now) {
            self.decide(due, sink);
        }
    }

    /// Cancels the contacts that are down, their touches, and those that wait after a lift.
    pub fn cancel(&mut self, now: Timestamp, contacts: impl Iterator<Item = Finger>, sink: &mut Sink) {
        self.outlet.relay(now, contacts.map(|finger| Finger { phase: Phase::Cancelled, ..finger }), sink);
        for mut trail in self.trails.drain(..) {
            trail.end(Phase::Cancelled, now, &mut self.outlet);
        }
        self.outlet.flush(now, sink);
    }

    fn follow(&mut self, time: Timestamp, reading: &Reading) {
        let Self { limits, trails, outlet } = self;
        let Some(index) = trails.iter().position(|trail| trail.contact == reading.finger.id) else { return };
        match reading.finger.phase {
            Phase::Began | Phase::Moved | Phase::Stationary => {
                trails[index].take(sample(time, reading), limits, outlet)
            }
            Phase::Cancelled => trails.remove(index).end(Phase::Cancelled, time, outlet),
            Phase::Ended if trails[index].lift(time, limits, outlet) => {}
            Phase::Ended => drop(trails.remove(index)),
        }
    }

    fn land(&mut self, time: Timestamp, reading: &Reading) {
        self.outlet.tally.contacts += 1;
        let first = sample(time, reading);
        let mut trail = Trail::new(&reading.finger, first, reading.landing);
        // The touch that it continues vouches for it, so even the briefest piece of a bouncing press joins.
        if first.rail == Rail::On || !self.join(&trail, first) {
            trail.take(first, &self.limits, &mut self.outlet);
            self.trails.push(trail);
        }
    }

    /// Hands a contact to the nearest trail that it could continue, if there is one.
    fn join(&mut self, newcomer: &Trail, place: Sample) -> bool {
        let Self { limits, trails, outlet } = self;
        let candidates = trails
            .iter_mut()
            .filter_map(|trail| Some((trail.distance_to(newcomer.first.time, &place, limits)?, trail)));
        let nearest = candidates.min_by(|(one, _), (other, _)| one.total_cmp(other));
        nearest.map(|(_, trail)| trail.absorb(newcomer, place, limits, outlet)).is_some()
    }

    /// When a touch that has lifted ends.
    fn wait_end(&self, trail: &Trail) -> Option<Timestamp> {
        let limits = &self.limits;
        let end = trail.lifted.filter(|_| trail.is_touching())? + limits.longest_dropout;
        // A contact that came in time with a spike for its first sample may yet prove to be the same finger.
        let is_unplaced = |other: &Trail| other.is_on_trial() && other.place().is_none();
        let has_heir =
            self.trails.iter().any(|other| is_unplaced(other) && trail.awaits(other.first.time, limits));
        Some(if has_heir { end + limits.spike_wait } else { end })
    }

    fn decide(&mut self, now: Timestamp, sink: &mut Sink) {
        for trail in &mut self.trails {
            trail.expire(now, &self.limits, &mut self.outlet);
        }
        let mut index = 0;
        while let Some(trail) = self.trails.get(index) {
            let Some(place) = trail.place() else {
                index += 1;
                continue;
            };
            let mut trail = self.trails.remove(index);
            if !self.join(&trail, place) {
                if trail.trial_end(&self.limits).is_some_and(|end| end <= now) {
                    // In a roll from key to key, the first must be over before the second begins.
                    self.end_lifted(|_, _, lifted| lifted <= trail.first.time);
                    trail.begin(&self.limits, &mut self.outlet);
                }
                self.trails.insert(index, trail);
                index += 1;
            }
        }
        let is_flooded = self.trails.iter().filter(|trail| trail.lifted.is_some()).count() > MOST_LIFTED;
        self.end_lifted(|filter, trail, _| {
            is_flooded || filter.wait_end(trail).is_some_and(|end| end <= now)
        });
        let limits = &self.limits;
        self.trails.retain(|trail| {
            trail.lifted.is_none() || trail.is_touching() || !is_flooded && trail.awaits(now, limits)
        });
        self.outlet.flush(now, sink);
    }

    fn end_lifted(&mut self, is_over: impl Fn(&Self, &Trail, Timestamp) -> bool) {
        for index in 0..self.trails.len() {
            let trail = &self.trails[index];
            if let Some(lifted) =
                trail.lifted.filter(|&lifted| trail.is_touching() && is_over(self, trail, lifted))
            {
                self.trails[index].end(Phase::Ended, lifted, &mut self.outlet);
            }
        }
    }
}

fn sample(time: Timestamp, Reading { finger, rail, .. }: &Reading) -> Sample {
    Sample { time, position: finger.position, pressure: finger.pressure, rail: *rail }
}
