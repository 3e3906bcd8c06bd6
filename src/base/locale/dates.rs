//! Puts a locale's words and patterns into a strftime pattern, and leaves the digits to jiff.

use jiff::ZonedDateTime;

use super::Locale;
use super::conventions::{Conventions, Names};

/// `%c` may hold `%r`, which may hold `%X`.
const DEEPEST_PATTERN: u8 = 3;
const WIDEST_WORD: usize = 255;

/// One `%` field, such as `%-d` or `%OB`.
struct Field<'a> {
    /// With any width.
    flags: &'a str,
    /// `E` asks for an era, and `O` for other digits or a month's lone form.
    modifier: Option<char>,
    letter: char,
}

enum Piece<'a> {
    Literal(&'a str),
    Field(Field<'a>),
}

impl Locale {
    /// None if `pattern` is not one for strftime.
    pub fn date(&self, pattern: &str, time: &ZonedDateTime) -> Option<String> {
        jiff::fmt::strtime::format(self.expanded(pattern, time, DEEPEST_PATTERN), time).ok()
    }

    fn expanded(&self, pattern: &str, time: &ZonedDateTime, depth: u8) -> String {
        let has_day = pieces(pattern).any(|it| matches!(it, Piece::Field(Field { letter: 'd' | 'e', .. })));
        let mut expanded = String::new();
        for piece in pieces(pattern) {
            let field = match piece {
                Piece::Field(field) => field,
                Piece::Literal(text) => {
                    expanded.push_str(text);
                    continue;
                }
            };
            let own = self.0.as_deref();
            if let Some(inner) = own.and_then(|it| it.pattern(field.letter)).filter(|_| depth > 0) {
                expanded.push_str(&self.expanded(inner, time, depth - 1));
            } else if let Some(word) = own.and_then(|it| it.word(&field, has_day, time)) {
                expanded.push_str(&field.dress(word).replace('%', "%%"));
            } else {
                // Eras are not known, so a year of one is written in full.
                let letter =
                    if (field.modifier, field.letter) == (Some('E'), 'y') { 'Y' } else { field.letter };
                expanded.push_str(&format!("%{}{letter}", field.flags));
            }
        }
        expanded
    }
}

impl Conventions {
    fn pattern(&self, letter: char) -> Option<&str> {
        let pattern: &str = match letter {
            'x' => &self.date,
            'X' => &self.time,
            'r' if self.time_in_12_hours.is_empty() => "%I:%M:%S %p",
            'r' => &self.time_in_12_hours,
            'c' => &self.date_and_time,
            _ => "",
        };
        Some(pattern).filter(|pattern| !pattern.is_empty())
    }

    /// None where the locale has no word, as many have none for AM and PM.
    fn word(&self, field: &Field, has_day: bool, time: &ZonedDateTime) -> Option<&str> {
        let months: &Names =
            if has_day && field.modifier != Some('O') { &self.months } else { &self.lone_months };
        let (day, month) = (time.weekday().to_sunday_zero_offset() as usize, time.month() as usize - 1);
        let word = match field.letter {
            'A' => self.days.full.get(day),
            'a' => self.days.short.get(day),
            'B' => months.full.get(month),
            'b' | 'h' => months.short.get(month),
            'p' | 'P' => self.halves_of_day.get(usize::from(time.hour() >= 12)),
            _ => None,
        };
        word.map(String::as_str).filter(|word| !word.is_empty())
    }
}

impl Field<'_> {
    fn dress(&self, word: &str) -> String {
        let word = match self.letter {
            _ if self.flags.contains('^') => word.to_uppercase(),
            'P' => word.to_lowercase(),
            'p' if self.flags.contains('#') => word.to_lowercase(),
            _ if self.flags.contains('#') => word.to_uppercase(),
            _ => word.into(),
        };
        let width = self.flags.trim_matches(|mark: char| !mark.is_ascii_digit()).parse().unwrap_or(0);
        format!("{word:>0$}", WIDEST_WORD.min(width))
    }
}

fn pieces(mut rest: &str) -> impl Iterator<Item = Piece<'_>> {
    std::iter::from_fn(move || {
        if let Some((field, after)) = field_at_start(rest) {
            rest = after;
            return Some(Piece::Field(field));
        }
        let first = rest.chars().next()?.len_utf8();
        let literal;
        (literal, rest) = rest.split_at(rest[first..].find('%').map_or(rest.len(), |at| first + at));
        Some(Piece::Literal(literal))
    })
}

fn field_at_start(text: &str) -> Option<(Field<'_>, &str)> {
    let body = text.strip_prefix('%')?;
    let (flags, rest) =
        body.split_at(body.find(|mark: char| !mark.is_ascii_digit() && !"-_^#:.".contains(mark))?);
    let mut rest = rest.chars();
    let (modifier, letter) = match rest.next()? {
        modifier @ ('E' | 'O') => (Some(modifier), rest.next().filter(char::is_ascii_alphabetic)?),
        letter => (None, letter),
    };
    Some((Field { flags, modifier, letter }, rest.as_str()))
}
