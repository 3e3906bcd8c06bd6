//! Carrying out one action, once the gate has let it through.

use std::rc::{Rc, Weak};
use std::time::Duration;

use super::Live;
use super::cause::{Cause, unknown};
use super::instance::{Instance, Row};
use super::values::excerpt;
use crate::base::text_file::mask_credentials;
use crate::base::time::Timestamp;
use crate::base::value::Value;
use crate::base::wiring::{Effect, Outgoing};
use crate::scene::expression::{Name, Outlet};
use crate::scene::file::actions::{Operand, Publication, Steps, Subject, Target, Verb};
use crate::scene::file::names::{check_writable, value_name};
use crate::scene::file::outline::TemplateId;
use crate::scene::kinds::Role;
use crate::ui::{self, Action, ViewId, Window};
use crate::widgets::{Modal, Notice};

/// A dragged slider may fail at every step, and is worth one line.
const REPEAT_AFTER: Duration = Duration::from_secs(1);

impl Live {
    pub(super) fn perform(
        self: &Rc<Self>,
        window: &mut Window,
        verb: &Verb,
        cause: &Cause,
        effects: &mut Vec<Outgoing>,
    ) -> Result<(), String> {
        match verb {
            Verb::Send(name, None) => effects.push(self.send(window, name, cause).into()),
            Verb::Send(name, Some(value)) => {
                let cause = cause.clone().with_value(Some(self.evaluate(value, cause)?));
                effects.push(self.send(window, name, &cause).into());
            }
            Verb::Run(argv) => {
                let cause = self.outward(cause)?;
                let argv = argv.iter().map(|word| self.fill(word, Outlet::Argument, &cause));
                effects.push(Effect::Run { argv: argv.collect::<Result<_, _>>()?, lane: cause.lane }.into());
            }
            Verb::Set(subject, operand) => {
                let value = match operand {
                    Operand::Fixed(value) => value.clone(),
                    Operand::Computed(formula) => self.evaluate(formula, cause)?,
                };
                self.change(window, &self.name_of(subject, cause)?, value, cause, effects)?;
            }
            Verb::Toggle(subject) => {
                let name = self.name_of(subject, cause)?;
                self.change(window, &name, self.toggled(&name)?, cause, effects)?;
            }
            Verb::Page(target, pages) => {
                if let Some(page) = self.page(window, target, *pages, cause)? {
                    self.turn_to(window, page, cause, effects)?;
                }
            }
            Verb::Push(target) => {
                let is_screen = |view: &Instance| {
                    view.template.tab.is_some()
                        && view.parent.upgrade().is_some_and(|it| it.role() == Role::Navigation)
                };
                self.turn_to(window, self.find(target, cause, "screen", is_screen)?, cause, effects)?;
            }
            Verb::Back => {
                if let Some(screen) = self.screen_behind(window, cause) {
                    self.turn_to(window, screen, cause, effects)?;
                }
            }
            Verb::Present(target) => {
                let modal = self.find(target, cause, "sheet or pop-up", |view| view.role() == Role::Modal)?;
                window.downcast(modal.view()).and_then(|modal| window.update(modal, Modal::present));
            }
            Verb::Dismiss => self.dismiss(window, cause),
            Verb::Publish(publication) => effects.push(self.publish(publication, cause)?.into()),
            Verb::Launch(app) => effects.push(Effect::Launch { app: app.clone() }.into()),
            Verb::Focus(target) => {
                let field = self.find(target, cause, "text field", |view| view.role() == Role::Typed)?;
                window.make_first_responder(field.view());
            }
            Verb::Lock => self.engage_lock(window),
        }
        Ok(())
    }

    pub(super) fn name_of(&self, subject: &Subject, cause: &Cause) -> Result<Name, String> {
        let formula = match subject {
            Subject::Name(name) => return Ok(name.clone()),
            Subject::Named(formula) => formula,
        };
        let name = value_name(&excerpt(&self.evaluate(formula, cause)?, 300))?;
        check_writable(&name, self.scene.is_derived(&name)).map(|()| name)
    }

    /// A page that is called `next` or `previous` comes before the neighbour. There is none past either end.
    fn page(
        &self,
        window: &Window,
        target: &Target,
        pages: Option<TemplateId>,
        cause: &Cause,
    ) -> Result<Option<Rc<Instance>>, String> {
        let found = self.find(target, cause, "page", |view| view.template.tab.is_some());
        let (Err(_), Target::Named(_, id)) = (&found, target) else { return found.map(Some) };
        let by = match &*self.evaluate(id, cause)?.to_string() {
            "next" => 1,
            "previous" => -1,
            _ => return found.map(Some),
        };
        Ok(pages.and_then(|pages| self.neighbouring_page(window, &*self.row_of(cause).find(pages)?, by)))
    }

