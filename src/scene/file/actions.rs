//! What an `on_` key holds.

use std::rc::Rc;

use super::Reading;
use super::kind::KindName;
use super::names::Name;
use super::outline::ViewIndex;
use super::reader::{Field, Read, Table};
use super::template::Template;
use crate::base::value::Value;

const MOST_STEPS: usize = 64;
const VERBS: &str = "send, run, set, toggle, page, publish, launch, focus or lock";

pub(in crate::scene) type Steps = Rc<[Step]>;

/// One action, and what must be asked before it and those after it run.
#[derive(Clone, Debug)]
pub(in crate::scene) struct Step {
    pub verb: Verb,
    pub confirm: Option<Template>,
    pub needs_pin: bool,
}

#[derive(Clone, Debug)]
pub(in crate::scene) enum Verb {
    Send(String),
    Run(Vec<Template>),
    Set(Name, Operand),
    Toggle(Name),
    Page(ViewIndex),
    /// Through the main pages, by this many.
    Turn(isize),
    Publish(Publication),
    Launch(String),
    Focus(ViewIndex),
    Lock,
}

#[derive(Clone, Debug)]
pub(in crate::scene) enum Operand {
    Fixed(Value),
    Text(Template),
}

#[derive(Clone, Debug)]
pub(in crate::scene) struct Publication {
    pub topic: Template,
    pub payload: Template,
    pub retain: bool,
}

/// In an action, the value of the control or the gesture that set it off.
pub(in crate::scene) const OWN_VALUE: &str = "value";

impl Verb {
    pub fn set(name: &Name, value: Value) -> Self {
        Self::Set(name.clone(), Operand::Fixed(value))
    }
}

impl Step {
    /// A list of one action, with no guard.
    pub fn alone(verb: Verb) -> Steps {
        Rc::new([Self { verb, confirm: None, needs_pin: false }])
    }

    pub fn names(&self) -> Vec<&Name> {
        let templates = match &self.verb {
            Verb::Run(argv) => argv.iter().collect(),
            Verb::Set(_, Operand::Text(text)) => vec![text],
            Verb::Publish(publication) => vec![&publication.topic, &publication.payload],
            _ => Vec::new(),
        };
        templates.into_iter().chain(&self.confirm).flat_map(Template::names).collect()
    }
}

impl Publication {
    /// Reads `publish`, with the keys that go with it.
    pub(super) fn read(table: &Table) -> Read<Option<Self>> {
        let Some(field) = table.get("publish") else { return Ok(None) };
        let topic = field.template()?;
        let bare = topic.render("x", |_| None);
        if bare.is_empty() || bare.contains(['+', '#', '\0']) {
            return Err(field.expected("a topic with no + or #"));
        }
        let payload = table.read("payload", |field| match field.as_str() {
            Some(_) => field.template(),
            None => Ok(Template::literal(field.value()?.to_string())),
        })?;
        let payload = payload.unwrap_or_else(|| Template::of_value(OWN_VALUE.into()));
        Ok(Some(Self { topic, payload, retain: table.flag("retain", false)? }))
    }
}

