use smallvec::SmallVec;

use crate::geometry::Point;
use crate::gestures::Tap;
use crate::hid::{Phase, TouchId};
use crate::ui::{Context, ControlEvent, Recognizer, Touch, TouchEvent};

/// Follows the fingers on a control, and emits the control events from `Down` to `UpInside`.
///
/// Every stock control has one, and a control of your own can too.
#[derive(Clone, Debug, Default)]
pub struct Tracker {
    inside: SmallVec<[TouchId; 2]>,
    fingers: usize,
}

/// One step of a finger on a control.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Tracked {
    /// The finger.
    pub touch: Touch,
    /// Where it is in the control's coordinates.
    pub location: Point,
    /// Whether that is within the tracking margin around the control.
    pub is_inside: bool,
}

impl Tracked {
    /// Whether the finger lifted inside.
    pub fn is_tap(&self) -> bool {
        self.touch.phase == Phase::Ended && self.is_inside
    }
}

impl Tracker {
    /// Whether a finger is on the control, wherever it has moved to.
    pub fn is_tracking(&self) -> bool {
        self.fingers > 0
    }

    /// Whether the control should look pressed.
    pub fn is_pressed(&self) -> bool {
        !self.inside.is_empty()
    }

    /// Takes in an event, calls `step` for each of its touches, and asks for a redraw if the look changes.
    pub fn follow(
        &mut self,
        cx: &mut Context,
        event: &TouchEvent,
        mut step: impl FnMut(&mut Context, Tracked),
    ) {
        let was_pressed = self.is_pressed();
        for &touch in event.touches() {
            let location = cx.location(&touch);
            let area = cx.own_bounds().grown(cx.thresholds().tracking_margin);
            let was_inside = self.inside.contains(&touch.id);
            // A finger that stays where it landed still means this control, wherever layout has taken it.
            let has_stayed = was_inside && touch.position.distance(touch.start) <= cx.thresholds().tap_drift;
            let is_inside = touch.phase == Phase::Began
                || location.is_some_and(|point| has_stayed || area.contains(point));
            self.inside.retain(|&mut other| other != touch.id);
            if is_inside && !touch.phase.is_final() {
                self.inside.push(touch.id);
            }
            self.fingers += usize::from(touch.phase == Phase::Began);
            self.fingers = self.fingers.saturating_sub(touch.phase.is_final().into());
            for &event in control_events(&touch, was_inside, is_inside) {
                cx.emit(event, None);
            }
            step(cx, Tracked { touch, location: location.unwrap_or(cx.own_bounds().center()), is_inside });
        }
        if self.is_pressed() != was_pressed {
            cx.redraw();
        }
    }
}

fn control_events(touch: &Touch, was_inside: bool, is_inside: bool) -> &'static [ControlEvent] {
    use ControlEvent::*;
    match (touch.phase, was_inside, is_inside) {
        (Phase::Began, ..) if touch.tap_count > 1 => &[Down, DownRepeat],
        (Phase::Began, ..) => &[Down],
        (Phase::Cancelled, ..) => &[Cancel],
        (Phase::Ended, _, true) => &[UpInside],
        (Phase::Ended, _, false) => &[UpOutside],
        (_, true, true) => &[DragInside],
        (_, false, true) => &[DragEnter, DragInside],
        (_, true, false) => &[DragExit, DragOutside],
        (_, false, false) => &[DragOutside],
    }
}

/// A stock control keeps such taps from its ancestors.
pub(super) fn is_single_tap(recognizer: &dyn Recognizer) -> bool {
    recognizer.downcast_ref::<Tap>().is_some_and(Tap::is_single)
}

/// The gestures that compete with dragging a knob. The drag that goes back a screen does not: it wins.
pub(super) fn is_drag(recognizer: &dyn Recognizer) -> bool {
    use crate::gestures::{Pan, Swipe};
    recognizer.downcast_ref::<Pan>().is_some_and(|pan| !pan.is_going_back())
        || recognizer.downcast_ref::<Swipe>().is_some()
}
