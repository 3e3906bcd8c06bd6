//! What formulas give, in a world that the test makes up.

mod docs;
mod format_1;
mod language;
mod limits;
mod lists;
mod time;
mod writing;

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::sync::Arc;

use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};

use super::*;
use crate::base::text_file::Diagnostic;
use crate::base::value::Value;

/// Its diagnostics quote what is blamed.
struct Source(String);

impl Site for Source {
    fn blame(&self, span: Range<usize>, cause: &str) -> Diagnostic {
        Diagnostic::in_file("test", format!("«{}» {cause}", &self.0[span]))
    }
}

struct World {
    format: Format,
    values: Vec<(&'static str, Value)>,
    locals: Vec<(&'static str, Local)>,
    item: Option<Data>,
    now: ZonedDateTime,
    reads: RefCell<Vec<String>>,
    expiry: Cell<Option<Timestamp>>,
    allowance: Cell<u64>,
}

impl Surroundings for World {
    fn value(&self, name: &str) -> Option<Value> {
        self.reads.borrow_mut().push(name.into());
        self.values.iter().find(|(own, _)| *own == name).map(|(_, value)| value.clone())
    }

    fn data(&self, _: &str, value: &Value) -> Data {
        assert_eq!(self.format, Format::Two);
        Data::spelt_by(value)
    }

    fn word(&self, name: &str, value: &Value) -> Option<Value> {
        (name == "bolt").then(|| if value.is_on() { "LOCK" } else { "UNLOCK" }.into())
    }

    fn item(&self, _: Slot) -> Option<Data> {
        self.item.clone()
    }

    fn now(&self) -> ZonedDateTime {
        self.now.clone()
    }

    fn expires_at(&self, moment: Timestamp) {
        self.expiry.set(Some(self.expiry.get().map_or(moment, |earlier| earlier.min(moment))));
    }

    fn allowance(&self) -> &Cell<u64> {
        &self.allowance
    }
}

/// With values that came as text, on Saturday 14 March 2026 at 10:09:30 in central Europe.
fn world(values: &[(&'static str, &str)]) -> World {
    World {
        format: Format::Two,
        values: values.iter().map(|&(name, text)| (name, text.into())).collect(),
        locals: Vec::new(),
        item: None,
        now: local("2026-03-14T10:09:30"),
        reads: RefCell::default(),
        expiry: Cell::default(),
        allowance: Cell::new(u64::MAX),
    }
}

fn local(time: &str) -> ZonedDateTime {
    let zone = TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").unwrap();
    time.parse::<jiff::civil::DateTime>().unwrap().to_zoned_datetime(zone).unwrap()
}

fn blamed(fault: &Fault) -> String {
    let text = fault.diagnostic().to_string();
    text[text.find('«').unwrap_or(0)..].trim_end().into()
}

fn told(outcome: Result<String, Failure>) -> String {
    match outcome {
        Ok(text) => text,
        Err(Failure::Unknown(_)) => "unknown".into(),
        Err(Failure::Fault(fault)) => blamed(&fault),
    }
}

type Compile = fn(&str, &Setting) -> Result<Formula, Fault>;

impl World {
    fn with(mut self, name: &'static str, value: impl Into<Value>) -> Self {
        self.values.push((name, value.into()));
        self
    }

    fn with_parameter(mut self, name: &'static str, source: &str) -> Self {
        self.locals.insert(0, (name, Local::Parameter(self.text(source))));
        self
    }

    fn compile(&self, compile: Compile, source: &str) -> Result<Formula, Fault> {
        let local =
            |name: &str| self.locals.iter().find(|(own, _)| *own == name).map(|(_, local)| local.clone());
        let mention =
            |path: &str, _| if path == "system.cpuu" { Err("no such reading".into()) } else { Ok(()) };
        let site = Arc::new(Source(source.into()));
        compile(source, &Setting { format: self.format, site, local: &local, mention: &mention })
    }

    fn text(&self, source: &str) -> Formula {
        self.compile(Formula::text, source).unwrap()
    }

    fn expression(&self, source: &str) -> Formula {
        self.compile(Formula::expression, source).unwrap()
    }

    fn result(&self, source: &str) -> String {
        let formula = self.compile(Formula::expression, source).map_err(Failure::Fault);
        told(formula.and_then(|formula| formula.evaluate(self)).map(|data| data.to_string()))
    }

    fn shown(&self, source: &str) -> String {
        match self.compile(Formula::text, source).map(|formula| formula.show("–", self)) {
            Ok((text, None)) => text,
            Ok((_, Some(fault))) | Err(fault) => blamed(&fault),
        }
    }

    fn filled(&self, source: &str) -> String {
        told(self.text(source).fill(Outlet::Argument, self))
    }

    fn topic(&self, source: &str) -> String {
        told(self.text(source).fill(Outlet::Topic, self))
    }

    /// Reports every row that is wrong.
    #[track_caller]
    fn check(&self, run: fn(&Self, &str) -> String, rows: &[(&str, &str)]) {
        let results = rows.iter().map(|(source, expected)| (source, expected, run(self, source)));
        let wrong = results.filter(|(_, expected, found)| found != *expected);
        let report: Vec<_> = wrong
            .map(|(source, expected, found)| format!("{source}\n  gave {found}\n  not  {expected}"))
            .collect();
        assert!(report.is_empty(), "\n{}", report.join("\n"));
    }

    #[track_caller]
    fn gives(&self, rows: &[(&str, &str)]) {
        self.check(Self::result, rows);
    }
}
