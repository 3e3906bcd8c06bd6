//! What is suspect inside a text or a condition.

use super::{Owner, Review};
use crate::scene::expression::Format;
use crate::scene::file::actions::OWN_VALUE;
use crate::scene::file::names::{is_name_character, prefixes};
use crate::scene::file::view::Template;
use crate::scene::format1::{Condition, Text};
use crate::scene::keys::Field;
use crate::scene::kinds::Role;

const CONDITION_KEYS: [&str; 3] = ["visible", "enabled", "if"];
const DRAWN_KEYS: [&str; 8] =
    ["text", "caption", "placeholder", "title", "confirm", "options", "format", "initial"];
/// Those in which format 1 fills in `{name}`.
const FILLED_KEYS: [&str; 7] = ["text", "caption", "confirm", "run", "to", "publish", "payload"];
const NEEDS_FORMAT_2: &str = "that needs format 2, which `touchchain upgrade` writes";

impl Review<'_> {
    pub(super) fn wording(&mut self, field: Field, text: &str, owner: Owner) {
        let key = field.key();
        if let Some(missing) = DRAWN_KEYS.contains(&key).then(|| self.first_missing(field, text)).flatten() {
            let code = u32::from(missing);
            self.warn(
                field,
                format!("no font has `{missing}` (U+{code:04X}), so it shows as a box; add one to `fonts`"),
            );
        }
        match field.format() {
            Format::One if CONDITION_KEYS.contains(&key) => self.format_1_condition(field, text),
            Format::One if FILLED_KEYS.contains(&key) => self.format_1_text(field, text, owner),
            Format::Two if key == "key" && text.trim().starts_with("loop.") => self.warn(
                field,
                "with its position as the key, a finger stays on a row that has become another item's; use what tells the items apart",
            ),
            Format::Two if FILLED_KEYS.contains(&key) && !field.holds_jinja() => {
                let is_known = |name: &&str| {
                    let root = prefixes(name).last().unwrap_or_default();
                    *name == OWN_VALUE
                        || self.knows(name)
                        || field.reader.local(field.scope(), root).is_some()
                };
                let old = Text::parse(text).ok();
                if let Some(name) = old.iter().flat_map(Text::names).find(is_known) {
                    self.warn(field, format!("one pair of braces is only text; write {{{{ {name} }}}}"));
                }
            }
            _ => {}
        }
    }

    /// Any of the scene's typefaces may be the one that shows the text.
    fn first_missing(&self, field: Field, text: &str) -> Option<char> {
        let typefaces = field.reader.typefaces.borrow();
        self.fonts.first_missing(&text.replace(|it: char| !it.is_ascii() && typefaces.any_has(it), ""))
    }

    fn format_1_condition(&mut self, field: Field, text: &str) {
        let condition = Condition::parse(text).ok();
        let words = condition.iter().flat_map(Condition::bare_words);
        let doubts: Vec<String> = words.filter_map(|word| self.doubt_about(word)).collect();
        doubts.into_iter().for_each(|doubt| self.warn(field, doubt));
    }

    fn format_1_text(&mut self, field: Field, written: &str, owner: Owner) {
        let Ok(text) = Text::parse(written) else { return };
        for name in text.names_read_as_on_or_off().filter(|&name| name != OWN_VALUE) {
            self.read_as_on_or_off(field, name);
        }
        if ["payload", "run"].contains(&field.key())
            && let Some(name) = text.names_quoted_in_json().find(|name| self.may_be_any_text(name, owner))
        {
            let cause = format!(
                "a quote in `{name}` would break this JSON; write {{{name}:json}}, with no quotes around it"
            );
            self.warn(field, cause);
        }
        let starts_a_sum = |braced: &str| {
            let braced = braced.trim_start();
            let (name, rest) = braced.split_at(braced.find(|mark| !is_name_character(mark)).unwrap_or(0));
            self.knows(name) && rest.trim_start().starts_with(['+', '-', '*', '/', '|'])
        };
        let adds = field.key() == "to" && ["} + ", "} - ", "} * "].iter().any(|sum| written.contains(sum));
        let leads_inside = |name: &str| !self.knows(name) && prefixes(name).any(|outer| self.knows(outer));
        if adds || written.split('{').skip(1).any(starts_a_sum) {
            self.warn(field, format!("this is text, and is not worked out; {NEEDS_FORMAT_2}"));
        } else if let Some(name) = text.names().find(|name| leads_inside(name)) {
            self.warn(
                field,
                format!("`{name}` is a value of its own, and no part of another; {NEEDS_FORMAT_2}"),
            );
        }
    }

    /// A word on the right of `==` is taken as it stands, whatever it looks like.
    fn doubt_about(&self, word: &str) -> Option<String> {
        let joint = word.split(' ').find(|part| ["and", "or"].contains(&&*part.to_lowercase()));
        let has_arithmetic = word.contains(['{', '}', '(', ')', '*'])
            || word.split(' ').any(|it| ["+", "-", "/"].contains(&it));
        let cause = match joint {
            Some(joint) => format!("`{joint}` joins tests only in lower case"),
            None if word.contains(['<', '>', '=', '&', '|']) => "tests are joined with `and` or `or`".into(),
            None if has_arithmetic => "a condition cannot do arithmetic".into(),
            None if self.scene.declared(word).is_some() => {
                format!("a value's name needs braces, as in {{{word}}}")
            }
            None => return None,
        };
        Some(format!("{cause}, so this compares with the text `{word}`; if that is meant, put it in quotes"))
    }

    fn may_be_any_text(&self, name: &str, owner: Owner) -> bool {
        let name = match owner {
            Owner::View(view) if name == OWN_VALUE => return takes_any_text(view),
            Owner::Value(value) if name == OWN_VALUE => &value.name,
            _ => name,
        };
        let controls = self.controls_of(name);
        self.scene.words_of(name).is_none()
            && !["dx", "dy"].contains(&name)
            && (controls.is_empty() || controls.iter().any(|it| takes_any_text(it)))
    }
}

fn takes_any_text(view: &Template) -> bool {
    let has_limits = view.kind.at_rest().accepts(&"".into()).is_some();
    view.role() == Role::Rows || (view.role() == Role::Typed && !has_limits)
}
