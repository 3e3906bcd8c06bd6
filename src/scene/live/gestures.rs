//! Attaches the recognizers that a view's `on_` keys ask for, related as a person would expect.

use std::rc::Rc;

use super::cause::Cause;
use super::instance::Instance;
use super::intent::Intent;
use super::outbox::lane;
use super::{Live, StagedScene};
use crate::base::value::Value;
use crate::gestures::{LongPress, Pan, Pinch, Rotation, Swipe, Tap};
use crate::scene::expression::Format;
use crate::scene::keys::Place;
use crate::scene::kinds::{Event, Role};
use crate::ui::{Gesture, GestureDelegate, GestureState, RecognizerId, Touch, ViewId, Window};

struct Manners {
    view: ViewId,
    runs_with_all: bool,
    /// A pan begins after 10 points and a swipe after 50, so a swipe inside pages would never be seen.
    goes_before_pans: bool,
    /// A view inside that has `handles_touches` keeps a single tap, as a stock control does.
    yields_to_handlers: bool,
    /// Those of the same view, which are related one by one.
    siblings: Rc<[RecognizerId]>,
}

impl GestureDelegate for Manners {
    fn should_receive(&self, window: &Window, touch: &Touch) -> bool {
        !(self.yields_to_handlers && window.is_handled_below(touch.view, self.view))
    }

    fn runs_with(&self, _: &Window, _: RecognizerId) -> bool {
        self.runs_with_all
    }

    fn goes_before(&self, window: &Window, other: RecognizerId) -> bool {
        let is_outer_pan = window.recognizer(other).is_some_and(|(other, its_view)| {
            other.downcast_ref::<Pan>().is_some_and(|pan| !pan.is_going_back())
                && window.is_within(self.view, its_view)
        });
        self.goes_before_pans && !self.runs_with_all && !self.siblings.contains(&other) && is_outer_pan
    }
}

fn is_single_tap(view: &Instance, event: Event) -> bool {
    event == Event::Tap && view.template.touch.gestures.fingers.unwrap_or(1) == 1
}

impl StagedScene {
    /// For `check`: the views whose `handles_touches` lets a tap through, as format 1 always has.
    pub(in crate::scene) fn leaking_taps(&self) -> Vec<(Place, String)> {
        let takes_tap = |view: &Instance| view.steps(Event::Tap).is_some() && is_single_tap(view, Event::Tap);
        let is_plain = |view: &Instance| matches!(view.role(), Role::Plain | Role::Text | Role::Meter);
        let handlers = self.live.instances.borrow().select(|view| {
            let is_old = self.live.scene.format == Format::One;
            is_old && view.template.touch.handles_touches && is_plain(view) && !takes_tap(view)
        });
        let leak = |view: &Rc<Instance>| {
            let outer = view
                .ancestors()
                .find(|it| takes_tap(it) && !matches!(it.role(), Role::Tapped | Role::Rows))?;
            let cause = format!(
                "a tap on this view still fires the `on_tap` of `{}`. In format 2 `handles_touches` keeps the tap, \
                 and `kind = \"popup\"` is a card that only a tap outside closes",
                outer.id
            );
            Some((view.template.place.clone(), cause))
        };
        handlers.iter().filter_map(leak).collect()
    }
}

