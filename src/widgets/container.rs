use crate::ui::{Responder, View};

/// A plain rectangle. It shows its [`Style`](crate::ui::Style) and holds other views.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Container {}

impl Container {
    /// An empty container.
    pub fn new() -> Self {
        Self {}
    }
}

impl Responder for Container {}

impl View for Container {
    fn is_confined(&self) -> bool {
        true
    }
}
