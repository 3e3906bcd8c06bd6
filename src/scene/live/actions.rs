//! Carrying out the actions of an `on_` key.

use std::rc::Rc;

use super::Live;
use crate::geometry::Vector;
use crate::scene::file::actions::{OWN_VALUE, Operand, Publication, Step, Steps, Verb};
use crate::scene::file::outline::ViewIndex;
use crate::scene::file::template::Template;
use crate::ui::{Action, Target, Window};
use crate::value::Value;
use crate::widgets::{Confirm, Notice, PinLock};
use crate::wiring::{Effect, Lane};

/// What set some actions off.
#[derive(Clone, Debug, Default)]
pub(super) struct Cause {
    /// None for the window.
    pub view: Option<ViewIndex>,
    pub value: Option<Value>,
    pub translation: Option<Vector>,
    /// Tells this key of this view from all others, where only its newest command matters.
    pub lane: Option<Lane>,
    pub is_throttled: bool,
    /// An action that a `send` set off sends only outwards, so that two cannot call each other for ever.
    pub was_sent: bool,
}

impl Cause {
    pub fn of_window() -> Self {
        Self::default()
    }

    pub fn of_view(view: ViewIndex) -> Self {
        Self { view: Some(view), ..Self::default() }
    }

    pub fn with_value(self, value: Option<Value>) -> Self {
        Self { value, ..self }
    }
}

/// What the person at the panel has been asked about a step so far.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cleared {
    Nothing,
    Pin,
    All,
}

impl Live {
    /// `effects` are those that go out with the steps' own.
    pub(super) fn run(
        self: &Rc<Self>,
        window: &mut Window,
        steps: Option<&Steps>,
        cause: &Cause,
        effects: Vec<Effect>,
    ) {
        self.run_from(window, steps.map_or(&[], |steps| steps), Cleared::Nothing, cause, effects);
    }

    fn run_from(
        self: &Rc<Self>,
        window: &mut Window,
        steps: &[Step],
        mut cleared: Cleared,
        cause: &Cause,
        mut effects: Vec<Effect>,
    ) {
        for (position, step) in steps.iter().enumerate() {
            let resume = |cleared| {
                let (live, rest, cause) = (self.clone(), steps[position..].to_vec(), cause.clone());
                move |window: &mut Window| live.run_from(window, &rest, cleared, &cause, Vec::new())
            };
            if let Some(lock) =
                self.scene.top.lock.as_ref().filter(|_| step.needs_pin && cleared < Cleared::Pin)
            {
                PinLock::new(&lock.pin).cancellable().show(window, resume(Cleared::Pin));
                break;
            }
            if let Some(question) = step.confirm.as_ref().filter(|_| cleared < Cleared::All) {
                Confirm::new(self.fill(question, cause))
                    .with_labels("Yes", "No")
                    .show(window, resume(Cleared::All));
                break;
            }
            // The lanes of one key's steps lie between it and the next key's.
            let lane = cause.lane.map(|Lane(first)| Lane(first + (steps.len() - position) as u64));
            if let Err(failure) =
                self.perform(window, &step.verb, &Cause { lane, ..cause.clone() }, &mut effects)
            {
                report(window, &failure);
                break;
            }
            cleared = Cleared::Nothing;
        }
        self.send_out(window, cause.lane.filter(|_| cause.is_throttled), effects);
    }

    fn perform(
        &self,
        window: &mut Window,
        verb: &Verb,
        cause: &Cause,
        effects: &mut Vec<Effect>,
    ) -> Result<(), String> {
        match verb {
            Verb::Send(name) => effects.push(self.send(window, name, cause)),
            Verb::Run(argv) => {
                effects.push(Effect::Run {
                    argv: argv.iter().map(|word| self.fill(word, cause)).collect(),
                    lane: cause.lane,
                });
            }
            Verb::Set(name, Operand::Fixed(value)) => {
                self.set_from_panel(window, name, value.clone(), effects)?
            }
            Verb::Set(name, Operand::Text(text)) => {
                // A lone placeholder keeps its type.
                let copied = text.sole_name().and_then(|source| self.lookup(source, cause));
                self.set_from_panel(
                    window,
                    name,
                    copied.unwrap_or_else(|| self.fill(text, cause).into()),
                    effects,
                )?;
            }
            Verb::Toggle(name) => {
                let is_on = self.get(name).is_some_and(|value| value.is_on());
                self.set_from_panel(window, name, (!is_on).into(), effects)?;
            }
            &Verb::Page(page) => self.show_page(window, page, effects)?,
            &Verb::Turn(by) => {
                if let Some(page) = self.neighbouring_page(window, by) {
                    self.show_page(window, page, effects)?;
                }
            }
            Verb::Publish(publication) => effects.push(self.publish(publication, cause)?),
            Verb::Launch(app) => effects.push(Effect::Launch { app: app.clone() }),
            &Verb::Focus(field) => _ = window.make_first_responder(self.view(field).id),
            Verb::Lock => self.lock(window),
        }
        Ok(())
    }

