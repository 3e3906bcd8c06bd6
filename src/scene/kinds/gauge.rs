use std::sync::Arc;

use super::common::{change, range};
use super::{Kind, KindInfo, Lettering, Outset, Role, Shown};
use crate::scene::keys::{Field, Read, Schema, Table, shape};
use crate::ui::{ViewId, Window};
use crate::widgets::{Gauge, GaugeFace, NumberRange};

pub(super) const INFO: KindInfo = KindInfo {
    word: "gauge",
    summary: "An arc that shows a number.",
    role: Role::Meter,
    lettering: Lettering::SeeThrough,
    text: Some("in place of the number"),
    takes_icon: false,
    idle_keys: &[],
    read: |table| Arc::new(GaugeKeys::read(table)),
};

/// A dial has them too.
#[derive(Debug)]
pub(super) struct GaugeKeys {
    pub range: NumberRange,
    pub face: GaugeFace,
    pub mark: Option<f64>,
    pub caption: String,
}

impl GaugeKeys {
    pub fn read(table: &Table) -> Self {
        let range = range(table);
        let caption = table.read("caption", shape::caption(), "a few words under the number");
        let thickness =
            table.read("thickness", shape::measure(1.0..=1000.0), "of its arc (it grows with the view)");
        let start = table.read(
            "start",
            shape::measure(-360.0..=360.0),
            "where `min` is, in degrees clockwise from the top (the gap is at the bottom; 0 for a full ring)",
        );
        let sweep = table.read("sweep", shape::measure(1.0..=360.0), "degrees from `min` to `max` (270)");
        let ticks = table.read("ticks", shape::count(0..=361), "how many marks, with one at each end (0)");
        let numbers = table.read("numbers", shape::flag(), "the ticks have numbers, as many as fit (false)");
        let needle = table.read("needle", shape::flag(), "a needle points to the value (false)");
        let (has_numbers, has_needle) = (numbers == Some(true), needle == Some(true));
        let face = GaugeFace { thickness, start, sweep, ticks: ticks.unwrap_or(0), has_numbers, has_needle };
        // As wording, so that while it is unknown only the dot is missing, and the dial still works.
        let mark = table.read(
            "mark",
            shape::of(Schema::Caption, mark),
            "a second number, as a dot on the arc, such as `\"{{ temperature }}\"`",
        );
        Self { range, face, mark: mark.flatten(), caption: caption.unwrap_or_default() }
    }
}

fn mark(field: Field) -> Read<Option<f64>> {
    match field.as_number().or_else(|| field.as_str()?.trim().replace(',', ".").parse().ok()) {
        None if field.is_written() => Err(field.expected("a number, or a value as it is written in text")),
        number => Ok(number),
    }
}

impl Kind for GaugeKeys {
    fn add(&self, window: &mut Window, parent: ViewId, _: &dyn Outset) -> ViewId {
        let view = window.add(parent, Gauge::new(self.range)).id();
        self.update(window, view);
        view
    }

    fn update(&self, window: &mut Window, view: ViewId) {
        change(window, view, |gauge: &mut Gauge| {
            gauge.set_range(self.range);
            gauge.set_face(self.face);
            gauge.set_mark(self.mark);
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
