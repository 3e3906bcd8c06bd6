//! The text of an action. In format 2 an unknown part stops the action, and a tag in JSON gives one JSON value.

use super::Upgrade;
use super::notes::Topic;
use super::survey::subject;
use super::walk::{Event, Part};
use crate::scene::format1::text::{Format, Piece};
use crate::scene::format1::{Text, jinja};

impl Upgrade<'_> {
    pub(super) fn outgoing(&mut self, text: &Text, part: Part, event: &Event) -> String {
        let is_json = part == Part::Argument && text.starts_like_json();
        let (mut source, mut pieces) = (String::new(), text.pieces().peekable());
        while let Some((piece, is_quoted)) = pieces.next() {
            source += &match piece {
                Piece::Literal(literal) => jinja::verbatim(literal, pieces.peek().is_some()),
                Piece::Placeholder(name, format) if is_json && !is_quoted => {
                    self.json_value(name, format, event)
                }
                Piece::Placeholder(name, format) => jinja::tag(&self.expression(name, format, part, event)),
            };
        }
        source
    }

    fn json_value(&mut self, name: &str, format: &Format, event: &Event) -> String {
        // A tag would put quotes around words such as `true`.
        if let Format::Words { on, off } = format {
            let operand = jinja::name(name);
            let choice = format!("{{% if {operand} %}}{on}{{% else %}}{off}{{% endif %}}");
            return match self.survey.needs_default(name, Part::Argument, event) {
                true => format!("{{% if {operand} is defined %}}{choice}{{% endif %}}"),
                false => choice,
            };
        }
        if *format == Format::Plain {
            self.note_if_text(Topic::Json, subject(name, event));
        }
        jinja::tag(&self.expression(name, format, Part::Argument, event))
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
