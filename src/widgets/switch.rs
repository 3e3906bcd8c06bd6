use std::time::Duration;

use super::button::LEAST_HEIGHT;
use super::caption::Caption;
use super::certainty::{draw_dash, draw_dots, draw_hollow, paler};
use super::slider::{KNOB_INK, draw_knob};
use super::tracker::{is_drag, is_single_tap};
use super::{Certainty, Tracker};
use crate::base::time::Timestamp;
use crate::draw::{Canvas, Icon};
use crate::geometry::{Axis, Point, Rect, Size};
use crate::hid::Phase;
use crate::ui::{
    Context, ControlEvent, Gesture, Look, Recognizer, Responder, Response, Stretch, Touch, TouchEvent, View,
};

const TOGGLE: Size = Size::new(64.0, 36.0);
const KNOB_MARGIN: f32 = 4.0;
const HEIGHT: f32 = 48.0;
const CAPTION_GAP: f32 = 12.0;
const SLIDE: Duration = Duration::from_millis(140);

/// On or off, by a tap or by pushing the knob. It emits `ValueChanged`. Its text is part of what can be tapped.
///
/// While its value is unknown, only a push says which is meant.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Switch {
    caption: Caption,
    on: bool,
    certainty: Certainty,
    /// When the knob set off for where it belongs, and how far it still has to go, from 1 to 0.
    slide: Option<(Timestamp, f32)>,
    tracker: Tracker,
    landed_on_toggle: bool,
}

impl Switch {
    /// A switch that is off, with `text` to its left. The text may be empty.
    pub fn new(text: impl Into<String>) -> Self {
        Self { caption: Caption::new(text), ..Self::default() }
    }

    /// Starting on or off.
    pub fn with_on(self, on: bool) -> Self {
        Self { on, ..self }
    }

    /// Changes its text.
    pub fn set_text(&mut self, text: impl Into<String>) {
        self.caption.text = text.into();
    }

    /// Changes the icon before its text.
    pub fn set_icon(&mut self, icon: Option<Icon>) {
        self.caption.icon = icon;
    }

    /// Whether it is on.
    pub fn is_on(&self) -> bool {
        self.on
    }

    /// Turns it on or off.
    pub fn set_on(&mut self, on: bool) {
        if self.on != on {
            (self.on, self.slide) = (on, None);
        }
    }

    /// Says how far its value can be believed.
    pub fn set_certainty(&mut self, certainty: Certainty) {
        self.certainty = certainty;
    }

    pub(super) fn text(&self) -> &str {
        &self.caption.text
    }

    fn toggle_rect(&self, rect: Rect) -> Rect {
        let size = Size::new(TOGGLE.width.min(rect.width), TOGGLE.height.min(rect.height));
        let centered = Rect::around(rect.center(), size);
        if self.caption.is_empty() { centered } else { Rect { x: rect.right() - size.width, ..centered } }
    }
}

impl Responder for Switch {
    fn touches(&mut self, cx: &mut Context, event: &TouchEvent) -> Response {
        self.tracker.follow(cx, event, |cx, step| {
            let start = cx.screen_to_view(step.touch.start, cx.view()).unwrap_or(step.location);
            let push = step.location - start;
            let is_pushed = self.landed_on_toggle
                && push.main_axis() == Axis::Horizontal
                && push.x.abs() > cx.thresholds().tap_drift;
            let on = if is_pushed { push.x > 0.0 } else { self.on != step.is_inside };
            let is_change = if self.certainty == Certainty::Unknown { is_pushed } else { on != self.on };
            if step.touch.phase == Phase::Ended && is_change {
                self.certainty = Certainty::Known;
                (self.on, self.slide) = (on, Some((cx.now(), 1.0)));
                cx.emit(ControlEvent::ValueChanged, Some(on.into()));
                cx.request_frame();
            }
        });
        Response::Handled
    }
}

impl View for Switch {
    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        let toggle = self.toggle_rect(look.content_rect());
        if !self.caption.is_empty() {
            self.caption.draw(
                canvas,
                look,
                Rect { width: toggle.x - CAPTION_GAP - look.content_rect().x, ..look.content_rect() },
                look.text_color(),
            );
        }
        if self.certainty == Certainty::Unknown {
            draw_hollow(canvas, look, toggle, toggle.height / 2.0);
            return draw_dash(canvas, look, toggle.center());
        }
        let to_go = self.slide.map_or(0.0, |(_, to_go)| to_go);
        let fraction = if self.on { 1.0 - to_go } else { to_go };
        let off_color = look.theme.control.mix(look.theme.muted, 0.25);
        let color = match self.certainty {
            Certainty::Pending => paler(look.accent(), look.theme),
            _ => off_color.mix(look.accent(), fraction),
        };
        canvas.fill_rect(toggle, toggle.height / 2.0, color);
        let side = toggle.height - 2.0 * KNOB_MARGIN;
        let width = side + if self.tracker.is_pressed() { 6.0 } else { 0.0 };
        let left = toggle.x + KNOB_MARGIN + (toggle.width - 2.0 * KNOB_MARGIN - width) * fraction;
        let knob = Rect::at(Point::new(left, toggle.y + KNOB_MARGIN), Size::new(width, side));
        draw_knob(canvas, look, knob, side / 2.0);
        if self.certainty == Certainty::Pending {
            draw_dots(canvas, knob.center(), KNOB_INK);
        }
    }

    fn frame(&mut self, cx: &mut Context) {
        self.slide = self.slide.and_then(|(start, _)| {
            let left = 1.0 - (cx.now() - start).div_duration_f32(SLIDE);
            (left > 0.0).then_some((start, left * left))
        });
        cx.redraw();
        if self.slide.is_some() {
            cx.request_frame();
        }
    }

    fn measure(&self, look: &Look, max_width: Option<f32>) -> Size {
        if self.caption.is_empty() {
            return look.padded(Size::new(TOGGLE.width, HEIGHT));
        }
        let beside = CAPTION_GAP + TOGGLE.width;
        let caption =
            self.caption.measure(look, max_width.map(|width| width - beside - look.padded(Size::ZERO).width));
        look.padded(Size::new(caption.width + beside, caption.height.max(HEIGHT)))
    }

    fn slack(&self, look: &Look) -> f32 {
        HEIGHT - LEAST_HEIGHT.max(TOGGLE.height).max(self.caption.measure(look, None).height)
    }

    fn stretch(&self) -> Stretch {
        if self.caption.is_empty() { Stretch::None } else { Stretch::Along(Axis::Horizontal) }
    }

    fn watch_touch(&mut self, cx: &mut Context, touch: &Touch) {
        if touch.phase == Phase::Began && !self.tracker.is_tracking() {
            let toggle = self.toggle_rect(cx.look().content_rect()).grown(CAPTION_GAP);
            self.landed_on_toggle = cx.location(touch).is_some_and(|location| toggle.contains(location));
        }
    }

    fn allows_gesture(&self, recognizer: &dyn Recognizer, gesture: &Gesture) -> bool {
        let pushes_knob = self.landed_on_toggle && gesture.translation.main_axis() == Axis::Horizontal;
        !(is_single_tap(recognizer) || (is_drag(recognizer) && pushes_knob))
    }
}
