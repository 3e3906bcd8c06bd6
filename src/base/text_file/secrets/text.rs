//! Words, lines and quotes, in text that may follow no grammar.

use std::ops::Range;

/// With the curly ones that word processors put in.
pub(super) const QUOTES: [char; 7] = ['"', '\'', '“', '”', '„', '‘', '’'];
pub(super) const BLANKS: [char; 3] = [' ', '\t', '\u{a0}'];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Syntax {
    /// A secret ends at a space, unless it is in quotes.
    Prose,
    /// A secret ends where the TOML around it plainly goes on.
    Toml,
}

pub(super) fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '-')
}

pub(super) fn words(text: &str) -> impl Iterator<Item = Range<usize>> {
    runs(text, is_word_character)
}

/// Each longest stretch of characters that `belongs` accepts.
pub(super) fn runs(text: &str, belongs: fn(char) -> bool) -> impl Iterator<Item = Range<usize>> {
    let mut from = 0;
    std::iter::from_fn(move || {
        let start = from + text[from..].find(belongs)?;
        from = end_at(text, start, |character| !belongs(character));
        Some(start..from)
    })
}

/// The first place from `start` on that `stops` accepts, or else the end.
pub(super) fn end_at(text: &str, start: usize, stops: impl Fn(char) -> bool) -> usize {
    text[start..].find(stops).map_or(text.len(), |length| start + length)
}

pub(super) fn line_end(text: &str, at: usize) -> usize {
    text[at..].find('\n').map_or(text.len(), |length| at + length)
}

/// Where `rest`, an ending of `text`, starts.
pub(super) fn place_of(rest: &str, text: &str) -> usize {
    text.len() - rest.len()
}

pub(super) fn count_digits(text: &str) -> usize {
    text.chars().filter(|character| character.is_numeric()).count()
}

/// Whether a TOML key could follow `before`.
pub(super) fn is_place_for_key(before: &str) -> bool {
    let before = before.trim_end_matches(QUOTES).trim_end_matches(BLANKS);
    before.is_empty() || before.ends_with(['\n', '{', ',', '.'])
}

/// Whether `text` starts with a key, an equals sign and the start of a value.
pub(super) fn starts_with_setting(text: &str) -> bool {
    let rest = text.trim_start_matches(|character| is_word_character(character) || character == '.');
    let value = rest.trim_start_matches(BLANKS).strip_prefix('=');
    rest.len() < text.len() && value.is_some_and(|value| value.starts_with(BLANKS) || starts_a_value(value))
}

/// The padding of base64 looks like an equals sign and a quote, but no value comes after that.
fn starts_a_value(text: &str) -> bool {
    let is_opening = |rest: &str| rest.starts_with(|next| !matches!(next, '\n' | ',' | ']' | '}' | ' '));
    text.strip_prefix(QUOTES)
        .map_or(text.starts_with(|first: char| first.is_alphanumeric() || "[{".contains(first)), is_opening)
}

/// Whether `rest` is what follows a whole value in TOML, and not more of a value with a stray quote in it.
pub(super) fn follows_a_value(rest: &str) -> bool {
    let closed = rest.trim_start_matches([' ', '\t', ']', '}']);
    let Some(next) = closed.strip_prefix(',') else {
        let is_comment = closed.starts_with("# ") || closed.starts_with('#') && rest.starts_with(BLANKS);
        return closed.is_empty() || closed.starts_with('\n') || is_comment;
    };
    let next = next.trim_start_matches(BLANKS);
    let after_number = next.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let starts_number = after_number.len() < next.len() && after_number.trim_start().starts_with([',', ']']);
    let starts_text = next.starts_with(QUOTES) && starts_a_value(next);
    next.is_empty()
        || next.starts_with(['\n', '[', '{', ']', '}'])
        || next.starts_with("# ")
        || starts_text
        || starts_number
        || starts_with_setting(next)
}

/// Whether the first line of `text` is something, but neither a setting, a header nor a comment.
pub(super) fn is_stray_line(text: &str) -> bool {
    let line = text[..line_end(text, 0)].trim();
    let is_header = line.starts_with('[') && line.contains(']') && !line.contains(QUOTES);
    !(line.is_empty() || line.starts_with("# ") || is_header || starts_with_setting(line))
}

/// The start of the character at `at`, or the end of `text`.
pub(in crate::base::text_file) fn boundary(text: &str, at: usize) -> usize {
    (0..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
}
