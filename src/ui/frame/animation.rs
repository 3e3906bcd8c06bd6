//! Changing a view's position, alpha or colour over time, on the frame clock.

use std::array;
use std::mem::discriminant;
use std::time::Duration;

use super::timing::{Completion, Curve};
use super::{Ending, Swing, Timing};
use crate::base::color::Color;
use crate::base::time::Timestamp;
use crate::geometry::{Point, Transform, Vector};
use crate::ui::{ViewId, Window};

/// A property of a view, with the value that it should reach.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Animation {
    /// The top left corner of its frame. Layout leaves the view alone from then on.
    Position(Point),
    /// How far its transform moves it from its frame. This suits a view that layout places.
    Offset(Vector),
    /// Its alpha.
    Alpha(f32),
    /// The background colour of its style.
    Color(Color),
}

/// The numbers of a property. Those that it lacks are zero.
type Parts = [f32; 4];

pub(super) struct Running {
    view: ViewId,
    from: Animation,
    to: Animation,
    start: Timestamp,
    curve: Curve,
    /// At the start, per second.
    velocity: Parts,
    completion: Option<Completion>,
}

impl Animation {
    fn towards(self, end: Self, fraction: f32) -> Self {
        match (self, end) {
            (Self::Color(from), Self::Color(to)) => Self::Color(from.mix(to, fraction)),
            _ => end.with_parts(array::from_fn(|part| {
                self.parts()[part] + (end.parts()[part] - self.parts()[part]) * fraction
            })),
        }
    }

    fn parts(self) -> Parts {
        match self {
            Self::Position(Point { x, y }) | Self::Offset(Vector { x, y }) => [x, y, 0.0, 0.0],
            Self::Alpha(alpha) => [alpha, 0.0, 0.0, 0.0],
            Self::Color(Color { r, g, b, a }) => [r, g, b, a].map(f32::from),
        }
    }

    fn with_parts(self, parts @ [x, y, ..]: Parts) -> Self {
        let [r, g, b, a] = parts.map(|part| part.round() as u8);
        match self {
            Self::Position(_) => Self::Position(Point::new(x, y)),
            Self::Offset(_) => Self::Offset(Vector::new(x, y)),
            Self::Alpha(_) => Self::Alpha(x),
            Self::Color(_) => Self::Color(Color::rgba(r, g, b, a)),
        }
    }

    /// A difference too small to see.
    fn tolerance(self) -> f32 {
        if matches!(self, Self::Alpha(_)) { 0.004 } else { 0.5 }
    }
}

impl Running {
    /// The property and its velocity, until it has arrived.
    fn at(&self, now: Timestamp) -> Option<(Animation, Parts)> {
        let (from, to, elapsed) = (self.from.parts(), self.to.parts(), now - self.start);
        match self.curve {
            Curve::Ease(duration) if elapsed >= duration || self.from == self.to => None,
            Curve::Ease(duration) => {
                let rest = 1.0 - elapsed.div_duration_f32(duration);
                let slope = 3.0 * rest * rest / duration.as_secs_f32();
                let velocity = array::from_fn(|part| (to[part] - from[part]) * slope);
                Some((self.from.towards(self.to, 1.0 - rest.powi(3)), velocity))
            }
            Curve::Spring(spring) => {
                let swings: [Swing; 4] = array::from_fn(|part| {
                    let start = Swing { distance: from[part] - to[part], velocity: self.velocity[part] };
                    spring.at(start, elapsed.as_secs_f32())
                });
                let parts = array::from_fn(|part| to[part] + swings[part].distance);
                let is_at_rest = swings.iter().all(|&swing| spring.is_at_rest(swing, self.to.tolerance()));
                (!is_at_rest).then(|| (self.to.with_parts(parts), swings.map(|swing| swing.velocity)))
            }
        }
    }
}

