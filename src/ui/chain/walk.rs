//! Who comes after whom.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::{Context, Controller, Responder, Response};
use crate::ui::ids::{ControllerKey, Link};
use crate::ui::{ResponderId, ViewId, Window};

/// Responders in the order in which they were offered something.
pub(in crate::ui) type Path = SmallVec<[ResponderId; 8]>;

fn controller(key: ControllerKey) -> ResponderId {
    ResponderId(Link::Controller(key))
}

/// # The responder chain
impl Window {
    /// Gives a view a controller, which comes between it and its superview in the chain.
    ///
    /// It hears of the view's [`LifeCycle`](super::LifeCycle).
    pub fn set_controller(
        &mut self,
        view: impl Into<ViewId>,
        name: &str,
        responder: impl Responder,
    ) -> ResponderId {
        let view = view.into();
        let key = self.chain.controllers.insert(Controller::new(name, view, responder));
        let old = self.tree.get_mut(view).map_or(Some(key), |node| node.wires.controller.replace(key));
        self.replaced(old);
        self.watch_for_controller(view, controller(key));
        controller(key)
    }

    /// Sets the responder that comes after the window.
    pub fn set_application(&mut self, responder: impl Responder) -> ResponderId {
        let key = self.chain.controllers.insert(Controller::new("application", self.root(), responder));
        let old = std::mem::replace(&mut self.chain.application, key);
        self.replaced(Some(old));
        controller(key)
    }

    /// Sets the last responder. What it forwards is dropped.
    pub fn set_delegate(&mut self, responder: impl Responder) -> ResponderId {
        let key = self.chain.controllers.insert(Controller::new("delegate", self.root(), responder));
        let old = std::mem::replace(&mut self.chain.delegate, key);
        self.replaced(Some(old));
        controller(key)
    }

    fn replaced(&mut self, old: Option<ControllerKey>) {
        if let Some(old) = old {
            self.cancel_touches_offered_to(controller(old));
        }
        self.chain.retire(old);
    }

    /// Overrides who comes after `responder`, or with `None` restores the usual order.
    ///
    /// A chain that comes back to a responder ends there.
    pub fn set_next_responder(&mut self, responder: impl Into<ResponderId>, next: Option<ResponderId>) {
        let slot = match responder.into().0 {
            Link::View(view) => self.tree.get_mut(view).map(|node| &mut node.wires.next),
            Link::Controller(key) => self.chain.controllers.get_mut(key).map(|entry| &mut entry.next),
        };
        if let Some(slot) = slot {
            *slot = next;
        }
    }

    /// `start` and every responder after it.
    pub fn responder_chain(&self, start: impl Into<ResponderId>) -> Vec<ResponderId> {
        let mut chain = vec![start.into()];
        while let Some(next) = self.next_unvisited(&chain) {
            chain.push(next);
        }
        chain
    }

    fn next_unvisited(&self, visited: &[ResponderId]) -> Option<ResponderId> {
        self.next_responder(*visited.last()?).filter(|next| !visited.contains(next))
    }

    fn next_responder(&self, responder: ResponderId) -> Option<ResponderId> {
        let above = |view: ViewId| match self.parent(view) {
            Some(parent) => Some(parent.into()),
            None => (view == self.root()).then(|| controller(self.chain.application)),
        };
        let (chosen, usual) = match responder.0 {
            Link::View(view) => {
                let wires = &self.tree.get(view)?.wires;
                (wires.next, wires.controller.map(controller).or_else(|| above(view)))
            }
            Link::Controller(key) => {
                let entry = self.chain.controllers.get(key)?;
                let usual = match key {
                    _ if key == self.chain.application => Some(controller(self.chain.delegate)),
                    _ if key == self.chain.delegate => None,
                    _ => above(entry.view),
                };
                (entry.next, usual)
            }
        };
        chosen.filter(|&next| self.is_present(next)).or(usual)
    }

    /// Whether a responder is still part of the window, and so will live to hear a touch end.
    pub(in crate::ui) fn is_present(&self, responder: ResponderId) -> bool {
        let retired = matches!(responder.0, Link::Controller(key) if self.chain.retired.contains(&key));
        !retired && self.view_of(responder).is_some_and(|view| self.contains(view))
    }

    pub(in crate::ui) fn view_of(&self, responder: ResponderId) -> Option<ViewId> {
        match responder.0 {
            Link::View(view) => Some(view),
            Link::Controller(key) => Some(self.chain.controllers.get(key)?.view),
        }
    }

    pub(in crate::ui) fn responder_name(&self, responder: ResponderId) -> Cow<'_, str> {
        match responder.0 {
            Link::View(view) => self.name(view),
            Link::Controller(key) => {
                self.chain.controllers.get(key).map_or("(removed)", |entry| &entry.name).into()
            }
        }
    }

    pub(super) fn responder(&self, responder: ResponderId) -> Option<&dyn Responder> {
        match responder.0 {
            Link::View(view) => Some(self.tree.get(view)?.view.as_deref()?),
            Link::Controller(key) => self.chain.controllers.get(key)?.responder.as_deref(),
        }
    }

    pub(in crate::ui) fn lend_responder<R>(
        &mut self,
        responder: ResponderId,
        call: impl FnOnce(&mut dyn Responder, &mut Context) -> R,
    ) -> Option<R> {
        match responder.0 {
            Link::View(view) => self.lend(view, |view, cx| call(view, cx)),
            Link::Controller(key) => {
                let entry = self.chain.controllers.get_mut(key)?;
                let (mut lent, view) = (entry.responder.take()?, entry.view);
                let result = call(&mut *lent, &mut Context::new(self, view));
                self.chain.controllers[key].responder = Some(lent);
                Some(result)
            }
        }
    }

    /// Offers an event up the chain. Gives those who were offered it, and the one who handled it.
    pub(in crate::ui) fn offer(
        &mut self,
        start: ResponderId,
        mut call: impl FnMut(&mut dyn Responder, &mut Context) -> Response,
    ) -> (Path, Option<ResponderId>) {
        let mut offered = Path::new();
        let mut next = Some(start);
        while let Some(responder) = next {
            offered.push(responder);
            if self.lend_responder(responder, &mut call) == Some(Response::Handled) {
                return (offered, Some(responder));
            }
            next = self.next_unvisited(&offered);
        }
        (offered, None)
    }

    /// The `chain` and `handled_by` fields of a trace line.
    pub(in crate::ui) fn traced_walk<'a>(
        &'a self,
        offered: &[ResponderId],
        handled_by: Option<ResponderId>,
    ) -> impl serde::Serialize + use<'a> {
        #[derive(serde::Serialize)]
        struct Fields<'a> {
            chain: Vec<Cow<'a, str>>,
            handled_by: Option<Cow<'a, str>>,
        }
        Fields {
            chain: offered.iter().map(|&id| self.responder_name(id)).collect(),
            handled_by: handled_by.map(|id| self.responder_name(id)),
        }
    }
}
