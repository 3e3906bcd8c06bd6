//! Where a chart's axes have their marks, and what those say.

use jiff::ZonedDateTime;

use crate::base::locale::Locale;
use crate::widgets::graduation::{label, round_step};

const MINUTE: i64 = 60;
const HOUR: i64 = 60 * MINUTE;
const DAY: i64 = 24 * HOUR;
#[rustfmt::skip]
const TIME_STEPS: [i64; 21] = [
    1, 2, 5, 10, 15, 30,
    MINUTE, 2 * MINUTE, 5 * MINUTE, 10 * MINUTE, 15 * MINUTE, 30 * MINUTE,
    HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR,
    DAY, 2 * DAY, 7 * DAY, 14 * DAY,
];
const MOST_MARKS: i64 = 64;

#[derive(Debug, PartialEq)]
pub(super) struct ValueAxis {
    pub low: f64,
    pub high: f64,
    step: f64,
}

impl ValueAxis {
    /// For numbers from `least` to `most`, in about so many steps. An end with no limit is a round number.
    pub fn new([least, most]: [f64; 2], [min, max]: [Option<f64>; 2], steps: f32) -> Self {
        let (mut low, mut high) = (min.unwrap_or(least), max.unwrap_or(most));
        if high - low <= low.abs().max(1e-3) * 1e-9 {
            let margin = |around: f64| if around == 0.0 { 1.0 } else { around.abs().max(1e-6) * 0.05 };
            (low, high) = match (min, max) {
                (Some(min), _) => (min, min + margin(min)),
                (None, Some(max)) => (max - margin(max), max),
                (None, None) => (low - margin(low), low + margin(low)),
            };
        }
        let step = round_step((high - low) / f64::from(steps.clamp(2.0, 10.0)));
        let low = if min.is_some() { low } else { (low / step + 1e-9).floor() * step };
        let high = if max.is_some() { high } else { (high / step - 1e-9).ceil() * step };
        Self { low, high, step }
    }

    pub fn marks(&self, locale: &Locale) -> Vec<(f64, String)> {
        let (first, largest) = ((self.low / self.step - 1e-6).ceil(), self.high.max(-self.low));
        let numbers = (0..MOST_MARKS).map(|index| (first + index as f64) * self.step);
        let numbers = numbers.take_while(|&number| number <= self.high + self.step * 1e-6);
        numbers.map(|number| (number, label(number, self.step, largest, locale))).collect()
    }
}

/// Round local times within `span` seconds before `now` and at least `apart` seconds apart, each with its age.
pub(super) fn time_marks(now: &ZonedDateTime, span: f64, apart: f64, locale: &Locale) -> Vec<(f64, String)> {
    let step = TIME_STEPS.into_iter().find(|&step| step as f64 >= apart);
    let step = step.unwrap_or(((apart / DAY as f64).ceil().min(1e6) as i64) * DAY);
    let offset_of = |time: &ZonedDateTime| i64::from(time.offset().seconds());
    let local =
        |second| Some(jiff::Timestamp::from_second(second).ok()?.to_zoned_datetime(now.time_zone().clone()));
    let latest = (now.timestamp().as_second() + offset_of(now)).div_euclid(step) * step - offset_of(now);
    let mark = |index: i64| {
        let mut time = local(latest - index * step)?;
        // Midnight stays midnight across a change to or from summer time.
        if step > HOUR {
            time = local(time.timestamp().as_second() + offset_of(now) - offset_of(&time))?;
        }
        let pattern = match step {
            ..MINUTE => "%H:%M:%S",
            _ if step >= DAY || (step > HOUR && time.hour() == 0) => "%-d %b",
            _ => "%H:%M",
        };
        let age = (now.timestamp().as_millisecond() - time.timestamp().as_millisecond()) as f64 / 1e3;
        Some((age, locale.date(pattern, &time)?)).filter(|_| age <= span)
    };
    (0..MOST_MARKS).map_while(mark).collect()
}

#[cfg(test)]
mod tests {
    use jiff::civil::date;
    use jiff::tz::TimeZone;

    use super::*;

    fn words(marks: Vec<(f64, String)>) -> String {
        marks.into_iter().map(|(_, text)| text).collect::<Vec<_>>().join(", ")
    }

    #[test]
    fn the_value_axis_has_round_numbers_and_room_for_a_level_line() {
        let marks = |data, limits| words(ValueAxis::new(data, limits, 4.0).marks(&Locale::PLAIN));
        assert_eq!(marks([18.3, 23.9], [None; 2]), "18, 20, 22, 24");
        assert_eq!(marks([0.0, 0.0], [None; 2]), "-1.0, -0.5, 0, 0.5, 1.0");
        assert_eq!(marks([3.0, 500.0], [Some(0.0), Some(100.0)]), "0, 50, 100");
        for data in [[-1e30, 1e30], [1e30, 1e30], [1e-300, 2e-300], [5.0, 5.0]] {
            for limits in [[None; 2], [Some(9.0), None], [None, Some(-9.0)], [Some(2.0), Some(1.0)]] {
                let axis = ValueAxis::new(data, limits, 4.0);
                assert!(
                    axis.low < axis.high && (1..12).contains(&axis.marks(&Locale::PLAIN).len()),
                    "{axis:?}"
                );
            }
        }
    }

    #[test]
    fn the_time_axis_is_in_local_time_across_a_change_to_summer_time() {
        let zone = TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").unwrap();
        let now = date(2026, 3, 29).at(13, 7, 0, 0).to_zoned_datetime(zone).unwrap();
        assert_eq!(
            time_marks(&now, 1800.0, 800.0, &Locale::PLAIN),
            [(420.0, "13:00".into()), (1320.0, "12:45".into())]
        );
        assert_eq!(
            words(time_marks(&now, 86_400.0, 20_000.0, &Locale::PLAIN)),
            "12:00, 06:00, 29 Mar, 18:00"
        );
        let german = Locale::named("de").unwrap();
        assert_eq!(words(time_marks(&now, 86_400.0, 86_400.0, &german)), "29 Mär");
    }
}
