//! Building a template's views, and taking them down again.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};
use std::sync::Arc;

use super::Live;
use super::controls::Control;
use super::dependencies::Dependent;
use super::histories::ChartRecorder;
use super::instance::{Child, Instance, Row};
use super::list::ListRows;
use super::responders::Controller;
use super::values::excerpt;
use crate::scene::file::binding::Binding;
use crate::scene::file::outline::{Id, TemplateId};
use crate::scene::kinds::{Outset, Recorder, Role, Rows};
use crate::ui::{ViewId, Window};

/// Views that have been built, parents first. They show nothing and hear nothing until they are finished.
pub(super) type Fresh = Vec<Rc<Instance>>;

/// Where a view goes.
#[derive(Clone, Copy)]
pub(super) struct Berth<'a> {
    pub parent: Option<&'a Rc<Instance>>,
    /// The parent's view, or a row of its list.
    pub container: ViewId,
    pub row: &'a Rc<Row>,
}

struct Building<'a>(&'a Rc<Live>, &'a Rc<Instance>);

impl Outset for Building<'_> {
    fn has_caption(&self) -> bool {
        self.1.template.has_caption()
    }

    fn history(&self, samples: usize) -> Vec<f64> {
        self.1.bind().map(|name| self.0.store.borrow_mut().history(&name, samples)).unwrap_or_default()
    }

    fn rows(&self) -> Rc<dyn Rows> {
        Rc::new(ListRows { live: self.0.clone(), list: self.1.clone() })
    }

    fn recorder(&self) -> Rc<dyn Recorder> {
        Rc::new(ChartRecorder { live: self.0.clone(), chart: Rc::downgrade(self.1) })
    }
}

impl Live {
    pub(super) fn build_children(
        self: &Rc<Self>,
        window: &mut Window,
        templates: &[TemplateId],
        berth: Berth,
        fresh: &mut Fresh,
    ) -> Vec<Child> {
        let is_in_list = berth.parent.is_some_and(|parent| parent.template.has_rows);
        let child = |&id: &TemplateId| match is_in_list || self.scene.template(id).repetition.is_some() {
            true => Child::Many(self.start_repeat(window, id, berth, fresh)),
            false => Child::One(self.build(window, id, berth, fresh)),
        };
        templates.iter().map(child).collect()
    }

    pub(super) fn build(
        self: &Rc<Self>,
        window: &mut Window,
        id: TemplateId,
        berth: Berth,
        fresh: &mut Fresh,
    ) -> Rc<Instance> {
        let view = self.instantiate(id, berth);
        self.rebind(&view, &self.viewpoint(berth.row));
        view.view.set(view.kind().add(window, berth.container, &Building(self, &view)));
        window.set_name(view.view(), &view.id);
        self.connect_actions(window, Some(&view));
        fresh.push(view.clone());
        let inside = Berth { parent: Some(&view), container: view.view(), row: berth.row };
        view.children.replace(self.build_children(window, &view.template.children, inside, fresh));
        view
    }

    fn instantiate(&self, id: TemplateId, berth: Berth) -> Rc<Instance> {
        let template = self.scene.template(id).clone();
        let kind = template.kind.at_rest().clone();
        // A field with no value holds its `text`, until it is edited.
        let has_own = matches!(template.binding, Binding::None)
            && !matches!(template.role(), Role::Typed | Role::Tapped);
        let serial = self.instances.borrow_mut().next_serial();
        let view = Rc::new(Instance {
            serial,
            id: self.id_of(&template.id, berth.row, template.info.word),
            row: berth.row.clone(),
            parent: berth.parent.map_or_else(Weak::new, Rc::downgrade),
            children: RefCell::default(),
            view: Cell::new(berth.container),
            control: Control::holding(kind.resting_value().filter(|_| has_own)),
            kind: RefCell::new(kind),
            bind: RefCell::default(),
            showing: RefCell::default(),
            lines: RefCell::default(),
            is_gone: Cell::new(false),
            template,
        });
        if !matches!(view.template.id, Id::MadeUp(_)) || view.role().holds_pages() {
            berth.row.views.borrow_mut().insert(id, Rc::downgrade(&view));
        }
        self.instances.borrow_mut().views.insert(serial, view.clone());
        self.needs.note_view(&view);
        view
    }

