//! What a stock view shows, in words, for a script that cannot see.

use super::key_cap::{KeyCap, Legend};
use super::overlay::{Dialog, LockScreen};
use super::{
    Button, Chart, ColorPicker, Dial, Dropdown, Gauge, Label, Notice, Slider, Stepper, Switch, TextField,
};
use crate::ui::{View, ViewId, Window};

pub(crate) struct Description {
    pub kind: &'static str,
    pub text: Option<String>,
}

pub(crate) fn describe(window: &Window, view: ViewId) -> Description {
    fn of<V: View>(
        (window, view): (&Window, ViewId),
        kind: &'static str,
        text: impl FnOnce(&V) -> Option<String>,
    ) -> Option<Description> {
        Some(Description { kind, text: text(window.get(window.downcast::<V>(view)?)?) })
    }
    let (it, any) = ((window, view), |text: &str| (!text.is_empty()).then(|| text.to_owned()));
    let key = |key: &KeyCap| match key.legend {
        Legend::Character(character) => Some(character.into()),
        Legend::Word(word) => Some(word.into()),
        Legend::Icon(_) => None,
    };
    of(it, "label", |label: &Label| Some(label.text().into()))
        .or_else(|| of(it, "button", |button: &Button| any(button.text())))
        .or_else(|| of(it, "switch", |switch: &Switch| any(switch.text())))
        .or_else(|| of(it, "slider", |slider: &Slider| any(slider.text())))
        .or_else(|| of(it, "stepper", |stepper: &Stepper| Some(stepper.reading())))
        .or_else(|| of(it, "dropdown", |dropdown: &Dropdown| Some(dropdown.text())))
        .or_else(|| of(it, "gauge", |gauge: &Gauge| Some(gauge.reading(window.locale()))))
        .or_else(|| of(it, "dial", |dial: &Dial| dial.reading(window.locale())))
        .or_else(|| of(it, "chart", |_: &Chart| None))
        .or_else(|| of(it, "color_picker", |_: &ColorPicker| None))
        .or_else(|| of(it, "text_field", TextField::public_text))
        .or_else(|| of(it, "key", key))
        .or_else(|| of(it, "notice", |notice: &Notice| any(notice.text())))
        .or_else(|| of(it, "confirm", |dialog: &Dialog| any(dialog.question())))
        .or_else(|| of(it, "pin_lock", |lock: &LockScreen| Some(lock.heading())))
        .unwrap_or(Description { kind: "view", text: None })
}
