//! The text of an action. In format 2 an unknown part stops the action, and a tag in JSON gives one JSON value.

use super::Upgrade;
use super::notes::Topic;
use super::survey::subject;
use super::walk::{Event, Part};
use crate::scene::format1::text::{Format, Piece};
use crate::scene::format1::{Text, jinja};

impl Upgrade<'_> {
    pub(super) fn outgoing(&mut self, text: &Text, part: Part, event: &Event) -> String {
        let is_json = is_json(text, part);
        let verbatim = if is_json { jinja::verbatim_in_json } else { jinja::verbatim };
        let (mut source, mut pieces) = (String::new(), text.pieces().peekable());
        while let Some((piece, is_quoted)) = pieces.next() {
            source += &match piece {
                Piece::Literal(literal) => verbatim(literal, pieces.peek().is_some()),
                Piece::Placeholder(name, format) if is_json && !is_quoted => {
                    self.json_value(name, format, part, event)
                }
                Piece::Placeholder(name, format) => jinja::tag(&self.expression(name, format, part, event)),
            };
        }
        source
    }

    /// Formats give text, and a tag would put quotes around that.
    fn json_value(&mut self, name: &str, format: &Format, part: Part, event: &Event) -> String {
        let (operand, needs_default) = (jinja::name(name), self.survey.needs_default(name, part, event));
        match format {
            Format::Words { on, off } => {
                let choice = format!("{{% if {operand} %}}{on}{{% else %}}{off}{{% endif %}}");
                if needs_default {
                    format!("{{% if {operand} is defined %}}{choice}{{% endif %}}")
                } else {
                    choice
                }
            }
            Format::Number(_) => {
                self.notes.add(Topic::JsonNumber, subject(name, event));
                let default = if needs_default { " | default('')" } else { "" };
                jinja::tag(&format!("{} | float{default}", format.applied_to(&operand)))
            }
            Format::Plain => {
                self.note_if_text(Topic::JsonText, subject(name, event));
                jinja::tag(&self.expression(name, format, part, event))
            }
            Format::Json => jinja::tag(&self.expression(name, format, part, event)),
        }
    }

    fn expression(&self, name: &str, format: &Format, part: Part, event: &Event) -> String {
        let (operand, needs_default) = (jinja::name(name), self.survey.needs_default(name, part, event));
        match format {
            Format::Json => {
                let as_text = if self.survey.is_typed_text(name, event) { " | string" } else { "" };
                let default = if needs_default { " | default('null')" } else { "" };
                format!("{operand}{as_text} | tojson{default}")
            }
            // No level of a topic may be empty.
            _ if !needs_default || part == Part::Topic => format.applied_to(&operand),
            Format::Words { .. } => format!("({}) | default('')", format.applied_to(&operand)),
            Format::Number(_) => format!("{} | default('')", format.applied_to(&operand)),
            // Only a name that stands alone goes out as its word.
            Format::Plain => match self.survey.words(name).filter(|_| part == Part::Argument) {
                Some(words) => {
                    let [on, off] = words.each_ref().map(jinja::constant);
                    format!("({on} if {operand} else {off}) | default('')")
                }
                None => format!("{operand} | default('')"),
            },
        }
    }
}

/// As format 2 decides it: by how an object opens, or for an argument by the whole of it.
fn is_json(text: &Text, part: Part) -> bool {
    let sample = String::from_iter(text.pieces().map(|(piece, _)| match piece {
        Piece::Literal(literal) => literal.as_str(),
        Piece::Placeholder(..) => "0",
    }));
    let is_array = || serde_json::from_str::<Vec<serde::de::IgnoredAny>>(&sample).is_ok();
    match part {
        Part::Argument => opens_an_object(&sample) || is_array(),
        Part::Operand => opens_an_object(&sample),
        Part::Topic => false,
    }
}

pub(super) fn opens_an_object(text: &str) -> bool {
    text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'))
}
