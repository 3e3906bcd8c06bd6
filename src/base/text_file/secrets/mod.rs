//! Keeps PINs, passwords and tokens out of what is logged and shown.
//!
//! The text is often broken, so nothing here relies on a parse. Where a secret's end is in doubt, more is hidden.

mod credentials;
mod extent;
mod in_toml;
mod names;
#[cfg(test)]
mod tests;
mod text;
mod urls;

use std::borrow::Cow;
use std::ops::Range;

pub(super) use in_toml::{pins_of, secrets_in_toml, surroundings};
pub(super) use text::boundary;
use text::{Syntax, words};

/// The same for a secret of any length, and shorter than any PIN.
pub(crate) const MASK: &str = "***";

/// No more of a text is searched, which bounds the work.
pub(super) const LONGEST_TEXT_BYTES: usize = 8192;

/// Masks the credentials in free text, such as a line of the log or a banner, and all past its first 8 KiB.
pub(crate) fn mask_credentials(text: &str) -> Cow<'_, str> {
    let end = boundary(text, LONGEST_TEXT_BYTES);
    let mut secrets = credentials::find(&text[..end], Syntax::Prose);
    secrets.push(end..text.len());
    match merged(secrets) {
        secrets if secrets.is_empty() => text.into(),
        secrets => masked(text, &secrets).into(),
    }
}

/// Masks whatever `cause` quotes of `secret`, in whole or in part.
pub(super) fn mask_echoes(cause: &str, secret: &str) -> String {
    let marks = ['`', '"', '\''];
    let quoted = cause.find(marks).unwrap_or(0)..cause.rfind(marks).unwrap_or(0);
    let secret = secret.to_lowercase();
    let is_echo = |word: &Range<usize>| {
        let word = cause[word.clone()].to_lowercase();
        // A short word is part of too much by chance.
        if word.len() >= 4 { secret.contains(&word) } else { words(&secret).any(|own| secret[own] == word) }
    };
    let mut echoes: Vec<Range<usize>> = Vec::new();
    for word in words(cause).filter(|word| quoted.contains(&word.start)).filter(is_echo) {
        match echoes.last_mut() {
            Some(last) if secret.contains(&cause[last.end..word.start]) => last.end = word.end,
            _ => echoes.push(word),
        }
    }
    masked(cause, &echoes)
}

/// `secrets` are in order, and apart.
pub(super) fn masked(text: &str, secrets: &[Range<usize>]) -> String {
    let (mut shown, mut from) = (String::new(), 0);
    for secret in secrets {
        shown.extend([&text[from..secret.start], MASK]);
        from = secret.end;
    }
    shown + &text[from..]
}

/// In order, with those that touch made one.
fn merged(mut ranges: Vec<Range<usize>>) -> Vec<Range<usize>> {
    ranges.retain(|range| !range.is_empty());
    ranges.sort_by_key(|range| range.start);
    ranges.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
    ranges
}
