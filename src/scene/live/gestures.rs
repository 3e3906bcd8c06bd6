//! Attaches the recognizers that a view's `on_` keys ask for, related as a person would expect.

use std::rc::Rc;

use super::Live;
use super::cause::Cause;
use super::intent::Intent;
use super::outbox::lane;
use super::widget::Widget;
use crate::base::value::Value;
use crate::gestures::{LongPress, Pan, Pinch, Rotation, Swipe, Tap};
use crate::scene::file::outline::ViewIndex;
use crate::scene::file::view::Trigger;
use crate::ui::{Gesture, GestureDelegate, GestureState, RecognizerId, ViewId, Window};

struct Manners {
    view: ViewId,
    runs_with_all: bool,
    /// A pan begins after 10 points and a swipe after 50, so a swipe inside pages would never be seen.
    goes_before_pans: bool,
    /// Those of the same view, which are related one by one.
    siblings: Rc<[RecognizerId]>,
}

impl GestureDelegate for Manners {
    fn runs_with(&self, _: &Window, _: RecognizerId) -> bool {
        self.runs_with_all
    }

    fn goes_before(&self, window: &Window, other: RecognizerId) -> bool {
        let is_outer_pan = window.recognizer(other).is_some_and(|(other, its_view)| {
            other.downcast_ref::<Pan>().is_some() && window.is_within(self.view, its_view)
        });
        self.goes_before_pans && !self.runs_with_all && !self.siblings.contains(&other) && is_outer_pan
    }
}

impl Live {
    pub(super) fn attach_recognizers(self: &Rc<Self>, window: &mut Window, index: ViewIndex) {
        let spec = &self.scene.views[index.0];
        let triggers = spec.handlers.iter().map(|&(trigger, _)| trigger).enumerate();
        let attached: Vec<(Trigger, RecognizerId)> = triggers
            .filter_map(|(key, trigger)| Some((trigger, self.attach(window, index, key + 1, trigger)?)))
            .collect();
        let siblings: Rc<[RecognizerId]> = attached.iter().map(|&(_, id)| id).collect();
        for &(trigger, id) in &attached {
            let is_control = self.view(index).widget.is_control();
            window.configure_recognizer(id, |options| {
                *options = spec.touch.gestures.options;
                // A tap on a control is heard as well as, not in place of, what the control does.
                options.cancels_touches &= !(is_control && trigger == Trigger::Tap);
            });
            let (runs_with_all, goes_before_pans) =
                (spec.touch.gestures.simultaneous, matches!(trigger, Trigger::Swipe(_)));
            window.set_gesture_delegate(
                id,
                Manners {
                    view: self.view(index).id,
                    runs_with_all,
                    goes_before_pans,
                    siblings: siblings.clone(),
                },
            );
            for &(other_trigger, other) in attached.iter().filter(|&&(_, other)| other != id) {
                use Trigger::*;
                match (trigger, other_trigger) {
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
        index: ViewIndex,
        key: usize,
        trigger: Trigger,
    ) -> Option<RecognizerId> {
        let (live, mounted) = (self.clone(), self.view(index));
        let action = move |window: &mut Window, gesture: &Gesture| {
            live.recognized(window, index, key, trigger, gesture)
        };
        let wanted_fingers = self.scene.views[index.0].touch.gestures.fingers;
        let (view, fingers) = (mounted.id, wanted_fingers.unwrap_or(1));
        Some(match trigger {
            Trigger::Tap if matches!(mounted.widget, Widget::Button(_) | Widget::List(..)) => return None,
            Trigger::Tap if self.tap_goes_with_change(window, index) => return None,
            Trigger::Tap => window.add_recognizer(view, Tap::new().fingers(fingers), action),
            Trigger::DoubleTap => window.add_recognizer(view, Tap::new().taps(2).fingers(fingers), action),
            Trigger::LongPress => window.add_recognizer(view, LongPress::new().fingers(fingers), action),
            Trigger::Swipe(edge) => {
                window.add_recognizer(view, Swipe::towards(edge).fingers(fingers), action)
            }
            Trigger::EdgePan(edge) => window.add_recognizer(view, Pan::from_edge(edge), action),
            Trigger::Pan => window.add_recognizer(
                view,
                Pan::new().fingers(fingers..=wanted_fingers.unwrap_or(usize::MAX)),
                action,
            ),
            Trigger::Pinch => window.add_recognizer(view, Pinch::new(), action),
            Trigger::Rotate => window.add_recognizer(view, Rotation::new(), action),
            Trigger::Press | Trigger::Release | Trigger::Change | Trigger::Submit => return None,
        })
    }

    fn recognized(
        self: &Rc<Self>,
        window: &mut Window,
        index: ViewIndex,
        key: usize,
        trigger: Trigger,
        gesture: &Gesture,
    ) {
        let is_continuous = matches!(trigger, Trigger::Pan | Trigger::Pinch | Trigger::Rotate);
        let fires = match trigger {
            Trigger::LongPress | Trigger::EdgePan(_) => gesture.state == GestureState::Began,
            // A guarded one asks once, of where it ended.
            _ if !self.guards_on(window, index, trigger).is_empty() => gesture.state == GestureState::Ended,
            _ => gesture.state != GestureState::Cancelled,
        };
        if !fires {
            return;
        }
        let rounded = |number: f32| Value::from((f64::from(number) * 1000.0).round() / 1000.0);
        let value = match trigger {
            Trigger::Pinch => Some(rounded(gesture.scale)),
            Trigger::Rotate => Some(rounded(gesture.rotation)),
            _ => None,
        };
        window.trace_action(gesture.view, trigger.event(), value.as_ref());
        let cause = Cause {
            translation: Some(gesture.translation),
            lane: is_continuous.then(|| lane(index, key)),
            ..Cause::of_view(index).with_value(value)
        };
        self.submit(window, Intent::new(cause).then(self.scene.views[index.0].steps(trigger)));
    }
}
