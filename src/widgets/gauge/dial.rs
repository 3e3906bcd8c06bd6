use super::face::FULL_TURN;
use super::ring::Ring;
use super::{Gauge, GaugeFace};
use crate::base::locale::Locale;
use crate::draw::Canvas;
use crate::geometry::{Axis, Point, Rect, Size, Vector};
use crate::hid::{Phase, TouchId};
use crate::ui::{
    Context, ControlEvent, Gesture, Look, Placement, Probe, Recognizer, Responder, Response, Touch,
    TouchEvent, View, ViewId,
};
use crate::widgets::grasp::{Grasp, Keeps};
use crate::widgets::slider::{FINEST_NOTCH, draw_round_knob};
use crate::widgets::{Certainty, NumberRange, Tracked};

const NATURAL_SIZE: Size = Size::new(104.0, 104.0);
const SMALLEST_KNOB: f32 = 26.0;
/// How far the knob stands out on each side of the arc.
const KNOB_RIM: f32 = 4.0;
/// How far from the knob, or from the middle of the arc, a finger still means it.
const REACH: f32 = 24.0;
/// In radii: the middle that no touch sets, and the part of it in which a finger's angle means nothing.
const MIDDLE: f32 = 0.62;
const HUB: f32 = 0.35;

/// A [`Gauge`] that a finger turns, by its knob or by touching its arc. It emits `ValueChanged` as it goes.
///
/// It stops at its ends, however far the finger goes on. Its circle is always in the middle of the view, and
/// children that lie over its centre take the place of its number.
#[derive(Clone, Debug)]
#[must_use]
pub struct Dial {
    gauge: Gauge,
    grasp: Grasp,
    grip: Option<Grip>,
    /// As of the last layout: what is inside its padding, whether it has a background, and whether a child
    /// hides its centre.
    room: Rect,
    is_backed: bool,
    is_covered: bool,
}

#[derive(Clone, Copy, Debug)]
struct Grip {
    touch: TouchId,
    location: Point,
    /// From the start of the arc. It runs on past either end, and has to come back before the knob moves.
    degrees: f32,
}

impl Dial {
    /// A dial at the start of `range`.
    pub fn new(range: NumberRange) -> Self {
        let gauge = Gauge { value: Some(range.min()), ..Gauge::new(range) };
        Self {
            gauge,
            grasp: Grasp::default(),
            grip: None,
            room: Rect::ZERO,
            is_backed: false,
            is_covered: false,
        }
    }

    pub(crate) fn set_range(&mut self, range: NumberRange) {
        self.gauge.set_range(range);
    }

    /// Changes its shape and its markings.
    pub fn set_face(&mut self, face: GaugeFace) {
        self.gauge.set_face(face);
    }

    /// Puts a dot on the arc for a second number, such as a thermostat's present reading.
    pub fn set_mark(&mut self, mark: impl Into<Option<f64>>) {
        self.gauge.set_mark(mark);
    }

    /// Shows a few words under the number.
    pub fn set_caption(&mut self, caption: impl Into<String>) {
        self.gauge.set_caption(caption);
    }

    /// Shows this in place of the bare number.
    pub fn set_text(&mut self, text: impl Into<String>) {
        self.gauge.set_text(text);
    }

    /// The number that it is turned to.
    pub fn value(&self) -> f64 {
        self.gauge.value.unwrap_or(self.gauge.range.min())
    }

    /// Moves the knob, unless a finger holds it.
    pub fn set_value(&mut self, value: f64) {
        if !self.is_held() {
            self.gauge.set_value(self.gauge.range.clamp(value));
        }
    }

    /// Says how far its value can be believed.
    pub fn set_certainty(&mut self, certainty: Certainty) {
        self.gauge.set_certainty(certainty);
    }

    /// Whether a finger is on its arc.
    pub fn is_held(&self) -> bool {
        self.grip.is_some()
    }

    pub(in crate::widgets) fn reading(&self, locale: &Locale) -> Option<String> {
        self.shows_words().then(|| self.gauge.reading(locale))
    }

    fn shows_words(&self) -> bool {
        !self.is_covered || self.gauge.text.is_some()
    }

    /// It leaves room for the knob.
    fn ring(&self, room: Rect) -> Ring {
        let side = room.width.min(room.height);
        let Ring { center, thickness, face, .. } = Ring::new(room.center(), side, self.gauge.face);
        Ring { center, diameter: side - (knob_side(thickness) - thickness), thickness, face }
    }

    fn step(&mut self, cx: &mut Context, Tracked { touch, location, .. }: Tracked) {
        let (ring, range) = (self.ring(self.room), self.gauge.range);
        let (sweep, has_knob) = (ring.face.sweep_degrees(), self.gauge.certainty != Certainty::Unknown);
        let mut has_turned = false;
        // The newest finger has the knob: the one before may have lifted, with its end still held back.
        if let Some(under_finger) = landing(ring, location).filter(|_| touch.phase == Phase::Began) {
            let knob = range.fraction(self.value()) * sweep;
            has_turned = !has_knob || shorter_way(under_finger - knob).abs() > knob_degrees(ring);
            self.grip = Some(Grip {
                touch: touch.id,
                location,
                degrees: if has_turned { under_finger } else { knob },
            });
        }
        let Some(grip) = self.grip.as_mut().filter(|grip| grip.touch == touch.id) else { return };
        let from = std::mem::replace(&mut grip.location, location);
        if touch.position != touch.previous && from != location && !crosses_hub(ring, from, location) {
            let degrees = grip.degrees + shorter_way(ring.degrees_to(location) - ring.degrees_to(from));
            // Whole turns past an end need not be unwound.
            let within = degrees.clamp(0.0, sweep);
            (grip.degrees, has_turned) = (within + (degrees - within) % FULL_TURN, true);
        }
        let value = range.at((grip.degrees / sweep).clamp(0.0, 1.0));
        if has_turned && touch.phase != Phase::Cancelled && (value != self.value() || !has_knob) {
            self.gauge.set_value(value);
            if !has_knob {
                self.gauge.certainty = Certainty::Known;
            }
            cx.emit(ControlEvent::ValueChanged, Some(value.into()));
        }
        if touch.phase.is_final() {
            self.grip = None;
        }
        cx.redraw();
    }

