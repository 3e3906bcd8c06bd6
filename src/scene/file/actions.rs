//! What an `on_` key holds.

use std::sync::Arc;

use super::Reading;
use super::names::value_name;
use super::outline::TemplateId;
use crate::base::value::Value;
use crate::scene::expression::{Data, Format, Formula, Name};
use crate::scene::keys::{Field, Nowhere, Read, Schema, Table, shape};
use crate::scene::kinds::Role;

const MOST_STEPS: usize = 64;
const VERBS: [&str; 13] = [
    "send", "run", "set", "toggle", "page", "push", "back", "present", "dismiss", "publish", "launch",
    "focus", "lock",
];
/// In an action, the value of the control or the gesture that set it off.
pub(in crate::scene) const OWN_VALUE: &str = "value";

pub(in crate::scene) type Steps = Arc<[Step]>;

/// Whether an event brings a `value`, without which a `set` needs `to`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Supply {
    Value,
    Nothing,
}

/// One action, and what must be asked before it and those after it run.
#[derive(Clone, Debug)]
pub(in crate::scene) struct Step {
    pub verb: Verb,
    pub confirm: Option<Formula>,
    pub needs_pin: bool,
}

#[derive(Clone, Debug)]
pub(in crate::scene) enum Verb {
    /// With what it carries in place of the event's value.
    Send(String, Option<Formula>),
    Run(Vec<Formula>),
    Set(Subject, Operand),
    Toggle(Subject),
    /// With the pages that `next` and `previous` go through.
    Page(Target, Option<TemplateId>),
    Push(Target),
    Back,
    Present(Target),
    Dismiss,
    Publish(Publication),
    Launch(String),
    Focus(Target),
    Lock,
}

/// The value that an action changes.
#[derive(Clone, Debug)]
pub(in crate::scene) enum Subject {
    Name(Name),
    Named(Formula),
}

/// The view that an action is about.
#[derive(Clone, Debug)]
pub(in crate::scene) enum Target {
    View(TemplateId),
    /// The one with the id that the formula gives, with or without this prefix.
    Named(Arc<str>, Formula),
}

#[derive(Clone, Debug)]
pub(in crate::scene) enum Operand {
    Fixed(Value),
    Computed(Formula),
}

#[derive(Clone, Debug)]
pub(in crate::scene) struct Publication {
    pub topic: Formula,
    pub payload: Payload,
    pub retain: bool,
}

#[derive(Clone, Debug)]
pub(in crate::scene) enum Payload {
    Text(Formula),
    Json(Formula),
}

impl Verb {
    pub fn set(name: &Name, value: Value) -> Self {
        Self::Set(Subject::Name(name.clone()), Operand::Fixed(value))
    }
}

impl Step {
    /// A list of one action, with no guard.
    pub fn alone(verb: Verb) -> Steps {
        Arc::new([Self { verb, confirm: None, needs_pin: false }])
    }
}

impl Publication {
    /// Reads `publish`, with the keys that go with it.
    pub(super) fn read(table: &Table, meaning: &'static str) -> Option<Self> {
        let topic = table.take("publish", Schema::Text, meaning, topic);
        if !table.takes_more_if(table.has("publish")) {
            return None;
        }
        let text = table.take("payload", Schema::Scalar, "what is published (`value`)", |field| {
            if field.is_table() || field.is_list() {
                return Err(field.expected("text or a number; for a JSON payload, write json = { ... }"));
            }
            field.formula()
        });
        let meaning = "in place of `payload`, a table or a list that is published as JSON";
        let json = table
            .is_format_2()
            .then(|| table.take("json", Schema::Anything, meaning, Field::formula))
            .flatten();
        if json.is_some() && text.is_some() {
            table.complain(&["json"], "a message has `payload` or `json`, not both");
        }
        let retain = table.read("retain", shape::flag(), "the broker keeps it (false)").unwrap_or(false);
        let text = || Payload::Text(text.unwrap_or_else(|| own_value(table.whole.format())));
        Some(Self { topic: topic?, payload: json.map_or_else(text, Payload::Json), retain })
    }
}

fn own_value(format: Format) -> Formula {
    Formula::of_value(OWN_VALUE.into(), format)
}

fn topic(field: Field) -> Read<Formula> {
    let topic = field.text_formula()?;
    let (bare, _) = topic.show("x", &Nowhere(field.reader));
    if bare.is_empty() || bare.contains(['+', '#', '\0']) {
        return Err(field.expected("a topic with no + or #"));
    }
    Ok(topic)
}

