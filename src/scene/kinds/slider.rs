use std::sync::Arc;

use super::common::{change, number_entity, range, show_caption, widget};
use super::{Kind, KindInfo, Lettering, Outset, Role, Shown};
use crate::base::value::Value;
use crate::base::wiring::EntityKind;
use crate::scene::keys::{Table, shape};
use crate::ui::{ViewId, Window};
use crate::widgets::{NumberRange, Slider};

pub(super) const INFO: KindInfo = KindInfo {
    word: "slider",
    summary: "A number. It is a fader if it is taller than wide.",
    role: Role::Dragged,
    lettering: Lettering::SeeThrough,
    text: Some("a line above its track, or below a fader"),
    takes_icon: true,
    idle_keys: &[],
    read,
};

#[derive(Debug)]
struct Keys {
    range: NumberRange,
    is_vertical: bool,
}

fn read(table: &Table) -> Arc<dyn Kind> {
    let range = range(table);
    let is_vertical =
        table.read("vertical", shape::flag().fixed(), "it is a fader, whatever its shape (false)");
    Arc::new(Keys { range, is_vertical: is_vertical.unwrap_or(false) })
}

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, _: &dyn Outset) -> ViewId {
        let slider = Slider::new(self.range);
        window.add(parent, if self.is_vertical { slider.vertical() } else { slider }).id()
    }

    fn update(&self, window: &mut Window, view: ViewId) {
        change(window, view, |slider: &mut Slider| slider.set_range(self.range));
    }

    fn show(&self, window: &mut Window, view: ViewId, shown: &Shown) {
        change(window, view, |slider: &mut Slider| {
            show_caption!(slider, shown);
            slider.set_value(shown.number().unwrap_or(f64::MIN));
            slider.set_certainty(shown.certainty());
        });
    }

    fn position(&self, window: &Window, view: ViewId) -> Option<Value> {
        widget(window, view).map(|slider: &Slider| slider.value().into())
    }

    fn resting_value(&self) -> Option<Value> {
        Some(self.range.min().into())
    }

    fn entity(&self) -> Option<EntityKind> {
        number_entity(self.range)
    }
}
