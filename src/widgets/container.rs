use crate::ui::{Context, Responder, Response, TouchEvent, View};

/// A plain rectangle. It shows its [`Style`](crate::ui::Style) and holds other views.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Container {
    handles_touches: bool,
}

impl Container {
    /// One that forwards its touches up the chain.
    pub fn new() -> Self {
        Self::default()
    }

    /// One that takes touches, and does nothing with them.
    pub fn absorbing() -> Self {
        Self { handles_touches: true }
    }
}

impl Responder for Container {
    fn touches(&mut self, _: &mut Context, _: &TouchEvent) -> Response {
        if self.handles_touches { Response::Handled } else { Response::Forward }
    }
}

impl View for Container {}
