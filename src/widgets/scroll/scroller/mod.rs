//! What scroll views, pages and lists share: following a finger, and moving on without one.

mod fingers;
mod zoom;

use std::array;
use std::time::Duration;

use smallvec::SmallVec;

use super::claim::{Claim, Heading, PanAction};
use super::physics::{Deceleration, Motion, Span, State};
use crate::base::time::Timestamp;
use crate::geometry::{Axis, Point, Rect, Transform, Vector};
use crate::hid::TouchId;
use crate::ui::Context;

/// A spring this near its target looks still, so a touch goes to the content.
const NEARLY_THERE: f64 = 20.0;
/// A fling counts from the lift, which is told late, but catches up by no more than this.
const LONGEST_CATCH_UP: Duration = Duration::from_millis(50);

/// Along x, then along y.
pub(super) type Pair = [f64; 2];

pub(super) fn pair(vector: Vector) -> Pair {
    [vector.x.into(), vector.y.into()]
}

pub(super) fn point([x, y]: Pair) -> Point {
    Point::new(x as f32, y as f32)
}

#[derive(Debug)]
pub(super) struct Scroller {
    pub deceleration: Deceleration,
    lanes: [Lane; 2],
    claim: Claim,
    drag: Option<Drag>,
    /// Fingers that landed on it while it moved, and hold it still.
    holders: SmallVec<[TouchId; 2]>,
    /// The latest touch on it stopped it, and so means nothing else.
    was_caught: bool,
    is_fast: bool,
    request: Option<(Request, Age)>,
    /// The offset as the screen shows it.
    drawn: Pair,
    /// The offset of the content that is at y = 0 among its children.
    anchor: f64,
    /// None if it cannot zoom. Offsets and spans are in the view's points, and so grow with it.
    zoom: Option<f32>,
    /// Where the offset would be with no rubber band, while a pinch has the content.
    pinch_pull: Option<Pair>,
}

/// One axis.
#[derive(Clone, Copy, Debug, Default)]
struct Lane {
    span: Span,
    state: State,
    motion: Option<(Timestamp, Motion)>,
}

#[derive(Clone, Copy, Debug)]
struct Drag {
    touch: Option<TouchId>,
    /// The gesture's translation that is accounted for.
    translation: Vector,
    /// Where the offset would be with no rubber band, at first and now.
    first_pull: Pair,
    pull: Pair,
}

/// A move that code asked for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Request {
    Jump(Pair),
    Glide(Pair),
    Reveal(Rect),
}

/// A request is kept until layout has had its turn, since it may be for content that was just added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Age {
    BeforeLayout,
    AfterLayout,
}

/// How the last finger let go. The owner answers with [`Scroller::coast`] or [`Scroller::glide`].
#[derive(Clone, Copy, Debug)]
#[must_use]
pub(super) enum Release {
    /// With the offset changing this fast, after a drag that changed it by this much.
    Lifted { time: Timestamp, velocity: Pair, travel: Pair },
    /// The drag was cancelled, or never began.
    Abandoned,
}

impl Release {
    pub fn velocity(self) -> Pair {
        match self {
            Self::Lifted { velocity, .. } => velocity,
            Self::Abandoned => [0.0; 2],
        }
    }

    fn time(self, now: Timestamp) -> Timestamp {
        match self {
            Self::Lifted { time, .. } => time.clamp(now - LONGEST_CATCH_UP, now),
            Self::Abandoned => now,
        }
    }
}

impl Scroller {
    pub fn new(on_pan: PanAction) -> Self {
        Self {
            deceleration: Deceleration::Normal,
            lanes: Default::default(),
            claim: Claim::new(on_pan),
            drag: None,
            holders: SmallVec::new(),
            was_caught: false,
            is_fast: false,
            request: None,
            drawn: [0.0; 2],
            anchor: 0.0,
            zoom: None,
            pinch_pull: None,
        }
    }

    pub fn offset(&self) -> Pair {
        self.lanes.map(|lane| lane.state.offset)
    }

    pub fn drawn(&self) -> Pair {
        self.drawn
    }

    pub fn spans(&self) -> [Span; 2] {
        self.lanes.map(|lane| lane.span)
    }

    pub fn heading(&self) -> Option<Heading> {
        self.claim.heading()
    }

