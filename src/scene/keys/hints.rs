//! What a key that does not belong was probably meant to be.

use crate::base::text_file::unknown_name;
use crate::scene::expression::Format;

/// Other toolkits' words, each with ours. The first that the table takes is offered.
const SYNONYMS: [(&str, &[&str]); 20] = [
    ("background", &["color"]),
    ("default", &["initial"]),
    ("disabled", &["enabled"]),
    ("file", &["path"]),
    ("font_family", &["font"]),
    ("interval", &["every"]),
    ("label", &["text"]),
    ("language", &["locale"]),
    ("name", &["id"]),
    ("on_click", &["on_tap"]),
    ("on_hold", &["on_long_press"]),
    ("opacity", &["alpha"]),
    ("size", &["font_size"]),
    ("source", &["path"]),
    ("src", &["path"]),
    ("topic", &["mqtt", "publish"]),
    ("type", &["kind"]),
    ("typeface", &["font"]),
    ("underline", &["border_sides"]),
    ("value", &["to", "bind", "initial"]),
];
/// Keys that a table takes only beside one of some others.
const PARTNERS: [(&str, &[&str]); 6] = [
    ("every", &["file", "command"]),
    ("field", &["mqtt", "file", "command"]),
    ("json", &["publish"]),
    ("payload", &["publish"]),
    ("retain", &["publish"]),
    ("to", &["set"]),
];
const TOP_KEYS: [&str; 10] = [
    "format",
    "theme",
    "fonts",
    "locale",
    "keyboard_layout",
    "show_touches",
    "on_shake",
    "on_remote",
    "design_size",
    "include",
];
const FORMAT_2_KEYS: [&str; 10] =
    ["children", "component", "design_size", "expr", "for", "include", "json", "read", "trigger", "write"];
const KEYS_OF_SOME_KINDS: [&str; 7] =
    ["bind", "text", "icon", "marquee", "on_submit", "on_press", "on_release"];

/// `what` is the word for a key of this table, and `valid` are those that it takes.
pub(super) fn unknown_key(what: &str, typed: &str, valid: &[&str], format: Format) -> String {
    let synonyms = SYNONYMS.iter().filter(|(word, _)| *word == typed).flat_map(|(_, ours)| *ours);
    let has_partner =
        |(key, partners): &&(&str, &[&str])| *key == typed && partners.iter().any(|it| valid.contains(it));
    let is_too_new = format == Format::One && FORMAT_2_KEYS.contains(&typed);
    if let Some((_, partners)) = PARTNERS.iter().find(has_partner).filter(|_| !is_too_new) {
        return format!("`{typed}` does nothing without `{}`", partners.join("` or `"));
    }
    let hint = match synonyms.into_iter().find(|ours| valid.contains(ours)) {
        Some(ours) => format!("did you mean `{ours}`?"),
        None if is_too_new => "it needs format 2, which `touchchain upgrade` writes".into(),
        None if TOP_KEYS.contains(&typed) => "for the whole scene, it goes above the first [table]".into(),
        None if typed == "on_change" && valid.contains(&"kind") => {
            "only other kinds of view take it; use `on_tap` for a tap, or a [[trigger]] with `changed` for a value".into()
        }
        None if KEYS_OF_SOME_KINDS.contains(&typed) && valid.contains(&"kind") => {
            "only other kinds of view take it".into()
        }
        None => {
            let distinct = valid.iter().enumerate().filter(|&(index, key)| !valid[..index].contains(key));
            return unknown_name(what, typed, distinct.map(|(_, &key)| key));
        }
    };
    format!("unknown {what} `{typed}`; {hint}")
}
