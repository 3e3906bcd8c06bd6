use std::sync::Arc;

use super::common::deceleration;
use super::{Kind, KindInfo, Lettering, Outset, Role};
use crate::scene::keys::{Table, shape};
use crate::ui::Layout;
use crate::ui::{ViewId, Window};
use crate::widgets::{Deceleration, ScrollView};

pub(super) const INFO: KindInfo = KindInfo {
    word: "scroll",
    summary: "It scrolls over the extent of its children.",
    role: Role::Plain,
    lettering: Lettering::Backed,
    text: None,
    takes_icon: false,
    idle_keys: &["accent"],
    read,
};

#[derive(Debug)]
struct Keys {
    is_horizontal: bool,
    deceleration: Deceleration,
}

fn read(table: &Table) -> Arc<dyn Kind> {
    let is_horizontal = table.read("horizontal", shape::flag().fixed(), "it lays them out in a row (false)");
    Arc::new(Keys { is_horizontal: is_horizontal.unwrap_or(false), deceleration: deceleration(table) })
}

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, _: &dyn Outset) -> ViewId {
        let view = if self.is_horizontal { ScrollView::horizontal() } else { ScrollView::new() };
        window.add(parent, view.with_deceleration(self.deceleration)).id()
    }

    fn usual_layout(&self) -> Layout {
        if self.is_horizontal { Layout::row() } else { Layout::column() }
    }
}
