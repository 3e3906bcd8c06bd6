//! Values with an `expr`.

use std::rc::Rc;

use super::Live;
use super::actions::report;
use super::dependencies::Dependent;
use super::store::{Doubt, Entry};
use super::values::News;
use crate::ui::Window;

/// In one change. Only a cycle through `values[...]`, which loading cannot see, needs more than a few.
const MOST_TURNS: usize = 64;

impl Live {
    /// `turns` counts how often this change has had it computed.
    pub(super) fn derive(self: &Rc<Self>, window: &mut Window, rank: usize, turns: &mut usize) {
        let spec = &self.scene.values[self.scene.derived[rank]];
        *turns += 1;
        let Some(formula) = spec.expr.as_ref().filter(|_| *turns <= MOST_TURNS + 1) else { return };
        let world = self.viewpoint(&self.top_row);
        let result = self.known(formula.to_value(&world)).filter(|_| *turns <= MOST_TURNS);
        let rests_on_pending = world.has_read_pending.get();
        self.follow(window, Dependent::Derived(rank), world);
        if *turns > MOST_TURNS {
            report(window, &format!("cycle of values: `{}` keeps changing what it reads", spec.name));
        }
        let entry = match result {
            Some(value) => {
                Entry { rests_on_pending, ..self.understand(&spec.name, News::Told(value), window.now()) }
            }
            None => Entry::new(Err(Doubt::UnknownInput), window.now()),
        };
        if let Err(cause) = self.accept(window, &spec.name, entry) {
            // What it was before is no longer true.
            let _ = self.accept(window, &spec.name, Entry::new(Err(Doubt::UnknownInput), window.now()));
            report(window, &cause);
        }
    }
}
