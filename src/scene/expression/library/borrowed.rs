//! Calls minijinja's own filters, on this evaluation's fuel.

use std::sync::LazyLock;

use minijinja::value::{Kwargs, ValueKind};
use minijinja::{Environment, ErrorKind, UndefinedBehavior, Value as Foreign};

use super::{Given, items_of};
use crate::scene::expression::data::Shape;
use crate::scene::expression::failure::{Outcome, UNKNOWN, fault};
use crate::scene::expression::limits::{
    LONGEST_TEXT_BYTES, WORK_FOR_ONE_EVALUATION, check_length, too_large,
};
use crate::scene::expression::run::Run;
use crate::scene::expression::{Data, Name, json};

/// minijinja's fuel buys 64 bytes a unit, so all of ours would let one filter fill 64 MB.
const FUEL_FOR_ONE_TEXT: u64 = 4 * LONGEST_TEXT_BYTES as u64 / 64;
const FUEL_FOR_ONE_CALL: usize = 8;
/// Unicode keeps it for a program's own use, so no text has it.
const FIELD_MARK: char = '\u{fdd0}';

static ENVIRONMENT: LazyLock<Environment> = LazyLock::new(|| {
    let mut environment = Environment::new();
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    // The feature is on only for the spans of syntax errors.
    environment.set_debug(false);
    environment.set_fuel(Some(WORK_FOR_ONE_EVALUATION));
    environment
});

/// The filter of the same name, on text.
pub(super) fn text_filter(run: &mut Run, given: &Given) -> Outcome {
    let subject = given.subject_text(run)?;
    let is_wording = |index| matches!(given.builtin.parameter(index), Some("old" | "new" | "chars" | "sep"));
    let positional = given.positional.iter().enumerate().map(|(index, data)| match data.is_nothing() {
        false if is_wording(index) => Foreign::from(&*data.shown()),
        _ => to_minijinja(data),
    });
    let arguments = [Foreign::from(&*subject)].into_iter().chain(positional).chain(keywords(given.named));
    apply(run, given.builtin.name, arguments.collect(), FUEL_FOR_ONE_TEXT)
}

/// The filter of the same name, on a list or a map.
pub(super) fn list_filter(run: &mut Run, given: &Given) -> Outcome {
    items_of(run, given.subject)?;
    any_filter(run, given)
}

pub(super) fn any_filter(run: &mut Run, given: &Given) -> Outcome {
    run.spend_on(given.subject)?;
    let arguments = [given.subject].into_iter().chain(given.positional).map(to_minijinja);
    apply(
        run,
        given.builtin.name,
        arguments.chain(keywords(given.named)).collect(),
        WORK_FOR_ONE_EVALUATION / 4,
    )
}

/// `pattern % operand`.
pub(in crate::scene::expression) fn printf(run: &mut Run, pattern: &Data, operand: &Data) -> Outcome {
    run.spend_on(operand)?;
    format(run, &pattern.shown(), operand.as_list().unwrap_or(std::slice::from_ref(operand)))
}

pub(super) fn format(run: &mut Run, pattern: &str, operands: &[Data]) -> Outcome {
    if run.locale.is_plain() {
        return format_plainly(run, pattern, operands);
    }
    // Only the fields are localised: the point in '%d.%d' is the owner's.
    let filled = format_plainly(run, &with_fields_marked(pattern), operands)?;
    let localised = |(index, part): (usize, &str)| match index % 2 {
        0 => part.to_owned(),
        _ => part.replacen(part.trim(), &run.locale.decimal(part.trim()), 1),
    };
    let text: String = filled.shown().split(FIELD_MARK).enumerate().map(localised).collect();
    run.new_text(&text)
}

fn with_fields_marked(pattern: &str) -> String {
    let (mut marked, mut rest) = (String::new(), pattern.chars());
    while let Some(character) = rest.next() {
        if character != '%' {
            marked.push(character);
            continue;
        }
        marked.extend([FIELD_MARK, '%']);
        let mut is_in_a_key = false;
        for character in rest.by_ref() {
            marked.push(character);
            is_in_a_key = character == '(' || (is_in_a_key && character != ')');
            if !is_in_a_key && ends_a_field(character) {
                marked.push(FIELD_MARK);
                break;
            }
        }
    }
    marked
}

fn ends_a_field(character: char) -> bool {
    character == '%' || (character.is_ascii_alphabetic() && !"hlL".contains(character))
}