    /// Whether a finger has it or it is moving.
    pub fn is_busy(&self) -> bool {
        self.is_held() || self.lanes.iter().any(|lane| lane.motion.is_some())
    }

    pub fn is_held(&self) -> bool {
        self.drag.is_some() || self.pinch_pull.is_some() || !self.holders.is_empty()
    }

    /// Whether a finger that moves by `movement`, in the view's coordinates, uncovers more content.
    pub fn has_room_for(&self, movement: Vector) -> bool {
        let axis = movement.main_axis();
        let Lane { span, state, .. } = self.lanes[index(axis)];
        let has_room = if movement.along(axis) < 0.0 { state.offset < span.end } else { state.offset > 0.0 };
        has_room && self.heading().is_some_and(|heading| heading.includes(axis))
    }

    /// Takes in the size of the content, and which way fingers may now drag it.
    pub fn resize(&mut self, cx: &mut Context, spans: [Span; 2], heading: Option<Heading>) {
        self.claim.set_heading(cx, heading);
        let (before, is_held) = (self.offset(), self.is_held());
        for (lane, span) in self.lanes.iter_mut().zip(spans).filter(|(lane, span)| lane.span != *span) {
            lane.span = span;
            match &mut lane.motion {
                Some((_, Motion::Spring { target, .. })) if span.excess(*target) == 0.0 => {}
                Some((start, motion)) => {
                    (*start, *motion) = (cx.now(), Motion::release(lane.state, span, self.deceleration))
                }
                None if is_held => {}
                None => lane.state.offset = span.clamp(lane.state.offset),
            }
        }
        match self.request {
            Some((request, age)) => self.obey(cx, request, age),
            None => self.show_offset(cx),
        }
        if self.offset() != before {
            self.trace(cx);
        }
    }

    pub fn set_anchor(&mut self, cx: &mut Context, anchor: f64) {
        self.anchor = anchor;
        self.show(cx, self.drawn);
    }

    pub fn ask(&mut self, cx: &mut Context, request: Request) {
        let before = self.offset();
        self.obey(cx, request, Age::BeforeLayout);
        cx.request_frame();
        if self.offset() != before {
            self.trace(cx);
        }
    }

    /// Jumps just far enough to show `area`, which is in the view's coordinates.
    pub fn jump_to_show(&mut self, cx: &mut Context, area: Rect) {
        let bounds = cx.own_bounds();
        let across = (area.right() - bounds.right()).max(0.0).min(area.x - bounds.x);
        let down = (area.bottom() - bounds.bottom()).max(0.0).min(area.y - bounds.y);
        if across != 0.0 || down != 0.0 {
            let [x, y] = self.drawn();
            self.ask(
                cx,
                Request::Jump([x + f64::from(across * self.zoom()), y + f64::from(down * self.zoom())]),
            );
        }
    }

    fn obey(&mut self, cx: &mut Context, request: Request, age: Age) {
        let velocity = self.lanes.map(|lane| lane.state.velocity);
        match request {
            Request::Jump(offset) => {
                for (lane, offset) in self.lanes.iter_mut().zip(offset) {
                    (lane.state, lane.motion) =
                        (State { offset: lane.span.clamp(offset), velocity: 0.0 }, None);
                }
                let offset = self.offset();
                self.drag = self.drag.map(|drag| Drag { first_pull: offset, pull: offset, ..drag });
                self.is_fast = false;
                self.show(cx, offset);
            }
            Request::Glide(target) => self.start(cx, cx.now(), self.glides(target, velocity)),
            Request::Reveal(rect) => {
                let rect = Transform::scale(self.zoom()).bounding_box(rect);
                let edges = [(rect.x, rect.right()), (rect.y, rect.bottom())];
                let target = array::from_fn(|axis| {
                    let (Lane { span, state, .. }, (start, end)) = (self.lanes[axis], edges[axis]);
                    state.offset.max(f64::from(end) - span.viewport).min(start.into())
                });
                self.start(cx, cx.now(), self.glides(target, velocity));
            }
        }
        self.request = Some((request, age));
    }

    /// Where [`Self::coast`] would come to rest.
    pub fn landing(&self, release: Release) -> Pair {
        self.coasts(release).map(Motion::landing)
    }

    pub fn coast(&mut self, cx: &mut Context, release: Release) {
        self.start(cx, release.time(cx.now()), self.coasts(release));
    }

