//! Catching content that moves, and dragging it.

use std::array;

use super::{Drag, Pair, Release, Scroller, index, pair};
use crate::geometry::{Axis, Point, Vector};
use crate::gestures::{LongPress, Tap};
use crate::hid::Phase;
use crate::ui::{Context, Gesture, GestureState, Probe, Recognizer, Response, Touch, ViewId};

impl Scroller {
    pub fn hit_test(&self, probe: &Probe, point: Point) -> Option<ViewId> {
        match probe.area().contains(point) {
            true if self.is_fast || self.is_held() => Some(probe.view()),
            true => probe.descend(point),
            false => None,
        }
    }

    pub fn watch_touch(&mut self, touch: &Touch) -> Option<Release> {
        if touch.phase == Phase::Began {
            self.was_caught = self.is_fast || self.is_held();
            if self.is_busy() && self.heading().is_some() {
                self.stop();
                self.holders.push(touch.id);
            }
            return None;
        }
        self.holders.remove(self.holders.iter().position(|&holder| holder == touch.id)?);
        (!self.is_held()).then_some(Release::Abandoned)
    }

    pub fn allows_gesture(&self, recognizer: &dyn Recognizer) -> bool {
        let is_press =
            recognizer.downcast_ref::<Tap>().is_some() || recognizer.downcast_ref::<LongPress>().is_some();
        !(self.was_caught && is_press)
    }

    pub fn response(&self) -> Response {
        if self.was_caught { Response::Handled } else { Response::Forward }
    }

    pub fn pan(&mut self, cx: &mut Context, gesture: &Gesture) -> Option<Release> {
        if gesture.state == GestureState::Began && self.pinch_pull.is_none() {
            self.stop();
            let pull = self.lanes.map(|lane| lane.span.pull_for(lane.state.offset));
            let translation = self.slop(cx, gesture.translation);
            self.drag = Some(Drag { touch: gesture.touch, translation, first_pull: pull, pull });
        }
        let mut drag = self.drag.take()?;
        if gesture.state == GestureState::Cancelled {
            return Some(Release::Abandoned);
        }
        let before = self.offset();
        let moved = self.along_heading(self.in_view(cx, gesture.translation - drag.translation));
        for ((lane, pull), moved) in self.lanes.iter_mut().zip(&mut drag.pull).zip(moved) {
            *pull -= moved;
            lane.state.offset = lane.span.rubber_band(*pull);
        }
        if self.offset() != before {
            self.trace(cx);
        }
        if gesture.state.is_active() {
            self.drag = Some(Drag { touch: gesture.touch, translation: gesture.translation, ..drag });
            cx.request_frame();
            return None;
        }
        let travel = array::from_fn(|axis| drag.pull[axis] - drag.first_pull[axis]);
        Some(Release::Lifted {
            time: gesture.time,
            velocity: self.fling_velocity(cx, gesture.velocity),
            travel,
        })
    }

    /// The part of a pan's first translation that scrolls nothing, so that the content does not jump.
    fn slop(&self, cx: &Context, translation: Vector) -> Vector {
        let local = self.in_view(cx, translation);
        let length = |[x, y]: Pair| x.hypot(y);
        let useful = translation.length() * (length(self.along_heading(local)) / length(local)) as f32;
        // `min` drops the NaN that no translation gives.
        translation * (cx.thresholds().pan_slop / useful).min(1.0)
    }

    pub fn fling_velocity(&self, cx: &Context, finger: Vector) -> Pair {
        let limits = cx.thresholds();
        self.along_heading(self.in_view(cx, -finger)).map(|velocity| match velocity.abs() {
            speed if speed >= limits.slowest_fling.into() => {
                speed.min(limits.fastest_fling.into()).copysign(velocity)
            }
            _ => 0.0,
        })
    }

    /// A movement on the screen, in the view's points.
    pub fn in_view(&self, cx: &Context, movement: Vector) -> Pair {
        pair(cx.movement_in_view(movement, cx.view()) * self.zoom())
    }

    pub(super) fn along_heading(&self, movement: Pair) -> Pair {
        [Axis::Horizontal, Axis::Vertical].map(|axis| {
            if self.heading().is_some_and(|heading| heading.includes(axis)) {
                movement[index(axis)]
            } else {
                0.0
            }
        })
    }
}
