//! Triggers at work. They make intents, as a finger does, and go through the same gate.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Duration;

use jiff::civil::Time;
use rustc_hash::FxHashMap;

use super::Live;
use super::cause::Cause;
use super::dependencies::Dependent;
use super::intent::Intent;
use super::viewpoint::time_until;
use crate::base::time::Timestamp;
use crate::base::value::Value;
use crate::base::wiring::{Effect, Feed, FeedSource, Outgoing, builtin};
use crate::scene::Scene;
use crate::scene::expression::{Formula, Name};
use crate::scene::file::names::prefixes;
use crate::scene::file::triggers::Occasion;
use crate::scene::keys::Mistake;
use crate::ui::{TimerId, Window};

/// How often one change may set off the same trigger.
const MOST_FIRINGS: u32 = 32;

/// What outlasts a reload.
#[derive(Default)]
pub(super) struct Memories {
    /// What each `when` and `changed` last saw that was known, by how it is written.
    seen: FxHashMap<String, Value>,
    last_input: Option<Timestamp>,
}

pub(super) struct Triggers {
    states: Vec<State>,
    /// Whether any has fired for the change in hand.
    has_fired: Cell<bool>,
    last_input: Cell<Timestamp>,
    /// The change in hand is a message that was sent just now, and not one that was retained.
    pub hears_live_message: Cell<bool>,
    /// How many triggers' messages have come back from the broker to lead to the change in hand.
    echo_depth: Cell<u32>,
    /// The same for each value whose topic a trigger has published to.
    echoes: RefCell<FxHashMap<Name, u32>>,
}

#[derive(Default)]
struct State {
    last_seen: RefCell<Option<Value>>,
    is_armed: Cell<bool>,
    firings: Cell<u32>,
    timer: Cell<Option<TimerId>>,
}

impl Triggers {
    pub fn new(scene: &Scene, memories: &Memories, now: Timestamp) -> Self {
        let remembered =
            scene.top.triggers.iter().map(|trigger| memories.seen.get(&trigger.identity).cloned());
        let states =
            remembered.map(|seen| State { last_seen: RefCell::new(seen), ..State::default() }).collect();
        let (has_fired, hears_live_message, echo_depth, echoes) = Default::default();
        let last_input = Cell::new(memories.last_input.unwrap_or(now));
        Self { states, has_fired, last_input, hears_live_message, echo_depth, echoes }
    }

    pub fn memories(&self, scene: &Scene) -> Memories {
        let both = std::iter::zip(&scene.top.triggers, &self.states);
        let seen =
            both.filter_map(|(trigger, state)| Some((trigger.identity.clone(), state.last_seen.take()?)));
        let has_idle = scene.top.triggers.iter().any(|trigger| matches!(trigger.occasion, Occasion::Idle(_)));
        Memories { seen: seen.collect(), last_input: has_idle.then(|| self.last_input.get()) }
    }

    pub fn note_news_of(&self, name: &str) {
        self.echo_depth.set(self.echoes.borrow_mut().remove(name).unwrap_or(0));
    }

