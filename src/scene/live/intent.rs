//! What a finger, a key or Home Assistant asks for, as data.

use std::collections::VecDeque;
use std::rc::Rc;

use super::cause::Cause;
use super::instance::Instance;
use crate::scene::expression::Formula;
use crate::scene::expression::Name;
use crate::scene::file::actions::{Step, Steps, Verb};

/// Something that someone wants done. Making one does nothing: give it to the gate.
pub(super) struct Intent {
    pub cause: Cause,
    pub act: Option<Act>,
    pub deeds: Vec<Deed>,
    /// How many of the deeds are done.
    pub done: usize,
    /// Each unanswered guard, with the first deed that waits for it.
    pub guards: VecDeque<(usize, Guard)>,
    /// It was given guards from the start, so none of it runs ahead of any guard.
    pub is_behind_guards: bool,
    pub on_failure: OnFailure,
}

/// What becomes of the deeds after one that fails.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum OnFailure {
    Stop,
    /// A release must stop what its press began, whatever else goes wrong.
    CarryOn,
}

/// What an intent does apart from its actions. It waits for every guard.
pub(super) enum Act {
    /// Tells Home Assistant of a button's tap.
    Tap,
    /// A control takes the cause's value.
    Change(Rc<Instance>),
    /// The same for a text field that is still being edited.
    Type(Rc<Instance>),
    /// A value becomes the cause's, and nothing is sent.
    Tell(Name),
}

/// One action of an intent.
pub(super) struct Deed {
    pub view: Option<Rc<Instance>>,
    pub steps: Steps,
    pub position: usize,
}

#[derive(Clone)]
pub(super) enum Guard {
    Pin,
    Confirm(Formula),
}

impl Deed {
    pub fn step(&self) -> &Step {
        &self.steps[self.position]
    }
}

impl Intent {
    pub fn new(cause: Cause) -> Self {
        Self {
            cause,
            act: None,
            deeds: Vec::new(),
            done: 0,
            guards: VecDeque::new(),
            is_behind_guards: false,
            on_failure: OnFailure::Stop,
        }
    }

    pub fn with_act(self, act: impl Into<Option<Act>>) -> Self {
        Self { act: act.into(), ..self }
    }

    pub fn then(self, steps: Option<&Steps>) -> Self {
        let view = self.cause.view.clone();
        self.then_of(view, steps)
    }

    /// Followed by actions that belong to another view.
    pub fn then_of(mut self, view: Option<Rc<Instance>>, steps: Option<&Steps>) -> Self {
        if let Some(steps) = steps {
            self.deeds.extend((0..steps.len()).map(|position| Deed {
                view: view.clone(),
                steps: steps.clone(),
                position,
            }));
        }
        self.carried_by(steps)
    }

    /// With actions, now or to come, that may take its change to a device.
    pub fn carried_by(mut self, steps: Option<&Steps>) -> Self {
        for step in steps.into_iter().flat_map(|steps| steps.iter()) {
            self.cause.publishes |= matches!(step.verb, Verb::Publish(_));
            self.cause.runs |= matches!(step.verb, Verb::Run(_));
        }
        self
    }

    /// Behind guards other than those of its own actions.
    pub fn behind(mut self, guards: Vec<Guard>) -> Self {
        self.is_behind_guards = !guards.is_empty();
        guards.into_iter().for_each(|guard| self.add_guard(0, guard));
        self
    }

    pub fn add_guard(&mut self, deed: usize, guard: Guard) {
        let is_repeat = |(at, other): &(usize, Guard)| match (other, &guard) {
            (Guard::Confirm(asked), Guard::Confirm(question)) => *at == deed && asked.is_same_as(question),
            (other, guard) => matches!((other, guard), (Guard::Pin, Guard::Pin)),
        };
        if !self.guards.iter().any(is_repeat) {
            self.guards.push_back((deed, guard));
        }
    }
}
