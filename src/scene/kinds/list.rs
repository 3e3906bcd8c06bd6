use std::sync::Arc;

use super::common::deceleration;
use super::{Kind, KindInfo, Lettering, Outset, Role};
use crate::scene::keys::{Table, shape};
use crate::ui::Layout;
use crate::ui::{ViewId, Window};
use crate::widgets::{Deceleration, ListView};

pub(super) const INFO: KindInfo = KindInfo {
    word: "list",
    summary: "A scrolling column of equal rows, of which only those in sight exist. The rows are its children, `gap` apart (6). With `bind`, it has instead a row for each line of the value or each item of a JSON array, and in `on_tap`, `value` is the row.",
    role: Role::Rows,
    lettering: Lettering::Backed,
    text: None,
    takes_icon: false,
    idle_keys: &["accent"],
    read,
};

const ROW_GAP: f32 = 6.0;

#[derive(Debug)]
struct Keys {
    row_height: f32,
    deceleration: Deceleration,
}

fn read(table: &Table) -> Arc<dyn Kind> {
    let row_height =
        table.read("row_height", shape::measure(8.0..=2000.0).fixed(), "with the gap below it (56)");
    Arc::new(Keys { row_height: row_height.unwrap_or(56.0), deceleration: deceleration(table) })
}

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, outset: &dyn Outset) -> ViewId {
        let (builder, remover) = (outset.rows(), outset.rows());
        let list =
            ListView::new(self.row_height, 0, move |window, row, index| builder.build(window, row, index))
                .with_discard(move |window, row| remover.discard(window, row))
                .with_deceleration(self.deceleration);
        window.add(parent, list).id()
    }

    fn usual_layout(&self) -> Layout {
        Layout::column().gap(ROW_GAP)
    }
}