/// # Animation
impl Window {
    /// Eases a property from where it is now to a new value, in place of any animation that it has.
    ///
    /// The property really changes with each frame, so touches find the view where it is seen. Its setter ends the
    /// animation: [`Self::set_frame`], [`Self::set_transform`], [`Self::set_alpha`], or [`Self::set_style`] with
    /// another colour.
    pub fn animate(&mut self, view: impl Into<ViewId>, to: Animation, duration: Duration) {
        self.start_animation(view.into(), to, Timing::ease(duration));
    }

    /// The same with a spring, or with something to do afterwards.
    pub fn animate_with(&mut self, view: impl Into<ViewId>, to: Animation, timing: Timing) {
        self.start_animation(view.into(), to, timing);
    }

    /// Leaves a view as it looks now, as when a finger catches it.
    pub fn stop_animations(&mut self, view: impl Into<ViewId>) {
        let view = view.into();
        while let Some(index) = self.frames.animations.iter().position(|running| running.view == view) {
            let running = self.frames.animations.remove(index);
            self.complete(running.completion, Ending::Interrupted);
        }
    }

    fn start_animation(&mut self, view: ViewId, to: Animation, timing: Timing) {
        let inherited = self.end_animation(view, to);
        let from = match to {
            Animation::Position(_) => {
                self.lay_out();
                Animation::Position(self.frame(view).origin())
            }
            Animation::Offset(_) => Animation::Offset(self.transform(view).apply(Point::ZERO) - Point::ZERO),
            Animation::Alpha(_) => Animation::Alpha(self.alpha(view)),
            Animation::Color(to) => Animation::Color(self.look(view).style.color.unwrap_or(to.faded(0.0))),
        };
        let given = timing.velocity.filter(|_| matches!(to, Animation::Position(_) | Animation::Offset(_)));
        let velocity = given.map(|given| Animation::Offset(given).parts()).or(inherited).unwrap_or_default();
        let Timing { curve, completion, .. } = timing;
        let mut running = Running { view, from, to, start: self.now, curve, velocity, completion };
        match running.at(self.now) {
            Some(_) => self.frames.animations.push(running),
            None => self.arrive(&mut running),
        }
    }

    /// Ends the animation of the property that `like` is a value of, and gives the velocity that it had.
    pub(in crate::ui) fn end_animation(&mut self, view: ViewId, like: Animation) -> Option<Parts> {
        let is_it =
            |running: &Running| running.view == view && discriminant(&running.to) == discriminant(&like);
        let running = self.frames.animations.remove(self.frames.animations.iter().position(is_it)?);
        let velocity = running.at(self.now).map(|(_, velocity)| velocity);
        self.complete(running.completion, Ending::Interrupted);
        velocity
    }

    pub(super) fn step_animations(&mut self) {
        // Taken out, so that the setters find nothing to end.
        let mut all = std::mem::take(&mut self.frames.animations);
        all.retain_mut(|running| {
            let value = running.at(self.now).filter(|_| self.contains(running.view));
            match value {
                Some((value, _)) => self.apply(running.view, value),
                None => self.arrive(running),
            }
            value.is_some()
        });
        self.frames.animations = all;
    }

    fn arrive(&mut self, running: &mut Running) {
        self.apply(running.view, running.to);
        let ending = if self.contains(running.view) { Ending::Finished } else { Ending::Interrupted };
        self.complete(running.completion.take(), ending);
    }

    fn complete(&mut self, completion: Option<Completion>, ending: Ending) {
        if let Some(completion) = completion {
            self.defer(move |window| completion(window, ending));
        }
    }

    fn apply(&mut self, view: ViewId, value: Animation) {
        match value {
            Animation::Position(Point { x, y }) => {
                let frame = self.frame(view);
                self.set_frame(view, [x, y, frame.width, frame.height]);
            }
            Animation::Offset(by) => {
                self.set_transform(view, Transform { dx: by.x, dy: by.y, ..self.transform(view) })
            }
            Animation::Alpha(alpha) => self.set_alpha(view, alpha),
            Animation::Color(color) => self.set_style(view, self.style(view).color(color)),
        }
    }
}
