use std::sync::Arc;

use super::{Kind, KindInfo, Lettering, Outset, Role};
use crate::base::value::Value;
use crate::ui::{ViewId, Window};
use crate::widgets::Navigation;

pub(super) const INFO: KindInfo = KindInfo {
    word: "navigation",
    summary: "A stack of [screens](screens.md), which are its children. It starts with the first, `push` slides another in, and `back` or a drag in from the left edge returns. Its value is the id in front.",
    role: Role::Navigation,
    lettering: Lettering::Backed,
    text: None,
    takes_icon: false,
    idle_keys: &["accent"],
    read: |_| Arc::new(Keys),
};

#[derive(Debug)]
struct Keys;

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, _: &dyn Outset) -> ViewId {
        window.add(parent, Navigation::new()).id()
    }

    fn held(&self, _: &Window, _: ViewId, value: Option<Value>) -> Option<Value> {
        value
    }
}
