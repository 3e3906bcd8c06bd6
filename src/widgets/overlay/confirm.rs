use std::time::Duration;

use super::focus;
use crate::base::color::Color;
use crate::base::time::Timestamp;
use crate::draw::{Align, Canvas, Shadow, TextStyle};
use crate::geometry::{Point, Rect, Size, Vector};
use crate::hid::{Key, KeyEvent, KeyState, Phase};
use crate::ui::{
    Context, Focus, Handle, Level, Look, Placement, Probe, Responder, Response, TimerId, TouchEvent, View,
    ViewId, Window,
};
use crate::widgets::Button;
use crate::widgets::button::CONTROL_HEIGHT;

/// A finger that lands this soon was aimed at what was there before.
const GUARD: Duration = Duration::from_millis(400);
const PADDING: f32 = 24.0;
const SCREEN_MARGIN: f32 = 16.0;
const BUTTON_GAP: f32 = 12.0;

/// A question that must be answered before anything else can be touched.
///
/// Enter says yes. Escape and a tap outside say no. The first 0.4 seconds are deaf, so that a double tap
/// cannot both ask and answer. The dialog is named `confirm`, and its buttons `confirm_yes` and `confirm_no`.
///
/// ```
/// # use touchchain::widgets::Confirm;
/// # let window = &mut touchchain::testing::Harness::new(800, 480);
/// Confirm::new("Stop the print?").with_labels("Stop", "Go on").show(window, |window| {
///     // Stop it.
/// });
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Confirm {
    question: String,
    yes: String,
    no: String,
}

#[derive(Default)]
struct Asked(Option<ViewId>);

impl Confirm {
    /// A question with the buttons "OK" and "Cancel".
    pub fn new(question: impl Into<String>) -> Self {
        Self { question: question.into(), yes: "OK".into(), no: "Cancel".into() }
    }

    /// With other words on the buttons.
    pub fn with_labels(self, yes: impl Into<String>, no: impl Into<String>) -> Self {
        Self { yes: yes.into(), no: no.into(), ..self }
    }

    /// Asks, and cancels the touches in progress. Removing the view that it gives counts as a no.
    ///
    /// While another question is open, this one is dropped and there is no view.
    pub fn show(self, window: &mut Window, on_yes: impl FnOnce(&mut Window) + 'static) -> Option<ViewId> {
        if window.state::<Asked>().0.is_some_and(|dialog| window.contains(dialog)) {
            return None;
        }
        let dialog = Dialog { words: self, on_yes: Some(Box::new(on_yes)), armed_at: None, card: Rect::ZERO };
        let dialog = Some(focus::present(window, Level::Dialog, dialog));
        window.state::<Asked>().0 = dialog;
        dialog
    }
}

type Answer = Box<dyn FnOnce(&mut Window)>;

pub(in crate::widgets) struct Dialog {
    words: Confirm,
    on_yes: Option<Answer>,
    /// None while it is still deaf.
    armed_at: Option<Timestamp>,
    card: Rect,
}

impl Dialog {
    pub fn question(&self) -> &str {
        &self.words.question
    }

    fn accept(&mut self, cx: &mut Context) {
        // Two fingers may lift from both buttons at once, and the first decides.
        if cx.contains(cx.view())
            && let Some(on_yes) = self.on_yes.take()
        {
            close(cx);
            cx.defer(on_yes);
        }
    }

    fn add_button(cx: &mut Context, name: &str, label: &str) -> Handle<Button> {
        let dialog = cx.view();
        let button = cx.add(dialog, Button::new(label));
        cx.set_name(button, name);
        button
    }
}

fn close(cx: &mut Context) {
    let dialog = cx.view();
    cx.remove(dialog);
}

fn question_style(look: &Look) -> TextStyle {
    TextStyle::new((look.theme.font_size * 1.2).round()).align(Align::Center)
}

