use crate::geometry::{Edge, Vector};
use crate::hid::Phase;
use crate::ui::{GestureContext, Recognizer, TouchEvent};

/// Recognizes a quick, straight stroke, as soon as it has gone far enough.
#[derive(Clone, Debug)]
#[must_use]
pub struct Swipe {
    towards: Edge,
    fingers: usize,
}

impl Swipe {
    /// With one finger, towards this side of the screen.
    pub fn towards(edge: Edge) -> Self {
        Self { towards: edge, fingers: 1 }
    }

    /// The side of the screen that it goes towards.
    pub fn direction(&self) -> Edge {
        self.towards
    }

    /// With exactly this many fingers.
    pub fn fingers(self, fingers: usize) -> Self {
        Self { fingers: fingers.max(1), ..self }
    }
}

impl Recognizer for Swipe {
    fn name(&self) -> &str {
        match self.towards {
            Edge::Left => "swipe_left",
            Edge::Right => "swipe_right",
            Edge::Top => "swipe_up",
            Edge::Bottom => "swipe_down",
        }
    }

    fn touches(&mut self, cx: &mut GestureContext, event: &TouchEvent) {
        let limits = *cx.thresholds();
        let down = cx.fingers().count();
        match event.phase() {
            Phase::Began if down <= self.fingers => return cx.set_timer(limits.swipe_duration),
            Phase::Moved => {}
            _ => return cx.fail(),
        }
        let translation =
            cx.fingers().fold(Vector::ZERO, |sum, touch| sum + (touch.position - touch.start)) / down as f32;
        cx.gesture().translation = translation;
        let forward = translation.dot(self.towards.outward());
        let sideways = (translation - self.towards.outward() * forward).length();
        // Giving up early frees whoever waits for it, such as a scroll view.
        let is_astray = translation.length() > 2.0 * limits.pan_slop && sideways > forward;
        if is_astray || sideways > limits.swipe_distance.max(forward / 2.0) {
            cx.fail();
        } else if forward >= limits.swipe_distance {
            if down == self.fingers { cx.end() } else { cx.fail() }
        }
    }

    fn timer(&mut self, cx: &mut GestureContext) {
        cx.fail();
    }
}
