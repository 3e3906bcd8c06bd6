//! The state of one evaluation, and its fuel.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::failure::{Failure, Outcome, Span, fault};
use super::library::Pattern;
use super::limits::{
    BYTES_FOR_ONE_FUEL, DEEPEST_DATA, LARGEST_DATA_BYTES, WORK_FOR_ONE_EVALUATION, check_length, too_deep,
    too_large,
};
use super::tree::{Node, Program, Variable};
use super::{Data, Format, Site, Surroundings};
use crate::base::locale::Locale;

pub(super) struct Run<'a> {
    pub world: &'a dyn Surroundings,
    pub format: Format,
    site: Option<&'a Arc<dyn Site>>,
    pub variables: Vec<Outcome>,
    /// What variables held when they were set, and how the screen words that.
    pub wordings: BTreeMap<Variable, (Data, Data)>,
    /// Plain, except during a call whose result goes straight to the screen.
    pub locale: Locale,
    /// So that `map` and `select` compile theirs once.
    pub last_pattern: Option<Arc<Pattern>>,
    used: u64,
    granted: u64,
}

impl<'a> Run<'a> {
    pub fn new(world: &'a dyn Surroundings, format: Format, site: Option<&'a Arc<dyn Site>>) -> Self {
        let granted = world.allowance().get().min(WORK_FOR_ONE_EVALUATION);
        let (variables, wordings, locale) = Default::default();
        Self { world, format, site, variables, wordings, locale, last_pattern: None, used: 0, granted }
    }

    /// Works on a parameter, which has a source and variables of its own, with the same fuel.
    pub fn within<T>(&mut self, program: &'a Program, work: impl FnOnce(&mut Self, &'a Node) -> T) -> T {
        let outer = (self.format, self.site, std::mem::take(&mut self.variables));
        (self.format, self.site) = (program.format, program.site.as_ref());
        let result = work(self, &program.root);
        (self.format, self.site, self.variables) = outer;
        result
    }

    pub fn blame(&self, failure: Failure, span: Span) -> Failure {
        match failure {
            Failure::Fault(fault) => Failure::Fault(fault.at(self.site, span)),
            unknown => unknown,
        }
    }

    pub fn fuel_left(&self) -> u64 {
        self.granted - self.used
    }

    pub fn spend(&mut self, fuel: usize) -> Outcome<()> {
        if fuel as u64 > self.fuel_left() {
            return Err(self.run_dry());
        }
        self.used += fuel as u64;
        Ok(())
    }

    #[cold]
    pub fn run_dry(&mut self) -> Failure {
        self.used = self.granted;
        fault(if self.granted < WORK_FOR_ONE_EVALUATION {
            "the expressions together are over the limit on the work for one change".into()
        } else {
            format!("this is over the limit on the work for one expression, {WORK_FOR_ONE_EVALUATION} steps")
        })
    }

    pub fn spend_on_bytes(&mut self, bytes: usize) -> Outcome<()> {
        self.spend(bytes / BYTES_FOR_ONE_FUEL)
    }

    /// Pays for going through all of it.
    pub fn spend_on(&mut self, data: &Data) -> Outcome<()> {
        let bulk = data.bulk();
        // A list's parts are slower than plain bytes.
        self.spend_on_bytes(bulk.bytes.saturating_mul(if bulk.depth == 0 { 1 } else { 2 }))
    }

    /// Pays for a scan, if it is text.
    pub fn spend_on_text(&mut self, data: &Data) -> Outcome<()> {
        self.spend_on_bytes(if data.bulk().depth == 0 { data.bulk().bytes } else { 0 })
    }

    pub fn new_text(&mut self, text: &str) -> Outcome {
        check_length(text.len())?;
        self.spend(1 + text.len() / BYTES_FOR_ONE_FUEL)?;
        Ok(Data::text(text))
    }

    pub fn is_true(&mut self, data: &Data) -> Outcome<bool> {
        self.spend_on_text(data)?;
        Ok(data.is_true(self.format))
    }
}

impl Drop for Run<'_> {
    fn drop(&mut self) {
        // Read afresh, since the surroundings may have evaluated other formulas meanwhile.
        let allowance = self.world.allowance();
        allowance.set(allowance.get().saturating_sub(self.used));
    }
}

/// Every list and map that a formula makes goes through here.
pub(super) fn within_limits(data: Data) -> Outcome {
    match data.bulk() {
        bulk if bulk.depth > DEEPEST_DATA => Err(fault(too_deep(DEEPEST_DATA))),
        bulk if bulk.bytes > LARGEST_DATA_BYTES => Err(too_large(LARGEST_DATA_BYTES)),
        _ => Ok(data),
    }
}
