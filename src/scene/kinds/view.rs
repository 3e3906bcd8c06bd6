use std::sync::Arc;

use super::common::show_label;
use super::{Kind, KindInfo, Lettering, Outset, Role, Shown};
use crate::ui::{ViewId, Window};
use crate::widgets::{Container, Label};

pub(super) const INFO: KindInfo = KindInfo {
    word: "view",
    summary: "A rectangle that holds others. Empty, it is a spacer.",
    role: Role::Plain,
    lettering: Lettering::Bare,
    text: Some("words in its middle"),
    takes_icon: true,
    idle_keys: &["accent"],
    read: |_| Arc::new(Keys),
};

#[derive(Debug)]
struct Keys;

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, outset: &dyn Outset) -> ViewId {
        match outset.has_caption() {
            true => window.add(parent, Label::new("")).id(),
            false => window.add(parent, Container::new()).id(),
        }
    }

    fn is_a_surface(&self) -> bool {
        true
    }

    fn show(&self, window: &mut Window, view: ViewId, shown: &Shown) {
        show_label(window, view, shown);
    }
}
