use std::sync::Arc;

use super::common::{change, widget};
use super::{Kind, KindInfo, Lettering, Outset, Role, Shown};
use crate::base::value::Value;
use crate::base::wiring::EntityKind;
use crate::scene::keys::{Table, shape};
use crate::ui::{ViewId, Window};
use crate::widgets::{KeyboardKind, KeyboardLayout, NumberLimits, TextField};

pub(super) const INFO: KindInfo = KindInfo {
    word: "text_field",
    summary: "A line of text, with an on-screen keyboard. With `min`, `max` or the `number` keyboard it passes on only a number in range, though a password may be any digits.",
    role: Role::Typed,
    lettering: Lettering::Backed,
    text: Some("what it starts with, if it has no value"),
    takes_icon: false,
    idle_keys: &[],
    read,
};

const KEYBOARDS: [(&str, KeyboardKind); 3] =
    [("text", KeyboardKind::Text), ("number", KeyboardKind::Number), ("none", KeyboardKind::None)];

#[derive(Debug)]
struct Keys {
    placeholder: String,
    is_password: bool,
    keyboard: KeyboardKind,
    keyboard_layout: Option<KeyboardLayout>,
    limits: Option<NumberLimits>,
}

fn read(table: &Table) -> Arc<dyn Kind> {
    let placeholder = table.read("placeholder", shape::wording(), "a hint that shows while it is empty");
    let is_password = table.read(
        "password",
        shape::flag().fixed(),
        "it shows dots, and takes no `bind`: pass `value` on from `on_submit`. Prefer `publish` to `run` for that, \
         since other users of the machine can read a program's arguments. (false)",
    ) == Some(true);
    let limits = NumberLimits {
        min: table.read("min", shape::any_number(), "the least number that it takes"),
        max: table.read("max", shape::any_number(), "the greatest"),
    };
    if let (Some(min), Some(max)) = (limits.min, limits.max)
        && max < min
    {
        table.complain(&["max", "min"], format!("`max` ({max}) must not be below `min` ({min})"));
    }
    let has_limit = table.has("min") || table.has("max");
    let keyboard = table
        .read(
            "keyboard",
            shape::choice("keyboard", &KEYBOARDS).fixed(),
            "(`number` with a limit, otherwise `text`)",
        )
        .unwrap_or(if has_limit { KeyboardKind::Number } else { KeyboardKind::Text });
    let keyboard_layout = table.read(
        "keyboard_layout",
        shape::keyboard_layout(),
        "its [letters](text.md#keyboards) (the scene's)",
    );
    // A code is digits, but no quantity.
    let is_number = has_limit || (keyboard == KeyboardKind::Number && !is_password);
    let (placeholder, limits) = (placeholder.unwrap_or_default(), is_number.then_some(limits));
    Arc::new(Keys { placeholder, is_password, keyboard, keyboard_layout, limits })
}

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, _: &dyn Outset) -> ViewId {
        let field = TextField::new().with_keyboard(self.keyboard);
        let mut field = self.keyboard_layout.into_iter().fold(field, TextField::with_keyboard_layout);
        field.set_hints(&self.placeholder, self.limits);
        window.add(parent, if self.is_password { field.password() } else { field }).id()
    }

    fn update(&self, window: &mut Window, view: ViewId) {
        change(window, view, |field: &mut TextField| field.set_hints(&self.placeholder, self.limits));
    }

    fn show(&self, window: &mut Window, view: ViewId, shown: &Shown) {
        let is_being_edited = window.first_responder() == Some(view);
        change(window, view, |field: &mut TextField| {
            shown.text.into_iter().for_each(|text| field.set_text(text));
            if shown.held.is_some() && !is_being_edited {
                field.set_text(shown.value().map(Value::to_string).unwrap_or_default());
                field.set_certainty(shown.certainty());
            }
        });
    }

    fn resting_value(&self) -> Option<Value> {
        Some("".into())
    }

    fn held(&self, window: &Window, view: ViewId, _: Option<Value>) -> Option<Value> {
        Some(widget::<TextField>(window, view)?.text().into())
    }

    fn entity(&self) -> Option<EntityKind> {
        Some(EntityKind::Text)
    }

    fn accepts(&self, value: &Value) -> Option<bool> {
        Some(self.limits?.accept(&value.to_string()))
    }

    fn is_secret(&self) -> bool {
        self.is_password
    }
}
