mod dial;
mod face;
mod markings;
mod nesting;
mod ring;

pub use dial::Dial;
pub use face::GaugeFace;
use nesting::Nest;
use ring::Ring;

use super::certainty::{NO_VALUE, draw_dots};
use super::{Certainty, NumberRange};
use crate::base::locale::Locale;
use crate::draw::{Align, Canvas, Weight};
use crate::geometry::{Point, Rect, Size};
use crate::ui::{Context, Look, Responder, View};

/// The usual arc is open at the bottom, so it is this much as high as it is wide.
const ASPECT: f32 = 0.87;
const SMALLEST_CAPTION: f32 = 11.0;
const NATURAL_SIZE: Size = Size::new(96.0, 84.0);

/// An arc with a reading in its middle. It takes no touches.
///
/// Gauges that lie on top of each other with different paddings are concentric rings.
#[derive(Clone, Debug)]
#[must_use]
pub struct Gauge {
    range: NumberRange,
    face: GaugeFace,
    value: Option<f64>,
    mark: Option<f64>,
    certainty: Certainty,
    text: Option<String>,
    caption: String,
    nest: Option<Nest>,
}

/// Where the words in a gauge go, in diameters: the reading's size, and the rest downwards from the centre.
struct Lettering {
    size: f32,
    reading: f32,
    caption: f32,
    dots: f32,
    bottom: f32,
}

impl Lettering {
    fn of(face: GaugeFace) -> Self {
        if face.has_needle {
            Self { size: 0.12, reading: 0.2, caption: 0.32, dots: 0.09, bottom: 0.38 }
        } else if face.depth() < 0.35
            && (face.start_degrees() + face.sweep_degrees() / 2.0 - 270.0).abs() < 1.0
        {
            Self { size: 0.18, reading: -0.15, caption: 0.0, dots: -0.28, bottom: 0.07 }
        } else {
            Self { size: 0.23, reading: -0.03, caption: 0.18, dots: 0.33, bottom: 0.36 }
        }
    }
}

/// The largest that fits. One with an arc of its own leaves the middle only where that lets it be larger.
fn fitted_ring(room: Rect, face: GaugeFace) -> Ring {
    let Point { x, y } = room.center();
    if face.has_usual_arc() {
        let diameter = room.width.min(room.height / ASPECT);
        return Ring::new(Point::new(x, y + diameter * (1.0 - ASPECT) / 2.0), diameter, face);
    }
    // A round end reaches below the arc, by up to half its thickness.
    let end = (1.0 - face.depth().max(0.0)) * Ring::new(Point::ZERO, room.width, face).thickness / 2.0;
    let (arc, words) =
        ((room.height - end) / (0.5 + face.depth().max(0.0) / 2.0), Lettering::of(face).bottom);
    let diameter = room.width.min(arc).min(room.height / (0.5 + words));
    Ring::new(Point::new(x, y.max(room.y + diameter / 2.0)), diameter, face)
}

impl Gauge {
    /// A gauge with no reading yet.
    pub fn new(range: NumberRange) -> Self {
        let (face, value, mark, certainty, text, caption, nest) = Default::default();
        Self { range, face, value, mark, certainty, text, caption, nest }
    }

    pub(crate) fn set_range(&mut self, range: NumberRange) {
        self.range = range;
    }

    /// Changes its shape and its markings.
    pub fn set_face(&mut self, face: GaugeFace) {
        self.face = face;
    }

    /// Puts a dot on the arc for a second number, such as a target.
    pub fn set_mark(&mut self, mark: impl Into<Option<f64>>) {
        self.mark = mark.into().filter(|mark| !mark.is_nan());
    }

    /// Shows a few words under the reading.
    pub fn set_caption(&mut self, caption: impl Into<String>) {
        self.caption = caption.into();
    }

    /// Changes the reading. With none, the arc is empty.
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

    pub(super) fn reading(&self, locale: &Locale) -> String {
        let number = || {
            self.number()
                .map_or_else(|| NO_VALUE.into(), |value| locale.decimal(&self.range.format(value)).into())
        };
        self.text.clone().unwrap_or_else(number)
    }

