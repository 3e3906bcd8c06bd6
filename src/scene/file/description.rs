//! Every key of format 2, found by having each reader ask an empty table for all that it could take.

use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::Reading;
use super::actions::Supply;
use super::arrangement::read_layout;
use super::lock::LockSpec;
use super::outline::{Entry, Outline, TemplateId};
use super::styles::Styles;
use super::touch::{ControllerSpec, GestureSpec};
use super::values::ValueSpec;
use crate::base::text_file::TextFile;
use crate::scene::expression::Format;
use crate::scene::keys::{Document, KeyDoc, Palette, Reader, Table};
use crate::scene::kinds::{self, KindInfo};
use crate::ui::Layout;

pub(in crate::scene) struct Description {
    pub top: Vec<KeyDoc>,
    pub kinds: Vec<(&'static KindInfo, Vec<KeyDoc>)>,
    /// By the names that `Schema::Table` gives.
    pub tables: Vec<(&'static str, Vec<KeyDoc>)>,
}

pub(in crate::scene) fn describe() -> Description {
    let document =
        Document::parse(TextFile::new("", ""), PathBuf::new(), Format::Two).expect("no text is TOML");
    let (reader, styles, declared) = (Reader::describing(), Styles::default(), FxHashMap::default());
    let mut outline = Outline::default();
    let blank = |kind| Entry { kind, ..Entry::new(document.whole(&reader), None) };
    outline.entries.extend(kinds::ALL.iter().map(blank));
    let reading = Reading::new(&styles, &outline, &declared, true);
    let keys = |ask: &dyn Fn(&Table)| {
        let table = document.table(&reader);
        ask(&table);
        table.into_docs()
    };
    let kind = |(index, info)| (info, keys(&|table| _ = reading.template(TemplateId(index), table)));
    Description {
        top: keys(&|table| _ = (reading.top(table), Palette::read(table))),
        kinds: kinds::ALL.iter().enumerate().map(kind).collect(),
        tables: vec![
            ("value", keys(&|table| _ = ValueSpec::read("".into(), table))),
            ("action", keys(&|table| _ = reading.step(table, Supply::Value))),
            ("trigger", keys(&|table| _ = reading.trigger(table))),
            ("lock", keys(&|table| _ = LockSpec::read(table))),
            ("on_remote", keys(&|table| _ = reading.remote(table))),
            ("controller", keys(&|table| _ = ControllerSpec::read(table))),
            ("gestures", keys(&|table| _ = GestureSpec::read(table))),
            ("rule", keys(&|table| _ = reading.rule(table, &kinds::ALL[0]))),
            ("style", keys(&Styles::check)),
            ("portrait", keys(&|table| read_layout(&mut Layout::default(), table))),
        ],
    }
}
