//! Named styles: appearance and layout keys that many views share.

use std::collections::BTreeMap;

use super::appearance::Appearance;
use super::arrangement::Arrangement;
use super::palette::Palette;
use super::reader::{Field, Read, Table};
use crate::base::text_file::unknown_name;
use crate::ui::Layout;

/// A scene's own style of the same name adds to one of these.
pub(super) const BUILT_IN: &str = r#"
card = { color = "surface", radius = 18, padding = 16 }
title = { font_size = 28, bold = true }
heading = { font_size = 20, bold = true }
caption = { font_size = 15, text_color = "muted" }
reading = { font_size = 44, bold = true }
primary = { color = "accent" }
danger = { color = "danger" }
"#;

pub(super) struct Styles<'a>(BTreeMap<&'a str, Vec<Field<'a>>>);

impl<'a> Styles<'a> {
    pub fn read(built_in: &Table<'a>, own: Option<Table<'a>>, palette: &Palette) -> Read<Self> {
        let mut styles = BTreeMap::<_, Vec<_>>::new();
        for &field in built_in.fields().iter().chain(own.iter().flat_map(Table::fields)) {
            // Checked here, so that a mistake in a style that is not used yet shows too.
            let table = field.table()?;
            Appearance::default().read(&table, palette)?;
            Arrangement::new(Layout::default()).read(&table)?;
            table.finish("style key")?;
            styles.entry(field.key).or_default().push(field);
        }
        Ok(Self(styles))
    }

    /// The tables of the styles that a `style` key names, in the order in which they apply.
    pub fn named_by(&self, table: &Table) -> Read<Vec<Table<'a>>> {
        let mut tables = Vec::new();
        for field in table.get("style").map(Field::one_or_more).unwrap_or_default() {
            let name = field.text()?;
            let parts = self
                .0
                .get(name)
                .ok_or_else(|| field.error(unknown_name("style", name, self.0.keys().copied())))?;
            for part in parts {
                tables.push(part.table()?);
            }
        }
        Ok(tables)
    }
}
