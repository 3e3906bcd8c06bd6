use std::sync::Arc;

use super::common::{Choice, change, widget};
use super::segmented::{read_options, select_entity};
use super::{Kind, KindInfo, Lettering, Outset, Role, Shown};
use crate::base::value::Value;
use crate::base::wiring::EntityKind;
use crate::ui::{ViewId, Window};
use crate::widgets::Dropdown;

pub(super) const INFO: KindInfo = KindInfo {
    word: "dropdown",
    summary: "One choice of up to 1,000, from a list that pops up.",
    role: Role::Chosen,
    lettering: Lettering::Backed,
    text: None,
    takes_icon: false,
    idle_keys: &[],
    read: |table| Arc::new(Keys { options: read_options(table, MOST_OPTIONS) }),
};

const MOST_OPTIONS: usize = 1000;

#[derive(Debug)]
struct Keys {
    options: Vec<Choice>,
}

impl Keys {
    fn widget(&self) -> Dropdown {
        let add = |all: Dropdown, it: &Choice| all.with_option(&it.text, it.icon, it.value.clone());
        self.options.iter().fold(Dropdown::default(), add)
    }
}

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, _: &dyn Outset) -> ViewId {
        window.add(parent, self.widget()).id()
    }

    fn update(&self, window: &mut Window, view: ViewId) {
        if let Some(dropdown) = window.downcast::<Dropdown>(view) {
            window.update(dropdown, |dropdown, cx| dropdown.set_options(cx, self.widget()));
        }
    }

    fn show(&self, window: &mut Window, view: ViewId, shown: &Shown) {
        change(window, view, |dropdown: &mut Dropdown| {
            match shown.value() {
                Some(value) => dropdown.set_value(value),
                None => dropdown.clear(),
            }
            dropdown.set_certainty(shown.certainty());
        });
    }

    fn held(&self, window: &Window, view: ViewId, _: Option<Value>) -> Option<Value> {
        widget::<Dropdown>(window, view)?.value().cloned()
    }

    fn entity(&self) -> Option<EntityKind> {
        select_entity(&self.options)
    }
}
