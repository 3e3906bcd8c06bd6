//! `bind` and `value`: what a view shows, and what a control sets.

use super::Reading;
use super::names::{check_writable, looks_like_a_name, prefixes, value_name};
use super::outline::{Id, TemplateId};
use crate::base::wiring::builtin;
use crate::scene::expression::{Format, Formula, Name};
use crate::scene::keys::{Field, Read, Schema, Table};
use crate::scene::kinds::{Kind, Role};

pub(in crate::scene) const MOST_TABS: usize = 64;

#[derive(Debug)]
pub(in crate::scene) enum Binding {
    None,
    Name(Name),
    /// The formula gives the name.
    Named(Formula),
    /// The formula gives what it shows, and a change goes out only by its actions.
    Shown(Formula),
    /// Pages whose value is named after their id, which is not known yet.
    OwnPage,
    /// Tabs have the value of their pages.
    Pages(TemplateId),
}

impl Binding {
    pub fn name(&self) -> Option<&Name> {
        if let Self::Name(name) = self { Some(name) } else { None }
    }

    /// For a label with no `text`.
    pub(super) fn as_text(&self, format: Format) -> Option<Formula> {
        match self {
            Self::Name(name) => Some(Formula::of_value(name.clone(), format)),
            Self::Shown(formula) => Some(formula.clone()),
            _ => None,
        }
    }
}

impl Reading<'_, '_> {
    pub(super) fn binding(&self, id: TemplateId, kind: &dyn Kind, table: &Table) -> Binding {
        let role = self.outline.role(id);
        if role == Role::Tabs {
            let named = table.allow(
                "pages",
                Schema::Text,
                "the id of the pages that it turns (the first, of its component or row if that has any)",
            );
            return table
                .reader()
                .keep(self.pages_of_tabs(named, table))
                .flatten()
                .map_or(Binding::None, Binding::Pages);
        } else if !role.takes_bind() {
            return Binding::None;
        }
        let given = table.section("Any view", || {
            let meaning = "for a kind that shows a value, its name. A control also sets it.";
            let bound = table.take("bind", Schema::Text, meaning, |field| self.bound(field, role));
            if !table.is_format_2() || role.holds_pages() {
                return bound;
            }
            let meaning = "in place of `bind`, what it shows, such as `\"{{ heater.target }}\"`. A control's change \
                           goes out only by its actions, and is pending until this changes, for five seconds at most.";
            bound.or(table.take("value", Schema::Anything, meaning, |field| field.formula().map(Binding::Shown)))
        });
        match (table.field("bind"), table.field("value").filter(|_| table.is_format_2())) {
            (Some(field), _) | (_, Some(field)) if kind.is_secret() => table.reader().note(field.key_error(
                "a password is kept in no value, where others could read it; use `value` in on_submit",
            )),
            (Some(_), Some(field)) => {
                table.reader().note(field.key_error("a view takes `bind` or `value`, not both"))
            }
            _ => {}
        }
        given.unwrap_or_else(|| match self.outline.id(id) {
            _ if !role.holds_pages() => Binding::None,
            _ if self.outline.main_pages == Some(id) => Binding::Name(builtin::PAGE.into()),
            Id::Given(stem) | Id::MadeUp(stem) if !self.outline.entries[id.0].is_repeated => {
                Binding::Name(format!("{stem}.page").into())
            }
            _ => Binding::OwnPage,
        })
    }

    fn bound(&self, field: Field, role: Role) -> Read<Binding> {
        let Some(text) = field.settled_text()? else { return Ok(Binding::Named(field.text_formula()?)) };
        let only_shows = role.changing_events().is_empty();
        let root = text.split(['.', '[']).next().unwrap_or_default();
        if !field.holds_jinja() && field.reader.local(field.scope(), root).is_some() {
            // A parameter that is one value is that value, both ways.
            let formula = field.expression()?;
            return match formula.sole_name() {
                Some(name) => self.named(field, name, role),
                None => Ok(Binding::Shown(formula)),
            };
        } else if field.format() == Format::Two
            && !field.holds_jinja()
            && only_shows
            && self.is_part_of_a_value(&text)
        {
            return field.expression().map(Binding::Shown);
        } else if field.format() == Format::Two && !looks_like_a_name(&text) {
            let hint = "; to show an expression, write value = \"{{ ... }}\"";
            return value_name(&text).map(Binding::Name).map_err(|cause| field.error(cause + hint));
        }
        self.named(field, &text, role)
    }

    fn is_part_of_a_value(&self, path: &str) -> bool {
        !self.declared.contains_key(path) && prefixes(path).any(|name| self.declared.contains_key(name))
    }

    fn named(&self, field: Field, text: &str, role: Role) -> Read<Binding> {
        let name = value_name(text).map_err(|cause| field.error(cause))?;
        if role.is_editable() {
            self.require_writable(field, &name)?;
        }
        field
            .reader
            .mentions
            .borrow_mut()
            .entry(name.clone())
            .or_insert_with(|| (field.place(), field.scope()));
        Ok(Binding::Name(name))
    }

    pub(super) fn require_writable(&self, field: Field, name: &str) -> Read<()> {
        check_writable(name, self.declared.get(name) == Some(&true)).map_err(|cause| field.error(cause))
    }

    fn pages_of_tabs(&self, named: Option<Field>, table: &Table) -> Read<Option<TemplateId>> {
        let is_pages = |view| self.outline.role(view) == Role::Pages;
        let found = match named {
            Some(field) => self.outline.find(field, "pages view", is_pages),
            None => (self.outline.nearest_pages(table.field("kind").unwrap_or(table.whole)))
                .ok_or_else(|| table.whole.error("tabs need a view of kind \"pages\" to turn")),
        };
        match found {
            Err(_) if self.outline.is_partial => Ok(None),
            Ok(pages) if self.outline.entries[pages.0].children.len() > MOST_TABS => {
                Err(table.whole.error(format!("that is over the limit of {MOST_TABS} tabs")))
            }
            found => found.map(Some),
        }
    }
}
