//! The picture of one key. Its pad follows the fingers, so that no key's name reaches the trace.

use super::button::pressed;
use crate::base::color::Color;
use crate::draw::{Align, Canvas, Icon, TextStyle};
use crate::geometry::{Point, Rect, Size};
use crate::ui::{Context, Handle, Look, Responder, Style, Theme, View, Window};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Legend {
    Character(char),
    Word(&'static str),
    /// By its Lucide name.
    Icon(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tone {
    Plain,
    Quiet,
    Lit,
    /// No background until it is pressed.
    Bare,
}

pub(super) struct KeyCap {
    pub legend: Legend,
    pub tone: Tone,
    pub is_pressed: bool,
}

impl KeyCap {
    /// Adds a key to the view that `cx` belongs to.
    pub fn add(cx: &mut Context, name: &str, legend: Legend, tone: Tone) -> Handle<Self> {
        let pad = cx.view();
        let cap = cx.add(pad, Self { legend, tone, is_pressed: false });
        cx.set_name(cap, name);
        cx.set_interactive(cap, false);
        cap
    }

    pub fn set_pressed(window: &mut Window, cap: Handle<Self>, is_pressed: bool) {
        if window.get(cap).is_some_and(|cap| cap.is_pressed != is_pressed) {
            window.update(cap, |cap, _| cap.is_pressed = is_pressed);
        }
    }
}

/// The index of the key that is nearest to `point`, unless that is farther off than `reach`.
pub(super) fn nearest(
    window: &Window,
    caps: impl Iterator<Item = Handle<KeyCap>>,
    point: Point,
    reach: f32,
) -> Option<usize> {
    let distance = |cap| {
        let frame = window.frame(cap);
        let on_key =
            Point::new(point.x.min(frame.right()).max(frame.x), point.y.min(frame.bottom()).max(frame.y));
        on_key.distance(point)
    };
    let (index, distance) = caps.map(distance).enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
    (distance <= reach).then_some(index)
}

/// What plain keys stand out from.
pub(super) fn tray_color(theme: &Theme) -> Color {
    if theme.surface.is_light() { theme.control } else { theme.surface }
}

impl Responder for KeyCap {}

impl View for KeyCap {
    fn restyle(&self, style: &mut Style, theme: &Theme) {
        let is_light = theme.surface.is_light();
        let color = match self.tone {
            Tone::Plain if is_light => theme.surface,
            Tone::Plain => theme.control.mix(theme.text, 0.07),
            Tone::Quiet if is_light => theme.control.mix(theme.muted, 0.18),
            Tone::Quiet => theme.control.mix(theme.surface, 0.25),
            Tone::Lit => theme.accent,
            Tone::Bare => Color::CLEAR,
        };
        style.radius.get_or_insert(theme.radius * 2.0 / 3.0);
        style.text_color = Some(theme.text_on(color));
        style.color = Some(if self.is_pressed { pressed(color, theme) } else { color });
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        let size = (look.rect.height * 0.45).round().clamp(18.0, 32.0);
        let mut write = |text: &str, size: f32| {
            let style = TextStyle::new(size).align(Align::Center).max_lines(1);
            canvas.text(text, look.rect, &style, look.text_color());
        };
        match self.legend {
            Legend::Character(character) => write(character.encode_utf8(&mut [0; 4]), size),
            Legend::Word(word) => write(word, (size * 0.6).round().max(15.0)),
            Legend::Icon(name) => {
                if let Some(icon) = Icon::named(name) {
                    canvas.icon(
                        icon,
                        Rect::around(look.rect.center(), Size::new(size, size)),
                        look.text_color(),
                    );
                }
            }
        }
    }
}
