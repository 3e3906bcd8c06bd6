//! Something on its way in or out, under a finger or on a spring that keeps its speed when it is turned round.

use crate::base::time::Timestamp;
use crate::ui::{Context, Gesture, GestureState, Presence, Spring, Swing};

const SPRING: Spring = Spring { rate: 22.0, damping: 1.0 };
/// All three are shares of the whole way.
const AT_REST: f32 = 0.002;
const NEARLY_THERE: f32 = 0.05;
const HALF_WAY: f32 = 0.5;
/// A release this fast, in points per second, decides however short the drag was.
const FLICK: f32 = 300.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::widgets) enum End {
    Out,
    In,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::widgets) struct Slide {
    /// From 0, which is out, to 1.
    share: f32,
    goal: End,
    drive: Drive,
}

#[derive(Clone, Copy, Debug)]
enum Drive {
    Rest,
    Spring(Timestamp, Swing),
    /// With the share at which it took hold.
    Finger(f32),
}

/// How a finger pulls, in points along the way in.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pull {
    pub distance: f32,
    pub velocity: f32,
    /// Of the whole way.
    pub length: f32,
}

impl End {
    fn share(self) -> f32 {
        if self == Self::In { 1.0 } else { 0.0 }
    }

    pub(super) fn other(self) -> Self {
        if self == Self::In { Self::Out } else { Self::In }
    }
}

impl Slide {
    pub fn resting(end: End) -> Self {
        Self { share: end.share(), goal: end, drive: Drive::Rest }
    }

    /// One that has just set off inwards.
    pub fn starting(cx: &mut Context) -> Self {
        let mut slide = Self::resting(End::Out);
        slide.head_for(cx, End::In);
        slide
    }

    pub fn share(&self) -> f32 {
        self.share.clamp(0.0, 1.0)
    }

    pub fn goal(&self) -> End {
        self.goal
    }

    pub fn is_at_rest(&self) -> bool {
        matches!(self.drive, Drive::Rest)
    }

    pub fn is_held(&self) -> bool {
        matches!(self.drive, Drive::Finger(_))
    }

    /// Whether it looks still, so that a finger can aim at what is on it.
    pub fn is_nearly_there(&self) -> bool {
        !self.is_held() && (self.share() - self.goal.share()).abs() < NEARLY_THERE
    }

    /// That of the view that is in sight at this end.
    pub fn presence_at(&self, end: End) -> Presence {
        match (self.drive, self.goal == end) {
            (Drive::Rest, true) => Presence::Present,
            (Drive::Rest, false) => Presence::Absent,
            (Drive::Spring(..), true) => Presence::Arriving,
            (Drive::Spring(..), false) => Presence::Leaving,
            (Drive::Finger(_), true) => Presence::Slipping,
            (Drive::Finger(_), false) => Presence::Glimpsed,
        }
    }

    /// Takes it from any finger that holds it.
    pub fn head_for(&mut self, cx: &mut Context, goal: End) {
        let velocity = self.step(cx);
        self.let_go(cx, goal, velocity);
    }

    fn let_go(&mut self, cx: &mut Context, goal: End, velocity: f32) {
        let distance = self.share() - goal.share();
        // Any faster, and it would pass its goal.
        let fastest = SPRING.rate * distance.abs();
        let velocity = if velocity * distance < 0.0 { velocity.clamp(-fastest, fastest) } else { velocity };
        (self.goal, self.drive) = (goal, Drive::Spring(cx.now(), Swing { distance, velocity }));
        self.step(cx);
    }

    /// Brings it up to the present, and gives its velocity.
    pub fn step(&mut self, cx: &mut Context) -> f32 {
        let Drive::Spring(start, from) = self.drive else { return 0.0 };
        let swing = SPRING.at(from, (cx.now() - start).as_secs_f32());
        if SPRING.is_at_rest(swing, AT_REST) {
            *self = Self::resting(self.goal);
            return 0.0;
        }
        self.share = self.goal.share() + swing.distance;
        cx.request_frame();
        swing.velocity
    }

    /// A gesture that it was taken from is ignored.
    pub(super) fn follow(&mut self, cx: &mut Context, gesture: &Gesture, pull: Pull) {
        let length = pull.length.max(1.0);
        if gesture.state == GestureState::Began {
            self.step(cx);
            self.drive = Drive::Finger(self.share());
        }
        let Drive::Finger(first) = self.drive else { return };
        self.share = first + pull.distance / length;
        let goal = match gesture.state {
            GestureState::Began | GestureState::Changed => return,
            GestureState::Ended if pull.velocity.abs() >= FLICK => pull.velocity > 0.0,
            GestureState::Ended => self.share > HALF_WAY,
            _ => return self.let_go(cx, self.goal, 0.0),
        };
        self.let_go(cx, if goal { End::In } else { End::Out }, pull.velocity / length);
    }
}
