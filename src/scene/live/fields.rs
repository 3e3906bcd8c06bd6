//! Turns the editing of a text field into intents.

use std::rc::Rc;

use super::Live;
use super::cause::Cause;
use super::instance::Instance;
use super::intent::{Act, Intent};
use super::outbox::lane;
use crate::base::value::Value;
use crate::scene::file::binding::Binding;
use crate::scene::kinds::Event;
use crate::ui::{ControlEvent, Window};

impl Live {
    pub(super) fn connect_field(self: &Rc<Self>, window: &mut Window, view: &Rc<Instance>) {
        self.listen(window, view, &[ControlEvent::EditingBegan], |_, _, view, text| {
            if matches!(view.template.binding, Binding::None) {
                view.control.own.replace(text.cloned());
            }
        });
        self.listen(window, view, &[ControlEvent::ValueChanged], Self::typed);
        self.listen(window, view, &[ControlEvent::Submit], |live, window, view, text| {
            let submit = view.steps(Event::Submit);
            live.submit(window, live.end_edit(window, view, text).then(submit));
        });
        self.listen(window, view, &[ControlEvent::EditingEnded], Self::left);
    }

    fn typed(self: &Rc<Self>, window: &mut Window, view: &Rc<Instance>, text: Option<&Value>) {
        view.control.is_edited.set(true);
        if self.fits(view, text) && !self.is_guarded(window, view) {
            let cause = Cause { lane: Some(lane(view, 0)), value: text.cloned(), ..Cause::of_view(view) };
            let steps = view.steps(Event::Change);
            self.submit(window, Intent::new(cause).with_act(Act::Type(view.clone())).then(steps));
        }
    }

    /// Editing has ended, with or without Enter.
    fn left(self: &Rc<Self>, window: &mut Window, view: &Rc<Instance>, text: Option<&Value>) {
        let needs_enter = !self.guards_on(window, view, Event::Submit).is_empty();
        // The lock came down on a word half typed.
        let is_meant = !needs_enter && !self.lock.is_locked() && self.fits(view, text);
        let control = &view.control;
        if control.is_edited.get() && is_meant {
            self.submit(window, self.end_edit(window, view, text));
        } else if control.is_edited.take() {
            self.drop_edit(window, view);
        }
        self.refresh(window, view);
    }

    /// With a guard, `on_change` has not run for any key, and runs now.
    fn end_edit(&self, window: &Window, view: &Rc<Instance>, text: Option<&Value>) -> Intent {
        let is_edited = view.control.is_edited.take();
        let change = view.steps(Event::Change);
        Intent::new(Cause::of_view(view).with_value(text.cloned()))
            .with_act(is_edited.then(|| Act::Change(view.clone())))
            .then(change.filter(|_| is_edited && self.is_guarded(window, view)))
    }

    pub(super) fn drop_edit(self: &Rc<Self>, window: &mut Window, view: &Rc<Instance>) {
        if let Some(name) = view.bind().filter(|name| self.is_being_typed(name)) {
            self.take_back(window, &name);
        }
    }

    pub(super) fn fits(&self, view: &Rc<Instance>, text: Option<&Value>) -> bool {
        text.and_then(|text| view.kind().accepts(text)).unwrap_or(true)
    }
}
