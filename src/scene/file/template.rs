//! Text with `{name}` in it. It is parsed once, with the file, so a value is never expanded again.

use super::names::{Name, is_name_character, looks_like_a_name, value_name};
use super::reader::{Field, Read};
use crate::base::value::Value;

/// Many placeholders, each filled with a long value, must not make a text without bound.
const LONGEST_RESULT: usize = 2 * Value::LONGEST_BYTES;
const FORMATS: &str = "a number format such as .1, 02, +.0 or ,.2; two words such as On/Off; or json";

#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::scene) struct Template(Vec<Piece>);

#[derive(Clone, Debug, PartialEq)]
enum Piece {
    Literal(String),
    Placeholder(Name, Format),
}

#[derive(Clone, Debug, PartialEq)]
enum Format {
    Plain,
    Json,
    Words { on: String, off: String },
    Number(NumberFormat),
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct NumberFormat {
    signed: bool,
    /// Zeroes are put in front until there are this many digits before the point.
    digits: usize,
    grouped: bool,
    decimals: usize,
}

impl Template {
    /// Braces around anything but a name are left alone, so JSON needs no escaping. `{{name}}` is `{name}`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let (mut pieces, mut literal, mut rest) = (Vec::new(), String::new(), text);
        while let Some(first) = rest.chars().next() {
            let escaped =
                rest.strip_prefix('{').and_then(placeholder).filter(|(.., after)| after.starts_with('}'));
            if let Some((.., after)) = escaped {
                literal.push_str(&rest[1..rest.len() - after.len()]);
                rest = &after[1..];
            } else if let Some((name, format, after)) = placeholder(rest) {
                pieces.push(Piece::Literal(std::mem::take(&mut literal)));
                let format =
                    Format::parse(format).ok_or_else(|| format!("after `{{{name}:` comes {FORMATS}"))?;
                pieces.push(Piece::Placeholder(value_name(name)?, format));
                rest = after;
            } else {
                literal.push(first);
                rest = &rest[first.len_utf8()..];
            }
        }
        pieces.push(Piece::Literal(literal));
        pieces.retain(|piece| *piece != Piece::Literal(String::new()));
        Ok(Self(pieces))
    }

    pub fn of_value(name: Name) -> Self {
        Self(vec![Piece::Placeholder(name, Format::Plain)])
    }

    pub fn literal(text: String) -> Self {
        Self(vec![Piece::Literal(text)])
    }

    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.0.iter().filter_map(|piece| match piece {
            Piece::Placeholder(name, _) => Some(name),
            Piece::Literal(_) => None,
        })
    }

    pub fn names_read_as_on_or_off(&self) -> impl Iterator<Item = &Name> {
        self.0.iter().filter_map(|piece| match piece {
            Piece::Placeholder(name, Format::Words { .. }) => Some(name),
            _ => None,
        })
    }

    /// If the text is JSON, the placeholders that are put between its quotes with no escaping.
    pub fn names_quoted_in_json(&self) -> impl Iterator<Item = &Name> {
        let is_json = matches!(self.0.first(), Some(Piece::Literal(start)) if start.trim_start().starts_with(['{', '[']));
        let mut is_quoted = false;
        self.0.iter().filter(move |_| is_json).filter_map(move |piece| match piece {
            Piece::Literal(text) => {
                is_quoted ^= text.replace("\\\\", "").replace("\\\"", "").matches('"').count() % 2 == 1;
                None
            }
            Piece::Placeholder(name, format) => (is_quoted && *format == Format::Plain).then_some(name),
        })
    }

    /// The name, if the text is one placeholder and nothing else.
    pub fn sole_name(&self) -> Option<&Name> {
        match &self.0[..] {
            [Piece::Placeholder(name, Format::Plain)] => Some(name),
            _ => None,
        }
    }

    /// `missing` stands in for a value that there is none of yet.
    pub fn render(&self, missing: &str, lookup: impl Fn(&str) -> Option<Value>) -> String {
        self.render_checked(
            |name| lookup(name),
            |_, _| None,
            |filling| Ok::<_, ()>(filling.unwrap_or_else(|| missing.into())),
        )
        .unwrap_or_default()
    }

    /// `word` may stand in for a value that is written as it is. `check` sees what each placeholder would become, and may refuse it.
    pub fn render_checked<E>(
        &self,
        lookup: impl Fn(&str) -> Option<Value>,
        word: impl Fn(&str, &Value) -> Option<Value>,
        check: impl Fn(Option<String>) -> Result<String, E>,
    ) -> Result<String, E> {
        let mut text = String::new();
        for piece in &self.0 {
            match piece {
                Piece::Literal(literal) => text.push_str(literal),
                Piece::Placeholder(..) if text.len() > LONGEST_RESULT => {}
                Piece::Placeholder(name, format) => {
                    let is_as_it_is = matches!(format, Format::Plain | Format::Json);
                    let spoken = |value: Value| word(name, &value).filter(|_| is_as_it_is).unwrap_or(value);
                    text.push_str(&check(format.apply(lookup(name).map(spoken)))?);
                }
            }
        }
        Ok(text)
    }
}

