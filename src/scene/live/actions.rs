//! Carrying out one action, once the gate has let it through.

use std::rc::Rc;
use std::time::Duration;

use super::Live;
use super::cause::{Cause, unknown};
use super::widget::Widget;
use crate::base::text_file::mask_credentials;
use crate::base::time::Timestamp;
use crate::base::value::Value;
use crate::base::wiring::{Effect, Outgoing};
use crate::scene::file::actions::{Operand, Publication, Steps, Verb};
use crate::scene::file::kind::Kind;
use crate::scene::file::outline::ViewIndex;
use crate::scene::file::template::Template;
use crate::ui::{Action, Target, ViewId, Window};
use crate::widgets::Notice;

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
            Verb::Send(name) => effects.push(self.send(window, name, cause).into()),
            Verb::Run(argv) => {
                let argv = argv.iter().map(|word| self.fill(word, cause)).collect::<Result<_, _>>()?;
                effects.push(Effect::Run { argv, lane: cause.lane }.into());
            }
            Verb::Set(name, operand) => {
                self.change(window, name, self.operand(operand, cause)?, cause, effects)?
            }
            Verb::Toggle(name) => self.change(window, name, self.toggled(name)?, cause, effects)?,
            &Verb::Page(page) => self.show_page(window, page, cause, effects)?,
            &Verb::Turn(by) => {
                if let Some(page) = self.neighbouring_page(window, by) {
                    self.show_page(window, page, cause, effects)?;
                }
            }
            Verb::Publish(publication) => effects.push(self.publish(publication, cause)?.into()),
            Verb::Launch(app) => effects.push(Effect::Launch { app: app.clone() }.into()),
            &Verb::Focus(field) => _ = window.make_first_responder(self.view(field).id),
            Verb::Lock => self.engage_lock(window),
        }
        Ok(())
    }

    pub(super) fn toggled(&self, name: &str) -> Result<Value, String> {
        match self.doubt(name) {
            Some(_) => Err(unknown(name)),
            None => Ok((!self.get(name).is_some_and(|value| value.is_on())).into()),
        }
    }

    fn operand(&self, operand: &Operand, cause: &Cause) -> Result<Value, String> {
        let text = match operand {
            Operand::Fixed(value) => return Ok(value.clone()),
            Operand::Text(text) => text,
        };
        self.require_known(text, cause, |_| true)?;
        // A lone placeholder keeps its type.
        let copied = text.sole_name().and_then(|source| self.lookup(source, cause));
        Ok(copied.unwrap_or_else(|| text.render("", |name| self.lookup(name, cause)).into()))
    }

    fn send(self: &Rc<Self>, window: &mut Window, name: &str, cause: &Cause) -> Effect {
        let value = cause.value.clone().filter(|_| !self.is_password(cause));
        if !cause.was_sent {
            let mut action = Action::new(name).sent_by(self.sender(window, cause.view));
            action.value = value.clone();
            // The action is performed between these two, so no other can take its clearance.
            let (before, after, origin) = (self.clone(), self.clone(), cause.origin);
            window.defer(move |_| before.relayed.set(Some(origin)));
            window.send_action(action, Target::FromSender);
            window.defer(move |_| after.relayed.set(None));
        }
        let view = cause.view.map_or("window", |view| &self.scene.views[view.0].id);
        Effect::Sent { action: name.into(), view: view.into(), value, origin: cause.origin }
    }

    fn sender(&self, window: &Window, view: Option<ViewIndex>) -> ViewId {
        view.map_or(window.root(), |view| self.view(view).id)
    }

    /// The `on_action` that a `send` from this view would reach.
    pub(super) fn steps_reached_by(
        &self,
        window: &Window,
        view: Option<ViewIndex>,
        name: &str,
    ) -> Option<&Steps> {
        let action = Action::new(name).sent_by(self.sender(window, view));
        let performer = window.performer(&action, Target::FromSender)?;
        let actions = match *self.performers.borrow().get(&performer)? {
            Some(owner) => &self.scene.views[owner.0].actions,
            None => &self.scene.top.actions,
        };
        actions.iter().find(|(other, _)| other == name).map(|(_, steps)| steps)
    }

    pub(super) fn is_password(&self, cause: &Cause) -> bool {
        cause.view.is_some_and(|view| self.scene.views[view.0].is_password())
    }

    pub(super) fn publish(&self, publication: &Publication, cause: &Cause) -> Result<Effect, String> {
        let one_level = |filling: Option<String>| {
            let level = filling.filter(|level| !level.is_empty() && !level.contains(['+', '#', '/', '\0']));
            level
                .ok_or_else(|| "not published: a value in a topic must not be empty, or hold + # or /".into())
        };
        Ok(Effect::Publish {
            topic: self.fill_outgoing(&publication.topic, cause, one_level)?,
            payload: self.fill(&publication.payload, cause)?,
            retain: publication.retain,
        })
    }

    /// Turns every `pages` view that the page is inside.
    fn show_page(
        self: &Rc<Self>,
        window: &mut Window,
        page: ViewIndex,
        cause: &Cause,
        effects: &mut Vec<Outgoing>,
    ) -> Result<(), String> {
        let mut inner = &self.scene.views[page.0];
        while let Some(outer) = inner.parent.map(|parent| &self.scene.views[parent.0]) {
            if let (Kind::Pages { .. }, Some(name)) = (&outer.kind, &outer.bind) {
                self.change(window, name, inner.id.as_str().into(), cause, effects)?;
            }
            inner = outer;
        }
        Ok(())
    }

    fn neighbouring_page(&self, window: &Window, by: isize) -> Option<ViewIndex> {
        let main = self.scene.main_pages?;
        let Widget::Pages(pages) = self.view(main).widget else { return None };
        let named = self.get(self.scene.views[main.0].bind.as_ref()?);
        let position = named.and_then(|id| self.page_position(window, main, &id));
        let position = position.or_else(|| Some(window.get(pages)?.page()))?;
        self.shown_pages(window, main).nth(position.checked_add_signed(by)?)
    }

    fn fill(&self, template: &Template, cause: &Cause) -> Result<String, String> {
        self.fill_outgoing(template, cause, |filling| Ok(filling.unwrap_or_default()))
    }
}

#[derive(Default)]
struct LastReport(String, Timestamp);

pub(super) fn report(window: &mut Window, failure: &str) {
    let now = window.now();
    let LastReport(last, at) = std::mem::replace(window.state(), LastReport(failure.into(), now));
    if last != failure || now - at >= REPEAT_AFTER {
        tracing::warn!("{failure}");
        Notice::new(mask_credentials(failure)).show(window);
    }
}
