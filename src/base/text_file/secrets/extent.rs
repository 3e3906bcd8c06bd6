//! Where the secret after a name starts and ends.

use std::ops::Range;

use super::MASK;
use super::names::is_switch;
use super::text::{
    BLANKS, QUOTES, Syntax, count_digits, end_at, follows_a_value, is_stray_line, is_word_character,
    line_end, place_of, starts_with_setting,
};

/// How a secret is written.
#[derive(Clone, Copy)]
pub(super) struct Form {
    pub syntax: Syntax,
    /// Even with no quotes, as the value of a header may.
    pub has_spaces: bool,
}

impl Form {
    /// The next argument of a command, whether that is written as a line or as a list.
    pub fn argument(self, text: &str, from: usize) -> Option<Range<usize>> {
        let mut rest = &text[from..];
        let ends_list = |rest: &str| {
            let after = rest.trim_start().strip_prefix(']');
            after.is_some_and(|after| {
                follows_a_value(after) && !after.trim_start_matches([',', ' ']).starts_with(QUOTES)
            })
        };
        if rest.starts_with('`') || rest.strip_prefix(QUOTES).is_some_and(ends_list) {
            return None;
        }
        let is_filler = |c: char| c.is_whitespace() || ",=\\]".contains(c) || QUOTES.contains(&c);
        loop {
            let filler = &rest[..rest.len() - rest.trim_start_matches(is_filler).len()];
            rest = &rest[filler.len()..];
            let is_comment =
                rest.starts_with('#') && filler.contains([',', '\n']) && !filler.ends_with(QUOTES);
            match rest.split_once('\n') {
                Some((_, next)) if is_comment => rest = next,
                _ => break,
            }
        }
        let start = place_of(rest, text);
        self.secret_from(
            text,
            start,
            text[from..start].chars().next_back().filter(|last| QUOTES.contains(last)),
        )
    }

    /// What is given after an equals sign or a colon. Unless it `stands_alone`, it may be inside quotes.
    pub fn value(self, text: &str, from: usize, stands_alone: bool) -> Option<Range<usize>> {
        let mut rest = text[from..].trim_start_matches(BLANKS);
        // The value may have slipped to the next line.
        if stands_alone && rest.starts_with('\n') && is_stray_line(rest.trim_start()) {
            rest = rest.trim_start();
        }
        let escaped = rest.strip_prefix('\\').filter(|rest| rest.starts_with(QUOTES)).unwrap_or(rest);
        let inside = escaped.trim_start_matches(QUOTES);
        let quotes = &escaped[..escaped.len() - inside.len()];
        let start = place_of(inside, text);
        let is_multi_line = matches!(quotes, "\"\"\"" | "'''");
        if is_multi_line && self.syntax == Syntax::Toml {
            let closing = inside.match_indices(quotes).find(|(at, _)| follows_a_value(&inside[at + 3..]));
            return Some(start..closing.map_or(text.len(), |(length, _)| start + length));
        }
        // Either there is nothing between two quotes, or the one quote closes the text that the name is in.
        let is_empty = quotes.chars().count() == if stands_alone { 2 } else { 1 };
        if is_empty && follows_a_value(inside) {
            return None;
        }
        self.secret_from(text, start, quotes.chars().next())
    }

    /// The secret that begins at `start`, unless what is there is plainly none.
    fn secret_from(self, text: &str, start: usize, quote: Option<char>) -> Option<Range<usize>> {
        let end = match self.syntax {
            Syntax::Toml => end_in_toml(text, start, quote),
            Syntax::Prose => end_in_prose(text, start, quote, self.has_spaces),
        };
        let value = &text[start..end];
        let (word, rest) = value.split_at(end_at(value, 0, |c| !is_word_character(c)));
        let is_whole =
            rest.is_empty() || quote.is_none() && (follows_a_value(rest) || matches!(word, "true" | "false"));
        let is_harmless =
            value.is_empty() || is_whole && is_switch(word, quote.is_some()) || is_placeholder(value);
        // What was masked before stays as it is, so that a caret under it keeps its place.
        let is_masked = self.syntax == Syntax::Prose && value.starts_with(MASK);
        (!is_harmless && !is_masked).then_some(start..end)
    }
}

fn end_in_prose(text: &str, start: usize, quote: Option<char>, has_spaces: bool) -> usize {
    let mut is_escaped = false;
    let mut ends = |character: char| {
        let was_escaped = std::mem::replace(&mut is_escaped, character == '\\');
        match quote {
            _ if character == '\n' => true,
            Some(quote) if quote.is_ascii() => character == quote && !was_escaped,
            _ => character == '`' || character.is_whitespace() && !has_spaces,
        }
    };
    let end = text[start..].find(&mut ends).map_or(text.len(), |length| start + length);
    let closing = |(at, _): &(usize, &str)| follows_a_value(&text[start + at + 1..end]);
    let closed = text[start..end].match_indices(['"', '\'']).find(closing).filter(|_| quote.is_none());
    closed.map_or(end, |(length, _)| start + length)
}

fn end_in_toml(text: &str, start: usize, quote: Option<char>) -> usize {
    let is_number = |end: usize| end > start && count_digits(&text[start..end]) == end - start;
    let word_end = end_at(text, start, |character| !is_word_character(character));
    let after_word = &text[word_end..];
    let goes_on = follows_a_value(after_word) || starts_with_setting(after_word.trim_start_matches(BLANKS));
    if quote.is_none() && is_number(word_end) && goes_on {
        return word_end;
    }
    let closing = |from: usize, to: usize| {
        let quotes = text[from..to].match_indices(QUOTES).map(|(at, quote)| (from + at, quote.len()));
        let mut unescaped = quotes.filter(|&(at, _)| !text[..at].ends_with('\\'));
        unescaped.find(|(at, length)| follows_a_value(&text[at + length..])).map(|(at, _)| at)
    };
    let end = line_end(text, start);
    // Where every quote on the line has its partner, a mistake after the secret is none of the secret's.
    if let Some(quote) = quote
        && let Some((secret, rest)) = text[start..end].split_once(quote)
        && !secret.ends_with('\\')
        && rest.starts_with(BLANKS)
        && rest.matches(quote).count().is_multiple_of(2)
    {
        return start + secret.len();
    }
    closing(start, end).unwrap_or_else(|| {
        // A long token that was pasted may have wrapped.
        let mut end = end;
        while end < text.len() && is_stray_line(&text[end + 1..]) {
            let from = end + 1;
            end = line_end(text, from);
            if let Some(quote) = closing(from, end) {
                return quote;
            }
        }
        end
    })
}

/// As in `{value}`, which stands for a secret and is none.
fn is_placeholder(value: &str) -> bool {
    let name = value.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
    name.is_some_and(|name| name.chars().all(|c| c.is_ascii_lowercase() || "_.:".contains(c)))
}
