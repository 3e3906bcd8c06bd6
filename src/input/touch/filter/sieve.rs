//! Tells the samples of one contact that a finger made from those that it did not.
//!
//! A sample that continues the finger's course is believed at once. Any other is a doubt until later ones bear
//! it out, by going on the same way or by staying there, or until they return to the course without it.

use smallvec::SmallVec;

use super::config::Limits;
use super::course::{Course, Sample, detour};
use crate::base::time::Timestamp;
use crate::geometry::Point;
use crate::input::touch::rails::Rail;

const MOST_DOUBTS: usize = 4;
/// A railed sample, or one whose pressure has leapt, may be off by only this share of the spike distance.
const SUSPECT_SHARE: f32 = 0.25;
/// The step before a lift may be off by this many times the spike distance.
const LAST_STEP_SHARE: f32 = 2.0;
/// Pressure has leapt if the lower of two readings is under this share of the higher.
const STEADY_PRESSURE: f32 = 0.6;
/// Two steps are a stride if they turn by less than 45 degrees, and neither is over 3 times the other.
const STRIDE_COSINE: f32 = std::f32::consts::FRAC_1_SQRT_2;
const STRIDE_RATIO: f32 = 3.0;

#[derive(Clone, Copy, Debug)]
pub(super) enum Verdict {
    Believed(Sample),
    Dropped(Sample),
}

/// Oldest first. There is room for every doubt and the sample that settles them.
pub(super) type Verdicts = SmallVec<[Verdict; MOST_DOUBTS + 1]>;

#[derive(Debug, Default)]
pub(super) struct Sieve {
    /// None until a sample is believed.
    course: Option<Course>,
    doubts: SmallVec<[Sample; MOST_DOUBTS]>,
}

impl Sieve {
    pub fn course(&self) -> Option<Course> {
        self.course
    }

    pub fn take(&mut self, sample: Sample, limits: &Limits) -> Verdicts {
        let is_railed = sample.rail == Rail::On;
        let Some(reach) = limits.spike_distance else {
            return Verdicts::from_iter([if is_railed {
                Verdict::Dropped(sample)
            } else {
                self.believe(sample)
            }]);
        };
        if self.course.is_some_and(|course| course.miss(&sample) <= tolerance(&sample, &course.last, reach)) {
            return self.settle(&[], sample, reach);
        }
        if !is_railed {
            if let Some(stride) = self.stride_to(sample.position) {
                return self.settle(&stride, sample, reach);
            }
            if let Some(witness) = self.witness_of(&sample, reach) {
                return self.settle(&[witness], sample, reach);
            }
        }
        let oldest = (self.doubts.len() == MOST_DOUBTS).then(|| self.doubts.remove(0));
        self.doubts.push(sample);
        oldest.into_iter().map(Verdict::Dropped).collect()
    }

    /// Takes a sample that something else vouches for.
    pub fn believe(&mut self, sample: Sample) -> Verdict {
        self.course.get_or_insert(Course::resting_at(sample)).follow(sample);
        Verdict::Believed(sample)
    }

    /// A still finger sends nothing, so a doubt that stands this long is where it rests.
    pub fn deadline(&self, limits: &Limits) -> Option<Timestamp> {
        Some(self.doubts.last()?.time + limits.spike_wait)
    }

    pub fn expire(&mut self, now: Timestamp, limits: &Limits) -> Verdicts {
        if self.deadline(limits).is_none_or(|deadline| now < deadline) {
            return Verdicts::new();
        }
        match (self.doubts.last().copied(), limits.spike_distance) {
            (Some(rest), Some(reach)) if rest.rail != Rail::On => {
                self.doubts.pop();
                self.settle(&[], rest, reach)
            }
            _ => self.doubts.drain(..).map(Verdict::Dropped).collect(),
        }
    }

    /// At the lift nothing can bear a doubt out. Still, a tap's only sample counts if it is clear of the rails, and
    /// so does a last step that a hand could make.
    pub fn finish(&mut self, limits: &Limits) -> Verdicts {
        let doubts = std::mem::take(&mut self.doubts);
        let is_alone = doubts.iter().filter(|doubt| doubt.rail != Rail::On).count() == 1;
        let reach = LAST_STEP_SHARE * limits.spike_distance.unwrap_or_default();
        let judge = |doubt: Sample| {
            let is_real = self.course.map_or(is_alone && doubt.rail == Rail::Clear, |course| {
                doubt.rail != Rail::On && course.miss(&doubt) <= tolerance(&doubt, &course.last, reach)
            });
            if is_real { self.believe(doubt) } else { Verdict::Dropped(doubt) }
        };
        doubts.into_iter().map(judge).collect()
    }

    /// The doubts of a run that `end` continues. The run may start from the course.
    fn stride_to(&self, end: Point) -> Option<SmallVec<[usize; 2]>> {
        let mut middles = self.doubts.iter().enumerate().rev().filter(|(_, doubt)| doubt.rail != Rail::On);
        middles.find_map(|(index, middle)| {
            let starts_it = |start: &Sample| is_stride(start.position, middle.position, end);
            if self.course.is_some_and(|course| starts_it(&course.last)) {
                return Some([index].into_iter().collect());
            }
            Some([self.doubts[..index].iter().rposition(starts_it)?, index].into())
        })
    }

    /// The first of the doubts that agree with a sample. One is enough to start a course, and two to leave one.
    fn witness_of(&self, sample: &Sample, reach: f32) -> Option<usize> {
        let agrees = |doubt: &Sample| {
            doubt.rail != Rail::On
                && doubt.position.distance(sample.position) <= tolerance(doubt, sample, reach)
        };
        let needed = if self.course.is_some() { 2 } else { 1 };
        self.doubts
            .iter()
            .position(agrees)
            .filter(|_| self.doubts.iter().filter(|it| agrees(it)).count() >= needed)
    }

    /// Believes `end`, the doubts that are `vouched` for, and those that lie on the way between them.
    fn settle(&mut self, vouched: &[usize], end: Sample, reach: f32) -> Verdicts {
        let doubts = std::mem::take(&mut self.doubts);
        let mut verdicts = Verdicts::new();
        for (index, &doubt) in doubts.iter().enumerate() {
            let next = vouched.iter().find(|&&other| other >= index).map_or(end, |&other| doubts[other]);
            let previous = self.course.map_or(next, |course| course.last);
            let is_on_the_way = doubt.rail != Rail::On
                && detour(previous.position, doubt.position, next.position)
                    <= tolerance(&doubt, &next, reach);
            let is_real = is_on_the_way || vouched.contains(&index);
            verdicts.push(if is_real { self.believe(doubt) } else { Verdict::Dropped(doubt) });
        }
        verdicts.push(self.believe(end));
        verdicts
    }
}

/// How far a sample may be from where its neighbour would have it.
fn tolerance(sample: &Sample, neighbour: &Sample, reach: f32) -> f32 {
    let pressures = sample.pressure.zip(neighbour.pressure);
    let has_leapt = pressures.is_some_and(|(one, other)| one.min(other) < STEADY_PRESSURE * one.max(other));
    if has_leapt || sample.rail == Rail::On { reach * SUSPECT_SHARE } else { reach }
}

fn is_stride(start: Point, middle: Point, end: Point) -> bool {
    let (first, second) = (middle - start, end - middle);
    let (one, other) = (first.length(), second.length());
    first.dot(second) > STRIDE_COSINE * one * other && one.max(other) <= STRIDE_RATIO * one.min(other)
}