    fn number(&self) -> Option<f64> {
        self.value.filter(|_| self.certainty != Certainty::Unknown)
    }

    /// All but the words. Gives how wide those may be.
    fn draw_ring(&self, canvas: &mut Canvas, look: &Look, ring: Ring, fraction: Option<f32>) -> f32 {
        if self.certainty == Certainty::Unknown {
            ring.draw_hollow(canvas, look);
        } else {
            canvas.stroke_path(&ring.arc(1.0), ring.thickness, look.theme.control);
        }
        if let Some(fraction) = fraction {
            canvas.stroke_path(&ring.arc(fraction.max(0.002)), ring.thickness, self.certainty.accent(look));
        }
        let mark = self.mark.map(|mark| self.range.fraction(mark));
        let clear = ring.draw_scale(canvas, look, self.range, mark.zip(fraction).map(Into::into));
        mark.into_iter().for_each(|mark| ring.draw_mark(canvas, look, mark));
        if self.face.has_needle {
            ring.draw_needle(canvas, fraction, fraction.map_or(look.theme.muted, |_| look.text_color()));
        }
        if self.certainty == Certainty::Pending {
            let y = ring.center.y + ring.diameter * Lettering::of(self.face).dots;
            draw_dots(canvas, Point::new(ring.center.x, y), look.theme.muted);
        }
        match self.face.intervals() {
            0 => (ring.diameter - 3.0 * ring.thickness).max(clear),
            _ => clear * 1.75,
        }
    }

    fn draw_words(&self, canvas: &mut Canvas, look: &Look, ring: Ring, inside: f32) {
        let (Ring { center, diameter, .. }, lettering) = (ring, Lettering::of(self.face));
        let ink = if self.certainty == Certainty::Unknown { look.theme.muted } else { look.text_color() };
        let line = |down: f32, width: f32| {
            Rect::around(Point::new(center.x, center.y + diameter * down), Size::new(width, 0.0))
        };
        let (reading, plain) = (self.reading(look.locale()), look.text_style().align(Align::Center));
        let mut style = plain.weight(look.style.weight.unwrap_or(Weight::Bold));
        style.size = look.style.font_size.unwrap_or((diameter * lettering.size).round());
        style.size =
            (style.size * (inside / look.layout_text(&reading, &style, None).size().width).min(1.0)).floor();
        if style.size > 0.0 {
            let is_centred = self.caption.is_empty() && self.face.is_full() && !self.face.has_needle;
            canvas.text(
                &reading,
                line(if is_centred { 0.0 } else { lettering.reading }, diameter),
                &style,
                ink,
            );
        }
        let mut small = plain.weight(Weight::default());
        let is_plain = self.face.intervals() == 0 && !self.face.has_needle;
        small.size = (diameter * if is_plain { 0.1 } else { 0.065 }).round().clamp(13.0, 24.0);
        let chord = if is_plain { diameter * 0.64 } else { diameter * 0.45 };
        let fitting = small.size * chord / look.layout_text(&self.caption, &small, None).size().width;
        small.size = fitting.floor().max(SMALLEST_CAPTION).min(small.size);
        canvas.text(&self.caption, line(lettering.caption, chord), &small, look.theme.muted);
    }
}

impl Responder for Gauge {}

impl View for Gauge {
    fn added(&mut self, cx: &mut Context) {
        let view = cx.view();
        cx.set_interactive(view, false);
    }

    fn layout(&mut self, cx: &mut Context) {
        self.nest(cx);
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        let ring = match self.nest {
            Some(Nest { center, diameter, usual_thickness }) => {
                let thickness = self.face.thickness.or(Some(usual_thickness));
                Ring::new(center, diameter, GaugeFace { thickness, ..self.face })
            }
            None => fitted_ring(look.content_rect(), self.face),
        };
        if ring.diameter > 0.0 {
            let inside = self.draw_ring(canvas, look, ring, self.number().map(|it| self.range.fraction(it)));
            self.draw_words(canvas, look, ring, inside);
        }
    }

    fn measure(&self, look: &Look, _: Option<f32>) -> Size {
        look.padded(NATURAL_SIZE)
    }
}
