//! Tests on values, such as `door`, `not door` and `temperature > 70 and mode == heat`.

use super::jinja;
use crate::base::value::Value;
use crate::scene::file::names::{is_name_character, value_name};

const EXPECTED: &str = "a condition such as \"door\", \"not door\" or \"temperature > 70\"";

/// Holds if every test of any one alternative does.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::scene) struct Condition(Vec<Vec<Test>>);

#[derive(Clone, Debug, PartialEq)]
struct Test {
    name: String,
    check: Check,
}

#[derive(Clone, Debug, PartialEq)]
enum Check {
    On,
    Off,
    Equals(Operand),
    Differs(Operand),
    Compares(String, Operand),
}

#[derive(Clone, Debug, PartialEq)]
enum Operand {
    Fixed(Value),
    /// Text with no quotes around it.
    Word(String),
    Named(String),
}

impl Condition {
    pub fn parse(text: &str) -> Result<Self, String> {
        if text.contains("&&") || text.contains("||") {
            return Err("join tests with `and` or `or`".into());
        }
        let alternative = |text: &str| text.split(" and ").map(Test::parse).collect();
        text.split(" or ").map(alternative).collect::<Result<_, _>>().map(Self)
    }

    pub fn to_jinja(&self) -> String {
        let alternative = |(index, tests): (usize, &Vec<Test>)| {
            let is_last = index + 1 == self.0.len();
            Vec::from_iter(tests.iter().map(|test| test.to_jinja(is_last))).join(" and ")
        };
        Vec::from_iter(self.0.iter().enumerate().map(alternative)).join(" or ")
    }

    pub(super) fn names_read_as_on_or_off(&self) -> impl Iterator<Item = &str> {
        self.names_checked(|check| match check {
            Check::Equals(other) | Check::Differs(other) => matches!(other, Operand::Fixed(Value::Bool(_))),
            other => matches!(other, Check::On | Check::Off),
        })
    }

    /// Those that it compares with text that spells a number, or with a value that might.
    pub(super) fn names_compared_as_text(&self) -> impl Iterator<Item = &str> {
        self.names_checked(|check| match check {
            Check::Equals(other) | Check::Differs(other) => match other {
                Operand::Fixed(text @ Value::Text(_)) => text.as_number().is_some(),
                other => matches!(other, Operand::Named(_)),
            },
            _ => false,
        })
    }

    fn names_checked(&self, is_wanted: fn(&Check) -> bool) -> impl Iterator<Item = &str> {
        self.0.iter().flatten().filter(move |test| is_wanted(&test.check)).map(|test| &*test.name)
    }

    /// What it compares with that is neither a number, a value nor in quotes.
    pub fn bare_words(&self) -> impl Iterator<Item = &str> {
        self.0.iter().flatten().filter_map(|test| match &test.check {
            Check::Equals(Operand::Word(word)) | Check::Differs(Operand::Word(word)) => Some(&**word),
            _ => None,
        })
    }
}

impl Test {
    fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        if let Some(name) = text.strip_prefix("not ").or(text.strip_prefix('!')) {
            return Ok(Self { name: checked_name(name.trim())?, check: Check::Off });
        }
        let (name, rest) =
            text.split_at(text.find(|character| !is_name_character(character)).unwrap_or(text.len()));
        let rest = rest.trim_start();
        let (operator, operand) =
            rest.split_at(rest.find(|character| !"=!<>".contains(character)).unwrap_or(rest.len()));
        let operand = operand.trim();
        let number = || {
            let limit = match Operand::parse(operand)? {
                Operand::Fixed(Value::Bool(_)) | Operand::Word(_) => None,
                Operand::Fixed(value) => value.as_number().map(|number| Operand::Fixed(number.into())),
                named @ Operand::Named(_) => Some(named),
            };
            limit.ok_or_else(|| {
                format!("after `{operator}` comes a number, or a value in braces such as {{limit}}")
            })
        };
        let check = match operator {
            "" if operand.is_empty() && !name.is_empty() => Check::On,
            "==" | "=" if !operand.is_empty() => Check::Equals(Operand::parse(operand)?),
            "!=" if !operand.is_empty() => Check::Differs(Operand::parse(operand)?),
            "<" | "<=" | ">" | ">=" => Check::Compares(operator.into(), number()?),
            _ => return Err(format!("expected {EXPECTED}")),
        };
        Ok(Self { name: checked_name(name)?, check })
    }

    /// An unknown value is off, equals nothing, and is neither above nor below any number. In Jinja it leaves the whole
    /// condition unmet, which comes to the same only where no other alternative follows.
    fn to_jinja(&self, is_in_last_alternative: bool) -> String {
        let name = jinja::name(&self.name);
        let compared = |operator: &str, other: &Operand| match other.to_jinja() {
            other if is_in_last_alternative => format!("{name} {operator} {other}"),
            other => format!("({name} {operator} {other}) | default(false)"),
        };
        match &self.check {
            Check::On if is_in_last_alternative => name,
            Check::On => format!("{name} | default(false)"),
            Check::Off => format!("not {name} | default(false)"),
            Check::Equals(other) => compared("==", other),
            Check::Differs(other) => format!("({name} != {}) | default(true)", other.to_jinja()),
            Check::Compares(operator, limit) => compared(operator, limit),
        }
    }
}

impl Operand {
    fn parse(text: &str) -> Result<Self, String> {
        match text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
            Some(name) => checked_name(name).map(Self::Named),
            None => Ok(literal(text).map_or_else(|| Self::Word(text.into()), Self::Fixed)),
        }
    }

    fn to_jinja(&self) -> String {
        match self {
            Self::Fixed(value) => jinja::constant(value),
            Self::Word(word) => jinja::string(word),
            Self::Named(name) => jinja::name(name),
        }
    }
}

fn checked_name(text: &str) -> Result<String, String> {
    value_name(text).map(|name| (*name).into())
}

fn literal(text: &str) -> Option<Value> {
    let quoted = ['\'', '"'].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote));
    match (quoted, text.parse::<bool>(), Value::from(text).as_number()) {
        (Some(inside), ..) => Some(inside.into()),
        (_, Ok(on), _) => Some(on.into()),
        (.., number) => number.map(Value::from),
    }
}

#[cfg(test)]
mod tests {
    use minijinja::Environment;

    use super::*;

    #[test]
    fn each_form_has_its_jinja() {
        let cases = [
            ("door", "door"),
            ("not door", "not door | default(false)"),
            ("!in", "not values['in'] | default(false)"),
            ("temp>70", "temp > 70"),
            ("temp <= '-1.50' and mode = heat", "temp <= -1.5 and mode == 'heat'"),
            ("a.b == \"7\" and on == true", "a.b == '7' and on == true"),
            ("mode != it's", r"(mode != 'it\'s') | default(true)"),
            ("temp < {upper-limit}", "temp < values['upper-limit']"),
            ("a and b >= 1 or c", "a | default(false) and (b >= 1) | default(false) or c"),
        ];
        for (old, new) in cases {
            assert_eq!(Condition::parse(old).unwrap().to_jinja(), new);
            Environment::new().compile_expression(new).unwrap();
        }
    }

    #[test]
    fn it_tells_names_from_bare_words() {
        let condition = Condition::parse("a == b or c != 'd' and e < {f} and g == 1").unwrap();
        assert_eq!(Vec::from_iter(condition.bare_words()), ["b"]);
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["", "a b", "a > warm", "a > true", "a ==", "{a}", "a and ", "a <> 1", "a == 1 && b"] {
            assert!(Condition::parse(text).is_err(), "{text}");
        }
    }
}
