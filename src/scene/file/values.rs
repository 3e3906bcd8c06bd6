//! `[value.NAME]` tables: where a value starts, comes from and goes to.

use std::time::Duration;

use super::actions::Publication;
use super::names::{Name, value_name};
use super::reader::{Field, Read, Table};
use super::words::Words;
use super::{Reading, Scene};
use crate::base::value::Value;
use crate::base::wiring::{Feed, FeedSource};

const MOST_DECLARED: usize = 10_000;
const DEFAULT_INTERVAL: Duration = Duration::from_secs(5);
pub(super) const WEEK_SECONDS: f64 = 604_800.0;
const YEAR_SECONDS: f64 = 31_622_400.0;

#[derive(Clone, Debug)]
pub(in crate::scene) struct ValueSpec {
    pub name: Name,
    pub initial: Option<Value>,
    pub persist: bool,
    pub feed: Option<Feed>,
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

    /// Whether only the world outside can say what a value is. With `stale_after` alone, a script is the source.
    pub(in crate::scene) fn has_source(&self, name: &str) -> bool {
        name.starts_with("system.")
            || self.declared(name).is_some_and(|spec| spec.feed.is_some() || spec.stale_after.is_some())
    }
}

impl Reading<'_> {
    pub(super) fn values(&self, field: Field) -> Read<Vec<ValueSpec>> {
        let table = field.table().map_err(|_| field.key_error("start each value with [value.NAME]"))?;
        if let Some(surplus) = table.fields().get(MOST_DECLARED) {
            return Err(surplus.key_error(format!("the scene is over the limit of {MOST_DECLARED} values")));
        }
        table.fields().iter().map(|&field| self.value(field)).collect()
    }

    fn value(&self, field: Field) -> Read<ValueSpec> {
        let name = value_name(field.key).map_err(|cause| field.key_error(cause))?;
        let table = field.table().map_err(|_| field.expected("a table, such as { initial = 1 }"))?;
        let spec = ValueSpec {
            initial: table.read("initial", Field::value)?,
            persist: table.flag("persist", false)?,
            feed: self.feed(&name, &table)?,
            words: Words::read(&table)?,
            stale_after: table.read("stale_after", |field| field.seconds(0.05..=YEAR_SECONDS))?,
            reply_within: table.read("reply_within", |field| field.seconds(0.05..=WEEK_SECONDS))?,
            publication: Publication::read(&table)?,
            name,
        };
        table.finish("value key")?;
        Ok(spec)
    }

    fn feed(&self, name: &str, table: &Table) -> Read<Option<Feed>> {
        let every = || {
            Ok(table.read("every", |field| field.seconds(0.05..=WEEK_SECONDS))?.unwrap_or(DEFAULT_INTERVAL))
        };
        let argv = |field| self.argv(field, |argument: Field| Ok(argument.text()?.to_owned()));
        let sources = [
            table.read("mqtt", |field| Ok(FeedSource::Mqtt { topic: topic_filter(field)? }))?,
            table.read("file", |field| {
                Ok(FeedSource::File { path: self.folder.join(field.text()?), every: every()? })
            })?,
            table.read("command", |field| Ok(FeedSource::Command { argv: argv(field)?, every: every()? }))?,
        ];
        let mut sources = sources.into_iter().flatten();
        let Some(source) = sources.next() else { return Ok(None) };
        if sources.next().is_some() {
            return Err(table.error("a value comes from one of `mqtt`, `file` and `command`, not several"));
        }
        let (field, factor) =
            (table.read("field", Field::text)?.map(str::to_owned), table.read("factor", Field::number)?);
        Ok(Some(Feed { value: name.into(), source, field, factor }))
    }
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
