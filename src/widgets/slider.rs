use super::button::LEAST_HEIGHT;
use super::caption::Caption;
use super::certainty::{draw_dots, draw_hollow};
use super::fader_text::FaderText;
use super::tracker::{is_drag, is_single_tap};
use super::{Certainty, NumberRange, Tracked, Tracker};
use crate::base::color::Color;
use crate::draw::{Align, Canvas, Icon, Shadow};
use crate::geometry::{Axis, Point, Rect, Size, Vector};
use crate::hid::{Phase, TouchId};
use crate::ui::{
    Context, ControlEvent, Gesture, Look, Recognizer, Responder, Response, Stretch, Style, Theme, TouchEvent,
    View,
};

const KNOB: f32 = 32.0;
/// For a mark on a knob, which is white in every theme.
pub(super) const KNOB_INK: Color = Theme::LIGHT.muted;
const FADER_WIDTH: f32 = 48.0;
const TRACK: f32 = 8.0;
const THICKNESS: f32 = 48.0;
const SHORTEST: f32 = 96.0;
/// With steps closer together than this, in points, the knob follows the finger instead of the steps.
pub(super) const FINEST_NOTCH: f32 = 12.0;

/// Picks a number by dragging a knob, or by touching the track. It emits `ValueChanged` as it goes.
///
/// One that is taller than it is wide is a fader, with its maximum at the top, unless it was told which way to lie.
#[derive(Clone, Debug)]
#[must_use]
pub struct Slider {
    caption: Caption,
    range: NumberRange,
    value: f64,
    certainty: Certainty,
    /// Which way it was told to lie, and which way it does.
    wanted_axis: Option<Axis>,
    axis: Axis,
    tracker: Tracker,
    grip: Option<Grip>,
}

#[derive(Clone, Copy, Debug)]
struct Grip {
    touch: TouchId,
    /// On the screen.
    position: Point,
    /// From the finger to the knob, as a fraction of the travel, so that taking hold does not move it.
    offset: f32,
    /// Where the knob is drawn.
    fraction: f32,
}

impl Slider {
    /// A slider at the start of `range`.
    pub fn new(range: NumberRange) -> Self {
        Self {
            caption: Caption::default(),
            range,
            value: range.min(),
            certainty: Certainty::Known,
            wanted_axis: None,
            axis: Axis::Horizontal,
            tracker: Tracker::default(),
            grip: None,
        }
    }

    /// A fader whatever its shape, which layout makes tall instead of wide.
    pub fn vertical(self) -> Self {
        Self { wanted_axis: Some(Axis::Vertical), axis: Axis::Vertical, ..self }
    }

    /// Shows a line of text above the track, or below a fader.
    pub fn set_text(&mut self, text: impl Into<String>) {
        (self.caption.text, self.caption.max_lines) = (text.into(), Some(1));
    }

    /// Changes the icon before the text.
    pub fn set_icon(&mut self, icon: Option<Icon>) {
        self.caption.icon = icon;
    }

    /// Starting at this number.
    pub fn with_value(mut self, value: f64) -> Self {
        self.set_value(value);
        self
    }

    pub(crate) fn set_range(&mut self, range: NumberRange) {
        self.range = range;
    }

    /// The number that it shows.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// Moves the knob, unless a finger holds it.
    pub fn set_value(&mut self, value: f64) {
        if !self.is_held() {
            self.value = self.range.clamp(value);
        }
    }

    /// Says how far its value can be believed.
    pub fn set_certainty(&mut self, certainty: Certainty) {
        self.certainty = certainty;
    }

    pub(super) fn text(&self) -> &str {
        &self.caption.text
    }

    /// Whether a finger is on it.
    pub fn is_held(&self) -> bool {
        self.grip.is_some()
    }

    fn caption_height(&self, look: &Look) -> f32 {
        if self.caption.is_empty() { 0.0 } else { (look.text_style().size * 1.4).round() }
    }

