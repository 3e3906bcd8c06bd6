//! Keys that a view takes, but that do nothing where they stand.

use super::Review;
use crate::scene::expression::Format;
use crate::scene::file::appearance::INHERITED_KEYS;
use crate::scene::file::binding::Binding;
use crate::scene::file::outline::Entry;
use crate::scene::file::view::Template;
use crate::scene::kinds::Role;
use crate::ui::Flow;

const FLOW_KEYS: [&str; 5] = ["layout", "columns", "gap", "justify", "align"];
const SIZE_KEYS: [&str; 5] = ["width", "height", "grow", "span", "row_span"];

impl Review<'_> {
    pub(super) fn idle_keys(&mut self, entry: &Entry, view: &Template, parent: Option<&Template>) {
        let (word, has_children) = (view.info.word, !view.children.is_empty());
        let kind = &**view.kind.at_rest();
        let outer = parent.map_or(&self.scene.top.arrangement, |parent| &parent.arrangement);
        let may_be_in_grid =
            !outer.is_fixed() || outer.at_rest().flows().any(|flow| matches!(flow, Flow::Grid(_)));
        let holds_only = matches!(view.role(), Role::Plain | Role::Pages | Role::Navigation | Role::Modal)
            && !view.has_caption()
            && !view.info.is_text(kind);
        for field in &entry.fields {
            let why = match field.key() {
                key if view.info.idle_keys.contains(&key) => format!("on a {word}"),
                key if FLOW_KEYS.contains(&key) && !has_children && !kind.is_a_surface() => {
                    format!("on a {word} with no children")
                }
                key if SIZE_KEYS.contains(&key) && entry.field("frame").is_some() => "beside `frame`".into(),
                "font" if view.info.idle_keys.contains(&"bold") && !has_children => format!("on a {word}"),
                key if (key == "font" || INHERITED_KEYS.contains(&key)) && holds_only && !has_children => {
                    format!("on a {word} with no text and no children")
                }
                key if INHERITED_KEYS.contains(&key) && holds_only && self.scene.format == Format::One => {
                    format!(
                        "on a {word} with no text: its children do not inherit it, as they would in format 2"
                    )
                }
                "span" | "row_span" if !may_be_in_grid => "outside a grid".into(),
                "children" if view.role() == Role::Rows && !view.has_rows => {
                    "to make rows, beside `bind`".into()
                }
                "on_tap" if view.has_rows && has_children => {
                    "on a list with children: give it to the rows".into()
                }
                "bind" if view.role() == Role::Text && entry.field("text").is_some() => {
                    match (&view.binding, view.handlers.is_empty()) {
                        (Binding::Name(_), true) => "on a label with `text`".into(),
                        _ => continue,
                    }
                }
                _ => continue,
            };
            self.warnings.add(&field.key_place(), format!("`{}` does nothing {why}", field.key()));
        }
    }
}
