use crate::hid::Phase;
use crate::ui::{GestureContext, GestureState, Recognizer, TouchEvent};

/// Begins when fingers have rested long enough, changes as they then move, and ends when one lifts.
#[derive(Clone, Debug)]
#[must_use]
pub struct LongPress {
    fingers: usize,
}

impl Default for LongPress {
    fn default() -> Self {
        Self::new()
    }
}

impl LongPress {
    /// With one finger.
    pub fn new() -> Self {
        Self { fingers: 1 }
    }

    /// With exactly this many fingers.
    pub fn fingers(self, fingers: usize) -> Self {
        Self { fingers: fingers.max(1) }
    }
}

impl Recognizer for LongPress {
    fn name(&self) -> &str {
        "long_press"
    }

    fn touches(&mut self, cx: &mut GestureContext, event: &TouchEvent) {
        let limits = *cx.thresholds();
        let first = cx.fingers().next().or(event.touches().first()).map(|touch| touch.position - touch.start);
        cx.gesture().translation = first.unwrap_or_default();
        let has_drifted =
            cx.fingers().any(|touch| touch.position.distance(touch.start) > limits.long_press_drift);
        let down = cx.fingers().count();
        match (cx.state(), event.phase()) {
            (GestureState::Possible, Phase::Ended) => cx.fail(),
            (GestureState::Possible, _) if has_drifted || down > self.fingers => cx.fail(),
            // A still finger sends nothing, so only a timer can tell.
            (GestureState::Possible, Phase::Began) if down == self.fingers => cx.set_timer(limits.long_press),
            (GestureState::Possible, _) => {}
            (_, Phase::Began) => event.touches().iter().for_each(|touch| cx.ignore(touch.id)),
            (_, Phase::Moved) => cx.change(),
            _ => cx.end(),
        }
    }

    fn timer(&mut self, cx: &mut GestureContext) {
        cx.begin();
    }
}
