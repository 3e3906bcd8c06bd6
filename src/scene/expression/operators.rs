//! Arithmetic, comparison and indexing.

use std::cmp::Ordering;

use super::data::Shape;
use super::failure::{Outcome, UNKNOWN, fault};
use super::limits::check_length;
use super::run::{Run, within_limits};
use super::{Data, Format, json};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    DivideDown,
    Remainder,
    Power,
    Join,
}

#[derive(Clone, Copy)]
pub(super) enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    NotIn,
}

/// The short decimal that `number` is, but for the rounding of operands as large as `scale`.
/// Any other number keeps every digit, so a third times three is still one.
pub(super) fn without_noise(number: f64, scale: f64) -> f64 {
    const DIGITS: i32 = 13;
    if number.fract() == 0.0 {
        return number;
    }
    let scale = scale.abs().max(number.abs());
    let decimals = (DIGITS - 1).saturating_sub(scale.log10().floor() as i32);
    let short = match decimals {
        ..0 => number,
        // Up to here a power of ten is exact.
        0..=22 => {
            let power = 10_u128.pow(decimals.unsigned_abs()) as f64;
            (number * power).round() / power
        }
        _ => format!("{number:.*}", decimals.min(340) as usize).parse().unwrap_or(number),
    };
    if (short - number).abs() <= 2.0 * f64::EPSILON * scale { short } else { number }
}

pub(super) fn calculate(operator: Operator, a: f64, b: f64) -> Outcome {
    let larger = a.abs().max(b.abs());
    let quotient = || without_noise(a / b, 0.0).floor();
    Data::from(match operator {
        Operator::Add => without_noise(a + b, larger),
        Operator::Subtract if a == 0.0 => -b,
        Operator::Subtract => without_noise(a - b, larger),
        Operator::Multiply => without_noise(a * b, 0.0),
        Operator::Divide => without_noise(a / b, 0.0),
        Operator::DivideDown => quotient(),
        Operator::Remainder if a.fract() == 0.0 && b.fract() == 0.0 => {
            let rest = a % b;
            if rest * b < 0.0 { rest + b } else { rest }
        }
        Operator::Remainder => without_noise(a - b * quotient(), a),
        Operator::Power => without_noise(a.powf(b), 0.0),
        Operator::Join => f64::NAN,
    })
    .known()
}

