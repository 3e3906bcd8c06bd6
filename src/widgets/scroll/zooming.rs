//! A scroll view's pinch, which pans while it zooms.

use std::array;
use std::ops::RangeInclusive;

use super::ScrollView;
use super::claim::tell;
use super::scroller::{Pair, Release, pair};
use crate::geometry::{Point, Vector};
use crate::gestures::{Pan, Pinch};
use crate::hid::Phase;
use crate::ui::{
    Context, Gesture, GestureContext, GestureDelegate, GestureState, Recognizer, RecognizerId, TouchEvent,
    ViewId, Window,
};
use crate::widgets::screens::Slide;

const WIDEST_LIMITS: RangeInclusive<f32> = 0.05..=50.0;
/// Past a limit the zoom gives less and less, and never more than this share.
const MOST_GIVE: f32 = 0.25;

#[derive(Debug)]
pub(super) struct Zooming {
    least: f32,
    most: f32,
    /// While fingers have it: the zoom at which they took hold, and the translation that is accounted for.
    grip: Option<(f32, Vector)>,
    rebound: Option<Rebound>,
}

/// The way back from a zoom that is past a limit.
#[derive(Debug)]
struct Rebound {
    from: (f32, Pair),
    to: (f32, Pair),
    slide: Slide,
}

impl Zooming {
    pub fn new(limits: RangeInclusive<f32>) -> Self {
        let sane = |limit: f32| limit.max(*WIDEST_LIMITS.start()).min(*WIDEST_LIMITS.end());
        let least = sane(*limits.start());
        Self { least, most: sane(*limits.end()).max(least), grip: None, rebound: None }
    }

    pub fn clamp(&self, zoom: f32) -> f32 {
        zoom.max(self.least).min(self.most)
    }

    fn rubber_band(&self, zoom: f32) -> f32 {
        let excess = (zoom / self.clamp(zoom)).ln();
        self.clamp(zoom) * (MOST_GIVE * excess / (excess.abs() + 2.0 * MOST_GIVE)).exp()
    }

    pub fn add_recognizer(cx: &mut Context) {
        let view = cx.view();
        let action = |window: &mut Window, gesture: &_| tell(window, gesture, ScrollView::pinch);
        let pinch = cx.add_recognizer(view, ZoomPinch(Pinch::new()), action);
        cx.configure_recognizer(pinch, |options| options.delays_ended = false);
        cx.set_gesture_delegate(pinch, TakesOverFromScroll(view));
    }
}

impl ScrollView {
    /// Zooms about its middle, at once, to the nearest factor that [`Self::with_zoom`] allows.
    pub fn zoom_to(&mut self, cx: &mut Context, zoom: f32) {
        let Some(zooming) = &mut self.zooming else { return };
        (zooming.grip, zooming.rebound) = (None, None);
        let (zoom, frame) = (zooming.clamp(zoom), cx.frame(cx.view()));
        self.scroller.hold_for_zoom();
        let offset = self.resting_offset(cx, zoom, pair(Vector::new(frame.width, frame.height) / 2.0));
        self.scroller.put(cx, zoom, self.spans(cx, zoom), offset);
        self.release(cx, Release::Abandoned);
    }

    /// The offset in range that best keeps the same content at this point of the view.
    fn resting_offset(&self, cx: &Context, zoom: f32, about: Pair) -> Pair {
        let (spans, offset, factor) =
            (self.spans(cx, zoom), self.scroller.offset(), f64::from(zoom / self.zoom()));
        array::from_fn(|axis| spans[axis].clamp((offset[axis] + about[axis]) * factor - about[axis]))
    }

    fn release(&mut self, cx: &mut Context, release: Release) {
        self.fit_content(cx);
        self.carry_on(cx, Some(release));
    }

