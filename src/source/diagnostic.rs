use std::fmt::Write;
use std::ops::Range;

/// How many characters of a long line are shown on each side of the mistake.
const CONTEXT: usize = 80;
/// More valid names than this are not listed.
const LISTED_NAMES: usize = 20;

/// A mistake in a file, worded for the person who has to mend it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Diagnostic(String);

impl Diagnostic {
    pub fn in_file(file: &str, cause: impl Into<String>) -> Self {
        Self(format!("{file}: {}", cause.into()))
    }

    /// `line` counts from 1.
    pub fn at_line(file: &str, line: usize, cause: impl Into<String>) -> Self {
        Self(format!("{file}:{line}: {}", cause.into()))
    }

    pub(super) fn at_span(file: &str, text: &str, span: Range<usize>, cause: impl Into<String>) -> Self {
        let start = (0..=span.start.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        let (before, after) = text.split_at(start);
        let line = before.matches('\n').count() + 1;
        let lead = before.rsplit('\n').next().unwrap_or_default();
        let column = lead.chars().count() + 1;

        let printable = |c: char| if c.is_control() { ' ' } else { c };
        let lead: String = lead.chars().skip(column.saturating_sub(CONTEXT)).map(printable).collect();
        let rest: String = after.chars().take_while(|&c| c != '\n').take(CONTEXT).map(printable).collect();
        let carets = "^".repeat(rest.char_indices().take_while(|&(at, _)| at < span.len()).count().max(1));

        let mut message = Self::at_line(file, line, "").0;
        message.pop();
        let _ = write!(message, "{column}: {}\n{line:>5} | {lead}{rest}\n      | ", cause.into());
        let _ = write!(message, "{}{carets}", " ".repeat(lead.chars().count()));
        Self(message)
    }
}

/// The valid name that `typed` most likely was meant to be.
fn nearest<'a>(typed: &str, valid: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Comparing costs the product of the lengths, and no typo of a name is this long.
    let typed: String = typed.chars().take(64).flat_map(char::to_lowercase).collect();
    valid
        .into_iter()
        .filter(|name| name.len() <= 256)
        .map(|name| (likeness(&typed, &name.to_lowercase()), name))
        .filter(|&(likeness, _)| likeness >= 0.5)
        .max_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(a.1)))
        .map(|(_, name)| name)
}

/// From 0 to 1. A name that was cut short is nearer than one that only shares some letters.
fn likeness(typed: &str, name: &str) -> f64 {
    let spelling = strsim::normalized_damerau_levenshtein(typed, name);
    if typed.len() >= 4 && name.starts_with(typed) { (spelling + 1.0) / 2.0 } else { spelling }
}

/// Says that `typed` is no known `what`, and offers the nearest name, or all of a short list.
pub(crate) fn unknown_name<'a>(what: &str, typed: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let valid: Vec<&str> = valid.into_iter().collect();
    let hint = match nearest(typed, valid.iter().copied()) {
        Some(name) => format!("; did you mean `{name}`?"),
        None if (1..=LISTED_NAMES).contains(&valid.len()) => {
            format!("; expected one of {}", valid.join(", "))
        }
        None => String::new(),
    };
    format!("unknown {what} `{}`{hint}", typed.chars().take(CONTEXT).collect::<String>())
}

/// Web pages and word processors put in characters that look like TOML's own.
pub(super) fn lookalike_hint(blamed: &str) -> &'static str {
    match blamed.chars().next() {
        Some('“' | '”' | '„' | '‘' | '’') => "; these are curly quotes, so type straight ones",
        Some(space) if space.is_whitespace() && !space.is_ascii() => {
            "; this is a no-break space, so type a plain one"
        }
        _ => "",
    }
}

/// Turns serde's list of every valid name into a suggestion, and its Rust types into TOML's.
pub(super) fn reword_serde(message: &str) -> String {
    let mut quoted = message.split('`').skip(1).step_by(2);
    let what = [("unknown field", "key"), ("unknown variant", "choice")]
        .into_iter()
        .find_map(|(prefix, what)| message.starts_with(prefix).then_some(what));
    if let (Some(what), Some(typed)) = (what, quoted.next()) {
        return unknown_name(what, typed, quoted);
    }
    let Some((found, expected)) = message.rsplit_once(", expected ") else {
        return message.replace("missing field", "missing key");
    };
    let expected = match expected {
        "f32" | "f64" => "a number",
        "u8" | "u16" | "u32" | "u64" | "usize" => "a whole number that is neither negative nor huge",
        "i32" | "i64" => "a whole number",
        "a boolean" => "true or false",
        "a sequence" => "a list",
        table if table.starts_with("struct ") || table == "a map" => "a table",
        other => other,
    };
    format!("{found}, expected {expected}")
}

#[cfg(test)]
mod tests {
    use crate::source::Source;

    #[derive(Debug, serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Sample {
        #[expect(dead_code, reason = "only its name matters")]
        color: Option<f32>,
    }

    fn error(text: &str) -> String {
        Source::new("panel.toml", text).parse_toml::<Sample>().unwrap_err().to_string()
    }

    #[test]
    fn a_misspelt_key_gets_file_line_caret_and_the_nearest_name() {
        assert_eq!(
            error("# hello\n  colour = 1\n"),
            "panel.toml:2:3: unknown key `colour`; did you mean `color`?\n    2 |   colour = 1\n      |   ^^^^^^"
        );
    }

    #[test]
    fn characters_pasted_from_a_web_page_are_named() {
        assert!(error("color =\u{a0}1").contains("no-break space"));
        assert!(error("color = “red”").contains("curly quotes"));
    }

    #[test]
    fn a_wrong_type_is_described_without_rust_names() {
        assert!(error("color = 'red'").contains("expected a number"));
    }
}
