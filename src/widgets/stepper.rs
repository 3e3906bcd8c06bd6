use std::time::Duration;

use super::button::LEAST_HEIGHT;
use super::button::{CONTROL_HEIGHT, pressed};
use super::certainty::{NO_VALUE, draw_dots, foot_of, hollow_out};
use super::tracker::is_single_tap;
use super::{Certainty, NumberRange, Tracked, Tracker};
use crate::base::locale::Locale;
use crate::draw::{Align, Canvas};
use crate::geometry::{Axis, Point, Rect, Size};
use crate::hid::{Phase, TouchId};
use crate::ui::{
    Context, ControlEvent, Gesture, Look, Recognizer, Responder, Response, Stretch, Style, Theme, TimerId,
    TouchEvent, View,
};

const FIRST_REPEAT: Duration = Duration::from_millis(500);
const NEXT_REPEAT: Duration = Duration::from_millis(120);
const KEY_MARGIN: f32 = 4.0;

/// A number between a minus and a plus. Holding either repeats. It emits `ValueChanged`.
#[derive(Clone, Debug)]
#[must_use]
pub struct Stepper {
    range: NumberRange,
    /// It may be out of range, since showing the nearest limit would be a lie.
    value: f64,
    certainty: Certainty,
    text: Option<String>,
    /// The window's, for whoever asks what it shows.
    locale: Locale,
    tracker: Tracker,
    /// A lifted finger's may outlast the next landing, while a recognizer holds its end back.
    holds: Vec<Hold>,
}

#[derive(Clone, Copy, Debug)]
struct Hold {
    touch: TouchId,
    side: Side,
    /// None once the range has run out.
    timer: Option<TimerId>,
    has_repeated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Side {
    Minus,
    Plus,
}

impl Stepper {
    /// A stepper at the start of `range`.
    pub fn new(range: NumberRange) -> Self {
        Self {
            range,
            value: range.min(),
            certainty: Certainty::Known,
            text: None,
            locale: Locale::PLAIN,
            tracker: Tracker::default(),
            holds: Vec::new(),
        }
    }

    pub(crate) fn set_range(&mut self, range: NumberRange) {
        self.range = range;
    }

    /// Starting at this number.
    pub fn with_value(mut self, value: f64) -> Self {
        self.set_value(value);
        self
    }

    /// The number that it holds.
    pub fn value(&self) -> f64 {
        self.range.clamp(self.value)
    }

    /// Changes the number.
    pub fn set_value(&mut self, value: f64) {
        self.value = if value.is_finite() { value } else { self.range.clamp(value) };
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
        self.text.clone().unwrap_or_else(|| match self.certainty {
            Certainty::Unknown => NO_VALUE.into(),
            _ => self.locale.decimal(&self.range.format(self.value)).into(),
        })
    }

    fn next(&self, side: Side) -> Option<f64> {
        let step = if side == Side::Plus { self.range.step() } else { -self.range.step() };
        let next = self.range.snap(self.value + step);
        (self.certainty != Certainty::Unknown && (next - self.value) * step > 0.0).then_some(next)
    }

    fn nudge(&mut self, cx: &mut Context, side: Side) {
        if let Some(next) = self.next(side) {
            self.value = next;
            cx.emit(ControlEvent::ValueChanged, Some(next.into()));
            cx.redraw();
        }
    }

    fn step(&mut self, cx: &mut Context, step: Tracked) {
        let touch = step.touch.id;
        if let Some(index) =
            self.holds.iter().position(|hold| hold.touch == touch && step.touch.phase.is_final())
        {
            let hold = self.holds.remove(index);
            hold.timer.into_iter().for_each(|timer| cx.cancel_timer(timer));
            if step.is_tap() && !hold.has_repeated {
                self.nudge(cx, hold.side);
            }
        }
        if step.touch.phase == Phase::Began {
            let side = if step.location.x < cx.own_bounds().center().x { Side::Minus } else { Side::Plus };
            self.holds.push(Hold {
                touch,
                side,
                timer: Some(cx.set_timer(FIRST_REPEAT)),
                has_repeated: false,
            });
        }
    }
}

fn key_width(rect: Rect) -> f32 {
    (rect.height * 1.1).min(rect.width / 3.0).round()
}

impl Responder for Stepper {
    fn touches(&mut self, cx: &mut Context, event: &TouchEvent) -> Response {
        let mut tracker = std::mem::take(&mut self.tracker);
        tracker.follow(cx, event, |cx, step| self.step(cx, step));
        self.tracker = tracker;
        Response::Handled
    }
}

impl View for Stepper {
    fn restyle(&self, style: &mut Style, theme: &Theme) {
        style.color.get_or_insert(theme.control);
        style.radius.get_or_insert(theme.radius);
        if self.certainty == Certainty::Unknown {
            hollow_out(style, theme);
        }
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        let width = key_width(look.rect);
        for (side, x) in [(Side::Minus, 0.0), (Side::Plus, look.rect.width - width)] {
            let key = Rect { x, width, ..look.rect };
            if self.tracker.is_pressed() && self.holds.last().is_some_and(|hold| hold.side == side) {
                let color = pressed(look.style.color.unwrap_or_default(), look.theme);
                canvas.fill_rect(
                    key.grown(-KEY_MARGIN),
                    look.style.radius.unwrap_or(0.0) - KEY_MARGIN,
                    color,
                );
            }
            let color = look.text_color().faded(if self.next(side).is_some() { 1.0 } else { 0.3 });
            let center = Point::new(key.center().x.round(), key.center().y.round());
            canvas.fill_rect(Rect::around(center, Size::new(18.0, 2.0)), 1.0, color);
            if side == Side::Plus {
                canvas.fill_rect(Rect::around(center, Size::new(2.0, 18.0)), 1.0, color);
            }
        }
        let mut color = look.text_color();
        if self.certainty == Certainty::Pending {
            color = color.faded(0.7);
            draw_dots(canvas, foot_of(look.rect), color);
        }
        canvas.text(
            &self.reading(),
            look.rect.inset(width - 8.0, 0.0),
            &look.text_style().align(Align::Center),
            color,
        );
    }

    fn layout(&mut self, cx: &mut Context) {
        self.locale = cx.look().locale().clone();
    }

    fn timer(&mut self, cx: &mut Context, timer: TimerId) {
        let Some(index) = self.holds.iter().position(|hold| hold.timer == Some(timer)) else { return };
        let Hold { touch, side, .. } = self.holds[index];
        if !cx.touches().any(|down| down.id == touch) {
            return;
        }
        if self.tracker.is_pressed() {
            self.nudge(cx, side);
        }
        let timer = self.next(side).map(|_| cx.set_timer(NEXT_REPEAT));
        self.holds[index] = Hold { touch, side, timer, has_repeated: true };
    }

    fn measure(&self, look: &Look, _: Option<f32>) -> Size {
        Size::new(2.2 * CONTROL_HEIGHT + 4.0 * look.text_style().size, CONTROL_HEIGHT)
    }

    fn slack(&self, look: &Look) -> f32 {
        CONTROL_HEIGHT - LEAST_HEIGHT.max(look.text_style().line_height())
    }

    fn stretch(&self) -> Stretch {
        Stretch::Along(Axis::Horizontal)
    }

    fn allows_gesture(&self, recognizer: &dyn Recognizer, _: &Gesture) -> bool {
        !is_single_tap(recognizer)
    }
}
