//! Named styles: look and layout keys that many views share.

use std::collections::BTreeMap;

use super::appearance::{Look, read_font};
use super::arrangement::Arrangement;
use super::includes::Documents;
use crate::base::text_file::unknown_name;
use crate::scene::keys::{Computed, Field, Read, Reader, Schema, Table};
use crate::ui::Layout;

/// A scene's own style of the same name adds to one of these.
pub(in crate::scene) const BUILT_IN: &str = r#"
card = { color = "surface", radius = 18, padding = 16 }
title = { font_size = 28, bold = true }
heading = { font_size = 20, bold = true }
caption = { font_size = 15, text_color = "muted" }
reading = { font_size = 44, bold = true }
primary = { color = "accent" }
danger = { color = "danger" }
"#;
const MOST_NAMED: usize = 64;

#[derive(Default)]
pub(super) struct Styles<'a>(BTreeMap<&'a str, Vec<Field<'a>>>);

impl<'a> Styles<'a> {
    pub fn read(documents: &'a Documents, reader: &'a Reader) -> Self {
        let mut styles = BTreeMap::<_, Vec<_>>::new();
        let built_in = documents.built_in_styles.whole(reader).entries();
        for field in built_in.into_iter().chain(documents.entries("style", reader)) {
            // Checked here, so that a mistake in a style that is not used yet shows too.
            let parts = styles.entry(field.key()).or_default();
            parts.extend(reader.keep(field.table()).inspect(Self::check).map(|_| field));
        }
        Self(styles)
    }

    pub fn check(table: &Table) {
        Computed::read(Look::default(), [table], Look::read);
        read_font(table);
        Computed::read(Arrangement::new(Layout::default()), [table], Arrangement::read);
        table.finish("style key");
    }

    /// The tables of the styles that a `style` key names, in the order in which they apply.
    pub fn named_by(&self, table: &Table) -> Vec<Table<'a>> {
        let meaning = "one or more named styles. A later one wins, and the view's own keys win over all.";
        let named = table.section("Look", || table.allow("style", Schema::OneOrMore(&Schema::Text), meaning));
        let named = named.and_then(|field| table.reader().keep(field.at_most(MOST_NAMED, "styles")));
        let parts = named.into_iter().flatten().filter_map(|field| table.reader().keep(self.parts(field)));
        parts.flatten().filter_map(|part| part.table().ok()).collect()
    }

    fn parts(&self, field: Field) -> Read<&[Field<'a>]> {
        let name = field.settled_text()?.ok_or_else(|| {
            field.error(
                "`style` is settled when the scene loads; write when = { if = \"...\", style = \"...\" }",
            )
        })?;
        let parts = self.0.get(&*name).map(Vec::as_slice);
        parts.ok_or_else(|| field.error(unknown_name("style", &name, self.0.keys().copied())))
    }
}