    fn drawn_fraction(&self, ring: Ring) -> Option<f32> {
        let (range, sweep) = (self.gauge.range, ring.face.sweep_degrees());
        let notch = sweep.to_radians() * ring.radius() * (range.step() / (range.max() - range.min())) as f32;
        match self.grip {
            Some(grip) if notch < FINEST_NOTCH => Some((grip.degrees / sweep).clamp(0.0, 1.0)),
            Some(_) => Some(range.fraction(self.value())),
            None => self.gauge.number().map(|value| range.fraction(value)),
        }
    }
}

fn knob_side(thickness: f32) -> f32 {
    (thickness + 2.0 * KNOB_RIM).max(SMALLEST_KNOB)
}

/// How far to either side of the knob a finger still takes hold of it.
fn knob_degrees(ring: Ring) -> f32 {
    (REACH.max(knob_side(ring.thickness) / 2.0) / ring.radius().max(REACH)).to_degrees().min(20.0)
}

fn outer_reach(ring: Ring) -> f32 {
    ring.radius() + REACH.max(knob_side(ring.thickness) / 2.0 + KNOB_RIM)
}

/// The same angle, from -180 to 180.
fn shorter_way(degrees: f32) -> f32 {
    (degrees + 180.0).rem_euclid(FULL_TURN) - 180.0
}

/// The degrees from the start that a finger means by landing there. None off the arc.
fn landing(ring: Ring, location: Point) -> Option<f32> {
    let inner = (ring.diameter / 2.0 * MIDDLE).min(ring.radius() - ring.thickness / 2.0);
    let (degrees, sweep) = (ring.degrees_to(location), ring.face.sweep_degrees());
    let (past_end, before_start) = (degrees - sweep, FULL_TURN - degrees);
    let is_on_arc = (inner..=outer_reach(ring)).contains(&location.distance(ring.center))
        && past_end.min(before_start) <= knob_degrees(ring);
    is_on_arc.then_some(if before_start < past_end { -before_start } else { degrees })
}

/// Whether a movement comes so near the centre that its angle would leap.
fn crosses_hub(ring: Ring, from: Point, to: Point) -> bool {
    let along = (ring.center - from).dot(to - from) / (to - from).dot(to - from).max(f32::EPSILON);
    from.lerp(to, along.clamp(0.0, 1.0)).distance(ring.center) < ring.diameter / 2.0 * HUB
}

impl Responder for Dial {
    fn touches(&mut self, cx: &mut Context, event: &TouchEvent) -> Response {
        let ring = self.ring(self.room);
        for step in self.grasp.follow(cx, event, &|location| landing(ring, location).is_some()) {
            self.step(cx, step);
        }
        Response::Handled
    }
}

impl View for Dial {
    /// Its size is its own, whatever is inside it.
    fn placement(&self) -> Placement {
        Placement::Scrolling(Axis::Vertical)
    }

    fn layout(&mut self, cx: &mut Context) {
        let look = cx.look();
        (self.room, self.is_backed) =
            (look.content_rect(), look.style.color.is_some_and(|color| color.a > 0));
        let side = self.ring(self.room).diameter * 0.2;
        let number = Rect::around(self.room.center(), Size::new(side, side));
        let covers = |&child: &ViewId| !cx.is_hidden(child) && cx.frame(child).intersection(number).is_some();
        self.is_covered = cx.children(cx.view()).iter().any(covers);
        cx.redraw();
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        let ring = self.ring(look.content_rect());
        if ring.diameter <= ring.thickness {
            return;
        }
        let fraction = self.drawn_fraction(ring);
        let inside = self.gauge.draw_ring(canvas, look, ring, fraction);
        if self.shows_words() {
            self.gauge.draw_words(canvas, look, ring, inside);
        }
        if let Some(center) = fraction.map(|fraction| ring.point(fraction)) {
            let side = knob_side(ring.thickness) + if self.is_held() { KNOB_RIM } else { 0.0 };
            draw_round_knob(canvas, center, side);
        }
    }

    fn measure(&self, look: &Look, _: Option<f32>) -> Size {
        look.padded(NATURAL_SIZE)
    }

    /// Its bare corners are left to what lies behind them, such as a larger dial.
    fn hit_test(&self, probe: &Probe, point: Point) -> Option<ViewId> {
        let ring = self.ring(self.room);
        let is_on_it = self.is_backed || point.distance(ring.center) <= outer_reach(ring);
        let hit = probe.area().contains(point).then(|| probe.descend(point))?;
        hit.filter(|&view| is_on_it || view != probe.view())
    }

    fn is_confined(&self) -> bool {
        true
    }

    fn watch_touch(&mut self, cx: &mut Context, touch: &Touch) {
        let ring = self.ring(self.room);
        self.grasp.watch(cx, touch, &|location| {
            let outward = location - ring.center;
            landing(ring, location).map(|_| Keeps::Along(Vector::new(-outward.y, outward.x)))
        });
    }

    /// It keeps a drag along its arc, and any drag once it is held. Any other may scroll a list.
    fn allows_gesture(&self, recognizer: &dyn Recognizer, gesture: &Gesture) -> bool {
        self.grasp.allows(recognizer, gesture)
    }
}
