use std::sync::Arc;

use super::common::{chosen, show_choices};
use super::{Kind, KindInfo, Lettering, Outset, Role, Shown};
use crate::base::value::Value;
use crate::ui::{ViewId, Window};
use crate::widgets::Segmented;

pub(super) const INFO: KindInfo = KindInfo {
    word: "tabs",
    summary: "A tab for each page, named by the page's `title` and `tab_icon`.",
    role: Role::Tabs,
    lettering: Lettering::Backed,
    text: None,
    takes_icon: false,
    idle_keys: &[],
    read: |_| Arc::new(Keys),
};

#[derive(Debug)]
struct Keys;

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, _: &dyn Outset) -> ViewId {
        window.add(parent, Segmented::default()).id()
    }

    fn show(&self, window: &mut Window, view: ViewId, shown: &Shown) {
        show_choices(window, view, shown.pages, shown);
    }

    fn held(&self, window: &Window, view: ViewId, value: Option<Value>) -> Option<Value> {
        chosen(window, view).or(value)
    }
}
