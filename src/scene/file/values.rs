//! `[value.NAME]` tables: where a value starts, comes from and goes to.

use std::time::Duration;

use rustc_hash::FxHashMap;

use super::actions::{Publication, argv};
use super::names::value_name;
use super::words::Words;
use super::{Scene, derivation};
use crate::base::value::Value;
use crate::base::wiring::{Feed, FeedSource};
use crate::scene::expression::{Formula, Name};
use crate::scene::keys::{Field, Read, Reader, Schema, Table, shape};

const MOST_DECLARED: usize = 10_000;
const USUAL_INTERVAL: Duration = Duration::from_secs(5);
pub(in crate::scene) const USUAL_PATIENCE: Duration = Duration::from_secs(5);
pub(super) const WEEK_SECONDS: f64 = 604_800.0;
pub(super) const YEAR_SECONDS: f64 = 31_622_400.0;
const SOURCES: [&str; 3] = ["mqtt", "file", "command"];

#[derive(Clone, Debug)]
pub(in crate::scene) struct ValueSpec {
    pub name: Name,
    pub initial: Option<Value>,
    pub persist: bool,
    /// What it is computed from. Nothing else sets it then.
    pub expr: Option<Formula>,
    pub feed: Option<Feed>,
    pub read: Option<Formula>,
    pub write: Option<Formula>,
    /// What a number is divided by on its way out.
    pub divisor: Option<f64>,
    pub words: Option<Words>,
    pub stale_after: Option<Duration>,
    pub reply_within: Option<Duration>,
    /// Goes out when the panel changes the value, and never when the world outside does.
    pub publication: Option<Publication>,
}

impl Scene {
    pub(in crate::scene) fn declared(&self, name: &str) -> Option<&ValueSpec> {
        self.value_indices.get(name).map(|&index| &self.values[index])
    }

    pub(in crate::scene) fn feed_of(&self, name: &str) -> Option<&Feed> {
        self.declared(name)?.feed.as_ref()
    }

    pub(in crate::scene) fn words_of(&self, name: &str) -> Option<&Words> {
        self.declared(name)?.words.as_ref()
    }

    pub(in crate::scene) fn is_derived(&self, name: &str) -> bool {
        self.declared(name).is_some_and(|spec| spec.expr.is_some())
    }

    /// Whether only the world outside can say what a value is. With `stale_after` alone, a script is the source.
    pub(in crate::scene) fn has_source(&self, name: &str) -> bool {
        let has_one =
            |spec: &ValueSpec| spec.feed.is_some() || spec.stale_after.is_some() || spec.expr.is_some();
        name.starts_with("system.") || self.declared(name).is_some_and(has_one)
    }
}

pub(super) fn plain_initials(fields: &[Field]) -> FxHashMap<Name, Value> {
    let plain = |field: &Field| {
        let initial = field.entries().into_iter().find(|entry| entry.key() == "initial")?;
        Some((field.key().into(), initial.value().ok().filter(|_| initial.as_str().is_none())?))
    };
    fields.iter().filter_map(plain).collect()
}

/// One for each field that is right, and the order in which those with an `expr` are computed.
pub(super) fn read_all(fields: &[Field], reader: &Reader) -> (Vec<ValueSpec>, Vec<usize>) {
    if let Some(surplus) = fields.get(MOST_DECLARED) {
        reader.note(surplus.key_error(format!("the scene is over the limit of {MOST_DECLARED} values")));
    }
    let value = |field: Field| {
        let name = value_name(field.key()).map_err(|cause| field.key_error(cause))?;
        let table = field.table().map_err(|_| field.expected("a table, such as { initial = 1 }"))?;
        Ok((ValueSpec::read(name, &table), table.field("expr").map(Field::place)))
    };
    let fields = fields.iter().take(MOST_DECLARED).take_while(|_| !reader.has_had_enough());
    let (values, places): (Vec<_>, Vec<_>) = fields.filter_map(|&field| reader.keep(value(field))).unzip();
    let order = derivation::order(&values, &places, reader);
    (values, order)
}

