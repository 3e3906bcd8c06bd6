use std::sync::Arc;

use super::common::{change, show_caption};
use super::{Kind, KindInfo, Lettering, Outset, Role, Shown};
use crate::base::value::Value;
use crate::base::wiring::EntityKind;
use crate::ui::{ViewId, Window};
use crate::widgets::Button;

pub(super) const INFO: KindInfo = KindInfo {
    word: "button",
    summary: "With `bind` it is lit while the value is on, and toggles it unless it has `on_tap`.",
    role: Role::Tapped,
    lettering: Lettering::Backed,
    text: Some("what it says"),
    takes_icon: true,
    idle_keys: &[],
    read: |_| Arc::new(Keys),
};

#[derive(Debug)]
struct Keys;

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, _: &dyn Outset) -> ViewId {
        window.add(parent, Button::new("")).id()
    }

    fn show(&self, window: &mut Window, view: ViewId, shown: &Shown) {
        change(window, view, |button: &mut Button| {
            show_caption!(button, shown);
            button.set_selected(shown.value().is_some_and(Value::is_on));
            button.set_certainty(shown.certainty());
        });
    }

    fn resting_value(&self) -> Option<Value> {
        Some(false.into())
    }

    fn held(&self, _: &Window, _: ViewId, value: Option<Value>) -> Option<Value> {
        value.map(|value| value.is_on().into())
    }

    fn entity(&self) -> Option<EntityKind> {
        Some(EntityKind::Switch)
    }
}
