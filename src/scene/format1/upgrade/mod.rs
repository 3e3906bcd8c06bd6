//! Rewrites a format 1 file in format 2. Only what must change is replaced, so comments and layout stay as they are.

mod assets;
mod edits;
mod inheritance;
mod node;
mod notes;
mod outgoing;
mod quoting;
mod survey;
#[cfg(test)]
mod tests;
mod walk;

pub(crate) use assets::with_assets_optional;
use edits::Edits;
use node::Node;
use notes::{Notes, Topic};
use survey::Survey;
use walk::{Contents, OWN_VALUE, Part, Role};

use super::text::{Format, Piece};
use super::{Condition, Text, jinja};
use crate::base::text_file::{Diagnostic, TextFile};

#[derive(Debug)]
pub(crate) struct Upgraded {
    pub text: String,
    /// What was added, and what format 2 may read another way. They name values or keys, and quote nothing else of the file.
    pub notes: Vec<String>,
}

struct Upgrade<'a> {
    survey: Survey<'a>,
    edits: Edits<'a>,
    notes: Notes,
}

/// A file that is in format 2 comes back as it is. Mistakes in the scene are for `Scene::parse` to find.
pub(crate) fn upgrade(source: &TextFile) -> Result<Upgraded, Diagnostic> {
    let document = node::parse(source)?;
    let top = Node::top(source.text(), &document);
    let mut edits = Edits::new(source.text());
    match top.get("format").map(|format| (format.number(), format.span())) {
        None => edits.add_at_the_top("format = 2"),
        Some((Some(1.0), span)) => edits.replace(span, "2".into()),
        Some((Some(2.0), _)) => return Ok(Upgraded { text: source.text().into(), notes: Vec::new() }),
        Some((_, span)) => return Err(source.error(span, "only format 1 can be upgraded")),
    }
    let contents = Contents::of(&top);
    let mut upgrade = Upgrade { survey: Survey::of(&top, &contents), edits, notes: Notes::default() };
    for (node, role) in &contents.strings {
        upgrade.string(node, role).map_err(|cause| source.error(node.span(), cause))?;
    }
    for (action, event) in &contents.actions {
        for (verb, key, part) in [("set", "to", Part::Operand), ("publish", "payload", Part::Argument)] {
            if let (Some(verb), None) = (action.get(verb), action.get(key))
                && upgrade.survey.needs_default(OWN_VALUE, part, event)
            {
                upgrade.edits.add_after(&verb, key, r#""{{ value | default('') }}""#);
            }
        }
    }
    top.entries_of("value").iter().for_each(|value| upgrade.value(value));
    upgrade.keep_text_from_inheriting(&top);
    for name in upgrade.survey.switched_names().filter(|name| upgrade.survey.may_be_any_text(name)) {
        upgrade.notes.add(Topic::Words, name);
    }
    Ok(Upgraded { text: upgrade.edits.apply(), notes: upgrade.notes.into_lines() })
}

impl Upgrade<'_> {
    fn string(&mut self, node: &Node, role: &Role) -> Result<(), String> {
        let old = node.text().unwrap_or_default();
        let new = match role {
            Role::Plain if outgoing::opens_an_object(old) => jinja::verbatim_in_json(old, false),
            Role::Plain => jinja::verbatim(old, false),
            Role::Condition => {
                let condition = Condition::parse(old)?;
                condition.names_read_as_on_or_off().for_each(|name| self.note_if_text(Topic::Words, name));
                condition.names_compared_as_text().for_each(|name| self.note_if_text(Topic::Spelling, name));
                condition.to_jinja()
            }
            Role::Shown => {
                let text = Text::parse(old)?;
                self.note_readings(&text, None);
                text.to_jinja()
            }
            Role::Outgoing(part, event) => {
                let text = Text::parse(old)?;
                self.note_readings(&text, event.subject);
                self.outgoing(&text, *part, event)
            }
        };
        if new != old {
            self.edits.replace(node.span(), quoting::like(node.written(), &new));
        }
        Ok(())
    }

    fn value(&mut self, value: &Node) {
        if let Some(source) = survey::feed_key(value)
            && value.get("reply_within").is_none()
            && self.survey.is_changed_by_the_panel(value.key)
        {
            self.edits.add_after(&source, "reply_within", "false");
            self.notes.add(Topic::Reply, value.key);
        }
        if let Some(factor) = value.get("factor").filter(|_| self.survey.goes_out(value.key))
            && let Some(number) = factor.number().filter(|&number| number != 1.0)
        {
            self.edits.replace(factor.key_span.clone(), "read".into());
            self.edits.replace(factor.span(), format!("\"value * {}\"", jinja::constant(&number.into())));
            self.notes.add(Topic::Factor, value.key);
        }
    }

    /// `subject` is the named value that `{value}` stands for.
    fn note_readings(&mut self, text: &Text, subject: Option<&str>) {
        for (piece, _) in text.pieces() {
            let (name, topic) = match piece {
                Piece::Placeholder(name, Format::Words { .. }) => (name, Topic::Words),
                Piece::Placeholder(name, Format::Plain | Format::Json) => (name, Topic::Spelling),
                _ => continue,
            };
            if let Some(name) = if name == OWN_VALUE { subject } else { Some(&**name) } {
                self.note_if_text(topic, name);
            }
        }
    }

    fn note_if_text(&mut self, topic: Topic, name: &str) {
        if self.survey.may_be_any_text(name) {
            self.notes.add(topic, name);
        }
    }
}
