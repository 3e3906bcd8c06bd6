//! Which claims are granted, which wait, and who fails because of whom.

use std::borrow::Cow;

use serde::Serialize;
use smallvec::SmallVec;

use super::{Entry, Gesture, GestureState, Recognizer};
use crate::ui::tasks::Task;
use crate::ui::tree::Flags;
use crate::ui::{RecognizerId, ViewId, Window};

/// Why a recognizer failed or was cancelled, where it did not decide that itself.
enum Cause {
    Reason(&'static str),
    LostTo(RecognizerId),
}

impl Window {
    /// Brings each recognizer's state as near to what it claims as the others allow.
    pub(in crate::ui) fn arbitrate(&mut self) {
        loop {
            for index in 0..self.gestures.engaged.len() {
                self.report_progress(self.gestures.engaged[index]);
            }
            let claims =
                || self.gestures.engaged().filter(|(_, entry)| entry.attempt.is_claiming()).map(|(id, _)| id);
            let free = claims().find(|&id| self.blockers(id).next().is_none());
            // Delegates can make claimants wait for each other. Then the first in rank goes ahead.
            let Some(next) = free.or_else(|| claims().find(|&id| !self.waits_for_undecided(id))) else {
                break;
            };
            match self.objection(next) {
                Some(cause) => self.transition(next, GestureState::Failed, Some(cause)),
                None => self.grant(next),
            }
        }
    }

    /// The steps that need nobody's consent.
    fn report_progress(&mut self, id: RecognizerId) {
        let attempt = &mut self.gestures.entries[id.0].attempt;
        let (state, cause) = (attempt.state(), attempt.reason.map(Cause::Reason));
        let next = match attempt.claimed {
            _ if state.is_final() => return,
            GestureState::Failed | GestureState::Cancelled if state.is_active() => GestureState::Cancelled,
            GestureState::Failed | GestureState::Cancelled => GestureState::Failed,
            GestureState::Ended if state.is_active() => GestureState::Ended,
            GestureState::Changed if state.is_active() && attempt.has_unreported_change => {
                GestureState::Changed
            }
            _ => return,
        };
        self.transition(id, next, cause);
    }

    fn grant(&mut self, id: RecognizerId) {
        let entry = &self.gestures[id];
        let cancels_touches = entry.options.cancels_touches;
        let state = if entry.attempt.is_continuous { GestureState::Began } else { GestureState::Ended };
        self.transition(id, state, None);
        let losers: SmallVec<[RecognizerId; 8]> = (self.sharing(id))
            .filter(|(other, entry)| {
                entry.attempt.state() == GestureState::Possible && self.defeats(id, *other)
            })
            .map(|(other, _)| other)
            .collect();
        for loser in losers {
            self.transition(loser, GestureState::Failed, Some(Cause::LostTo(id)));
        }
        if cancels_touches {
            self.take_touches(id);
        }
    }

    /// The other recognizers that have one of this one's touches.
    fn sharing(&self, id: RecognizerId) -> impl Iterator<Item = (RecognizerId, &Entry)> {
        let attempt = &self.gestures[id].attempt;
        self.gestures
            .engaged()
            .filter(move |(other, entry)| *other != id && entry.attempt.shares_a_touch_with(attempt))
    }

    /// Those whose outcome this claim must wait for.
    fn blockers(&self, id: RecognizerId) -> impl Iterator<Item = RecognizerId> {
        let blocks = move |(other, entry): &(RecognizerId, &Entry)| {
            // A deeper claim keeps its precedence while it waits, or a parent's tap would beat a child's.
            let has_precedence = || {
                entry.attempt.is_claiming()
                    && entry.rank > self.gestures[id].rank
                    && self.prevents(*other, id)
                    && !self.requires_failure(*other, id)
            };
            entry.attempt.state() == GestureState::Possible
                && (self.requires_failure(id, *other) || has_precedence())
        };
        self.sharing(id).filter(blocks).map(|(other, _)| other)
    }

    fn waits_for_undecided(&self, id: RecognizerId) -> bool {
        let mut reached = SmallVec::<[RecognizerId; 8]>::from_slice(&[id]);
        let mut next = 0;
        while let Some(&claimant) = reached.get(next) {
            for blocker in self.blockers(claimant) {
                if !self.gestures[blocker].attempt.is_claiming() {
                    return true;
                }
                if !reached.contains(&blocker) {
                    reached.push(blocker);
                }
            }
            next += 1;
        }
        false
    }

