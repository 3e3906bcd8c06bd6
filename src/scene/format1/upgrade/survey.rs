//! What a format 1 file says of each value: where it comes from, what changes it, and whether it goes out.

use std::collections::{BTreeMap, BTreeSet};

use super::node::Node;
use super::walk::{Contents, Event, OWN_VALUE, Part, Role};
use crate::base::value::Value;
use crate::base::wiring::builtin;
use crate::scene::format1::Text;

/// A value that one of these is bound to starts as the control rests.
const RESTING_KINDS: [&str; 6] = ["button", "switch", "slider", "stepper", "text_field", "pages"];
const EDITING_KINDS: [&str; 6] = ["switch", "slider", "stepper", "segmented", "text_field", "pages"];

#[derive(Default)]
pub(super) struct Survey<'a> {
    declared: BTreeMap<&'a str, Node<'a>>,
    bound_kinds: BTreeMap<&'a str, BTreeSet<String>>,
    changed: BTreeSet<&'a str>,
    sent: BTreeSet<String>,
}

/// The key that names a value's topic, file or command.
pub(super) fn feed_key<'a>(value: &Node<'a>) -> Option<Node<'a>> {
    ["mqtt", "file", "command"].into_iter().find_map(|key| value.get(key))
}

impl<'a> Survey<'a> {
    pub fn of(top: &Node<'a>, contents: &Contents<'a>) -> Self {
        let declared = top.entries_of("value").into_iter().map(|value| (value.key, value)).collect();
        let mut survey = Self { declared, ..Self::default() };
        for view in top.items_of("view") {
            let (Some(name), kind) = (view.text_of("bind"), view.kind()) else { continue };
            if EDITING_KINDS.contains(&&*kind) || (kind == "button" && view.get("on_tap").is_none()) {
                survey.changed.insert(name);
            }
            survey.bound_kinds.entry(name).or_default().insert(kind);
        }
        for (action, event) in &contents.actions {
            survey.changed.extend(action.text_of("set").or(action.text_of("toggle")));
            if action.get("publish").is_some() && action.get("payload").is_none() {
                survey.sent.extend(event.subject.map(String::from));
            }
        }
        for (node, role) in &contents.strings {
            if let Role::Outgoing(Part::Argument | Part::Topic, event) = role
                && let Some(Ok(text)) = node.text().map(Text::parse)
            {
                survey.sent.extend(text.names().map(|name| subject(name, event).to_owned()));
            }
        }
        survey
    }

    pub fn is_changed_by_the_panel(&self, name: &str) -> bool {
        self.changed.contains(name)
    }

    pub fn goes_out(&self, name: &str) -> bool {
        self.sent.contains(name)
    }

    /// Those that a switch or a button shows.
    pub fn switched_names(&self) -> impl Iterator<Item = &str> {
        self.bound_kinds.keys().copied().filter(|name| self.is_bound_to(name, &["switch", "button"]))
    }

    /// Whether format 1 could find this missing, and carry on with no text in its place.
    pub fn needs_default(&self, name: &str, part: Part, event: &Event) -> bool {
        let is_supplied = match name {
            "dx" | "dy" => event.has_translation,
            _ => name == OWN_VALUE && event.has_value,
        };
        let rests = self.is_bound_to(name, &RESTING_KINDS);
        let has_source = name.starts_with("system.") || self.has_feed(name) || self.has(name, "stale_after");
        let may_never_be_set = !has_source && !rests && !self.has(name, "initial");
        let may_be_unknown = has_source || self.has_words(name);
        let is_refused_if_unknown = part == Part::Operand || rests;
        !is_supplied && (may_never_be_set || (may_be_unknown && !is_refused_if_unknown))
    }

    /// Whether it is text even when it spells a number.
    pub fn is_typed_text(&self, name: &str, event: &Event) -> bool {
        (name == OWN_VALUE && event.has_text)
            || (self.is_bound_to(subject(name, event), &["text_field"])
                && !self.has_words(subject(name, event)))
    }

    /// Whether it may hold text that the file gives no meaning to.
    pub fn may_be_any_text(&self, name: &str) -> bool {
        let is_built_in = name.starts_with("system.") || builtin::ALL.contains(&name);
        let starts_as_text = match self.declared.get(name).and_then(|value| value.get("initial")) {
            Some(initial) => initial.text().is_some(),
            None => !self.is_changed_by_the_panel(name) && !["dx", "dy"].contains(&name),
        };
        let is_given_text = self.has_feed(name) || self.is_bound_to(name, &["text_field", "segmented"]);
        !is_built_in && !self.has_words(name) && (starts_as_text || is_given_text)
    }

    /// What goes out for on and for off, if it has such words.
    pub fn words(&self, name: &str) -> Option<[Value; 2]> {
        let value = self.declared.get(name).filter(|_| self.has_words(name))?;
        let listed = |key| Vec::from_iter(value.items_of(key).iter().filter_map(Node::constant));
        let first = |key, other, usual: [&str; 4]| {
            let taken = listed(other);
            let is_free =
                |word: &&str| !taken.iter().any(|it| it.to_string().trim().eq_ignore_ascii_case(word));
            listed(key).into_iter().next().or(usual.into_iter().find(is_free).map(Value::from))
        };
        Some([
            first("on", "off", ["ON", "true", "yes", "1"])?,
            first("off", "on", ["OFF", "false", "no", "0"])?,
        ])
    }

    fn has_words(&self, name: &str) -> bool {
        self.has(name, "on") || self.has(name, "off")
    }

    fn has_feed(&self, name: &str) -> bool {
        self.declared.get(name).and_then(feed_key).is_some()
    }

    fn has(&self, name: &str, key: &str) -> bool {
        self.declared.get(name).is_some_and(|value| value.get(key).is_some())
    }

    fn is_bound_to(&self, name: &str, kinds: &[&str]) -> bool {
        self.bound_kinds.get(name).is_some_and(|bound| kinds.iter().any(|kind| bound.contains(*kind)))
    }
}

/// The named value that a placeholder stands for.
pub(super) fn subject<'a>(name: &'a str, event: &Event<'a>) -> &'a str {
    event.subject.filter(|_| name == OWN_VALUE).unwrap_or(name)
}
