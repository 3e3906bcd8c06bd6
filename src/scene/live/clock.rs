//! The `clock` kind: a label that wakes the panel only when its text is due to change.

use std::time::Duration;

use jiff::ZonedDateTime;

use crate::scene::file::clock::ClockFormat;
use crate::ui::{Handle, Window};
use crate::widgets::Label;

/// Where clocks get the time of day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WallClock {
    System,
    /// Always the same moment, so that a replay gives the same picture each time.
    Stopped,
}

/// It reads the time afresh at each tick, so it follows a step of the clock within one.
pub(super) fn tick(window: &mut Window, label: Handle<Label>, format: ClockFormat, wall: WallClock) {
    let time = if wall == WallClock::System { ZonedDateTime::now() } else { ClockFormat::example_time(0) };
    window.update(label, |label, _| label.set_text(format.write(&time)));
    if wall == WallClock::System {
        let into_tick = time.timestamp().as_millisecond().rem_euclid(format.tick.as_millis() as i64);
        let wait = format.tick - Duration::from_millis(into_tick as u64);
        window.after(wait, move |window| tick(window, label, format, wall));
    }
}
