use std::sync::Arc;

use std::path::PathBuf;

use super::common::TEXT_AND_ACCENT_KEYS;
use super::{Kind, KindInfo, Lettering, Outset, Picture, Role};
use crate::scene::keys::{Schema, Table, shape};
use crate::ui::{ViewId, Window};
use crate::widgets::{Fit, ImageView};

pub(super) const INFO: KindInfo = KindInfo {
    word: "image",
    summary: "A [picture](pictures.md) in a file, shown afresh when it changes.",
    role: Role::Plain,
    lettering: Lettering::Backed,
    text: None,
    takes_icon: false,
    idle_keys: TEXT_AND_ACCENT_KEYS,
    read,
};

const FITS: [(&str, Fit); 3] = [("contain", Fit::Contain), ("cover", Fit::Cover), ("fill", Fit::Fill)];

#[derive(Debug)]
struct Keys {
    path: Option<PathBuf>,
    fit: Fit,
    is_optional: bool,
}

fn read(table: &Table) -> Arc<dyn Kind> {
    Arc::new(Keys {
        path: table.read("path", shape::of(Schema::Text, |field| field.path()), "the file"),
        fit: table.read("fit", shape::choice("fit", &FITS).fixed(), "(`contain`)").unwrap_or_default(),
        is_optional: table
            .read(
                "optional",
                shape::flag().fixed(),
                "it may be missing at first, as may any that a value names (false)",
            )
            .unwrap_or(false),
    })
}

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, _: &dyn Outset) -> ViewId {
        window.add(parent, ImageView::new(None, self.fit)).id()
    }

    fn picture(&self) -> Option<Picture<'_>> {
        Some(Picture { path: self.path.as_ref()?, fit: self.fit, is_optional: self.is_optional })
    }
}
