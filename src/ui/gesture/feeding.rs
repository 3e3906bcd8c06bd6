//! The life of an attempt: joining touches, hearing of them, and the reset.

use smallvec::SmallVec;

use super::{Attempt, Delay, Entry, GestureContext, GestureState, Recognizer, RecognizerOptions};
use crate::base::time::Timestamp;
use crate::hid::{Phase, TouchId};
use crate::ui::touch::{Touches, Track};
use crate::ui::{RecognizerId, Sample, Touch, TouchEvent, ViewId, Window};

fn has_finger_down(attempt: &Attempt, touches: &Touches) -> bool {
    attempt.touches.iter().any(|&id| touches.get(id).is_some_and(Track::is_down))
}

impl Window {
    pub(in crate::ui) fn join_recognizers(&mut self, touch: &Touch) {
        self.end_attempts_not_continued_by(touch);
        let candidates: SmallVec<[RecognizerId; 8]> = self.candidates(touch.view).collect();
        let mut joined = SmallVec::<[RecognizerId; 4]>::new();
        for id in candidates {
            let entry = &self.gestures[id];
            let is_active = |id: RecognizerId| self.gestures[id].attempt.state().is_active();
            // Rivals that began on separate fingers must not come to share one.
            let would_clash = is_active(id)
                && joined
                    .iter()
                    .any(|&other| is_active(other) && (self.prevents(other, id) || self.prevents(id, other)));
            let is_welcome =
                || entry.delegate.as_ref().is_none_or(|delegate| delegate.should_receive(self, touch));
            if entry.attempt.is_listening() && !would_clash && is_welcome() {
                self.engage(id, touch.id);
                joined.push(id);
            }
        }
        if let Some(track) = self.touches.tracks.iter_mut().find(|track| track.touch.id == touch.id) {
            track.recognizers = joined;
        }
    }

    /// So that a tap elsewhere, soon after another, both releases the first and counts itself.
    fn end_attempts_not_continued_by(&mut self, touch: &Touch) {
        for &id in &self.gestures.engaged {
            let Entry { attempt, recognizer, view, .. } = &mut self.gestures.entries[id.0];
            if attempt.claimed == GestureState::Possible
                && !has_finger_down(attempt, &self.touches)
                && self.tree.is_within(touch.view, *view)
                && !recognizer.continues_with(touch, &self.thresholds)
            {
                attempt.abort("the next touch was not part of it");
                self.tasks.touches_changed = true;
            }
        }
        if self.tasks.touches_changed {
            self.arbitrate();
            self.reset_finished_recognizers();
        }
    }

    fn engage(&mut self, id: RecognizerId, touch: TouchId) {
        self.gestures.entries[id.0].attempt.touches.push(touch);
        if !self.gestures.engaged.contains(&id) {
            let rank = self.gestures[id].rank;
            let place = self.gestures.engaged.partition_point(|&other| self.gestures[other].rank > rank);
            self.gestures.engaged.insert(place, id);
        }
    }

    pub(in crate::ui) fn feed_recognizers(&mut self, phase: Phase, ids: &[TouchId], time: Timestamp) {
        for index in 0..self.gestures.engaged.len() {
            let id = self.gestures.engaged[index];
            let attempt = &mut self.gestures.entries[id.0].attempt;
            let own = ids.iter().filter(|id| attempt.touches.contains(id));
            let touches: SmallVec<[Touch; 10]> =
                own.filter_map(|&id| Some(self.touches.get(id)?.touch)).collect();
            if touches.is_empty() {
                continue;
            }
            if phase == Phase::Cancelled {
                attempt.abort("its touch was cancelled");
            } else if attempt.is_listening() {
                let moved = touches.iter().filter(|_| phase == Phase::Moved);
                let samples: SmallVec<[_; 10]> =
                    moved.map(|touch| (touch.id, Sample { time, position: touch.position })).collect();
                let event = TouchEvent { phase, touches: &touches, samples: &samples };
                self.call_recognizer(id, time, |recognizer, cx| {
                    cx.gesture().time = time;
                    recognizer.touches(cx, &event);
                    // A gesture ends where it was, and not at whichever finger lifts last.
                    if let Some(centroid) = cx.centroid().filter(|_| phase != Phase::Ended) {
                        cx.gesture().position = centroid;
                    }
                });
                self.spare_or_take(id, &event);
            }
        }
    }

