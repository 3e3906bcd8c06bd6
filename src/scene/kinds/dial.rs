use std::sync::Arc;

use super::common::{change, number_entity, widget};
use super::gauge::GaugeKeys;
use super::{Kind, KindInfo, Lettering, Outset, Role, Shown};
use crate::base::value::Value;
use crate::base::wiring::EntityKind;
use crate::ui::{Alignment, Layout, ViewId, Window};
use crate::widgets::Dial;

pub(super) const INFO: KindInfo = KindInfo {
    word: "dial",
    summary: "A gauge that a finger turns. Children sit in its middle, in place of its number unless it has `text`.",
    role: Role::Dragged,
    lettering: Lettering::SeeThrough,
    text: Some("in place of the number"),
    takes_icon: false,
    idle_keys: &[],
    read: |table| Arc::new(Keys(GaugeKeys::read(table))),
};

#[derive(Debug)]
struct Keys(GaugeKeys);

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, _: &dyn Outset) -> ViewId {
        let view = window.add(parent, Dial::new(self.0.range)).id();
        self.update(window, view);
        view
    }

    fn update(&self, window: &mut Window, view: ViewId) {
        change(window, view, |dial: &mut Dial| {
            dial.set_range(self.0.range);
            dial.set_face(self.0.face);
            dial.set_mark(self.0.mark);
            dial.set_caption(&self.0.caption);
        });
    }

    fn show(&self, window: &mut Window, view: ViewId, shown: &Shown) {
        change(window, view, |dial: &mut Dial| {
            shown.text.into_iter().for_each(|text| dial.set_text(text));
            dial.set_value(shown.number().unwrap_or(f64::MIN));
            dial.set_certainty(shown.certainty());
        });
    }

    fn usual_layout(&self) -> Layout {
        Layout::column().align(Alignment::Center).justify(Alignment::Center)
    }

    fn position(&self, window: &Window, view: ViewId) -> Option<Value> {
        widget(window, view).map(|dial: &Dial| dial.value().into())
    }

    fn resting_value(&self) -> Option<Value> {
        Some(self.0.range.min().into())
    }

    fn entity(&self) -> Option<EntityKind> {
        number_entity(self.0.range)
    }
}