    fn fader_text(&self) -> FaderText<'_> {
        FaderText { caption: &self.caption, range: self.range }
    }

    /// The part for the track, and the part for the text.
    fn split(&self, look: &Look) -> (Rect, Rect) {
        let (rect, mut height) = (look.content_rect(), self.caption_height(look));
        if self.axis == Axis::Vertical {
            height *= self.fader_text().lines(look);
        }
        let rest = rect.height - height;
        match self.axis {
            Axis::Horizontal => (Rect { y: rect.y + height, height: rest, ..rect }, Rect { height, ..rect }),
            Axis::Vertical => (Rect { height: rest, ..rect }, Rect { y: rect.y + rest, height, ..rect }),
        }
    }

    /// Where the middle of the knob is at the minimum and at the maximum.
    fn travel(&self, rect: Rect) -> (Point, Point) {
        let inset = knob_length(rect, self.axis) / 2.0;
        match self.axis {
            Axis::Horizontal => (
                Point::new(rect.x + inset, rect.center().y),
                Point::new(rect.right() - inset, rect.center().y),
            ),
            Axis::Vertical => (
                Point::new(rect.center().x, rect.bottom() - inset),
                Point::new(rect.center().x, rect.y + inset),
            ),
        }
    }

    fn fraction_at(&self, rect: Rect, location: Point) -> f32 {
        let (start, end) = self.travel(rect);
        (location - start).dot(end - start) / (end - start).dot(end - start).max(1.0)
    }

    fn step(&mut self, cx: &mut Context, Tracked { touch, location, .. }: Tracked) {
        let (rect, _) = self.split(&cx.look());
        let under_finger = self.fraction_at(rect, location);
        let has_knob = self.certainty != Certainty::Unknown;
        // The newest finger has the knob: the one before may have lifted, with its end still held back.
        if touch.phase == Phase::Began {
            let (start, end) = self.travel(rect);
            let fraction = self.range.fraction(self.value);
            let is_on_knob = has_knob && (fraction - under_finger).abs() * start.distance(end) <= KNOB / 2.0;
            let offset = if is_on_knob { fraction - under_finger } else { 0.0 };
            self.grip = Some(Grip { touch: touch.id, position: touch.position, offset, fraction });
        }
        let Some(grip) = self.grip.as_mut().filter(|grip| grip.touch == touch.id) else { return };
        grip.position = touch.position;
        grip.fraction = (under_finger + grip.offset).clamp(0.0, 1.0);
        // A value from outside may lie between two steps, and a mere touch of the knob should leave it there.
        let has_moved =
            touch.position != touch.previous || (touch.phase == Phase::Began && grip.offset == 0.0);
        let value = self.range.at(grip.fraction);
        if has_moved && touch.phase != Phase::Cancelled && (value != self.value || !has_knob) {
            self.value = value;
            if !has_knob {
                self.certainty = Certainty::Known;
            }
            cx.emit(ControlEvent::ValueChanged, Some(value.into()));
        }
        if touch.phase.is_final() {
            self.grip = None;
        }
        cx.redraw();
        cx.request_frame();
    }

    fn drawn_fraction(&self, travel: f32) -> f32 {
        let notch = travel * (self.range.step() / (self.range.max() - self.range.min())) as f32;
        self.grip
            .filter(|_| notch < FINEST_NOTCH)
            .map_or(self.range.fraction(self.value), |grip| grip.fraction)
    }
}

fn knob_length(rect: Rect, axis: Axis) -> f32 {
    KNOB.min(if axis == Axis::Horizontal { rect.height } else { rect.width })
}

/// White, with a rim where white alone would not stand out.
pub(super) fn draw_knob(canvas: &mut Canvas, look: &Look, rect: Rect, radius: f32) {
    if look.theme.background.is_light() {
        canvas.shadow(rect, radius, Shadow::new(Color::BLACK.faded(0.35), 4.0, Vector::new(0.0, 1.0)));
    }
    canvas.fill_rect(rect, radius, Color::WHITE);
}

/// White with a shadow, for a knob that lies on a colour.
pub(super) fn draw_round_knob(canvas: &mut Canvas, center: Point, side: f32) {
    let rect = Rect::around(center, Size::new(side, side));
    canvas.shadow(rect, side / 2.0, Shadow::new(Color::BLACK.faded(0.4), 6.0, Vector::new(0.0, 1.0)));
    canvas.fill_rect(rect, side / 2.0, Color::WHITE);
}

