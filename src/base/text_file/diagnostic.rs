use super::excerpt::Excerpt;
use super::secrets::{MASK, mask_credentials, mask_echoes};
use super::unknown_name;

/// A mistake in a file, worded for the person who has to mend it. It holds no secret, so anyone may see it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Diagnostic(String);

impl Diagnostic {
    pub fn in_file(file: &str, cause: impl Into<String>) -> Self {
        Self(format!("{file}: {}", mask_credentials(&cause.into())))
    }

    /// `line` counts from 1.
    pub fn at_line(file: &str, line: usize, cause: impl Into<String>) -> Self {
        Self::in_file(&format!("{file}:{line}"), cause)
    }

    /// The place and the cause, with no quotation.
    pub fn headline(&self) -> &str {
        self.0.lines().next().unwrap_or_default()
    }

    /// Several as one. None for none.
    pub fn all(each: impl IntoIterator<Item = Self>) -> Option<Self> {
        each.into_iter().reduce(|all, next| Self(all.0 + "\n" + &next.0))
    }

    pub(super) fn quoting(file: &str, excerpt: &Excerpt, cause: &str) -> Self {
        let Excerpt { line, column, lead, rest, blamed_length, blamed_secrets } = excerpt;
        let cause = mask_echoes(&mask_credentials(cause), blamed_secrets);
        let (indent, carets) = (" ".repeat(lead.chars().count()), "^".repeat(*blamed_length));
        Self(format!("{file}:{line}:{column}: {cause}\n{line:>5} | {lead}{rest}\n      | {indent}{carets}"))
    }
}

/// Takes the value out of a message of serde's, which may spell it otherwise than the file does.
pub(super) fn without_value(message: &str) -> String {
    let (found, expected) = message.split_at(message.rfind(", expected ").unwrap_or(message.len()));
    let repeats_value = ["invalid type", "invalid value", "unknown variant", "integer"]
        .iter()
        .any(|start| found.starts_with(start));
    match (found.find(['`', '"']), found.rfind(['`', '"'])) {
        (Some(open), Some(close)) if repeats_value && open < close => {
            format!("{}{MASK}{}{expected}", &found[..=open], &found[close..])
        }
        _ => message.into(),
    }
}

/// Web pages and word processors put in characters that look like TOML's own.
pub(super) fn lookalike_hint(blamed: &str, line: &str) -> &'static str {
    match blamed.chars().next() {
        _ if line.starts_with("```") => "; this is the fence of a Markdown code block, so remove the line",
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
    use crate::base::text_file::TextFile;

    #[derive(Debug, serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Sample {
        #[expect(dead_code, reason = "only its name matters")]
        color: Option<f32>,
    }

    fn error(text: &str) -> String {
        TextFile::new("panel.toml", text).parse_toml::<Sample>().unwrap_err().to_string()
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
        assert!(error("```toml\ncolor = 1\n```").contains("Markdown"));
    }

    #[test]
    fn a_wrong_type_is_described_without_rust_names() {
        assert!(error("color = 'red'").contains("expected a number"));
    }
}
