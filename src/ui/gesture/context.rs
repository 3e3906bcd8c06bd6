use std::time::Duration;

use super::{Attempt, Gesture, GestureState};
use crate::base::time::Timestamp;
use crate::geometry::{Point, Size, Vector};
use crate::hid::{Phase, TouchId};
use crate::ui::timers::SHORTEST_DELAY;
use crate::ui::touch::Touches;
use crate::ui::tree::Tree;
use crate::ui::{Thresholds, Touch, TouchEvent, ViewId};

/// What a [`Recognizer`](super::Recognizer) can see, and how it says what it has found.
///
/// A step that the state machine does not allow, such as a change before a begin, is ignored.
pub struct GestureContext<'a> {
    pub(super) attempt: &'a mut Attempt,
    pub(super) touches: &'a Touches,
    pub(super) thresholds: &'a Thresholds,
    pub(super) tree: &'a Tree,
    pub(super) view: ViewId,
    pub(super) now: Timestamp,
}

impl GestureContext<'_> {
    /// The time of this event or timer.
    pub fn now(&self) -> Timestamp {
        self.now
    }

    /// The window's thresholds.
    pub fn thresholds(&self) -> &Thresholds {
        self.thresholds
    }

    /// The size of the screen.
    pub fn screen_size(&self) -> Size {
        self.tree.get(self.tree.root).map_or(Size::ZERO, |root| root.frame.size())
    }

    /// A movement on the screen along the axes of the recognizer's view, which may be turned or scaled.
    pub fn movement_in_view(&self, movement: Vector) -> Vector {
        self.tree.movement_in_view(movement, self.view)
    }

    /// How far the recognizer has said that it has come. Its action may lag, while it waits for another.
    pub fn state(&self) -> GestureState {
        self.attempt.claimed
    }

    /// Its fingers that are down, in the order in which they landed.
    pub fn fingers(&self) -> impl Iterator<Item = &Touch> + Clone {
        let tracks = self.attempt.touches.iter().filter_map(|&id| self.touches.get(id));
        tracks.filter(|track| track.is_down()).map(|track| &track.touch)
    }

    /// The middle of its fingers, if any is down.
    pub fn centroid(&self) -> Option<Point> {
        let count = self.fingers().count();
        let sum = self.fingers().fold(Vector::ZERO, |sum, touch| sum + (touch.position - Point::ZERO));
        (count > 0).then(|| Point::ZERO + sum / count as f32)
    }

    /// How fast one of its touches moves, or moved as it lifted, in points per second.
    pub fn velocity(&self, touch: TouchId) -> Vector {
        self.touches.get(touch).map_or(Vector::ZERO, |track| track.velocity(self.now))
    }

    /// What the action will be told. The time, position, touch, view and state are filled in by the window.
    pub fn gesture(&mut self) -> &mut Gesture {
        &mut self.attempt.gesture
    }

    /// Stops watching a touch, and leaves it to its view whatever becomes of the gesture.
    pub fn ignore(&mut self, touch: TouchId) {
        self.attempt.touches.retain(|&mut other| other != touch);
    }

    /// Ignores the touches that lifted in this event, if the attempt is undecided and goes on without them.
    ///
    /// Otherwise a finger that rests on the screen would hold back the end of another's tap.
    pub fn forget_lifted(&mut self, event: &TouchEvent) {
        if event.phase() == Phase::Ended
            && self.state() == GestureState::Possible
            && self.fingers().next().is_some()
        {
            event.touches().iter().for_each(|touch| self.ignore(touch.id));
        }
    }

    /// Lets the views hear that this attempt's touches began, although it is still undecided.
    pub fn stop_delaying(&mut self) {
        self.attempt.has_stopped_delaying = true;
    }

    /// Has [`Recognizer::timer`](super::Recognizer::timer) called `delay` from now, in place of any earlier time.
    pub fn set_timer(&mut self, delay: Duration) {
        self.attempt.timer = Some(self.now + delay.max(SHORTEST_DELAY));
    }

    /// Keeps the timer from firing.
    pub fn clear_timer(&mut self) {
        self.attempt.timer = None;
    }

    /// A continuous gesture starts.
    pub fn begin(&mut self) {
        if self.state() == GestureState::Possible {
            self.attempt.claimed = GestureState::Began;
            self.attempt.is_continuous = true;
        }
    }

    /// A continuous gesture goes on.
    pub fn change(&mut self) {
        if self.state().is_active() {
            self.attempt.claimed = GestureState::Changed;
            self.attempt.has_unreported_change = true;
        }
    }

    /// A continuous gesture finishes, or a discrete one is recognized.
    pub fn end(&mut self) {
        if !self.state().is_final() {
            self.attempt.claimed = GestureState::Ended;
        }
    }

    /// It is not this gesture after all. One that has begun is cancelled.
    pub fn fail(&mut self) {
        if !self.state().is_final() {
            self.attempt.claimed = GestureState::Failed;
        }
    }
}
