use std::sync::Arc;

use super::common::{TEXT_AND_ACCENT_KEYS, change, widget};
use super::{Kind, KindInfo, Lettering, Outset, Role, Shown};
use crate::base::color::Color;
use crate::base::value::Value;
use crate::base::wiring::EntityKind;
use crate::ui::{ViewId, Window};
use crate::widgets::ColorPicker;

pub(super) const INFO: KindInfo = KindInfo {
    word: "color_picker",
    summary: "A colour wheel, with a bar for brightness. Its value is `#rrggbb`.",
    role: Role::Dragged,
    lettering: Lettering::Backed,
    text: None,
    takes_icon: false,
    idle_keys: TEXT_AND_ACCENT_KEYS,
    read: |_| Arc::new(Keys),
};

#[derive(Debug)]
struct Keys;

/// `#rrggbb` or `#rgb`, in any letter case.
fn color_of(value: &Value) -> Option<Color> {
    let Value::Text(text) = value else { return None };
    let hex = text.trim().strip_prefix('#').filter(|hex| matches!(hex.len(), 3 | 6))?;
    let append = |rgb: u32, digit: char| {
        let digit = digit.to_digit(16)?;
        Some(if hex.len() == 3 { rgb * 256 + digit * 17 } else { rgb * 16 + digit })
    };
    hex.chars().try_fold(0, append).map(Color::hex)
}

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, _: &dyn Outset) -> ViewId {
        window.add(parent, ColorPicker::new()).id()
    }

    fn show(&self, window: &mut Window, view: ViewId, shown: &Shown) {
        change(window, view, |picker: &mut ColorPicker| {
            shown.value().and_then(color_of).into_iter().for_each(|color| picker.set_color(color));
            picker.set_certainty(shown.certainty());
        });
    }

    fn held(&self, window: &Window, view: ViewId, value: Option<Value>) -> Option<Value> {
        value.and(self.position(window, view))
    }

    fn position(&self, window: &Window, view: ViewId) -> Option<Value> {
        widget(window, view).map(ColorPicker::value)
    }

    fn resting_value(&self) -> Option<Value> {
        Some(ColorPicker::new().value())
    }

    fn entity(&self) -> Option<EntityKind> {
        Some(EntityKind::Text)
    }

    fn accepts(&self, value: &Value) -> Option<bool> {
        Some(color_of(value).is_some())
    }
}
