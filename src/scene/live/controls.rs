//! Turns what a finger does to a control into intents.
//!
//! A control with a guard on any of its keys only proposes while it is worked, and asks once, at the end.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::Live;
use super::actions::report;
use super::cause::{Cause, unknown};
use super::instance::Instance;
use super::intent::{Act, Intent, OnFailure};
use super::outbox::lane;
use super::pages::shown_pages;
use super::screens::front_screen;
use crate::base::value::Value;
use crate::base::wiring::Origin;
use crate::scene::expression::Name;
use crate::scene::file::actions::{Step, Subject, Verb};
use crate::scene::file::binding::Binding;
use crate::scene::file::values::USUAL_PATIENCE;
use crate::scene::kinds::{Event, Role};
use crate::ui::{ControlEvent, TimerId, Window};
use crate::widgets::Certainty;

const LIFTS: [ControlEvent; 2] = [ControlEvent::UpInside, ControlEvent::UpOutside];

type Handler = fn(&Rc<Live>, &mut Window, &Rc<Instance>, Option<&Value>);

#[derive(Default)]
pub(super) struct Control {
    /// What it holds, if it is bound to no named value.
    pub own: RefCell<Option<Value>>,
    /// Where a finger has taken it, short of the gate.
    pub proposal: RefCell<Option<Value>>,
    /// A change of a control that shows an expression, until that changes or the timer runs out.
    wish: RefCell<Option<Box<(Value, TimerId)>>>,
    /// The value that each finger on it holds, which may no longer be the one that it is bound to.
    pub holds: RefCell<Vec<Name>>,
    /// Whether its text has changed since editing began.
    pub is_edited: Cell<bool>,
}

impl Control {
    pub fn holding(own: Option<Value>) -> Self {
        Self { own: RefCell::new(own), ..Self::default() }
    }

    /// What it shows that is not so yet.
    pub fn ahead(&self) -> Option<Value> {
        self.proposal.borrow().clone().or_else(|| Some(self.wish.borrow().as_ref()?.0.clone()))
    }

    pub fn forget_wish(&self, window: &mut Window) {
        self.wish.take().into_iter().for_each(|wish| window.cancel_timer(wish.1));
    }
}

impl Live {
    pub(super) fn connect_control(self: &Rc<Self>, window: &mut Window, view: &Rc<Instance>) {
        let (role, is_guarded) = (view.role(), self.is_guarded(window, view));
        let follows_presses = match role {
            Role::Dragged => !is_guarded,
            _ => view.template.hears_presses() && self.guards_on_presses(window, view).is_empty(),
        };
        let mut on = |events: &[ControlEvent], handler: Handler| self.listen(window, view, events, handler);
        use ControlEvent::{Cancel, Down, PrimaryAction, UpInside, ValueChanged};
        match role {
            Role::Tapped => {
                on(&[PrimaryAction], |live, window, view, _| live.tap(window, view, Origin::Local))
            }
            Role::Dragged | Role::Stepped if is_guarded => {
                on(&[ValueChanged], Self::propose);
                // The finger's last change is reported after its lift.
                on(&LIFTS, |live, window, view, _| live.later(window, view, Self::submit_proposal));
                on(&[Cancel], |live, window, view, _| live.reset_control(window, view));
            }
            Role::Dragged | Role::Toggled | Role::Stepped | Role::Chosen | Role::Tabs => {
                on(&[ValueChanged], Self::changed);
            }
            Role::Pages => on(&[ValueChanged], |live, window, view, position| {
                let position = position.and_then(Value::as_number).unwrap_or(0.0) as usize;
                let id = shown_pages(window, view).get(position).map(|page| Value::Text(page.id.clone()));
                live.changed(window, view, id.as_ref());
            }),
            Role::Navigation => on(&[ValueChanged], |live, window, view, _| {
                let id = front_screen(window, view).map(|screen| Value::Text(screen.id.clone()));
                live.changed(window, view, id.as_ref());
            }),
            Role::Typed => return self.connect_field(window, view),
            Role::Plain | Role::Text | Role::Meter | Role::Rows | Role::Modal => return,
        }
        if matches!(role, Role::Toggled | Role::Stepped) && !matches!(view.template.binding, Binding::None) {
            on(&[UpInside], |live, window, view, _| live.later(window, view, Self::explain_inaction));
        }
        if follows_presses {
            on(&[Down], |live, window, view, _| live.pressed(window, view));
            on(&[LIFTS[0], LIFTS[1], Cancel], |live, window, view, _| live.released(window, view));
        }
    }

    pub(super) fn listen(
        self: &Rc<Self>,
        window: &mut Window,
        view: &Rc<Instance>,
        events: &[ControlEvent],
        handler: Handler,
    ) {
        for &event in events {
            let (live, owner) = (self.clone(), view.clone());
            window.on(view.view(), event, move |window, value| handler(&live, window, &owner, value));
        }
    }

