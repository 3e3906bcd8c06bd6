//! Settings of which some keys follow values.
//!
//! Such keys are kept as formulas. When a value changes, their results take their places in the table, and the
//! function that read it when the scene loaded reads it again.

use std::fmt;
use std::sync::Arc;

use super::field::{Author, Field};
use super::formulas::result_of;
use super::node::{Entry, File, Node, Place};
use super::palette::Palette;
use super::reader::{Mistake, Reader};
use super::shape::Schema;
use super::table::Table;
use crate::scene::expression::{Failure, Format, Formula, Surroundings};

pub(in crate::scene) struct Computed<T> {
    at_rest: T,
    later: Option<Box<Later<T>>>,
}

type Reread<T> = Box<dyn Fn(&mut T, &Table) + Send + Sync>;

struct Later<T> {
    /// What the tables before the first formula gave.
    base: T,
    tables: Vec<Vec<Kept>>,
    read: Reread<T>,
}

struct Kept {
    file: Arc<File>,
    /// As it was written, unless that is a formula that has been settled.
    entry: Entry,
    formula: Option<(Formula, Schema)>,
}

pub(super) enum Held {
    Node(Node),
    Formula(Formula, Schema),
}

/// The keys of a table that turned out to be formulas.
#[derive(Default)]
pub(super) struct Capture(Vec<Kept>);

impl Capture {
    pub fn hold(&mut self, field: Field, held: Held) {
        let (node, formula) = match held {
            Held::Node(node) => (node, None),
            Held::Formula(formula, schema) => (field.node.clone(), Some((formula, schema))),
        };
        let entry = Entry { key: field.entry.key.clone(), key_span: field.entry.key_span, node };
        self.0.push(Kept { file: field.file.clone(), entry, formula });
    }

    pub fn awaits_any(&self, keys: &[&str]) -> bool {
        self.0.iter().any(|kept| kept.formula.is_some() && keys.contains(&&*kept.entry.key))
    }
}

/// Settings as they are at one moment.
pub(in crate::scene) struct Outcome<T> {
    pub settings: T,
    /// Whether a key was left out, for being unknown or wrong.
    pub has_gaps: bool,
    pub mistakes: Vec<Mistake>,
}

impl<T: Clone> Computed<T> {
    /// Each of the tables changes `start` in turn.
    pub fn read<'t, 'a: 't>(
        start: T,
        tables: impl IntoIterator<Item = &'t Table<'a>>,
        read: impl Fn(&mut T, &Table) + Send + Sync + 'static,
    ) -> Self {
        let (mut at_rest, mut base, mut kept_tables) = (start, None, Vec::new());
        for table in tables {
            let (before, first_asked) = (at_rest.clone(), table.asked.borrow().len());
            table.capture.replace(Some(Capture::default()));
            read(&mut at_rest, table);
            let mut capture = table.capture.take().unwrap_or_default();
            if base.is_none() && capture.0.iter().all(|kept| kept.formula.is_none()) {
                continue;
            }
            for field in table.asked.borrow()[first_asked..].iter().filter_map(|key| table.field(key)) {
                if capture.0.iter().all(|kept| *kept.entry.key != *field.key()) {
                    capture.hold(field, Held::Node(field.node.clone()));
                }
            }
            base.get_or_insert(before);
            kept_tables.extend(Some(capture.0).filter(|kept| !kept.is_empty()));
        }
        let later = base.map(|base| Box::new(Later { base, tables: kept_tables, read: Box::new(read) }));
        Self { at_rest, later }
    }

    /// With the keys that follow values left out.
    pub fn at_rest(&self) -> &T {
        &self.at_rest
    }

    pub fn is_fixed(&self) -> bool {
        self.later.is_none()
    }

    pub fn now(&self, world: &dyn Surroundings, palette: &Arc<Palette>) -> Outcome<T> {
        let Some(later) = &self.later else {
            return Outcome { settings: self.at_rest.clone(), has_gaps: false, mistakes: Vec::new() };
        };
        let (mut settings, mut has_gaps, reader) = (later.base.clone(), false, Reader::new(palette.clone()));
        for table in &later.tables {
            let results: Vec<Option<Node>> = table.iter().map(|kept| kept.result(world, &reader)).collect();
            let fields: Vec<Field> = std::iter::zip(table, &results)
                .filter_map(|(Kept { file, entry, formula }, result)| {
                    let node = if formula.is_some() { result.as_ref()? } else { &entry.node };
                    Some(Field { reader: &reader, file, author: Author::World, entry, node })
                })
                .collect();
            has_gaps |= fields.len() < table.len();
            if let Some(&first) = fields.first() {
                (later.read)(&mut settings, &Table::new(first, fields));
            }
        }
        let mut mistakes = reader.take_mistakes();
        has_gaps |= !mistakes.is_empty();
        // In format 1 a value that spells no colour is passed over in silence.
        mistakes.retain(|mistake| mistake.place.file.format == Format::Two);
        Outcome { settings, has_gaps, mistakes }
    }
}

impl Kept {
    fn result(&self, world: &dyn Surroundings, reader: &Reader) -> Option<Node> {
        let ((formula, schema), span) = (self.formula.as_ref()?, self.entry.node.span);
        match result_of(formula, *schema, span, world) {
            Ok(node) => Some(node),
            Err(Failure::Unknown(_)) => None,
            Err(Failure::Fault(fault)) => {
                reader.note(Mistake::of_fault(Place { file: self.file.clone(), span }, fault));
                None
            }
        }
    }
}

impl<T: fmt::Debug> fmt::Debug for Computed<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.at_rest.fmt(f)
    }
}
