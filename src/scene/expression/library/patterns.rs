//! Regular expressions.

use std::sync::Arc;

use regex_lite::{Captures, Regex, RegexBuilder};

use super::{Builtin, Given, on_text};
use crate::scene::expression::Data;
use crate::scene::expression::failure::{Outcome, UNKNOWN, fault};
use crate::scene::expression::limits::check_length;
use crate::scene::expression::run::Run;

const LONGEST_PATTERN_BYTES: usize = 1024;
const MOST_GROUPS: usize = 32;
/// Limits on the compiled size, tried in turn. The first that fits says what a search can cost, as `a{999}` is short.
const SIZES: [usize; 4] = [1 << 10, 1 << 12, 1 << 14, 1 << 16];
const FIND: &[&str] = &["find", "ignorecase?"];

pub(super) const FILTERS: &[Builtin] = &[
    on_text("match", &["pattern", "ignorecase?"], first_match),
    on_text("regex_match", FIND, matches_at_start),
    on_text("regex_search", FIND, matches_anywhere),
    on_text("regex_findall", FIND, find_all),
    on_text("regex_replace", &["find", "replace?", "ignorecase?"], replace),
];

pub(super) const TESTS: &[Builtin] =
    &[on_text("match", FIND, matches_at_start), on_text("search", FIND, matches_anywhere)];

pub(in crate::scene::expression) struct Pattern {
    regex: Regex,
    size: usize,
}

impl Pattern {
    pub fn new(source: &str) -> Result<Self, String> {
        if source.len() > LONGEST_PATTERN_BYTES {
            return Err(format!("this pattern is over the length limit of {LONGEST_PATTERN_BYTES} bytes"));
        }
        let mut cause = String::new();
        for size in SIZES {
            match RegexBuilder::new(source).size_limit(size).nest_limit(20).build() {
                Ok(regex) if regex.captures_len() > MOST_GROUPS + 1 => {
                    return Err(format!("this pattern is over the limit of {MOST_GROUPS} groups"));
                }
                Ok(regex) => return Ok(Self { regex, size }),
                Err(error) => cause = format!("this pattern cannot be used: {error}"),
            }
        }
        Err(cause)
    }

    /// The one in the first argument. `case_index` is that of `ignorecase`.
    fn of(run: &mut Run, given: &Given, case_index: usize) -> Outcome<Arc<Self>> {
        let source =
            [if given.flag(case_index) { "(?i)" } else { "" }, &given.text(0).ok_or(UNKNOWN)?].concat();
        if let Some(last) = run.last_pattern.as_ref().filter(|last| last.regex.as_str() == source) {
            return Ok(last.clone());
        }
        run.spend(50 + 4 * source.len())?;
        let pattern = Arc::new(Self::new(&source).map_err(fault)?);
        run.spend(pattern.size / 32)?;
        Ok(run.last_pattern.insert(pattern).clone())
    }

    fn fuel_for(&self, text_bytes: usize) -> usize {
        4 + (text_bytes + 1).saturating_mul(2 * self.size / SIZES[0])
    }

    fn search<'t>(&self, run: &mut Run, text: &'t str) -> Outcome<Option<Captures<'t>>> {
        run.spend(self.fuel_for(text.len()))?;
        Ok(self.regex.captures(text))
    }

    fn each(
        &self,
        run: &mut Run,
        text: &str,
        mut visit: impl FnMut(&Captures) -> Outcome<()>,
    ) -> Outcome<()> {
        run.spend(self.fuel_for(text.len()))?;
        // With an open-ended repeat, each search may read on to the end before it settles for a short match.
        let may_read_on = self.regex.as_str().contains(['*', '+', '{']);
        for found in self.regex.captures_iter(text) {
            let rest = found.get(0).filter(|_| may_read_on).map_or(0, |whole| text.len() - whole.end());
            run.spend(self.fuel_for(rest / 4))?;
            visit(&found)?;
        }
        Ok(())
    }
}

fn search(run: &mut Run, given: &Given, result: fn(Option<Captures>) -> Outcome) -> Outcome {
    let text = given.subject_text(run)?;
    result(Pattern::of(run, given, 1)?.search(run, &text)?)
}

fn first_match(run: &mut Run, given: &Given) -> Outcome {
    search(run, given, |found| {
        let found = found.ok_or(UNKNOWN)?;
        let part = found.iter().skip(1).flatten().next().or(found.get(0));
        part.map(|part| Data::text(part.as_str())).ok_or(UNKNOWN)
    })
}

fn matches_at_start(run: &mut Run, given: &Given) -> Outcome {
    search(run, given, |found| {
        Ok(found.and_then(|found| found.get(0)).is_some_and(|whole| whole.start() == 0).into())
    })
}

fn matches_anywhere(run: &mut Run, given: &Given) -> Outcome {
    search(run, given, |found| Ok(found.is_some().into()))
}

fn group<'t>(found: &Captures<'t>, index: usize) -> &'t str {
    found.get(index).map_or("", |group| group.as_str())
}

fn find_all(run: &mut Run, given: &Given) -> Outcome {
    let (text, mut all) = (given.subject_text(run)?, Vec::new());
    Pattern::of(run, given, 1)?.each(run, &text, |found| {
        all.push(match found.len() {
            count @ (1 | 2) => Data::text(group(found, count - 1)),
            count => Data::list((1..count).map(|index| Data::text(group(found, index)))),
        });
        Ok(())
    })?;
    Ok(Data::list(all))
}

/// `\1` in the replacement is the first group, as in Python.
fn replace(run: &mut Run, given: &Given) -> Outcome {
    let (text, replacement) = (given.subject_text(run)?, given.text(1).unwrap_or_default());
    let (mut result, mut copied, mut work) = (String::new(), 0, 0);
    Pattern::of(run, given, 2)?.each(run, &text, |found| {
        let whole = found.get(0).ok_or(UNKNOWN)?;
        result.push_str(&text[copied..whole.start()]);
        copied = whole.end();
        let mut characters = replacement.chars().peekable();
        while let Some(character) = characters.next() {
            match characters.next_if(|next| character == '\\' && (next.is_ascii_digit() || *next == '\\')) {
                Some(digit @ '0'..='9') => result.push_str(group(found, digit as usize - '0' as usize)),
                _ => result.push(character),
            }
            work += 1;
            check_length(result.len().max(work))?;
        }
        Ok(())
    })?;
    run.spend_on_bytes(work)?;
    run.new_text(&(result + &text[copied..]))
}
