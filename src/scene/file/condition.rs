//! Tests on values, such as `door`, `not door` and `temperature > 70 and mode == heat`.

use std::cmp::Ordering;

use super::names::{Name, is_name_character, value_name};
use super::reader::{Field, Read};
use crate::base::value::Value;

const EXPECTED: &str = "a condition such as \"door\", \"not door\" or \"temperature > 70\"";

/// Holds if every test of any one alternative does.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::scene) struct Condition(Vec<Vec<Test>>);

#[derive(Clone, Debug, PartialEq)]
struct Test {
    name: Name,
    check: Check,
}

#[derive(Clone, Debug, PartialEq)]
enum Check {
    On,
    Off,
    Equals(Operand),
    Differs(Operand),
    Compares(Operand, &'static [Ordering]),
}

#[derive(Clone, Debug, PartialEq)]
enum Operand {
    Fixed(Value),
    /// Text with no quotes around it.
    Word(String),
    Named(Name),
}

impl Condition {
    pub fn constant(holds: bool) -> Self {
        Self(if holds { vec![Vec::new()] } else { Vec::new() })
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        if text.contains("&&") || text.contains("||") {
            return Err("join tests with `and` or `or`".into());
        }
        let alternative = |text: &str| text.split(" and ").map(Test::parse).collect();
        text.split(" or ").map(alternative).collect::<Result<_, _>>().map(Self)
    }

    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.0.iter().flatten().flat_map(|test| {
            let other = match &test.check {
                Check::Equals(Operand::Named(other))
                | Check::Differs(Operand::Named(other))
                | Check::Compares(Operand::Named(other), _) => Some(other),
                _ => None,
            };
            [&test.name].into_iter().chain(other)
        })
    }

    /// What it compares with that is neither a number, a value nor in quotes.
    pub fn bare_words(&self) -> impl Iterator<Item = &str> {
        self.0.iter().flatten().filter_map(|test| match &test.check {
            Check::Equals(Operand::Word(word)) | Check::Differs(Operand::Word(word)) => Some(&**word),
            _ => None,
        })
    }

    pub fn holds(&self, lookup: impl Fn(&str) -> Option<Value>) -> bool {
        self.0.iter().any(|tests| tests.iter().all(|test| test.holds(&lookup)))
    }
}

impl Test {
    fn parse(text: &str) -> Result<Self, String> {
        use Ordering::{Equal, Greater, Less};
        let text = text.trim();
        if let Some(name) = text.strip_prefix("not ").or(text.strip_prefix('!')) {
            return Ok(Self { name: value_name(name.trim())?, check: Check::Off });
        }
        let (name, rest) =
            text.split_at(text.find(|character| !is_name_character(character)).unwrap_or(text.len()));
        let rest = rest.trim_start();
        let (operator, operand) =
            rest.split_at(rest.find(|character| !"=!<>".contains(character)).unwrap_or(rest.len()));
        let operand = operand.trim();
        let number = || match Operand::parse(operand)? {
            Operand::Fixed(value) if value.as_number().is_some() && !matches!(value, Value::Bool(_)) => {
                Ok(Operand::Fixed(value))
            }
            named @ Operand::Named(_) => Ok(named),
            _ => Err(format!("after `{operator}` comes a number, or a value in braces such as {{limit}}")),
        };
        let check = match operator {
            "" if operand.is_empty() && !name.is_empty() => Check::On,
            "==" | "=" if !operand.is_empty() => Check::Equals(Operand::parse(operand)?),
            "!=" if !operand.is_empty() => Check::Differs(Operand::parse(operand)?),
            "<" => Check::Compares(number()?, &[Less]),
            "<=" => Check::Compares(number()?, &[Less, Equal]),
            ">" => Check::Compares(number()?, &[Greater]),
            ">=" => Check::Compares(number()?, &[Greater, Equal]),
            _ => return Err(format!("expected {EXPECTED}")),
        };
        Ok(Self { name: value_name(name)?, check })
    }

    /// A value that there is none of yet is off, equals nothing, and is neither above nor below any number.
    fn holds(&self, lookup: &impl Fn(&str) -> Option<Value>) -> bool {
        let value = lookup(&self.name);
        let is_on = value.as_ref().is_some_and(Value::is_on);
        let with = |operand: &Operand| match operand {
            Operand::Fixed(other) => value.zip(Some(other.clone())),
            Operand::Word(word) => value.zip(Some(word.as_str().into())),
            Operand::Named(other) => value.zip(lookup(other)),
        };
        match &self.check {
            Check::On => is_on,
            Check::Off => !is_on,
            Check::Equals(other) => with(other).is_some_and(|(value, other)| value.matches(&other)),
            Check::Differs(other) => with(other).is_none_or(|(value, other)| !value.matches(&other)),
            Check::Compares(limit, orderings) => with(limit)
                .and_then(|(value, limit)| value.as_number()?.partial_cmp(&limit.as_number()?))
                .is_some_and(|found| orderings.contains(&found)),
        }
    }
}

impl Operand {
    fn parse(text: &str) -> Result<Self, String> {
        match text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
            Some(name) => value_name(name).map(Self::Named),
            None => Ok(literal(text).map_or_else(|| Self::Word(text.into()), Self::Fixed)),
        }
    }
}

fn literal(text: &str) -> Option<Value> {
    let quoted = ['\'', '"'].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote));
    match (quoted, text.parse::<bool>(), Value::from(text).as_number()) {
        (Some(inside), ..) => Some(inside.into()),
        (_, Ok(on), _) => Some(on.into()),
        (.., number) => number.map(Value::from),
    }
}

impl Field<'_> {
    pub(super) fn condition(self) -> Read<Condition> {
        match (self.as_bool(), self.as_str()) {
            (Some(holds), _) => Ok(Condition::constant(holds)),
            (_, Some("true" | "false")) => Err(self.expected("true or false with no quotes, or a condition")),
            (_, Some(_)) => Condition::parse(self.text()?).map_err(|cause| self.error(cause)),
            _ => Err(self.expected(EXPECTED)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conditions_read_as_they_are_written() {
        let lookup = |name: &str| match name {
            "door" => Some("ON".into()),
            "temp" => Some("71.5".into()),
            "mode" | "wanted" => Some("heat".into()),
            "limit" => Some(80.0.into()),
            _ => None,
        };
        let holding = [
            "door",
            "not unset",
            "temp>70",
            "temp <= 71.5 and mode == heat",
            "unset or mode != 'cool'",
            "temp < {limit}",
            "mode == {wanted}",
        ];
        let failing = [
            "!door",
            "unset < 1",
            "mode > 1",
            "door and temp < -5",
            "door == false",
            "temp < {unset}",
            "mode == wanted",
        ];
        for (texts, expected) in [(holding, true), (failing, false)] {
            for text in texts {
                assert_eq!(Condition::parse(text).unwrap().holds(lookup), expected, "{text}");
            }
        }
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["", "a b", "a > warm", "a ==", "{a}", "a and ", "a <> 1", "a == 1 && b"] {
            assert!(Condition::parse(text).is_err(), "{text}");
        }
    }
}
