//! Turns what a finger does to a control into intents.
//!
//! A control with a guard on any of its keys only proposes while it is worked, and asks once, at the end.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::Live;
use super::actions::report;
use super::cause::{Cause, unknown};
use super::intent::{Act, Intent, OnFailure};
use super::outbox::lane;
use super::widget::Widget;
use crate::base::value::Value;
use crate::base::wiring::Origin;
use crate::scene::file::actions::{Step, Verb};
use crate::scene::file::kind::Kind;
use crate::scene::file::outline::ViewIndex;
use crate::scene::file::view::Trigger;
use crate::ui::{ControlEvent, Window};
use crate::widgets::Certainty;

const LIFTS: [ControlEvent; 2] = [ControlEvent::UpInside, ControlEvent::UpOutside];

type Handler = fn(&Rc<Live>, &mut Window, ViewIndex, Option<&Value>);

#[derive(Default)]
pub(super) struct Control {
    /// What it holds, if it is bound to no value.
    pub own: RefCell<Option<Value>>,
    /// Where a finger has taken it, short of the gate.
    pub proposal: RefCell<Option<Value>>,
    /// Whether its text has changed since editing began.
    pub is_edited: Cell<bool>,
}

impl Control {
    pub fn holding(own: Option<Value>) -> Self {
        Self { own: RefCell::new(own), ..Self::default() }
    }
}

impl Live {
    pub(super) fn connect_control(self: &Rc<Self>, window: &mut Window, index: ViewIndex) {
        let (mounted, spec) = (self.view(index), &self.scene.views[index.0]);
        let is_guarded = self.is_guarded(window, index);
        let follows_presses = match mounted.widget {
            Widget::Slider(_) => !is_guarded,
            _ => spec.hears_presses() && self.guards_on_presses(window, index).is_empty(),
        };
        let mut on = |events: &[ControlEvent], handler: Handler| self.listen(window, index, events, handler);
        use ControlEvent::{Cancel, Down, PrimaryAction, UpInside, ValueChanged};
        match mounted.widget {
            Widget::Button(_) => {
                on(&[PrimaryAction], |live, window, index, _| live.tap(window, index, Origin::Local));
            }
            Widget::Slider(_) | Widget::Stepper(_) if is_guarded => {
                on(&[ValueChanged], Self::propose);
                // The finger's last change is reported after its lift.
                on(&LIFTS, |live, window, index, _| live.later(window, index, Self::submit_proposal));
                on(&[Cancel], |live, window, index, _| live.reset_control(window, index));
            }
            Widget::Slider(_) | Widget::Switch(_) | Widget::Stepper(_) | Widget::Segmented(_) => {
                on(&[ValueChanged], Self::changed);
            }
            Widget::Pages(_) => on(&[ValueChanged], |live, window, index, position| {
                let position = position.and_then(Value::as_number).unwrap_or(0.0) as usize;
                let page = live.shown_pages(window, index).nth(position);
                let id = page.map(|page| live.scene.views[page.0].id.as_str().into());
                live.changed(window, index, id.as_ref());
            }),
            Widget::TextField(_) => return self.connect_field(window, index),
            _ => return,
        }
        if matches!(mounted.widget, Widget::Switch(_) | Widget::Stepper(_)) && spec.bind.is_some() {
            on(&[UpInside], |live, window, index, _| live.later(window, index, Self::explain_inaction));
        }
        if follows_presses {
            on(&[Down], |live, window, index, _| live.pressed(window, index));
            on(&[LIFTS[0], LIFTS[1], Cancel], |live, window, index, _| live.released(window, index));
        }
    }

    pub(super) fn listen(
        self: &Rc<Self>,
        window: &mut Window,
        index: ViewIndex,
        events: &[ControlEvent],
        handler: Handler,
    ) {
        for &event in events {
            let live = self.clone();
            window.on(self.view(index).id, event, move |window, value| handler(&live, window, index, value));
        }
    }

    pub(super) fn later(
        self: &Rc<Self>,
        window: &mut Window,
        index: ViewIndex,
        work: fn(&Rc<Self>, &mut Window, ViewIndex),
    ) {
        let live = self.clone();
        window.defer(move |window| work(&live, window, index));
    }

