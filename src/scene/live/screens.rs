//! Navigations, sheets and pop-ups, and `on_appear`. A navigation's value is the id in front, and its widget has the stack.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Live;
use super::cause::Cause;
use super::instance::Instance;
use super::intent::Intent;
use super::pages::{is_called, shown_pages};
use crate::base::time::Timestamp;
use crate::scene::keys::Mistake;
use crate::scene::kinds::{Event, Role};
use crate::ui::{Outlook, Window};
use crate::widgets::{Modal, Navigation};

/// By one view, with no time passing.
const MOST_APPEARANCES: u32 = 32;

/// Where a person has got to, by id, so that a reload leaves them there.
#[derive(Clone, Default)]
pub(super) struct Whereabouts {
    stacks: FxHashMap<Arc<str>, Vec<Arc<str>>>,
    /// The sheets and pop-ups, and the views that act when they appear. The latest is last.
    in_sight: Vec<Arc<str>>,
}

#[derive(Default)]
pub(super) struct Screens {
    pub now: RefCell<Whereabouts>,
    pub before_reload: Whereabouts,
}

fn stack(window: &Window, navigation: &Instance) -> Vec<Rc<Instance>> {
    let widget = window.downcast::<Navigation>(navigation.view()).and_then(|it| window.get(it));
    let (views, screens) = (widget.map_or(&[][..], Navigation::stack), shown_pages(window, navigation));
    views.iter().filter_map(|&view| screens.iter().find(|screen| screen.view() == view).cloned()).collect()
}

pub(super) fn front_screen(window: &Window, navigation: &Instance) -> Option<Rc<Instance>> {
    stack(window, navigation).pop()
}

fn lineage(cause: &Cause) -> impl Iterator<Item = Rc<Instance>> {
    cause.view.iter().flat_map(Instance::lineage)
}

impl Live {
    pub(super) fn show_screens(&self, window: &mut Window, navigation: &Instance, is_first: bool) {
        let Some(widget) = window.downcast::<Navigation>(navigation.view()) else { return };
        let screens = shown_pages(window, navigation);
        if let Some(ids) = self.screens.before_reload.stacks.get(&navigation.id).filter(|_| is_first) {
            let view_of =
                |id: &Arc<str>| screens.iter().find(|screen| screen.id == *id).map(|screen| screen.view());
            let views: Vec<_> = ids.iter().filter_map(view_of).collect();
            window.update(widget, |widget, cx| widget.set_stack(cx, &views));
        }
        let fallback = front_screen(window, navigation).or_else(|| screens.first().cloned());
        self.fall_back(navigation, &screens, fallback.as_deref(), is_first);
        let named =
            self.held(navigation).0.and_then(|id| screens.iter().find(|it| is_called(it, &id)).cloned());
        if let Some(front) = named.or(fallback) {
            window.update(widget, |widget, cx| widget.push(cx, front.view()));
        }
        let ids = stack(window, navigation).iter().map(|screen| screen.id.clone()).collect();
        self.screens.now.borrow_mut().stacks.insert(navigation.id.clone(), ids);
    }

    /// That of the nearest navigation around the sender that can go back, or else of the innermost in sight.
    pub(super) fn screen_behind(&self, window: &Window, cause: &Cause) -> Option<Rc<Instance>> {
        let is_navigation = |view: &Instance| view.role() == Role::Navigation;
        let mut around: Vec<_> = lineage(cause).filter(|view| is_navigation(view)).collect();
        if around.is_empty() {
            let is_in_sight = |view: &Instance| window.presence(view.view()).outlook() == Outlook::InSight;
            around = self.instances.borrow().select(|view| is_navigation(view) && is_in_sight(view));
            around.reverse();
        }
        around.iter().find_map(|navigation| stack(window, navigation).into_iter().nth_back(1))
    }

    /// The sheet or pop-up that the sender is in, or else the one in front.
    pub(super) fn dismiss(&self, window: &mut Window, cause: &Cause) {
        let own =
            lineage(cause).find(|view| view.role() == Role::Modal).and_then(|it| window.downcast(it.view()));
        let cards = window.children(window.root()).iter().rev().filter_map(|&it| window.children(it).first());
        let mut modals = cards.filter_map(|&card| window.downcast::<Modal>(card));
        if let Some(modal) =
            own.or_else(|| modals.find(|&it| window.get(it).is_some_and(Modal::is_presented)))
        {
            window.update(modal, Modal::dismiss);
        }
    }

    pub(super) fn present_as_before(&self, window: &mut Window) {
        for id in &self.screens.before_reload.in_sight {
            let found = self.instances.borrow().select(|view| view.role() == Role::Modal && view.id == *id);
            if let Some(modal) = found.first().and_then(|view| window.downcast(view.view())) {
                window.update(modal, Modal::present_at_once);
            }
        }
    }

    pub(super) fn watch_appearing(self: &Rc<Self>, window: &mut Window, view: &Rc<Instance>) {
        if view.role() != Role::Modal && view.steps(Event::Appear).or(view.steps(Event::Disappear)).is_none()
        {
            return;
        }
        let (live, owner, mut burst) = (self.clone(), view.clone(), (Timestamp::ZERO, 0));
        window.on_outlook(view.view(), view.view(), move |window, outlook| {
            burst = (window.now(), if burst.0 == window.now() { burst.1 + 1 } else { 1 });
            live.note_outlook(&owner, outlook);
            if burst.1 <= MOST_APPEARANCES {
                return live.act_on(window, &owner, outlook);
            }
            let cause = format!(
                "a loop of `on_appear` and `on_disappear` was stopped: this view came and went past the limit of {MOST_APPEARANCES} times"
            );
            live.blame(Mistake::new(owner.template.place.clone(), cause));
            live.report_faults(window);
        });
    }

    fn note_outlook(&self, view: &Instance, outlook: Outlook) {
        let in_sight = &mut self.screens.now.borrow_mut().in_sight;
        in_sight.retain(|id| *id != view.id);
        in_sight.extend((outlook == Outlook::InSight).then(|| view.id.clone()));
    }

    pub(super) fn forget_stack(&self, view: &Instance) {
        if view.role() == Role::Navigation {
            self.screens.now.borrow_mut().stacks.remove(&view.id);
        }
    }

    fn act_on(self: &Rc<Self>, window: &mut Window, view: &Rc<Instance>, outlook: Outlook) {
        let event = if outlook == Outlook::InSight { Event::Appear } else { Event::Disappear };
        let has_stayed = event == Event::Appear
            && window.now() == self.mounted_at
            && self.screens.before_reload.in_sight.contains(&view.id);
        if let Some(steps) = view.steps(event).filter(|_| !has_stayed) {
            window.trace_action(view.view(), event.word(), None);
            let cause = Cause { is_unattended: true, ..Cause::of_view(view) };
            self.submit(window, Intent::new(cause).then(Some(steps)));
        }
    }
}
