//! Picking from lists and maps. An item that lacks a field, or holds null in it, does not spoil the rest.

use std::borrow::Cow;

use super::borrowed::list_filter;
use super::{Builtin, Family, Given, Nature, plain};
use crate::scene::expression::Data;
use crate::scene::expression::data::Map;
use crate::scene::expression::failure::{Outcome, UNKNOWN, fault, if_known};
use crate::scene::expression::limits::{LONGEST_RANGE, check_length};
use crate::scene::expression::operators::without_noise;
use crate::scene::expression::run::Run;

const OF_ITEMS: Nature = Nature::Applies(Family::Test, 0);
const OF_FIELDS: Nature = Nature::Applies(Family::Test, 1);

pub(super) const FILTERS: &[Builtin] = &[
    plain("default", &["value?", "boolean?"], default),
    plain("d", &["value?", "boolean?"], default),
    plain("iif", &["if_true?", "if_false?"], |run, given| {
        let holds = run.is_true(&given.subject.clone().known()?)?;
        Ok(given.get(usize::from(!holds)).cloned().unwrap_or(holds.into()))
    }),
    plain("length", &[], length),
    plain("count", &[], length),
    plain("first", &[], |run, given| end(run, given, 0.0)),
    plain("last", &[], |run, given| end(run, given, -1.0)),
    plain("attr", &["name"], |run, given| run.index(given.subject, given.required(0)?)),
    plain("list", &[], list),
    plain("items", &[], pairs),
    plain("reverse", &[], |run, given| {
        run.slice(given.subject, [Data::NOTHING, Data::NOTHING, (-1.0).into()])
    }),
    plain("join", &["d?", "attribute?"], join),
    plain("map", &["*"], map).that_is(Nature::Applies(Family::Filter, 0)),
    plain("select", &["*"], |run, given| keep(run, given, true)).that_is(OF_ITEMS),
    plain("reject", &["*"], |run, given| keep(run, given, false)).that_is(OF_ITEMS),
    plain("selectattr", &["attribute", "*"], |run, given| keep(run, given, true)).that_is(OF_FIELDS),
    plain("rejectattr", &["attribute", "*"], |run, given| keep(run, given, false)).that_is(OF_FIELDS),
    plain("batch", &["count", "fill_with?"], list_filter),
    plain("slice", &["count", "fill_with?"], list_filter),
    plain("zip", &["*"], list_filter),
    plain("chain", &["*"], list_filter),
    plain("dictsort", &["*"], list_filter),
];

pub(super) const FUNCTIONS: &[Builtin] = &[
    plain("range", &["start", "stop?", "step?"], range),
    plain("dict", &["*"], dict),
    plain("namespace", &["*"], dict),
];

pub(super) const METHODS: &[Builtin] = &[
    plain("items", &[], pairs),
    plain("keys", &[], |run, given| {
        Ok(Data::list(map_of(run, given)?.entries.iter().map(|entry| entry.0.clone().into())))
    }),
    plain("values", &[], |run, given| {
        Ok(Data::list(map_of(run, given)?.entries.iter().map(|entry| entry.1.clone())))
    }),
    plain("get", &["key", "default?"], |run, given| {
        if_known(run.index(given.subject, given.required(0)?))?
            .or_else(|| given.get(1).cloned())
            .ok_or(UNKNOWN)
    }),
];

/// A list's items or a map's keys, paid for. Text has none: it is "unavailable" more often than a list of letters.
pub(in crate::scene::expression) fn items_of<'d>(
    run: &mut Run,
    subject: &'d Data,
) -> Outcome<Cow<'d, [Data]>> {
    let items: Cow<[Data]> = match subject.as_map() {
        Some(map) => map.entries.iter().map(|(key, _)| key.clone().into()).collect(),
        None => subject.as_list().ok_or(UNKNOWN)?.into(),
    };
    run.spend(items.len())?;
    Ok(items)
}

/// The item itself, if there is no path. Nothing, if it lacks the field.
pub(super) fn field<'d>(run: &mut Run, item: &'d Data, path: Option<&str>) -> Outcome<&'d Data> {
    static NOTHING: Data = Data::NOTHING;
    let Some(path) = path else { return Ok(item) };
    run.spend(1 + path.len() / 16)?;
    Ok(item.below(path).unwrap_or(&NOTHING))
}

fn map_of<'g>(run: &mut Run, given: &Given<'g>) -> Outcome<&'g Map> {
    let map = given.subject.as_map().ok_or(UNKNOWN)?;
    run.spend(2 * map.entries.len())?;
    Ok(map)
}

fn pairs(run: &mut Run, given: &Given) -> Outcome {
    let entries = map_of(run, given)?.entries.iter();
    Ok(Data::list(entries.map(|(key, data)| Data::list([key.clone().into(), data.clone()]))))
}

