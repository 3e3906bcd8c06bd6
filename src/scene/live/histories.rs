//! What the values that charts show have been. It outlives the charts, and a reload.

use std::rc::{Rc, Weak};
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::Live;
use super::instance::Instance;
use crate::base::time::Timestamp;
use crate::scene::expression::Name;
use crate::scene::keys::Nowhere;
use crate::scene::kinds::Recorder;
use crate::widgets::{Calendar, Certainty, Chart, History, Series};

const MOST_HISTORIES: usize = 256;
/// A `window` that follows a value can ask for ever new ones.
const MOST_SPANS: usize = 8;

/// A value has one for each span that a chart has asked for, since a long one is too coarse for a short chart.
#[derive(Default)]
pub(super) struct Histories(FxHashMap<Name, Vec<History>>);

impl Histories {
    fn record(&self, name: &str, now: Timestamp, number: Option<f64>) {
        self.0.get(name).into_iter().flatten().for_each(|history| history.record(now, number));
    }

    /// Keeps one from now on. None if charts hold as many as there is room for.
    fn claim(&mut self, name: &Name, span: Duration) -> Option<History> {
        let others = self.0.get(name).map_or(&[][..], Vec::as_slice);
        if let Some(history) = others.iter().find(|it| it.span() == span) {
            return Some(history.clone());
        }
        let longest = others.iter().max_by_key(|it| it.span());
        let history = longest.map_or_else(|| History::new(span), |it| it.copy_over(span));
        let longest = longest.map(History::span);
        if let Some(others) = self.0.get_mut(name).filter(|others| others.len() >= MOST_SPANS) {
            others.retain(|it| it.is_shared() || Some(it.span()) == longest);
        }
        if self.is_full() {
            self.0.values_mut().for_each(|histories| histories.retain(History::is_shared));
            self.0.retain(|_, histories| !histories.is_empty());
        }
        (!self.is_full()).then(|| {
            self.0.entry(name.clone()).or_default().push(history.clone());
            history
        })
    }

    fn is_full(&self) -> bool {
        self.0.values().map(Vec::len).sum::<usize>() >= MOST_HISTORIES
    }
}

impl Live {
    /// Notes what a value is now, if a chart has ever shown it. A wish is no reading.
    pub(super) fn record(&self, name: &str, now: Timestamp) {
        let histories = &self.store.borrow().histories;
        if histories.0.contains_key(name) && self.certainty(name) != Certainty::Pending {
            histories.record(name, now, self.get(name).and_then(|value| value.as_number()));
        }
    }
}

pub(super) struct ChartRecorder {
    pub live: Rc<Live>,
    pub chart: Weak<Instance>,
}

impl ChartRecorder {
    fn claim(&self, name: &Name, span: Duration) -> History {
        let history = self.live.store.borrow_mut().histories.claim(name, span);
        if history.is_none() && self.live.is_first_complaint(&"#histories".into()) {
            tracing::warn!("`{name}` is not charted: that is over the limit of {MOST_HISTORIES} lines");
        }
        history.unwrap_or_else(|| History::new(span))
    }
}

impl Recorder for ChartRecorder {
    fn named(&self, name: &Name, span: Duration, now: Timestamp) -> Series {
        let mut series = Series::new(self.claim(name, span));
        series.certainty = self.live.certainty(name);
        self.live.record(name, now);
        series
    }

    fn own(&self, span: Duration, now: Timestamp) -> Option<Series> {
        let chart = self.chart.upgrade()?;
        if let Some(name) = chart.bind() {
            return Some(self.named(&name, span, now));
        }
        // What an expression gives has no name, so it is kept under one that no value can have.
        let name = format!("#{}", chart.id).into();
        let history = self.claim(&name, span);
        let number = chart.control.own.borrow().as_ref().and_then(|own| own.as_number());
        self.live.store.borrow().histories.record(&name, now, number);
        Some(Series::new(history))
    }

    fn calendar(&self) -> Calendar {
        let (wall, replayed) = (self.live.wall.clone(), Chart::calendar_from(Nowhere::example_time(0)));
        Rc::new(move |now| wall.now().unwrap_or_else(|| replayed(now)))
    }
}
