//! From views as they are written, inside each other and inside components, to one flat list.

use std::rc::Rc;

use super::components::{Component, Components, SLOT};
use super::outline::{DEEPEST_NESTING, Entry, Id, MOST_VIEWS, Outline, TemplateId};
use super::repetition::Repetition;
use crate::base::text_file::unknown_name;
use crate::scene::expression::Format;
use crate::scene::keys::{Field, Read, ScopeId};
use crate::scene::kinds::{self, KindInfo};

const DEEPEST_COMPONENT: usize = 32;
/// Slots and mistakes add no view, but must not take for ever either.
const MOST_STEPS: usize = 4 * MOST_VIEWS;

/// A view that has yet to be read.
#[derive(Clone)]
pub(super) struct Written<'a> {
    pub field: Field<'a>,
    /// The use of the component that it is written in.
    pub within: Option<Rc<Use<'a>>>,
}

pub(super) struct Use<'a> {
    pub name: &'a str,
    /// The caller's, for the slot.
    pub children: Vec<Written<'a>>,
    pub outer: Option<Rc<Use<'a>>>,
}

impl<'a> Written<'a> {
    fn enclosing(&self) -> impl Iterator<Item = &'a str> + use<'a, '_> {
        std::iter::successors(self.within.as_deref(), |it| it.outer.as_deref()).map(|it| it.name)
    }

    fn key(&self, key: &str) -> Option<Field<'a>> {
        self.field.entries().into_iter().find(|field| field.key() == key)
    }
}

impl<'a> Outline<'a> {
    /// Adds a view with all that is inside it.
    pub(super) fn add_tree(&mut self, top: Written<'a>, components: &Components<'a>) {
        let reader = top.field.reader;
        let mut pending = vec![(top, None::<TemplateId>, 1)];
        while let Some((written, parent, depth)) = pending.pop().filter(|_| !reader.has_had_enough()) {
            self.steps += 1;
            if self.entries.len() >= MOST_VIEWS || self.steps > MOST_STEPS {
                if !std::mem::replace(&mut self.is_overfull, true) {
                    reader.note(
                        written.field.error(format!("the scene is over the limit of {MOST_VIEWS} views")),
                    );
                }
                return;
            } else if depth > DEEPEST_NESTING {
                let cause = format!("this view is over the nesting limit of {DEEPEST_NESTING} levels");
                return reader.note(written.field.error(cause));
            }
            let is_slot = written.key("kind").and_then(Field::as_str) == Some(SLOT);
            if let Some(usage) = written.within.as_ref().filter(|_| is_slot) {
                for stray in written.field.entries().into_iter().filter(|field| field.key() != "kind") {
                    reader.note(stray.key_error("a slot takes no keys: put them on a view around it"));
                }
                pending.extend(usage.children.iter().rev().map(|child| (child.clone(), parent, depth)));
            } else if let Some(children) = reader.keep(self.add(written, parent, components)) {
                let id = TemplateId(self.entries.len() - 1);
                pending.extend(children.into_iter().rev().map(|child| (child, Some(id), depth + 1)));
            }
        }
    }

    /// Adds one view, whose keys are its own and those of each component that it is. Gives its children.
    fn add(
        &mut self,
        mut layer: Written<'a>,
        parent: Option<TemplateId>,
        components: &Components<'a>,
    ) -> Read<Vec<Written<'a>>> {
        let (reader, id) = (layer.field.reader, TemplateId(self.entries.len()));
        let mut entry = Entry::new(layer.field.table()?.whole, parent);
        if let Some(scope) = self.scope_of_named_parent(&layer, parent) {
            layer.field = layer.field.in_scope(scope);
        }
        let is_format_2 = layer.field.format() == Format::Two;
        let mut children = Vec::new();
        loop {
            if is_format_2 {
                reader.keep(self.repeat(&mut entry, &mut layer));
                children.splice(..0, reader.keep(children_of(&layer)).unwrap_or_default());
            }
            let given = layer.key("id").and_then(|field| reader.keep(self.claim(field, id)));
            entry.id = entry.id.take().or(given);
            entry.scope.get_or_insert(layer.field.scope());
            let fields = layer.field.entries();
            let Some(component) = entry.choose_kind(&layer, components) else {
                // It has taken the place of each component's name.
                entry.fields.retain(|field| field.key() != "kind");
                entry.inherit(fields, None);
                break;
            };
            component.is_used.set(true);
            let name = component.whole.key();
            let id_prefix = match &entry.id {
                Some(Id::Given(id)) => format!("{id}."),
                _ => format!("{name}#{}.", id.0 + 1),
            };
            let scope = reader.scope_of_use(id_prefix.into(), component.arguments(&fields), layer.field);
            entry.inherit(fields, Some(component));
            let slotted = if component.has_slot { std::mem::take(&mut children) } else { Vec::new() };
            let usage = Use { name, children: slotted, outer: layer.within };
            layer = Written { field: component.whole.in_scope(scope), within: Some(Rc::new(usage)) };
        }
        self.entries.push(entry);
        Ok(children)
    }

    /// A view sees the loop variables of a `parent` that stands above it.
    fn scope_of_named_parent(&self, layer: &Written, nested_in: Option<TemplateId>) -> Option<ScopeId> {
        let named = layer.key("parent").filter(|_| nested_in.is_none())?;
        self.entries[self.lookup(named.as_str()?, ScopeId::TOP, named.reader)?.0].scope
    }

    fn repeat(&self, entry: &mut Entry<'a>, layer: &mut Written<'a>) -> Read<()> {
        let field = match (layer.key("for"), layer.key("key")) {
            (None, None) => return Ok(()),
            (None, Some(key)) => {
                return Err(key.key_error("`key` tells the rows of a `for` apart, and there is none"));
            }
            (Some(field), _) if entry.repetition.is_some() => {
                return Err(
                    field.key_error("this component is used with a `for` too: put one of them on a child")
                );
            }
            (Some(field), _) => field,
        };
        let (repetition, scope) = Repetition::read(field, layer.key("key"), self.entries.len())?;
        layer.field = layer.field.in_scope(scope);
        entry.copies = field.reader.keep(repetition.fixed_count(field)).flatten().unwrap_or(1);
        entry.repetition = Some(repetition);
        Ok(())
    }
}

