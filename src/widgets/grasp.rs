//! The fingers on a control of which only some parts can be taken hold of.

use smallvec::SmallVec;

use super::tracker::{is_drag, is_single_tap};
use super::{Tracked, Tracker};
use crate::geometry::{Point, Vector};
use crate::hid::{Phase, TouchId};
use crate::ui::{Context, Gesture, Recognizer, Touch, TouchEvent};

/// Which drags a part keeps from a scroll view before the finger has rested on it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Keeps {
    None,
    /// Those that run more along this direction than across it.
    Along(Vector),
    All,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Grasp {
    tracker: Tracker,
    /// Those that landed on a part.
    fingers: SmallVec<[TouchId; 2]>,
    /// The first of them, which is known even while a scroll view withholds it.
    landing: Option<(TouchId, Keeps)>,
}

impl Grasp {
    /// For `View::watch_touch`. `part_at` gives none where there is no part.
    pub fn watch(&mut self, cx: &Context, touch: &Touch, part_at: &dyn Fn(Point) -> Option<Keeps>) {
        if touch.phase.is_final() {
            self.landing.take_if(|(id, _)| *id == touch.id);
        } else if self.landing.is_none() {
            self.landing = cx.location(touch).and_then(part_at).map(|keeps| (touch.id, keeps));
        }
    }

    /// The steps of the fingers that landed on a part. Others cause no control event.
    pub fn follow(
        &mut self,
        cx: &mut Context,
        event: &TouchEvent,
        is_on_part: &dyn Fn(Point) -> bool,
    ) -> SmallVec<[Tracked; 2]> {
        let is_its_own = |touch: &Touch| match touch.phase {
            Phase::Began => cx.location(touch).is_some_and(is_on_part),
            _ => self.fingers.contains(&touch.id),
        };
        let mut steps = SmallVec::<[Tracked; 2]>::new();
        if event.touches().iter().any(is_its_own) {
            self.tracker.follow(cx, event, |_, step| steps.push(step));
        }
        for Tracked { touch, .. } in &steps {
            self.fingers.retain(|other| *other != touch.id);
            self.fingers.extend((!touch.phase.is_final()).then_some(touch.id));
        }
        steps
    }

    /// For `View::allows_gesture`.
    pub fn allows(&self, recognizer: &dyn Recognizer, gesture: &Gesture) -> bool {
        let (is_held, movement) = (!self.fingers.is_empty(), gesture.translation);
        let keeps_drag = match self.landing {
            Some((_, Keeps::Along(way))) => {
                movement.dot(way).abs() >= movement.dot(Vector::new(-way.y, way.x)).abs()
            }
            Some((_, Keeps::All)) => true,
            Some((_, Keeps::None)) | None => false,
        };
        !(is_single_tap(recognizer) || (is_drag(recognizer) && (is_held || keeps_drag)))
    }
}