/// A program and its arguments. A program with a relative path is beside the file.
pub(super) fn argv(field: Field<'_>) -> Read<(String, Vec<Field<'_>>)> {
    let shape = || {
        field.expected(
            "a list of a program and its arguments, such as [\"logger\", \"hello\"]: there is no shell",
        )
    };
    let fields = field.list().map_err(|_| shape())?;
    let (first, rest) = fields.split_first().ok_or_else(shape)?;
    let outright = || first.error("name the program outright: a value can fill in only its arguments");
    let program = first.settled_text()?.filter(|program| !program.is_empty()).ok_or_else(outright)?;
    if rest.is_empty() && program.contains(' ') && !program.contains('/') {
        return Err(shape());
    } else if first.format() == Format::One && !first.text_formula()?.is_constant() {
        return Err(outright());
    }
    let beside = || first.place().file.folder.join(&program).display().to_string();
    Ok((if program.contains('/') { beside() } else { program.clone() }, rest.to_vec()))
}

impl Reading<'_, '_> {
    pub(super) fn steps(&self, field: Field, supply: Supply) -> Read<Steps> {
        let step = |field: Field| {
            let table = field
                .table()
                .map_err(|_| field.expected("an action such as { send = \"name\" }, or a list of them"));
            self.step(&field.reader.keep(table)?, supply)
        };
        Ok(field.at_most(MOST_STEPS, "actions")?.into_iter().filter_map(step).collect())
    }

    pub(super) fn steps_by_name(&self, table: &Table) -> Vec<(String, Steps)> {
        let meaning = "a table of actions, by the name that a `send` from here or inside gave. `value` is the sender's.";
        let named =
            |field: Field| Some((field.key().into(), field.reader.keep(self.steps(field, Supply::Value))?));
        let read = |field: Field| Ok(field.table()?.fields().iter().copied().filter_map(named).collect());
        table.take("on_action", Schema::Named(&super::view::ACTIONS), meaning, read).unwrap_or_default()
    }

    pub(super) fn step(&self, table: &Table, supply: Supply) -> Option<Step> {
        let verbs = [
            send(table),
            table.take(
                "run",
                Schema::List(&Schema::Scalar),
                "starts a [command](commands.md), with no shell",
                run,
            ),
            self.set(table, supply),
            table
                .take("toggle", Schema::Text, "turns a value on or off", |field| self.subject(field))
                .map(Verb::Toggle),
            table.take(
                "page",
                Schema::Text,
                "turns to the page with this id, or to the `\"next\"` or `\"previous\"`",
                |field| self.page(field),
            ),
            table.take(
                "push",
                Schema::Text,
                "slides in the navigation's screen with this id, or goes back to it",
                |field| self.target(field, "screen", |view| self.outline.is_screen(view)).map(Verb::Push),
            ),
            is_set(table, "back", "goes back one screen").then_some(Verb::Back),
            table.take("present", Schema::Text, "opens the sheet or pop-up with this id", |field| {
                self.target(field, "sheet or pop-up", |view| self.outline.role(view) == Role::Modal)
                    .map(Verb::Present)
            }),
            is_set(table, "dismiss", "closes the sheet or pop-up that it is in, or else the one in front")
                .then_some(Verb::Dismiss),
            Publication::read(table, "sends a message to this [topic](mqtt.md)").map(Verb::Publish),
            table.read("launch", shape::text(), "brings an [app](apps.md) to the front").map(Verb::Launch),
            table.take("focus", Schema::Text, "starts editing the text field with this id", |field| {
                self.target(field, "text field", |view| self.outline.role(view) == Role::Typed)
                    .map(Verb::Focus)
            }),
            self.lock_flag(table, "lock", "locks the panel").then_some(Verb::Lock),
        ];
        let confirm =
            table.take("confirm", Schema::Text, "[asks](guards.md) this first", Field::text_formula);
        let needs_pin = self.lock_flag(table, "pin", "asks for the lock's PIN first");
        let is_clean = table.finish("action key");
        let is_given = |verb: &&str| table.field(verb).is_some_and(|field| field.as_bool() != Some(false));
        match VERBS.into_iter().filter(is_given).count() {
            0 if is_clean => table.complain(
                &[],
                "an action needs one of send, run, set, toggle, page, push, back, present, dismiss, publish, launch, focus or lock",
            ),
            0 | 1 => {}
            _ => table.complain(&[], "an action does one thing; for more, write a list: [{ ... }, { ... }]"),
        }
        self.publishes.set(self.publishes.get() || table.has("publish"));
        Some(Step { verb: verbs.into_iter().flatten().next()?, confirm, needs_pin })
    }

