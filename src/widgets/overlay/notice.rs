use std::time::Duration;

use crate::base::color::Color;
use crate::draw::{Canvas, Icon, Shadow};
use crate::geometry::{Point, Rect, Size, Vector};
use crate::ui::{Animation, Context, Level, Look, Responder, TimerId, View, ViewId, Window};

const SHORTEST_STAY: Duration = Duration::from_secs(3);
const LONGEST_STAY: Duration = Duration::from_secs(8);
const STAY_PER_CHARACTER: Duration = Duration::from_millis(60);
const FADE: Duration = Duration::from_millis(300);
const MARGIN: f32 = 12.0;
const PADDING: Vector = Vector::new(20.0, 14.0);
const WIDEST_TOAST: f32 = 640.0;
const TOAST_LINES: u16 = 3;
const ICON_SIDE: f32 = 22.0;

/// A message in front of the screen: a toast that fades by itself, or a banner that stays. Neither takes touches.
///
/// There is at most one of each, named `toast` and `banner`, and a new one replaces the old.
#[derive(Clone, Debug)]
#[must_use]
pub struct Notice {
    text: String,
    is_lasting: bool,
    is_fading: bool,
}

#[derive(Default)]
struct Showing {
    toast: Option<ViewId>,
    banner: Option<ViewId>,
}

impl Notice {
    /// A toast at the bottom of the screen. It stays for 3 to 8 seconds, as its length needs.
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_lasting: false, is_fading: false }
    }

    /// An error banner at the top of the screen instead, which stays until its view is removed.
    pub fn lasting(self) -> Self {
        Self { is_lasting: true, ..self }
    }

    /// What it says.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Shows it, and gives its view.
    pub fn show(self, window: &mut Window) -> ViewId {
        let is_lasting = self.is_lasting;
        let view = window.add_overlay(if is_lasting { Level::Banner } else { Level::Toast }, self).id();
        let Showing { toast, banner } = window.state();
        if let Some(old) = if is_lasting { banner } else { toast }.replace(view) {
            window.remove(old);
        }
        view
    }

    fn draw_toast(&self, canvas: &mut Canvas, look: &Look) {
        let room = (look.rect.width - 2.0 * MARGIN).min(WIDEST_TOAST) - 2.0 * PADDING.x;
        let text = look.layout_text(self.text.trim(), &look.text_style().max_lines(TOAST_LINES), Some(room));
        let size = Size::new(text.size().width + 2.0 * PADDING.x, text.size().height + 2.0 * PADDING.y);
        let corner = Point::new(
            ((look.rect.width - size.width) / 2.0).round(),
            look.rect.height - size.height - 2.0 * MARGIN,
        );
        draw_card(canvas, Rect::at(corner, size), look.theme.radius, look.theme.text);
        canvas.text_layout(&text, corner + PADDING, look.theme.background);
    }

    fn draw_banner(&self, canvas: &mut Canvas, look: &Look) {
        let (theme, width) = (look.theme, look.rect.width - 2.0 * MARGIN);
        let mut style = look.text_style();
        style.size = (style.size * 0.9).round();
        let line = look.layout_text(" ", &style, None).size().height;
        let lines = (look.rect.height * 0.6 - 2.0 * PADDING.y) / line;
        let indent = ICON_SIDE + PADDING.y;
        let room = width - 2.0 * PADDING.x - indent;
        let text = look.layout_text(self.text.trim(), &style.max_lines(lines as u16), Some(room));
        let card = Rect::new(MARGIN, MARGIN, width, text.size().height + 2.0 * PADDING.y);
        draw_card(canvas, card, theme.radius, theme.surface.mix(theme.danger, 0.14));
        canvas.stroke_rect(card, theme.radius, 2.0, theme.danger);
        let corner = card.origin() + PADDING;
        if let Some(icon) = Icon::named("triangle-alert") {
            let center = corner + Vector::new(ICON_SIDE, line) / 2.0;
            canvas.icon(icon, Rect::around(center, Size::new(ICON_SIDE, ICON_SIDE)), theme.danger);
        }
        canvas.text_layout(&text, corner + Vector::new(indent, 0.0), theme.text);
    }
}

fn draw_card(canvas: &mut Canvas, card: Rect, radius: f32, color: Color) {
    canvas.shadow(card, radius, Shadow::new(Color::BLACK.faded(0.3), 14.0, Vector::new(0.0, 4.0)));
    canvas.fill_rect(card, radius, color);
}

impl Responder for Notice {}

impl View for Notice {
    fn added(&mut self, cx: &mut Context) {
        let view = cx.view();
        cx.set_interactive(view, false);
        cx.set_name(view, if self.is_lasting { "banner" } else { "toast" });
        if !self.is_lasting {
            let characters = u32::try_from(self.text.chars().count()).unwrap_or(u32::MAX);
            cx.set_timer((STAY_PER_CHARACTER * characters).clamp(SHORTEST_STAY, LONGEST_STAY));
        }
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        if self.is_lasting { self.draw_banner(canvas, look) } else { self.draw_toast(canvas, look) }
    }

    fn timer(&mut self, cx: &mut Context, _: TimerId) {
        let view = cx.view();
        if std::mem::replace(&mut self.is_fading, true) {
            cx.remove(view);
        } else {
            cx.animate(view, Animation::Alpha(0.0), FADE);
            cx.set_timer(FADE);
        }
    }
}