    fn pinch(&mut self, cx: &mut Context, gesture: &Gesture) {
        let (zoom, corner) = (self.zoom(), cx.own_bounds().origin());
        let Some(zooming) = &mut self.zooming else { return };
        if gesture.state == GestureState::Began {
            // A scroll that was under way has followed the fingers this far.
            let followed = if self.scroller.is_dragged() { gesture.translation } else { Vector::ZERO };
            (zooming.grip, zooming.rebound) = (Some((zoom, followed)), None);
            self.scroller.hold_for_zoom();
        }
        let Some((first, followed)) = zooming.grip.take() else { return };
        let wanted = zooming.rubber_band(first * gesture.scale);
        let in_range = zooming.clamp(wanted);
        zooming.grip = gesture.state.is_active().then_some((first, gesture.translation));
        // Code may have scrolled it meanwhile.
        if !self.scroller.is_held_for_zoom() {
            self.scroller.hold_for_zoom();
        }
        let in_view =
            |point: Point| pair((cx.screen_to_view(point, cx.view()).unwrap_or(corner) - corner) * zoom);
        let [from, to] = [gesture.position + (followed - gesture.translation), gesture.position].map(in_view);
        self.scroller.zoom_about(cx, wanted, self.spans(cx, wanted), [from, to]);
        if gesture.state.is_active() {
            self.carry_on(cx, None);
        } else if wanted != in_range {
            let (from, to) =
                ((wanted, self.scroller.offset()), (in_range, self.resting_offset(cx, in_range, to)));
            if let Some(zooming) = &mut self.zooming {
                zooming.rebound = Some(Rebound { from, to, slide: Slide::starting(cx) });
            }
        } else {
            self.fit_content(cx);
            let finger = if gesture.state == GestureState::Ended { gesture.velocity } else { Vector::ZERO };
            let velocity = self.scroller.fling_velocity(cx, finger);
            self.carry_on(cx, Some(Release::Lifted { time: gesture.time, velocity, travel: [0.0; 2] }));
        }
    }

    pub(super) fn step_rebound(&mut self, cx: &mut Context) {
        let Some(zooming) = &mut self.zooming else { return };
        let Some(Rebound { from, to, slide }) = &mut zooming.rebound else { return };
        slide.step(cx);
        let (left, is_over) = (1.0 - slide.share(), slide.is_at_rest());
        let zoom = to.0 + (from.0 - to.0) * left;
        let offset = array::from_fn(|axis| to.1[axis] + (from.1[axis] - to.1[axis]) * f64::from(left));
        zooming.rebound.take_if(|_| is_over);
        self.scroller.put(cx, zoom, self.spans(cx, zoom), offset);
        if is_over {
            self.release(cx, Release::Abandoned);
        }
    }
}

/// Begins when two fingers spread or move, and then follows any number, down to the last.
pub(super) struct ZoomPinch(Pinch);

impl Recognizer for ZoomPinch {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn touches(&mut self, cx: &mut GestureContext, event: &TouchEvent) {
        let is_possible = cx.state() == GestureState::Possible;
        match event.phase() {
            Phase::Began | Phase::Ended if is_possible => cx.gesture().translation = Vector::ZERO,
            Phase::Began => {}
            _ => Pan::follow(cx, event),
        }
        self.0.touches(cx, event);
        let has_set_off = cx.gesture().translation.length() > cx.thresholds().pan_slop;
        match event.phase() {
            Phase::Moved if !is_possible => cx.change(),
            Phase::Moved if has_set_off && cx.fingers().count() > 1 => cx.begin(),
            _ => {}
        }
    }

    fn reset(&mut self) {
        self.0.reset();
    }
}

struct TakesOverFromScroll(ViewId);

impl GestureDelegate for TakesOverFromScroll {
    fn runs_with(&self, window: &Window, other: RecognizerId) -> bool {
        window
            .recognizer(other)
            .is_some_and(|(other, view)| view == self.0 && other.downcast_ref::<Pan>().is_some())
    }
}
