//! What one call is given.

use std::borrow::Cow;

use super::{Builtin, Family};
use crate::scene::expression::failure::{Outcome, UNKNOWN, fault};
use crate::scene::expression::run::{Run, within_limits};
use crate::scene::expression::{Data, Format, Name};

#[derive(Clone, Copy)]
pub(in crate::scene::expression) struct Given<'g> {
    pub builtin: &'static Builtin,
    pub subject: &'g Data,
    pub origin: Origin,
    pub positional: &'g [Data],
    pub named: &'g [(Name, Data)],
}

/// Of the subject.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::scene::expression) enum Origin {
    /// It is `now()`, and the call must say when its result expires.
    Clock,
    Elsewhere,
}

impl<'g> Given<'g> {
    pub fn apply(&self, run: &mut Run) -> Outcome {
        run.spend(2 + self.positional.len() + self.named.len())?;
        run.spend_on_text(self.subject)?;
        for argument in self.positional.iter().chain(self.named.iter().map(|(_, data)| data)) {
            run.spend_on(argument)?;
        }
        within_limits((self.builtin.action)(run, self)?)
    }

    /// The call that the argument at `index` names, with the arguments after it.
    pub fn inner(&self, family: Family, index: usize) -> Outcome<Option<Self>> {
        let Some(name) = self.positional.get(index) else { return Ok(None) };
        let builtin = family.find(&name.shown()).map_err(fault)?;
        let positional = &self.positional[index + 1..];
        builtin.check_arguments(positional.len(), self.named).map_err(fault)?;
        Ok(Some(Self { builtin, positional, ..*self }))
    }

    pub fn on(self, subject: &'g Data) -> Self {
        Self { subject, ..self }
    }

    /// The argument for the parameter at `index`, by position or by name.
    pub fn get(&self, index: usize) -> Option<&'g Data> {
        self.positional.get(index).or_else(|| self.by_name(self.builtin.parameter(index)?))
    }

    pub fn by_name(&self, name: &str) -> Option<&'g Data> {
        self.named.iter().find(|(given, _)| **given == *name).map(|(_, data)| data)
    }

    pub fn required(&self, index: usize) -> Outcome<&'g Data> {
        self.get(index).ok_or(UNKNOWN)
    }

    pub fn text(&self, index: usize) -> Option<Cow<'g, str>> {
        self.get(index).filter(|data| !data.is_nothing()).map(Data::shown)
    }

    pub fn number_or(&self, index: usize, otherwise: f64) -> Outcome<f64> {
        self.get(index).map_or(Ok(otherwise), Data::number)
    }

    pub fn flag(&self, index: usize) -> bool {
        self.get(index).is_some_and(|flag| flag.is_true(Format::Two))
    }

    pub fn count(&self, index: usize, otherwise: usize, most: usize) -> Outcome<usize> {
        let count = self.number_or(index, otherwise as f64)?;
        if count.fract() == 0.0 && (0.0..=most as f64).contains(&count) {
            return Ok(count as usize);
        }
        let name = self.builtin.parameter(index).unwrap_or_default();
        Err(fault(format!("`{name}` must be a whole number from 0 to the limit of {most}")))
    }

    pub fn subject_text(&self, run: &mut Run) -> Outcome<Cow<'g, str>> {
        if self.subject.is_nothing() {
            return Err(UNKNOWN);
        }
        run.spend_on(self.subject)?;
        Ok(self.subject.shown())
    }
}
