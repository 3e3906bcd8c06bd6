//! Secrets that have no name: `user:password@host`, and tokens in a URL's path.

use std::ops::Range;

use super::text::{BLANKS, QUOTES, Syntax, count_digits, end_at, is_stray_line, runs, words};

/// A run of letters and digits as long as this is no word.
const SHORTEST_TOKEN: usize = 24;
const LONGEST_LOGIN: usize = 512;

pub(super) fn find(text: &str, syntax: Syntax, found: &mut Vec<Range<usize>>) {
    found.extend(text.match_indices('@').filter_map(|(at, _)| password_before(text, at, syntax)));
    let mut end = 0;
    for (at, separator) in text.match_indices("://") {
        let start = at + separator.len();
        if start < end {
            continue;
        }
        end = end_at(text, start, |c| c.is_whitespace() || c == '`' || QUOTES.contains(&c));
        let url = &text[start..end];
        let secrets = password_with_no_host(url).into_iter().chain(tokens(url));
        found.extend(secrets.map(|secret| start + secret.start..start + secret.end));
    }
}

/// A password may hold anything, unescaped: slashes, spaces, quotes and more `@`s.
fn password_before(text: &str, at: usize, syntax: Syntax) -> Option<Range<usize>> {
    let mut start = at;
    let mut is_quoted = false;
    for (place, character) in text[..at].char_indices().rev().take(LONGEST_LOGIN) {
        let opens = || text[..place].trim_end_matches(BLANKS).ends_with(['=', '[', ',', '\n']);
        is_quoted = character == '`' || QUOTES.contains(&character) && opens();
        if is_quoted || character == '\n' && !(syntax == Syntax::Toml && is_stray_line(&text[place + 1..])) {
            break;
        }
        start = place;
    }
    let has_scheme = text[start..at].rfind("://").inspect(|scheme| start += scheme + "://".len()).is_some();
    let last_word = start + text[start..at].trim_end_matches(|c: char| !c.is_whitespace()).len();
    let password_from = |start: usize| {
        let (user, password) = text[start..at].split_once(':')?;
        let is_path = has_scheme && user.contains('/');
        let is_login = !is_path
            && !user.contains(|c: char| c.is_whitespace() || c == '[' && has_scheme)
            && (has_scheme && syntax == Syntax::Toml || !password.starts_with(BLANKS));
        (is_login && !(has_scheme && starts_with_port(password))).then(|| at - password.len()..at)
    };
    let may_hold_spaces = has_scheme || is_quoted && syntax == Syntax::Toml;
    let password = password_from(start).filter(|_| may_hold_spaces).or_else(|| password_from(last_word));
    // A token may stand alone, in the user's place.
    let is_token =
        has_scheme && !text[start..at].contains(|c| c == '/' || c == ' ' && syntax == Syntax::Prose);
    password.or((is_token && !starts_with_port(text[start..at].split_once(':').unwrap_or_default().1))
        .then_some(start..at))
}

fn starts_with_port(text: &str) -> bool {
    let rest = text.trim_start_matches(|character: char| character.is_ascii_digit());
    (1..=5).contains(&(text.len() - rest.len())) && rest.starts_with(['/', ' ', ':', ',', '?'])
}

/// What stands in the place of the port and is none, as when a URL is cut short.
fn password_with_no_host(url: &str) -> Option<Range<usize>> {
    let (host, rest) = url.split_once(':').filter(|_| !url.contains('@'))?;
    let port = rest.split(['/', '?']).next()?.trim_end_matches(|c: char| c.is_ascii_punctuation());
    let is_port = port.starts_with('{') || port.len() <= 5 && count_digits(port) == port.len();
    (!is_port && !host.contains(['/', '[', '{', '?'])).then(|| host.len() + 1..url.len())
}

/// Whoever knows the address of a webhook or a bot can use it.
fn tokens(url: &str) -> impl Iterator<Item = Range<usize>> {
    let is_random = |word: &str| {
        let is_mixed = word.contains(char::is_uppercase) && word.contains(char::is_lowercase);
        let is_unbroken = runs(word, char::is_alphanumeric).any(|run| run.len() >= SHORTEST_TOKEN);
        is_unbroken || word.len() >= SHORTEST_TOKEN && is_mixed && count_digits(word) > 0
    };
    let path = url.find('/').unwrap_or(url.len());
    words(url).filter(move |word| {
        word.start > path && (url[..word.start].ends_with("/webhook/") || is_random(&url[word.clone()]))
    })
}
