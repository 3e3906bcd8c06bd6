//! `[[trigger]]` tables: actions that no finger sets off.

use std::time::Duration;

use jiff::civil::Time;

use super::Reading;
use super::actions::{Steps, Supply};
use super::names::{looks_like_a_name, value_name};
use super::values::YEAR_SECONDS;
use super::view::ACTIONS;
use crate::scene::expression::{Format, Formula};
use crate::scene::keys::{Field, Place, Read, Schema, Table, shape};

const MOST_TRIGGERS: usize = 1000;
const MOST_TIMES: usize = 64;
const OCCASIONS: [&str; 6] = ["when", "changed", "every", "at", "idle", "start"];

#[derive(Clone, Debug)]
pub(in crate::scene) struct Trigger {
    pub place: Place,
    pub occasion: Occasion,
    /// The occasion as it is written, by which a reload knows it again.
    pub identity: String,
    pub condition: Option<Formula>,
    pub steps: Steps,
}

#[derive(Clone, Debug)]
pub(in crate::scene) enum Occasion {
    When(Formula),
    Changed(Formula),
    Every(Duration),
    At(Vec<Time>),
    Idle(Duration),
    Start,
}

impl Reading<'_, '_> {
    pub(super) fn triggers(&self, field: Field) -> Read<Vec<Trigger>> {
        field.list().map_err(|_| field.key_error("start each trigger with [[trigger]]"))?;
        let trigger = |field: Field| self.trigger(&field.reader.keep(field.table())?);
        Ok(field.at_most(MOST_TRIGGERS, "triggers")?.into_iter().filter_map(trigger).collect())
    }

    pub(super) fn trigger(&self, table: &Table) -> Option<Trigger> {
        let delay = || shape::seconds(0.05..=YEAR_SECONDS);
        let occasions = [
            table
                .take("when", Schema::Condition, "fires when this condition becomes true", Field::condition)
                .map(Occasion::When),
            table
                .take(
                    "changed",
                    Schema::Text,
                    "fires when this value or expression has changed. `value` is the new one.",
                    watched,
                )
                .map(Occasion::Changed),
            table.read("every", delay(), "fires every so many seconds").map(Occasion::Every),
            table.read(
                "at",
                shape::of(Schema::OneOrMore(&Schema::Text), times),
                "fires at this local time of day, such as `\"07:30\"`, or at each of a list",
            ),
            table
                .read(
                    "idle",
                    delay(),
                    "fires once, after this many seconds with no touch, key or waking of the screen",
                )
                .map(Occasion::Idle),
            table
                .read("start", shape::flag(), "fires when the daemon starts, and not at a reload")
                .filter(|&it| it)
                .map(|_| Occasion::Start),
        ];
        let condition =
            table.take("if", Schema::Condition, "it fires only while this is met too", Field::condition);
        let supply = if table.has("changed") { Supply::Value } else { Supply::Nothing };
        let steps = table.take("do", ACTIONS, "one [action](#action) or a list of them", |field| {
            self.steps(field, supply)
        });
        let given: Vec<Field> = OCCASIONS.iter().filter_map(|key| table.field(key)).collect();
        match (table.finish("trigger key"), &given[..]) {
            (true, []) => {
                table.complain(&[], "a trigger needs one of when, changed, every, at, idle or start")
            }
            (true, [_]) if !table.has("do") => table.complain(&[], "a trigger needs `do`, with its actions"),
            (_, [_, second, ..]) => table
                .reader()
                .note(second.key_error("a trigger has one occasion; to hold it to a condition, write `if`")),
            _ => {}
        }
        let written = given.first()?;
        let identity = format!("{} {}", written.key(), written.as_str().unwrap_or_default());
        let occasion = occasions.into_iter().flatten().next()?;
        Some(Trigger { place: written.place(), occasion, identity, condition, steps: steps? })
    }
}

fn watched(field: Field) -> Read<Formula> {
    let text = field.text()?;
    // A name may hold a dash, which an expression would take for a minus.
    if looks_like_a_name(text) && text.contains('-') {
        return Ok(Formula::of_value(value_name(text).map_err(|cause| field.error(cause))?, Format::Two));
    }
    field.expression()
}

fn times(field: Field) -> Read<Occasion> {
    if field.as_str() == Some("start") {
        return Ok(Occasion::Start);
    }
    let time = |field: Field| {
        let text = field.as_moment().unwrap_or_default().trim();
        let time = ["%H:%M", "%H:%M:%S"].into_iter().find_map(|pattern| Time::strptime(pattern, text).ok());
        time.ok_or_else(|| field.expected("a time of day, such as \"07:30\" or \"22:15:30\""))
    };
    field.at_most(MOST_TIMES, "times")?.into_iter().map(time).collect::<Read<_>>().map(Occasion::At)
}