/// Only `map` gets here. Elsewhere `default` is a node of its own, which can catch what is unknown.
fn default(run: &mut Run, given: &Given) -> Outcome {
    let is_lacking = given.subject.is_nothing() || (given.flag(1) && !run.is_true(given.subject)?);
    Ok(if is_lacking {
        given.get(0).cloned().unwrap_or_else(|| Data::text(""))
    } else {
        given.subject.clone()
    })
}

fn length(run: &mut Run, given: &Given) -> Outcome {
    let length = match (given.subject.as_list(), given.subject.as_map()) {
        (Some(items), _) => items.len(),
        (_, Some(map)) => map.entries.len(),
        _ => given.subject_text(run)?.chars().count(),
    };
    Ok((length as f64).into())
}

fn end(run: &mut Run, given: &Given, index: f64) -> Outcome {
    let subject = if given.subject.as_map().is_some() { &list(run, given)? } else { given.subject };
    run.index(subject, &index.into())
}

fn list(run: &mut Run, given: &Given) -> Outcome {
    match given.subject.as_text() {
        Some(text) => {
            run.spend(4 * text.len())?;
            Ok(Data::list(text.matches(|_| true).map(Data::text)))
        }
        None if given.subject.as_list().is_some() => Ok(given.subject.clone()),
        None => Ok(Data::list(items_of(run, given.subject)?.into_owned())),
    }
}

fn join(run: &mut Run, given: &Given) -> Outcome {
    joined(run, given.subject, &given.text(0).unwrap_or_default(), given.text(1).as_deref())
}

pub(super) fn joined(run: &mut Run, subject: &Data, between: &str, path: Option<&str>) -> Outcome {
    let (mut text, mut before) = (String::new(), "");
    for item in items_of(run, subject)?.iter() {
        let part = field(run, item, path)?;
        if !part.is_nothing() {
            run.spend_on(part)?;
            text.extend([before, &part.shown()]);
            check_length(text.len())?;
            before = between;
        }
    }
    run.new_text(&text)
}

/// What comes out unknown is null, so that the other items keep their places.
fn map(run: &mut Run, given: &Given) -> Outcome {
    let items = items_of(run, given.subject)?;
    let mapped: Outcome<Vec<_>> = match (given.inner(Family::Filter, 0)?, given.by_name("attribute")) {
        (Some(filter), _) => items
            .iter()
            .map(|item| Ok(if_known(filter.on(item).apply(run))?.unwrap_or(Data::NOTHING)))
            .collect(),
        (None, Some(path)) => {
            let (path, fallback) = (path.shown(), given.by_name("default"));
            let or_fallback = |found: &Data| fallback.filter(|_| found.is_nothing()).unwrap_or(found).clone();
            items.iter().map(|item| field(run, item, Some(&path)).map(or_fallback)).collect()
        }
        (None, None) => Err(fault("`map` needs a filter's name, or `attribute=`")),
    };
    mapped.map(Data::list)
}

/// An item whose test is unknown has not passed it: `select` drops it, and `reject` keeps it.
fn keep(run: &mut Run, given: &Given, wanted: bool) -> Outcome {
    let path = if given.builtin.nature == OF_FIELDS { given.text(0) } else { None };
    let test = given.inner(Family::Test, usize::from(path.is_some()))?;
    let mut kept = Vec::new();
    for item in items_of(run, given.subject)?.iter() {
        let tested = field(run, item, path.as_deref())?;
        let passes = match test {
            Some(test) => if_known(test.on(tested).apply(run))? == Some(true.into()),
            None => run.is_true(tested)?,
        };
        kept.extend((passes == wanted).then(|| item.clone()));
    }
    Ok(Data::list(kept))
}

fn range(run: &mut Run, given: &Given) -> Outcome {
    let (first, step) = (given.required(0)?.number()?, given.number_or(2, 1.0)?);
    let (start, stop) = match given.get(1) {
        Some(stop) => (first, stop.number()?),
        None => (0.0, first),
    };
    if step == 0.0 {
        return Err(fault("the step of a range cannot be 0"));
    }
    let length = without_noise(without_noise(stop - start, start) / step, 0.0).ceil() as usize;
    if length > LONGEST_RANGE {
        return Err(fault(format!("this range is over the limit of {LONGEST_RANGE} items")));
    }
    run.spend(length)?;
    Ok(Data::list((0..length).map(|index| without_noise(start + index as f64 * step, start).into())))
}

fn dict(run: &mut Run, given: &Given) -> Outcome {
    let mut entries = Vec::new();
    for other in given.positional {
        run.spend_on(other)?;
        match (other.as_map(), other.as_list()) {
            (Some(map), _) => entries.extend_from_slice(&map.entries),
            (_, Some(pairs)) => {
                for pair in pairs {
                    let Some([key, value]) = pair.as_list() else { return Err(UNKNOWN) };
                    entries.push((key.shown().into(), value.clone()));
                }
            }
            _ => return Err(UNKNOWN),
        }
    }
    Ok(Data::keyed(entries.into_iter().chain(given.named.iter().cloned())))
}
