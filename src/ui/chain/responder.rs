use std::any::Any;

use super::{Action, Context, LifeCycle};
use crate::hid::{KeyEvent, RemoteCommand, Shake};
use crate::ui::{TouchEvent, Window};

/// What a responder did with an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Response {
    /// It goes no further.
    Handled,
    /// It is offered to the next responder.
    Forward,
}

/// A link of the responder chain: a view, a controller, the application or its delegate.
///
/// Every method has a default that forwards.
#[expect(unused_variables, reason = "the names document the arguments")]
pub trait Responder: Any {
    /// Touches of one view that began, moved, ended or were cancelled.
    ///
    /// Whoever was told that a touch began is told exactly once that it ended or was cancelled.
    fn touches(&mut self, cx: &mut Context, event: &TouchEvent) -> Response {
        Response::Forward
    }

    /// A key of a hardware or on-screen keyboard.
    fn key(&mut self, cx: &mut Context, key: &KeyEvent) -> Response {
        Response::Forward
    }

    /// A media key.
    fn remote(&mut self, cx: &mut Context, command: RemoteCommand) -> Response {
        Response::Forward
    }

    /// A shake of the device.
    fn shake(&mut self, cx: &mut Context, shake: Shake) -> Response {
        Response::Forward
    }

    /// For a controller: its view comes into sight, or goes out of it.
    fn life_cycle(&mut self, cx: &mut Context, step: LifeCycle) {}

    /// Whether it would perform the named action now. A no is not a veto: the next responder is asked.
    fn can_perform(&self, window: &Window, action: &str) -> bool {
        false
    }

    /// Performs an action that [`Self::can_perform`] accepted.
    fn perform(&mut self, cx: &mut Context, action: &Action) {}
}
