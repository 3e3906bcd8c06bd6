//! The first responder, and the events that start there.

use serde::Serialize;
use serde_json::json;

use super::{Context, Responder, Response};
use crate::hid::{Key, KeyEvent, KeyState, RemoteCommand, Shake};
use crate::ui::tasks::Task;
use crate::ui::{Focus, ResponderId, View, ViewId, Window};

/// # The first responder and the clipboard
impl Window {
    /// The view at which keys, edit commands, media keys and shakes start. With none, they start at the root.
    pub fn first_responder(&self) -> Option<ViewId> {
        self.chain.first_responder
    }

    /// Makes a view first responder, and says whether it now is.
    ///
    /// It must be willing, showing and enabled, and the present holder must let go. A view that calls this
    /// from one of its own methods counts as willing.
    pub fn make_first_responder(&mut self, view: impl Into<ViewId>) -> bool {
        let view = view.into();
        if self.first_responder() == Some(view) {
            return true;
        }
        let agreed = self.contains(view)
            && self.tree.lineage(view).all(|(_, node)| node.takes_input())
            && self.agrees(view, View::can_become_first_responder)
            && self.holder_lets_go();
        if agreed {
            self.move_focus(Some(view));
        }
        agreed
    }

    /// Leaves the window with no first responder, and says whether the holder let go.
    pub fn resign_first_responder(&mut self) -> bool {
        let agreed = self.holder_lets_go();
        if agreed {
            self.move_focus(None);
        }
        agreed
    }

    /// Runs `work` once, after the first responder next changes.
    pub fn after_focus_change(&mut self, work: impl FnOnce(&mut Window) + 'static) {
        self.chain.after_focus_change.push(Task::Call(Box::new(work)));
    }

    /// Sends a key to the first responder, as a keyboard does, once the current handler has returned.
    pub fn send_key(&mut self, key: KeyEvent) {
        self.tasks.push(Task::Key(key));
    }

    /// The text that was last cut or copied in this window.
    pub fn clipboard(&self) -> &str {
        &self.chain.clipboard
    }

    /// Replaces the text that paste inserts.
    pub fn set_clipboard(&mut self, text: impl Into<String>) {
        self.chain.clipboard = text.into();
    }

    fn holder_lets_go(&self) -> bool {
        self.first_responder().is_none_or(|holder| self.agrees(holder, View::can_resign_first_responder))
    }

    fn agrees(&self, view: ViewId, question: fn(&dyn View) -> bool) -> bool {
        self.tree.get(view).and_then(|node| node.view.as_deref()).is_none_or(question)
    }

    pub(in crate::ui) fn move_focus(&mut self, to: Option<ViewId>) {
        let from = std::mem::replace(&mut self.chain.first_responder, to);
        for (view, focus) in [(from, Focus::Lost), (to, Focus::Gained)] {
            if let Some(view) = view {
                self.tasks.push(Task::Focus(view, focus));
            }
        }
        if from != to {
            self.chain.after_focus_change.drain(..).for_each(|task| self.tasks.push(task));
        }
        if from != to && self.trace.is_on() {
            self.trace.write("focus", self.now, json!({ "view": to.map(|view| self.name(view)) }));
        }
    }

    pub(super) fn chain_start(&self) -> ResponderId {
        self.first_responder().unwrap_or(self.root()).into()
    }

    pub(in crate::ui) fn dispatch_key(&mut self, event: KeyEvent) {
        let fields = (self.trace.is_on() && self.may_trace(&event)).then(|| {
            let key = match event.key {
                Key::Character(character) => character.to_string(),
                named => format!("{named:?}").to_lowercase(),
            };
            json!({ "key": key, "state": format!("{:?}", event.state).to_lowercase() })
        });
        self.offer_from_first_responder("key", fields, |responder, cx| responder.key(cx, &event));
    }

    /// The last keys of a secret are let go after it has ended, and must stay out of the trace too.
    fn may_trace(&mut self, event: &KeyEvent) -> bool {
        if self.is_taking_a_secret() {
            self.chain.traced_keys = Some(Vec::new());
            return false;
        }
        let Some(held) = &mut self.chain.traced_keys else { return true };
        let may_trace = event.state == KeyState::Down || held.contains(&event.key);
        held.retain(|&key| key != event.key);
        if may_trace && event.state != KeyState::Up {
            held.push(event.key);
        }
        may_trace
    }

    pub(in crate::ui) fn dispatch_remote(&mut self, command: RemoteCommand) {
        let fields = Some(json!({ "command": command }));
        self.offer_from_first_responder("remote", fields, |responder, cx| responder.remote(cx, command));
    }

    pub(in crate::ui) fn dispatch_shake(&mut self, shake: Shake) {
        let fields = Some(json!({ "phase": shake }));
        self.offer_from_first_responder("shake", fields, |responder, cx| responder.shake(cx, shake));
    }

    fn offer_from_first_responder(
        &mut self,
        kind: &str,
        traced: Option<serde_json::Value>,
        call: impl FnMut(&mut dyn Responder, &mut Context) -> Response,
    ) {
        #[derive(Serialize)]
        struct Line<W> {
            #[serde(flatten)]
            event: serde_json::Value,
            #[serde(flatten)]
            walk: W,
        }
        let (offered, handled_by) = self.offer(self.chain_start(), call);
        if let Some(event) = traced.filter(|_| self.trace.is_on()) {
            self.trace.write(kind, self.now, Line { event, walk: self.traced_walk(&offered, handled_by) });
        }
    }
}
