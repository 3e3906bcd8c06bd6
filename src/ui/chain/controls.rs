//! Control events and target-action.

use std::cell::RefCell;
use std::rc::Rc;

use super::{Action, Target};
use crate::base::value::Value;
use crate::ui::tasks::{Callback, Task};
use crate::ui::tree::Flags;
use crate::ui::{ViewId, Window};

/// Something that happens to a control.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ControlEvent {
    /// A finger landed on it.
    Down,
    /// That finger is the second or a later tap of a series. It follows `Down`.
    DownRepeat,
    /// The finger moved, and is inside.
    DragInside,
    /// The finger moved, and is outside.
    DragOutside,
    /// The finger came back inside.
    DragEnter,
    /// The finger left.
    DragExit,
    /// The finger lifted inside.
    UpInside,
    /// The finger lifted outside.
    UpOutside,
    /// The touch was cancelled.
    Cancel,
    /// A person changed its value, which comes with the event. Setting the value from code sends nothing.
    ValueChanged,
    /// A button was tapped.
    PrimaryAction,
    /// A text field became first responder. This event and the next two come with its text.
    EditingBegan,
    /// A text field stopped being first responder.
    EditingEnded,
    /// Enter was pressed in a text field.
    Submit,
}

#[derive(Clone)]
pub(super) enum Listener {
    Closure(Callback<Option<Value>>),
    Target(Target, Rc<str>),
}

/// # Control events
impl Window {
    /// Calls `handler` each time a button is tapped.
    pub fn on_tap(&mut self, control: impl Into<ViewId>, mut handler: impl FnMut(&mut Window) + 'static) {
        self.on(control, ControlEvent::PrimaryAction, move |window, _| handler(window));
    }

    /// Calls `handler` with the new value each time a person changes a control.
    pub fn on_change(
        &mut self,
        control: impl Into<ViewId>,
        mut handler: impl FnMut(&mut Window, &Value) + 'static,
    ) {
        self.on(control, ControlEvent::ValueChanged, move |window, value| {
            if let Some(value) = value {
                handler(window, value);
            }
        });
    }

    /// Calls `handler` on each such event of a control, with the event's value if it has one.
    ///
    /// Handlers and targets run in the order in which they were added.
    pub fn on(
        &mut self,
        control: impl Into<ViewId>,
        event: ControlEvent,
        mut handler: impl FnMut(&mut Window, Option<&Value>) + 'static,
    ) {
        let closure = move |window: &mut Window, value: &Option<Value>| handler(window, value.as_ref());
        if let Some(node) = self.tree.get_mut(control.into()) {
            node.wires.targets.push((event, Listener::Closure(Rc::new(RefCell::new(closure)))));
        }
    }

    /// Has a control send the named action on each such event. Adding the same pair again does nothing.
    pub fn add_target(
        &mut self,
        control: impl Into<ViewId>,
        event: ControlEvent,
        target: Target,
        action: &str,
    ) {
        let Some(node) = self.tree.get_mut(control.into()) else { return };
        let is_same = |(other, listener): &(ControlEvent, Listener)| {
            *other == event
                && matches!(listener, Listener::Target(to, name) if *to == target && **name == *action)
        };
        if !node.wires.targets.iter().any(is_same) {
            node.wires.targets.push((event, Listener::Target(target, action.into())));
        }
    }

    pub(crate) fn emit(&mut self, view: ViewId, event: ControlEvent, value: Option<Value>) {
        if self.trace.is_on() || self.targets(view).iter().any(|(wanted, _)| *wanted == event) {
            self.tasks.push(Task::Control { view, event, value });
        }
    }

    fn targets(&self, view: ViewId) -> &[(ControlEvent, Listener)] {
        self.tree.get(view).map_or(&[], |node| &node.wires.targets)
    }

    pub(in crate::ui) fn notify_targets(&mut self, view: ViewId, event: ControlEvent, value: Option<Value>) {
        match event {
            ControlEvent::PrimaryAction => self.trace_action(view, "tap", None),
            // Even without their values, the changes of a password would tell its length and rhythm.
            ControlEvent::ValueChanged if self.tree.has(view, Flags::SECRET) => {}
            ControlEvent::ValueChanged => self.trace_action(view, "change", value.as_ref()),
            ControlEvent::Submit => self.trace_action(view, "submit", value.as_ref()),
            _ => {}
        }
        // By index, since a handler may add targets. Those are not told of this event.
        for index in 0..self.targets(view).len() {
            match self.targets(view).get(index).filter(|(wanted, _)| *wanted == event).cloned() {
                Some((_, Listener::Closure(closure))) => closure.borrow_mut()(self, &value),
                Some((_, Listener::Target(target, name))) => {
                    let action = Action { name, sender: Some(view), value: value.clone() };
                    self.send_action_now(action, target);
                }
                None => {}
            }
        }
    }
}
