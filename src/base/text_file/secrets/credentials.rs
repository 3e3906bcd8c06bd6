//! Secrets that follow their name: `token = …`, `--password …`, `Authorization: …` and the like.

use std::ops::Range;

use super::extent::Form;
use super::names::{Name, classify, is_slip_of, is_split_name};
use super::text::{
    BLANKS, QUOTES, Syntax, count_digits, end_at, follows_a_value, is_place_for_key, is_word_character,
    place_of, words,
};
use super::urls;

pub(super) const FEWEST_PIN_DIGITS: usize = 4;
/// Programs that take a password after a flag of one letter.
const SHORT_FLAGS: [(&str, &str); 6] = [
    ("mosquitto_", "-P"),
    ("ipmitool", "-P"),
    ("sshpass", "-p"),
    ("mysql", "-p"),
    ("redis-cli", "-a"),
    ("snmp", "-c"),
];
/// These take `user:password`.
const LOGIN_FLAGS: [&str; 4] = ["-u", "-U", "--user", "--proxy-user"];
/// How a JSON web token starts, such as Home Assistant's.
const WEB_TOKEN: &str = "eyJ";
/// What is given for `key` is taken for a secret from this length on.
const SHORTEST_KEY: usize = 16;
/// A name this near the end of a secret may have a secret of its own after it.
const LAST_NAME_BYTES: usize = 8;

/// In no order, and they may overlap.
pub(super) fn find(text: &str, syntax: Syntax) -> Vec<Range<usize>> {
    let mut finder = Finder { text, syntax, short_flag: None, previous: 0..0 };
    let mut found: Vec<Range<usize>> = Vec::new();
    for word in words(text) {
        if found.last().is_none_or(|last| word.end + LAST_NAME_BYTES >= last.end) {
            found.extend(finder.secret_at(word.clone()));
        }
        finder.previous = word;
    }
    urls::find(text, syntax, &mut found);
    found
}

struct Finder<'a> {
    text: &'a str,
    syntax: Syntax,
    /// That of the last program that was named.
    short_flag: Option<&'static str>,
    previous: Range<usize>,
}

