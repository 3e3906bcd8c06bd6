//! Finding the guards that stand before an action or a control.

use std::rc::Rc;

use super::Live;
use super::instance::Instance;
use super::intent::Guard;
use crate::scene::file::actions::{Step, Verb};
use crate::scene::kinds::Event;
use crate::ui::Window;

impl Live {
    /// A step's own guards, and those of the actions that it sends to.
    pub(super) fn guards_of(
        &self,
        window: &Window,
        view: Option<&Rc<Instance>>,
        step: &Step,
        was_sent: bool,
    ) -> Vec<Guard> {
        let reached = match &step.verb {
            Verb::Send(name, _) if !was_sent => self.steps_reached_by(window, view, name),
            _ => None,
        };
        let steps = std::iter::once(step).chain(reached.iter().flat_map(|steps| steps.iter()));
        let guards =
            |step: &Step| [step.needs_pin.then_some(Guard::Pin), step.confirm.clone().map(Guard::Confirm)];
        steps.flat_map(guards).flatten().collect()
    }

    pub(super) fn guards_on(&self, window: &Window, view: &Rc<Instance>, event: Event) -> Vec<Guard> {
        let steps = view.steps(event).into_iter().flat_map(|steps| steps.iter());
        steps.flat_map(|step| self.guards_of(window, Some(view), step, false)).collect()
    }

    pub(super) fn guards_on_presses(&self, window: &Window, view: &Rc<Instance>) -> Vec<Guard> {
        [Event::Press, Event::Release].into_iter().flat_map(|key| self.guards_on(window, view, key)).collect()
    }

    /// All that stands between a finger and a change of this control.
    pub(super) fn guards_of_control(&self, window: &Window, view: &Rc<Instance>) -> Vec<Guard> {
        let pages = self.pages_of(view);
        let own = view.role().changing_events().iter().map(|&event| (view, event));
        let keys = own.chain(pages.iter().map(|pages| (pages, Event::Change)));
        keys.flat_map(|(view, event)| self.guards_on(window, view, event)).collect()
    }

    pub(super) fn is_guarded(&self, window: &Window, view: &Rc<Instance>) -> bool {
        !self.guards_of_control(window, view).is_empty()
    }

    /// A guarded `on_tap` of a control runs with the change, in place of being heard beside it.
    pub(super) fn tap_goes_with_change(&self, window: &Window, view: &Rc<Instance>) -> bool {
        view.role().changing_events().contains(&Event::Tap)
            && !self.guards_on(window, view, Event::Tap).is_empty()
    }
}
