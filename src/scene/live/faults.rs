//! Mistakes that show only while a scene runs, because they depend on its values. Each is told once.

use rustc_hash::FxHashSet;

use super::Live;
use crate::base::text_file::Diagnostic;
use crate::scene::expression::Failure;
use crate::scene::keys::Mistake;
use crate::ui::Window;
use crate::widgets::Notice;

/// When a change runs out of its allowance, every formula after that fails too.
const MOST_AT_ONCE: usize = 20;

#[derive(Default)]
pub(super) struct Faults {
    seen: FxHashSet<(usize, usize)>,
    pub untold: Vec<Diagnostic>,
    /// They are left for `check` to take.
    pub is_on_trial: bool,
}

impl Faults {
    fn add(&mut self, identity: (usize, usize), diagnostic: impl FnOnce() -> Diagnostic) {
        if self.untold.len() < MOST_AT_ONCE && self.seen.insert(identity) {
            self.untold.push(diagnostic());
        }
    }

    pub fn has_news(&self) -> bool {
        !self.untold.is_empty() && !self.is_on_trial
    }
}

impl Live {
    pub(super) fn blame(&self, mistake: Mistake) {
        self.faults.borrow_mut().add(mistake.place.identity(), || mistake.diagnostic());
    }

    /// What a formula gave, unless it is unknown. One that fails counts as unknown.
    pub(super) fn known<T>(&self, result: Result<T, Failure>) -> Option<T> {
        if let Err(Failure::Fault(fault)) = &result {
            self.faults.borrow_mut().add(fault.identity(), || fault.diagnostic());
        }
        result.ok()
    }

    pub(super) fn report_faults(&self, window: &mut Window) {
        if !self.faults.borrow().has_news() {
            return;
        }
        let untold = std::mem::take(&mut self.faults.borrow_mut().untold);
        untold.iter().for_each(|fault| tracing::error!("{fault}"));
        untold.first().into_iter().for_each(|fault| _ = Notice::new(fault.headline()).show(window));
    }
}
