//! A scene may be upgraded away from its pictures and fonts, as through a pipe.

use super::edits::Edits;
use super::node::{self, Node};
use crate::base::text_file::TextFile;

/// The same scene in a form that loads without them. None if it is not TOML.
pub(crate) fn with_assets_optional(source: &TextFile) -> Option<String> {
    let document = node::parse(source).ok()?;
    let (top, mut edits) = (Node::top(source.text(), &document), Edits::new(source.text()));
    if let Some(fonts) = top.get("fonts").filter(Node::holds_only_text) {
        edits.replace(fonts.span(), "[]".into());
    }
    let views = top.items_of("view");
    let rules = views.iter().flat_map(|view| view.items_of("when"));
    for table in rules.chain(views.clone()).chain(top.entries_of("style")).chain([top.clone()]) {
        table
            .get("font")
            .filter(Node::holds_only_text)
            .into_iter()
            .for_each(|font| edits.replace(font.span(), "[]".into()));
    }
    for image in top.items_of("view").iter().filter(|view| view.kind() == "image") {
        match (image.get("path"), image.get("optional")) {
            (Some(path), None) => edits.add_after(&path, "optional", "true"),
            (_, Some(flag)) if flag.written() == "false" => edits.replace(flag.span(), "true".into()),
            _ => {}
        }
    }
    Some(edits.apply())
}
