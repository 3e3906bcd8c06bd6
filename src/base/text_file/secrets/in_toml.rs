//! The secrets in a piece of a TOML file: credentials, and the PIN wherever it has strayed.

use std::ops::Range;

use toml_parser::lexer::TokenKind;

use super::credentials::{self, FEWEST_PIN_DIGITS};
use super::extent::Form;
use super::merged;
use super::names::{Name, classify, is_like_lock};
use super::text::{
    BLANKS, QUOTES, Syntax, count_digits, end_at, follows_a_value, is_place_for_key, line_end, place_of,
    runs, words,
};

const MOST_PIN_DIGITS: usize = 12;
/// A file has one PIN, and perhaps old ones in comments.
const MOST_PINS: usize = 16;

/// What `pin` is set to anywhere in a whole file.
pub(in crate::base::text_file) fn pins_of(text: &str) -> Vec<String> {
    let given = text.match_indices("pin").filter_map(|(at, key)| {
        let value = text[at + key.len()..]
            .trim_start_matches(|c| c == '=' || BLANKS.contains(&c) || QUOTES.contains(&c));
        let digits = &value[..end_at(value, 0, |character| !character.is_ascii_digit())];
        is_pin(digits).then(|| digits.to_owned())
    });
    given.take(MOST_PINS).collect()
}

/// The secrets in `text`, in order and apart. Comments are looked at only on `line`.
pub(in crate::base::text_file) fn secrets_in_toml(
    text: &str,
    line: Range<usize>,
    pins: &[String],
) -> Vec<Range<usize>> {
    let mut found = credentials::find(text, Syntax::Toml);
    found.retain(|secret| !is_key_of_rows(text, secret.clone()));
    for table in tables(text, is_like_lock) {
        found.extend(numbers_in_lock(text, table.clone()));
        found.extend(values_in(text, table, |key| classify(key) == Some(Name::LikePin)));
    }
    for table in tables(text, |name| matches!(classify(name), Some(Name::Secret | Name::Pin))) {
        found.extend(values_in(text, table, |key| key == "initial"));
    }
    found.extend(
        runs(text, |c| c.is_ascii_digit()).filter(|run| pins.iter().any(|pin| *pin == text[run.clone()])),
    );
    if let Some(comment) = comment(text, line.clone()) {
        let is_beside_secret = found.iter().any(|secret| secret.end > line.start && secret.start < line.end);
        found.extend(secrets_in_comment(text, comment, is_beside_secret));
    }
    merged(found)
}

/// Whether it is what `key` is given, and reads a variable of a `for` nearby.
fn is_key_of_rows(text: &str, given: Range<usize>) -> bool {
    let is_filler = |mark: char| mark == '=' || BLANKS.contains(&mark) || QUOTES.contains(&mark);
    let lead = text[..given.start].trim_end_matches(is_filler).strip_suffix("key");
    let loops = text.match_indices("for").filter_map(|(at, key)| {
        let rest = text[at + key.len()..line_end(text, at)].trim_start_matches(BLANKS).strip_prefix('=')?;
        Some(rest.split_once(" in ")?.0)
    });
    let mut variables = loops.flat_map(|names| words(names).map(move |name| &names[name]));
    let given = &text[given];
    lead.is_some_and(is_place_for_key) && variables.any(|name| words(given).any(|word| given[word] == *name))
}

fn is_pin(word: &str) -> bool {
    (FEWEST_PIN_DIGITS..=MOST_PIN_DIGITS).contains(&word.len()) && count_digits(word) == word.len()
}

/// What stands under each name that `is_wanted`, be that in a header, a dotted key or the key of an inline table.
fn tables(text: &str, is_wanted: fn(&str) -> bool) -> impl Iterator<Item = Range<usize>> {
    let mut reached = 0;
    words(text).filter_map(move |word| {
        let (before, after) = (&text[..word.start], text[word.end..].trim_start_matches(QUOTES));
        let after = after.trim_start_matches(BLANKS);
        let lead = before.trim_end_matches(QUOTES).trim_end_matches(BLANKS);
        let opens_header = lead.ends_with('[') || lead.ends_with("[value.");
        let may_be_table = opens_header || is_place_for_key(before) || after.starts_with(']');
        if word.start < reached || !may_be_table || !is_wanted(&text[word.clone()]) {
            return None;
        }
        let starts_line = |lead: &str| {
            lead.trim_end_matches([' ', '\t', '[', '#']).chars().next_back().is_none_or(|c| c == '\n')
        };
        let is_header = opens_header && starts_line(lead.trim_end_matches("value."))
            || text[word.end..].starts_with(']')
            || starts_line(lead) && after.starts_with('\n');
        let value = after.trim_start_matches(['=', ' ', '\t']);
        reached = if is_header {
            next_header(text, word.end)
        } else if value.starts_with('{') {
            let end = next_header(text, word.end);
            let mut closings = text[word.end..end].match_indices('}').map(|(at, _)| word.end + at);
            closings.find(|&at| follows_a_value(&text[at..])).unwrap_or(end)
        } else if after.starts_with(['.', '=']) && !value.starts_with("true") && !before.ends_with(QUOTES) {
            line_end(text, word.end)
        } else {
            return None;
        };
        Some(word.end..reached)
    })
}

