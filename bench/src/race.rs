//! Runs one workload on both sides, in turns.

use std::path::Path;

use anyhow::{Context, ensure};

use crate::lvgl::Lvgl;
use crate::ours::Ours;
use crate::scenes::Screen;
use crate::side::{Side, save_png};
use crate::timing::typical_step;
use crate::workloads::{STEPS_PER_ROUND, Workload};

/// The fonts differ, and so does the shading of curves. All else must agree.
const MOST_UNLIKE_PERCENT: f64 = 3.0;
const ALIKE_WITHIN: u8 = 8;

/// In microseconds per step.
pub struct Outcome {
    pub ours: f64,
    pub lvgl: f64,
    /// The most pixels in which the two sides differed after any step.
    pub unlike_percent: f64,
}

pub fn run(workload: Workload, screen: Screen, rounds: i32, frames: &Path) -> anyhow::Result<Outcome> {
    let (mut ours, mut lvgl) = (Ours::new(workload.scene(), screen), Lvgl::new(workload.scene(), screen));
    let mut sides: [(&str, &mut dyn Side, Vec<f64>); 2] =
        [("ours", &mut ours, Vec::new()), ("lvgl", &mut lvgl, Vec::new())];
    sides.iter_mut().for_each(|(_, side, _)| workload.start(*side, screen));

    // An untimed round warms both sides, and shows that they do the same work.
    let mut unlike_percent = 0.0_f64;
    for step in 0..STEPS_PER_ROUND {
        let mut pictures = Vec::new();
        for (name, side, _) in &mut sides {
            let picture = workload.check(*side, screen, step).context(*name)?;
            if step == STEPS_PER_ROUND / 4 {
                save_png(&picture, screen, &frames.join(format!("{}-{screen}-{name}.png", workload.name())))?;
            }
            pictures.push(picture);
        }
        unlike_percent = unlike_percent.max(percent_unlike(&pictures[0], &pictures[1]));
    }
    ensure!(
        unlike_percent <= MOST_UNLIKE_PERCENT,
        "the two sides differ in {unlike_percent:.1}% of their pixels"
    );

    for round in 1..=rounds {
        for (_, side, times) in &mut sides {
            let steps = round * STEPS_PER_ROUND..(round + 1) * STEPS_PER_ROUND;
            times.extend(steps.map(|step| workload.time(*side, screen, step)));
        }
    }
    let [ours, lvgl] = sides.map(|(_, _, times)| typical_step(&times));
    Ok(Outcome { ours, lvgl, unlike_percent })
}

fn percent_unlike(a: &[u32], b: &[u32]) -> f64 {
    let differ = |a: u32, b: u32| {
        [0, 8, 16].iter().any(|shift| ((a >> shift) as u8).abs_diff((b >> shift) as u8) > ALIKE_WITHIN)
    };
    100.0 * a.iter().zip(b).filter(|&(&a, &b)| a != b && differ(a, b)).count() as f64 / a.len() as f64
}
