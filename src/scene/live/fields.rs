//! Turns the editing of a text field into intents.

use std::rc::Rc;

use super::Live;
use super::cause::Cause;
use super::intent::{Act, Intent};
use super::outbox::lane;
use crate::base::value::Value;
use crate::scene::file::kind::Kind;
use crate::scene::file::outline::ViewIndex;
use crate::scene::file::view::Trigger;
use crate::ui::{ControlEvent, Window};

impl Live {
    pub(super) fn connect_field(self: &Rc<Self>, window: &mut Window, index: ViewIndex) {
        self.listen(window, index, &[ControlEvent::EditingBegan], |live, _, index, text| {
            live.view(index).control.own.replace(text.cloned());
        });
        self.listen(window, index, &[ControlEvent::ValueChanged], Self::typed);
        self.listen(window, index, &[ControlEvent::Submit], |live, window, index, text| {
            let submit = live.scene.views[index.0].steps(Trigger::Submit);
            live.submit(window, live.end_edit(window, index, text).then(submit));
        });
        self.listen(window, index, &[ControlEvent::EditingEnded], Self::left);
    }

    fn typed(self: &Rc<Self>, window: &mut Window, index: ViewIndex, text: Option<&Value>) {
        self.view(index).control.is_edited.set(true);
        if self.fits(index, text) && !self.is_guarded(window, index) {
            let cause = Cause { lane: Some(lane(index, 0)), value: text.cloned(), ..Cause::of_view(index) };
            let steps = self.scene.views[index.0].steps(Trigger::Change);
            self.submit(window, Intent::new(cause).with_act(Act::Type(index)).then(steps));
        }
    }

    /// Editing has ended, with or without Enter.
    fn left(self: &Rc<Self>, window: &mut Window, index: ViewIndex, text: Option<&Value>) {
        let needs_enter = !self.guards_on(window, index, Trigger::Submit).is_empty();
        // The lock came down on a word half typed.
        let is_meant = !needs_enter && !self.lock.is_locked() && self.fits(index, text);
        let control = &self.view(index).control;
        if control.is_edited.get() && is_meant {
            self.submit(window, self.end_edit(window, index, text));
        } else if control.is_edited.take() {
            self.drop_edit(window, index);
        }
        self.refresh(window, index);
    }

    /// With a guard, `on_change` has not run for any key, and runs now.
    fn end_edit(&self, window: &Window, index: ViewIndex, text: Option<&Value>) -> Intent {
        let is_edited = self.view(index).control.is_edited.take();
        let change = self.scene.views[index.0].steps(Trigger::Change);
        Intent::new(Cause::of_view(index).with_value(text.cloned()))
            .with_act(is_edited.then_some(Act::Change(index)))
            .then(change.filter(|_| is_edited && self.is_guarded(window, index)))
    }

    pub(super) fn drop_edit(self: &Rc<Self>, window: &mut Window, index: ViewIndex) {
        if let Some(name) = self.scene.views[index.0].bind.as_ref().filter(|name| self.is_being_typed(name)) {
            self.take_back(window, name);
        }
    }

    pub(super) fn fits(&self, index: ViewIndex, text: Option<&Value>) -> bool {
        match (&self.scene.views[index.0].kind, text) {
            (Kind::TextField { limits: Some(limits), .. }, Some(text)) => limits.accept(&text.to_string()),
            _ => true,
        }
    }
}
