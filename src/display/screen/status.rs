use serde::Serialize;

use crate::display::output::{Description, Power};

/// What `ctl status` says about the display.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct ScreenStatus {
    pub(super) state: State,
    pub(super) power: Power,
    #[serde(flatten)]
    pub(super) output: Option<Description>,
    /// Why it is waiting, with the fix.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) problem: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum State {
    Attached,
    Waiting,
    Suspended,
    Headless,
    #[cfg(feature = "window")]
    Window,
}

impl ScreenStatus {
    #[cfg(test)]
    pub(in crate::display) fn waiting() -> Self {
        Self { state: State::Waiting, power: Power::On, output: None, problem: None }
    }

    pub(in crate::display) fn connector(&self) -> Option<&str> {
        self.output.as_ref()?.hardware.as_ref()?.connector.as_deref()
    }
}
