//! Telling controllers that their views appear and disappear.
//!
//! Nothing sends these steps. They follow from each view's presence, so they come in a legal order whatever happens.

use std::cell::RefCell;
use std::rc::Rc;

use super::{Outlook, Presence};
use crate::ui::tasks::Callback;
use crate::ui::{ResponderId, ViewId, Window};

/// A step of a view into sight, or out of it.
///
/// A view appears and disappears with the page, screen or sheet that it is in, and when it is added, hidden or removed.
/// A drag that is taken back gives `WillDisappear`, `WillAppear` and `DidAppear`, as in UIKit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LifeCycle {
    /// It starts to come into sight.
    WillAppear,
    /// It is in sight, and at rest.
    DidAppear,
    /// It starts to go.
    WillDisappear,
    /// It has gone.
    DidDisappear,
}

#[derive(Default)]
pub(super) struct Watchers {
    all: Vec<Watcher>,
    is_stale: bool,
}

struct Watcher {
    view: ViewId,
    hearer: Hearer,
    last: LifeCycle,
}

#[derive(Clone)]
enum Hearer {
    Controller(ResponderId),
    Closure(Callback<LifeCycle>),
    /// Hears only what is certain, as `DidAppear` and `DidDisappear`, for as long as this view is there.
    Outlook(Callback<LifeCycle>, ViewId),
}

impl LifeCycle {
    fn steps_to(self, presence: Presence) -> &'static [Self] {
        use LifeCycle::*;
        use Presence::*;
        match (self, presence) {
            (WillDisappear | DidDisappear, Glimpsed | Arriving) => &[WillAppear],
            (WillDisappear | DidDisappear, Present) => &[WillAppear, DidAppear],
            (WillAppear, Present) => &[DidAppear],
            (WillAppear | DidAppear, Slipping | Leaving) => &[WillDisappear],
            (WillAppear | DidAppear, Absent) => &[WillDisappear, DidDisappear],
            (WillDisappear, Absent) => &[DidDisappear],
            _ => &[],
        }
    }

    fn certain_steps_to(self, outlook: Outlook) -> &'static [Self] {
        match (self, outlook) {
            (Self::DidDisappear, Outlook::InSight) => &[Self::DidAppear],
            (Self::DidAppear, Outlook::OutOfSight) => &[Self::DidDisappear],
            _ => &[],
        }
    }

    /// The view that goes hears before the one that comes.
    fn turn(self) -> u8 {
        match self {
            Self::WillDisappear => 0,
            Self::WillAppear => 1,
            Self::DidDisappear => 2,
            Self::DidAppear => 3,
        }
    }
}

/// # Appearing and disappearing
impl Window {
    /// Calls `handler` with each step of a view into sight or out of it, as a controller is called.
    ///
    /// For a view that is in sight already, it hears `WillAppear` and `DidAppear` first.
    pub fn on_life_cycle(
        &mut self,
        view: impl Into<ViewId>,
        mut handler: impl FnMut(&mut Window, LifeCycle) + 'static,
    ) {
        let closure = move |window: &mut Window, step: &LifeCycle| handler(window, *step);
        self.watch_presence(view.into(), Hearer::Closure(Rc::new(RefCell::new(closure))));
    }

    /// Calls `handler` as soon as it is certain that a view comes or goes. The two alternate.
    ///
    /// The handler is dropped when either view is removed.
    pub(crate) fn on_outlook(
        &mut self,
        view: ViewId,
        keeper: ViewId,
        mut handler: impl FnMut(&mut Window, Outlook) + 'static,
    ) {
        let closure = move |window: &mut Window, step: &LifeCycle| {
            handler(
                window,
                if *step == LifeCycle::DidAppear { Outlook::InSight } else { Outlook::OutOfSight },
            );
        };
        self.watch_presence(view, Hearer::Outlook(Rc::new(RefCell::new(closure)), keeper));
    }

    pub(super) fn watch_for_controller(&mut self, view: ViewId, controller: ResponderId) {
        self.watch_presence(view, Hearer::Controller(controller));
    }

    fn watch_presence(&mut self, view: ViewId, hearer: Hearer) {
        self.chain.watchers.all.push(Watcher { view, hearer, last: LifeCycle::DidDisappear });
        self.presence_changed();
    }

    pub(in crate::ui) fn presence_changed(&mut self) {
        self.chain.watchers.is_stale = !self.chain.watchers.all.is_empty();
    }

    pub(in crate::ui) fn owes_life_cycle(&self) -> bool {
        self.chain.watchers.is_stale
    }

    pub(in crate::ui) fn queue_life_cycle(&mut self) {
        let (mut watchers, mut calls) = (std::mem::take(&mut self.chain.watchers).all, Vec::new());
        watchers.retain_mut(|Watcher { view, hearer, last }| {
            let stays = match *hearer {
                Hearer::Controller(controller) => self.is_present(controller),
                Hearer::Closure(_) => self.contains(*view),
                Hearer::Outlook(_, keeper) => self.contains(*view) && self.contains(keeper),
            };
            let presence = if stays { self.presence(*view) } else { Presence::Absent };
            let steps = match hearer {
                Hearer::Outlook(..) => last.certain_steps_to(presence.outlook()),
                _ => last.steps_to(presence),
            };
            calls.extend(steps.iter().map(|&step| (step, hearer.clone())));
            *last = *steps.last().unwrap_or(last);
            stays
        });
        self.chain.watchers.all = watchers;
        calls.sort_by_key(|(step, _)| step.turn());
        for (step, hearer) in calls {
            self.defer(move |window| match hearer {
                Hearer::Controller(id) => _ = window.lend_responder(id, |it, cx| it.life_cycle(cx, step)),
                Hearer::Closure(closure) | Hearer::Outlook(closure, _) => closure.borrow_mut()(window, &step),
            });
        }
    }
}
