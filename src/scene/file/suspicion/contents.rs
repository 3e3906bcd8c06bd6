//! Views that load, but cannot show what they are given.

use super::Review;
use crate::scene::expression::{Data, Datum, Format};
use crate::scene::file::outline::Entry;
use crate::scene::file::view::Template;
use crate::scene::format1::Text;
use crate::scene::kinds::Role;

impl Review<'_> {
    pub(super) fn contents(&mut self, entry: &Entry, view: &Template) {
        self.picture_path(entry, view);
        self.listed_objects(entry, view);
    }

    /// With `optional`, a path that can never name a file is no mistake.
    fn picture_path(&mut self, entry: &Entry, view: &Template) {
        let Some(field) = entry.field("path").filter(|_| view.info.word == "image") else { return };
        let path = field.as_str().unwrap_or_default();
        let braced = Text::parse(path).ok().filter(|_| !field.holds_jinja());
        if ["http://", "https://"].iter().any(|scheme| path.starts_with(scheme)) {
            self.warn(
                field,
                "`path` names a file, so nothing is fetched; have a command download the picture",
            );
        } else if let Some(name) = braced.iter().flat_map(Text::names).next() {
            let advice = self.in_format_2(format!("write {{{{ {name} }}}}"));
            self.warn(field, format!("these braces are part of the file's name; for the value, {advice}"));
        }
    }

    fn listed_objects(&mut self, entry: &Entry, view: &Template) {
        let bound = view.binding.name().zip(entry.field("bind"));
        let Some((name, field)) = bound.filter(|_| view.role() == Role::Rows && !view.has_rows) else {
            return;
        };
        let Some(initial) = self.scene.declared(name).and_then(|spec| spec.initial.as_ref()) else { return };
        let Datum::List(items) = Data::spelt_by(initial).open() else { return };
        if items.iter().any(|item| matches!(item.open(), Datum::Map(_))) {
            let advice = self.in_format_2(format!("replace `bind` by a child with for = \"item in {name}\""));
            self.warn(field, format!("the items of `{name}` are objects, so each row shows JSON; {advice}"));
        }
    }

    fn in_format_2(&self, advice: String) -> String {
        match self.scene.format {
            Format::One => format!("run `touchchain upgrade`, and then {advice}"),
            Format::Two => advice,
        }
    }
}