    pub(super) fn later(
        self: &Rc<Self>,
        window: &mut Window,
        view: &Rc<Instance>,
        work: fn(&Rc<Self>, &mut Window, &Rc<Instance>),
    ) {
        let (live, view) = (self.clone(), view.clone());
        window.defer(move |window| work(&live, window, &view));
    }

    /// A bound button with no actions of its own is a toggle.
    pub(super) fn tap(self: &Rc<Self>, window: &mut Window, view: &Rc<Instance>, origin: Origin) {
        let toggle = || view.bind().map(|name| Step::alone(Verb::Toggle(Subject::Name(name))));
        let steps = view.steps(Event::Tap).cloned().or_else(toggle);
        let value = view.bind().map_or_else(|| view.control.own.borrow().clone(), |name| self.get(&name));
        let cause = Cause { origin, value, ..Cause::of_view(view) };
        let guards = self.guards_on_presses(window, view);
        let mut intent = Intent::new(cause).with_act(Act::Tap);
        // A question would take the finger away, so a guarded press and its release wait for the tap.
        if !guards.is_empty() && origin == Origin::Local {
            intent = intent.then(view.steps(Event::Press)).then(view.steps(Event::Release));
            intent.on_failure = OnFailure::CarryOn;
        }
        self.submit(window, intent.then(steps.as_ref()).behind(guards));
    }

    /// A change of this control, with its `on_change`.
    pub(super) fn change_intent(&self, window: &Window, view: &Rc<Instance>, cause: Cause) -> Intent {
        let intent = Intent::new(cause).with_act(Act::Change(view.clone())).then(view.steps(Event::Change));
        let intent = intent.then(view.steps(Event::Tap).filter(|_| self.tap_goes_with_change(window, view)));
        match self.pages_of(view) {
            Some(pages) => intent.then_of(Some(pages.clone()), pages.steps(Event::Change)),
            None => intent,
        }
    }

    fn changed(self: &Rc<Self>, window: &mut Window, view: &Rc<Instance>, value: Option<&Value>) {
        let Some(value) = value else { return };
        let lane = matches!(view.role(), Role::Dragged | Role::Stepped).then(|| lane(view, 0));
        let cause = Cause { lane, value: Some(value.clone()), ..Cause::of_view(view) };
        self.submit(window, self.change_intent(window, view, cause).carried_by(view.steps(Event::Release)));
    }

    pub(super) fn wish(self: &Rc<Self>, window: &mut Window, view: &Rc<Instance>, value: Value) {
        view.control.forget_wish(window);
        if view.control.own.borrow().as_ref().is_some_and(|own| own.matches(&value)) {
            return;
        }
        let (live, owner) = (self.clone(), view.clone());
        let timer = window.after(USUAL_PATIENCE, move |window| {
            owner.control.forget_wish(window);
            live.refresh(window, &owner);
        });
        view.control.wish.replace(Some(Box::new((value, timer))));
    }

    fn propose(self: &Rc<Self>, window: &mut Window, view: &Rc<Instance>, value: Option<&Value>) {
        view.control.proposal.replace(value.cloned());
        self.refresh(window, view);
    }

    fn submit_proposal(self: &Rc<Self>, window: &mut Window, view: &Rc<Instance>) {
        let proposal = view.control.proposal.take();
        let Some(value) = proposal.filter(|value| !self.held(view).0.is_some_and(|old| old.matches(value)))
        else {
            return self.reset_control(window, view);
        };
        let tap = view.steps(Event::Tap).filter(|_| self.tap_goes_with_change(window, view));
        let intent =
            Intent::new(Cause::of_view(view).with_value(Some(value))).with_act(Act::Change(view.clone()));
        let keys = [Event::Press, Event::Change, Event::Release].map(|event| view.steps(event));
        self.submit(window, keys.into_iter().chain([tap]).fold(intent, Intent::then));
    }

    /// Shows what the control really holds, whatever a finger has made of it.
    pub(super) fn reset_control(self: &Rc<Self>, window: &mut Window, view: &Rc<Instance>) {
        view.control.proposal.take();
        if view.role() == Role::Pages {
            self.jump_back(window, view);
        }
        self.refresh(window, view);
    }

    fn explain_inaction(self: &Rc<Self>, window: &mut Window, view: &Rc<Instance>) {
        let is_told = self.is_asking(window) || window.find("toast").is_some();
        if is_told || view.is_gone.get() || self.held(view).1 != Certainty::Unknown {
            return;
        }
        match (view.bind().unwrap_or_else(|| view.id.clone()), view.role()) {
            (name, Role::Toggled) => {
                report(window, &format!("`{name}` is unknown: slide the switch to choose"))
            }
            (name, _) => report(window, &unknown(&name)),
        }
    }
}