    pub fn glide(&mut self, cx: &mut Context, target: Pair, release: Release) {
        self.start(cx, release.time(cx.now()), self.glides(target, release.velocity()));
    }

    fn coasts(&self, release: Release) -> [Motion; 2] {
        self.motions(release.velocity(), |_, from, span| Motion::release(from, span, self.deceleration))
    }

    fn glides(&self, target: Pair, velocity: Pair) -> [Motion; 2] {
        self.motions(velocity, |axis, from, span| Motion::glide(from, span.clamp(target[axis])))
    }

    fn motions(&self, velocity: Pair, motion: impl Fn(usize, State, Span) -> Motion) -> [Motion; 2] {
        array::from_fn(|axis| {
            let Lane { span, state, .. } = self.lanes[axis];
            motion(axis, State { velocity: velocity[axis], ..state }, span)
        })
    }

    fn start(&mut self, cx: &mut Context, time: Timestamp, motions: [Motion; 2]) {
        (self.drag, self.request, self.pinch_pull) = (None, None, None);
        self.holders.clear();
        for (lane, motion) in self.lanes.iter_mut().zip(motions) {
            lane.motion = Some((time, motion));
        }
        self.step(cx);
    }

    fn stop(&mut self) {
        self.lanes.iter_mut().for_each(|lane| (lane.motion, lane.state.velocity) = (None, 0.0));
        (self.is_fast, self.request) = (false, None);
    }

    pub fn frame(&mut self, cx: &mut Context) {
        self.request = self.request.filter(|&(_, age)| age == Age::BeforeLayout).map(|(request, _)| {
            cx.request_frame();
            (request, Age::AfterLayout)
        });
        let Some(drag) = self.drag else { return self.step(cx) };
        let Some(smoothing) = drag.touch.and_then(|touch| cx.smoothing(touch)) else {
            return self.show(cx, self.offset());
        };
        let lead = self.along_heading(self.in_view(cx, smoothing));
        let drawn = array::from_fn(|axis| {
            let (first, pull) = (drag.first_pull[axis], drag.pull[axis]);
            let smoothed = pull - lead[axis];
            // Smoothing looks back in time, which at first is to before the drag began.
            self.lanes[axis].span.rubber_band(if (smoothed - first) * (pull - first) > 0.0 {
                smoothed
            } else {
                first
            })
        });
        self.show(cx, drawn);
        cx.request_frame();
    }

    fn step(&mut self, cx: &mut Context) {
        let (before, slowest) = (self.offset(), f64::from(cx.thresholds().slowest_fling));
        self.is_fast = false;
        for lane in &mut self.lanes {
            let Some((start, motion)) = lane.motion else { continue };
            let state = motion.at((cx.now() - start).as_secs_f64());
            lane.state = state.unwrap_or(State { offset: motion.landing(), velocity: 0.0 });
            lane.motion = state.and(lane.motion);
            let is_coasting =
                matches!(motion, Motion::Coast { .. }) && lane.span.excess(lane.state.offset) == 0.0;
            self.is_fast |= (is_coasting && lane.state.velocity.abs() > slowest)
                || (lane.state.offset - motion.landing()).abs() > NEARLY_THERE;
            if state.is_some() {
                cx.request_frame();
            }
        }
        self.show(cx, self.offset());
        if self.offset() != before {
            self.trace(cx);
        }
    }

    /// During a drag only frames do, so that smoothing does not move the content to and fro.
    fn show_offset(&mut self, cx: &mut Context) {
        if self.drag.is_none() {
            self.show(cx, self.offset());
        }
    }

    fn show(&mut self, cx: &mut Context, offset: Pair) {
        if std::mem::replace(&mut self.drawn, offset) != offset {
            cx.redraw();
        }
        let (view, zoom) = (cx.view(), f64::from(self.zoom()));
        cx.set_zoom(view, self.zoom());
        cx.set_bounds_origin(view, point([offset[0] / zoom, (offset[1] - self.anchor) / zoom]));
    }

    fn trace(&self, cx: &Context) {
        cx.trace_zoomed_scroll(cx.view(), point(self.offset()), self.zoom);
    }
}

fn index(axis: Axis) -> usize {
    usize::from(axis == Axis::Vertical)
}
