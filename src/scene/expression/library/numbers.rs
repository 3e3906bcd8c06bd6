//! The filters on numbers. Each takes text that spells one, too.

use super::checks::is_number;
use super::number_format::{NumberFormat, as_clock, as_units, number_in, with_si_prefix};
use super::{Builtin, Given, plain};
use crate::base::text_file::unknown_name;
use crate::scene::expression::data::Shape;
use crate::scene::expression::failure::{Outcome, UNKNOWN, fault};
use crate::scene::expression::operators::without_noise;
use crate::scene::expression::run::Run;
use crate::scene::expression::{Data, Failure, json};

const MOST_DIGITS: usize = 20;
const FUEL_FOR_FORMATTING: usize = 8;
const FORMAT: &[&str] = &["n?", "digits?", "sign?"];

pub(super) const FILTERS: &[Builtin] = &[
    plain("round", &["precision?", "method?", "default?"], round),
    plain("decimals", FORMAT, formatted),
    plain("thousands", FORMAT, formatted),
    plain("si", &["unit?", "digits?"], |run, given| {
        run.spend(FUEL_FOR_FORMATTING)?;
        let unit = given.text(0).unwrap_or_default();
        run.new_text(&with_si_prefix(given.subject.number()?, &unit, given.count(1, 3, MOST_DIGITS)?))
    }),
    plain("duration", &["style?"], duration),
    plain("number", &["point?"], number),
    plain("float", &["default?"], |_, given| or_fallback(given, given.subject.number().map(Data::from))),
    plain("int", &["default?", "base?"], |_, given| or_fallback(given, whole(given))),
    plain("bool", &[], |run, given| Ok(run.is_true(&given.subject.clone().known()?)?.into())),
    plain("is_number", &[], |_, given| is_number(given, |_| true)),
    plain("clamp", &["lo", "hi"], |_, given| {
        Ok(given.subject.number()?.min(given.required(1)?.number()?).max(given.required(0)?.number()?).into())
    }),
    plain("abs", &[], |_, given| Ok(given.subject.number()?.abs().into())),
    plain("floor", &[], |_, given| Ok(given.subject.number()?.floor().into())),
    plain("ceil", &[], |_, given| Ok(given.subject.number()?.ceil().into())),
    plain("sqrt", &[], |_, given| worked_out(given.subject.number()?.sqrt(), 0.0)),
    plain("sin", &[], |_, given| of_angle(given, f64::sin)),
    plain("cos", &[], |_, given| of_angle(given, f64::cos)),
    plain("tan", &[], |_, given| of_angle(given, f64::tan)),
    plain("atan2", &["x"], |_, given| {
        worked_out(given.subject.number()?.atan2(given.required(0)?.number()?), 0.0)
    }),
    plain("exp", &[], |_, given| worked_out(given.subject.number()?.exp(), 0.0)),
    plain("log", &["base?"], |_, given| {
        worked_out(given.subject.number()?.log(given.number_or(0, std::f64::consts::E)?), 0.0)
    }),
];

fn worked_out(number: f64, scale: f64) -> Outcome {
    Data::from(without_noise(number, scale)).known()
}

fn of_angle(given: &Given, function: fn(f64) -> f64) -> Outcome {
    let angle = given.subject.number()?;
    worked_out(function(angle), angle)
}

fn or_fallback(given: &Given, outcome: Outcome) -> Outcome {
    match outcome {
        Err(Failure::Unknown(_)) => given.get(0).cloned().ok_or(UNKNOWN),
        other => other,
    }
}

fn whole(given: &Given) -> Outcome {
    let base = given.count(1, 10, 36)? as u32;
    match &given.subject.0 {
        Shape::Text(_) | Shape::Number(_) if base != 10 => {
            let text = given.subject.shown().trim().to_ascii_lowercase();
            let prefix = [(2, "0b"), (8, "0o"), (16, "0x")].into_iter().find(|(own, _)| *own == base);
            let digits = prefix.and_then(|(_, prefix)| text.strip_prefix(prefix)).unwrap_or(&text);
            let whole = i128::from_str_radix(digits, base.max(2)).or(Err(UNKNOWN))?;
            json::number(&whole.to_string()).ok_or(UNKNOWN)
        }
        Shape::Text(text) | Shape::Digits(text) => match json::number(text.trim()) {
            Some(long @ Data(Shape::Digits(_))) => Ok(long),
            _ => Ok(given.subject.number()?.trunc().into()),
        },
        _ => Ok(given.subject.number()?.trunc().into()),
    }
}

/// A half goes away from zero, as at school.
fn round(_: &mut Run, given: &Given) -> Outcome {
    if let (Err(_), Some(default)) = (given.subject.number(), given.get(2)) {
        return Ok(default.clone());
    }
    let (number, precision) = (given.subject.number()?, given.number_or(0, 0.0)?.clamp(-22.0, 22.0) as i32);
    let method: fn(f64) -> f64 = match given.text(1).as_deref().unwrap_or("common") {
        "common" => f64::round,
        "even" => f64::round_ties_even,
        "floor" => f64::floor,
        "ceil" => f64::ceil,
        "half" => return Data::from((number * 2.0).round() / 2.0).known(),
        other => {
            return Err(fault(unknown_name("method", other, ["common", "even", "floor", "ceil", "half"])));
        }
    };
    let power = 10_u128.pow(precision.unsigned_abs()) as f64;
    Data::from(match precision {
        ..0 => method(without_noise(number / power, 0.0)) * power,
        _ if (number * power).abs() >= 1e15 => number,
        _ => method(without_noise(number * power, 0.0)) / power,
    })
    .known()
}

fn formatted(run: &mut Run, given: &Given) -> Outcome {
    run.spend(FUEL_FOR_FORMATTING)?;
    let format = NumberFormat {
        decimals: given.count(0, 0, MOST_DIGITS)?,
        digits: given.count(1, 1, MOST_DIGITS)?,
        signed: given.flag(2),
        grouped: given.builtin.name == "thousands",
    };
    match given.subject.number() {
        Ok(number) => run.new_text(&format.apply(number, &given.subject.shown())),
        // Text such as "unavailable" says more than a blank would.
        Err(_) => given.subject.clone().known(),
    }
}

fn duration(run: &mut Run, given: &Given) -> Outcome {
    run.spend(FUEL_FOR_FORMATTING)?;
    let seconds = given.subject.number()?;
    let write = match given.text(0).as_deref().unwrap_or("clock") {
        "clock" => as_clock,
        "units" => as_units,
        other => return Err(fault(unknown_name("style", other, ["clock", "units"]))),
    };
    run.new_text(&format!("{}{}", if seconds <= -1.0 { "-" } else { "" }, write(seconds.abs() as u64)))
}

fn number(run: &mut Run, given: &Given) -> Outcome {
    run.spend(FUEL_FOR_FORMATTING)?;
    let point = match given.text(0).as_deref() {
        None => None,
        Some(".") => Some('.'),
        Some(",") => Some(','),
        Some(_) => return Err(fault("the point of a number is '.' or ','")),
    };
    let found = match (given.subject.number(), point) {
        (Ok(number), None | Some('.')) => Some(number),
        _ if given.subject.bulk().depth > 0 => None,
        _ => number_in(&given.subject_text(run)?.chars().take(1024).collect::<String>(), point),
    };
    Data::from(found.ok_or(UNKNOWN)?).known()
}
