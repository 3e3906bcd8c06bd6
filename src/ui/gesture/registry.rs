//! Adding recognizers to views, and declaring how they get on.

use std::cell::RefCell;
use std::rc::Rc;

use slotmap::Key;

use super::{Attempt, Entry, Gesture, GestureDelegate, Recognizer, RecognizerOptions};
use crate::ui::{RecognizerId, ViewId, Window};

/// Two recognizers would each wait for the other to fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("these recognizers would wait for each other to fail")]
#[non_exhaustive]
pub struct RequirementCycle;

/// # Gesture recognizers
impl Window {
    /// Has `recognizer` watch the touches of a view and its descendants. `action` is called when the gesture
    /// is recognized, or each time that it begins, changes, ends or is cancelled.
    pub fn add_recognizer(
        &mut self,
        view: impl Into<ViewId>,
        recognizer: impl Recognizer,
        action: impl FnMut(&mut Window, &Gesture) + 'static,
    ) -> RecognizerId {
        let view = view.into();
        let depth = self.tree.lineage(view).count();
        let Some(node) = self.tree.get_mut(view) else { return RecognizerId(Key::null()) };
        self.gestures.last_serial += 1;
        let id = RecognizerId(self.gestures.entries.insert(Entry {
            recognizer: Box::new(recognizer),
            action: Rc::new(RefCell::new(action)),
            view,
            rank: (depth, self.gestures.last_serial),
            options: RecognizerOptions::default(),
            enabled: true,
            removed: false,
            waits_for: Vec::new(),
            runs_with: Vec::new(),
            delegate: None,
            attempt: Attempt::new(view),
        }));
        node.recognizers.push(id);
        id
    }

    /// Removes a recognizer, and cancels its gesture.
    pub fn remove_recognizer(&mut self, id: RecognizerId) {
        self.set_recognizer_enabled(id, false);
        let Some(entry) = self.gestures.entries.get_mut(id.0) else { return };
        entry.removed = true;
        self.gestures.widened.retain(|&other| other != id);
        if let Some(node) = self.tree.get_mut(entry.view) {
            node.recognizers.retain(|&other| other != id);
        }
        if !self.gestures.engaged.contains(&id) {
            self.gestures.entries.remove(id.0);
        }
    }

    /// With `false`, the recognizer joins no touch, and its gesture is cancelled.
    pub fn set_recognizer_enabled(&mut self, id: RecognizerId, enabled: bool) {
        let Some(entry) = self.gestures.entries.get_mut(id.0) else { return };
        entry.enabled = enabled;
        if !enabled && self.gestures.engaged.contains(&id) {
            entry.attempt.abort("it was disabled");
            self.tasks.touches_changed = true;
        }
    }

    /// The recognizer itself, and the view that it is on.
    pub fn recognizer(&self, id: RecognizerId) -> Option<(&dyn Recognizer, ViewId)> {
        self.gestures.entries.get(id.0).map(|entry| (&*entry.recognizer, entry.view))
    }

    /// Changes what a recognizer does to the view's own touches.
    pub fn configure_recognizer(&mut self, id: RecognizerId, change: impl FnOnce(&mut RecognizerOptions)) {
        if let Some(entry) = self.gestures.entries.get_mut(id.0) {
            change(&mut entry.options);
            self.tasks.touches_changed = true;
        }
    }

    /// Gives a recognizer a delegate.
    pub fn set_gesture_delegate(&mut self, id: RecognizerId, delegate: impl GestureDelegate) {
        if let Some(entry) = self.gestures.entries.get_mut(id.0) {
            entry.delegate = Some(Rc::new(delegate));
        }
    }

    /// Makes `waiter` wait until `other` fails, and fail if `other` wins. This is how a single tap gives way
    /// to a double tap.
    ///
    /// # Errors
    /// If `other` already waits for `waiter`, directly or through others.
    pub fn require_to_fail(
        &mut self,
        waiter: RecognizerId,
        other: RecognizerId,
    ) -> Result<(), RequirementCycle> {
        let mut reached = vec![other];
        let mut next = 0;
        while let Some(&id) = reached.get(next) {
            for &further in self.gestures.entries.get(id.0).into_iter().flat_map(|entry| &entry.waits_for) {
                if !reached.contains(&further) {
                    reached.push(further);
                }
            }
            next += 1;
        }
        if reached.contains(&waiter) {
            return Err(RequirementCycle);
        }
        if let Some(entry) = self.gestures.entries.get_mut(waiter.0) {
            entry.waits_for.push(other);
        }
        Ok(())
    }

    /// Lets two recognizers run together on the same fingers.
    pub fn allow_together(&mut self, one: RecognizerId, other: RecognizerId) {
        if let Some(entry) = self.gestures.entries.get_mut(one.0) {
            entry.runs_with.push(other);
        }
    }

    /// Has a recognizer watch the padding around its view too, since that lies between it and the screen's edge.
    pub(crate) fn widen_recognizer(&mut self, id: RecognizerId) {
        self.gestures.widened.extend(self.gestures.entries.get(id.0).map(|_| id));
    }

    /// The recognizers that a touch on `view` is offered to, those that win a tie first.
    pub(in crate::ui) fn candidates(&self, view: ViewId) -> impl Iterator<Item = RecognizerId> {
        let outside = self.overlay_of(view).map(|_| self.root());
        let lineage = self.tree.lineage(view).take_while(move |&(id, _)| Some(id) != outside);
        let nodes = lineage.filter(|(_, node)| !node.recognizers.is_empty() && node.takes_input());
        let widened = self.gestures.widened.iter().copied().filter(move |&id| {
            let own = self.gestures[id].view;
            own != view
                && self.is_within(own, view)
                && self.overlay_of(own) == self.overlay_of(view)
                && self.tree.lineage(own).all(|(_, node)| node.takes_input())
        });
        widened
            .chain(nodes.flat_map(|(_, node)| node.recognizers.iter().rev().copied()))
            .filter(|&id| self.gestures[id].enabled)
    }

    pub(in crate::ui) fn describe_recognizer(&self, id: RecognizerId) -> String {
        self.recognizer(id)
            .map(|(recognizer, view)| format!("{} on {}", recognizer.name(), self.name(view)))
            .unwrap_or_default()
    }
}
