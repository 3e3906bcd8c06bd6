use super::certainty::{NO_VALUE, draw_dots, draw_hollow_arc};
use super::{Certainty, NumberRange};
use crate::draw::{Align, Canvas, Path, TextStyle, Weight};
use crate::geometry::{Point, Rect, Size};
use crate::ui::{Context, Look, Responder, View};

const START_DEGREES: f32 = 135.0;
const SWEEP_DEGREES: f32 = 270.0;
/// The dial is open at the bottom, so it is this much as high as it is wide.
const ASPECT: f32 = 0.87;
const SMALLEST_CAPTION: f32 = 11.0;
const NATURAL_SIZE: Size = Size::new(96.0, 84.0);

/// A dial with a reading in its middle. It takes no touches.
#[derive(Clone, Debug)]
#[must_use]
pub struct Gauge {
    range: NumberRange,
    value: Option<f64>,
    certainty: Certainty,
    text: Option<String>,
    caption: String,
}

impl Gauge {
    /// A dial with no reading yet.
    pub fn new(range: NumberRange) -> Self {
        Self { range, value: None, certainty: Certainty::Known, text: None, caption: String::new() }
    }

    pub(crate) fn set_range(&mut self, range: NumberRange) {
        self.range = range;
    }

    /// Shows a few words under the reading.
    pub fn set_caption(&mut self, caption: impl Into<String>) {
        self.caption = caption.into();
    }

    /// Changes the reading. With none, the dial is empty.
    pub fn set_value(&mut self, value: impl Into<Option<f64>>) {
        self.value = value.into();
    }

    /// Shows this in place of the bare number.
    pub fn set_text(&mut self, text: impl Into<String>) {
        self.text = Some(text.into());
    }

    /// Says how far its value can be believed.
    pub fn set_certainty(&mut self, certainty: Certainty) {
        self.certainty = certainty;
    }

    pub(super) fn reading(&self) -> String {
        let number = || self.number().map_or_else(|| NO_VALUE.into(), |value| self.range.format(value));
        self.text.clone().unwrap_or_else(number)
    }

    fn number(&self) -> Option<f64> {
        self.value.filter(|_| self.certainty != Certainty::Unknown)
    }
}

impl Responder for Gauge {}

impl View for Gauge {
    fn added(&mut self, cx: &mut Context) {
        let view = cx.view();
        cx.set_interactive(view, false);
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        let room = look.content_rect();
        let diameter = room.width.min(room.height / ASPECT);
        let thickness = (diameter * 0.085).round().max(2.0);
        let center = Point::new(room.center().x, room.center().y + diameter * (1.0 - ASPECT) / 2.0);
        let arc = |fraction: f32| {
            Path::new().arc(center, (diameter - thickness) / 2.0, START_DEGREES, SWEEP_DEGREES * fraction)
        };
        let mut ink = look.text_color();
        if self.certainty == Certainty::Unknown {
            ink = look.theme.muted;
            let radius = (diameter - thickness) / 2.0;
            draw_hollow_arc(canvas, look, center, radius, thickness, [START_DEGREES, SWEEP_DEGREES]);
        } else {
            canvas.stroke_path(&arc(1.0), thickness, look.theme.control);
        }
        if let Some(value) = self.number() {
            let accent = self.certainty.accent(look);
            canvas.stroke_path(&arc(self.range.fraction(value).max(0.002)), thickness, accent);
        }
        if self.certainty == Certainty::Pending {
            draw_dots(canvas, Point::new(center.x, center.y + diameter * 0.33), look.theme.muted);
        }

        let reading = self.reading();
        let line = |y: f32, width: f32| Rect::around(Point::new(center.x, y), Size::new(width, 0.0));
        let mut style = TextStyle::new(look.style.font_size.unwrap_or((diameter * 0.23).round()))
            .weight(look.style.weight.unwrap_or(Weight::Bold))
            .align(Align::Center);
        let inside = diameter - 3.0 * thickness;
        style.size =
            (style.size * (inside / look.layout_text(&reading, &style, None).size().width).min(1.0)).floor();
        canvas.text(&reading, line(center.y - diameter * 0.03, diameter), &style, ink);
        let mut small = TextStyle::new((diameter * 0.1).round().clamp(13.0, 24.0)).align(Align::Center);
        let chord = diameter * 0.64;
        let fitting = small.size * chord / look.layout_text(&self.caption, &small, None).size().width;
        small.size = fitting.floor().max(SMALLEST_CAPTION).min(small.size);
        canvas.text(&self.caption, line(center.y + diameter * 0.18, chord), &small, look.theme.muted);
    }

    fn measure(&self, look: &Look, _: Option<f32>) -> Size {
        look.padded(NATURAL_SIZE)
    }
}
