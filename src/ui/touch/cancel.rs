//! Taking touches away from their views. The cancels go out once the current handler has returned.

use super::{Delivery, Track};
use crate::hid::{Phase, TouchId};
use crate::ui::{ResponderId, ViewId, Window};

/// # Cancelling touches
impl Window {
    /// Cancels every touch and gesture in progress. Fingers that are down do nothing more until they lift.
    pub fn cancel_touches(&mut self) {
        const REASON: &str = "the window cancelled its touches";
        self.cancel_touches_within(self.root(), REASON);
        self.abort_recognizers_within(self.root(), REASON);
    }

    pub(in crate::ui) fn revoke(&mut self, id: TouchId, reason: &'static str) {
        self.revoke_where(reason, |_, track| track.touch.id == id);
    }

    pub(in crate::ui) fn cancel_touches_within(&mut self, view: ViewId, reason: &'static str) {
        self.revoke_where(reason, |window, track| window.is_within(track.touch.view, view));
    }

    /// An overridden chain can lead into a subtree that the touch itself is not in.
    pub(in crate::ui) fn cancel_touches_offered_within(&mut self, view: ViewId) {
        self.revoke_where("a responder of its chain was removed", |window, track| {
            track
                .told()
                .iter()
                .filter_map(|&told| window.view_of(told))
                .any(|told| window.is_within(told, view))
        });
    }

    pub(in crate::ui) fn cancel_touches_offered_to(&mut self, responder: ResponderId) {
        self.revoke_where("a responder of its chain was replaced", |_, track| {
            track.told().contains(&responder)
        });
    }

    fn revoke_where(&mut self, reason: &'static str, applies: impl Fn(&Window, &Track) -> bool) {
        for index in 0..self.touches.tracks.len() {
            let track = &self.touches.tracks[index];
            let is_over = matches!(track.delivery, Delivery::Closed) || track.touch.phase == Phase::Cancelled;
            if !is_over && applies(self, track) {
                self.touches.tracks[index].revoked.get_or_insert(reason);
                self.tasks.touches_changed = true;
            }
        }
    }
}
