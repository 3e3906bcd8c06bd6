use std::sync::Arc;

use super::common::{change, number_entity, range};
use super::{Kind, KindInfo, Lettering, Outset, Role, Shown};
use crate::base::value::Value;
use crate::base::wiring::EntityKind;
use crate::ui::{ViewId, Window};
use crate::widgets::{NumberRange, Stepper};

pub(super) const INFO: KindInfo = KindInfo {
    word: "stepper",
    summary: "A number between − and +.",
    role: Role::Stepped,
    lettering: Lettering::Backed,
    text: Some("in place of the number"),
    takes_icon: false,
    idle_keys: &[],
    read: |table| Arc::new(Keys { range: range(table) }),
};

#[derive(Debug)]
struct Keys {
    range: NumberRange,
}

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, _: &dyn Outset) -> ViewId {
        window.add(parent, Stepper::new(self.range)).id()
    }

    fn update(&self, window: &mut Window, view: ViewId) {
        change(window, view, |stepper: &mut Stepper| stepper.set_range(self.range));
    }

    fn show(&self, window: &mut Window, view: ViewId, shown: &Shown) {
        change(window, view, |stepper: &mut Stepper| {
            shown.text.into_iter().for_each(|text| stepper.set_text(text));
            stepper.set_value(shown.number().unwrap_or(f64::MIN));
            stepper.set_certainty(shown.certainty());
        });
    }

    fn resting_value(&self) -> Option<Value> {
        Some(self.range.min().into())
    }

    fn entity(&self) -> Option<EntityKind> {
        number_entity(self.range)
    }
}
