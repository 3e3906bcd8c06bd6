//! Reading a time, and finding when what is written of it next changes.

use jiff::civil::{Date, DateTime, Time};
use jiff::fmt::rfc2822;
use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};

use crate::base::locale::Locale;
use crate::scene::expression::Data;
use crate::scene::expression::data::Shape;
use crate::scene::expression::failure::{Outcome, UNKNOWN};
use crate::scene::expression::run::Run;

const LONGEST_PATTERN_BYTES: usize = 256;
/// As seconds this is the year 5138, and as milliseconds 1973.
const FEWEST_MILLISECONDS: f64 = 1e11;
const FUEL_FOR_ONE_TIME: usize = 16;

/// The time that `data` gives, in the zone of `now`.
pub(super) fn moment(run: &mut Run, data: &Data, now: &ZonedDateTime) -> Outcome<ZonedDateTime> {
    run.spend(FUEL_FOR_ONE_TIME)?;
    let zone = now.time_zone();
    let timestamp = match (&data.0, data.number()) {
        (Shape::Bool(_), _) => None,
        (_, Ok(number)) => of_number(number, zone),
        (Shape::Text(text), _) => of_text(text.trim(), zone).or_else(|| {
            let time: Time = text.trim().parse().or_else(|_| Time::strptime("%H:%M", text.trim())).ok()?;
            expire(run, Tick::Day.next(now));
            zone.to_timestamp(now.date().to_datetime(time)).ok()
        }),
        _ => None,
    };
    Ok(timestamp.ok_or(UNKNOWN)?.to_zoned_datetime(zone.clone()))
}

fn of_number(number: f64, zone: &TimeZone) -> Option<Timestamp> {
    // iCalendar's 20260314 is likelier than a day in August 1970.
    let date = (19e6..22e6).contains(&number).then(|| number.to_string().parse().ok()).flatten();
    let milliseconds = if number.abs() < FEWEST_MILLISECONDS { number * 1000.0 } else { number };
    date.and_then(|date| midnight(date, zone))
        .or_else(|| Timestamp::from_millisecond(milliseconds.round() as i64).ok())
}

fn of_text(text: &str, zone: &TimeZone) -> Option<Timestamp> {
    let local = || zone.to_timestamp(text.parse::<DateTime>().ok()?).ok();
    let mail = || rfc2822::DateTimeParser::new().relaxed_weekday(true).parse_timestamp(text).ok();
    text.parse().ok().or_else(local).or_else(mail)
}

pub(super) fn midnight(date: Date, zone: &TimeZone) -> Option<Timestamp> {
    zone.to_timestamp(date.to_datetime(Time::midnight())).ok()
}

pub(super) fn expire(run: &Run, moment: Option<Timestamp>) {
    moment.into_iter().for_each(|moment| run.world.expires_at(moment));
}

pub(super) fn write(pattern: &str, time: &ZonedDateTime, locale: &Locale) -> Result<String, String> {
    if pattern.len() > LONGEST_PATTERN_BYTES {
        return Err(format!("this pattern is over the length limit of {LONGEST_PATTERN_BYTES} bytes"));
    }
    locale
        .date(pattern, time)
        .ok_or_else(|| "expected a strftime pattern, such as '%H:%M' or '%A, %-d %B'".into())
}

pub(super) fn check_pattern(pattern: &str) -> Result<(), String> {
    write(pattern, &ZonedDateTime::default(), &Locale::PLAIN).map(drop)
}

/// The finest part of the time that shows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tick {
    Second,
    Minute,
    Hour,
    HalfDay,
    Day,
}

impl Tick {
    pub fn of_pattern(pattern: &str) -> Self {
        let mut rest = pattern.chars();
        let next_field = || {
            rest.find(|&character| character == '%')?;
            rest.find(|&character| {
                character == '%'
                    || character == '+'
                    || (character.is_ascii_alphabetic() && !"EO".contains(character))
            })
        };
        let ticks = std::iter::from_fn(next_field).map(|letter| match letter {
            'S' | 'T' | 'X' | 'c' | 'r' | 's' | 'f' | 'N' | '+' => Self::Second,
            'M' | 'R' => Self::Minute,
            'H' | 'I' | 'k' | 'l' | 'z' | 'Z' => Self::Hour,
            'p' | 'P' => Self::HalfDay,
            _ => Self::Day,
        });
        ticks.min().unwrap_or(Self::Day)
    }

    pub fn next(self, now: &ZonedDateTime) -> Option<Timestamp> {
        let (minute, second) = (i64::from(now.minute()), i64::from(now.second()));
        let seconds_left = match self {
            Self::Second => 1,
            Self::Minute => 60 - second,
            Self::Hour => 3600 - 60 * minute - second,
            Self::HalfDay if now.hour() < 12 => {
                return now.time_zone().to_timestamp(now.date().at(12, 0, 0, 0)).ok();
            }
            Self::HalfDay | Self::Day => return midnight(now.date().tomorrow().ok()?, now.time_zone()),
        };
        Timestamp::from_second(now.timestamp().as_second() + seconds_left).ok()
    }
}