/// The name, the format and what follows, if `text` starts with `{name}` or `{name:format}`.
fn placeholder(text: &str) -> Option<(&str, &str, &str)> {
    let body = text.strip_prefix('{')?;
    let (name, rest) = body.split_at(body.find(|character| !is_name_character(character))?);
    let (format, rest) = match rest.strip_prefix(':') {
        Some(rest) => rest.split_at(rest.find(['{', '}', '"'])?),
        None => ("", rest),
    };
    Some((name, format, rest.strip_prefix('}')?)).filter(|_| looks_like_a_name(name))
}

impl Format {
    fn parse(text: &str) -> Option<Self> {
        match (text, text.split_once('/')) {
            ("", _) => Some(Self::Plain),
            ("json", _) => Some(Self::Json),
            (_, Some((on, off))) => Some(Self::Words { on: on.into(), off: off.into() }),
            _ => NumberFormat::parse(text).map(Self::Number),
        }
    }

    fn apply(&self, value: Option<Value>) -> Option<String> {
        match self {
            Self::Plain => value.map(|value| value.to_string()),
            Self::Json => serde_json::to_string(&value).ok(),
            Self::Words { on, off } => value.map(|value| if value.is_on() { on } else { off }.clone()),
            // Text such as "unavailable" says more than a blank would.
            Self::Number(format) => {
                value.map(|value| value.as_number().map_or(value.to_string(), |n| format.apply(n, &value)))
            }
        }
    }
}

impl NumberFormat {
    fn parse(text: &str) -> Option<Self> {
        let small = |digits: &str| digits.parse().ok().filter(|&count| count <= 20);
        let (whole, decimals) = text.strip_suffix('f').unwrap_or(text).split_once('.').unwrap_or((text, "0"));
        let (signed, whole) = whole.strip_prefix('+').map_or((false, whole), |rest| (true, rest));
        let (grouped, whole) = whole.strip_suffix(',').map_or((false, whole), |rest| (true, rest));
        let digits = if whole.is_empty() { 1 } else { small(whole.strip_prefix('0')?)? };
        Some(Self { signed, digits, grouped, decimals: small(decimals)? })
    }

    fn apply(self, number: f64, spelling: &Value) -> String {
        // A whole number past 2^53 is exact only as text.
        let unsigned = match spelling.to_string().trim().parse::<i128>() {
            Ok(whole) => format!("{}{}", whole.unsigned_abs(), &format!("{:.*}", self.decimals, 0.0)[1..]),
            Err(_) => format!("{:.*}", self.decimals, number.abs()),
        };
        let (whole, fraction) = unsigned.split_at(unsigned.find('.').unwrap_or(unsigned.len()));
        let whole = format!("{whole:0>width$}", width = self.digits);
        // A small negative number rounds to 0, not to -0.
        let is_negative = number < 0.0 && unsigned.contains(|digit| ('1'..='9').contains(&digit));
        let mut text = String::from(if is_negative {
            "-"
        } else if self.signed {
            "+"
        } else {
            ""
        });
        for (index, digit) in whole.chars().enumerate() {
            if self.grouped && index > 0 && (whole.len() - index) % 3 == 0 {
                text.push(',');
            }
            text.push(digit);
        }
        text + fraction
    }
}

impl Field<'_> {
    pub(super) fn template(self) -> Read<Template> {
        Template::parse(self.text()?).map_err(|cause| self.error(cause))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(text: &str, value: impl Into<Value>) -> String {
        let value = value.into();
        Template::parse(text).unwrap().render("?", |name| (name == "v").then(|| value.clone()))
    }

    #[test]
    fn numbers_follow_their_format() {
        let cases = [
            ("{v}", 21.5, "21.5"),
            ("{v:.1} °C", 21.46, "21.5 °C"),
            ("{v:.2f}", 3.0, "3.00"),
            ("{v:02}", 7.0, "07"),
            ("{v:+.0}", 3.0, "+3"),
            ("{v:.0}", -0.2, "0"),
            ("{v:,.1}", -1234567.0, "-1,234,567.0"),
        ];
        for (text, number, expected) in cases {
            assert_eq!(shown(text, number), expected);
        }
        assert_eq!(shown("{v:.1}", "21.46"), "21.5");
        assert_eq!(shown("{v:,.1}", "-18014398509481985"), "-18,014,398,509,481,985.0");
        assert_eq!(shown("{v:.1} {other:.1}", "unavailable"), "unavailable ?");
    }

    #[test]
    fn json_needs_no_escaping_and_text_cannot_break_out_of_it() {
        assert_eq!(
            shown(r#"{"a":{"on":"{v:ON/OFF}"},"b":{"c":{v}}}"#, true),
            r#"{"a":{"on":"ON"},"b":{"c":true}}"#
        );
        assert_eq!(shown(r#"{"name":{v:json}}"#, "a\"}"), r#"{"name":"a\"}"}"#);
    }

    #[test]
    fn a_value_is_not_expanded_a_second_time() {
        assert_eq!(shown("{v} {{v}} {3} {", "{v}"), "{v} {v} {3} {");
    }

    #[test]
    fn a_wrong_format_or_built_in_name_is_refused() {
        assert!(Template::parse("{v:.x}").unwrap_err().contains("number format"));
        assert!(Template::parse("{system.cpuu}").unwrap_err().contains("did you mean `system.cpu`?"));
    }
}