impl Responder for Slider {
    fn touches(&mut self, cx: &mut Context, event: &TouchEvent) -> Response {
        let mut tracker = std::mem::take(&mut self.tracker);
        tracker.follow(cx, event, |cx, step| self.step(cx, step));
        self.tracker = tracker;
        Response::Handled
    }
}

impl View for Slider {
    fn restyle(&self, style: &mut Style, theme: &Theme) {
        style.radius.get_or_insert(theme.radius);
        if self.axis == Axis::Vertical {
            style.align.get_or_insert(Align::Center);
        }
    }

    fn layout(&mut self, cx: &mut Context) {
        let Rect { width, height, .. } = cx.own_bounds();
        self.axis =
            self.wanted_axis.unwrap_or(if height > width { Axis::Vertical } else { Axis::Horizontal });
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        let (rect, caption) = self.split(look);
        match self.axis {
            _ if self.caption.is_empty() => {}
            Axis::Horizontal => self.caption.draw(canvas, look, caption, look.text_color()),
            Axis::Vertical => self.fader_text().draw(canvas, look, caption),
        }
        let (start, end) = self.travel(rect);
        let center = start.lerp(end, self.drawn_fraction(start.distance(end)));
        let center = Point::new(center.x.round(), center.y.round());
        let bar = |from: Point, to: Point| {
            Rect::at(from, Size::ZERO).union(Rect::at(to, Size::ZERO)).grown(TRACK / 2.0)
        };
        let length = knob_length(rect, self.axis);
        // The track reaches the ends of the frame, so that it lines up with what is above and below it.
        let overhang = (end - start) * ((length - TRACK).max(0.0) / 2.0 / start.distance(end).max(1.0));
        let track = bar(start - overhang, end + overhang);
        if self.certainty == Certainty::Unknown && !self.is_held() {
            let (x, y) = if self.axis == Axis::Horizontal { (0.0, -2.0) } else { (-2.0, TRACK) };
            return draw_hollow(canvas, look, track.inset(x, y), TRACK);
        }
        canvas.fill_rect(track, TRACK / 2.0, look.theme.control);
        canvas.fill_rect(bar(start - overhang, center), TRACK / 2.0, self.certainty.accent(look));
        if self.axis == Axis::Horizontal {
            draw_knob(canvas, look, Rect::around(center, Size::new(length, length)), length / 2.0);
        } else {
            let width = FADER_WIDTH.min(rect.width);
            draw_knob(canvas, look, Rect::around(center, Size::new(width, length)), 9.0);
            if self.certainty != Certainty::Pending {
                canvas.fill_rect(Rect::around(center, Size::new(width - 20.0, 4.0)), 2.0, look.accent());
            }
        }
        if self.certainty == Certainty::Pending {
            draw_dots(canvas, center, KNOB_INK);
        }
    }

    fn frame(&mut self, cx: &mut Context) {
        let Some(grip) = self.grip else { return };
        let smoothing = cx.smoothing(grip.touch);
        if let Some(location) = cx.screen_to_view(grip.position + smoothing.unwrap_or_default(), cx.view()) {
            let fraction =
                (self.fraction_at(self.split(&cx.look()).0, location) + grip.offset).clamp(0.0, 1.0);
            self.grip = Some(Grip { fraction, ..grip });
            cx.redraw();
        }
        if smoothing.is_some() {
            cx.request_frame();
        }
    }

    fn measure(&self, look: &Look, _: Option<f32>) -> Size {
        look.padded(match self.wanted_axis {
            Some(Axis::Vertical) => {
                Size::new(THICKNESS.max(self.fader_text().width(look)), SHORTEST + self.caption_height(look))
            }
            _ => Size::new(SHORTEST, THICKNESS + self.caption_height(look)),
        })
    }

    fn slack(&self, _: &Look) -> f32 {
        THICKNESS - LEAST_HEIGHT
    }

    fn stretch(&self) -> Stretch {
        Stretch::Along(self.wanted_axis.unwrap_or(Axis::Horizontal))
    }

    /// It keeps a drag along its track, and any drag once it is held. One across it may scroll a list.
    fn allows_gesture(&self, recognizer: &dyn Recognizer, gesture: &Gesture) -> bool {
        let is_its_own = self.is_held() || gesture.translation.main_axis() == self.axis;
        !(is_single_tap(recognizer) || (is_drag(recognizer) && is_its_own))
    }
}
