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
    is_marquee: bool,
}

fn read(table: &Table) -> Arc<dyn Kind> {
    let max_lines = table.read("max_lines", shape::count(1..=1000).fixed(), "the most that it wraps to");
    let meaning = "its text is one line, which [slides past](text.md#marquee) if it does not fit (false)";
    let is_marquee = table.read("marquee", shape::flag().fixed(), meaning) == Some(true);
    if is_marquee && max_lines.is_some_and(|lines| lines > 1) {
        table.complain(&["max_lines"], "a `marquee` has only one line");
    }
    Arc::new(Keys { max_lines, is_marquee })
}

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, _: &dyn Outset) -> ViewId {
        let label = self.max_lines.into_iter().fold(Label::new(""), Label::with_max_lines);
        window.add(parent, if self.is_marquee { label.with_marquee() } else { label }).id()
    }

    fn show(&self, window: &mut Window, view: ViewId, shown: &Shown) {
        show_label(window, view, shown);
    }
}
