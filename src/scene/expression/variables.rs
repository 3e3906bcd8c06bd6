//! What `{% set %}` and `{% for %}` store, while a text is written.

use super::Data;
use super::failure::{Outcome, UNKNOWN, fault};
use super::run::{Run, within_limits};
use super::tree::{Target, Variable};

impl Run<'_> {
    pub fn assign(&mut self, target: &Target, outcome: Outcome) -> Outcome<()> {
        self.spend(1)?;
        match target {
            Target::One(variable) => self.store(*variable, outcome),
            Target::Several(targets) => {
                for (index, target) in targets.iter().enumerate() {
                    let part = |whole: Data| {
                        whole.as_list().and_then(|items| items.get(index).cloned()).ok_or(UNKNOWN)
                    };
                    self.assign(target, outcome.clone().and_then(part).and_then(Data::known))?;
                }
            }
            Target::Field(variable, field) => {
                let owner = self.variables.get(*variable).cloned().unwrap_or(Err(UNKNOWN))?;
                let entries = &owner
                    .as_map()
                    .ok_or_else(|| fault("only a field of a `namespace()` can be set"))?
                    .entries;
                self.spend(2 * entries.len())?;
                let changed = (field.clone(), outcome.unwrap_or(Data::NOTHING));
                self.store(
                    *variable,
                    Ok(within_limits(Data::keyed(entries.iter().cloned().chain([changed])))?),
                );
            }
        }
        Ok(())
    }

    pub fn store(&mut self, variable: Variable, outcome: Outcome) {
        if self.variables.len() <= variable {
            self.variables.resize(variable + 1, Err(UNKNOWN));
        }
        self.variables[variable] = outcome;
    }
}

/// Jinja's `loop`.
pub(in crate::scene) fn progress(index: usize, length: usize) -> Data {
    let count = |count: usize| Data::from(count as f64);
    Data::map([
        ("index", count(index + 1)),
        ("index0", count(index)),
        ("revindex", count(length - index)),
        ("revindex0", count(length - index - 1)),
        ("first", (index == 0).into()),
        ("last", (index + 1 == length).into()),
        ("length", count(length)),
    ])
}
