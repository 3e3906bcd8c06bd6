//! What set some actions off, and so what their text is filled in with.

use super::Live;
use crate::base::value::Value;
use crate::base::wiring::{Lane, Origin};
use crate::geometry::Vector;
use crate::scene::file::actions::OWN_VALUE;
use crate::scene::file::names::Name;
use crate::scene::file::outline::ViewIndex;
use crate::scene::file::template::Template;

#[derive(Clone, Debug, Default)]
pub(super) struct Cause {
    /// None for the window.
    pub view: Option<ViewIndex>,
    pub origin: Origin,
    pub value: Option<Value>,
    /// The named value that is about to become `value`, and already reads as that.
    pub proposed: Option<Name>,
    pub translation: Option<Vector>,
    /// Tells this key of this view from all others, where only its newest command matters.
    pub lane: Option<Lane>,
    /// An action that a `send` set off sends only outwards, so that two cannot call each other for ever.
    pub was_sent: bool,
    /// Whether one of the actions publishes, and whether one runs a command. Either may take a change to its device.
    pub publishes: bool,
    pub runs: bool,
}

impl Cause {
    pub fn of_window() -> Self {
        Self::default()
    }

    pub fn of_view(view: ViewIndex) -> Self {
        Self { view: Some(view), ..Self::default() }
    }

    pub fn proposing(name: &Name, value: Value) -> Self {
        Self { proposed: Some(name.clone()), value: Some(value), ..Self::default() }
    }

    pub fn with_value(self, value: Option<Value>) -> Self {
        Self { value, ..self }
    }
}

impl Live {
    pub(super) fn lookup(&self, name: &str, cause: &Cause) -> Option<Value> {
        let whole = |points: f32| Value::from(f64::from(points.round()));
        let own = match name {
            "dx" => cause.translation.map(|translation| whole(translation.x)),
            "dy" => cause.translation.map(|translation| whole(translation.y)),
            _ if name == OWN_VALUE || cause.proposed.as_deref() == Some(name) => cause.value.clone(),
            _ => None,
        };
        own.or_else(|| self.get(name))
    }

    /// The named value that a placeholder stands for.
    fn subject<'a>(&'a self, name: &'a str, cause: &'a Cause) -> &'a str {
        let bound = cause.view.and_then(|view| self.scene.views[view.0].bind.as_deref());
        cause.proposed.as_deref().or(bound).filter(|_| name == OWN_VALUE).unwrap_or(name)
    }

    /// Refuses text that reads an unknown value, if that value `matters`.
    pub(super) fn require_known(
        &self,
        template: &Template,
        cause: &Cause,
        matters: impl Fn(&str) -> bool,
    ) -> Result<(), String> {
        let missing = template.names().filter(|name| self.lookup(name, cause).is_none());
        let mut subjects = missing.map(|name| self.subject(name, cause));
        subjects
            .find(|name| self.doubt(name).is_some() && matters(name))
            .map_or(Ok(()), |name| Err(unknown(name)))
    }

    /// Text for a device or a program, in which a value with `on` and `off` is its word.
    pub(super) fn fill_outgoing(
        &self,
        template: &Template,
        cause: &Cause,
        check: impl Fn(Option<String>) -> Result<String, String>,
    ) -> Result<String, String> {
        // A blank where a control's setting belongs would be taken for a setting.
        self.require_known(template, cause, |name| {
            self.bound_to(name).any(|it| self.resting_value(it).is_some())
        })?;
        let word = |name: &str, value: &Value| {
            Some(self.scene.words_of(self.subject(name, cause))?.spoken(value.is_on()).clone())
                .filter(|_| matches!(value, Value::Bool(_)))
        };
        template.render_checked(|name| self.lookup(name, cause), word, check)
    }
}

pub(super) fn unknown(name: &str) -> String {
    format!("`{name}` is unknown, so nothing was done")
}
