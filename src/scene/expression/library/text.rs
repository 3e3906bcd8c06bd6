//! The filters and methods on text. Each takes a number as it would show, too.

use super::borrowed::{any_filter, format, text_filter};
use super::lists::joined;
use super::{Builtin, Given, on_text, plain};
use crate::scene::expression::Data;
use crate::scene::expression::failure::{Outcome, UNKNOWN, fault};
use crate::scene::expression::json::{self, Unreadable};
use crate::scene::expression::limits::{DEEPEST_DATA, too_deep};
use crate::scene::expression::run::Run;

const REPLACE: &[&str] = &["old", "new", "count?"];
const SPLIT: &[&str] = &["sep?", "maxsplit?"];

pub(super) const FILTERS: &[Builtin] = &[
    on_text("string", &[], |run, given| {
        let text = given.subject_text(run)?;
        run.new_text(&text)
    }),
    on_text("upper", &[], text_filter),
    on_text("lower", &[], text_filter),
    on_text("title", &[], text_filter),
    on_text("capitalize", &[], text_filter),
    on_text("trim", &["chars?"], strip),
    on_text("replace", REPLACE, text_filter),
    on_text("split", SPLIT, split),
    on_text("lines", &[], |run, given| {
        let text = given.subject_text(run)?;
        pieces(run, text.lines())
    }),
    on_text("indent", &["width?", "first?", "blank?"], text_filter),
    on_text("escape", &[], text_filter),
    on_text("truncate", &["length?", "end?"], truncate),
    on_text("format", &["*"], |run, given| {
        let pattern = given.subject_text(run)?;
        format(run, &pattern, given.positional)
    }),
    plain("urlencode", &[], |run, given| match given.subject.as_map() {
        Some(_) => any_filter(run, given),
        None => text_filter(run, given),
    }),
    plain("tojson", &[], |run, given| run.json_of(given.subject)),
    plain("to_json", &[], |run, given| run.json_of(given.subject)),
    plain("from_json", &[], from_json),
];

pub(super) const METHODS: &[Builtin] = &[
    on_text("upper", &[], text_filter),
    on_text("lower", &[], text_filter),
    on_text("title", &[], text_filter),
    on_text("capitalize", &[], text_filter),
    on_text("replace", REPLACE, text_filter),
    on_text("split", SPLIT, split),
    on_text("strip", &["chars?"], strip),
    on_text("lstrip", &["chars?"], strip),
    on_text("rstrip", &["chars?"], strip),
    on_text("startswith", &["prefix"], starts_with),
    on_text("endswith", &["suffix"], ends_with),
    on_text("format", &["*"], fill_braces),
    on_text("join", &["items"], |run, given| {
        let between = given.subject_text(run)?;
        joined(run, given.required(0)?, &between, None)
    }),
];

/// Python's `'{:.1f}'.format(t)`, by way of `%`, whose fields are written much the same.
fn fill_braces(run: &mut Run, given: &Given) -> Outcome {
    let (text, mut pattern) = (given.subject_text(run)?.replace('%', "%%"), String::new());
    let mut pieces = text.split('{');
    pattern.extend(pieces.next());
    for piece in pieces {
        let is_plain =
            |field: &str| field.chars().all(|mark| mark.is_ascii_alphanumeric() || "+. ".contains(mark));
        let (field, rest) = match piece.split_once('}') {
            Some(("", rest)) => ("s", rest),
            Some((field, rest)) if field.starts_with(':') && is_plain(&field[1..]) => (&field[1..], rest),
            _ => {
                return Err(fault(
                    "`format` takes fields such as {}, {:.1f} and {:02d}; see also the filter `thousands`",
                ));
            }
        };
        pattern.extend(["%", field, rest]);
    }
    super::borrowed::format(run, &pattern, given.positional)
}

pub(super) fn starts_with(run: &mut Run, given: &Given) -> Outcome {
    has_any(run, given, |text, part| text.starts_with(part))
}

pub(super) fn ends_with(run: &mut Run, given: &Given) -> Outcome {
    has_any(run, given, |text, part| text.ends_with(part))
}

fn has_any(run: &mut Run, given: &Given, has: fn(&str, &str) -> bool) -> Outcome {
    let (text, wanted) = (given.subject_text(run)?, given.required(0)?);
    Ok(wanted
        .as_list()
        .unwrap_or(std::slice::from_ref(wanted))
        .iter()
        .any(|part| has(&text, &part.shown()))
        .into())
}

fn strip(run: &mut Run, given: &Given) -> Outcome {
    let (text, unwanted) = (given.subject_text(run)?, given.text(0));
    run.spend_on_bytes(
        text.len().saturating_mul(unwanted.as_ref().map_or(0, |unwanted| unwanted.len() / 16)),
    )?;
    let goes = |character: char| {
        unwanted.as_ref().map_or(character.is_whitespace(), |unwanted| unwanted.contains(character))
    };
    run.new_text(match given.builtin.name {
        "lstrip" => text.trim_start_matches(goes),
        "rstrip" => text.trim_end_matches(goes),
        _ => text.trim_matches(goes),
    })
}

/// Ours, to pay piece by piece: minijinja's makes the whole list first.
fn split(run: &mut Run, given: &Given) -> Outcome {
    let (text, most_splits) = (given.subject_text(run)?, given.number_or(1, -1.0)?);
    let mut left = if most_splits < 0.0 { usize::MAX } else { (most_splits as usize).saturating_add(1) };
    if let Some(separator) = given.text(0) {
        return pieces(run, text.splitn(left, &*separator));
    }
    let mut rest = text.trim_start();
    let words = std::iter::from_fn(|| {
        left = left.checked_sub(1).filter(|_| !rest.is_empty())?;
        let (word, after) = rest.split_once(char::is_whitespace).filter(|_| left > 0).unwrap_or((rest, ""));
        rest = after.trim_start();
        Some(word)
    });
    pieces(run, words)
}

fn pieces<'t>(run: &mut Run, pieces: impl Iterator<Item = &'t str>) -> Outcome {
    let paid = pieces.map(|piece| run.spend(2).and_then(|()| run.new_text(piece)));
    paid.collect::<Outcome<Vec<_>>>().map(Data::list)
}

fn truncate(run: &mut Run, given: &Given) -> Outcome {
    let (text, length) = (given.subject_text(run)?, given.number_or(0, 255.0)? as usize);
    if text.chars().count() <= length {
        return run.new_text(&text);
    }
    let end = given.text(1).unwrap_or("…".into());
    let kept: String = text.chars().take(length.saturating_sub(end.chars().count())).collect();
    run.new_text(&[kept.trim_end(), &end].concat())
}

/// What is not text has been read already.
fn from_json(run: &mut Run, given: &Given) -> Outcome {
    let Some(text) = given.subject.as_text() else { return given.subject.clone().known() };
    run.spend(text.len() / 2)?;
    match json::read(text) {
        Ok(data) => data.known(),
        Err(Unreadable::Malformed) => Err(UNKNOWN),
        Err(Unreadable::TooDeep) => Err(fault(too_deep(DEEPEST_DATA))),
    }
}
