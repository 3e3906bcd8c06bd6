//! The first pass over the views: their ids, kinds and parents, so that any view can refer to any other.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::components::Components;
use super::nesting::{Use, Written};
use super::repetition::Repetition;
use crate::base::text_file::unknown_name;
use crate::scene::expression::{Format, Formula};
use crate::scene::keys::{Field, Read, Reader, ScopeId, Table};
use crate::scene::kinds::{self, KindInfo, Role};

/// As they are written, and also as they exist at any one time.
pub(in crate::scene) const MOST_VIEWS: usize = 50_000;
pub(super) const DEEPEST_NESTING: usize = 256;
const LONGEST_ID: usize = 128;
const RESERVED_IDS: [&str; 3] = ["window", "application", "delegate"];

/// A view's place in the list of all that are written, with components filled in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::scene) struct TemplateId(pub usize);

#[derive(Clone, Debug)]
pub(in crate::scene) enum Id {
    Given(Arc<str>),
    MadeUp(Arc<str>),
    /// What the formula gives when the view is built, after this prefix.
    Computed(Arc<str>, Formula),
}

#[derive(Default)]
pub(super) struct Outline<'a> {
    pub entries: Vec<Entry<'a>>,
    pub roots: Vec<TemplateId>,
    /// The outermost `pages` view that comes first, which `screen.page` stands for.
    pub main_pages: Option<TemplateId>,
    /// The same within each component and each `for`.
    pages_by_scope: FxHashMap<ScopeId, TemplateId>,
    /// None for a controller's, which shares the views' names in the trace but cannot be referred to.
    ids: FxHashMap<Arc<str>, Option<TemplateId>>,
    pub(super) steps: usize,
    pub(super) is_overfull: bool,
    /// It is a component that is checked by itself, so ids that it lacks may be elsewhere.
    pub is_partial: bool,
}

pub(super) struct Entry<'a> {
    pub whole: Field<'a>,
    pub fields: Vec<Field<'a>>,
    /// Parameters that also name its tab, if it is a page.
    pub page_fields: Vec<Field<'a>>,
    pub params: Vec<&'a str>,
    pub has_layers: bool,
    pub id: Option<Id>,
    /// Where it is written, with its own loop variables.
    pub scope: Option<ScopeId>,
    pub kind: &'static KindInfo,
    pub has_known_kind: bool,
    pub parent: Option<TemplateId>,
    pub children: Vec<TemplateId>,
    pub repetition: Option<Repetition>,
    /// How many of it there are sure to be.
    pub copies: usize,
    /// Whether it or a view around it has a `for`.
    pub is_repeated: bool,
}

impl<'a> Entry<'a> {
    pub fn new(whole: Field<'a>, parent: Option<TemplateId>) -> Self {
        let (fields, page_fields, params, children) = Default::default();
        let (kind, has_known_kind, has_layers, is_repeated) = (&kinds::ALL[0], true, false, false);
        let (id, scope, repetition, copies) = (None, None, None, 1);
        Self {
            whole,
            fields,
            page_fields,
            params,
            has_layers,
            id,
            scope,
            kind,
            has_known_kind,
            parent,
            children,
            repetition,
            copies,
            is_repeated,
        }
    }

    pub fn table(&self) -> Table<'a> {
        Table::new(self.whole, self.fields.clone())
    }

    /// Whether its children are the rows of a list. Those of a list of lines are views like any other.
    pub fn has_rows(&self) -> bool {
        let has_lines =
            self.whole.format() == Format::One || self.field("bind").or(self.field("value")).is_some();
        self.kind.role == Role::Rows && !has_lines
    }

    /// What a message about the whole view points at, where it is written and not in a component that it is.
    pub fn blamed(&self) -> Field<'a> {
        let own = self.whole.entries();
        let key = |key| own.iter().find(|field| field.key() == key).copied();
        key("id").or(key("kind")).unwrap_or(self.whole)
    }

    pub fn field(&self, key: &str) -> Option<Field<'a>> {
        self.fields.iter().find(|field| field.key() == key).copied()
    }
}

impl<'a> Outline<'a> {
    pub fn read(views: Option<Field<'a>>, components: &Components<'a>, reader: &Reader) -> Self {
        let list =
            |field: Field<'a>| field.list().map_err(|_| field.key_error("start each view with [[view]]"));
        let mut outline = Self::default();
        for field in views.and_then(|field| reader.keep(list(field))).unwrap_or_default() {
            outline.add_tree(Written { field, within: None }, components);
        }
        outline.link(reader);
        outline
    }

