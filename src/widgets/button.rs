use std::time::Duration;

use super::caption::Caption;
use super::certainty::{corner_of, draw_dash, draw_dots, hollow_out, paler};
use super::tracker::is_single_tap;
use super::{Certainty, Tracker};
use crate::base::color::Color;
use crate::base::time::Timestamp;
use crate::draw::{Align, Canvas, Icon};
use crate::geometry::{Axis, Point, Rect, Size};
use crate::hid::Phase;
use crate::ui::{
    Context, ControlEvent, Gesture, Look, Recognizer, Responder, Response, Stretch, Style, Theme, TimerId,
    TouchEvent, View,
};

/// Comfortable for a finger on the official displays.
pub(super) const CONTROL_HEIGHT: f32 = 56.0;
/// About 7 mm on the first of them, which a finger can still hit.
pub(super) const LEAST_HEIGHT: f32 = 36.0;
const PADDING: f32 = 12.0;
/// From this height, in ems, the icon goes above the text.
const STACKING_HEIGHT: f32 = 5.0;
/// From this size, in ems, an icon with no text grows with the button, up to the second.
const GROWING_SIDE: f32 = 4.0;
const LARGEST_ICON: f32 = 6.0;
/// A scroll view delivers a quick tap all at once, and it should still be seen.
const FLASH: Duration = Duration::from_millis(100);

/// Lights up under a finger, and emits `PrimaryAction` when the finger lifts on or near it.
#[derive(Clone, Debug)]
#[must_use]
pub struct Button {
    caption: Caption,
    selected: bool,
    certainty: Certainty,
    tracker: Tracker,
    pressed_at: Timestamp,
    is_flashing: bool,
}

impl Button {
    /// A button that shows `text`.
    pub fn new(text: impl Into<String>) -> Self {
        Self {
            caption: Caption::new(text),
            selected: false,
            certainty: Certainty::Known,
            tracker: Tracker::default(),
            pressed_at: Timestamp::ZERO,
            is_flashing: false,
        }
    }

    /// With an icon: before the text, or above it on a tall button.
    pub fn with_icon(mut self, icon: impl Into<Option<Icon>>) -> Self {
        self.set_icon(icon.into());
        self
    }

    /// What it shows.
    pub fn text(&self) -> &str {
        &self.caption.text
    }

    /// Changes what it shows.
    pub fn set_text(&mut self, text: impl Into<String>) {
        self.caption.text = text.into();
    }

    /// Changes the icon.
    pub fn set_icon(&mut self, icon: Option<Icon>) {
        self.caption.icon = icon;
    }

    /// Whether it is lit in the accent colour.
    pub fn is_selected(&self) -> bool {
        self.selected
    }

    /// Lights it in the accent colour, to show that something is on.
    pub fn set_selected(&mut self, selected: bool) {
        self.selected = selected;
    }

    /// Says how far its light can be believed.
    pub fn set_certainty(&mut self, certainty: Certainty) {
        self.certainty = certainty;
    }

    /// Whether a finger is on or near it.
    pub fn is_pressed(&self) -> bool {
        self.tracker.is_pressed()
    }

    fn draw_stacked(&self, canvas: &mut Canvas, look: &Look, icon: Icon, inner: Rect) {
        let style = look.text_style().max_lines(2);
        let text_height = look.layout_text(&self.caption.text, &style, Some(inner.width)).size().height;
        let side = stacked_icon_side(inner, style.size);
        let gap = (side * 0.22).round();
        let top = (inner.center().y - (side + gap + text_height) / 2.0).round();
        let square = Rect::around(Point::new(inner.center().x, top + side / 2.0), Size::new(side, side));
        canvas.icon(icon, square, look.text_color());
        canvas.text(
            &self.caption.text,
            Rect { y: top + side + gap, height: text_height, ..inner },
            &style,
            look.text_color(),
        );
    }
}

fn stacked_icon_side(inner: Rect, em: f32) -> f32 {
    (inner.width.min(inner.height) * 0.3).min(em * 4.0).max(em * 2.0).round()
}

