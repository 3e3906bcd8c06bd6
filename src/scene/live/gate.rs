//! The one way from an intent to its effects: intent, guard, change, effects.
//!
//! A finger, a key, a trigger and Home Assistant all come through here, and nothing else makes a change or performs an action.

use std::rc::Rc;
use std::time::Duration;

use super::Live;
use super::actions::report;
use super::cause::Cause;
use super::instance::Instance;
use super::intent::{Act, Guard, Intent, OnFailure};
use super::values::News;
use crate::base::value::Value;
use crate::base::wiring::{Effect, Lane, Origin, Outgoing};
use crate::scene::expression::Name;
use crate::scene::file::actions::{Step, Verb};
use crate::scene::file::binding::Binding;
use crate::ui::Window;
use crate::widgets::{Confirm, NO_VALUE, PinLock};

/// A question that nobody at the panel asked for must not wait for a passer-by.
const REMOTE_PATIENCE: Duration = Duration::from_secs(60);

impl Live {
    pub(super) fn submit(self: &Rc<Self>, window: &mut Window, mut intent: Intent) {
        // A button's list may act before it asks. A control's change and its actions are one.
        let is_whole = intent.is_behind_guards || !matches!(intent.act, None | Some(Act::Tap));
        for index in 0..intent.deeds.len() {
            let deed = &intent.deeds[index];
            for guard in self.guards_of(window, deed.view.as_ref(), deed.step(), intent.cause.was_sent) {
                intent.add_guard(if is_whole { 0 } else { index }, guard);
            }
        }
        self.proceed(window, intent);
    }

    /// For the actions that a `send` reached, whose guards were answered before it was sent.
    pub(super) fn submit_relayed(self: &Rc<Self>, window: &mut Window, mut intent: Intent) {
        let Some(sent) = self.relayed.take() else { return self.submit(window, intent) };
        (intent.cause.origin, intent.cause.is_unattended) = (sent.origin, sent.is_unattended);
        intent.cause.asked.values = sent.asked.values;
        self.proceed(window, intent);
    }

    fn proceed(self: &Rc<Self>, window: &mut Window, mut intent: Intent) {
        let mut effects = Vec::new();
        self.renew_allowance(window);
        let outcome = self.advance(window, &mut intent, &mut effects);
        if intent.cause.is_unattended {
            self.expect_echoes(&effects);
        }
        self.send_out(window, intent.cause.lane, effects);
        // The control has run ahead of the gate.
        if let Some(view) =
            intent.cause.view.as_ref().filter(|_| outcome.is_err() || !intent.guards.is_empty())
        {
            view.control.forget_wish(window);
            self.reset_control(window, view);
        }
        match (outcome, intent.guards.pop_front()) {
            (Err(failure), _) => report(window, &failure),
            (Ok(()), Some((_, guard))) => self.ask(window, guard, intent),
            (Ok(()), None) => {}
        }
    }

    /// Does all that no guard holds back.
    fn advance(
        self: &Rc<Self>,
        window: &mut Window,
        intent: &mut Intent,
        effects: &mut Vec<Outgoing>,
    ) -> Result<(), String> {
        let mut changed = Vec::new();
        while intent.guards.front().is_none_or(|&(first_to_wait, _)| intent.done < first_to_wait) {
            if let Some(act) = intent.act.take_if(|_| intent.guards.is_empty()) {
                changed.extend(self.apply(window, act, &intent.cause, effects)?);
            }
            let Some(deed) = intent.deeds.get(intent.done) else { return Ok(()) };
            // The lanes of one key's steps lie between it and the next key's.
            let lane = intent.cause.lane.map(|Lane(first)| Lane(first + 1 + intent.done as u64));
            let (verb, cause) =
                (&deed.step().verb, Cause { view: deed.view.clone(), lane, ..intent.cause.clone() });
            let first = effects.len();
            // The change may alter what the name is computed from.
            let subject = match verb {
                Verb::Set(subject, _) | Verb::Toggle(subject) => self.name_of(subject, &cause).ok(),
                _ => None,
            };
            match self.perform(window, verb, &cause, effects) {
                Err(failure) if intent.on_failure == OnFailure::CarryOn => report(window, &failure),
                outcome => outcome?,
            }
            match (verb, effects.get_mut(first)) {
                (Verb::Set(..) | Verb::Toggle(_), _) => {
                    intent.cause.asked.values.retain(|(name, _)| Some(name) != subject.as_ref());
                    changed.extend(subject);
                }
                (Verb::Run(_) | Verb::Publish(_), Some(outgoing)) => {
                    self.entrust(outgoing, &cause, &mut changed)
                }
                _ => {}
            }
            intent.done += 1;
        }
        self.settle_toggle(intent)
    }

    /// The first command carries the changes before it, or with no command the first message.
    fn entrust(&self, outgoing: &mut Outgoing, cause: &Cause, changed: &mut Vec<Name>) {
        if matches!(outgoing.effect, Effect::Run { .. }) == cause.runs {
            let carried = changed.drain(..).filter(|name| self.needs_carrying(name));
            outgoing.carries.extend(carried.map(|name| name.to_string()));
        }
        let password = cause.value.as_ref().filter(|_| cause.is_secret());
        outgoing.secret = password.map(Value::to_string).filter(|password| !password.is_empty());
    }

