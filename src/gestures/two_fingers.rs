//! The gestures that watch the line between two fingers.

use crate::geometry::Vector;
use crate::hid::Phase;
use crate::ui::{GestureContext, Recognizer, TouchEvent};

/// Fingers nearer than this give no usable length or angle.
const SHORTEST_LINE: f32 = 1.0;

/// Begins when two fingers have spread or closed past the slop, and reports their scale.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Pinch {
    first_length: Option<f32>,
}

/// Begins when two fingers have turned past the slop, and reports their rotation, which may pass 360.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Rotation {
    last_degrees: Option<f32>,
}

impl Pinch {
    /// A pinch recognizer.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Rotation {
    /// A rotation recognizer.
    pub fn new() -> Self {
        Self::default()
    }
}

/// Ignores a third finger, and ends a gesture in progress when one of the two lifts.
fn line_between(cx: &mut GestureContext, event: &TouchEvent) -> Option<Vector> {
    cx.forget_lifted(event);
    let surplus = cx.fingers().count().saturating_sub(2);
    event.touches().iter().rev().take(surplus).for_each(|touch| cx.ignore(touch.id));
    if event.phase() == Phase::Ended && cx.state().is_active() {
        cx.end();
    }
    let mut fingers = cx.fingers();
    let (first, second) = (fingers.next()?, fingers.next()?);
    Some(second.position - first.position).filter(|line| line.length() >= SHORTEST_LINE)
}

fn report(cx: &mut GestureContext, event: &TouchEvent, is_past_slop: bool) {
    if event.phase() != Phase::Moved {
        return;
    }
    if cx.state().is_active() {
        cx.change();
    } else if is_past_slop {
        cx.begin();
    }
}

impl Recognizer for Pinch {
    fn name(&self) -> &str {
        "pinch"
    }

    fn touches(&mut self, cx: &mut GestureContext, event: &TouchEvent) {
        if event.phase() == Phase::Ended {
            self.reset();
        }
        let Some(length) = line_between(cx, event).map(Vector::length) else { return };
        let first_length = *self.first_length.get_or_insert(length);
        cx.gesture().scale = length / first_length;
        report(cx, event, (length - first_length).abs() > cx.thresholds().pan_slop);
    }

    fn reset(&mut self) {
        self.first_length = None;
    }
}

impl Recognizer for Rotation {
    fn name(&self) -> &str {
        "rotation"
    }

    fn touches(&mut self, cx: &mut GestureContext, event: &TouchEvent) {
        if event.phase() == Phase::Ended {
            self.reset();
        }
        let Some(degrees) = line_between(cx, event).map(|line| line.y.atan2(line.x).to_degrees()) else {
            return;
        };
        match self.last_degrees.replace(degrees) {
            Some(last) => cx.gesture().rotation += (degrees - last + 180.0).rem_euclid(360.0) - 180.0,
            None => cx.gesture().rotation = 0.0,
        }
        let turned = cx.gesture().rotation.abs();
        report(cx, event, turned > cx.thresholds().rotation_slop);
    }

    fn reset(&mut self) {
        self.last_degrees = None;
    }
}
