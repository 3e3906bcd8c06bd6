//! Each step is timed alone and the median is taken, so that a busy machine disturbs little.

use std::time::Instant;

use crate::workloads::STEPS_PER_ROUND;

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median of each step over all rounds, averaged over the steps of a round. Unlike one median of all
/// times, this counts work that only some steps do.
pub fn typical_step(times: &[f64]) -> f64 {
    let steps = STEPS_PER_ROUND as usize;
    (0..steps).map(|step| median(times.iter().copied().skip(step).step_by(steps).collect())).sum::<f64>()
        / steps as f64
}

pub fn micros(work: impl FnOnce()) -> f64 {
    let started = Instant::now();
    work();
    started.elapsed().as_secs_f64() * 1e6
}

/// The median time of `work`, which is given the number of each step.
pub fn median_micros(steps: i32, mut work: impl FnMut(i32)) -> f64 {
    median((0..steps).map(|step| micros(|| work(step))).collect())
}
