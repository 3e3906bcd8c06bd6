//! Named actions, which climb the chain to whoever can perform them.

use std::cell::RefCell;
use std::rc::Rc;

use serde::Serialize;

use super::Path;
use crate::base::value::Value;
use crate::ui::ids::Link;
use crate::ui::tasks::{Callback, Task};
use crate::ui::{ResponderId, ViewId, Window};

/// A request, by name, for whoever can perform it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Action {
    /// What is asked for.
    pub name: Rc<str>,
    /// The view that asks.
    pub sender: Option<ViewId>,
    /// The sender's value.
    pub value: Option<Value>,
}

impl Action {
    /// The edit menu's command that moves the selection to the clipboard.
    pub const CUT: &str = "cut";
    /// The edit menu's command that copies the selection to the clipboard.
    pub const COPY: &str = "copy";
    /// The edit menu's command that inserts the clipboard.
    pub const PASTE: &str = "paste";
    /// The edit menu's command that selects everything.
    pub const SELECT_ALL: &str = "select_all";

    /// An action with no sender and no value.
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), sender: None, value: None }
    }

    /// This action, sent by `view`.
    #[must_use]
    pub fn sent_by(self, view: impl Into<ViewId>) -> Self {
        Self { sender: Some(view.into()), ..self }
    }

    /// This action, carrying `value`.
    #[must_use]
    pub fn with_value(self, value: impl Into<Value>) -> Self {
        Self { value: Some(value.into()), ..self }
    }
}

/// Where an action goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// To this responder and no other.
    Responder(ResponderId),
    /// Up the chain from the view that sends it, as a control's does.
    FromSender,
    /// Up the chain from the first responder, as a menu's or a key's does.
    FromFirstResponder,
}

/// # Actions
impl Window {
    /// Lets a view perform the named action with a closure, in place of any earlier one.
    pub fn on_action(
        &mut self,
        view: impl Into<ViewId>,
        name: &str,
        perform: impl FnMut(&mut Window, &Action) + 'static,
    ) {
        if let Some(node) = self.tree.get_mut(view.into()) {
            node.wires.actions.retain(|(other, _)| **other != *name);
            node.wires.actions.push((name.into(), Rc::new(RefCell::new(perform))));
        }
    }

    /// Sends an action, and says whether anyone takes it. It is performed once the current handler has
    /// returned. A responder that sends from one of its own methods is passed over.
    pub fn send_action(&mut self, action: Action, target: Target) -> bool {
        let performer = self.search_and_trace(&action, target);
        if let Some(performer) = performer {
            self.tasks.push(Task::Perform(performer, action));
        }
        performer.is_some()
    }

    /// For use between handlers only.
    pub(super) fn send_action_now(&mut self, action: Action, target: Target) {
        if let Some(performer) = self.search_and_trace(&action, target) {
            self.perform(performer, &action);
        }
    }

    fn search_and_trace(&self, action: &Action, target: Target) -> Option<ResponderId> {
        #[derive(Serialize)]
        struct Line<'a, W> {
            action: &'a str,
            #[serde(flatten)]
            walk: W,
        }
        let (asked, performer) = self.search(action, target);
        if self.trace.is_on() {
            let line = Line { action: &action.name, walk: self.traced_walk(&asked, performer) };
            self.trace.write("send", self.now, line);
        }
        performer
    }

    /// Who would take the action if it were sent now.
    pub fn performer(&self, action: &Action, target: Target) -> Option<ResponderId> {
        self.search(action, target).1
    }

    fn search(&self, action: &Action, target: Target) -> (Path, Option<ResponderId>) {
        let candidates = match (target, action.sender) {
            (Target::Responder(responder), _) => vec![responder],
            (Target::FromSender, Some(sender)) if self.contains(sender) => self.responder_chain(sender),
            (Target::FromSender, _) => self.responder_chain(self.root()),
            (Target::FromFirstResponder, _) => self.responder_chain(self.chain_start()),
        };
        let found = candidates.iter().position(|&id| {
            self.action_closure(id, &action.name).is_some()
                || self.responder(id).is_some_and(|responder| responder.can_perform(self, &action.name))
        });
        let asked = found.map_or(&candidates[..], |index| &candidates[..=index]);
        (asked.into(), found.map(|index| candidates[index]))
    }

    fn action_closure(&self, responder: ResponderId, name: &str) -> Option<Callback<Action>> {
        let Link::View(view) = responder.0 else { return None };
        let (_, closure) = self.tree.get(view)?.wires.actions.iter().find(|(other, _)| **other == *name)?;
        Some(closure.clone())
    }

    pub(in crate::ui) fn perform(&mut self, responder: ResponderId, action: &Action) {
        match self.action_closure(responder, &action.name) {
            Some(closure) => closure.borrow_mut()(self, action),
            None => {
                self.lend_responder(responder, |responder, cx| responder.perform(cx, action));
            }
        }
    }
}