impl Reading<'_> {
    pub(super) fn steps(&self, field: Field) -> Read<Steps> {
        let fields = field.one_or_more();
        if fields.len() > MOST_STEPS {
            return Err(field.error(format!("that is over the limit of {MOST_STEPS} actions")));
        }
        let steps: Steps = fields.into_iter().map(|field| self.step(field)).collect::<Read<_>>()?;
        self.all_steps.borrow_mut().push(steps.clone());
        Ok(steps)
    }

    /// For a key whose event brings no `{value}`, so that a `set` would have nothing to set.
    pub(super) fn steps_without_value(&self, field: Field) -> Read<Steps> {
        let steps = self.steps(field)?;
        for table in field.one_or_more().into_iter().flat_map(Field::table) {
            if let (Some(set), None) = (table.get("set"), table.get("to")) {
                return Err(set.key_error("`set` needs `to` here, such as to = 1"));
            }
        }
        Ok(steps)
    }

    /// A table of actions by name, as `on_action` is.
    pub(super) fn steps_by_name(&self, field: Field) -> Read<Vec<(String, Steps)>> {
        field.table()?.fields().iter().map(|&field| Ok((field.key.into(), self.steps(field)?))).collect()
    }

    fn step(&self, field: Field) -> Read<Step> {
        let table = field
            .table()
            .map_err(|_| field.expected("an action such as { send = \"name\" }, or a list of them"))?;
        let word = |field: Field| Ok(field.text()?.to_owned());
        let is_field = |view: ViewIndex| self.outline.entries[view.0].kind == KindName::TextField;
        let verbs = [
            table.read("send", word)?.map(Verb::Send),
            table.read("run", |field| self.argv(field, Field::template))?.map(Verb::Run),
            table.read("set", |field| Ok(Verb::Set(field.writable_name()?, operand(&table)?)))?,
            table.read("toggle", Field::writable_name)?.map(Verb::Toggle),
            table.read("page", |field| self.page(field))?,
            Publication::read(&table)?.map(Verb::Publish),
            table.read("launch", word)?.map(Verb::Launch),
            table.read("focus", |field| self.outline.find(field, "text field", is_field))?.map(Verb::Focus),
            self.lock_flag(&table, "lock")?.then_some(Verb::Lock),
        ];
        let (confirm, needs_pin) = (table.read("confirm", Field::template)?, self.lock_flag(&table, "pin")?);
        table.finish("action key")?;
        let mut verbs = verbs.into_iter().flatten();
        match (verbs.next(), verbs.next()) {
            (Some(verb), None) => Ok(Step { verb, confirm, needs_pin }),
            (None, _) => Err(table.error(format!("an action needs one of {VERBS}"))),
            _ => Err(table.error("an action does one thing; for more, write a list: [{ ... }, { ... }]")),
        }
    }

    /// A program and its arguments. A program with a relative path is beside the scene.
    pub(super) fn argv<'f, T>(
        &self,
        field: Field<'f>,
        argument: impl Fn(Field<'f>) -> Read<T>,
    ) -> Read<Vec<T>>
    where
        T: From<Program>,
    {
        let shape = || {
            field.expected(
                "a list of a program and its arguments, such as [\"logger\", \"hello\"]: there is no shell",
            )
        };
        let fields = field.list().map_err(|_| shape())?;
        let (first, rest) = fields.split_first().ok_or_else(shape)?;
        let program = first.text()?;
        if rest.is_empty() && program.contains(' ') && !program.contains('/') {
            return Err(shape());
        }
        if program.is_empty() || first.template()?.names().next().is_some() {
            return Err(first.error("name the program outright: a value can fill in only its arguments"));
        }
        let program = if program.contains('/') {
            self.folder.join(program).display().to_string()
        } else {
            program.into()
        };
        [Ok(Program(program).into())].into_iter().chain(rest.iter().map(|&field| argument(field))).collect()
    }

    fn page(&self, field: Field) -> Read<Verb> {
        let found = self.outline.find(field, "page", |view| self.outline.is_page(view));
        match (found, field.text()?) {
            (Err(_), "next") if self.main_pages.is_some() => Ok(Verb::Turn(1)),
            (Err(_), "previous") if self.main_pages.is_some() => Ok(Verb::Turn(-1)),
            (found, _) => found.map(Verb::Page),
        }
    }

    fn lock_flag(&self, table: &Table, key: &'static str) -> Read<bool> {
        match table.get(key) {
            Some(field) if !self.has_pin => {
                Err(field.key_error(format!("`{key}` needs a [lock] table with a pin")))
            }
            _ => table.flag(key, false),
        }
    }
}

/// The first word of a command, which no value can change.
pub(super) struct Program(String);

impl From<Program> for String {
    fn from(program: Program) -> Self {
        program.0
    }
}

impl From<Program> for Template {
    fn from(program: Program) -> Self {
        Self::literal(program.0)
    }
}

fn operand(table: &Table) -> Read<Operand> {
    let given = table.read("to", |field| match field.as_str() {
        Some(_) => field.template().map(Operand::Text),
        None => field.value().map(Operand::Fixed),
    })?;
    Ok(given.unwrap_or_else(|| Operand::Text(Template::of_value(OWN_VALUE.into()))))
}
