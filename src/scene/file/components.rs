//! `[component.NAME]` tables: a view with parameters, which is used as a kind.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::names::local_name;
use crate::scene::expression::{Format, Formula, Local, Name};
use crate::scene::keys::{Field, Read};

/// The kind of the child that stands for the caller's `children`.
pub(super) const SLOT: &str = "slot";
const MOST_PARAMS: usize = 64;
const STRUCTURAL_KEYS: [&str; 7] = ["id", "kind", "parent", "children", "for", "key", "params"];

pub(super) struct Component<'a> {
    pub whole: Field<'a>,
    /// Each with its default.
    pub params: Vec<Field<'a>>,
    pub has_slot: bool,
    pub is_used: Cell<bool>,
}

#[derive(Default)]
pub(super) struct Components<'a> {
    pub all: Vec<Component<'a>>,
    by_name: FxHashMap<&'a str, usize>,
}

impl<'a> Components<'a> {
    pub fn read(fields: Vec<Field<'a>>) -> Self {
        let fields = fields.into_iter().filter(|field| field.format() == Format::Two);
        let all: Vec<_> = fields.filter_map(|field| field.reader.keep(Component::read(field))).collect();
        Self { by_name: all.iter().map(|it| it.whole.key()).zip(0..).collect(), all }
    }

    pub fn find(&self, name: &str) -> Option<&Component<'a>> {
        self.by_name.get(name).map(|&index| &self.all[index])
    }
}

impl<'a> Component<'a> {
    fn read(whole: Field<'a>) -> Read<Self> {
        let table = whole.table()?;
        if let Some(parent) = table.field("parent") {
            whole.reader.note(parent.key_error("a component goes where it is used, so it has no `parent`"));
        }
        let given = table.field("params").and_then(|field| whole.reader.keep(field.table()));
        let mut params = given.map(|params| params.fields().to_vec()).unwrap_or_default();
        if let Some(surplus) = params.get(MOST_PARAMS) {
            return Err(surplus.key_error(format!("this is over the limit of {MOST_PARAMS} parameters")));
        }
        params.retain(|&param| whole.reader.keep(check_param(param)).is_some());
        Ok(Self { whole, params, has_slot: holds_slot(whole), is_used: Cell::new(false) })
    }

    pub fn has_param(&self, key: &str) -> bool {
        self.params.iter().any(|param| param.key() == key)
    }

    /// The parameters as one use has them. A default may read those before it.
    pub fn arguments(&self, given: &[Field<'a>]) -> Vec<(Name, Local)> {
        let (reader, mut locals) = (self.whole.reader, Vec::<(Name, Local)>::new());
        for &param in &self.params {
            let default = || match param.holds_jinja() {
                true => param.in_scope(reader.scope_apart(locals.clone())),
                false => param,
            };
            let field =
                given.iter().find(|field| field.key() == param.key()).copied().unwrap_or_else(default);
            let formula = reader.keep(field.formula()).unwrap_or_else(Formula::stand_in);
            locals.push((param.key().into(), Local::Parameter(formula)));
        }
        locals
    }

    /// The parameters for checking a component that nothing uses. Its defaults need not make sense.
    pub fn stand_in_arguments(&self) -> Vec<(Name, Local)> {
        let stand_in = |(name, _)| (name, Local::Parameter(Formula::stand_in()));
        self.arguments(&[]).into_iter().map(stand_in).collect()
    }
}

impl Formula {
    /// For one that could not be read, so that what reads it is not blamed too.
    pub(super) fn stand_in() -> Self {
        Self::of_value("_".into(), Format::Two)
    }
}

fn check_param(param: Field) -> Read<()> {
    local_name(param.key()).map_err(|cause| param.key_error(cause))?;
    match STRUCTURAL_KEYS.contains(&param.key()) {
        true => Err(param.key_error(format!(
            "every use of a component takes `{}`, so it cannot be a parameter",
            param.key()
        ))),
        false => Ok(()),
    }
}

fn holds_slot(view: Field) -> bool {
    view.entries().into_iter().any(|field| match field.key() {
        "kind" => field.as_str() == Some(SLOT),
        "children" => field.one_or_more().into_iter().any(holds_slot),
        _ => false,
    })
}