impl Run<'_> {
    pub fn operate(&mut self, operator: Operator, left: &Data, right: &Data) -> Outcome {
        let is_number = |text| json::plain_number(text).is_some();
        self.spend_on_text(left)?;
        self.spend_on_text(right)?;
        match (operator, &left.0, &right.0) {
            (Operator::Join, ..) => self.joined(left, right),
            (Operator::Add, Shape::Text(a), Shape::Text(b)) if !(is_number(a) && is_number(b)) => {
                self.joined(left, right)
            }
            (Operator::Add, Shape::List(a), Shape::List(b)) => {
                self.spend(a.items.len() + b.items.len())?;
                within_limits(Data::list(a.items.iter().chain(&b.items).cloned()))
            }
            (Operator::Multiply, Shape::List(_), _) => self.repeated(left, right),
            (Operator::Multiply, _, Shape::List(_)) => self.repeated(right, left),
            _ => calculate(operator, left.number()?, right.number()?),
        }
    }

    fn joined(&mut self, left: &Data, right: &Data) -> Outcome {
        self.spend_on(left)?;
        self.spend_on(right)?;
        self.new_text(&[left.shown(), right.shown()].concat())
    }

    pub fn repeated(&mut self, subject: &Data, times: &Data) -> Outcome {
        let times = times.number()? as usize;
        if let Some(items) = subject.as_list() {
            let length = items.len().saturating_mul(times);
            self.spend(length)?;
            return within_limits(Data::list(items.iter().cycle().take(length).cloned()));
        }
        let text = subject.shown();
        check_length(text.len().saturating_mul(times))?;
        self.new_text(&text.repeat(times))
    }

    pub fn compare(&mut self, comparison: Comparison, left: &Data, right: &Data) -> Outcome<bool> {
        self.spend_on_text(left)?;
        self.spend_on_text(right)?;
        Ok(match comparison {
            Comparison::Equal => self.are_equal(left, right)?,
            Comparison::Unequal => !self.are_equal(left, right)?,
            Comparison::Less => self.order(left, right)?.is_lt(),
            Comparison::AtMost => self.order(left, right)?.is_le(),
            Comparison::Greater => self.order(left, right)?.is_gt(),
            Comparison::AtLeast => self.order(left, right)?.is_ge(),
            Comparison::In => self.contains(right, left)?,
            Comparison::NotIn => !self.contains(right, left)?,
        })
    }

    /// Of numbers, or of times or dates that are written alike, such as `07:30` and `18:00`.
    fn order(&self, left: &Data, right: &Data) -> Outcome<Ordering> {
        if let (Ok(left), Ok(right)) = (left.number(), right.number()) {
            return left.partial_cmp(&right).ok_or(UNKNOWN);
        }
        let (one, other) = (left.shown(), right.shown());
        let pattern = |byte: u8| if byte.is_ascii_digit() { b'0' } else { byte };
        let are_alike = one.starts_with(|first: char| first.is_ascii_digit())
            && one.bytes().map(pattern).eq(other.bytes().map(pattern));
        (are_alike && self.format == Format::Two).then(|| one.cmp(&other)).ok_or(UNKNOWN)
    }

    fn are_equal(&mut self, left: &Data, right: &Data) -> Outcome<bool> {
        self.spend(1)?;
        self.spend_on(if left.bulk().bytes < right.bulk().bytes { left } else { right })?;
        Ok(equal(left, right, self.format))
    }

    fn contains(&mut self, whole: &Data, part: &Data) -> Outcome<bool> {
        if let Some(items) = whole.as_list() {
            for item in items {
                if self.compare(Comparison::Equal, item, part)? {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        self.spend_on(part)?;
        match &whole.0 {
            Shape::Map(map) => Ok(map.get(&part.shown()).is_some()),
            Shape::Nothing => Err(UNKNOWN),
            _ => Ok(whole.shown().contains(&*part.shown())),
        }
    }

    pub fn index(&mut self, subject: &Data, key: &Data) -> Outcome {
        self.spend_on(key)?;
        self.spend_on_text(subject)?;
        let position = |length: usize| {
            let index = key.number().ok().filter(|index| index.fract() == 0.0)?;
            Some(if index < 0.0 { index + length as f64 } else { index })
                .filter(|at| *at >= 0.0)
                .map(|at| at as usize)
        };
        let found = match &subject.0 {
            Shape::Map(map) => map.get(&key.shown()).cloned(),
            Shape::List(list) => position(list.items.len()).and_then(|at| list.items.get(at)).cloned(),
            Shape::Nothing | Shape::Bool(_) => None,
            _ => {
                let text = subject.shown();
                let character = position(text.chars().count()).and_then(|at| text.chars().nth(at));
                character.map(|character| Data::text(character.encode_utf8(&mut [0; 4])))
            }
        };
        found.ok_or(UNKNOWN)?.known()
    }

    pub fn slice(&mut self, subject: &Data, bounds: [Data; 3]) -> Outcome {
        let whole =
            |bound: Data| if bound.is_nothing() { Ok(None) } else { bound.number().map(|n| Some(n as i64)) };
        let [start, stop, step] = bounds.map(whole);
        let (start, stop, step) = (start?, stop?, step?.unwrap_or(1));
        if step == 0 {
            return Err(fault("the step of a slice cannot be 0"));
        }
        match &subject.0 {
            Shape::List(list) => {
                let sliced: Vec<_> =
                    positions(list.items.len(), start, stop, step).map(|at| list.items[at].clone()).collect();
                self.spend(sliced.len())?;
                Ok(Data::list(sliced))
            }
            Shape::Nothing | Shape::Bool(_) | Shape::Map(_) => Err(UNKNOWN),
            _ => {
                self.spend_on(subject)?;
                let characters: Vec<char> = subject.shown().chars().collect();
                self.new_text(
                    &positions(characters.len(), start, stop, step)
                        .map(|at| characters[at])
                        .collect::<String>(),
                )
            }
        }
    }
}

/// As Python slices.
fn positions(length: usize, start: Option<i64>, stop: Option<i64>, step: i64) -> impl Iterator<Item = usize> {
    let length = length as i64;
    let (first, end) = if step > 0 { (0, length) } else { (length - 1, -1) };
    let place =
        |bound: i64| (if bound < 0 { bound + length } else { bound }).clamp(first.min(end), first.max(end));
    let (start, stop) = (start.map_or(first, place), stop.map_or(end, place));
    std::iter::successors(Some(start), move |at| at.checked_add(step))
        .take_while(move |&at| if step > 0 { at < stop } else { at > stop })
        .map(|at| at as usize)
}

fn equal(left: &Data, right: &Data, format: Format) -> bool {
    match (&left.0, &right.0) {
        (Shape::List(a), Shape::List(b)) => {
            a.items.len() == b.items.len() && a.items.iter().zip(&b.items).all(|(a, b)| equal(a, b, format))
        }
        (Shape::Map(a), Shape::Map(b)) => {
            a.entries.len() == b.entries.len()
                && a.entries.iter().all(|(key, a)| b.get(key).is_some_and(|b| equal(a, b, format)))
        }
        (Shape::List(_) | Shape::Map(_), _) | (_, Shape::List(_) | Shape::Map(_)) => false,
        (Shape::Text(a), Shape::Text(b)) if format == Format::Two => {
            a == b || json::plain_number(a).is_some_and(|a| Some(a) == json::plain_number(b))
        }
        _ => match (left.to_value(), right.to_value()) {
            (Some(a), Some(b)) => a.matches(&b),
            (a, b) => a == b,
        },
    }
}