impl Responder for Dialog {
    fn touches(&mut self, cx: &mut Context, event: &TouchEvent) -> Response {
        let dismisses = event.touches().iter().any(|touch| {
            self.armed_at.is_some_and(|armed_at| touch.start_time >= armed_at)
                && !self.card.contains(touch.start)
                && !self.card.contains(touch.position)
        });
        if event.phase() == Phase::Ended && dismisses {
            close(cx);
        }
        Response::Handled
    }

    fn key(&mut self, cx: &mut Context, event: &KeyEvent) -> Response {
        match (event.key, event.state) {
            (Key::Enter, KeyState::Down) if self.armed_at.is_some() => self.accept(cx),
            (Key::Escape, KeyState::Down) => close(cx),
            _ => {}
        }
        Response::Handled
    }
}

impl View for Dialog {
    fn added(&mut self, cx: &mut Context) {
        let dialog = cx.view();
        cx.set_name(dialog, "confirm");
        cx.set_timer(GUARD);
        let no = Self::add_button(cx, "confirm_no", &self.words.no);
        cx.on_tap(no, move |window| window.remove(dialog));
        let yes = Self::add_button(cx, "confirm_yes", &self.words.yes);
        cx.update(yes, |yes, _| yes.set_selected(true));
        cx.on_tap(yes, move |window| {
            if let Some(dialog) = window.downcast::<Self>(dialog) {
                window.update(dialog, Self::accept);
            }
        });
    }

    fn placement(&self) -> Placement {
        Placement::Custom
    }

    fn layout(&mut self, cx: &mut Context) {
        let (look, screen) = (cx.look(), cx.own_bounds());
        let room = screen.grown(-SCREEN_MARGIN);
        let width = (screen.width * 0.4).max(420.0).min(room.width).round();
        let text =
            look.layout_text(&self.words.question, &question_style(&look), Some(width - 2.0 * PADDING));
        let height =
            (text.size().height.max(CONTROL_HEIGHT) + CONTROL_HEIGHT + 3.0 * PADDING).min(room.height);
        let card = Rect::around(screen.center(), Size::new(width, height));
        self.card = Rect { x: card.x.round(), y: card.y.round(), ..card };
        let inner = self.card.grown(-PADDING);
        let width = (inner.width - BUTTON_GAP) / 2.0;
        let buttons = cx.children(cx.view()).to_vec();
        for (button, x) in buttons.into_iter().zip([inner.x, inner.right() - width]) {
            cx.set_frame(button, [x, inner.bottom() - CONTROL_HEIGHT, width, CONTROL_HEIGHT]);
        }
        cx.redraw();
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        let (theme, radius) = (look.theme, look.theme.radius * 1.5);
        canvas.fill_rect(
            look.rect,
            0.0,
            Color::BLACK.faded(if theme.surface.is_light() { 0.4 } else { 0.6 }),
        );
        canvas.shadow(self.card, radius, Shadow::new(Color::BLACK.faded(0.35), 24.0, Vector::new(0.0, 8.0)));
        canvas.fill_rect(self.card, radius, theme.surface);
        canvas.stroke_rect(self.card, radius, 1.0, theme.control);
        let inner = self.card.grown(-PADDING);
        let text = Rect { height: inner.height - CONTROL_HEIGHT - PADDING, ..inner };
        canvas.text(&self.words.question, text, &question_style(look), theme.text);
    }

    fn timer(&mut self, cx: &mut Context, _: TimerId) {
        self.armed_at = Some(cx.now());
    }

    fn hit_test(&self, probe: &Probe, point: Point) -> Option<ViewId> {
        if self.armed_at.is_some() { probe.descend(point) } else { Some(probe.view()) }
    }

    fn can_become_first_responder(&self) -> bool {
        true
    }

    fn can_resign_first_responder(&self) -> bool {
        false
    }

    fn focus_changed(&mut self, cx: &mut Context, _: Focus) {
        focus::pass_focus_on(cx);
    }
}