    fn set(&self, table: &Table, supply: Supply) -> Option<Verb> {
        let subject =
            table.take("set", Schema::Text, "sets the value of this name", |field| self.subject(field));
        if !table.takes_more_if(table.has("set")) {
            return None;
        }
        let operand = table.take(
            "to",
            Schema::Anything,
            "what `set` sets it to (`value`, where the event has one)",
            |field| {
                if field.as_bool().is_some() || field.as_number().is_some() {
                    return field.value().map(Operand::Fixed);
                }
                field.formula().map(Operand::Computed)
            },
        );
        if let (Some(set), false, Supply::Nothing, false) =
            (table.field("set"), table.has("to"), supply, table.has("value"))
        {
            table.reader().note(set.key_error("`set` needs `to` here, such as to = 1"));
        }
        Some(Verb::Set(
            subject?,
            operand.unwrap_or_else(|| Operand::Computed(own_value(table.whole.format()))),
        ))
    }

    fn subject(&self, field: Field) -> Read<Subject> {
        let Some(text) = field.settled_text()? else { return field.text_formula().map(Subject::Named) };
        let root = text.split('.').next().unwrap_or_default();
        // A parameter that is one value is that value.
        let name = match field.reader.local(field.scope(), root).filter(|_| !field.holds_jinja()) {
            Some(_) => field.expression()?.sole_name().cloned().ok_or_else(|| {
                field.error(format!("`{root}` is a parameter or an item, and only a value can be changed; if it holds a value's name, write \"{{{{ {text} }}}}\""))
            })?,
            None => value_name(&text).map_err(|cause| field.error(cause))?,
        };
        self.require_writable(field, &name)?;
        Ok(Subject::Name(name))
    }

    fn page(&self, field: Field) -> Read<Verb> {
        let (pages, text) = (self.outline.nearest_pages(field), field.settled_text()?);
        let is_a_turn = pages.is_some() && matches!(text.as_deref(), Some("next" | "previous"));
        let target = match self.target(field, "page", |view| self.outline.is_page(view)) {
            Err(_) if is_a_turn => Target::Named(Arc::default(), field.text_formula()?),
            found => found?,
        };
        Ok(Verb::Page(target, pages))
    }

    fn target(&self, field: Field, what: &str, fits: impl Fn(TemplateId) -> bool) -> Read<Target> {
        match self.outline.find(field, what, &fits) {
            Err(_) if field.settled_text()?.is_none() || self.outline.has_later_ids(&fits) => {
                Ok(Target::Named(field.reader.id_prefix(field.scope()), field.text_formula()?))
            }
            found => found.map(Target::View),
        }
    }

    fn lock_flag(&self, table: &Table, key: &'static str, meaning: &'static str) -> bool {
        let lacks_pin = !self.has_pin && !self.outline.is_partial;
        // A component's parameter may turn it off.
        let is_on = match table.field(key).filter(|field| lacks_pin && !field.holds_jinja()) {
            Some(_) => table.allow(key, Schema::Flag, meaning).is_some(),
            None => is_set(table, key, meaning),
        };
        if let Some(field) = table.field(key).filter(|_| is_on && lacks_pin) {
            table.reader().note(field.key_error(format!("`{key}` needs a [lock] table with a pin")));
        }
        is_on
    }
}

fn is_set(table: &Table, key: &'static str, meaning: &'static str) -> bool {
    table.read(key, shape::flag(), meaning) == Some(true)
}

fn send(table: &Table) -> Option<Verb> {
    let meaning = "goes up the responder chain to the nearest `on_action`, and out to [`ctl watch`](control-socket.md). \
                   Inside `on_action` it only goes out.";
    let name = table.read("send", shape::text(), meaning);
    let takes_value = table.is_format_2() && table.takes_more_if(table.has("send"));
    let value = takes_value.then(|| {
        table.take("value", Schema::Anything, "what `send` carries (the event's `value`)", Field::formula)
    });
    Some(Verb::Send(name?, value.flatten()))
}

fn run(field: Field) -> Read<Verb> {
    let (program, arguments) = argv(field)?;
    let arguments = arguments.into_iter().map(Field::wording);
    [Ok(Formula::constant(Data::text(&program)))]
        .into_iter()
        .chain(arguments)
        .collect::<Read<_>>()
        .map(Verb::Run)
}
