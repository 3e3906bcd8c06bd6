use std::time::Duration;

use jiff::ZonedDateTime;
use jiff::civil::date;
use jiff::tz::TimeZone;

use super::reader::{Field, Read, Table};

const LONGEST_FORMAT: usize = 256;

/// How a clock writes the time, in `strftime`'s notation.
#[derive(Clone, Debug)]
pub(in crate::scene) struct ClockFormat {
    pattern: String,
    /// A second if seconds show, and otherwise a minute.
    pub tick: Duration,
}

impl ClockFormat {
    pub(super) fn read(table: &Table) -> Read<Self> {
        let minutes = |pattern: &str| Self { pattern: pattern.into(), tick: Duration::from_secs(60) };
        let parse = |field: Field| {
            let mut format = minutes(field.text()?);
            if format.pattern.len() > LONGEST_FORMAT {
                return Err(field.error(format!("that is over the length limit of {LONGEST_FORMAT} bytes")));
            }
            let write = |second| jiff::fmt::strtime::format(&format.pattern, &Self::example_time(second));
            match (write(0), write(1)) {
                (Ok(first), Ok(next)) if first != next => format.tick = Duration::from_secs(1),
                (Ok(_), Ok(_)) if format.pattern.contains('%') => {}
                _ => return Err(field.expected("a strftime pattern, such as \"%H:%M\" or \"%A, %-d %B\"")),
            }
            Ok(format)
        };
        Ok(table.read("format", parse)?.unwrap_or_else(|| minutes("%H:%M")))
    }

    /// The moment that clocks show in a replay or a test.
    pub fn example_time(second: i8) -> ZonedDateTime {
        date(2026, 3, 14).at(10, 9, second, 0).to_zoned_datetime(TimeZone::UTC).unwrap_or_default()
    }

    pub fn write(&self, time: &ZonedDateTime) -> String {
        jiff::fmt::strtime::format(&self.pattern, time).unwrap_or_default()
    }
}