    fn id_of(&self, id: &Id, row: &Rc<Row>, kind: &str) -> Arc<str> {
        match id {
            Id::Computed(prefix, formula) => match self.known(formula.to_value(&self.viewpoint(row))) {
                Some(own) => format!("{prefix}{}", excerpt(&own, 128)).into(),
                None => format!("{prefix}{kind}#{}", row.suffix).into(),
            },
            _ if row.suffix.is_empty() => id.stem().clone(),
            _ => format!("{}{}", id.stem(), row.suffix).into(),
        }
    }

    pub(super) fn finish(self: &Rc<Self>, window: &mut Window, fresh: Fresh) {
        // The whole responder chain comes first, since a control's guards may lie at the end of a `send`.
        fresh.iter().for_each(|view| configure(window, view));
        for view in fresh.iter().rev() {
            self.connect_control(window, view);
            self.attach_recognizers(window, view);
        }
        fresh.iter().for_each(|view| self.watch_appearing(window, view));
        // Pages must know which of theirs are hidden, and tabs what they are called.
        fresh.iter().filter(|view| view.role() != Role::Tabs).for_each(|view| self.show(window, view));
        fresh.iter().filter(|view| view.role().holds_pages()).for_each(|view| self.show(window, view));
        fresh.iter().filter(|view| view.role() == Role::Tabs).for_each(|view| self.show(window, view));
    }

    /// Stops a view and all inside it from following values. Removing it from the window is for the caller.
    pub(super) fn take_down(&self, window: &mut Window, top: &Rc<Instance>) {
        let mut pending = vec![Child::One(top.clone())];
        while let Some(child) = pending.pop() {
            match child {
                Child::One(view) => {
                    view.is_gone.set(true);
                    self.unlist(&view);
                    self.forget_stack(&view);
                    self.forget(window, Dependent::View(view.serial));
                    self.instances.borrow_mut().views.remove(&view.serial);
                    self.performers.borrow_mut().remove(&view.view().into());
                    self.needs.note_view(&view);
                    view.control.forget_wish(window);
                    pending.extend(view.children.take());
                }
                Child::Many(repeat) => {
                    self.forget(window, Dependent::Repeat(repeat.serial));
                    let instances = &mut *self.instances.borrow_mut();
                    instances.repeats.remove(&repeat.serial);
                    instances.items -= repeat.len();
                    pending.extend(repeat.built().into_iter().map(Child::One));
                }
            }
        }
    }
}

fn configure(window: &mut Window, instance: &Instance) {
    let (view, template) = (instance.view(), &instance.template);
    let touch = &template.touch;
    // A label that has an action is meant to be touched.
    let is_meant_for_touch = instance.kind().is_a_surface() || !template.handlers.is_empty();
    if let Some(interactive) = touch.interactive.or(is_meant_for_touch.then_some(true)) {
        window.set_interactive(view, interactive);
    }
    window.set_hit_slop(view, touch.hit_slop);
    window.set_pass_through(view, touch.pass_through);
    window.set_handles_touches(view, touch.handles_touches);
    touch.multi_touch.into_iter().for_each(|multi_touch| window.set_multi_touch(view, multi_touch));
    window.set_exclusive_touch(view, touch.exclusive_touch);
    let last_of_its_own = match &touch.controller {
        Some(spec) => {
            let own = spec.id.as_ref().map(|id| format!("{id}{}", instance.row.suffix));
            let id = own.unwrap_or_else(|| format!("{}_controller", instance.id));
            window.set_controller(view, &id, Controller { handles_touches: spec.handles_touches })
        }
        None => view.into(),
    };
    let next = touch.next_responder.and_then(|next| instance.row.find(next));
    window.set_next_responder(last_of_its_own, next.map(|next| next.view().into()));
}