impl Live {
    pub(super) fn attach_recognizers(self: &Rc<Self>, window: &mut Window, view: &Rc<Instance>) {
        let spec = &view.template;
        let events = spec.handlers.iter().map(|&(event, _)| event).enumerate();
        let attached: Vec<(Event, RecognizerId)> = events
            .filter_map(|(key, event)| Some((event, self.attach(window, view, key + 1, event)?)))
            .collect();
        let siblings: Rc<[RecognizerId]> = attached.iter().map(|&(_, id)| id).collect();
        for &(event, id) in &attached {
            let is_control = view.role().is_control();
            window.configure_recognizer(id, |options| {
                *options = spec.touch.gestures.options;
                // A tap on a control is heard as well as, not in place of, what the control does.
                options.cancels_touches &= !(is_control && event == Event::Tap);
            });
            let (runs_with_all, goes_before_pans) =
                (spec.touch.gestures.simultaneous, matches!(event, Event::Swipe(_)));
            let yields_to_handlers = self.scene.format != Format::One && is_single_tap(view, event);
            let siblings = siblings.clone();
            window.set_gesture_delegate(
                id,
                Manners { view: view.view(), runs_with_all, goes_before_pans, yields_to_handlers, siblings },
            );
            for &(other_event, other) in attached.iter().filter(|&&(_, other)| other != id) {
                use Event::*;
                match (event, other_event) {
                    (Tap, DoubleTap) | (Pan | Swipe(_), EdgePan(_)) => _ = window.require_to_fail(id, other),
                    (Pan | Pinch | Rotate | Swipe(_), Pan | Pinch | Rotate) => {
                        window.allow_together(id, other)
                    }
                    _ => {}
                }
            }
        }
    }

    /// None for a key that a control's own events serve.
    fn attach(
        self: &Rc<Self>,
        window: &mut Window,
        view: &Rc<Instance>,
        key: usize,
        event: Event,
    ) -> Option<RecognizerId> {
        let (live, owner) = (self.clone(), view.clone());
        let action = move |window: &mut Window, gesture: &Gesture| {
            live.recognized(window, &owner, key, event, gesture)
        };
        let wanted_fingers = view.template.touch.gestures.fingers;
        let (instance, view, fingers) = (view, view.view(), wanted_fingers.unwrap_or(1));
        Some(match event {
            Event::Tap if matches!(instance.role(), Role::Tapped | Role::Rows) => return None,
            Event::Tap if self.tap_goes_with_change(window, instance) => return None,
            Event::Tap => window.add_recognizer(view, Tap::new().fingers(fingers), action),
            Event::DoubleTap => window.add_recognizer(view, Tap::new().taps(2).fingers(fingers), action),
            Event::LongPress => window.add_recognizer(view, LongPress::new().fingers(fingers), action),
            Event::Swipe(edge) => window.add_recognizer(view, Swipe::towards(edge).fingers(fingers), action),
            Event::EdgePan(edge) => window.add_recognizer(view, Pan::from_edge(edge), action),
            Event::Pan => window.add_recognizer(
                view,
                Pan::new().fingers(fingers..=wanted_fingers.unwrap_or(usize::MAX)),
                action,
            ),
            Event::Pinch => window.add_recognizer(view, Pinch::new(), action),
            Event::Rotate => window.add_recognizer(view, Rotation::new(), action),
            Event::Press | Event::Release | Event::Change | Event::Submit => return None,
            Event::Appear | Event::Disappear => return None,
        })
    }

    fn recognized(
        self: &Rc<Self>,
        window: &mut Window,
        view: &Rc<Instance>,
        key: usize,
        event: Event,
        gesture: &Gesture,
    ) {
        let is_continuous = matches!(event, Event::Pan | Event::Pinch | Event::Rotate);
        let fires = match event {
            Event::LongPress | Event::EdgePan(_) => gesture.state == GestureState::Began,
            // A guarded one asks once, of where it ended.
            _ if !self.guards_on(window, view, event).is_empty() => gesture.state == GestureState::Ended,
            _ => gesture.state != GestureState::Cancelled,
        };
        if !fires {
            return;
        }
        let rounded = |number: f32| Value::from((f64::from(number) * 1000.0).round() / 1000.0);
        let value = match event {
            Event::Pinch => Some(rounded(gesture.scale)),
            Event::Rotate => Some(rounded(gesture.rotation)),
            _ => None,
        };
        window.trace_action(gesture.view, event.word(), value.as_ref());
        let cause = Cause {
            translation: Some(gesture.translation),
            lane: is_continuous.then(|| lane(view, key)),
            ..Cause::of_view(view).with_value(value)
        };
        self.submit(window, Intent::new(cause).then(view.steps(event)));
    }
}
