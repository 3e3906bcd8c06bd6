//! The queue that keeps handlers from nesting.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use super::{Action, ControlEvent, Focus, Gesture, ResponderId, ViewId, Window};
use crate::base::value::Value;
use crate::hid::KeyEvent;

/// Handlers that keep queueing each other are cut off after this many.
const LONGEST_CASCADE: usize = 100_000;

/// A closure that can be called while the window that holds it is lent out.
pub(super) type Callback<A> = Rc<RefCell<dyn FnMut(&mut Window, &A)>>;

pub(super) enum Task {
    Control { view: ViewId, event: ControlEvent, value: Option<Value> },
    Gesture(Callback<Gesture>, Gesture),
    Perform(ResponderId, Action),
    Focus(ViewId, Focus),
    Key(KeyEvent),
    Call(Box<dyn FnOnce(&mut Window)>),
}

#[derive(Default)]
pub(super) struct Tasks {
    queue: VecDeque<Task>,
    /// Something happened to a touch or a recognizer that may need a delivery.
    pub touches_changed: bool,
}

impl Tasks {
    pub fn push(&mut self, task: Task) {
        self.queue.push_back(task);
    }
}

/// # Deferred work
impl Window {
    /// Runs `work` once the current handler has returned.
    pub fn defer(&mut self, work: impl FnOnce(&mut Window) + 'static) {
        self.tasks.push(Task::Call(Box::new(work)));
    }

    pub(super) fn is_settled(&self) -> bool {
        self.tasks.queue.is_empty() && !self.tasks.touches_changed && !self.owes_life_cycle()
    }

    /// Delivers and runs all that is pending. Touches come before tasks, so a view hears of a cancel just
    /// before the action of the recognizer that caused it.
    pub(crate) fn settle(&mut self) {
        let mut budget = LONGEST_CASCADE + self.tasks.queue.len();
        loop {
            if std::mem::take(&mut self.tasks.touches_changed) {
                self.arbitrate();
                self.deliver_touches();
                self.reset_finished_recognizers();
                self.retire_touches();
            } else if let Some(task) = self.tasks.queue.pop_front() {
                self.run(task);
                budget -= 1;
                if budget == 0 {
                    tracing::error!(
                        "this program's handlers set each other off without end: the rest are dropped"
                    );
                    self.tasks.queue.clear();
                    budget = LONGEST_CASCADE;
                }
            } else if self.owes_life_cycle() {
                // Last, so that a page that a handler has turned straight back never appears.
                self.queue_life_cycle();
            } else {
                break;
            }
        }
        self.free_removed_views();
        self.chain.free_retired();
    }

    fn run(&mut self, task: Task) {
        match task {
            Task::Control { view, event, value } => self.notify_targets(view, event, value),
            Task::Gesture(action, gesture) => action.borrow_mut()(self, &gesture),
            Task::Perform(responder, action) => self.perform(responder, &action),
            Task::Focus(view, focus) => {
                self.lend(view, |view, cx| view.focus_changed(cx, focus));
            }
            Task::Key(key) => self.dispatch_key(key),
            Task::Call(work) => work(self),
        }
    }
}
