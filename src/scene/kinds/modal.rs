use std::sync::Arc;

use super::{Kind, KindInfo, Lettering, Outset, Role};
use crate::ui::{Layout, ViewId, Window};
use crate::widgets::Modal;

pub(super) const SHEET: KindInfo = KindInfo {
    word: "sheet",
    summary: "A [card](screens.md#sheets-and-pop-ups) that `present` slides up from the bottom of the screen. `dismiss`, a tap outside or a drag down closes it.",
    role: Role::Modal,
    lettering: Lettering::Backed,
    text: None,
    takes_icon: false,
    idle_keys: &["accent"],
    read: |_| Arc::new(Keys(Modal::sheet)),
};

pub(super) const POPUP: KindInfo = KindInfo {
    word: "popup",
    summary: "A [card](screens.md#sheets-and-pop-ups) that `present` shows in the middle of the screen. `dismiss` or a tap outside closes it.",
    read: |_| Arc::new(Keys(Modal::popup)),
    ..SHEET
};

#[derive(Debug)]
struct Keys(fn() -> Modal);

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, _: &dyn Outset) -> ViewId {
        window.add(parent, self.0()).id()
    }

    fn usual_layout(&self) -> Layout {
        self.0().usual_layout()
    }
}
