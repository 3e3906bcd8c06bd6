mod hsv;
mod parts;

use hsv::Hsv;
use parts::{BESIDE, KNOB, Part, Parts, wheel_picture};

use super::certainty::{draw_dash, draw_dots, draw_hollow};
use super::grasp::{Grasp, Keeps};
use super::slider::draw_round_knob;
use super::{Certainty, Tracked};
use crate::base::color::Color;
use crate::base::value::Value;
use crate::draw::{Brush, Canvas};
use crate::geometry::{Point, Size, Vector};
use crate::hid::{Phase, TouchId};
use crate::ui::{
    Context, ControlEvent, Gesture, Look, Recognizer, Responder, Response, Touch, TouchEvent, View,
};

const NATURAL_SIZE: Size = Size::new(104.0 + BESIDE, 104.0);
/// How much black lies over the wheel at no brightness. Its colours can still be told apart.
const DEEPEST_SHADE: f32 = 0.55;

/// Picks a colour on a wheel, and its brightness on a bar. It emits `ValueChanged` with `#rrggbb` as it goes.
#[derive(Clone, Debug)]
#[must_use]
pub struct ColorPicker {
    hsv: Hsv,
    certainty: Certainty,
    grasp: Grasp,
    grip: Option<Grip>,
}

#[derive(Clone, Copy, Debug)]
struct Grip {
    touch: TouchId,
    part: Part,
    /// From the finger to the knob, so that taking hold does not move it.
    offset: Vector,
}

impl Default for ColorPicker {
    fn default() -> Self {
        Self::new()
    }
}

impl ColorPicker {
    /// A picker at white.
    pub fn new() -> Self {
        Self { hsv: Hsv::WHITE, certainty: Certainty::Known, grasp: Grasp::default(), grip: None }
    }

    /// The colour that it shows, which is opaque.
    pub fn color(&self) -> Color {
        self.hsv.color()
    }

    /// Moves the knobs, unless a finger holds one. Black leaves the wheel's where it is.
    pub fn set_color(&mut self, color: Color) {
        if !self.is_held() {
            self.hsv = self.hsv.changed_to(color);
        }
    }

    /// Says how far its colour can be believed.
    pub fn set_certainty(&mut self, certainty: Certainty) {
        self.certainty = certainty;
    }

    /// Whether a finger is on its wheel or its bar.
    pub fn is_held(&self) -> bool {
        self.grip.is_some()
    }

    pub(crate) fn value(&self) -> Value {
        let Color { r, g, b, .. } = self.color();
        format!("#{r:02x}{g:02x}{b:02x}").into()
    }

    /// From a finger to a part's knob, if it is on that.
    fn offset_to_knob(&self, parts: Parts, part: Part, location: Point) -> Option<Vector> {
        let offset = parts.knob(part, self.hsv) - location;
        (self.certainty != Certainty::Unknown && offset.length() <= KNOB / 2.0 + 2.0).then_some(offset)
    }

    fn step(&mut self, cx: &mut Context, parts: Parts, Tracked { touch, location, .. }: Tracked) {
        let mut has_moved = touch.position != touch.previous;
        // The newest finger has the knob: the one before may have lifted, with its end still held back.
        if let Some(part) = parts.at(location).filter(|_| touch.phase == Phase::Began) {
            let offset = self.offset_to_knob(parts, part, location);
            has_moved = offset.is_none();
            self.grip = Some(Grip { touch: touch.id, part, offset: offset.unwrap_or_default() });
        }
        let Some(grip) = self.grip.filter(|grip| grip.touch == touch.id) else { return };
        if has_moved && touch.phase != Phase::Cancelled {
            let (before, was_unknown) = (self.color(), self.certainty == Certainty::Unknown);
            self.hsv = parts.moved(grip.part, self.hsv, location + grip.offset);
            if was_unknown {
                self.certainty = Certainty::Known;
            }
            if was_unknown || self.color() != before {
                cx.emit(ControlEvent::ValueChanged, Some(self.value()));
            }
        }
        if touch.phase.is_final() {
            self.grip = None;
        }
        cx.redraw();
    }

    fn draw_knob(&self, canvas: &mut Canvas, look: &Look, parts: Parts, part: Part) {
        let is_held = self.grip.is_some_and(|grip| grip.part == part);
        let (center, side) = (parts.knob(part, self.hsv), if is_held { KNOB + 8.0 } else { KNOB });
        let center = Point::new(center.x.round(), center.y.round());
        draw_round_knob(canvas, center, side);
        canvas.fill_circle(center, side / 2.0 - 3.0, Color::BLACK.faded(0.25));
        canvas.fill_circle(center, side / 2.0 - 4.0, self.color());
        if self.certainty == Certainty::Pending {
            draw_dots(canvas, center, look.theme.text_on(self.color()));
        }
    }
}

impl Responder for ColorPicker {
    fn touches(&mut self, cx: &mut Context, event: &TouchEvent) -> Response {
        let parts = Parts::within(cx.look().content_rect());
        for step in self.grasp.follow(cx, event, &|location| parts.at(location).is_some()) {
            self.step(cx, parts, step);
        }
        Response::Handled
    }
}

impl View for ColorPicker {
    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        let parts = Parts::within(look.content_rect());
        let (wheel, bar) = (parts.wheel(), parts.bar());
        wheel_picture().iter().for_each(|picture| canvas.image(picture, wheel, parts.radius));
        if self.certainty == Certainty::Unknown && !self.is_held() {
            let behind = look.style.color.filter(|color| color.a > 0).unwrap_or(look.theme.background);
            canvas.fill_rect(wheel, parts.radius, behind.faded(0.72));
            draw_hollow(canvas, look, wheel, parts.radius);
            draw_hollow(canvas, look, bar, KNOB);
            return draw_dash(canvas, look, parts.center);
        }
        canvas.fill_rect(
            wheel,
            parts.radius,
            Color::BLACK.faded((1.0 - self.hsv.brightness) * DEEPEST_SHADE),
        );
        let degrees = if parts.bright.y < parts.dark.y { 270.0 } else { 0.0 };
        let to = Hsv { brightness: 1.0, ..self.hsv }.color();
        canvas.fill_rect(bar, KNOB, Brush::Gradient { from: Color::BLACK, to, degrees });
        canvas.stroke_rect(bar, KNOB, 1.0, look.theme.muted.faded(0.4));
        self.draw_knob(canvas, look, parts, Part::Bar);
        self.draw_knob(canvas, look, parts, Part::Wheel);
    }

    fn measure(&self, look: &Look, _: Option<f32>) -> Size {
        look.padded(NATURAL_SIZE)
    }

    fn is_confined(&self) -> bool {
        true
    }

    fn watch_touch(&mut self, cx: &mut Context, touch: &Touch) {
        let (parts, mut grasp) = (Parts::within(cx.look().content_rect()), std::mem::take(&mut self.grasp));
        grasp.watch(cx, touch, &|location| {
            Some(match parts.at(location)? {
                Part::Bar => Keeps::Along(parts.bright - parts.dark),
                wheel => self.offset_to_knob(parts, wheel, location).map_or(Keeps::None, |_| Keeps::All),
            })
        });
        self.grasp = grasp;
    }

    /// It keeps a drag along its bar or of the wheel's knob, and any drag once it is held. Any other may scroll
    /// a list.
    fn allows_gesture(&self, recognizer: &dyn Recognizer, gesture: &Gesture) -> bool {
        self.grasp.allows(recognizer, gesture)
    }
}
