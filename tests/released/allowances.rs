//! What has changed on purpose since the release. Everything else must be the same.

use serde_json::Value;
use tiny_skia::{Paint, Rect, Transform};

use crate::outcome::Outcome;

/// The noise filter holds a lift back for this many seconds, in case the finger has only dropped out.
const LONGEST_DELAY: f64 = 0.025;

/// A page that is let go at speed takes another course to the same place.
const FLUNG: [&str; 2] = ["home/panel-800x480", "kinds/readings-800x480"];

/// Parts of a picture that are left out, as x, y, width and height.
const REDRAWN: [(&str, &str, [u16; 4]); 6] = [
    ("home/climate-800x480", "the target is pending", [475, 270, 150, 40]),
    ("home/climate-800x480", "the mode is pending", [475, 325, 150, 52]),
    ("home/lights-800x480", "the ceiling light is pending", [16, 74, 193, 154]),
    ("home/lights-800x480", "the porch light is pending", [222, 240, 193, 154]),
    ("home/lights-800x480", "the blinds are pending", [690, 180, 36, 176]),
    ("kinds/unset-800x480", "a question shows a dash for a value that was never set", [360, 188, 80, 24]),
];

/// The Offline badge stood at the top, over a switch. It has moved down, with its left edge at this x.
const BADGE_MOVED: [(&str, u16); 4] = [
    ("kinds/ask-800x480", 348),
    ("kinds/controls-800x480", 546),
    ("kinds/typing-800x480", 348),
    ("kinds/unset-800x480", 348),
];

/// This sample holds just what `upgrade` cannot keep, and tells of in its notes.
pub fn is_read_differently_in_format_2(sample: &str) -> bool {
    sample == "spellings"
}

pub fn compare_with_release(case: &str, mut released: Outcome, mut actual: Outcome) -> Result<(), String> {
    for outcome in [&mut released, &mut actual] {
        if FLUNG.contains(&case) {
            keep_only_the_last_scroll(&mut outcome.trace);
        }
        let redrawn = REDRAWN.iter().filter(|(name, ..)| *name == case).map(|&(.., area)| area);
        let moved = BADGE_MOVED.iter().filter(|(name, _)| *name == case);
        for area in redrawn.chain(moved.flat_map(|&(_, x)| [[348, 6, 105, 30], [x, 444, 105, 30]])) {
            let [x, y, width, height] = area.map(f32::from);
            let area = Rect::from_xywh(x, y, width, height).unwrap();
            outcome.picture.fill_rect(area, &Paint::default(), Transform::identity(), None);
        }
    }
    for (then, now) in released.trace.iter().zip(&mut actual.trace) {
        let delay = now["t"].as_f64().unwrap() - then["t"].as_f64().unwrap();
        if delay.abs() <= LONGEST_DELAY {
            now["t"] = then["t"].clone();
        }
    }
    released.compare(&actual)
}

fn keep_only_the_last_scroll(trace: &mut Vec<Value>) {
    let is_scroll = |line: &Value| line["type"] == "scroll";
    let last = trace.iter().rfind(|line| is_scroll(line)).cloned();
    trace.retain(|line| !is_scroll(line));
    trace.extend(last);
}
