use std::sync::Arc;

use super::common::show_label;
use super::{Kind, KindInfo, Lettering, Outset, Role, Shown};
use crate::scene::keys::{Table, shape};
use crate::ui::{ViewId, Window};
use crate::widgets::Label;

pub(super) const INFO: KindInfo = KindInfo {
    word: "label",
    summary: "Text that wraps, and ends in … where it does not fit.",
    role: Role::Text,
    lettering: Lettering::Bare,
    text: Some("what it says (its value)"),
    takes_icon: true,
    idle_keys: &["accent"],
    read,
};

#[derive(Debug)]
struct Keys {
    max_lines: Option<u16>,
}

fn read(table: &Table) -> Arc<dyn Kind> {
    Arc::new(Keys {
        max_lines: table.read("max_lines", shape::count(1..=1000).fixed(), "the most that it wraps to"),
    })
}

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, _: &dyn Outset) -> ViewId {
        window.add(parent, self.max_lines.into_iter().fold(Label::new(""), Label::with_max_lines)).id()
    }

    fn show(&self, window: &mut Window, view: ViewId, shown: &Shown) {
        show_label(window, view, shown);
    }
}
