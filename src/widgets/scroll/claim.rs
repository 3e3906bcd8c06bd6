//! Which drags a scrolling view takes, and which it leaves to others.

use std::time::Duration;

use super::scroller::Scroller;
use super::zooming::ZoomPinch;
use super::{ListView, Pages, ScrollView};
use crate::geometry::Axis;
use crate::gestures::{Pan, Swipe};
use crate::ui::{Context, Delay, Gesture, GestureDelegate, RecognizerId, View, ViewId, Window};
use crate::widgets::Modal;

pub(super) type PanAction = fn(&mut Window, &Gesture);

/// Which way fingers can drag the content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Heading {
    Along(Axis),
    Any,
}

impl Heading {
    pub fn of(horizontal: bool, vertical: bool) -> Option<Self> {
        match (horizontal, vertical) {
            (true, true) => Some(Self::Any),
            (true, false) => Some(Self::Along(Axis::Horizontal)),
            (false, true) => Some(Self::Along(Axis::Vertical)),
            (false, false) => None,
        }
    }

    pub fn includes(self, axis: Axis) -> bool {
        self == Self::Any || self == Self::Along(axis)
    }
}

/// The pan of a scrolling view. One whose content fits has none, so it neither delays nor takes a touch.
#[derive(Debug)]
pub(super) struct Claim {
    action: PanAction,
    pan: Option<RecognizerId>,
    settings: Option<(Heading, Duration)>,
}

impl Claim {
    pub fn new(action: PanAction) -> Self {
        Self { action, pan: None, settings: None }
    }

    pub fn heading(&self) -> Option<Heading> {
        self.settings.map(|(heading, _)| heading)
    }

    pub fn set_heading(&mut self, cx: &mut Context, heading: Option<Heading>) {
        let settings = heading.map(|heading| (heading, cx.thresholds().content_delay));
        if std::mem::replace(&mut self.settings, settings) == settings {
            return;
        }
        if let Some(old) = self.pan.take() {
            cx.remove_recognizer(old);
        }
        let Some((heading, delay)) = settings else { return };
        let recognizer = match heading {
            Heading::Along(axis) => Pan::along(axis).patient(),
            Heading::Any => Pan::new(),
        };
        let view = cx.view();
        let pan = cx.add_recognizer(view, recognizer, self.action);
        cx.configure_recognizer(pan, |options| {
            options.delays_began = Delay::AtMost(delay);
            options.delays_ended = false;
        });
        cx.set_gesture_delegate(pan, Manners { view, heading });
        self.pan = Some(pan);
    }
}

/// Calls the view that a gesture is on.
pub(in crate::widgets) fn tell<V: View>(
    window: &mut Window,
    gesture: &Gesture,
    call: fn(&mut V, &mut Context, &Gesture),
) {
    if let Some(view) = window.downcast(gesture.view) {
        window.update(view, |view, cx| call(view, cx, gesture));
    }
}

fn get<V: View>(window: &Window, view: ViewId) -> Option<&V> {
    window.get(window.downcast(view)?)
}

fn scroller_of(window: &Window, view: ViewId) -> Option<&Scroller> {
    (get::<ScrollView>(window, view).map(|view| &view.scroller))
        .or_else(|| get::<ListView>(window, view).map(|view| &view.scroller))
        .or_else(|| get::<Pages>(window, view).map(|view| &view.scroller))
}

struct Manners {
    view: ViewId,
    heading: Heading,
}

impl GestureDelegate for Manners {
    /// At the end of its content it leaves the drag to an outer view that has more to show, or to a sheet.
    fn should_begin(&self, window: &Window, gesture: &Gesture) -> bool {
        let has_room = |view| {
            let movement = window.movement_in_view(gesture.translation, view);
            scroller_of(window, view).is_some_and(|scroller| scroller.has_room_for(movement))
                || get::<Modal>(window, view).is_some_and(|sheet| sheet.gives_to(movement))
        };
        has_room(self.view) || !window.lineage(self.view).skip(1).any(has_room)
    }

    /// An edge pan, a pinch, or a swipe of its content, could never win against a pan that begins sooner.
    fn waits_for(&self, window: &Window, other: RecognizerId) -> bool {
        let Some((other, view)) = window.recognizer(other) else { return false };
        let swipes_its_way = |swipe: &Swipe| self.heading.includes(swipe.direction().outward().main_axis());
        let has_two_fingers = || window.touches().filter(|it| window.is_within(it.view, view)).count() > 1;
        other.downcast_ref::<Pan>().is_some_and(Pan::is_from_edge)
            || (other.downcast_ref::<ZoomPinch>().is_some() && has_two_fingers())
            || (other.downcast_ref::<Swipe>().is_some_and(swipes_its_way)
                && window.is_within(view, self.view))
    }
}
