use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use crate::base::time::Timestamp;

/// A span is cut into this many slices, and each keeps at most four samples.
const SLICES: f64 = 640.0;
const SAMPLES_IN_A_SLICE: usize = 4;
const SHORTEST_SPAN: Duration = Duration::from_secs(1);
/// Differences of numbers up to this size are still finite on the screen.
const LARGEST: f64 = 1e30;

/// What a number has been, over a span of time that ends now. Clones share their samples.
///
/// A number holds until the next one comes. However fast they come, it keeps fewer than 2600: for each 640th of
/// the span, the least, the greatest, the last and any gap.
#[derive(Clone, Debug)]
pub struct History {
    span: Duration,
    samples: Rc<RefCell<VecDeque<Sample>>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Sample {
    /// On the window's clock. What happened before that started is below zero.
    pub seconds: f64,
    /// None starts a gap.
    pub number: Option<f64>,
}

impl Sample {
    fn new(seconds: f64, number: Option<f64>) -> Self {
        Self { seconds, number: number.filter(|it| it.is_finite()).map(|it| it.clamp(-LARGEST, LARGEST)) }
    }
}

pub(super) fn seconds_of(time: Timestamp) -> f64 {
    time.as_micros() as f64 / 1e6
}

impl History {
    /// An empty one that remembers for this long, and at least for a second.
    pub fn new(span: Duration) -> Self {
        Self { span: span.max(SHORTEST_SPAN), samples: Rc::default() }
    }

    /// Notes what the number is from `time` on. None, or one that is not finite, starts a gap.
    pub fn record(&self, time: Timestamp, number: impl Into<Option<f64>>) {
        self.push(Sample::new(seconds_of(time), number.into()));
    }

    /// Fills in what came before the first sample, as from a server. Each has its age at `now`, in any order.
    pub fn add_past(&self, now: Timestamp, past: &[(Duration, Option<f64>)]) {
        let recorded = self.samples.take();
        let first = recorded.front().map_or(f64::MAX, |sample| sample.seconds);
        let mut past = past.to_vec();
        past.sort_by_key(|&(age, _)| std::cmp::Reverse(age));
        let past = past.into_iter().map(|(age, it)| Sample::new(seconds_of(now) - age.as_secs_f64(), it));
        past.take_while(|sample| sample.seconds < first).chain(recorded).for_each(|sample| self.push(sample));
    }

    pub(crate) fn span(&self) -> Duration {
        self.span
    }

    /// One of its own, with what this one knows of another span.
    pub(crate) fn copy_over(&self, span: Duration) -> Self {
        let copy = Self::new(span);
        self.samples.borrow().iter().for_each(|&sample| copy.push(sample));
        copy
    }

    pub(crate) fn is_shared(&self) -> bool {
        Rc::strong_count(&self.samples) > 1
    }

    pub(crate) fn latest(&self) -> Option<f64> {
        self.samples.borrow().back()?.number
    }

    /// From the sample that holds at `start`, thinned to slices of this many seconds.
    pub(super) fn since(&self, start: f64, slice: f64) -> VecDeque<Sample> {
        let (samples, mut thinned) = (self.samples.borrow(), VecDeque::new());
        let first = samples.partition_point(|sample| sample.seconds <= start).saturating_sub(1);
        samples.range(first..).for_each(|&sample| push_thinly(&mut thinned, sample, slice));
        thinned
    }

    fn push(&self, mut sample: Sample) {
        let (samples, span) = (&mut *self.samples.borrow_mut(), self.span.as_secs_f64());
        // What was replaced at once never held.
        if samples.back().is_some_and(|last| last.seconds >= sample.seconds) {
            sample.seconds = samples.pop_back().map_or(sample.seconds, |last| last.seconds);
        }
        if samples.back().and_then(|last| last.number) != sample.number {
            push_thinly(samples, sample, span / SLICES);
        }
        while samples.get(1).is_some_and(|next| next.seconds <= sample.seconds - span) {
            samples.pop_front();
        }
    }
}

/// Adds a sample, and drops one that tells nothing of its slice if that has too many.
fn push_thinly(samples: &mut VecDeque<Sample>, sample: Sample, slice: f64) {
    samples.push_back(sample);
    let Some(first) = samples.len().checked_sub(SAMPLES_IN_A_SLICE + 1) else { return };
    if (samples[first].seconds / slice).floor() != (sample.seconds / slice).floor() {
        return;
    }
    let earlier = first..samples.len() - 1;
    let extreme = |sign: f64| {
        let numbers = earlier.clone().filter_map(|index| Some((index, samples[index].number? * sign)));
        numbers.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
    };
    let telling = [extreme(-1.0), extreme(1.0), earlier.clone().find(|&it| samples[it].number.is_none())];
    if let Some(spare) = earlier.rev().find(|&index| !telling.contains(&Some(index))) {
        samples.remove(spare);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(millis: u64) -> Timestamp {
        Timestamp::from_micros(millis * 1000)
    }

    fn numbers(history: &History) -> Vec<Option<f64>> {
        history.samples.borrow().iter().map(|sample| sample.number).collect()
    }

    #[test]
    fn a_flood_is_bounded_and_keeps_its_spike_its_gap_and_its_end() {
        let history = History::new(Duration::from_secs(20));
        for millis in 0..30_000 {
            let number = match millis {
                15_003 => 500.0,
                15_007 => f64::NAN,
                _ => (millis % 7) as f64,
            };
            history.record(at(millis), number);
        }
        let kept = numbers(&history);
        assert!(kept.len() < 2600 && kept.contains(&Some(500.0)) && kept.contains(&None), "{}", kept.len());
        assert_eq!(history.latest(), Some(f64::from(29_999 % 7)));
        assert!(history.since(10.0, 0.2).len() <= 101 * SAMPLES_IN_A_SLICE);
    }

    #[test]
    fn the_past_goes_before_what_was_recorded_even_before_the_clock_started() {
        let (history, ago) = (History::new(Duration::from_secs(3600)), Duration::from_secs);
        history.record(at(5000), 3.0);
        history.add_past(
            at(9000),
            &[(ago(1), Some(9.0)), (ago(60), Some(2.0)), (ago(600), Some(1.0)), (ago(90), None)],
        );
        assert_eq!(numbers(&history), [Some(1.0), None, Some(2.0), Some(3.0)]);
        assert_eq!(history.samples.borrow()[0].seconds, -591.0);
    }
}
