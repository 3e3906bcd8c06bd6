//! The filters, tests, functions and methods. To add one, put it in its file's table.

mod borrowed;
mod checks;
mod given;
mod lists;
mod moments;
mod number_format;
mod numbers;
mod ordering;
mod patterns;
mod text;
mod time;

pub(super) use borrowed::{from_minijinja, printf};
pub(super) use given::{Given, Origin};
pub(super) use lists::items_of;
pub(super) use patterns::Pattern;

use super::failure::{Outcome, Span};
use super::run::Run;
use super::tree::{Arguments, Node};
use crate::base::text_file::unknown_name;

type Action = fn(&mut Run, &Given) -> Outcome;

pub(super) struct Builtin {
    pub name: &'static str,
    /// Those after the subject. `?` marks one that may be left out, and `*` stands for any more.
    parameters: &'static [&'static str],
    pub nature: Nature,
    action: Action,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Nature {
    Plain,
    /// It takes its subject as it was spelt.
    OnText,
    /// It reads the time, or the time zone.
    Timed,
    /// The same, and it knows when its result changes if its subject is `now()`.
    Calendar,
    /// The argument at this index names a filter or a test, and those after it are for that.
    Applies(Family, usize),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Family {
    Filter,
    Test,
    Function,
    Method,
    TimeField,
}

const fn plain(name: &'static str, parameters: &'static [&'static str], action: Action) -> Builtin {
    Builtin { name, parameters, nature: Nature::Plain, action }
}

const fn on_text(name: &'static str, parameters: &'static [&'static str], action: Action) -> Builtin {
    plain(name, parameters, action).that_is(Nature::OnText)
}

impl Nature {
    pub fn reads_the_clock(self) -> bool {
        matches!(self, Self::Timed | Self::Calendar)
    }
}

impl Family {
    pub fn members(self) -> impl Iterator<Item = &'static Builtin> {
        let tables: &[&[Builtin]] = match self {
            Self::Filter => &[
                numbers::FILTERS,
                lists::FILTERS,
                ordering::FILTERS,
                text::FILTERS,
                time::FILTERS,
                patterns::FILTERS,
            ],
            Self::Test => &[checks::TESTS, patterns::TESTS],
            Self::Function => &[lists::FUNCTIONS, ordering::FUNCTIONS, time::FUNCTIONS],
            Self::Method => &[lists::METHODS, text::METHODS, time::METHODS],
            Self::TimeField => &[time::FIELDS],
        };
        tables.iter().copied().flatten()
    }

    pub fn get(self, name: &str) -> Option<&'static Builtin> {
        self.members().find(|builtin| builtin.name == name)
    }

    pub fn find(self, name: &str) -> Result<&'static Builtin, String> {
        self.get(name).ok_or_else(|| {
            let what = match self {
                Self::Filter => "filter",
                Self::Test => "test",
                Self::Function => "function",
                Self::Method => "method",
                Self::TimeField => "part of a time",
            };
            let filters = Self::Filter.members().filter(|_| self == Self::Function);
            unknown_name(what, name, self.members().chain(filters).map(|builtin| builtin.name))
        })
    }
}

impl Builtin {
    const fn that_is(self, nature: Nature) -> Self {
        Self { nature, ..self }
    }

    pub fn parameter(&self, index: usize) -> Option<&'static str> {
        self.parameters.get(index).map(|name| name.trim_end_matches('?'))
    }

    pub fn gives_a_time(&self) -> bool {
        matches!(self.name, "now" | "timestamp" | "as_timestamp" | "as_datetime" | "today_at")
    }

    pub fn writes_a_date(&self) -> bool {
        match self.nature {
            Nature::Calendar => matches!(self.name, "date" | "strftime" | "timestamp_custom"),
            _ => self.name == "day",
        }
    }

    fn check_arguments<T>(&self, positional: usize, named: &[(super::Name, T)]) -> Result<(), String> {
        let (name, takes_any) = (self.name, self.parameters.last() == Some(&"*"));
        let names = || (0..self.parameters.len()).filter_map(|index| self.parameter(index));
        if !takes_any && positional > self.parameters.len() {
            return Err(match self.parameters {
                [] => format!("`{name}` takes no arguments"),
                _ => format!("`{name}` takes only {}", names().collect::<Vec<_>>().join(", ")),
            });
        }
        for (given, _) in named {
            match names().position(|own| own == &**given) {
                Some(index) if index < positional => {
                    return Err(format!("`{name}` is given `{given}` twice"));
                }
                None if !takes_any => return Err(unknown_name("argument", given, names())),
                _ => {}
            }
        }
        let is_missing =
            |own: &&&str| !own.ends_with(['?', '*']) && named.iter().all(|(given, _)| **given != ***own);
        match self.parameters.iter().skip(positional).find(is_missing) {
            Some(missing) => Err(format!("`{name}` needs its `{missing}`")),
            None => Ok(()),
        }
    }
}

/// Finds what can be seen to be wrong with a call before it runs. Gives the nature of what does the work in it.
pub(super) fn check(builtin: &Builtin, arguments: &Arguments, span: Span) -> Result<Nature, (Span, String)> {
    let (mut builtin, mut positional, mut span) = (builtin, &arguments.positional[..], span);
    loop {
        builtin.check_arguments(positional.len(), &arguments.named).map_err(|cause| (span, cause))?;
        let Nature::Applies(family, index) = builtin.nature else { break };
        let Some(node) = positional.get(index) else { return Ok(Nature::Plain) };
        // A name that is not known yet could be that of a filter of time.
        let Some(name) = node.fixed_text() else { return Ok(Nature::Timed) };
        (positional, span) = (&positional[index + 1..], node.span);
        builtin = family.find(name).map_err(|cause| (span, cause))?;
    }
    let first = builtin.parameter(0);
    let named = arguments.named.iter().find(|(name, _)| Some(&**name) == first).map(|(_, node)| node);
    let node: Option<&Node> = positional.first().or(named);
    if let Some((node, text)) = node.and_then(|node| Some((node, node.fixed_text()?))) {
        let problem = match (first, builtin.nature) {
            (Some("pattern" | "find"), Nature::OnText) => Pattern::new(text).err(),
            (Some("pattern"), _) => moments::check_pattern(text).err(),
            _ => None,
        };
        problem.map_or(Ok(()), |cause| Err((node.span, cause)))?;
    }
    Ok(builtin.nature)
}
