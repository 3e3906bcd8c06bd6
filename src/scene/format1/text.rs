//! Text with `{name}` in it.

use super::jinja;
use crate::scene::file::names::{is_name_character, looks_like_a_name, value_name};

const FORMATS: &str = "a number format such as .1, 02, +.0 or ,.2; two words such as On/Off; or json";

#[derive(Clone, Debug, PartialEq)]
pub(in crate::scene) struct Text(Vec<Piece>);

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Piece {
    Literal(String),
    Placeholder(String, Format),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Format {
    Plain,
    Json,
    Words { on: String, off: String },
    Number(NumberFormat),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct NumberFormat {
    signed: bool,
    /// Zeroes are put in front until there are this many digits before the point.
    digits: usize,
    grouped: bool,
    decimals: usize,
}

impl Text {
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
                pieces.push(Piece::Placeholder((*value_name(name)?).into(), format));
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

    pub fn to_jinja(&self) -> String {
        let source = |(index, piece): (usize, &Piece)| match piece {
            Piece::Literal(text) => jinja::verbatim(text, index + 1 < self.0.len()),
            Piece::Placeholder(name, format) => jinja::tag(&format.applied_to(&jinja::name(name))),
        };
        self.0.iter().enumerate().map(source).collect()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(|piece| match piece {
            Piece::Placeholder(name, _) => Some(&**name),
            Piece::Literal(_) => None,
        })
    }

    pub fn names_read_as_on_or_off(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(|piece| match piece {
            Piece::Placeholder(name, Format::Words { .. }) => Some(&**name),
            _ => None,
        })
    }

    /// If the text is JSON, the placeholders that are put between its quotes with no escaping.
    pub fn names_quoted_in_json(&self) -> impl Iterator<Item = &str> {
        let is_json = matches!(self.0.first(), Some(Piece::Literal(start)) if start.trim_start().starts_with(['{', '[']));
        self.pieces().filter_map(move |(piece, is_quoted)| match piece {
            Piece::Placeholder(name, Format::Plain) if is_json && is_quoted => Some(&**name),
            _ => None,
        })
    }

    /// Each piece, and whether it would start between quotes if the text were JSON.
    pub(super) fn pieces(&self) -> impl Iterator<Item = (&Piece, bool)> {
        self.0.iter().scan(false, |is_quoted, piece| {
            let starts_quoted = *is_quoted;
            if let Piece::Literal(text) = piece {
                *is_quoted ^= text.replace("\\\\", "").replace("\\\"", "").matches('"').count() % 2 == 1;
            }
            Some((piece, starts_quoted))
        })
    }

    /// The name, if the text is one placeholder and nothing else.
    pub fn sole_name(&self) -> Option<&str> {
        match &self.0[..] {
            [Piece::Placeholder(name, Format::Plain)] => Some(name),
            _ => None,
        }
    }

    /// What it says, if it has no placeholder.
    pub fn literal(&self) -> Option<&str> {
        match &self.0[..] {
            [] => Some(""),
            [Piece::Literal(text)] => Some(text),
            _ => None,
        }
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

    /// Both `operand` and the result are expressions.
    pub(super) fn applied_to(&self, operand: &str) -> String {
        match self {
            Self::Plain => operand.into(),
            Self::Json => format!("{operand} | tojson | default('null')"),
            Self::Words { on, off } => {
                format!("{} if {operand} else {}", jinja::string(on), jinja::string(off))
            }
            Self::Number(format) => format!("{operand} | {}", format.filter()),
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

    fn filter(self) -> String {
        let name = if self.grouped { "thousands" } else { "decimals" };
        let digits = if self.digits > 1 { format!(", digits={}", self.digits) } else { String::new() };
        let sign = if self.signed { ", sign=true" } else { "" };
        format!("{name}({}{digits}{sign})", self.decimals)
    }
}

#[cfg(test)]
mod tests {
    use minijinja::Environment;
    use proptest::prelude::*;

    use super::*;

    fn text(source: &str) -> Text {
        Text::parse(source).unwrap()
    }

    #[test]
    fn each_format_has_its_jinja() {
        let cases = [
            ("{v} {a.b} {living-room}", "{{ v }} {{ a.b }} {{ values['living-room'] }}"),
            ("{v:.1} °C", "{{ v | decimals(1) }} °C"),
            ("{v:.2f}", "{{ v | decimals(2) }}"),
            ("{v:+02}", "{{ v | decimals(0, digits=2, sign=true) }}"),
            ("{in:,.2}", "{{ values['in'] | thousands(2) }}"),
            ("{v:json}", "{{ v | tojson | default('null') }}"),
            (r"{v:it's/a\b}", r"{{ 'it\'s' if v else 'a\\b' }}"),
            (r#"{"a":{"b":{v}}}"#, r#"{"a":{"b":{{ v }}}}"#),
            ("{{v}} {3} {", "{v} {3} {"),
            ("{{ v }} {% {#", "{{ '{{' }} v }} {{ '{%' }} {{ '{#' }}"),
            ("{{v} end", "{{ '{' }}{{ v }} end"),
        ];
        for (old, new) in cases {
            assert_eq!(text(old).to_jinja(), new);
            Environment::new().template_from_str(new).unwrap();
        }
    }

    #[test]
    fn it_tells_how_each_name_is_used() {
        let json = text(r#"{"a":"\"{a}","b":{b},"c":"{c:ON/OFF}"}"#);
        assert_eq!(Vec::from_iter(json.names()), ["a", "b", "c"]);
        assert_eq!(Vec::from_iter(json.names_quoted_in_json()), ["a"]);
        assert_eq!(Vec::from_iter(json.names_read_as_on_or_off()), ["c"]);
        assert_eq!(text(r#"say "{a}""#).names_quoted_in_json().count(), 0);
        assert_eq!((text("{a}").sole_name(), text("{a:.1}").sole_name()), (Some("a"), None));
        assert_eq!((text("{{a}}!").literal(), text("").literal()), (Some("{a}!"), Some("")));
        assert_eq!(text("{a}!").literal(), None);
    }

    #[test]
    fn a_wrong_format_or_built_in_name_is_refused() {
        assert!(Text::parse("{v:.x}").unwrap_err().contains("number format"));
        assert!(Text::parse("{system.cpuu}").unwrap_err().contains("did you mean `system.cpu`?"));
    }

    proptest! {
        #[test]
        fn whatever_is_accepted_is_jinja(source in r"([{}%#'\\ :/é.-]|\{in|\{v|:\.1|\}){0,12}") {
            if let Ok(text) = Text::parse(&source) {
                prop_assert!(Environment::new().template_from_str(&text.to_jinja()).is_ok());
            }
        }
    }
}
