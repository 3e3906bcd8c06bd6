//! Who read what, so that a change costs only what it affects.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Live;
use super::instance::Serial;
use super::viewpoint::Viewpoint;
use crate::scene::expression::{Name, Slot, WORK_FOR_ONE_CHANGE};
use crate::ui::{TimerId, Window};

/// What can be read.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Topic {
    Value(Name),
    /// A loop variable of one row.
    Variable(Serial, Slot),
    /// Which pages a `pages` view has, and what they are called.
    Pages(Serial),
}

/// What reads. Stale ones are brought up to date in this order, so none sees another half changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Dependent {
    /// By its place in the order of computing.
    Derived(usize),
    /// Its own layout.
    Window,
    Repeat(Serial),
    View(Serial),
    Trigger(usize),
    /// A Rust program's, of one value.
    Watcher(usize),
}

#[derive(Default)]
pub(super) struct Dependencies {
    readers: FxHashMap<Topic, FxHashSet<Dependent>>,
    /// Sorted.
    topics: FxHashMap<Dependent, Box<[Topic]>>,
    /// For those that read the clock.
    timers: FxHashMap<Dependent, TimerId>,
    stale: BTreeSet<Dependent>,
    is_catching_up: bool,
}

impl Dependencies {
    fn unsubscribe(&mut self, dependent: Dependent) {
        for topic in self.topics.remove(&dependent).unwrap_or_default() {
            if self
                .readers
                .get_mut(&topic)
                .is_some_and(|readers| readers.remove(&dependent) && readers.is_empty())
            {
                self.readers.remove(&topic);
            }
        }
    }
}

impl Live {
    /// From now on, `dependent` goes stale when anything changes that was read from this viewpoint.
    pub(super) fn follow(self: &Rc<Self>, window: &mut Window, dependent: Dependent, world: Viewpoint) {
        let (mut topics, life) = world.into_reads();
        let own = &mut *self.dependencies.borrow_mut();
        let old = own.topics.get(&dependent).map_or(&[][..], |topics| topics);
        // One that was cut short has not read all that it needs.
        if self.allowance.get() == 0 {
            topics.extend(old.iter().cloned());
        }
        topics.sort_unstable();
        topics.dedup();
        if *old != *topics {
            own.unsubscribe(dependent);
            for topic in &topics {
                own.readers.entry(topic.clone()).or_default().insert(dependent);
                if let Topic::Value(name) = topic {
                    self.needs.note_value(name);
                }
            }
            own.topics.insert(dependent, topics.into_boxed_slice());
        }
        own.timers.remove(&dependent).into_iter().for_each(|timer| window.cancel_timer(timer));
        if let Some(delay) = life {
            own.timers.insert(dependent, self.refresh_after(window, delay, dependent));
        }
    }

    fn refresh_after(self: &Rc<Self>, window: &mut Window, delay: Duration, dependent: Dependent) -> TimerId {
        let live = self.clone();
        window.after(delay, move |window| {
            live.mark_stale(dependent);
            live.catch_up(window);
        })
    }

    pub(super) fn forget(&self, window: &mut Window, dependent: Dependent) {
        let own = &mut *self.dependencies.borrow_mut();
        own.unsubscribe(dependent);
        own.stale.remove(&dependent);
        own.timers.remove(&dependent).into_iter().for_each(|timer| window.cancel_timer(timer));
    }

    pub(super) fn mark_stale(&self, dependent: Dependent) {
        self.dependencies.borrow_mut().stale.insert(dependent);
    }

    pub(super) fn notify(&self, topic: &Topic) {
        let Dependencies { readers, stale, .. } = &mut *self.dependencies.borrow_mut();
        stale.extend(readers.get(topic).into_iter().flatten());
    }

    pub(super) fn notify_clock_readers(&self) {
        let Dependencies { timers, stale, .. } = &mut *self.dependencies.borrow_mut();
        stale.extend(timers.keys());
    }

    /// Brings all that is stale up to date. Called while it does so, it leaves that to the first call.
    pub(super) fn catch_up(self: &Rc<Self>, window: &mut Window) {
        if std::mem::replace(&mut self.dependencies.borrow_mut().is_catching_up, true) {
            return;
        }
        self.renew_allowance(window);
        let mut turns = FxHashMap::default();
        while let Some(dependent) = self.next_stale() {
            match dependent {
                Dependent::Derived(rank) => self.derive(window, rank, turns.entry(rank).or_default()),
                Dependent::Window => self.arrange_window(window),
                Dependent::Repeat(serial) => {
                    let repeat = self.instances.borrow().repeats.get(&serial).cloned();
                    repeat.iter().for_each(|repeat| self.repeat_again(window, repeat));
                }
                Dependent::View(serial) => {
                    let view = self.instances.borrow().views.get(&serial).cloned();
                    view.iter().for_each(|view| self.show(window, view));
                }
                Dependent::Trigger(index) => self.watch(window, index),
                Dependent::Watcher(index) => self.tell_watcher(window, index),
            }
        }
        self.dependencies.borrow_mut().is_catching_up = false;
        self.report_faults(window);
    }

    fn next_stale(&self) -> Option<Dependent> {
        self.dependencies.borrow_mut().stale.pop_first()
    }

    /// The same, once the current handler has returned.
    pub(super) fn catch_up_soon(self: &Rc<Self>, window: &mut Window) {
        if !self.dependencies.borrow().stale.is_empty() || self.faults.borrow().has_news() {
            let live = self.clone();
            window.defer(move |window| live.catch_up(window));
        }
    }

    /// All that follows from one event shares one allowance, however many formulas that takes.
    pub(super) fn renew_allowance(&self, window: &Window) {
        if self.allowed_at.replace(window.now()) != window.now() {
            self.begin_change();
        }
    }

    pub(super) fn begin_change(&self) {
        self.allowance.set(WORK_FOR_ONE_CHANGE);
        self.triggers.forget_firings();
    }
}
