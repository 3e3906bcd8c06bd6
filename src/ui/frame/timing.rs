use std::f32::consts::TAU;
use std::fmt;
use std::time::Duration;

use super::Spring;
use crate::geometry::Vector;
use crate::ui::Window;

/// A spring with less damping than this would swing for too long.
const LEAST_DAMPING: f32 = 0.1;

pub(super) type Completion = Box<dyn FnOnce(&mut Window, Ending)>;

/// How an animation moves, and what follows it. See [`Window::animate_with`].
#[must_use]
pub struct Timing {
    pub(super) curve: Curve,
    pub(super) velocity: Option<Vector>,
    pub(super) completion: Option<Completion>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Curve {
    Ease(Duration),
    Spring(Spring),
}

/// How an animation ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The property reached its value.
    Finished,
    /// A setter or another animation took the property, or the view was removed.
    Interrupted,
}

impl Timing {
    /// It sets off at once, slows down, and takes this long.
    pub fn ease(duration: Duration) -> Self {
        Self { curve: Curve::Ease(duration), velocity: None, completion: None }
    }

    /// A spring that looks to have arrived after about this long. It starts at the speed that the property has.
    pub fn spring(response: Duration) -> Self {
        let mut timing = Self::ease(response);
        if !response.is_zero() {
            timing.curve = Curve::Spring(Spring { rate: TAU / response.as_secs_f32(), damping: 1.0 });
        }
        timing
    }

    /// For a spring: from 0, which does not swing, to 0.9.
    pub fn with_bounce(mut self, bounce: f32) -> Self {
        if let Curve::Spring(spring) = &mut self.curve {
            spring.damping = (1.0 - bounce.max(0.0)).max(LEAST_DAMPING);
        }
        self
    }

    /// For a spring that moves a view: it starts at this many points per second, such as a gesture's velocity.
    pub fn with_velocity(self, velocity: Vector) -> Self {
        Self { velocity: Some(velocity), ..self }
    }

    /// `completion` is called exactly once, however the animation ends.
    pub fn then(self, completion: impl FnOnce(&mut Window, Ending) + 'static) -> Self {
        Self { completion: Some(Box::new(completion)), ..self }
    }
}

impl fmt::Debug for Timing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Timing").field("curve", &self.curve).finish_non_exhaustive()
    }
}
