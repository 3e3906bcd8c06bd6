//! Remembers the oldest input that no frame shows yet, since latency is measured from it.

use crate::base::time::Timestamp;
use crate::hid::HidEvent;
use crate::paint::stage::Stage;

#[derive(Default)]
pub(super) struct UnansweredInput(Option<Timestamp>);

impl UnansweredInput {
    /// Dispatches the input. One that changes nothing in sight awaits no frame.
    pub fn deliver(&mut self, stage: &mut Stage, input: &HidEvent) {
        stage.handle(input);
        if stage.wants_frame() {
            self.0.get_or_insert(input.time());
        }
    }

    /// When it came, for the frame that answers it.
    pub fn take(&mut self) -> Option<Timestamp> {
        self.0.take()
    }

    pub fn forget(&mut self) {
        self.0 = None;
    }
}
