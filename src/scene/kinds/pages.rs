use std::sync::Arc;

use super::{Kind, KindInfo, Lettering, Outset, Role};
use crate::base::value::Value;
use crate::scene::keys::{Table, shape};
use crate::ui::{ViewId, Window};
use crate::widgets::Pages;

pub(super) const INFO: KindInfo = KindInfo {
    word: "pages",
    summary: "It shows one child at a time. Its value is that child's id.",
    role: Role::Pages,
    lettering: Lettering::Backed,
    text: None,
    takes_icon: false,
    idle_keys: &["accent"],
    read,
};

#[derive(Debug)]
struct Keys {
    has_dots: bool,
    is_swipeable: bool,
}

fn read(table: &Table) -> Arc<dyn Kind> {
    Arc::new(Keys {
        has_dots: table.read("dots", shape::flag().fixed(), "a dot for each page (false)").unwrap_or(false),
        is_swipeable: table
            .read("swipe", shape::flag().fixed(), "a swipe turns the page (true)")
            .unwrap_or(true),
    })
}

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, _: &dyn Outset) -> ViewId {
        window.add(parent, Pages::new().with_dots(self.has_dots).with_swiping(self.is_swipeable)).id()
    }

    fn held(&self, _: &Window, _: ViewId, value: Option<Value>) -> Option<Value> {
        value
    }
}