    /// One for each component that no view uses, so that its mistakes show too.
    pub fn of_unused<'c>(components: &'c Components<'a>, reader: &'c Reader) -> impl Iterator<Item = Self> {
        let mut room = MOST_VIEWS;
        components.all.iter().filter(|component| !component.is_used.get()).map_while(move |component| {
            let mut outline = Self { is_partial: true, ..Self::default() };
            let scope = reader.scope_apart(component.stand_in_arguments());
            let usage = Use { name: component.whole.key(), children: Vec::new(), outer: None };
            outline.add_tree(
                Written { field: component.whole.in_scope(scope), within: Some(Rc::new(usage)) },
                components,
            );
            outline.link(reader);
            room = room.checked_sub(outline.steps)?;
            Some(outline)
        })
    }

    pub(super) fn claim(&mut self, field: Field, view: impl Into<Option<TemplateId>>) -> Read<Id> {
        let prefix = field.reader.id_prefix(field.scope());
        let Some(id) = field.settled_text()? else { return Ok(Id::Computed(prefix, field.text_formula()?)) };
        if id.is_empty() || id.len() > LONGEST_ID {
            return Err(field.error(format!("an id must be from 1 byte to the limit of {LONGEST_ID}")));
        }
        let id: Arc<str> = format!("{prefix}{id}").into();
        if RESERVED_IDS.contains(&&*id) {
            let cause = format!("the id `{id}` belongs to the end of the responder chain; choose another");
            return Err(field.error(cause));
        } else if self.ids.contains_key(&id) {
            return Err(field.error(format!("duplicate id `{id}`: each view and controller needs its own")));
        }
        self.ids.insert(id.clone(), view.into());
        Ok(Id::Given(id))
    }

    fn link(&mut self, reader: &Reader) {
        for index in 0..self.entries.len() {
            let controller =
                self.entries[index].field("controller").and_then(|field| field.table().ok()?.field("id"));
            controller.into_iter().for_each(|id| _ = reader.keep(self.claim(id, None)));
            let parent = reader.keep(self.parent_of(TemplateId(index))).flatten();
            self.entries[index].parent = parent;
            parent
                .map_or(&mut self.roots, |parent| &mut self.entries[parent.0].children)
                .push(TemplateId(index));
        }
        reader.keep(self.descend());
    }

    fn parent_of(&self, view: TemplateId) -> Read<Option<TemplateId>> {
        let entry = &self.entries[view.0];
        match entry.field("parent") {
            Some(field) if entry.parent.is_some() => {
                Err(field.key_error("a view among `children` has its parent already"))
            }
            Some(field) if field.as_str() != Some("window") => {
                self.find(field, "parent id", |_| true).map(Some)
            }
            _ => Ok(entry.parent),
        }
    }

    /// Goes through the views, parents first.
    fn descend(&mut self) -> Read<()> {
        let (mut order, mut depths) = (self.roots.clone(), vec![0; self.entries.len()]);
        let (mut next, mut total) = (0, 0);
        while let Some(&TemplateId(index)) = order.get(next) {
            let parent = self.entries[index].parent.map(|parent| (parent.0, &self.entries[parent.0]));
            depths[index] = parent.map_or(1, |(at, _)| depths[at] + 1);
            let copies = parent.map_or(1, |(_, it)| if it.has_rows() { 0 } else { it.copies });
            let (is_in_a_loop, comes_first) =
                parent.map_or((false, false), |(at, it)| (it.is_repeated, index < at));
            let entry = &mut self.entries[index];
            entry.copies = entry.copies.saturating_mul(copies);
            entry.is_repeated = is_in_a_loop || entry.repetition.is_some();
            total = entry.copies.saturating_add(total);
            let blamed = |key| entry.field(key).unwrap_or(entry.whole);
            if depths[index] > DEEPEST_NESTING {
                return Err(blamed("parent")
                    .error(format!("this view is over the nesting limit of {DEEPEST_NESTING} levels")));
            } else if total > MOST_VIEWS {
                return Err(blamed("for")
                    .error(format!("repeated, the scene is over the limit of {MOST_VIEWS} views")));
            } else if is_in_a_loop && comes_first {
                entry.whole.reader.note(
                    blamed("parent").error("this parent is repeated, so it must come before its children"),
                );
            }
            if entry.kind.role == Role::Pages && !entry.is_repeated {
                self.main_pages.get_or_insert(TemplateId(index));
            }
            for field in entry.fields.iter().filter(|_| entry.kind.role == Role::Pages) {
                self.pages_by_scope.entry(field.scope()).or_insert(TemplateId(index));
            }
            order.extend(&entry.children);
            next += 1;
        }
        // What the walk from the window did not reach hangs from a cycle.
        depths
            .iter()
            .position(|&depth| depth == 0)
            .map_or(Ok(()), |stray| self.blame_cycle(TemplateId(stray)))
    }

    fn blame_cycle(&self, stray: TemplateId) -> Read<()> {
        let ancestry =
            |view| std::iter::successors(Some(view), |view: &TemplateId| self.entries[view.0].parent);
        let member = ancestry(stray).nth(self.entries.len()).unwrap_or(stray);
        let others = ancestry(member).skip(1).take_while(|&other| other != member).take(8);
        let ids: Vec<_> = [member]
            .into_iter()
            .chain(others)
            .chain([member])
            .map(|view| self.id(view).stem().clone())
            .collect();
        let entry = &self.entries[member.0];
        Err(entry
            .field("parent")
            .unwrap_or(entry.whole)
            .error(format!("parent cycle: {}", ids.join(" is inside "))))
    }

    pub fn id(&self, view: TemplateId) -> Id {
        let entry = &self.entries[view.0];
        entry.id.clone().unwrap_or_else(|| Id::MadeUp(format!("{}#{}", entry.kind.word, view.0 + 1).into()))
    }

    /// Inside a component, its own ids come before the scene's.
    pub(super) fn lookup(&self, id: &str, scope: ScopeId, reader: &Reader) -> Option<TemplateId> {
        let own = format!("{}{id}", reader.id_prefix(scope));
        *self.ids.get(&*own).or_else(|| self.ids.get(id))?
    }

    /// The view that a field names, among those that `fits`. `what` is the word for one, such as "page".
    pub fn find(&self, field: Field, what: &str, fits: impl Fn(TemplateId) -> bool) -> Read<TemplateId> {
        let id = field
            .settled_text()?
            .ok_or_else(|| field.expected("an id that is settled when the scene loads"))?;
        self.lookup(&id, field.scope(), field.reader).filter(|&view| fits(view)).ok_or_else(|| {
            let prefix = field.reader.id_prefix(field.scope());
            let fitting = self.ids.iter().filter(|&(_, &view)| view.is_some_and(&fits));
            let names = fitting.map(|(id, _)| id.strip_prefix(&*prefix).unwrap_or(id));
            field.error(unknown_name(what, &id, names.collect::<std::collections::BTreeSet<_>>()))
        })
    }

    /// Those of the row or the component that a field is written in, or else the main ones.
    pub fn nearest_pages(&self, field: Field) -> Option<TemplateId> {
        let scopes = std::iter::successors(Some(field.scope()), |&scope| field.reader.outer_scope(scope));
        let mut inner = scopes.filter(|&scope| scope != ScopeId::TOP);
        inner.find_map(|scope| self.pages_by_scope.get(&scope).copied()).or(self.main_pages)
    }

    /// Whether a view exists only while it is in sight.
    pub fn is_in_a_row(&self, view: TemplateId) -> bool {
        let ancestors =
            std::iter::successors(self.entries[view.0].parent, |view| self.entries[view.0].parent);
        ancestors.take(DEEPEST_NESTING).any(|view| self.entries[view.0].has_rows())
    }

    pub fn role(&self, view: TemplateId) -> Role {
        self.entries[view.0].kind.role
    }

    pub fn is_page(&self, view: TemplateId) -> bool {
        self.holder_of(view).is_some_and(Role::holds_pages)
    }

    pub fn is_screen(&self, view: TemplateId) -> bool {
        self.holder_of(view) == Some(Role::Navigation)
    }

    /// A sheet takes no place among its parent's children.
    fn holder_of(&self, view: TemplateId) -> Option<Role> {
        self.entries[view.0].parent.filter(|_| self.role(view) != Role::Modal).map(|parent| self.role(parent))
    }

    /// Whether a view that `fits` may turn out to have an id that is not written anywhere.
    pub fn has_later_ids(&self, fits: impl Fn(TemplateId) -> bool) -> bool {
        let is_late = |entry: &Entry| entry.is_repeated || matches!(entry.id, Some(Id::Computed(..)));
        self.is_partial
            || self.entries.iter().enumerate().any(|(index, it)| is_late(it) && fits(TemplateId(index)))
    }
}

impl Id {
    /// As much of it as is written.
    pub fn stem(&self) -> &Arc<str> {
        let (Self::Given(stem) | Self::MadeUp(stem) | Self::Computed(stem, _)) = self;
        stem
    }
}
