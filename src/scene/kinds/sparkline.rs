use std::sync::Arc;

use super::common::{TEXT_KEYS, change};
use super::{Kind, KindInfo, Lettering, Outset, Role, Shown};
use crate::scene::keys::{Table, shape};
use crate::ui::{ViewId, Window};
use crate::widgets::Sparkline;

pub(super) const INFO: KindInfo = KindInfo {
    word: "sparkline",
    summary: "A value's latest numbers, one for each time that it is set.",
    role: Role::Meter,
    lettering: Lettering::Backed,
    text: None,
    takes_icon: false,
    idle_keys: TEXT_KEYS,
    read,
};

#[derive(Debug)]
struct Keys {
    samples: usize,
    min: Option<f64>,
    max: Option<f64>,
}

fn read(table: &Table) -> Arc<dyn Kind> {
    Arc::new(Keys {
        samples: table
            .read("samples", shape::count(2..=2000).fixed(), "how many it shows (60)")
            .unwrap_or(60)
            .into(),
        min: table.read("min", shape::any_number(), "the number at its foot (fitted)"),
        max: table.read("max", shape::any_number(), "the number at its top (fitted)"),
    })
}

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, outset: &dyn Outset) -> ViewId {
        let mut line = Sparkline::new(self.samples).with_limits(self.min, self.max);
        outset.history(self.samples).into_iter().for_each(|sample| line.push(sample));
        window.add(parent, line).id()
    }

    fn update(&self, window: &mut Window, view: ViewId) {
        change(window, view, |line: &mut Sparkline| *line = line.clone().with_limits(self.min, self.max));
    }

    fn show(&self, window: &mut Window, view: ViewId, shown: &Shown) {
        change(window, view, |line: &mut Sparkline| line.set_certainty(shown.certainty()));
    }

    fn add_sample(&self, window: &mut Window, view: ViewId, number: f64) {
        change(window, view, |line: &mut Sparkline| line.push(number));
    }
}