impl ValueSpec {
    pub(super) fn read(name: Name, table: &Table) -> Self {
        let expression = |key, meaning| {
            table.is_format_2().then(|| table.take(key, Schema::Text, meaning, Field::expression)).flatten()
        };
        let initial =
            table.read("initial", shape::of(Schema::Anything, initial), "what it is until something sets it");
        let persist = table.read("persist", shape::flag(), "it survives a restart and a power cut (false)");
        let expr = expression("expr", "it is the result of this expression, and cannot be set");
        let expr = expr.or_else(|| (table.is_format_2() && table.has("expr")).then(Formula::stand_in));
        let source = source(table);
        let is_fed = table.takes_more_if(SOURCES.iter().any(|key| table.has(key)));
        let field = is_fed.then(|| {
            table.read(
                "field",
                shape::text(),
                "picks a part of a JSON payload, such as `\"sensor.temperature\"` or `\"items.0\"`",
            )
        });
        let factor = (is_fed || table.is_format_2()).then(|| {
            table.read(
                "factor",
                shape::any_number(),
                "multiplies a number that comes in, and divides one that goes out",
            )
        });
        let factor = factor.flatten();
        let spec = Self {
            read: expression("read", "an expression of `value`, for what comes in. It follows `field` and `factor`, and comes before `on` and `off`."),
            write: expression("write", "an expression of `value`, for what goes out. It comes before `factor`."),
            divisor: factor.filter(|_| table.is_format_2()),
            words: Words::read(table),
            stale_after: table.read(
                "stale_after",
                shape::seconds(0.05..=YEAR_SECONDS),
                "it becomes unknown after this long with no reading (never). The count starts again for a saved value \
                 or a retained message, whose age nobody knows. With no other source, `ctl set` is the source.",
            ),
            reply_within: reply_within(table).filter(|_| is_fed || table.has("reply_within")),
            publication: Publication::read(
                table,
                "the topic that each change by the panel goes to. A text field publishes when its editing ends.",
            ),
            feed: source.map(|source| Feed { value: name.to_string(), source, field: field.flatten(), factor }),
            persist: persist.unwrap_or(false),
            initial,
            expr,
            name,
        };
        table.finish("value key");
        spec.check(table);
        spec
    }

    fn check(&self, table: &Table) {
        if self.divisor == Some(0.0) {
            table.complain(&["factor"], "`factor` cannot be 0");
        }
        if !table.has("expr") || !table.is_format_2() {
            return;
        }
        if super::names::RESERVED_PREFIXES.iter().any(|prefix| self.name.starts_with(prefix)) {
            let cause = format!("`{}` is built in, so it takes no `expr`; set it from a trigger", self.name);
            table.complain(&["expr"], cause);
        }
        for other in table.fields().iter().filter(|field| !["expr", "on", "off"].contains(&field.key())) {
            let cause = format!("a value with `expr` is only computed, so it takes no `{}`", other.key());
            table.reader().note(other.key_error(cause));
        }
    }
}

fn initial(field: Field) -> Read<Value> {
    if field.format() == crate::scene::expression::Format::One || !(field.is_list() || field.is_table()) {
        return field.value();
    }
    let value = field.data()?.to_value().unwrap_or_default();
    match value.exceeded_limit() {
        Some(limit) => Err(field.error(format!("this is over the value length limit of {limit} bytes"))),
        None => Ok(value),
    }
}

fn reply_within(table: &Table) -> Option<Duration> {
    const SCHEMA: Schema = Schema::Either(&[Schema::Number(0.05, WEEK_SECONDS), Schema::Flag]);
    let usual = table.is_format_2().then_some(USUAL_PATIENCE);
    let shape = shape::of(SCHEMA, |field| match field.as_bool() {
        Some(has_limit) if usual.is_some() => Ok(usual.filter(|_| has_limit)),
        _ => field.seconds(0.05..=WEEK_SECONDS).map(Some),
    });
    let meaning = "a pending change goes back after this long with no answer, and is not saved before that. With \
                   false it stays. (5)";
    table.read("reply_within", shape, meaning).unwrap_or(usual)
}

fn source(table: &Table) -> Option<FeedSource> {
    let command = shape::of(Schema::List(&Schema::Scalar), |field| {
        let (program, arguments) = argv(field)?;
        let arguments = arguments.into_iter().map(|it| it.word());
        [Ok(program)].into_iter().chain(arguments).collect::<Read<Vec<String>>>()
    });
    let topic = table.read("mqtt", shape::of(Schema::Text, topic_filter), "it follows this [topic](mqtt.md)");
    let path = table.read("file", shape::of(Schema::Text, |field| field.path()), "it follows this file");
    let argv = table.read("command", command, "it follows the output of this program and its arguments");
    let every = table.takes_more_if(table.has("file") || table.has("command")).then(|| {
        table.read("every", shape::seconds(0.05..=WEEK_SECONDS), "how often the file or command is read (5)")
    });
    let every = every.flatten().unwrap_or(USUAL_INTERVAL);
    if SOURCES.iter().filter(|key| table.has(key)).count() > 1 {
        table.complain(&[], "a value comes from one of `mqtt`, `file` and `command`, not several");
    }
    (topic.map(|topic| FeedSource::Mqtt { topic }))
        .or(path.map(|path| FeedSource::File { path, every }))
        .or(argv.map(|argv| FeedSource::Command { argv, every }))
}

fn topic_filter(field: Field) -> Read<String> {
    let topic = field.text()?;
    let levels = topic.strip_suffix("/#").unwrap_or(topic).split('/');
    let is_valid =
        topic == "#" || levels.into_iter().all(|level| level == "+" || !level.contains(['+', '#', '\0']));
    if topic.is_empty() || topic.len() > usize::from(u16::MAX) || !is_valid {
        return Err(field.expected("a topic, in which + stands for a whole level and # comes last"));
    }
    Ok(topic.into())
}
