//! In format 2 text inherits its size, weight and alignment. Text that did not is given the ones that it had.

use std::collections::BTreeMap;

use super::Upgrade;
use super::node::{self, Node};
use super::notes::Topic;
use crate::base::text_file::TextFile;
use crate::scene::file::appearance::{BUILT_IN_STYLES, INHERITED_KEYS};
use crate::ui::Theme;

/// Past any depth that a scene may have. The parents may go round in a circle.
const MOST_ANCESTORS: usize = 256;

impl Upgrade<'_> {
    pub(super) fn keep_text_from_inheriting(&mut self, top: &Node) {
        let built_in = TextFile::new("the built-in styles", BUILT_IN_STYLES);
        let Ok(document) = node::parse(&built_in) else { return };
        let styles =
            [Node::top(built_in.text(), &document)].into_iter().chain(top.get("style")).collect::<Vec<_>>();
        let gives = |table: &Node, key: &str| {
            let names = table.items_of("style");
            let mut named = names
                .iter()
                .filter_map(Node::text)
                .flat_map(|name| styles.iter().filter_map(|it| it.get(name)));
            table.get(key).is_some() || named.any(|style| style.get(key).is_some())
        };
        let may_give = |view: &Node, key: &str| {
            gives(view, key) || view.items_of("when").iter().any(|rule| gives(rule, key))
        };

        let views = top.items_of("view");
        let outline = |view: &Node| INHERITED_KEYS.map(|key| may_give(view, key));
        let by_id: BTreeMap<_, _> = views
            .iter()
            .filter_map(|view| Some((view.text_of("id")?, (outline(view), view.text_of("parent")))))
            .collect();
        let usual_size =
            top.get("font_size").and_then(|size| size.number()).unwrap_or(Theme::DARK.font_size.into());
        for view in &views {
            let is_text = ["label", "clock"].contains(&&*view.kind());
            let has_caption = view.kind() == "view" && (may_give(view, "text") || may_give(view, "icon"));
            let Some(parent) = view.get("parent").filter(|_| is_text || has_caption) else { continue };
            let ancestors =
                std::iter::successors(parent.text().and_then(|id| by_id.get(id)), |it| by_id.get(it.1?));
            let usual = [&*usual_size.to_string(), "false", if is_text { "\"left\"" } else { "\"center\"" }]
                .map(String::from);
            for (index, (key, usual)) in std::iter::zip(INHERITED_KEYS, usual).enumerate() {
                if !gives(view, key) && ancestors.clone().take(MOST_ANCESTORS).any(|(given, _)| given[index])
                {
                    self.edits.add_after(&parent, key, &usual);
                    self.notes.add(Topic::Inheritance, key);
                }
            }
        }
    }
}
