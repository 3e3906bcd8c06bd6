//! The time from the kernel's timestamp of an input to the submission of the frame that shows it.

use std::collections::VecDeque;
use std::time::Duration;

use serde::Serialize;

/// How many of the latest frames the figures cover.
const SAMPLES: usize = 2048;

#[derive(Debug, Default)]
pub(super) struct Latency {
    micros: VecDeque<u32>,
}

#[derive(Debug, PartialEq, Serialize)]
pub(crate) struct LatencySummary {
    samples: usize,
    median_us: Option<u32>,
    p99_us: Option<u32>,
}

impl Latency {
    pub fn record(&mut self, latency: Duration) {
        if self.micros.len() == SAMPLES {
            self.micros.pop_front();
        }
        self.micros.push_back(latency.as_micros().try_into().unwrap_or(u32::MAX));
    }

    pub fn summary(&self) -> LatencySummary {
        let mut sorted = Vec::from_iter(self.micros.iter().copied());
        sorted.sort_unstable();
        let percentile =
            |percent: usize| Some(sorted[(sorted.len() * percent).div_ceil(100).checked_sub(1)?]);
        LatencySummary { samples: sorted.len(), median_us: percentile(50), p99_us: percentile(99) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_are_by_nearest_rank() {
        let mut latency = Latency::default();
        assert_eq!(latency.summary(), LatencySummary { samples: 0, median_us: None, p99_us: None });
        (1..=200).rev().for_each(|micros| latency.record(Duration::from_micros(micros)));
        assert_eq!(
            latency.summary(),
            LatencySummary { samples: 200, median_us: Some(100), p99_us: Some(198) }
        );
    }

    #[test]
    fn old_frames_are_forgotten() {
        let mut latency = Latency::default();
        for micros in [9000, 7] {
            (0..SAMPLES).for_each(|_| latency.record(Duration::from_micros(micros)));
        }
        assert_eq!(
            latency.summary(),
            LatencySummary { samples: SAMPLES, median_us: Some(7), p99_us: Some(7) }
        );
    }
}