    /// A bound button with no actions of its own is a toggle.
    pub(super) fn tap(self: &Rc<Self>, window: &mut Window, index: ViewIndex, origin: Origin) {
        let spec = &self.scene.views[index.0];
        let toggle = || spec.bind.as_ref().map(|name| Step::alone(Verb::Toggle(name.clone())));
        let steps = spec.steps(Trigger::Tap).cloned().or_else(toggle);
        let value = spec.bind.as_ref().and_then(|name| self.get(name));
        let cause = Cause { origin, value, ..Cause::of_view(index) };
        let guards = self.guards_on_presses(window, index);
        let mut intent = Intent::new(cause).with_act(Act::Tap);
        // A question would take the finger away, so a guarded press and its release wait for the tap.
        if !guards.is_empty() && origin == Origin::Local {
            intent = intent.then(spec.steps(Trigger::Press)).then(spec.steps(Trigger::Release));
            intent.on_failure = OnFailure::CarryOn;
        }
        self.submit(window, intent.then(steps.as_ref()).behind(guards));
    }

    /// A change of this control, with its `on_change`.
    pub(super) fn change_intent(&self, window: &Window, index: ViewIndex, cause: Cause) -> Intent {
        let spec = &self.scene.views[index.0];
        let intent = Intent::new(cause).with_act(Act::Change(index)).then(spec.steps(Trigger::Change));
        let intent =
            intent.then(spec.steps(Trigger::Tap).filter(|_| self.tap_goes_with_change(window, index)));
        match spec.kind {
            Kind::Tabs { pages, .. } => {
                intent.then_of(Some(pages), self.scene.views[pages.0].steps(Trigger::Change))
            }
            _ => intent,
        }
    }

    fn changed(self: &Rc<Self>, window: &mut Window, index: ViewIndex, value: Option<&Value>) {
        let Some(value) = value else { return };
        let is_throttled = matches!(self.view(index).widget, Widget::Slider(_) | Widget::Stepper(_));
        let lane = is_throttled.then(|| lane(index, 0));
        let cause = Cause { lane, value: Some(value.clone()), ..Cause::of_view(index) };
        let release = self.scene.views[index.0].steps(Trigger::Release);
        self.submit(window, self.change_intent(window, index, cause).carried_by(release));
    }

    fn propose(self: &Rc<Self>, window: &mut Window, index: ViewIndex, value: Option<&Value>) {
        self.view(index).control.proposal.replace(value.cloned());
        self.refresh(window, index);
    }

    fn submit_proposal(self: &Rc<Self>, window: &mut Window, index: ViewIndex) {
        let proposal = self.view(index).control.proposal.take();
        let Some(value) = proposal.filter(|value| !self.shown(index).0.is_some_and(|old| old.matches(value)))
        else {
            return self.reset_control(window, index);
        };
        let spec = &self.scene.views[index.0];
        let tap = spec.steps(Trigger::Tap).filter(|_| self.tap_goes_with_change(window, index));
        let intent = Intent::new(Cause::of_view(index).with_value(Some(value))).with_act(Act::Change(index));
        let keys = [Trigger::Press, Trigger::Change, Trigger::Release].map(|trigger| spec.steps(trigger));
        self.submit(window, keys.into_iter().chain([tap]).fold(intent, Intent::then));
    }

    /// Shows what the control really holds, whatever a finger has made of it.
    pub(super) fn reset_control(self: &Rc<Self>, window: &mut Window, index: ViewIndex) {
        let mounted = self.view(index);
        mounted.control.proposal.take();
        // A page that is not to be seen must not slide away at leisure.
        if let (&Widget::Pages(pages), (Some(id), _)) = (&mounted.widget, self.shown(index))
            && let Some(page) = self.page_position(window, index, &id)
            && window.get(pages).is_some_and(|pages| pages.page() != page)
        {
            window.update(pages, |pages, cx| pages.jump_to(cx, page));
        }
        self.refresh(window, index);
    }

    fn explain_inaction(self: &Rc<Self>, window: &mut Window, index: ViewIndex) {
        let (Some(name), Certainty::Unknown) = (&self.scene.views[index.0].bind, self.shown(index).1) else {
            return;
        };
        match self.view(index).widget {
            _ if self.is_asking(window) || window.find("toast").is_some() => {}
            Widget::Switch(_) => report(window, &format!("`{name}` is unknown: slide the switch to choose")),
            _ => report(window, &unknown(name)),
        }
    }
}
