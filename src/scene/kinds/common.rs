//! What several kinds have in common.

use super::Shown;
use crate::base::value::Value;
use crate::base::wiring::EntityKind;
use crate::draw::Icon;
use crate::scene::keys::{Table, shape};
use crate::ui::{View, ViewId, Window};
use crate::widgets::{Deceleration, Label, NumberRange, Segmented};

pub(super) const TEXT_KEYS: &[&str] = &["text_color", "font_size", "bold", "text_align"];
pub(super) const TEXT_AND_ACCENT_KEYS: &[&str] = &["text_color", "font_size", "bold", "text_align", "accent"];
const DECELERATIONS: [(&str, Deceleration); 2] =
    [("normal", Deceleration::Normal), ("fast", Deceleration::Fast)];

/// One segment or tab.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::scene) struct Choice {
    pub text: String,
    pub icon: Option<Icon>,
    pub value: Value,
}

pub(super) fn change<V: View>(window: &mut Window, view: ViewId, change: impl FnOnce(&mut V)) {
    if let Some(handle) = window.downcast::<V>(view) {
        window.update(handle, |widget, _| change(widget));
    }
}

pub(super) fn widget<V: View>(window: &Window, view: ViewId) -> Option<&V> {
    window.get(window.downcast(view)?)
}

/// Gives a widget the text and the icon, where they have changed.
macro_rules! show_caption {
    ($widget:ident, $shown:ident) => {{
        $shown.text.into_iter().for_each(|text| $widget.set_text(text));
        $shown.icon.into_iter().for_each(|icon| $widget.set_icon(icon));
    }};
}
pub(super) use show_caption;

pub(super) fn show_label(window: &mut Window, view: ViewId, shown: &Shown) {
    if shown.text.is_some() || shown.icon.is_some() {
        change(window, view, |label: &mut Label| show_caption!(label, shown));
    }
}

pub(super) fn show_choices(window: &mut Window, view: ViewId, choices: &[Choice], shown: &Shown) {
    change(window, view, |control: &mut Segmented| {
        control.set_segments(choices.iter().map(|choice| (&*choice.text, choice.icon, &choice.value)));
        match shown.value() {
            Some(value) => control.set_value(value),
            None => control.clear(),
        }
        control.set_certainty(shown.certainty());
    });
}

pub(super) fn chosen(window: &Window, view: ViewId) -> Option<Value> {
    widget::<Segmented>(window, view)?.value().cloned()
}

pub(super) fn deceleration(table: &Table) -> Deceleration {
    let shape = shape::choice("deceleration", &DECELERATIONS).fixed();
    table.read("deceleration", shape, "`fast` makes flings a fifth as long (`normal`)").unwrap_or_default()
}

pub(super) fn range(table: &Table) -> NumberRange {
    let limit = || shape::number(-1e15..=1e15);
    let min = table.read("min", limit(), "the least number (0)").unwrap_or(0.0);
    let max = table.read("max", limit(), "the greatest (100)").unwrap_or(100.0);
    let step = table.read(
        "step",
        shape::number(1e-9..=2e15),
        "how far apart its numbers are (1 if `min` and `max` are at least 10 apart, and otherwise finer)",
    );
    if max - min < 1e-9 {
        table.complain(&["max", "min"], format!("`max` ({max}) must be above `min` ({min})"));
    } else if step.is_some_and(|step| step > max - min) {
        table.complain(
            &["step", "max", "min"],
            format!("`step` must be at most {}, the whole range", max - min),
        );
    }
    NumberRange::new(min, max).with_step(step.unwrap_or(0.0))
}

pub(super) fn number_entity(range: NumberRange) -> Option<EntityKind> {
    Some(EntityKind::Number { min: range.min(), max: range.max(), step: range.step() })
}
