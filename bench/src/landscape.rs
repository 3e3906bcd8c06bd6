//! A Touch Display 2 on its side: a scroll frame with rotation and copy-out, beside a plain copy of a frame.

use std::hint::black_box;

use anyhow::{Context, ensure};

use crate::Figures;
use crate::memory::PanelMemory;
use crate::ours::Ours;
use crate::scenes::{Scene, Screen};
use crate::side::Side;
use crate::timing::{micros, typical_step};
use crate::workloads::{STEPS_PER_ROUND, Workload};

pub fn measure(rounds: i32) -> anyhow::Result<Figures> {
    let (panel, screen) = (Screen::TOUCH_DISPLAY_2, Screen::TOUCH_DISPLAY_2.turned());
    let mut ours = Ours::turned(Scene::List, panel);
    Workload::Scroll.start(&mut ours, screen);
    let [mut source, mut target] = [(); 2].map(|()| PanelMemory::new(size_of_val(ours.pixels())));
    // Pages that were never written are all one page, which would be too easy to read.
    source.bytes().fill(1);
    let (mut frames, mut copies) = (Vec::new(), Vec::new());
    for round in 0..rounds {
        let steps = round * STEPS_PER_ROUND..(round + 1) * STEPS_PER_ROUND;
        frames.extend(steps.clone().map(|step| Workload::Scroll.time(&mut ours, screen, step)));
        copies.extend(steps.map(|_| micros(|| black_box(target.bytes()).copy_from_slice(source.bytes()))));
    }

    let shown = ours.panel().context("no panel")?.to_vec();
    let shown = shown.as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes));
    let turned = (0..screen.width).flat_map(|x| (0..screen.height).rev().map(move |y| y * screen.width + x));
    ensure!(
        shown.eq(turned.map(|index| ours.pixels()[index as usize])),
        "the panel does not show the picture"
    );

    let (frame, copy) = (typical_step(&frames), typical_step(&copies));
    Ok(vec![
        ("scroll, turn and copy out, µs".into(), frame),
        ("memcpy of the frame, µs".into(), copy),
        ("times a memcpy (at most 3)".into(), frame / copy),
    ])
}
