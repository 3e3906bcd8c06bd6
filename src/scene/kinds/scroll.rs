use std::ops::RangeInclusive;
use std::sync::Arc;

use super::common::deceleration;
use super::{Kind, KindInfo, Lettering, Outset, Role};
use crate::scene::keys::{Schema, Table, shape};
use crate::ui::Layout;
use crate::ui::{ViewId, Window};
use crate::widgets::{Deceleration, ScrollView};

pub(super) const INFO: KindInfo = KindInfo {
    word: "scroll",
    summary: "It scrolls over the extent of its children.",
    role: Role::Plain,
    lettering: Lettering::Backed,
    text: None,
    takes_icon: false,
    idle_keys: &["accent"],
    read,
};

#[derive(Debug)]
struct Keys {
    is_horizontal: bool,
    deceleration: Deceleration,
    zoom: Option<RangeInclusive<f32>>,
}

fn read(table: &Table) -> Arc<dyn Kind> {
    let is_horizontal = table.read("horizontal", shape::flag().fixed(), "it lays them out in a row (false)");
    let limits = shape::of(Schema::List(&Schema::Number(0.05, 50.0)), |field| {
        let [least, most] = field.exactly("[least, most]")?.map(|limit| limit.number_in(0.05..=50.0));
        Some(least? as f32..=most? as f32)
            .filter(|it| !it.is_empty())
            .ok_or_else(|| field.expected("the least zoom first, such as [1, 4]"))
    });
    let zoom = table.read("zoom", limits.fixed(), "`[least, most]`: a pinch zooms about the fingers");
    Arc::new(Keys { is_horizontal: is_horizontal.unwrap_or(false), deceleration: deceleration(table), zoom })
}

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, _: &dyn Outset) -> ViewId {
        let view = if self.is_horizontal { ScrollView::horizontal() } else { ScrollView::new() };
        let view = self.zoom.clone().into_iter().fold(view, ScrollView::with_zoom);
        window.add(parent, view.with_deceleration(self.deceleration)).id()
    }

    fn usual_layout(&self) -> Layout {
        if self.is_horizontal { Layout::row() } else { Layout::column() }
    }
}
