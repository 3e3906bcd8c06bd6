//! The world as one formula sees it: the values, its row's variables, its event and the time. It notes what is read.

use std::cell::{Cell, OnceCell, RefCell};
use std::time::Duration;

use jiff::ZonedDateTime;
use smallvec::SmallVec;

use super::Live;
use super::cause::Cause;
use super::dependencies::Topic;
use super::instance::Row;
use crate::base::locale::Locale;
use crate::base::value::Value;
use crate::scene::expression::{Data, Name, Slot, Surroundings};
use crate::scene::file::actions::OWN_VALUE;
use crate::scene::keys::Nowhere;
use crate::widgets::Certainty;

type Topics = SmallVec<[Topic; 4]>;

/// A formula that is evaluated for each of many items reads the same few topics again and again.
const RECENT_TOPICS: usize = 16;

/// Where the scene gets the time of day.
#[derive(Clone, Copy, Debug)]
pub(crate) enum WallClock {
    System,
    /// Always the same moment, so that a replay gives the same picture each time.
    Stopped,
    #[cfg(test)]
    Told(fn() -> ZonedDateTime),
}

impl WallClock {
    /// `None` if it stands still.
    pub(super) fn now(self) -> Option<ZonedDateTime> {
        match self {
            Self::System => Some(ZonedDateTime::now()),
            Self::Stopped => None,
            #[cfg(test)]
            Self::Told(now) => Some(now()),
        }
    }
}

/// In whole milliseconds, and never too few.
pub(super) fn time_until(moment: jiff::Timestamp, now: &ZonedDateTime) -> Duration {
    let nanoseconds = moment.as_nanosecond() - now.timestamp().as_nanosecond();
    Duration::from_millis((nanoseconds.max(0) as u128).div_ceil(1_000_000) as u64)
}

pub(super) struct Viewpoint<'a> {
    live: &'a Live,
    row: &'a Row,
    cause: Option<&'a Cause>,
    /// A value as one control has it, ahead of the gate.
    pub proposal: RefCell<Option<(Name, Value)>>,
    topics: RefCell<Topics>,
    /// One moment for all that is seen from here. None if the clock stands still.
    now: OnceCell<Option<ZonedDateTime>>,
    expiry: Cell<Option<jiff::Timestamp>>,
    pub has_read_pending: Cell<bool>,
}

impl Live {
    pub(super) fn viewpoint<'a>(&'a self, row: &'a Row) -> Viewpoint<'a> {
        let (proposal, topics, now, expiry, has_read_pending) = Default::default();
        Viewpoint { live: self, row, cause: None, proposal, topics, now, expiry, has_read_pending }
    }

    pub(super) fn viewpoint_of<'a>(&'a self, cause: &'a Cause) -> Viewpoint<'a> {
        let row = cause.asked.row.as_ref().or(cause.view.as_ref().map(|view| &view.row));
        Viewpoint { cause: Some(cause), ..self.viewpoint(row.unwrap_or(&self.top_row)) }
    }
}

impl Viewpoint<'_> {
    pub fn note(&self, topic: Topic) {
        let mut topics = self.topics.borrow_mut();
        if !topics.iter().rev().take(RECENT_TOPICS).any(|other| *other == topic) {
            topics.push(topic);
        }
    }

    /// The known values that were read.
    pub fn into_values(self) -> Vec<(Name, Value)> {
        let value = |topic| match topic {
            Topic::Value(name) => self.live.get(&name).map(|value| (name, value)),
            _ => None,
        };
        self.topics.take().into_iter().filter_map(value).collect()
    }

    /// What was read, and how long the result lasts if the clock was.
    pub fn into_reads(self) -> (Topics, Option<Duration>) {
        let life = self.expiry.get().and_then(|end| Some(time_until(end, self.moment()?)));
        (self.topics.into_inner(), life)
    }

    fn moment(&self) -> Option<&ZonedDateTime> {
        self.now.get_or_init(|| self.live.wall.now()).as_ref()
    }
}

impl Surroundings for Viewpoint<'_> {
    fn value(&self, name: &str) -> Option<Value> {
        if let Some(own) = self.cause.and_then(|cause| cause.own(name)) {
            return Some(own);
        }
        self.note(Topic::Value(name.into()));
        if self.live.certainty(name) == Certainty::Pending {
            self.has_read_pending.set(true);
        }
        let proposal = self.proposal.borrow();
        let proposed =
            proposal.as_ref().filter(|(bound, _)| **bound == *name).map(|(_, value)| value.clone());
        proposed.or_else(|| self.live.get(name))
    }

    fn data(&self, name: &str, value: &Value) -> Data {
        match value {
            // A code is no quantity, and no document.
            Value::Text(text) if name == OWN_VALUE && self.cause.is_some_and(Cause::is_secret) => {
                Data::text(text)
            }
            _ => self.live.store.borrow_mut().data(name, value),
        }
    }

    fn word(&self, name: &str, value: &Value) -> Option<Value> {
        let &Value::Bool(on) = value else { return None };
        self.live.spoken(&self.cause?.subject(name), on)
    }

    fn item(&self, slot: Slot) -> Option<Data> {
        let (row, data) = self.row.lineage().find_map(|row| Some((row, row.variable(slot)?)))?;
        self.note(Topic::Variable(row.serial, slot));
        Some(data)
    }

    fn now(&self) -> ZonedDateTime {
        self.moment().cloned().unwrap_or_else(|| Nowhere::example_time(0))
    }

    fn locale(&self) -> Locale {
        self.live.scene.palette.locale.clone()
    }

    fn expires_at(&self, moment: jiff::Timestamp) {
        self.expiry.set(Some(self.expiry.get().map_or(moment, |other| other.min(moment))));
    }

    fn allowance(&self) -> &Cell<u64> {
        &self.live.allowance
    }
}