    fn objection(&self, id: RecognizerId) -> Option<Cause> {
        let Entry { recognizer, attempt, view, delegate, .. } = &self.gestures[id];
        let is_ahead = |(other, entry): &(RecognizerId, &Entry)| {
            let state = entry.attempt.state();
            (state.is_active() || state == GestureState::Ended) && self.defeats(*other, id)
        };
        if let Some((winner, _)) = self.sharing(id).find(is_ahead) {
            return Some(Cause::LostTo(winner));
        }
        if delegate.as_ref().is_some_and(|delegate| !delegate.should_begin(self, &attempt.gesture)) {
            return Some(Cause::Reason("its delegate said no"));
        }
        let mut hit_views =
            attempt.touches.iter().filter_map(|&touch| Some(self.touches.get(touch)?.touch.view));
        let allows = |hit: ViewId| match self.tree.get(hit).and_then(|node| node.view.as_deref()) {
            None => true,
            Some(content) if hit == *view => content.allows_own_gesture(&**recognizer),
            // A disabled control still absorbs a tap, but has no knob to keep a drag for.
            Some(_) if attempt.is_continuous && !self.is_enabled(hit) => true,
            Some(content) => {
                let translation = self.tree.movement_in_view(attempt.gesture.translation, hit);
                content.allows_gesture(&**recognizer, &Gesture { translation, ..attempt.gesture })
            }
        };
        (!hit_views.all(allows)).then_some(Cause::Reason("the touched view keeps such touches for itself"))
    }

    /// Whether a view between `hit` and its `ancestor` handles touches, so that they never get that far.
    pub(crate) fn is_handled_below(&self, hit: ViewId, ancestor: ViewId) -> bool {
        let mut below = self.tree.lineage(hit).take_while(|&(view, _)| view != ancestor);
        below.any(|(_, node)| node.flags.contains(Flags::HANDLES_TOUCHES))
    }

    /// Whether a view keeps such a gesture from its ancestors, or has a recognizer of its own for it.
    pub(crate) fn claims(&self, view: ViewId, recognizer: &dyn Recognizer) -> bool {
        self.tree.get(view).is_some_and(|node| {
            node.view.as_deref().is_some_and(|it| !it.allows_gesture(recognizer, &Gesture::new(view)))
                || node
                    .recognizers
                    .iter()
                    .any(|&own| self.gestures[own].recognizer.name() == recognizer.name())
        })
    }

    fn defeats(&self, winner: RecognizerId, loser: RecognizerId) -> bool {
        self.prevents(winner, loser) || self.requires_failure(loser, winner)
    }

    pub(super) fn prevents(&self, winner: RecognizerId, loser: RecognizerId) -> bool {
        let tolerates = |entry: &Entry, other| {
            entry.runs_with.contains(&other)
                || entry.delegate.as_ref().is_some_and(|delegate| delegate.runs_with(self, other))
        };
        let (first, second) = (&self.gestures[winner], &self.gestures[loser]);
        first.recognizer.can_prevent(&*second.recognizer)
            && second.recognizer.can_be_prevented_by(&*first.recognizer)
            && !tolerates(first, loser)
            && !tolerates(second, winner)
    }

    fn requires_failure(&self, waiter: RecognizerId, other: RecognizerId) -> bool {
        let (first, second) = (&self.gestures[waiter], &self.gestures[other]);
        first.waits_for.contains(&other)
            || first.delegate.as_ref().is_some_and(|delegate| delegate.waits_for(self, other))
            || second.delegate.as_ref().is_some_and(|delegate| delegate.goes_before(self, waiter))
    }

    fn transition(&mut self, id: RecognizerId, state: GestureState, cause: Option<Cause>) {
        let entry = &mut self.gestures.entries[id.0];
        entry.attempt.gesture.state = state;
        entry.attempt.has_unreported_change = false;
        if state != GestureState::Failed {
            self.tasks.push(Task::Gesture(entry.action.clone(), entry.attempt.gesture));
        }
        if self.trace.is_on() && !self.is_taking_a_secret() {
            self.trace_transition(id, cause);
        }
    }

    fn trace_transition(&self, id: RecognizerId, cause: Option<Cause>) {
        #[derive(Serialize)]
        struct Line<'a> {
            view: Cow<'a, str>,
            gesture: &'a str,
            state: GestureState,
            #[serde(skip_serializing_if = "Option::is_none")]
            reason: Option<Cow<'a, str>>,
        }
        let Entry { recognizer, attempt, view, .. } = &self.gestures[id];
        let reason = cause.map(|cause| match cause {
            Cause::Reason(reason) => reason.into(),
            Cause::LostTo(winner) => format!("{} won", self.describe_recognizer(winner)).into(),
        });
        let line =
            Line { view: self.name(*view), gesture: recognizer.name(), state: attempt.state(), reason };
        self.trace.write("gesture", self.now, line);
    }
}
