//! The tests, for `is` and for `select`.

use super::text::{ends_with, starts_with};
use super::{Builtin, Given, on_text, plain};
use crate::scene::expression::data::Shape;
use crate::scene::expression::failure::Outcome;
use crate::scene::expression::operators::{Comparison, Operator, calculate};
use crate::scene::expression::run::Run;

const OTHER: &[&str] = &["other"];

pub(super) const TESTS: &[Builtin] = &[
    plain("defined", &[], |_, given| Ok((!given.subject.is_nothing()).into())),
    plain("undefined", &[], |_, given| Ok(given.subject.is_nothing().into())),
    plain("none", &[], |_, given| Ok(given.subject.is_nothing().into())),
    plain("eq", OTHER, |run, given| compare(run, given, Comparison::Equal)),
    plain("equalto", OTHER, |run, given| compare(run, given, Comparison::Equal)),
    plain("==", OTHER, |run, given| compare(run, given, Comparison::Equal)),
    plain("ne", OTHER, |run, given| compare(run, given, Comparison::Unequal)),
    plain("!=", OTHER, |run, given| compare(run, given, Comparison::Unequal)),
    plain("lt", OTHER, |run, given| compare(run, given, Comparison::Less)),
    plain("lessthan", OTHER, |run, given| compare(run, given, Comparison::Less)),
    plain("<", OTHER, |run, given| compare(run, given, Comparison::Less)),
    plain("le", OTHER, |run, given| compare(run, given, Comparison::AtMost)),
    plain("<=", OTHER, |run, given| compare(run, given, Comparison::AtMost)),
    plain("gt", OTHER, |run, given| compare(run, given, Comparison::Greater)),
    plain("greaterthan", OTHER, |run, given| compare(run, given, Comparison::Greater)),
    plain(">", OTHER, |run, given| compare(run, given, Comparison::Greater)),
    plain("ge", OTHER, |run, given| compare(run, given, Comparison::AtLeast)),
    plain(">=", OTHER, |run, given| compare(run, given, Comparison::AtLeast)),
    plain("in", OTHER, |run, given| compare(run, given, Comparison::In)),
    plain("contains", OTHER, |run, given| {
        Ok(run.compare(Comparison::In, given.required(0)?, given.subject)?.into())
    }),
    plain("sameas", OTHER, |_, given| Ok((given.subject == given.required(0)?).into())),
    plain("odd", &[], |_, given| leaves(given, 2.0, 1.0)),
    plain("even", &[], |_, given| leaves(given, 2.0, 0.0)),
    plain("divisibleby", &["number"], |_, given| leaves(given, given.required(0)?.number()?, 0.0)),
    plain("true", &[], |_, given| Ok((given.subject.0 == Shape::Bool(true)).into())),
    plain("false", &[], |_, given| Ok((given.subject.0 == Shape::Bool(false)).into())),
    plain("boolean", &[], |_, given| Ok(matches!(given.subject.0, Shape::Bool(_)).into())),
    plain("number", &[], |_, given| is_number(given, |_| true)),
    plain("is_number", &[], |_, given| is_number(given, |_| true)),
    plain("integer", &[], |_, given| is_number(given, |number| number.fract() == 0.0)),
    plain("float", &[], |_, given| is_number(given, |number| number.fract() != 0.0)),
    plain("string", &[], |_, given| Ok(given.subject.as_text().is_some().into())),
    plain("list", &[], |_, given| Ok(given.subject.as_list().is_some().into())),
    plain("sequence", &[], |_, given| Ok(given.subject.as_list().is_some().into())),
    plain("mapping", &[], |_, given| Ok(given.subject.as_map().is_some().into())),
    plain("iterable", &[], |_, given| Ok((given.subject.bulk().depth > 0).into())),
    on_text("startingwith", &["prefix"], starts_with),
    on_text("endingwith", &["suffix"], ends_with),
    on_text("lower", &[], |run, given| has_only(run, given, char::is_lowercase, char::is_uppercase)),
    on_text("upper", &[], |run, given| has_only(run, given, char::is_uppercase, char::is_lowercase)),
];

fn compare(run: &mut Run, given: &Given, comparison: Comparison) -> Outcome {
    Ok(run.compare(comparison, given.subject, given.required(0)?)?.into())
}

fn leaves(given: &Given, divisor: f64, remainder: f64) -> Outcome {
    Ok((calculate(Operator::Remainder, given.subject.number()?, divisor)? == remainder.into()).into())
}

pub(super) fn is_number(given: &Given, is_wanted: fn(f64) -> bool) -> Outcome {
    Ok((!matches!(given.subject.0, Shape::Bool(_)) && given.subject.number().is_ok_and(is_wanted)).into())
}

fn has_only(run: &mut Run, given: &Given, wanted: fn(char) -> bool, other: fn(char) -> bool) -> Outcome {
    let text = given.subject_text(run)?;
    Ok((text.contains(wanted) && !text.contains(other)).into())
}