    /// A finger that joins a gesture in progress is the gesture's, unless the recognizer ignored it.
    fn spare_or_take(&mut self, id: RecognizerId, event: &TouchEvent) {
        let entry = &self.gestures[id];
        if event.phase == Phase::Began && entry.attempt.state().is_active() && entry.options.cancels_touches {
            self.take_touches(id);
        }
    }

    pub(super) fn take_touches(&mut self, id: RecognizerId) {
        for index in 0..self.gestures[id].attempt.touches.len() {
            self.revoke(self.gestures[id].attempt.touches[index], "a gesture took it");
        }
    }

    pub(in crate::ui) fn fire_recognizer_timers(&mut self) {
        // A touch that is held back for a limited time may be due as well.
        self.tasks.touches_changed = true;
        for index in 0..self.gestures.engaged.len() {
            let id = self.gestures.engaged[index];
            let attempt = &mut self.gestures.entries[id.0].attempt;
            if attempt.is_listening() && attempt.timer.take_if(|due| *due <= self.now).is_some() {
                self.call_recognizer(id, self.now, |recognizer, cx| recognizer.timer(cx));
            }
        }
    }

    fn call_recognizer(
        &mut self,
        id: RecognizerId,
        now: Timestamp,
        call: impl FnOnce(&mut dyn Recognizer, &mut GestureContext),
    ) {
        let Entry { recognizer, attempt, view, .. } = &mut self.gestures.entries[id.0];
        let state = attempt.state();
        let (touches, thresholds, tree) = (&self.touches, &self.thresholds, &self.tree);
        let mut cx = GestureContext { attempt, touches, thresholds, tree, view: *view, now };
        call(&mut **recognizer, &mut cx);

        let first = cx.fingers().next().map(|touch| touch.id);
        match first {
            // Nothing more can come, so a recognizer that forgot to decide holds nothing up.
            None if cx.state().is_active() => cx.end(),
            None if cx.attempt.timer.is_none() => cx.fail(),
            _ => {}
        }
        attempt.gesture = super::Gesture { state, view: *view, touch: first, ..attempt.gesture };
    }

    pub(in crate::ui) fn abort_recognizers_within(&mut self, view: ViewId, reason: &'static str) {
        for &id in &self.gestures.engaged {
            let entry = &mut self.gestures.entries[id.0];
            if self.tree.is_within(entry.view, view) {
                entry.attempt.abort(reason);
                self.tasks.touches_changed = true;
            }
        }
    }

    pub(in crate::ui) fn reset_finished_recognizers(&mut self) {
        let entries = &mut self.gestures.entries;
        self.gestures.engaged.retain(|id| {
            let entry = &mut entries[id.0];
            if !entry.attempt.state().is_final() || has_finger_down(&entry.attempt, &self.touches) {
                return true;
            }
            entry.attempt = Attempt::new(entry.view);
            entry.recognizer.reset();
            if entry.removed {
                entries.remove(id.0);
            }
            false
        });
    }

    /// The options of the recognizers that have this touch and may yet take it.
    pub(in crate::ui) fn undecided(&self, track: &Track) -> impl Iterator<Item = RecognizerOptions> {
        let entries = track.recognizers.iter().filter_map(|id| self.gestures.entries.get(id.0));
        entries
            .filter(|entry| entry.attempt.state() == GestureState::Possible)
            .filter(|entry| entry.attempt.touches.contains(&track.touch.id))
            .map(|entry| match entry.attempt.has_stopped_delaying {
                true => RecognizerOptions { delays_began: Delay::None, ..entry.options },
                false => entry.options,
            })
    }
}
