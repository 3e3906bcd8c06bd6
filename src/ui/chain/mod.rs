//! The responder chain, and all that travels on it besides touches.

mod actions;
mod context;
mod controls;
mod focus;
mod life_cycle;
mod presence;
mod responder;
mod walk;

use std::rc::Rc;

use slotmap::SlotMap;

pub use actions::{Action, Target};
pub use context::Context;
pub use controls::ControlEvent;
pub use life_cycle::LifeCycle;
pub(crate) use presence::{Outlook, Presence};
pub use responder::{Responder, Response};
pub(super) use walk::Path;

use super::ids::ControllerKey;
use super::tasks::{Callback, Task};
use super::{ResponderId, ViewId};
use crate::hid::Key;

pub(super) struct Chain {
    /// Every responder that is not a view.
    controllers: SlotMap<ControllerKey, Controller>,
    application: ControllerKey,
    delegate: ControllerKey,
    /// Replaced, and freed once their cancels are delivered.
    retired: Vec<ControllerKey>,
    first_responder: Option<ViewId>,
    after_focus_change: Vec<Task>,
    /// Once a secret has been typed: the keys that are held and whose press was traced.
    traced_keys: Option<Vec<Key>>,
    clipboard: String,
    watchers: life_cycle::Watchers,
}

struct Controller {
    /// Empty while it is lent to one of its own methods.
    responder: Option<Box<dyn Responder>>,
    name: Rc<str>,
    view: ViewId,
    next: Option<ResponderId>,
}

/// What connects one view to other responders.
#[derive(Default)]
pub(super) struct Wires {
    pub controller: Option<ControllerKey>,
    next: Option<ResponderId>,
    targets: Vec<(ControlEvent, controls::Listener)>,
    actions: Vec<(Rc<str>, Callback<Action>)>,
}

struct Forwarder;

impl Responder for Forwarder {}

impl Controller {
    fn new(name: &str, view: ViewId, responder: impl Responder) -> Self {
        Self { responder: Some(Box::new(responder)), name: name.into(), view, next: None }
    }
}

impl Chain {
    pub fn new(root: ViewId) -> Self {
        let mut controllers = SlotMap::with_key();
        Self {
            application: controllers.insert(Controller::new("application", root, Forwarder)),
            delegate: controllers.insert(Controller::new("delegate", root, Forwarder)),
            controllers,
            retired: Vec::new(),
            first_responder: None,
            after_focus_change: Vec::new(),
            traced_keys: None,
            clipboard: String::new(),
            watchers: Default::default(),
        }
    }

    pub fn retire(&mut self, controller: Option<ControllerKey>) {
        self.retired.extend(controller);
    }

    pub fn free_retired(&mut self) {
        while let Some(key) = self.retired.pop() {
            self.controllers.remove(key);
        }
    }
}