impl Finder<'_> {
    /// The secret that `word` introduces or starts.
    fn secret_at(&mut self, word: Range<usize>) -> Option<Range<usize>> {
        let (text, spelt) = (self.text, &self.text[word.clone()]);
        if let Some((_, flag)) = SHORT_FLAGS.iter().find(|(program, _)| spelt.starts_with(program)) {
            self.short_flag = Some(flag);
        }
        if spelt.starts_with(WEB_TOKEN) && spelt.len() >= 16 {
            return Some(word.start..end_at(text, word.end, |c| !is_word_character(c) && c != '.'));
        }
        if let Some(flag) = self.short_flag.filter(|flag| spelt.starts_with(flag)) {
            return self.argument(word.start + flag.len());
        }
        if LOGIN_FLAGS.contains(&spelt) {
            let login = self.argument(word.end)?;
            let (user, _) = text[login.clone()].split_once(':').filter(|(user, _)| !user.contains(BLANKS))?;
            return Some(login.start + user.len() + 1..login.end)
                .filter(|rest| !text[rest.clone()].starts_with("//"));
        }
        if spelt.len() <= 7
            && is_slip_of(&spelt.to_lowercase(), "bearer")
            && text[word.end..].starts_with(BLANKS)
        {
            return self.argument(word.end).filter(|_| spelt.starts_with('B') || spelt == "bearer");
        }
        classify(spelt).and_then(|name| self.value_of(name, word.clone())).or_else(|| {
            // A stray character may have split the name.
            let whole = self.previous.start..word.end;
            let is_split =
                !self.previous.is_empty() && text[self.previous.end..word.start].chars().count() == 1;
            (is_split && is_split_name(&text[whole.clone()])).then(|| self.value_of(Name::Secret, whole))?
        })
    }

    fn value_of(&self, name: Name, word: Range<usize>) -> Option<Range<usize>> {
        let text = self.text;
        let (before, spelt, after) = (&text[..word.start], &text[word.clone()], &text[word.end..]);
        let is_flag = spelt.starts_with('-') || spelt.contains("--");
        let is_parameter = before.ends_with(['?', '&']);
        let is_key = self.syntax == Syntax::Toml && !is_flag && is_place_for_key(before);
        let is_bare_key = is_key && !before.ends_with(QUOTES);
        let is_header = spelt.starts_with("X-")
            || spelt.ends_with("Cookie")
            || spelt.to_lowercase().ends_with("authorization");
        let form = Form { syntax: self.syntax, has_spaces: is_header };

        let rest = after
            .trim_start_matches(|c: char| c.is_whitespace() || "\\.[".contains(c) || QUOTES.contains(&c));
        let mut value = if rest.starts_with('=') || rest.starts_with(':') && !ends_with_path(before) {
            let stands_alone = is_bare_key || !after.starts_with(['=', ':']);
            form.value(text, place_of(rest.trim_start_matches(['=', ':']), text), stands_alone)
        } else if is_flag || is_list_item(before, after) || is_parameter && !after.starts_with(['&', ' ']) {
            form.argument(text, word.end)
        } else if is_header && before.ends_with(QUOTES) && after.starts_with(BLANKS)
            || is_key && lacks_only_equals_sign(before, after)
        {
            form.value(text, word.end, true)
        } else {
            None
        }?;
        if is_parameter {
            value.end = next_parameter(&text[value.clone()]).map_or(value.end, |length| value.start + length);
        }
        let given = &text[value.clone()];
        let has_pin =
            count_digits(&given[..end_at(given, 0, |c| c.is_alphabetic() || c == ',')]) >= FEWEST_PIN_DIGITS;
        let is_secret = match name {
            Name::Secret => true,
            Name::Pin => is_bare_key || has_pin,
            Name::LikePin => (is_key || is_parameter || before.ends_with(QUOTES)) && has_pin,
            Name::Place => is_key && !given.contains(['/', '.']),
            Name::Parameter => is_flag || is_parameter || is_header || is_key && given.len() >= SHORTEST_KEY,
        };
        is_secret.then_some(value)
    }

    fn argument(&self, from: usize) -> Option<Range<usize>> {
        Form { syntax: self.syntax, has_spaces: false }.argument(self.text, from)
    }
}

/// As in `password "x"`. Inside a line, where this may be a sentence, it takes an opening quote.
fn lacks_only_equals_sign(before: &str, after: &str) -> bool {
    let before = before.trim_end_matches(BLANKS);
    let is_dotted = before.ends_with('.') && after.starts_with(BLANKS);
    let starts_line = (before.is_empty() || before.ends_with('\n') || is_dotted) && !after.starts_with('.');
    let quoted =
        after.trim_start_matches(|c: char| BLANKS.contains(&c) || ".;-+~>".contains(c)).strip_prefix(QUOTES);
    starts_line || quoted.is_some_and(|rest| !follows_a_value(rest))
}

/// As in `["connect", "password", "x"]`.
fn is_list_item(before: &str, after: &str) -> bool {
    let has_next = |rest: &str| {
        rest.trim_start().strip_prefix(',').is_some_and(|next| next.trim_start().starts_with(QUOTES))
    };
    before.ends_with(|c| c == '\\' || QUOTES.contains(&c)) && after.strip_prefix(QUOTES).is_some_and(has_next)
}

/// As in `/etc/mqtt-password: cannot read it`.
fn ends_with_path(before: &str) -> bool {
    before.trim_end_matches(|character| is_word_character(character) || character == '.').ends_with('/')
}

fn next_parameter(query: &str) -> Option<usize> {
    let is_named = |rest: &str| rest.trim_start_matches(is_word_character).starts_with('=');
    query.match_indices('&').map(|(at, _)| at).find(|at| is_named(&query[at + 1..]))
}
