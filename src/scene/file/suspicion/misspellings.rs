//! Names that nothing gives a value, and that are a slip of the finger away from one that something does.
//!
//! Any other may be meant for `ctl set`.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Review;
use crate::base::text_file::nearest_slip;
use crate::scene::expression::Name;
use crate::scene::file::actions::{OWN_VALUE, Subject, Verb};
use crate::scene::file::names::prefixes;
use crate::scene::keys::{Place, Reader, ScopeId};

/// Each costs a look at every known name.
const MOST_COMPARED: usize = 1000;

impl Review<'_> {
    /// Whether the scene declares a value, or has a control for it.
    pub(super) fn knows(&self, name: &str) -> bool {
        self.scene.declared(name).is_some()
            || self.controls.contains_key(name)
            || name.starts_with("system.")
            || name.starts_with("screen.")
    }

    pub(super) fn misspellings(&mut self, mentions: &FxHashMap<Name, (Place, ScopeId)>, reader: &Reader) {
        let scene = self.scene;
        let of_views = scene.templates.iter().flat_map(|view| {
            view.handlers.iter().map(|(_, steps)| steps).chain(view.actions.iter().map(|(_, steps)| steps))
        });
        let of_window =
            scene.top.triggers.iter().map(|it| &it.steps).chain(scene.top.actions.iter().map(|it| &it.1));
        let set =
            of_views.chain(of_window).flat_map(|steps| steps.iter()).filter_map(|step| match &step.verb {
                Verb::Set(Subject::Name(name), _) | Verb::Toggle(Subject::Name(name)) => Some(&**name),
                _ => None,
            });
        let declared = scene.values.iter().map(|value| &*value.name);
        let known: BTreeSet<&str> = declared.chain(self.controls.keys().copied()).chain(set).collect();
        let is_given = |name: &str| known.contains(name) || [OWN_VALUE, "dx", "dy"].contains(&name);
        let later = reader.later_mentions.borrow();
        let first = mentions.iter().map(|(path, (place, scope))| (path, place, scope));
        let all = first.chain(later.iter().map(|(path, place, scope)| (path, place, scope)));
        let mut strangers: Vec<_> = all.filter(|(path, ..)| !prefixes(path).any(is_given)).collect();
        strangers.sort_by_key(|(_, place, _)| place.identity());
        for (path, place, scope) in strangers.into_iter().take(MOST_COMPARED) {
            let locals = reader.local_names(*scope);
            let (before, onward) = place.context();
            let dashed = known.iter().find(|name| name.contains('-') && onward.starts_with(**name));
            let near = prefixes(path).find_map(|typed| {
                // A loop's variable is often short, and few other names are near it.
                let local = nearest_slip(
                    typed,
                    locals.iter().map(|name| &**name),
                    typed.len().min(8).div_ceil(4).min(typed.len() - 1),
                );
                Some((
                    typed,
                    local.or_else(|| nearest_slip(typed, known.iter().copied(), typed.len().min(8) / 4))?,
                ))
            });
            let is_compared = ["==", "!="].iter().any(|sign| before.trim_end().ends_with(sign));
            let cause = match (dashed, near) {
                _ if self.knows(path) => continue,
                (Some(name), _) => format!("in an expression `-` subtracts; write values['{name}']"),
                (_, Some((typed, meant))) => {
                    format!("nothing in the scene gives `{typed}` a value; did you mean `{meant}`?")
                }
                _ if is_compared && !path.contains('.') => {
                    format!(
                        "nothing in the scene gives `{path}` a value; for the word itself, write '{path}'"
                    )
                }
                _ => continue,
            };
            self.warnings.add(place, cause);
        }
    }
}