    pub fn forget_firings(&self) {
        self.echo_depth.set(0);
        if self.has_fired.take() {
            self.states.iter().for_each(|state| state.firings.set(0));
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Beginning {
    Start,
    Reload,
}

impl Live {
    /// What is already so at this moment fires nothing.
    pub(super) fn arm_triggers(self: &Rc<Self>, window: &mut Window, beginning: Beginning) {
        for (index, trigger) in self.scene.top.triggers.iter().enumerate() {
            match trigger.occasion {
                Occasion::When(_) | Occasion::Changed(_) => self.watch(window, index),
                Occasion::Every(period) => self.fire_every(window, index, period),
                Occasion::At(_) => self.await_time_of_day(window, index),
                // It has fired for this quiet spell, before the reload.
                Occasion::Idle(delay)
                    if beginning == Beginning::Reload
                        && self.triggers.last_input.get() + delay <= window.now() => {}
                Occasion::Idle(delay) => self.await_idleness(window, index, delay),
                Occasion::Start if beginning == Beginning::Start => self.fire(window, index, None),
                Occasion::Start => {}
            }
        }
        if self.scene.top.triggers.iter().any(|trigger| matches!(trigger.occasion, Occasion::Idle(_))) {
            let live = self.clone();
            window.on_touches(move |window| live.note_input(window));
        }
        self.report_faults(window);
    }

    /// Looks at a `when` or a `changed` again.
    pub(super) fn watch(self: &Rc<Self>, window: &mut Window, index: usize) {
        let (state, world) = (&self.triggers.states[index], self.viewpoint(&self.top_row));
        let occasion = &self.scene.top.triggers[index].occasion;
        let seen = match occasion {
            Occasion::When(condition) => self.known(condition.holds(&world)).map(Value::from),
            Occasion::Changed(formula) => self.known(formula.to_value(&world)),
            _ => None,
        };
        self.follow(window, Dependent::Trigger(index), world);
        let was_armed = state.is_armed.replace(true);
        let Some(seen) = seen else { return };
        let before = state.last_seen.replace(Some(seen.clone()));
        let is_news = match (occasion, &before) {
            (Occasion::Changed(formula), None) => {
                self.triggers.hears_live_message.get() || !self.reads_a_source(formula)
            }
            (Occasion::Changed(_), Some(before)) => !is_same(before, &seen),
            _ => seen.is_on() && before.as_ref() != Some(&seen),
        };
        if was_armed && is_news {
            self.fire(window, index, Some(seen).filter(|_| matches!(occasion, Occasion::Changed(_))));
        }
    }

    /// A source's first reading tells how things stand, and not that they have changed.
    fn reads_a_source(&self, formula: &Formula) -> bool {
        let mut names = formula.names().iter().flat_map(|path| prefixes(path));
        names.any(|name| self.scene.has_source(name) || builtin::ALL.contains(&name))
    }

    fn fire_every(self: &Rc<Self>, window: &mut Window, index: usize, period: Duration) {
        self.set_timer(window, index, period, move |live, window| {
            live.fire_every(window, index, period);
            live.fire(window, index, None);
        });
    }

    fn await_time_of_day(self: &Rc<Self>, window: &mut Window, index: usize) {
        let Occasion::At(times) = &self.scene.top.triggers[index].occasion else { return };
        let due = self.wall.now().and_then(|now| next_occurrence(&now, times));
        due.into_iter().for_each(|due| self.await_moment(window, index, due));
    }

    /// The loop's clock and the time of day drift apart, so the timer may come a little early.
    fn await_moment(self: &Rc<Self>, window: &mut Window, index: usize, due: jiff::Timestamp) {
        match self.wall.now().map(|now| time_until(due, &now)) {
            Some(Duration::ZERO) => {
                self.await_time_of_day(window, index);
                self.fire(window, index, None);
            }
            Some(delay) => self
                .set_timer(window, index, delay, move |live, window| live.await_moment(window, index, due)),
            None => {}
        }
    }

    /// A time of day that the clock has jumped over does not fire.
    pub(super) fn reset_times_of_day(self: &Rc<Self>, window: &mut Window) {
        (0..self.triggers.states.len()).for_each(|index| self.await_time_of_day(window, index));
    }

    fn await_idleness(self: &Rc<Self>, window: &mut Window, index: usize, delay: Duration) {
        if window.touches().next().is_some() {
            self.triggers.last_input.set(window.now());
        }
        match self.triggers.last_input.get() + delay {
            due if due <= window.now() => self.fire(window, index, None),
            due => self.set_timer(window, index, due - window.now(), move |live, window| {
                live.await_idleness(window, index, delay)
            }),
        }
    }

    pub(super) fn note_input(self: &Rc<Self>, window: &mut Window) {
        self.triggers.last_input.set(window.now());
        for (index, trigger) in self.scene.top.triggers.iter().enumerate() {
            if let (Occasion::Idle(delay), None) =
                (&trigger.occasion, self.triggers.states[index].timer.get())
            {
                self.await_idleness(window, index, *delay);
            }
        }
    }

    fn set_timer(
        self: &Rc<Self>,
        window: &mut Window,
        index: usize,
        delay: Duration,
        work: impl FnOnce(&Rc<Self>, &mut Window) + 'static,
    ) {
        let live = self.clone();
        let timer = window.after(delay, move |window| {
            live.triggers.states[index].timer.set(None);
            work(&live, window);
        });
        self.triggers.states[index]
            .timer
            .replace(Some(timer))
            .into_iter()
            .for_each(|old| window.cancel_timer(old));
    }

    /// A loop may run through the broker.
    pub(super) fn expect_echoes(&self, effects: &[Outgoing]) {
        for outgoing in effects {
            let Effect::Publish { topic: published, .. } = &outgoing.effect else { continue };
            let follows =
                |feed: &Feed| matches!(&feed.source, FeedSource::Mqtt { topic } if topic == published);
            let fed = self.scene.values.iter().filter(|spec| spec.feed.as_ref().is_some_and(follows));
            let depth = self.triggers.echo_depth.get() + 1;
            self.triggers.echoes.borrow_mut().extend(fed.map(|spec| (spec.name.clone(), depth)));
        }
    }

    /// Its actions run once the change that set it off is complete.
    fn fire(self: &Rc<Self>, window: &mut Window, index: usize, value: Option<Value>) {
        self.renew_allowance(window);
        let (trigger, firings) = (&self.scene.top.triggers[index], &self.triggers.states[index].firings);
        self.triggers.has_fired.set(true);
        if firings.replace(firings.get() + 1).max(self.triggers.echo_depth.get()) >= MOST_FIRINGS {
            let cause = format!(
                "a loop of triggers was stopped: one change set this one off past the limit of {MOST_FIRINGS} times"
            );
            return self.blame(Mistake::new(trigger.place.clone(), cause));
        }
        let live = self.clone();
        window.defer(move |window| {
            let trigger = &live.scene.top.triggers[index];
            let cause = Cause { value, is_unattended: true, ..Cause::of_window() };
            let is_met = |condition: &Formula| live.is_met(condition, &live.viewpoint_of(&cause));
            if trigger.condition.as_ref().is_none_or(is_met) {
                window.trace_action(window.root(), "trigger", cause.value.as_ref());
                live.submit(window, Intent::new(cause).then(Some(&trigger.steps)));
            }
            live.report_faults(window);
        });
    }
}

/// A device's echo may spell the panel's own change otherwise.
fn is_same(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Bool(_), _) | (_, Value::Bool(_)) => old.matches(new),
        _ => old == new || (old.as_number().is_some() && old.as_number() == new.as_number()),
    }
}

/// A time that summer time skips comes an hour later, and one that it repeats comes once.
fn next_occurrence(now: &jiff::ZonedDateTime, times: &[Time]) -> Option<jiff::Timestamp> {
    let days = [now.date(), now.date().tomorrow().ok()?];
    let moments = days.into_iter().flat_map(|day| times.iter().map(move |&time| day.to_datetime(time)));
    let moments = moments.filter_map(|moment| moment.to_zoned_datetime(now.time_zone().clone()).ok());
    moments.map(|moment| moment.timestamp()).filter(|&moment| moment > now.timestamp()).min()
}