/// The part of `text` that bears on `span`: from the header above it to the end of the line after it.
pub(in crate::base::text_file) fn surroundings(text: &str, span: Range<usize>) -> Range<usize> {
    let mut earlier_lines = text[..span.start].rmatch_indices('\n').skip(1).map(|(at, _)| at);
    let header = earlier_lines.find(|at| is_header(&text[at + 1..line_end(text, at + 1)]));
    let end = text[span.end..].match_indices('\n').nth(1).map_or(text.len(), |(at, _)| span.end + at);
    header.unwrap_or(0)..end
}

fn is_header(line: &str) -> bool {
    let name = line.trim_start().strip_prefix('[').map(|name| name.trim_start_matches(['[', ' ']));
    name.is_some_and(|name| {
        name.starts_with(char::is_alphabetic) && name.split('=').next().is_some_and(|key| key.contains(']'))
    })
}

fn next_header(text: &str, from: usize) -> usize {
    let mut starts = text[from..].match_indices('\n').map(|(at, _)| from + at + 1);
    starts.find(|&start| is_header(&text[start..line_end(text, start)])).unwrap_or(text.len())
}

/// Under whatever key, a number in a lock is taken for the PIN, unless it is short or the time to lock `after`.
fn numbers_in_lock(text: &str, table: Range<usize>) -> Vec<Range<usize>> {
    let mut numbers: Vec<Range<usize>> = Vec::new();
    let mut is_timeout = false;
    for word in words(&text[table.clone()]).map(|word| table.start + word.start..table.start + word.end) {
        let is_separator =
            |gap: &str| gap.trim_matches(|c| " .,:\\\n".contains(c) || QUOTES.contains(&c)).is_empty();
        if count_digits(&text[word.clone()]) > 0 && !is_timeout {
            match numbers.last_mut() {
                Some(last) if is_separator(&text[last.end..word.start]) => last.end = word.end,
                _ => numbers.push(word.clone()),
            }
        }
        is_timeout = &text[word.clone()] == "after" && text[word.end..line_end(text, word.end)].contains('=');
    }
    // One that has lost a digit still tells too much.
    numbers.retain(|number| count_digits(&text[number.clone()]) >= FEWEST_PIN_DIGITS - 1);
    numbers
}

/// What is given to the keys of `table` that `is_secret` accepts.
fn values_in(
    text: &str,
    table: Range<usize>,
    is_secret: fn(&str) -> bool,
) -> impl Iterator<Item = Range<usize>> {
    words(&text[table.clone()]).filter_map(move |key| {
        let key = table.start + key.start..table.start + key.end;
        let given =
            text[key.end..].trim_start_matches(BLANKS).strip_prefix('=').filter(|_| is_secret(&text[key]))?;
        Form { syntax: Syntax::Toml, has_spaces: true }.value(text, place_of(given, text), true)
    })
}

/// Without its `#`.
fn comment(text: &str, line: Range<usize>) -> Option<Range<usize>> {
    let whole = &text[line.clone()];
    let lexed = toml_parser::Source::new(whole).lex().find(|token| token.kind() == TokenKind::Comment);
    // After a quote that was left open, the lexer takes a comment for text.
    let unquoted = whole.rfind(QUOTES).unwrap_or(0);
    let unlexed = || whole[unquoted..].find(" #").map(|at| unquoted + at + 1);
    // The first line may start in the middle of a text, which turns its quotes inside out.
    let start = lexed
        .filter(|token| !whole[..token.span().start()].ends_with(QUOTES) || line.start > 0)
        .map(|token| token.span().start())
        .or_else(unlexed)?;
    // A colour with no quotes is a mistake that must be seen.
    let is_colour = whole[..start].trim_end().ends_with('=')
        && whole[start + 1..].starts_with(|c: char| c.is_ascii_hexdigit());
    let words = whole[start + 1..].trim_start_matches(BLANKS);
    (!is_colour).then(|| line.end - words.len()..line.end)
}

/// A comment is in no form, so one that is beside a secret or speaks of one is hidden whole.
fn secrets_in_comment(text: &str, comment: Range<usize>, is_beside_secret: bool) -> Vec<Range<usize>> {
    let words =
        || words(&text[comment.clone()]).map(|word| comment.start + word.start..comment.start + word.end);
    let speaks_of_secret = words().any(|word| match classify(&text[word]) {
        Some(Name::Secret) => true,
        Some(_) => count_digits(&text[comment.clone()]) >= FEWEST_PIN_DIGITS,
        None => false,
    });
    if is_beside_secret || speaks_of_secret {
        return vec![comment];
    }
    let numbers =
        runs(&text[comment.clone()], char::is_numeric).filter(|number| number.len() >= FEWEST_PIN_DIGITS);
    numbers.map(|number| comment.start + number.start..comment.start + number.end).collect()
}
