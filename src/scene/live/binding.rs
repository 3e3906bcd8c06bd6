//! Which value a view is bound to, and what it holds because of that.

use std::rc::Rc;

use super::Live;
use super::dependencies::Topic;
use super::instance::Instance;
use super::store::Doubt;
use super::viewpoint::Viewpoint;
use crate::base::value::Value;
use crate::scene::expression::{Format, Name, usual_meaning};
use crate::scene::file::binding::Binding;
use crate::scene::file::names::{check_writable, value_name};
use crate::scene::keys::Mistake;
use crate::scene::kinds::Role;
use crate::ui::Window;
use crate::widgets::Certainty;

impl Live {
    /// Works out its `bind` or its `value` afresh.
    pub(super) fn rebind(&self, view: &Rc<Instance>, world: &Viewpoint) {
        let name = match &view.template.binding {
            Binding::None => None,
            Binding::Name(name) => Some(name.clone()),
            Binding::OwnPage => Some(format!("{}.page", view.id).into()),
            Binding::Pages(_) => self.pages_of(view).and_then(|pages| pages.bind()),
            Binding::Shown(formula) => {
                view.control.own.replace(self.known(formula.to_value(world)));
                None
            }
            // What cannot be a name can only be meant to be shown.
            Binding::Named(formula) => {
                let result = self.known(formula.to_value(world));
                let name = result.as_ref().and_then(|result| self.name_for(view, result));
                view.control.own.replace(result.filter(|result| result.as_number().is_some()));
                name
            }
        };
        name.iter().for_each(|name| world.note(Topic::Value(name.clone())));
        if *view.bind.borrow() == name {
            return;
        }
        self.unlist(view);
        view.bind.replace(name.clone());
        self.needs.note_view(view);
        let Some(name) = name else { return };
        self.instances.borrow_mut().bound.entry(name.clone()).or_default().insert(view.serial, view.clone());
        let resting = view.kind().resting_value().map(Ok);
        let usual = if self.scene.has_source(&name) { Some(Err(Doubt::Unheard)) } else { resting };
        if usual.is_some_and(|fact| self.store.borrow_mut().offer_default(&name, fact)) {
            self.notify(&Topic::Value(name));
        }
    }

    /// What a finger began for one value must not end in another.
    pub(super) fn let_go_of(self: &Rc<Self>, window: &mut Window, view: &Instance, old: &Name) {
        view.control.proposal.take();
        if view.control.is_edited.take() && self.is_being_typed(old) {
            self.take_back(window, old);
        }
        window.interrupt(view.view(), "its view was bound to another value");
    }

    fn name_for(&self, view: &Instance, result: &Value) -> Option<Name> {
        let Value::Text(text) = result else { return None };
        let check = |name: Name| match view.role().is_editable() {
            true => check_writable(&name, self.scene.is_derived(&name)).map(|()| name),
            false => Ok(name),
        };
        let name = Some(text).filter(|text| !text.is_empty() && result.as_number().is_none())?;
        let blame =
            |cause| self.blame(Mistake::new(view.template.place.clone(), format!("in `bind`: {cause}")));
        value_name(name).and_then(check).map_err(blame).ok()
    }

    /// Takes a view off the list of those that are bound to its value.
    pub(super) fn unlist(&self, view: &Instance) {
        let (Some(name), bound) = (view.bind(), &mut self.instances.borrow_mut().bound) else { return };
        if bound.get_mut(&name).is_some_and(|views| views.remove(&view.serial).is_some() && views.is_empty())
        {
            bound.remove(&name);
        }
    }

    pub(super) fn bound_to(&self, name: &str) -> Vec<Rc<Instance>> {
        self.instances
            .borrow()
            .bound
            .get(name)
            .map(|views| views.values().cloned().collect())
            .unwrap_or_default()
    }

    /// What a control or a meter holds.
    pub(super) fn held(&self, view: &Instance) -> (Option<Value>, Certainty) {
        if let Some(proposal) = view.control.ahead() {
            return (Some(proposal), Certainty::Pending);
        }
        let (value, certainty) = match (view.bind(), view.control.own.borrow().clone()) {
            (Some(name), _) => (self.get(&name), self.certainty(&name)),
            (None, None) if !matches!(view.template.binding, Binding::None) => (None, Certainty::Unknown),
            (None, own) => (own, Certainty::Known),
        };
        match value {
            _ if view.showing.borrow().has_gaps => (None, Certainty::Unknown),
            // What is dragged holds a number, unless it knows better.
            Some(value) if view.role() == Role::Dragged && view.kind().accepts(&value).is_some() => {
                let is_understood = view.kind().accepts(&value) == Some(true);
                if is_understood { (Some(value), certainty) } else { (None, Certainty::Unknown) }
            }
            Some(text) if view.role().needs_a_number() && text.as_number().is_none() => {
                (Some(text), Certainty::Unknown)
            }
            Some(word) if view.role().is_on_or_off() => match self.meaning(&word) {
                Some(on) => (Some(on.into()), certainty),
                None => (None, Certainty::Unknown),
            },
            value => (value, certainty),
        }
    }

    /// Whether a value is on. Format 2 never guesses at a word.
    pub(super) fn meaning(&self, value: &Value) -> Option<bool> {
        match (self.scene.format, value) {
            (Format::Two, Value::Text(word)) if value.as_number().is_none() => usual_meaning(word.trim()),
            _ => Some(value.is_on()),
        }
    }
}