impl<'a> Entry<'a> {
    /// Takes the kind that a layer names, or gives the component that it names.
    fn choose_kind<'c>(
        &mut self,
        layer: &Written<'a>,
        components: &'c Components<'a>,
    ) -> Option<&'c Component<'a>> {
        let field = layer.key("kind")?;
        match field.reader.keep(kind_or_component(field, layer, components)) {
            Some(Err(component)) => return Some(component),
            Some(Ok(kind)) => self.kind = kind,
            None => self.has_known_kind = false,
        }
        None
    }

    /// Adds the keys that no outer layer has given.
    fn inherit(&mut self, fields: Vec<Field<'a>>, component: Option<&Component<'a>>) {
        self.params.extend(component.iter().flat_map(|it| &it.params).map(|param| param.key()));
        let is_inner = std::mem::replace(&mut self.has_layers, true);
        for field in fields {
            let is_param = component.is_some_and(|it| it.has_param(field.key()));
            if is_param && ["title", "tab_icon"].contains(&field.key()) {
                self.page_fields.push(field);
            }
            let is_spent = is_param || (field.key() == "params" && (is_inner || self.is_definition()));
            if !is_spent && self.fields.iter().all(|other| other.key() != field.key()) {
                self.fields.push(field);
            }
        }
    }

    /// Whether it is a component that is being checked by itself.
    fn is_definition(&self) -> bool {
        !["view", "children"].contains(&self.whole.key())
    }
}

/// A component hides the built-in kind of its name, except from itself. So a new kind breaks no scene.
fn kind_or_component<'c, 'a>(
    field: Field,
    layer: &Written,
    components: &'c Components<'a>,
) -> Read<Result<&'static KindInfo, &'c Component<'a>>> {
    let typed = field.settled_text()?.ok_or_else(|| {
        field.error("`kind` is settled when the scene loads: write a view for each kind, with `visible`")
    })?;
    let wanted = typed.trim().to_lowercase().replace(['-', ' '], "_");
    let built_in = kinds::ALL.iter().find(|kind| kind.word == wanted);
    let is_inside_itself = layer.enclosing().any(|name| name == typed);
    match (components.find(&typed), built_in) {
        (Some(_), None) if is_inside_itself => {
            let mut names: Vec<&str> = layer.enclosing().take_while(|&name| name != typed).collect();
            names.reverse();
            let cycle = [&[&*typed], &names[..], &[&*typed]].concat().join(" uses ");
            Err(field.error(format!(
                "component cycle: {cycle}, which has no end within the depth limit of {DEEPEST_COMPONENT}"
            )))
        }
        (Some(_), _) if layer.enclosing().count() >= DEEPEST_COMPONENT => {
            Err(field.error(format!("this is over the component depth limit of {DEEPEST_COMPONENT}")))
        }
        (Some(component), _) if !is_inside_itself => Ok(Err(component)),
        (_, Some(kind)) => Ok(Ok(kind)),
        _ if typed == SLOT => Err(field.error("a slot belongs among the `children` of a component")),
        _ => {
            let names =
                kinds::ALL.iter().map(|kind| kind.word).chain(components.all.iter().map(|it| it.whole.key()));
            Err(field.error(unknown_name("kind", &typed, names)))
        }
    }
}

fn children_of<'a>(layer: &Written<'a>) -> Read<Vec<Written<'a>>> {
    let Some(field) = layer.key("children") else { return Ok(Vec::new()) };
    let fields = field
        .list()
        .map_err(|_| field.key_error("start each child with [[view.children]], or write a list"))?;
    Ok(fields.into_iter().map(|field| Written { field, within: layer.within.clone() }).collect())
}