/// None where it is as large as it is in a line of text.
fn lone_icon_side(look: &Look, inner: Rect) -> Option<f32> {
    let (em, shorter) = (look.text_style().size, look.rect.width.min(look.rect.height));
    let grown = (shorter * 0.4).min(em * LARGEST_ICON).round();
    match look.rect.height >= STACKING_HEIGHT * em {
        true => Some(grown.max(stacked_icon_side(inner, em).min(inner.width))),
        false => (shorter >= GROWING_SIDE * em).then_some(grown),
    }
}

/// `color` as it looks under a finger.
pub(super) fn pressed(color: Color, theme: &Theme) -> Color {
    match color {
        Color { a: 0..128, .. } => theme.text.faded(0.1 + f32::from(color.a) / 255.0),
        light if light.is_light() => light.mix(Color::BLACK, 0.16),
        dark => dark.mix(Color::WHITE, 0.22),
    }
}

impl Responder for Button {
    fn touches(&mut self, cx: &mut Context, event: &TouchEvent) -> Response {
        self.tracker.follow(cx, event, |cx, step| {
            if step.touch.phase == Phase::Began {
                self.pressed_at = cx.now();
            } else if step.is_tap() {
                cx.emit(ControlEvent::PrimaryAction, None);
                if self.pressed_at == cx.now() {
                    self.is_flashing = true;
                    cx.set_timer(FLASH);
                }
            }
        });
        Response::Handled
    }
}

impl View for Button {
    fn restyle(&self, style: &mut Style, theme: &Theme) {
        style.radius.get_or_insert(theme.radius);
        style.align.get_or_insert(Align::Center);
        let accent = style.accent.unwrap_or(theme.accent);
        let light = match self.certainty {
            Certainty::Known => self.selected.then_some(accent),
            Certainty::Pending => self.selected.then(|| paler(accent, theme)),
            Certainty::Unknown => {
                hollow_out(style, theme);
                None
            }
        };
        if light.is_some() {
            (style.color, style.gradient, style.text_color) = (light, None, Some(theme.text_on(accent)));
        }
        let color = *style.color.get_or_insert(theme.control);
        if self.is_pressed() || self.is_flashing {
            style.text_color.get_or_insert(theme.text_on(color));
            style.color = Some(pressed(color, theme));
            if let Some(gradient) = &mut style.gradient {
                gradient.to = pressed(gradient.to, theme);
            }
        }
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        let inner = look.rect.inset(PADDING.min(look.rect.width / 8.0), 0.0);
        let is_tall = look.rect.height >= STACKING_HEIGHT * look.text_style().size;
        match (self.caption.icon, lone_icon_side(look, inner)) {
            (Some(icon), Some(side)) if self.caption.text.is_empty() => {
                let x = inner.x + look.text_style().align.indent(inner.width - side).round();
                canvas.icon(icon, Rect { x, width: side, ..inner }, look.text_color());
            }
            (Some(icon), _) if is_tall => self.draw_stacked(canvas, look, icon, inner),
            _ => self.caption.draw(canvas, look, inner, look.text_color()),
        }
        match self.certainty {
            Certainty::Known => {}
            Certainty::Unknown => draw_dash(canvas, look, corner_of(look.rect)),
            Certainty::Pending => draw_dots(canvas, corner_of(look.rect), look.text_color()),
        }
    }

    fn measure(&self, look: &Look, _: Option<f32>) -> Size {
        let caption = self.caption.measure(look, None);
        Size::new(
            (caption.width + 3.0 * PADDING).max(CONTROL_HEIGHT),
            (caption.height + PADDING).max(CONTROL_HEIGHT),
        )
    }

    fn slack(&self, look: &Look) -> f32 {
        let text = self.caption.measure(look, None).height;
        (text + PADDING).max(CONTROL_HEIGHT) - (text + PADDING / 3.0).max(LEAST_HEIGHT)
    }

    fn stretch(&self) -> Stretch {
        Stretch::Along(Axis::Horizontal)
    }

    fn is_confined(&self) -> bool {
        true
    }

    fn timer(&mut self, cx: &mut Context, _: TimerId) {
        self.is_flashing = false;
        cx.redraw();
    }

    fn allows_gesture(&self, recognizer: &dyn Recognizer, _: &Gesture) -> bool {
        !is_single_tap(recognizer)
    }
}
