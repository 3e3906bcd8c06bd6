//! What set some actions off, and so what their formulas are filled in with.

use std::rc::Rc;

use super::Live;
use super::instance::{Instance, Row};
use crate::base::value::Value;
use crate::base::wiring::{Lane, Origin};
use crate::geometry::Vector;
use crate::scene::expression::{Failure, Format, Formula, Name, Outlet};
use crate::scene::file::actions::{OWN_VALUE, Payload};

#[derive(Clone, Default)]
pub(super) struct Cause {
    /// None for the window.
    pub view: Option<Rc<Instance>>,
    pub origin: Origin,
    /// A trigger did it, so there may be nobody to answer a question.
    pub is_unattended: bool,
    pub value: Option<Value>,
    /// The named value that is about to become `value`, and already reads as that.
    pub proposed: Option<Name>,
    pub asked: Asked,
    pub translation: Option<Vector>,
    /// Tells this key of this view from all others, where only its newest command matters.
    pub lane: Option<Lane>,
    /// An action that a `send` set off sends only outwards, so that two cannot call each other for ever.
    pub was_sent: bool,
    /// Whether one of the actions publishes, and whether one runs a command. Either may take a change to its device.
    pub publishes: bool,
    pub runs: bool,
}

/// A person answers for what a question spoke of, whatever becomes of that meanwhile.
#[derive(Clone, Default)]
pub(super) struct Asked {
    /// The values that it read, as they were.
    pub values: Vec<(Name, Value)>,
    pub row: Option<Rc<Row>>,
}

impl Cause {
    pub fn of_window() -> Self {
        Self::default()
    }

    pub fn of_view(view: &Rc<Instance>) -> Self {
        Self { view: Some(view.clone()), ..Self::default() }
    }

    pub fn proposing(name: &Name, value: Value) -> Self {
        Self { proposed: Some(name.clone()), value: Some(value), ..Self::default() }
    }

    pub fn with_value(self, value: Option<Value>) -> Self {
        Self { value, ..self }
    }

    pub fn is_secret(&self) -> bool {
        self.view.as_ref().is_some_and(|view| view.kind().is_secret())
    }

    /// What the event itself gives a name.
    pub fn own(&self, name: &str) -> Option<Value> {
        let whole = |points: f32| Value::from(f64::from(points.round()));
        match name {
            "dx" => self.translation.map(|translation| whole(translation.x)),
            "dy" => self.translation.map(|translation| whole(translation.y)),
            _ if name == OWN_VALUE || self.proposed.as_deref() == Some(name) => self.value.clone(),
            _ => self.asked.values.iter().find(|(other, _)| **other == *name).map(|(_, value)| value.clone()),
        }
    }

    /// The named value that a name in a formula stands for.
    pub fn subject(&self, name: &str) -> Name {
        let bound = || self.proposed.clone().or_else(|| self.view.as_ref()?.bind());
        (name == OWN_VALUE).then(bound).flatten().unwrap_or_else(|| name.into())
    }
}

impl Live {
    /// What a formula gives for an action that stays in the panel.
    pub(super) fn evaluate(&self, formula: &Formula, cause: &Cause) -> Result<Value, String> {
        self.require_known(formula, cause, |_| true)?;
        self.explained(formula.to_value(&self.viewpoint_of(cause)), cause)
    }

    /// Text for a device or a program, in which a value with `on` and `off` is its word.
    pub(super) fn fill(&self, formula: &Formula, outlet: Outlet, cause: &Cause) -> Result<String, String> {
        // A blank where a control's setting belongs would be taken for a setting.
        let is_a_setting = |name: &str| {
            self.bound_to(name)
                .iter()
                .any(|it| it.role().is_editable() || it.kind().resting_value().is_some())
        };
        self.require_known(formula, cause, is_a_setting)?;
        self.explained(formula.fill(outlet, &self.viewpoint_of(cause)), cause)
    }

    pub(super) fn fill_payload(&self, payload: &Payload, cause: &Cause) -> Result<String, String> {
        match payload {
            Payload::Text(text) => self.fill(text, Outlet::Argument, cause),
            Payload::Json(json) => self.explained(json.to_json(&self.viewpoint_of(cause)), cause),
        }
    }

    /// The same cause, with its `value` as the device has it: after `write`, and without `factor`.
    pub(super) fn outward(&self, cause: &Cause) -> Result<Cause, String> {
        let (spec, mut cause) = (self.scene.declared(&cause.subject(OWN_VALUE)), cause.clone());
        let Some(spec) = spec.filter(|_| cause.value.is_some()) else { return Ok(cause) };
        if let Some(write) = &spec.write {
            cause.value = Some(self.evaluate(write, &cause)?);
        }
        if let Some((number, divisor)) = cause.value.as_ref().and_then(Value::as_number).zip(spec.divisor) {
            cause.value = Some(without_noise(number / divisor).into());
        }
        Ok(cause)
    }

    /// Format 1 puts nothing for an unknown value, so those that `matter` are refused beforehand.
    fn require_known(
        &self,
        formula: &Formula,
        cause: &Cause,
        matters: impl Fn(&str) -> bool,
    ) -> Result<(), String> {
        let names = formula.names().iter().filter(|_| self.scene.format == Format::One);
        let missing = names.filter(|name| cause.own(name).or_else(|| self.get(name)).is_none());
        let mut subjects = missing.map(|name| cause.subject(name));
        subjects
            .find(|name| self.doubt(name).is_some() && matters(name))
            .map_or(Ok(()), |name| Err(unknown(&name)))
    }

    fn explained<T>(&self, result: Result<T, Failure>, cause: &Cause) -> Result<T, String> {
        result.map_err(|failure| match failure {
            Failure::Unknown(Some(name)) => unknown(&cause.subject(&name)),
            Failure::Unknown(None) => "a part of the action is unknown, so nothing was done".into(),
            // Its cause may quote what was typed.
            Failure::Fault(_) if cause.is_secret() => {
                "the action cannot use what was typed, so nothing was done".into()
            }
            Failure::Fault(fault) if self.scene.format == Format::One => fault.cause().into(),
            Failure::Fault(fault) => fault.diagnostic().to_string(),
        })
    }
}

/// 0.91, and not 0.9099999999999999.
pub(super) fn without_noise(number: f64) -> f64 {
    format!("{number:.14e}").parse().unwrap_or(number)
}

pub(super) fn unknown(name: &str) -> String {
    format!("`{name}` is unknown, so nothing was done")
}
