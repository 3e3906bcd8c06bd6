use std::sync::Arc;

use super::common::{TEXT_KEYS, change, range};
use super::{Kind, KindInfo, Lettering, Outset, Role, Shown};
use crate::ui::{ViewId, Window};
use crate::widgets::{NumberRange, ProgressBar};

pub(super) const INFO: KindInfo = KindInfo {
    word: "progress",
    summary: "A bar that shows a number.",
    role: Role::Meter,
    lettering: Lettering::Backed,
    text: None,
    takes_icon: false,
    idle_keys: TEXT_KEYS,
    read: |table| Arc::new(Keys { range: range(table) }),
};

#[derive(Debug)]
struct Keys {
    range: NumberRange,
}

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, _: &dyn Outset) -> ViewId {
        window.add(parent, ProgressBar::new(self.range)).id()
    }

    fn update(&self, window: &mut Window, view: ViewId) {
        change(window, view, |bar: &mut ProgressBar| bar.set_range(self.range));
    }

    fn show(&self, window: &mut Window, view: ViewId, shown: &Shown) {
        change(window, view, |bar: &mut ProgressBar| {
            bar.set_value(shown.number().unwrap_or(f64::MIN));
            bar.set_certainty(shown.certainty());
        });
    }
}
