//! Sorting, grouping and summing up. Numbers come first, however they are spelt, then text, then what is lacking.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use super::lists::field;
use super::{Builtin, Given, items_of, plain};
use crate::scene::expression::data::Shape;
use crate::scene::expression::failure::{Outcome, UNKNOWN};
use crate::scene::expression::operators::{Operator, calculate};
use crate::scene::expression::run::Run;
use crate::scene::expression::{Data, json};

const BY_FIELD: &[&str] = &["case_sensitive?", "attribute?"];

pub(super) const FILTERS: &[Builtin] = &[
    plain("sort", &["reverse?", "case_sensitive?", "attribute?"], sort),
    plain("min", BY_FIELD, |run, given| extreme(run, given, given.subject, Ordering::Less)),
    plain("max", BY_FIELD, |run, given| extreme(run, given, given.subject, Ordering::Greater)),
    plain("unique", BY_FIELD, unique),
    plain("groupby", &["attribute", "default?", "case_sensitive?"], group),
    plain("sum", &["attribute?", "start?"], |run, given| {
        Ok(total(run, given, given.number_or(1, 0.0)?)?.0.into())
    }),
    plain("average", &["attribute?"], |run, given| {
        let (sum, count) = total(run, given, 0.0)?;
        calculate(Operator::Divide, sum, count)
    }),
];

pub(super) const FUNCTIONS: &[Builtin] = &[
    plain("min", &["*"], |run, given| extreme_argument(run, given, Ordering::Less)),
    plain("max", &["*"], |run, given| extreme_argument(run, given, Ordering::Greater)),
];

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    /// The bits of a number, arranged to sort as it does. Its spelling tells `007` from 7, and long ids apart.
    Number(i64, Option<String>),
    Text(String),
    Several(Vec<Key>),
    Lacking,
}

#[derive(Clone, Copy)]
enum Case {
    Matters,
    Ignored,
}

impl Case {
    fn from(given: &Given, index: usize) -> Self {
        if given.flag(index) { Self::Matters } else { Self::Ignored }
    }
}

impl Key {
    fn of(data: &Data, case: Case) -> Self {
        match (data.number(), data.as_list(), case) {
            (Ok(number), ..) => {
                let is_odd = matches!(&data.0, Shape::Text(text) | Shape::Digits(text) if json::plain_number(text).is_none());
                Self::Number(
                    number.abs().to_bits() as i64 * number.signum() as i64,
                    is_odd.then(|| data.to_string()),
                )
            }
            (_, Some(items), _) => Self::Several(items.iter().map(|item| Self::of(item, case)).collect()),
            _ if data.is_nothing() => Self::Lacking,
            (.., Case::Matters) => Self::Text(data.to_string()),
            (.., Case::Ignored) => Self::Text(data.shown().to_lowercase()),
        }
    }
}

/// Each item with its key. `paths` may name several fields, with commas between.
fn keyed(run: &mut Run, subject: &Data, paths: Option<&str>, case: Case) -> Outcome<Vec<(Key, Data)>> {
    let items = items_of(run, subject)?;
    let comparisons = items.len().max(2).ilog2() as usize;
    let mut key = |item, path: Option<&str>| {
        let found = field(run, item, path.map(str::trim))?;
        run.spend(1 + comparisons / 2 + found.bulk().bytes / 8)?;
        Ok(Key::of(found, case))
    };
    let mut keyed = Vec::with_capacity(items.len());
    for item in items.iter() {
        let key = match paths {
            Some(paths) if paths.contains(',') => {
                Key::Several(paths.split(',').map(|path| key(item, Some(path))).collect::<Outcome<_>>()?)
            }
            path => key(item, path)?,
        };
        keyed.push((key, item.clone()));
    }
    Ok(keyed)
}

fn sort(run: &mut Run, given: &Given) -> Outcome {
    let mut keyed = keyed(run, given.subject, given.text(2).as_deref(), Case::from(given, 1))?;
    let is_reversed = given.flag(0);
    keyed.sort_by(|(a, _), (b, _)| {
        let are_alike = std::mem::discriminant(a) == std::mem::discriminant(b);
        if is_reversed && are_alike { b.cmp(a) } else { a.cmp(b) }
    });
    Ok(Data::list(keyed.into_iter().map(|(_, item)| item)))
}

/// Text counts only if there is no number, so "unavailable" is never the warmest room.
fn extreme(run: &mut Run, given: &Given, subject: &Data, wanted: Ordering) -> Outcome {
    let mut keyed = keyed(run, subject, given.text(1).as_deref(), Case::from(given, 0))?;
    let has_number = keyed.iter().any(|(key, _)| matches!(key, Key::Number(..)));
    keyed.retain(|(key, _)| if has_number { matches!(key, Key::Number(..)) } else { *key != Key::Lacking });
    let best = keyed.into_iter().reduce(|best, next| if next.0.cmp(&best.0) == wanted { next } else { best });
    best.map(|(_, item)| item).ok_or(UNKNOWN)
}

fn extreme_argument(run: &mut Run, given: &Given, wanted: Ordering) -> Outcome {
    let subject = match given.positional {
        [list] if list.as_list().is_some() => list.clone(),
        several => {
            Data::list(several.iter().map(|data| data.number().map(Data::from)).collect::<Outcome<Vec<_>>>()?)
        }
    };
    extreme(run, &Given { builtin: &FILTERS[1], positional: &[], ..*given }, &subject, wanted)
}

fn unique(run: &mut Run, given: &Given) -> Outcome {
    let mut seen = BTreeSet::new();
    let keyed = keyed(run, given.subject, given.text(1).as_deref(), Case::from(given, 0))?;
    Ok(Data::list(keyed.into_iter().filter_map(|(key, item)| seen.insert(key).then_some(item))))
}

/// Pairs of a field's value and the items that have it.
fn group(run: &mut Run, given: &Given) -> Outcome {
    let path = given.text(0).ok_or(UNKNOWN)?;
    let mut keyed = keyed(run, given.subject, Some(&path), Case::from(given, 2))?;
    keyed.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(Data::list(keyed.chunk_by(|a, b| a.0 == b.0).map(|members| {
        let shared = members[0].1.below(&path).or(given.get(1)).cloned().unwrap_or(Data::NOTHING);
        Data::list([shared, Data::list(members.iter().map(|(_, item)| item.clone()))])
    })))
}

/// The sum of the items that are numbers, and how many they are.
fn total(run: &mut Run, given: &Given, start: f64) -> Outcome<(f64, f64)> {
    let (path, mut sum, mut count) = (given.text(0), start, 0.0);
    for item in items_of(run, given.subject)?.iter() {
        let found = field(run, item, path.as_deref())?;
        run.spend_on_text(found)?;
        if let Ok(number) = found.number() {
            (sum, count) = (calculate(Operator::Add, sum, number)?.number()?, count + 1.0);
        }
    }
    Ok((sum, count))
}