    fn row_of<'a>(&'a self, cause: &'a Cause) -> &'a Row {
        cause.view.as_ref().map_or(&self.top_row, |view| &view.row)
    }

    /// `what` is the word for a view that `fits`.
    fn find(
        &self,
        target: &Target,
        cause: &Cause,
        what: &str,
        fits: fn(&Instance) -> bool,
    ) -> Result<Rc<Instance>, String> {
        let (prefix, id) = match target {
            &Target::View(template) => {
                let found = self.row_of(cause).find(template);
                let id = self.scene.template(template).id.stem();
                return found.ok_or_else(|| {
                    format!("the {what} `{id}` is in a row that is not this one, or is out of sight")
                });
            }
            Target::Named(prefix, formula) => (prefix, self.evaluate(formula, cause)?),
        };
        let views = self.instances.borrow().select(fits);
        let called = |id: String| views.iter().find(|view| *view.id == *id).cloned();
        let found = called(format!("{prefix}{id}")).or_else(|| called(id.to_string()));
        found.ok_or_else(|| format!("there is no {what} `{}`", excerpt(&id, 40)))
    }

    pub(super) fn toggled(&self, name: &str) -> Result<Value, String> {
        let is_on = self.get(name).map_or(Some(false), |value| self.meaning(&value));
        is_on.filter(|_| self.doubt(name).is_none()).map(|on| (!on).into()).ok_or_else(|| unknown(name))
    }

    fn send(self: &Rc<Self>, window: &mut Window, name: &str, cause: &Cause) -> Effect {
        let value = cause.value.clone().filter(|_| !cause.is_secret());
        if !cause.was_sent {
            let mut action = Action::new(name).sent_by(sender(window, cause.view.as_ref()));
            action.value = value.clone();
            // The action is performed between these two, so no other can take its clearance.
            let (before, after, sent) = (self.clone(), self.clone(), cause.clone());
            window.defer(move |_| before.relayed.set(Some(sent)));
            window.send_action(action, ui::Target::FromSender);
            window.defer(move |_| after.relayed.set(None));
        }
        let view = cause.view.as_ref().map_or("window", |view| &view.id);
        Effect::Sent { action: name.into(), view: view.into(), value, origin: cause.origin }
    }

    /// The `on_action` that a `send` from this view would reach.
    pub(super) fn steps_reached_by(
        &self,
        window: &Window,
        view: Option<&Rc<Instance>>,
        name: &str,
    ) -> Option<Steps> {
        let action = Action::new(name).sent_by(sender(window, view));
        let performer = window.performer(&action, ui::Target::FromSender)?;
        let owner = self.performers.borrow().get(&performer)?.as_ref().and_then(Weak::upgrade);
        let actions = owner.as_ref().map_or(&self.scene.top.actions, |owner| &owner.template.actions);
        actions.iter().find(|(other, _)| other == name).map(|(_, steps)| steps.clone())
    }

    pub(super) fn publish(&self, publication: &Publication, cause: &Cause) -> Result<Effect, String> {
        let cause = self.outward(cause)?;
        Ok(Effect::Publish {
            topic: self.fill(&publication.topic, Outlet::Topic, &cause)?,
            payload: self.fill_payload(&publication.payload, &cause)?,
            retain: publication.retain,
        })
    }

    /// Turns every `pages` view and navigation that the page is inside, short of any sheet.
    fn turn_to(
        self: &Rc<Self>,
        window: &mut Window,
        mut inner: Rc<Instance>,
        cause: &Cause,
        effects: &mut Vec<Outgoing>,
    ) -> Result<(), String> {
        while let Some(outer) = inner.parent.upgrade().filter(|_| inner.role() != Role::Modal) {
            if let Some(name) = outer.bind().filter(|_| outer.role().holds_pages()) {
                self.change(window, &name, Value::Text(inner.id.clone()), cause, effects)?;
            }
            inner = outer;
        }
        Ok(())
    }
}

/// An earlier action of the same list may have taken the view's own row away.
fn sender(window: &Window, view: Option<&Rc<Instance>>) -> ViewId {
    let mut lineage = view.into_iter().flat_map(Instance::lineage);
    lineage.find(|view| !view.is_gone.get()).map_or(window.root(), |view| view.view())
}

#[derive(Default)]
struct LastReport(String, Timestamp);

pub(super) fn report(window: &mut Window, failure: &str) {
    let now = window.now();
    let LastReport(last, at) = std::mem::replace(window.state(), LastReport(failure.into(), now));
    if last != failure || now - at >= REPEAT_AFTER {
        tracing::warn!("{failure}");
        // A caret would not line up in the screen's font.
        Notice::new(mask_credentials(failure.lines().next().unwrap_or_default())).show(window);
    }
}
