//! The machinery that runs gesture recognizers and settles which of them wins. It knows no geometry.

mod arbitration;
mod context;
mod feeding;
mod recognizer;
mod registry;

use std::rc::Rc;

use slotmap::SlotMap;
use smallvec::SmallVec;

pub use context::GestureContext;
pub use recognizer::{Delay, Gesture, GestureDelegate, GestureState, Recognizer, RecognizerOptions};
pub use registry::RequirementCycle;

use super::ids::RecognizerKey;
use super::tasks::Callback;
use super::{RecognizerId, ViewId};
use crate::base::time::Timestamp;
use crate::hid::TouchId;

#[derive(Default)]
pub(super) struct Gestures {
    entries: SlotMap<RecognizerKey, Entry>,
    /// Those with an attempt in progress. Deeper views come first, and on one view the last added.
    engaged: Vec<RecognizerId>,
    /// Those that also watch the touches that land on their view's ancestors.
    widened: Vec<RecognizerId>,
    last_serial: u64,
}

pub(super) struct Entry {
    recognizer: Box<dyn Recognizer>,
    action: Callback<Gesture>,
    view: ViewId,
    /// The depth of its view and when it was added: the larger wins a tie.
    rank: (usize, u64),
    options: RecognizerOptions,
    enabled: bool,
    /// Freed at its next reset.
    removed: bool,
    waits_for: Vec<RecognizerId>,
    runs_with: Vec<RecognizerId>,
    delegate: Option<Rc<dyn GestureDelegate>>,
    attempt: Attempt,
}

/// One try at a gesture, from the first touch to the reset.
struct Attempt {
    /// How far the recognizer believes it has come.
    claimed: GestureState,
    /// It claims to have begun, so it is continuous, even if it has ended since.
    is_continuous: bool,
    has_unreported_change: bool,
    has_stopped_delaying: bool,
    /// Why it gave up, where the recognizer itself did not decide that.
    reason: Option<&'static str>,
    /// What its action is told. Its state is how far the recognizer has been allowed to come.
    gesture: Gesture,
    /// Those that have lifted too.
    touches: SmallVec<[TouchId; 4]>,
    timer: Option<Timestamp>,
}

impl Attempt {
    fn new(view: ViewId) -> Self {
        Self {
            claimed: GestureState::Possible,
            is_continuous: false,
            has_unreported_change: false,
            has_stopped_delaying: false,
            reason: None,
            gesture: Gesture::new(view),
            touches: SmallVec::new(),
            timer: None,
        }
    }

    fn state(&self) -> GestureState {
        self.gesture.state
    }

    /// Whether the recognizer still hears of touches and time.
    fn is_listening(&self) -> bool {
        !self.claimed.is_final() && !self.state().is_final()
    }

    /// Whether it wants to begin or be recognized, and has not been allowed to yet.
    fn is_claiming(&self) -> bool {
        self.state() == GestureState::Possible
            && (self.claimed.is_active() || self.claimed == GestureState::Ended)
    }

    fn shares_a_touch_with(&self, other: &Self) -> bool {
        self.touches.iter().any(|touch| other.touches.contains(touch))
    }

    fn abort(&mut self, reason: &'static str) {
        if !self.state().is_final() {
            self.claimed = GestureState::Cancelled;
            self.reason = Some(reason);
        }
    }
}

impl Gestures {
    pub fn is_idle(&self) -> bool {
        self.engaged.is_empty()
    }

    pub fn next_due(&self) -> Option<Timestamp> {
        let attempts = self.engaged().map(|(_, entry)| &entry.attempt);
        attempts.filter(|attempt| attempt.is_listening()).filter_map(|attempt| attempt.timer).min()
    }

    fn engaged(&self) -> impl Iterator<Item = (RecognizerId, &Entry)> {
        self.engaged.iter().map(|&id| (id, &self[id]))
    }
}

/// An engaged recognizer is never freed, so its id can index.
impl std::ops::Index<RecognizerId> for Gestures {
    type Output = Entry;

    fn index(&self, id: RecognizerId) -> &Entry {
        &self.entries[id.0]
    }
}
