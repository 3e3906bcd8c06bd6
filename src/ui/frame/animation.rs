//! Changing a view's position, alpha or colour over time, on the frame clock.

use std::mem::discriminant;
use std::time::Duration;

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

pub(super) struct Running {
    view: ViewId,
    from: Animation,
    to: Animation,
    start: Timestamp,
    duration: Duration,
}

impl Animation {
    fn towards(self, end: Self, fraction: f32) -> Self {
        match (self, end) {
            _ if fraction >= 1.0 => end,
            (Self::Position(from), Self::Position(to)) => Self::Position(from.lerp(to, fraction)),
            (Self::Offset(from), Self::Offset(to)) => Self::Offset(from + (to - from) * fraction),
            (Self::Alpha(from), Self::Alpha(to)) => Self::Alpha(from + (to - from) * fraction),
            (Self::Color(from), Self::Color(to)) => Self::Color(from.mix(to, fraction)),
            _ => end,
        }
    }
}

/// # Animation
impl Window {
    /// Eases a property from where it is now to a new value, in place of any animation that it has.
    ///
    /// The property really changes with each frame, so touches find the view where it is seen.
    pub fn animate(&mut self, view: impl Into<ViewId>, to: Animation, duration: Duration) {
        let view = view.into();
        self.frames
            .animations
            .retain(|other| other.view != view || discriminant(&other.to) != discriminant(&to));
        let from = match to {
            Animation::Position(_) => {
                self.lay_out();
                Animation::Position(self.frame(view).origin())
            }
            Animation::Offset(_) => Animation::Offset(self.transform(view).apply(Point::ZERO) - Point::ZERO),
            Animation::Alpha(_) => Animation::Alpha(self.alpha(view)),
            Animation::Color(to) => Animation::Color(self.look(view).style.color.unwrap_or(to.faded(0.0))),
        };
        if duration.is_zero() || from == to {
            self.apply(view, to);
        } else {
            self.frames.animations.push(Running { view, from, to, start: self.now, duration });
        }
    }

    pub(super) fn step_animations(&mut self) {
        let mut running = std::mem::take(&mut self.frames.animations);
        running.retain(|&Running { view, from, to, start, duration }| {
            let elapsed = (self.now - start).div_duration_f32(duration).min(1.0);
            self.apply(view, from.towards(to, 1.0 - (1.0 - elapsed).powi(3)));
            elapsed < 1.0 && self.contains(view)
        });
        self.frames.animations = running;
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
