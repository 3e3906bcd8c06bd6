//! Text that slides past when it does not fit.

use std::time::Duration;

use crate::base::time::Timestamp;
use crate::ui::{Context, TimerId};

const PAUSE: Duration = Duration::from_secs(2);
/// At the usual size, a pixel for every other frame.
const EMS_PER_SECOND: f32 = 5.0 / 3.0;
/// After a longer gap between frames it was out of sight, and goes on from where it was.
const LONGEST_STEP: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Marquee {
    /// The text fits, or has not been seen yet.
    Still,
    Pausing(TimerId),
    Sliding {
        offset: f32,
        at: Timestamp,
    },
}

impl Marquee {
    /// How far the text has moved to the left.
    pub fn offset(self) -> f32 {
        if let Self::Sliding { offset, .. } = self { offset } else { 0.0 }
    }

    /// `lap` is how far the text slides before it is back at its start, if it does not fit.
    pub fn wants_frame(self, lap: Option<f32>) -> bool {
        lap.is_some() && !matches!(self, Self::Pausing(_))
    }

    pub fn frame(&mut self, cx: &mut Context, lap: Option<f32>) {
        *self = match (*self, lap) {
            (_, None) => Self::Still,
            (Self::Pausing(_), _) => return,
            (Self::Still, _) => Self::Pausing(cx.set_timer(PAUSE)),
            (Self::Sliding { offset, at }, Some(lap)) => {
                let seconds = (cx.now() - at).min(LONGEST_STEP).as_secs_f32();
                let offset = offset + seconds * EMS_PER_SECOND * cx.look().text_style().size;
                cx.redraw();
                if offset < lap {
                    Self::Sliding { offset, at: cx.now() }
                } else {
                    Self::Pausing(cx.set_timer(PAUSE))
                }
            }
        };
    }

    pub fn timer(&mut self, cx: &mut Context, timer: TimerId) {
        if *self == Self::Pausing(timer) {
            *self = Self::Sliding { offset: 0.0, at: cx.now() };
            let view = cx.view();
            cx.queue_frame_in_sight(view);
        }
    }
}
