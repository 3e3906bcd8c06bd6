//! One finger, as far as the filter can tell: a contact, and those that continue it.

use smallvec::SmallVec;

use super::config::Limits;
use super::course::{Course, Sample};
use super::noise::{Cause, Landing};
use super::outlet::Outlet;
use super::sieve::{Sieve, Verdict};
use crate::base::time::Timestamp;
use crate::geometry::Point;
use crate::hid::{Finger, Phase, TouchId};
use crate::input::touch::rails::Rail;

/// A contact on trial keeps this many samples. Past that, each new one replaces the last.
const MOST_HELD: usize = 16;
/// A finger has stayed put while it is within this share of the dropout distance.
const STILL_SHARE: f32 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Standing {
    /// Nobody has heard of it.
    OnTrial,
    Touching,
    /// Its touch has ended. It is kept only to swallow what would have continued that.
    Spent,
}

#[derive(Debug)]
pub(super) struct Trail {
    /// The id of its first contact.
    touch: TouchId,
    /// Its latest contact, and the slot of that.
    pub contact: TouchId,
    index: u16,
    pub first: Sample,
    landing: Landing,
    pub lifted: Option<Timestamp>,
    standing: Standing,
    sieve: Sieve,
    /// What was believed during the trial.
    held: SmallVec<[Sample; MOST_HELD]>,
    /// Where its touch began, until it has left that spot.
    spot: Option<Point>,
    /// Where a finger that had stayed put came back. Its touch waits until it leaves there, and so stays a tap.
    comeback: Option<Point>,
}

impl Trail {
    pub fn new(finger: &Finger, first: Sample, landing: Landing) -> Self {
        Self {
            touch: finger.id,
            contact: finger.id,
            index: finger.index,
            first,
            landing,
            lifted: None,
            standing: Standing::OnTrial,
            sieve: Sieve::default(),
            held: SmallVec::new(),
            spot: None,
            comeback: None,
        }
    }

    pub fn is_on_trial(&self) -> bool {
        self.standing == Standing::OnTrial
    }

    pub fn is_touching(&self) -> bool {
        self.standing == Standing::Touching
    }

    /// The first sample that was believed, while it is on trial.
    pub fn place(&self) -> Option<Sample> {
        self.held.first().copied()
    }

    /// When it has lasted long enough to count, if there is a place for it.
    pub fn trial_end(&self, limits: &Limits) -> Option<Timestamp> {
        self.place().map(|_| self.first.time + limits.shortest_contact)
    }

    pub fn doubt_deadline(&self, limits: &Limits) -> Option<Timestamp> {
        self.sieve.deadline(limits)
    }

    pub fn take(&mut self, sample: Sample, limits: &Limits, outlet: &mut Outlet) {
        let verdicts = self.sieve.take(sample, limits);
        self.obey(verdicts, limits, outlet);
    }

    pub fn expire(&mut self, now: Timestamp, limits: &Limits, outlet: &mut Outlet) {
        let verdicts = self.sieve.expire(now, limits);
        self.obey(verdicts, limits, outlet);
    }

    /// Returns whether it was a finger.
    pub fn lift(&mut self, now: Timestamp, limits: &Limits, outlet: &mut Outlet) -> bool {
        self.lifted = Some(now);
        let (verdicts, lasted, limit) =
            (self.sieve.finish(limits), now - self.first.time, limits.shortest_contact);
        let phantom = match self.standing {
            Standing::OnTrial if lasted < limit => Cause::Brief { lasted, limit, landing: self.landing },
            Standing::OnTrial if self.sieve.course().is_none() => Cause::Unplaced,
            _ => {
                self.obey(verdicts, limits, outlet);
                return true;
            }
        };
        outlet.report(self.contact, self.first.position, phantom);
        false
    }

    /// Ends its trial, and begins its touch.
    pub fn begin(&mut self, limits: &Limits, outlet: &mut Outlet) {
        self.standing = Standing::Touching;
        let mut held = std::mem::take(&mut self.held).into_iter();
        if let Some(first) = held.next() {
            self.spot = Some(first.position);
            outlet.step(self.touch, self.index, Phase::Began, first);
        }
        held.for_each(|sample| self.pass_on(sample, limits, outlet));
    }

    /// Ends its touch, if it has one.
    pub fn end(&mut self, phase: Phase, time: Timestamp, outlet: &mut Outlet) {
        if std::mem::replace(&mut self.standing, Standing::Spent) == Standing::Touching {
            outlet.step(self.touch, self.index, phase, Sample { time, ..self.first });
        }
    }

    /// How far from its course a contact is that `landed` then, unless that cannot be the same finger.
    pub fn distance_to(&self, landed: Timestamp, sample: &Sample, limits: &Limits) -> Option<f32> {
        self.lifted.filter(|&lifted| !self.is_on_trial() && lifted <= landed)?;
        let course = self.sieve.course().filter(|_| self.awaits(landed, limits))?;
        // The jitter of a tap is no course, and would reach to the next key.
        let course = if self.spot.is_some() { Course::resting_at(course.last) } else { course };
        Some(course.miss(sample)).filter(|&miss| miss <= limits.dropout_distance)
    }

    /// Whether it has lifted, and a contact that lands at this time is soon enough to continue it.
    pub fn awaits(&self, landed: Timestamp, limits: &Limits) -> bool {
        self.lifted.is_some_and(|lifted| landed - lifted < limits.longest_dropout)
    }

    /// Goes on with another's contact, whose first believable sample is `place`.
    pub fn absorb(&mut self, other: &Self, place: Sample, limits: &Limits, outlet: &mut Outlet) {
        let gap = other.first.time - self.lifted.unwrap_or(other.first.time);
        let cause = match self.standing {
            Standing::Spent => Cause::Echo { touch: self.touch, gap },
            _ => Cause::Dropout { touch: self.touch, gap },
        };
        outlet.report(other.contact, place.position, cause);
        (self.contact, self.index, self.lifted) = (other.contact, other.index, other.lifted);
        self.comeback = self.spot.and(Some(place.position));
        for &sample in std::iter::once(&place).chain(other.held.iter().skip(1)) {
            let verdict = self.sieve.believe(sample);
            self.obey([verdict], limits, outlet);
        }
    }

    fn obey(&mut self, verdicts: impl IntoIterator<Item = Verdict>, limits: &Limits, outlet: &mut Outlet) {
        for verdict in verdicts {
            match (verdict, self.standing) {
                (Verdict::Dropped(sample), _) => {
                    let cause = if sample.rail == Rail::On { Cause::Rail } else { Cause::Spike };
                    outlet.report(self.contact, sample.position, cause);
                }
                (Verdict::Believed(sample), Standing::OnTrial) => {
                    self.held.truncate(MOST_HELD - 1);
                    self.held.push(sample);
                }
                (Verdict::Believed(sample), Standing::Touching) => self.pass_on(sample, limits, outlet),
                (Verdict::Believed(_), Standing::Spent) => {}
            }
        }
    }

    fn pass_on(&mut self, sample: Sample, limits: &Limits, outlet: &mut Outlet) {
        let is_near = |spot: &Point| spot.distance(sample.position) <= STILL_SHARE * limits.dropout_distance;
        self.comeback = self.comeback.filter(is_near);
        if self.comeback.is_none() {
            self.spot = self.spot.filter(is_near);
            outlet.step(self.touch, self.index, Phase::Moved, sample);
        }
    }
}