    /// A person answers for the toggle that they asked for, whatever the value does meanwhile.
    fn settle_toggle(&self, intent: &mut Intent) -> Result<(), String> {
        let is_next = matches!(intent.act, None | Some(Act::Tap));
        if let Some(deed) = intent.deeds.get_mut(intent.done).filter(|_| is_next)
            && let Verb::Toggle(subject) = &deed.step().verb
        {
            let name = &self.name_of(subject, &intent.cause)?;
            (deed.steps, deed.position) = (Step::alone(Verb::set(name, self.toggled(name)?)), 0);
        }
        Ok(())
    }

    /// Gives the value that it has changed and sent on its way, if any.
    fn apply(
        self: &Rc<Self>,
        window: &mut Window,
        act: Act,
        cause: &Cause,
        effects: &mut Vec<Outgoing>,
    ) -> Result<Option<Name>, String> {
        let value = cause.value.clone().unwrap_or_default();
        match act {
            Act::Tap => {
                let view = cause.view.as_ref().map(|view| view.id.to_string());
                effects.extend(view.map(|view| Effect::Tapped { view, origin: cause.origin }.into()));
            }
            Act::Tell(name) => self.hear(window, &name, News::Told(value))?,
            Act::Type(view) => {
                view.bind()
                    .map(|name| self.change_unsent(window, &name, value, cause, effects))
                    .transpose()?;
            }
            Act::Change(view) => {
                let Some(name) = &view.bind() else {
                    match view.template.binding {
                        Binding::None => _ = view.control.own.replace(Some(value)),
                        _ => self.wish(window, &view, value),
                    }
                    self.refresh(window, &view);
                    return Ok(None);
                };
                self.change(window, name, value, cause, effects)
                    .inspect_err(|_| self.drop_edit(window, &view))?;
                // The control took itself for known, and the value may have been pending all along.
                self.refresh(window, &view);
                return Ok(Some(name.clone()));
            }
        }
        Ok(None)
    }

    /// One question at a time, and none behind the lock. An intent that cannot be asked about is dropped.
    fn ask(self: &Rc<Self>, window: &mut Window, guard: Guard, mut intent: Intent) {
        if self.lock.is_locked() || self.is_asking(window) {
            if intent.cause.origin == Origin::Outside {
                report(window, "a guarded request from outside was dropped: the panel cannot ask now");
            } else if intent.cause.is_unattended {
                report(window, "a trigger's guarded action was dropped: the panel cannot ask now");
            }
            return;
        }
        let is_unattended = intent.cause.is_unattended || intent.cause.origin == Origin::Outside;
        let wording = self.as_proposed(&intent);
        let operable = intent.cause.view.clone().filter(|view| self.is_operable(window, view));
        intent.cause.lane = None;
        let (asked, world) = (&mut intent.cause.asked, self.viewpoint_of(&wording));
        let text = if let Guard::Confirm(text) = &guard { Some(text.show(NO_VALUE, &world).0) } else { None };
        asked.values.extend(world.into_values());
        asked.row = asked.row.take().or_else(|| Some(wording.view.as_ref()?.row.frozen()));
        let live = self.clone();
        let on_yes = move |window: &mut Window| match operable {
            Some(view) if !live.is_operable(window, &view) => {
                report(window, "nothing was done: the control can no longer be used")
            }
            _ => live.proceed(window, intent),
        };
        let question = match text {
            Some(text) => Confirm::new(text).with_labels("Yes", "No").show(window, on_yes),
            None => Some(PinLock::new("").cancellable().show_kept_by(self.lock.clone(), window, on_yes)),
        };
        self.question.set(question);
        if let Some(question) = question.filter(|_| is_unattended) {
            window.after(REMOTE_PATIENCE, move |window| window.remove(question));
        }
    }

    /// A question speaks of the value as it would be. A password has no place in one.
    fn as_proposed(&self, intent: &Intent) -> Cause {
        let proposed = match &intent.act {
            Some(Act::Change(view)) => view.bind(),
            Some(Act::Tell(name)) => Some(name.clone()),
            _ => None,
        };
        let value = intent.cause.value.clone().filter(|_| !intent.cause.is_secret());
        Cause { proposed, value, ..intent.cause.clone() }
    }

    pub(super) fn is_asking(&self, window: &Window) -> bool {
        self.question.get().is_some_and(|question| window.contains(question))
    }

    /// Whether a finger could work it.
    pub(super) fn is_operable(&self, window: &Window, view: &Instance) -> bool {
        // A sheet that is closed is no more in the way than a page that is turned away.
        let mut lineage = view.ancestors().map(|it| it.view()).chain([view.view()]);
        !view.is_gone.get() && lineage.all(|view| window.is_enabled(view) && !window.is_hidden(view))
    }
}
