//! The on-screen keyboard. It types through the window, as a hardware keyboard does.

mod accents;
mod fingers;
mod layout;
mod pages;

pub use layout::KeyboardLayout;

pub(super) use pages::Script;
use pages::{Page, ROWS, Shift, Slot};

use crate::base::time::Timestamp;
use crate::draw::Canvas;
use crate::geometry::{Rect, Size};
use crate::ui::{
    Context, Handle, Look, Placement, Responder, Response, Style, Theme, TimerId, TouchEvent, View,
};
use crate::widgets::key_cap::{KeyCap, tray_color};

/// Between keys, and around them, as a share of a row's height.
const GAP: f32 = 0.12;
/// The widest that a column of keys gets, in rows' heights.
const WIDEST_LETTER: f32 = 1.5;
const WIDEST_DIGIT: f32 = 2.1;

/// Which on-screen keyboard a [`TextField`](crate::widgets::TextField) brings up.
///
/// A test finds its keys by name: `key_a`, `key_7`, `key_space`, `key_shift`, `key_backspace`, `key_enter`,
/// `key_hide`, and `key_digits`, `key_symbols` and `key_letters`, which turn its pages. `key_alphabet` changes
/// between Cyrillic and Latin letters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum KeyboardKind {
    /// Letters, digits and symbols. A held letter offers its accented forms.
    #[default]
    Text,
    /// Digits, a minus sign, and a point or the locale's decimal comma.
    Number,
    /// None, for a panel with a hardware keyboard.
    None,
}

/// How much of the bottom of the screen the keyboard covers.
pub(super) fn height(kind: KeyboardKind, screen: Size) -> f32 {
    if kind == KeyboardKind::None {
        return 0.0;
    }
    let row = (screen.height * 0.115).min(screen.width * 0.125).clamp(42.0, 88.0).min(screen.height * 0.15);
    (row * (ROWS + 2.0 * GAP)).round()
}

pub(super) struct Keyboard {
    page: Page,
    script: Script,
    shift: Shift,
    keys: Vec<(Slot, Handle<KeyCap>)>,
    /// In the order in which they landed.
    presses: Vec<fingers::Press>,
    shown_at: Timestamp,
    /// When Shift was last let go, if no other key has been pressed since.
    shift_tapped_at: Option<Timestamp>,
}

impl Keyboard {
    pub fn new(kind: KeyboardKind, script: Script) -> Self {
        Self {
            page: if kind == KeyboardKind::Number { Page::NumberPad } else { Page::Letters },
            script,
            shift: Shift::Off,
            keys: Vec::new(),
            presses: Vec::new(),
            shown_at: Timestamp::ZERO,
            shift_tapped_at: None,
        }
    }

    fn turn_to(&mut self, cx: &mut Context, page: Page) {
        self.forget_presses(cx);
        self.keys.drain(..).for_each(|(_, cap)| cx.remove(cap));
        (self.page, self.shift) = (page, Shift::Off);
        for slot in page.slots(self.script) {
            let (legend, tone) = slot.function.face(self.shift, self.script);
            self.keys.push((slot, KeyCap::add(cx, &format!("key_{}", slot.function.name()), legend, tone)));
        }
        self.layout(cx);
    }

    fn set_shift(&mut self, cx: &mut Context, shift: Shift) {
        self.shift = shift;
        for &(slot, cap) in &self.keys {
            cx.update(cap, |cap, _| (cap.legend, cap.tone) = slot.function.face(shift, self.script));
        }
    }
}

impl Responder for Keyboard {
    fn touches(&mut self, cx: &mut Context, event: &TouchEvent) -> Response {
        event.touches().iter().for_each(|touch| self.follow(cx, touch));
        self.light_pressed_keys(cx);
        Response::Handled
    }
}

impl View for Keyboard {
    fn added(&mut self, cx: &mut Context) {
        let view = cx.view();
        cx.set_name(view, "keyboard");
        cx.set_multi_touch(view, true);
        self.shown_at = cx.now();
        self.turn_to(cx, self.page);
    }

    fn restyle(&self, style: &mut Style, theme: &Theme) {
        style.color = Some(tray_color(theme));
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        canvas.fill_rect(Rect { height: 1.0, ..look.rect }, 0.0, look.theme.muted.faded(0.25));
    }

    fn placement(&self) -> Placement {
        Placement::Custom
    }

    fn layout(&mut self, cx: &mut Context) {
        let (tray, columns) = (cx.own_bounds(), self.page.columns());
        let row = tray.height / (ROWS + 2.0 * GAP);
        let gap = (row * GAP).round();
        let widest = if self.page == Page::NumberPad { WIDEST_DIGIT } else { WIDEST_LETTER };
        let column = ((tray.width - gap) / columns).min(row * widest);
        let (left, top) =
            ((tray.width - column * columns + gap) / 2.0, (tray.height - row * ROWS + gap) / 2.0);
        for &(slot, cap) in &self.keys {
            let [x, right] =
                [slot.column, slot.column + slot.width].map(|edge| (left + edge * column).round());
            let [y, bottom] = [slot.row, slot.row + 1.0].map(|edge| (top + edge * row).round());
            cx.set_frame(cap, [x, y, right - x - gap, bottom - y - gap]);
        }
    }

    fn timer(&mut self, cx: &mut Context, timer: TimerId) {
        self.key_held(cx, timer);
    }
}
