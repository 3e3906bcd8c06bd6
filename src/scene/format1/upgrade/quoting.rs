//! Writes a TOML string in the quotes that its author chose, where those can hold it.

/// `old` is the string that it replaces, with its quotes.
pub(super) fn like(old: &str, text: &str) -> String {
    let is_long = old.starts_with("'''") || old.starts_with("\"\"\"");
    let opens_with_newline = old.get(3..).is_some_and(|body| body.starts_with(['\r', '\n']));
    // TOML drops a newline that comes straight after the quotes.
    let lead = if is_long && (opens_with_newline || text.starts_with('\n')) { "\n" } else { "" };
    let is_raw_enough = |mark: char| !mark.is_control() || mark == '\t' || (is_long && mark == '\n');
    let can_be_literal = old.starts_with('\'') && text.chars().all(is_raw_enough) && !text.contains("'''");
    if can_be_literal && !is_long && !text.contains('\'') {
        format!("'{text}'")
    } else if can_be_literal && (is_long || text.contains(['"', '\\'])) {
        format!("'''{lead}{text}'''")
    } else if is_long {
        format!("\"\"\"{lead}{}\"\"\"", escaped(text, &['\n', '"']).replace("\"\"\"", "\"\"\\\""))
    } else {
        format!("\"{}\"", escaped(text, &[]))
    }
}

fn escaped(text: &str, kept: &[char]) -> String {
    let spelling = |mark: char| match mark {
        _ if kept.contains(&mark) => mark.into(),
        '"' | '\\' => format!("\\{mark}"),
        '\n' => "\\n".into(),
        '\t' => "\\t".into(),
        _ if mark.is_control() => format!("\\u{:04X}", u32::from(mark)),
        _ => mark.to_string(),
    };
    text.chars().map(spelling).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn any_text_in_any_quotes_is_read_back_as_itself(
            old in prop::sample::select(vec!["''", "\"\"", "'''a'''", "'''\na'''", "\"\"\"a\"\"\"", "\"\"\"\na\"\"\""]),
            text in "('{1,4}|\"{1,4}|[\\\\\n\r\t\u{0}\u{7f}\u{85} aé]){0,6}",
        ) {
            let table: toml::Table = format!("key = {}", like(old, &text)).parse().unwrap();
            prop_assert_eq!(table["key"].as_str(), Some(&*text));
        }
    }
}
