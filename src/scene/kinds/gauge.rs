use std::sync::Arc;

use super::common::{change, range};
use super::{Kind, KindInfo, Lettering, Outset, Role, Shown};
use crate::scene::keys::{Table, shape};
use crate::ui::{ViewId, Window};
use crate::widgets::{Gauge, NumberRange};

pub(super) const INFO: KindInfo = KindInfo {
    word: "gauge",
    summary: "A dial that shows a number.",
    role: Role::Meter,
    lettering: Lettering::SeeThrough,
    text: Some("in place of the number"),
    takes_icon: false,
    idle_keys: &[],
    read,
};

#[derive(Debug)]
struct Keys {
    range: NumberRange,
    caption: String,
}

fn read(table: &Table) -> Arc<dyn Kind> {
    let range = range(table);
    let caption = table.read("caption", shape::caption(), "a few words under the number");
    Arc::new(Keys { range, caption: caption.unwrap_or_default() })
}

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, _: &dyn Outset) -> ViewId {
        let mut gauge = Gauge::new(self.range);
        gauge.set_caption(&self.caption);
        window.add(parent, gauge).id()
    }

    fn update(&self, window: &mut Window, view: ViewId) {
        change(window, view, |gauge: &mut Gauge| {
            gauge.set_range(self.range);
            gauge.set_caption(&self.caption);
        });
    }

    fn show(&self, window: &mut Window, view: ViewId, shown: &Shown) {
        change(window, view, |gauge: &mut Gauge| {
            shown.text.into_iter().for_each(|text| gauge.set_text(text));
            gauge.set_value(shown.number());
            gauge.set_certainty(shown.certainty());
        });
    }
}
