//! The filters on times. Each says when its result next changes, so that an idle panel sleeps until then.

use jiff::{SignedDuration, Timestamp, ZonedDateTime};

use super::moments::{Tick, expire, midnight, moment, write};
use super::{Action, Builtin, Given, Nature, Origin, plain};
use crate::scene::expression::Data;
use crate::scene::expression::failure::{Outcome, UNKNOWN, fault, if_known};
use crate::scene::expression::run::Run;

// In milliseconds.
const SECOND: i64 = 1000;
const MINUTE: i64 = 60 * SECOND;
const HOUR: i64 = 60 * MINUTE;
const DAY: i64 = 24 * HOUR;
const UNITS: [(i64, &str); 6] = [
    (SECOND, "second"),
    (MINUTE, "minute"),
    (HOUR, "hour"),
    (DAY, "day"),
    (30 * DAY, "month"),
    (365 * DAY, "year"),
];

const fn timed(name: &'static str, parameters: &'static [&'static str], action: Action) -> Builtin {
    plain(name, parameters, action).that_is(Nature::Timed)
}

const fn calendar(name: &'static str, parameters: &'static [&'static str], action: Action) -> Builtin {
    plain(name, parameters, action).that_is(Nature::Calendar)
}

pub(super) const FILTERS: &[Builtin] = &[
    calendar("date", &["pattern?"], |run, given| date(run, given, "%Y-%m-%d")),
    calendar("timestamp_custom", &["pattern?", "local?"], |run, given| date(run, given, "%Y-%m-%d %H:%M:%S")),
    timed("timestamp", &[], timestamp),
    timed("as_timestamp", &["default?"], timestamp),
    timed("as_datetime", &["default?"], timestamp),
    timed("today_at", &[], timestamp),
    timed("ago", &[], ago),
    timed("relative_time", &[], relative_time),
    timed("day", &["pattern?", "today?", "tomorrow?", "yesterday?"], day),
    timed("seconds_since", &[], |run, given| Ok(units_since(run, given, SECOND)?.into())),
    timed("minutes_since", &[], |run, given| Ok(units_since(run, given, MINUTE)?.into())),
    timed("hours_since", &[], |run, given| Ok(units_since(run, given, HOUR)?.into())),
    timed("days_since", &[], |run, given| Ok((-days_until(run, given)?).into())),
    timed("seconds_until", &[], |run, given| Ok((-units_since(run, given, SECOND)?).into())),
    timed("minutes_until", &[], |run, given| Ok((-units_since(run, given, MINUTE)?).into())),
    timed("hours_until", &[], |run, given| Ok((-units_since(run, given, HOUR)?).into())),
    timed("days_until", &[], |run, given| Ok(days_until(run, given)?.into())),
];

pub(super) const FUNCTIONS: &[Builtin] = &[timed("now", &["step?"], now)];

pub(super) const METHODS: &[Builtin] = &[
    calendar("strftime", &["pattern"], |run, given| date(run, given, "")),
    calendar("weekday", &[], |run, given| {
        part(run, given, Tick::Day, |time| time.weekday().to_monday_zero_offset().into())
    }),
    calendar("isoweekday", &[], |run, given| {
        part(run, given, Tick::Day, |time| time.weekday().to_monday_one_offset().into())
    }),
    timed("timestamp", &[], timestamp),
];

pub(super) const FIELDS: &[Builtin] = &[
    calendar("year", &[], |run, given| part(run, given, Tick::Day, |time| time.year().into())),
    calendar("month", &[], |run, given| part(run, given, Tick::Day, |time| time.month().into())),
    calendar("day", &[], |run, given| part(run, given, Tick::Day, |time| time.day().into())),
    calendar("hour", &[], |run, given| part(run, given, Tick::Hour, |time| time.hour().into())),
    calendar("minute", &[], |run, given| part(run, given, Tick::Minute, |time| time.minute().into())),
    calendar("second", &[], |run, given| part(run, given, Tick::Second, |time| time.second().into())),
];

fn now(run: &mut Run, given: &Given) -> Outcome {
    let step = given.number_or(0, 60.0)?;
    if step.fract() != 0.0 || !(1.0..=86_400.0).contains(&step) {
        return Err(fault("the step of `now` is a whole number of seconds, from 1 to 86400"));
    }
    let (step, second) = (step as i64, run.world.now().timestamp().as_second());
    let stepped = second - second.rem_euclid(step);
    expire(run, Timestamp::from_second(stepped + step).ok());
    Ok((if given.get(0).is_some() { stepped } else { second } as f64).into())
}

/// The subject's time, and the time now.
fn then_and_now(run: &mut Run, given: &Given) -> Outcome<(ZonedDateTime, ZonedDateTime)> {
    let now = run.world.now();
    Ok((moment(run, given.subject, &now)?, now))
}

fn shown_to(run: &mut Run, given: &Given, tick: Tick) -> Outcome<ZonedDateTime> {
    let (then, _) = then_and_now(run, given)?;
    if given.origin == Origin::Clock {
        expire(run, tick.next(&then));
    }
    Ok(then)
}

fn part(run: &mut Run, given: &Given, tick: Tick, read: fn(&ZonedDateTime) -> f64) -> Outcome {
    Ok(read(&shown_to(run, given, tick)?).into())
}

fn date(run: &mut Run, given: &Given, usual_pattern: &str) -> Outcome {
    let pattern = given.text(0).unwrap_or(usual_pattern.into());
    let tick = Tick::of_pattern(&pattern);
    let time = if given.get(1).is_none() || given.flag(1) {
        shown_to(run, given, tick)?
    } else {
        // UTC's hours and days need not begin with the local ones.
        shown_to(run, given, tick.min(Tick::Minute))?.with_time_zone(jiff::tz::TimeZone::UTC)
    };
    let text = write(&pattern, &time, &run.locale).map_err(fault)?;
    run.new_text(&text)
}

fn timestamp(run: &mut Run, given: &Given) -> Outcome {
    match if_known(then_and_now(run, given))? {
        Some((then, _)) => Ok((then.timestamp().as_millisecond() as f64 / 1000.0).into()),
        None => given.get(0).cloned().ok_or(UNKNOWN),
    }
}

/// The subject's time, and how long ago that is, in milliseconds.
fn age(run: &mut Run, given: &Given) -> Outcome<(i64, i64)> {
    let (then, now) = then_and_now(run, given)?;
    let then = then.timestamp().as_millisecond();
    Ok((then, now.timestamp().as_millisecond() - then))
}

fn expire_at_millisecond(run: &Run, millisecond: i64) {
    expire(run, Timestamp::from_millisecond(millisecond).ok());
}

/// Rounded down, so a countdown reaches 0 at the very moment.
fn units_since(run: &mut Run, given: &Given, unit: i64) -> Outcome<f64> {
    let (then, age) = age(run, given)?;
    let count = age.div_euclid(unit);
    expire_at_millisecond(run, then + (count + 1) * unit);
    Ok(count as f64)
}

/// A length of time in its largest unit, with the lengths for which that is the wording.
fn in_words(length: i64) -> (String, std::ops::Range<i64>) {
    let index = UNITS.iter().rposition(|(unit, _)| length >= *unit).unwrap_or(0);
    let ((unit, name), next_unit) = (UNITS[index], UNITS.get(index + 1).map_or(i64::MAX, |next| next.0));
    let count = length / unit;
    (
        format!("{count} {name}{}", if count == 1 { "" } else { "s" }),
        count * unit..next_unit.min((count + 1) * unit),
    )
}

fn ago(run: &mut Run, given: &Given) -> Outcome {
    let (then, age) = age(run, given)?;
    let (words, lengths) = in_words(age.abs());
    let (text, next_age) = match age {
        MINUTE.. => (format!("{words} ago"), lengths.end),
        _ if age <= -MINUTE => (format!("in {words}"), 1 - lengths.start),
        _ => ("just now".into(), MINUTE),
    };
    expire_at_millisecond(run, then + next_age);
    run.new_text(&text)
}

fn relative_time(run: &mut Run, given: &Given) -> Outcome {
    let (then, age) = age(run, given)?;
    let (words, lengths) = in_words(age.max(0));
    expire_at_millisecond(run, then + lengths.end);
    run.new_text(&words)
}

fn days_between(earlier: &ZonedDateTime, later: &ZonedDateTime) -> i64 {
    earlier.date().duration_until(later.date()).as_hours() / 24
}

fn days_until(run: &mut Run, given: &Given) -> Outcome<f64> {
    let (then, now) = then_and_now(run, given)?;
    expire(run, Tick::Day.next(&now));
    Ok(days_between(&now, &then) as f64)
}

fn day(run: &mut Run, given: &Given) -> Outcome {
    let (then, now) = then_and_now(run, given)?;
    let date_pattern = given.text(0).unwrap_or("%-d %b".into());
    let word = |index, english: &str| given.text(index).map_or(english.into(), |own| own.replace('%', "%%"));
    let [today, tomorrow, yesterday] = [word(1, "Today"), word(2, "Tomorrow"), word(3, "Yesterday")];
    // With the day, counted from the subject's, on which the wording next changes.
    let (pattern, changes_on) = match days_between(&now, &then) {
        7.. => (&*date_pattern, Some(-6)),
        2..=6 => ("%A", Some(-1)),
        1 => (&*tomorrow, Some(0)),
        0 => (&*today, Some(1)),
        -1 => (&*yesterday, Some(2)),
        -6..=-2 => ("%A", Some(7)),
        _ => (&*date_pattern, None),
    };
    let change =
        changes_on.and_then(|days| then.date().checked_add(SignedDuration::from_hours(24 * days)).ok());
    expire(run, change.and_then(|date| midnight(date, now.time_zone())));
    write(pattern, &then, &run.locale).map(|text| Data::text(&text)).map_err(fault)
}
