//! What loads, but most likely does not do what its author meant. `check` warns of it.

mod contents;
mod idle_keys;
mod misspellings;
mod values;
mod wording;

use std::collections::HashSet;

use rustc_hash::FxHashMap;

use super::Scene;
use super::outline::Outline;
use super::values::ValueSpec;
use super::view::Template;
use crate::base::text_file::Diagnostic;
use crate::draw::text::Fonts;
use crate::scene::expression::Name;
use crate::scene::keys::{Field, Place, ScopeId, Table};

const MOST_WARNINGS: usize = 200;

#[derive(Default)]
pub(in crate::scene) struct Warnings {
    pub found: Vec<Diagnostic>,
    /// A component is reviewed once for each use.
    seen: HashSet<((usize, usize), String)>,
}

impl Warnings {
    pub fn add(&mut self, place: &Place, cause: impl Into<String>) {
        let cause = match self.found.len() {
            ..MOST_WARNINGS => cause.into(),
            MOST_WARNINGS => format!("from here on, those past the limit of {MOST_WARNINGS} are left out"),
            _ => return,
        };
        if self.seen.insert((place.identity(), cause.clone())) {
            self.found.push(place.blame(format!("warning: {cause}")));
        }
    }
}

/// The part of the scene that a key is in, which is what its `value` stands for.
#[derive(Clone, Copy)]
enum Owner<'a> {
    Window,
    Value(&'a ValueSpec),
    View(&'a Template),
}

struct Review<'a> {
    scene: &'a Scene,
    fonts: Fonts,
    warnings: &'a mut Warnings,
    /// The controls that are bound to each value.
    controls: FxHashMap<&'a str, Vec<&'a Template>>,
    /// The values that have been warned of for having no `on` and `off`.
    wordless: HashSet<String>,
}

/// The tables are those that the scene was read from, with no mistake.
pub(super) fn review(
    scene: &Scene,
    top: &Table,
    outline: &Outline,
    values: &[Field],
    mentions: &FxHashMap<Name, (Place, ScopeId)>,
    warnings: &mut Warnings,
) {
    let mut controls = FxHashMap::<_, Vec<&Template>>::default();
    for template in scene.templates.iter().filter(|it| !it.role().changing_events().is_empty()) {
        template
            .binding
            .name()
            .into_iter()
            .for_each(|name| controls.entry(&**name).or_default().push(template));
    }
    let mut review = Review { scene, fonts: Fonts::new(), warnings, controls, wordless: HashSet::new() };
    // They were tried when the scene was read.
    scene.top.fonts.iter().for_each(|font| _ = review.fonts.add_fallback(font.clone()));
    let own = top.fields().iter().filter(|field| !["view", "value", "component"].contains(&field.key()));
    own.for_each(|&field| review.walk(field, Owner::Window));
    for (&field, spec) in values.iter().zip(&scene.values) {
        field.table().iter().for_each(|table| review.value(table, spec));
        review.walk(field, Owner::Value(spec));
    }
    for (entry, template) in outline.entries.iter().zip(&scene.templates) {
        review.bound_view(entry, template);
        review.contents(entry, template);
        review.idle_keys(entry, template, entry.parent.map(|parent| &**scene.template(parent)));
        let fields = entry.fields.iter().filter(|field| field.key() != "children");
        fields.for_each(|&field| review.walk(field, Owner::View(template)));
    }
    review.misspellings(mentions, top.reader());
}

impl Review<'_> {
    fn warn(&mut self, field: Field, cause: impl Into<String>) {
        self.warnings.add(&field.place(), cause);
    }

    fn walk(&mut self, field: Field, owner: Owner) {
        match field.as_str() {
            Some(text) => self.wording(field, text, owner),
            None if field.is_list() => {
                field.one_or_more().into_iter().for_each(|item| self.walk(item, owner))
            }
            None => field.entries().into_iter().for_each(|inner| self.walk(inner, owner)),
        }
    }

    fn controls_of(&self, name: &str) -> &[&Template] {
        self.controls.get(name).map_or(&[], Vec::as_slice)
    }
}
