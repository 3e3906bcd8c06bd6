use std::ops::RangeInclusive;

use crate::geometry::{Axis, Edge, Point, Size, Vector};
use crate::hid::Phase;
use crate::ui::{GestureContext, GestureState, Recognizer, TouchEvent};

/// Begins when fingers have moved past the slop, and reports their translation and velocity until they lift.
///
/// Fingers may come and go on the way, and the translation does not jump when they do.
#[derive(Clone, Debug)]
#[must_use]
pub struct Pan {
    fingers: RangeInclusive<usize>,
    heading: Heading,
    is_patient: bool,
}

#[derive(Clone, Copy, Debug)]
enum Heading {
    Any,
    Along(Axis),
    InFrom(Edge),
    /// Rightwards, from wherever its delegate lets a finger land.
    Back,
}

impl Default for Pan {
    fn default() -> Self {
        Self::new()
    }
}

impl Pan {
    /// In any direction, with any number of fingers.
    pub fn new() -> Self {
        Self { fingers: 1..=usize::MAX, heading: Heading::Any, is_patient: false }
    }

    /// One that fails unless it sets off mainly along this axis of its view.
    pub fn along(axis: Axis) -> Self {
        Self { heading: Heading::Along(axis), ..Self::new() }
    }

    /// An edge pan: one finger that lands near an edge of the screen and moves in from it.
    pub fn from_edge(edge: Edge) -> Self {
        Self { fingers: 1..=1, heading: Heading::InFrom(edge), is_patient: false }
    }

    /// The edge pan of a navigation, whose own left edge need not be the screen's.
    pub(crate) fn going_back() -> Self {
        Self { heading: Heading::Back, ..Self::from_edge(Edge::Left) }
    }

    pub(crate) fn is_going_back(&self) -> bool {
        matches!(self.heading, Heading::Back)
    }

    /// It begins only with at least the first number of fingers, and ignores those past the second.
    pub fn fingers(self, fingers: RangeInclusive<usize>) -> Self {
        Self { fingers, ..self }
    }

    /// Where it would fail for setting off the wrong way, it lets the touch through and watches for a turn.
    pub fn patient(self) -> Self {
        Self { is_patient: true, ..self }
    }

    /// Whether it is an edge pan.
    pub fn is_from_edge(&self) -> bool {
        matches!(self.heading, Heading::InFrom(_) | Heading::Back)
    }

    fn set_off(&self, cx: &mut GestureContext, translation: Vector) {
        if self.is_on_course(cx, translation) {
            cx.begin();
        } else if self.is_patient {
            cx.gesture().translation = Vector::ZERO;
            cx.stop_delaying();
        } else {
            cx.fail();
        }
    }

    /// Adds a move or a lift to the gesture's translation and velocity.
    pub(crate) fn follow(cx: &mut GestureContext, event: &TouchEvent) {
        let lifted = if event.phase() == Phase::Ended { event.touches() } else { &[] };
        let count = (cx.fingers().count() + lifted.len()).max(1) as f32;
        let moved =
            event.touches().iter().fold(Vector::ZERO, |sum, touch| sum + (touch.position - touch.previous));
        let velocity =
            cx.fingers().chain(lifted).fold(Vector::ZERO, |sum, touch| sum + cx.velocity(touch.id));
        cx.gesture().translation += moved / count;
        cx.gesture().velocity = velocity / count;
    }

    fn land(&self, cx: &mut GestureContext, event: &TouchEvent) {
        let surplus = cx.fingers().count().saturating_sub(*self.fingers.end());
        event.touches().iter().rev().take(surplus).for_each(|touch| cx.ignore(touch.id));
        if let Heading::InFrom(edge) = self.heading
            && cx
                .fingers()
                .any(|touch| distance_to(edge, touch.start, cx.screen_size()) > cx.thresholds().edge_width)
        {
            cx.fail();
        }
    }

    fn is_on_course(&self, cx: &GestureContext, translation: Vector) -> bool {
        match self.heading {
            Heading::Any => true,
            Heading::Along(axis) => cx.movement_in_view(translation).main_axis() == axis,
            Heading::Back => translation.x > translation.y.abs(),
            Heading::InFrom(edge) => {
                translation.main_axis() == edge.outward().main_axis() && translation.dot(edge.outward()) < 0.0
            }
        }
    }
}

fn distance_to(edge: Edge, point: Point, screen: Size) -> f32 {
    match edge {
        Edge::Left => point.x,
        Edge::Top => point.y,
        Edge::Right => screen.width - point.x,
        Edge::Bottom => screen.height - point.y,
    }
}

impl Recognizer for Pan {
    fn name(&self) -> &str {
        if self.is_from_edge() { "edge_pan" } else { "pan" }
    }

    fn touches(&mut self, cx: &mut GestureContext, event: &TouchEvent) {
        if event.phase() == Phase::Began {
            return self.land(cx, event);
        }
        Self::follow(cx, event);
        cx.forget_lifted(event);
        let translation = cx.gesture().translation;
        let has_enough_fingers = cx.fingers().count() >= *self.fingers.start();
        let is_past_slop = translation.length() > cx.thresholds().pan_slop;
        match (cx.state(), event.phase()) {
            (GestureState::Possible, Phase::Moved) if has_enough_fingers && is_past_slop => {
                self.set_off(cx, translation);
            }
            (GestureState::Possible, _) => {}
            (_, Phase::Moved) => cx.change(),
            _ if !has_enough_fingers => cx.end(),
            _ => {}
        }
    }
}
