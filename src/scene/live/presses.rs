//! Turns a finger's landing on a button or a slider, and its lift, into intents.

use std::rc::Rc;

use super::Live;
use super::cause::Cause;
use super::instance::Instance;
use super::intent::{Intent, OnFailure};
use crate::scene::kinds::{Event, Role};
use crate::ui::Window;

impl Live {
    pub(super) fn pressed(self: &Rc<Self>, window: &mut Window, view: &Rc<Instance>) {
        if let Some(name) = view.bind().filter(|_| view.role() == Role::Dragged) {
            self.hold(&name);
            view.control.holds.borrow_mut().push(name);
        }
        if let Some(intent) = self.press_intent(window, view, Event::Press) {
            self.submit(window, intent);
        }
    }

    pub(super) fn released(self: &Rc<Self>, window: &mut Window, view: &Rc<Instance>) {
        let intent = self.press_intent(window, view, Event::Release);
        if view.role() == Role::Dragged {
            let held = view.control.holds.borrow_mut().pop();
            held.iter().for_each(|name| self.release(window, name));
            // A knob under a finger cannot be put back, as when its change could not be sent.
            self.later(window, view, Self::reset_control);
        }
        if let Some(intent) = intent {
            self.submit(window, Intent { on_failure: OnFailure::CarryOn, ..intent });
        }
    }

    fn press_intent(&self, window: &Window, view: &Rc<Instance>, event: Event) -> Option<Intent> {
        let steps = view.steps(event)?;
        let value = view.kind().position(window, view.view());
        window.trace_action(view.view(), event.word(), value.as_ref());
        Some(Intent::new(Cause::of_view(view).with_value(value)).then(Some(steps)))
    }
}
