use crate::geometry::{Point, Vector};
use crate::hid::Phase;
use crate::ui::{GestureContext, Recognizer, Thresholds, Touch, TouchEvent};

/// Recognizes one or more quick taps, with one or more fingers.
#[derive(Clone, Debug)]
#[must_use]
pub struct Tap {
    taps: u16,
    fingers: usize,
    taps_done: u16,
    /// Where the fingers of this tap, and of the one before, landed.
    landings: Vec<Point>,
    earlier_landings: Vec<Point>,
}

impl Default for Tap {
    fn default() -> Self {
        Self::new()
    }
}

impl Tap {
    /// One tap with one finger.
    pub fn new() -> Self {
        Self { taps: 1, fingers: 1, taps_done: 0, landings: Vec::new(), earlier_landings: Vec::new() }
    }

    /// With this many taps in a row.
    pub fn taps(self, taps: u16) -> Self {
        Self { taps: taps.max(1), ..self }
    }

    /// With exactly this many fingers.
    pub fn fingers(self, fingers: usize) -> Self {
        Self { fingers: fingers.max(1), ..self }
    }

    /// Whether it is one tap with one finger, which is what a control keeps for itself.
    pub fn is_single(&self) -> bool {
        self.taps == 1 && self.fingers == 1
    }
}

impl Recognizer for Tap {
    fn name(&self) -> &str {
        if self.taps == 2 { "double_tap" } else { "tap" }
    }

    fn touches(&mut self, cx: &mut GestureContext, event: &TouchEvent) {
        let limits = *cx.thresholds();
        if event.phase() == Phase::Began {
            if self.landings.is_empty() {
                cx.set_timer(limits.tap_duration);
            }
            self.landings.extend(event.touches().iter().map(|touch| touch.start));
        }
        let has_drifted =
            event.touches().iter().any(|touch| touch.position.distance(touch.start) > limits.tap_drift);
        let lifts_too_few = event.phase() == Phase::Ended && self.landings.len() < self.fingers;
        if has_drifted || lifts_too_few || self.landings.len() > self.fingers {
            cx.fail();
        } else if cx.fingers().next().is_none() {
            self.taps_done += 1;
            if let [first, others @ ..] = &self.landings[..]
                && !others.is_empty()
            {
                let spread = others.iter().fold(Vector::ZERO, |sum, &other| sum + (other - *first));
                cx.gesture().position = *first + spread / self.landings.len() as f32;
            }
            std::mem::swap(&mut self.landings, &mut self.earlier_landings);
            self.landings.clear();
            if self.taps_done == self.taps { cx.end() } else { cx.set_timer(limits.tap_gap) }
        }
    }

    fn timer(&mut self, cx: &mut GestureContext) {
        cx.fail();
    }

    fn reset(&mut self) {
        self.taps_done = 0;
        self.landings.clear();
    }

    fn continues_with(&self, touch: &Touch, thresholds: &Thresholds) -> bool {
        self.earlier_landings.iter().any(|landing| landing.distance(touch.start) <= thresholds.tap_distance)
    }

    fn can_prevent(&self, other: &dyn Recognizer) -> bool {
        other.downcast_ref::<Self>().is_none_or(|other| other.taps <= self.taps)
    }
}