    fn send(&self, window: &mut Window, name: &str, cause: &Cause) -> Effect {
        let spec = cause.view.map(|view| &self.scene.views[view.0]);
        let value = cause.value.clone().filter(|_| !spec.is_some_and(|spec| spec.is_password()));
        if !cause.was_sent {
            let mut action =
                Action::new(name).sent_by(cause.view.map_or(window.root(), |view| self.view(view).id));
            action.value = value.clone();
            window.send_action(action, Target::FromSender);
        }
        Effect::Sent { action: name.into(), view: spec.map_or("window", |spec| &spec.id).into(), value }
    }

    pub(super) fn publish(&self, publication: &Publication, cause: &Cause) -> Result<Effect, String> {
        let one_level = |filling: Option<String>| {
            let level = filling.filter(|level| !level.is_empty() && !level.contains(['+', '#', '/', '\0']));
            level.ok_or("Not published: a value in a topic must not be empty, or hold + # or /")
        };
        let topic = publication.topic.render_checked(|name| self.lookup(name, cause), one_level)?;
        Ok(Effect::Publish {
            topic,
            payload: self.fill(&publication.payload, cause),
            retain: publication.retain,
        })
    }

    /// Turns every `pages` view that the page is inside.
    fn show_page(
        &self,
        window: &mut Window,
        page: ViewIndex,
        effects: &mut Vec<Effect>,
    ) -> Result<(), String> {
        let mut inner = &self.scene.views[page.0];
        while let Some(outer) = inner.parent.map(|parent| &self.scene.views[parent.0]) {
            if let (crate::scene::file::kind::Kind::Pages { .. }, Some(name)) = (&outer.kind, &outer.bind) {
                self.set_from_panel(window, name, inner.id.as_str().into(), effects)?;
            }
            inner = outer;
        }
        Ok(())
    }

    fn neighbouring_page(&self, window: &Window, by: isize) -> Option<ViewIndex> {
        let main = self.scene.main_pages?;
        let current = self.get(self.scene.views[main.0].bind.as_ref()?)?;
        let position = self.page_position(window, main, &current)?;
        self.shown_pages(window, main).nth(position.checked_add_signed(by)?)
    }

    pub(super) fn lock(&self, window: &mut Window) {
        let Some(spec) = self.scene.top.lock.as_ref().filter(|_| !self.is_locked(window)) else { return };
        let lock = PinLock::new(&spec.pin);
        let lock = if let Some(title) = &spec.title { lock.with_title(title) } else { lock };
        self.lock.set(Some(lock.show(window, |_| {})));
    }

    pub(super) fn is_locked(&self, window: &Window) -> bool {
        self.lock.get().is_some_and(|lock| window.contains(lock))
    }

    fn fill(&self, template: &Template, cause: &Cause) -> String {
        template.render("", |name| self.lookup(name, cause))
    }

    fn lookup(&self, name: &str, cause: &Cause) -> Option<Value> {
        let whole = |points: f32| Value::from(f64::from(points.round()));
        let own = match name {
            OWN_VALUE => cause.value.clone(),
            "dx" => cause.translation.map(|translation| whole(translation.x)),
            "dy" => cause.translation.map(|translation| whole(translation.y)),
            _ => None,
        };
        own.or_else(|| self.get(name))
    }
}

pub(super) fn report(window: &mut Window, failure: &str) {
    tracing::warn!("{failure}");
    Notice::new(failure).show(window);
}
