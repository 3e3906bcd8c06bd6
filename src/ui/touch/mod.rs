//! Touches, from the hit-test that latches them to the delivery that ends them.

mod cancel;
mod delivery;
mod dispatch;
mod event;
mod history;
mod velocity;

use std::cell::RefCell;
use std::rc::Rc;

use smallvec::SmallVec;

pub use event::{Sample, Touch, TouchEvent};
use history::History;

use super::chain::Path;
use super::tasks::Callback;
use super::{RecognizerId, Window};
use crate::base::time::Timestamp;
use crate::geometry::{Point, Vector};
use crate::hid::TouchId;

#[derive(Default)]
pub(super) struct Touches {
    /// In the order in which they landed.
    pub tracks: Vec<Track>,
    /// Moves that their views have not been given yet, oldest first.
    backlog: Vec<(TouchId, Sample)>,
    recent_taps: Vec<RecentTap>,
    observers: Vec<Callback<()>>,
    /// Kept for their capacity, so that a move allocates nothing.
    batch: Vec<Touch>,
    batch_samples: Vec<(TouchId, Sample)>,
}

/// A touch that is down, or whose view still waits for its ending.
pub(super) struct Track {
    /// As the device last reported it.
    pub touch: Touch,
    history: History,
    delivery: Delivery,
    /// Why its view must not have it any more.
    revoked: Option<&'static str>,
    /// Where its view last saw it.
    delivered_at: Point,
    has_backlog: bool,
    has_drifted: bool,
    pub recognizers: SmallVec<[RecognizerId; 4]>,
    /// It landed while a secret was being typed, so the trace leaves it out.
    concealed: bool,
}

enum Delivery {
    /// Hit-tested, but the rest of its frame comes first.
    Landing,
    /// Its view has not been told that it began.
    Held,
    /// These were told that it began, and are owed an ending.
    Told(Path),
    /// Nobody is owed anything.
    Closed,
}

struct RecentTap {
    position: Point,
    lifted_at: Timestamp,
    count: u16,
}

impl Track {
    pub fn is_down(&self) -> bool {
        !self.touch.phase.is_final()
    }

    /// Once it has lifted, the speed that it had then.
    pub fn velocity(&self, now: Timestamp) -> Vector {
        self.history.velocity(if self.is_down() { now } else { self.touch.time })
    }
}

impl Touches {
    pub fn get(&self, id: TouchId) -> Option<&Track> {
        self.tracks.iter().find(|track| track.touch.id == id)
    }

    fn get_mut(&mut self, id: TouchId) -> Option<&mut Track> {
        self.tracks.iter_mut().find(|track| track.touch.id == id)
    }
}

/// # Touches in progress
impl Window {
    /// Every finger that is down, in the order in which they landed.
    pub fn touches(&self) -> impl Iterator<Item = &Touch> {
        self.touches.tracks.iter().filter(|track| track.is_down()).map(|track| &track.touch)
    }

    /// Calls `observer` after each frame of a touchscreen, whoever gets its touches.
    pub fn on_touches(&mut self, mut observer: impl FnMut(&mut Window) + 'static) {
        self.touches
            .observers
            .push(Rc::new(RefCell::new(move |window: &mut Window, _: &()| observer(window))));
    }

    /// How fast a touch moves on the screen, in points per second. It is zero once the finger has rested.
    pub fn velocity(&self, touch: TouchId) -> Vector {
        self.touches.get(touch).map_or(Vector::ZERO, |track| track.velocity(self.now))
    }

    /// How far from its last reported position to draw a finger in this frame, so that it moves evenly
    /// although the touchscreen and the display keep different time.
    ///
    /// Use it in [`View::frame`](super::View::frame), for drawing only, and ask for another frame for as long
    /// as there is an answer. There is none once the finger has rested or lifted.
    pub fn smoothing(&self, touch: TouchId) -> Option<Vector> {
        let track = self.touches.get(touch).filter(|track| track.is_down())?;
        Some(track.history.resample(self.now)? - track.touch.position)
    }

    /// Whether no touch and no recognizer is in progress, or waiting for anything.
    pub(crate) fn holds_nothing(&self) -> bool {
        self.touches.tracks.is_empty() && self.touches.backlog.is_empty() && self.gestures.is_idle()
    }
}