fn format_plainly(run: &mut Run, pattern: &str, operands: &[Data]) -> Outcome {
    run.spend(pattern.len() / 4)?;
    let mut arguments = vec![Foreign::from(pattern)];
    let mut conversions = conversions(pattern);
    for operand in operands {
        arguments.push(match conversions.next() {
            _ if operand.as_map().is_some() && pattern.contains("%(") => to_minijinja(operand),
            Some('s') => Foreign::from(&*operand.shown()),
            Some('d' | 'i' | 'o' | 'x' | 'X') => match operand.shown().parse::<i128>() {
                Ok(whole) => whole.into(),
                Err(_) => (operand.number()? as i128).into(),
            },
            Some('e' | 'E' | 'f' | 'F' | 'g' | 'G') => operand.number()?.into(),
            _ => to_minijinja(operand),
        });
    }
    apply(run, "format", arguments, FUEL_FOR_ONE_TEXT)
}

/// The letter of each `%` field, in order.
fn conversions(pattern: &str) -> impl Iterator<Item = char> {
    let mut rest = pattern.chars();
    let next = move || {
        rest.find(|&character| character == '%')?;
        rest.find(|&character| ends_a_field(character))
    };
    std::iter::from_fn(next).filter(|&letter| letter != '%')
}

fn keywords(named: &[(Name, Data)]) -> Option<Foreign> {
    let pairs = named.iter().map(|(name, data)| (name.to_string(), to_minijinja(data)));
    (!named.is_empty()).then(|| pairs.collect::<Kwargs>().into())
}

fn apply(run: &mut Run, filter: &str, arguments: Vec<Foreign>, most_fuel: u64) -> Outcome {
    run.spend(FUEL_FOR_ONE_CALL)?;
    let (mut state, lent) = (ENVIRONMENT.empty_state(), run.fuel_left().min(most_fuel));
    let result = state
        .consume_fuel(WORK_FOR_ONE_EVALUATION - lent)
        .and_then(|()| state.apply_filter(filter, &arguments));
    let left = state.fuel_levels().map_or(0, |(_, left)| left);
    run.spend(lent.saturating_sub(left) as usize)?;
    match result {
        Ok(result) => adopt(run, &result)?.known(),
        Err(error) => Err(match error.kind() {
            ErrorKind::OutOfFuel if lent == FUEL_FOR_ONE_TEXT => too_large(LONGEST_TEXT_BYTES),
            ErrorKind::OutOfFuel => run.run_dry(),
            ErrorKind::UndefinedError => UNKNOWN,
            kind => fault(format!(
                "`{filter}`: {}",
                error.detail().map_or_else(|| kind.to_string(), str::to_owned)
            )),
        }),
    }
}

fn to_minijinja(data: &Data) -> Foreign {
    match &data.0 {
        Shape::Nothing => ().into(),
        Shape::Bool(on) => (*on).into(),
        Shape::Number(number) if number.fract() == 0.0 && number.abs() < 9e15 => (*number as i64).into(),
        Shape::Number(number) => (*number).into(),
        Shape::Digits(digits) => digits.parse::<i128>().map_or_else(|_| digits.clone().into(), Foreign::from),
        Shape::Text(text) => text.clone().into(),
        Shape::List(list) => list.items.iter().map(to_minijinja).collect::<Vec<_>>().into(),
        Shape::Map(map) => {
            Foreign::from_pairs(map.entries.iter().map(|(key, data)| (key.clone(), to_minijinja(data))))
        }
    }
}

/// Pays item by item, since a sequence may be lazy.
fn adopt(run: &mut Run, value: &Foreign) -> Outcome {
    run.spend(2)?;
    let parts = || value.try_iter().into_iter().flatten();
    match value.kind() {
        ValueKind::Seq | ValueKind::Iterable => {
            parts().map(|item| adopt(run, &item)).collect::<Outcome<Vec<_>>>().map(Data::list)
        }
        ValueKind::Map => {
            let entry = |key: Foreign| {
                Ok((key.to_string().into(), adopt(run, &value.get_item(&key).unwrap_or_default())?))
            };
            parts().map(entry).collect::<Outcome<Vec<_>>>().map(Data::keyed)
        }
        _ => {
            let length = value.as_str().map_or(0, str::len);
            check_length(length)?;
            run.spend_on_bytes(length)?;
            Ok(from_minijinja(value))
        }
    }
}

/// For what is neither a list nor a map.
pub(in crate::scene::expression) fn from_minijinja(value: &Foreign) -> Data {
    match value.kind() {
        ValueKind::Bool => Some(value.is_true().into()),
        ValueKind::Number if value.is_integer() => json::number(&value.to_string()),
        ValueKind::Number => f64::try_from(value.clone()).ok().map(Data::from),
        _ => value.to_str().map(Data::from),
    }
    .unwrap_or(Data::NOTHING)
}
