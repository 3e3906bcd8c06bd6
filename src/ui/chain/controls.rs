//! Control events and target-action.

use std::cell::RefCell;
use std::rc::Rc;

use super::{Action, Target};
use crate::base::value::Value;
use crate::ui::ids::Link;
use crate::ui::stock::Stock;
use crate::ui::tasks::{Callback, Task};
use crate::ui::tree::Flags;
use crate::ui::{ResponderId, ViewId, Window};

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
    /// It was tapped. See [`Window::on_tap`].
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
    /// It only marks a view that was asked to report taps.
    Taps(Reporter),
}

/// Who emits a view's `PrimaryAction`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reporter {
    Window,
    View,
}

/// # Control events
impl Window {
    /// Calls `handler` each time a view is tapped. Any view will do, and a label or an image becomes interactive.
    ///
    /// A tap is a finger that lifts where it landed, unless a gesture or a control inside the view took it. Of
    /// nested views only the innermost hears it. A view of your own that handles its touches says for itself what
    /// a tap is, by emitting [`ControlEvent::PrimaryAction`]. The log warns once if it lets one pass.
    pub fn on_tap(&mut self, control: impl Into<ViewId>, mut handler: impl FnMut(&mut Window) + 'static) {
        let control = control.into();
        self.report_taps_of(control);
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
    /// Handlers and targets run in the order in which they were added. The log has a warning if a stock view
    /// never sends the event.
    pub fn on(
        &mut self,
        control: impl Into<ViewId>,
        event: ControlEvent,
        mut handler: impl FnMut(&mut Window, Option<&Value>) + 'static,
    ) {
        let closure = move |window: &mut Window, value: &Option<Value>| handler(window, value.as_ref());
        self.listen(control.into(), event, Listener::Closure(Rc::new(RefCell::new(closure))));
    }

    /// Has a control send the named action on each such event. Adding the same pair again does nothing.
    pub fn add_target(
        &mut self,
        control: impl Into<ViewId>,
        event: ControlEvent,
        target: Target,
        action: &str,
    ) {
        let control = control.into();
        let is_same = |(other, listener): &(ControlEvent, Listener)| {
            *other == event
                && matches!(listener, Listener::Target(to, name) if *to == target && **name == *action)
        };
        if !self.targets(control).iter().any(is_same) {
            self.listen(control, event, Listener::Target(target, action.into()));
        }
    }

    fn listen(&mut self, view: ViewId, event: ControlEvent, listener: Listener) {
        match self.stock(view) {
            Some(_) if event == ControlEvent::PrimaryAction => self.report_taps_of(view),
            Some(stock) if !stock.emits(event) => {
                tracing::warn!(
                    "`{}` never sends {event:?}, so its handler will not be called",
                    self.name(view)
                );
            }
            _ => {}
        }
        if let Some(node) = self.tree.get_mut(view) {
            node.wires.targets.push((event, listener));
        }
    }

    fn report_taps_of(&mut self, view: ViewId) {
        if self.stock(view) != Some(Stock::Button)
            && self.reporter(view).is_none()
            && let Some(node) = self.tree.get_mut(view)
        {
            node.wires.targets.push((ControlEvent::PrimaryAction, Listener::Taps(Reporter::Window)));
            self.set_interactive(view, true);
        }
    }

    fn reporter(&mut self, view: ViewId) -> Option<&mut Reporter> {
        self.tree.get_mut(view)?.wires.targets.iter_mut().find_map(|(_, listener)| match listener {
            Listener::Taps(reporter) => Some(reporter),
            _ => None,
        })
    }

    /// For a finger that lifted where it landed, with the responders that its touch reached.
    pub(in crate::ui) fn offer_tap(&mut self, told: &[ResponderId], handled_by: Option<ResponderId>) {
        let wants_taps =
            |view| self.targets(view).iter().any(|(event, _)| *event == ControlEvent::PrimaryAction);
        let innermost = told.iter().find_map(|responder| match responder.0 {
            Link::View(view) if wants_taps(view) => Some(view),
            _ => None,
        });
        let Some(view) = innermost else { return };
        let (was_handled, stock) = (handled_by == Some(view.into()), self.stock(view));
        let was_caught = was_handled && matches!(stock, Some(Stock::Scroller | Stock::Pages));
        if !was_caught && self.reporter(view).is_some() {
            // By then the view's own recognizers have had their say.
            self.defer(move |window| {
                let is_there = window.contains(view);
                let Some(reporter) = window.reporter(view).filter(|it| is_there && **it == Reporter::Window)
                else {
                    return;
                };
                // It may be a control that must be held, which a mere tap must not set off.
                if was_handled && stock.is_none() {
                    *reporter = Reporter::View;
                    let name = window.name(view);
                    tracing::warn!(
                        "`{name}` handled a tap and emitted no PrimaryAction, so `on_tap` was not called"
                    );
                } else {
                    window.notify_targets(view, ControlEvent::PrimaryAction, None);
                }
            });
        }
    }

    pub(crate) fn emit(&mut self, view: ViewId, event: ControlEvent, value: Option<Value>) {
        if event == ControlEvent::PrimaryAction
            && let Some(reporter) = self.reporter(view)
        {
            *reporter = Reporter::View;
        }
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
                Some((_, Listener::Taps(_))) | None => {}
            }
        }
    }
}
