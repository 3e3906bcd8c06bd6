mod fingers;
mod keys;
mod line;
mod number;

use std::borrow::Cow;
use std::cell::Cell;
use std::fmt;
use std::time::Duration;

pub(crate) use number::NumberLimits;

use super::editor::Editor;
use super::keyboard::Script;
use super::{EditMenu, KeyboardKind, KeyboardLayout, session};
use crate::draw::Canvas;
use crate::geometry::{Axis, Size};
use crate::gestures::{LongPress, Tap};
use crate::hid::KeyEvent;
use crate::ui::{
    Action, Context, ControlEvent, Focus, Gesture, Look, Recognizer, Responder, Response, Stretch, Style,
    Theme, TimerId, TouchEvent, View, Window,
};
use crate::widgets::Certainty;
use crate::widgets::button::{CONTROL_HEIGHT, LEAST_HEIGHT};
use crate::widgets::certainty::{NO_VALUE, draw_dots, foot_of, hollow_out};
use crate::widgets::tracker::is_drag;

const DEFAULT_MAX_LENGTH: usize = 1000;
const NATURAL_WIDTH: f32 = 200.0;
const BLINK: Duration = Duration::from_millis(500);
/// An even number, so that the caret ends up lit. Then it rests, and the panel can sleep.
const BLINKS: u8 = 10;

/// One line of editable text. A tap makes it first responder and brings up a keyboard.
///
/// It emits `EditingBegan`, `ValueChanged`, `Submit` and `EditingEnded`, each with its text. Enter submits.
/// Enter, Escape and a tap elsewhere end editing, and Tab goes to the next field.
///
/// ```
/// use touchchain::testing::Harness;
/// use touchchain::widgets::TextField;
///
/// let mut screen = Harness::new(800, 480);
/// let root = screen.root();
/// let field = screen.add(root, TextField::new().with_placeholder("Name"));
///
/// screen.tap_view(field);
/// screen.type_text("Kitchen");
///
/// assert_eq!(screen.get(field).unwrap().text(), "Kitchen");
/// ```
#[must_use]
pub struct TextField {
    editor: Editor,
    placeholder: String,
    is_password: bool,
    keyboard: KeyboardKind,
    keyboard_layout: Option<KeyboardLayout>,
    /// What stands for a `.` on the screen and the keys. A number is held with a `.`, whatever the locale.
    point: char,
    limits: Option<NumberLimits>,
    certainty: Certainty,
    is_editing: bool,
    /// How far the text is moved left. Drawing corrects it, so it follows the text, the style and the size.
    scroll: Cell<f32>,
    blinks_left: u8,
    blink_timer: Option<TimerId>,
    press: Option<fingers::Press>,
}

impl Default for TextField {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for TextField {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = if self.is_password { "(secret)" } else { self.text() };
        f.debug_struct("TextField").field("text", &text).finish_non_exhaustive()
    }
}

impl TextField {
    /// An empty field with the full keyboard.
    pub fn new() -> Self {
        Self {
            editor: Editor::new(DEFAULT_MAX_LENGTH),
            placeholder: String::new(),
            is_password: false,
            keyboard: KeyboardKind::default(),
            keyboard_layout: None,
            point: '.',
            limits: None,
            certainty: Certainty::Known,
            is_editing: false,
            scroll: Cell::new(0.0),
            blinks_left: 0,
            blink_timer: None,
            press: None,
        }
    }

    /// With a hint that shows while it is empty.
    pub fn with_placeholder(self, placeholder: impl Into<String>) -> Self {
        Self { placeholder: placeholder.into(), ..self }
    }

    /// With this on-screen keyboard.
    pub fn with_keyboard(self, keyboard: KeyboardKind) -> Self {
        Self { keyboard, ..self }
    }

    /// With these letters on its keyboard, whatever the window's are.
    pub fn with_keyboard_layout(self, layout: KeyboardLayout) -> Self {
        Self { keyboard_layout: Some(layout), ..self }
    }

    /// With room for this many graphemes, instead of 1000. The text is never more than 16 KiB.
    pub fn with_max_length(self, graphemes: usize) -> Self {
        let mut editor = Editor::new(graphemes);
        editor.set_text(self.text());
        Self { editor, ..self }
    }

    /// One whose Enter submits only a number between these limits, and otherwise says what is wanted.
    pub fn with_limits(self, min: Option<f64>, max: Option<f64>) -> Self {
        Self { limits: Some(NumberLimits { min, max }), ..self }
    }

    pub(crate) fn set_hints(&mut self, placeholder: &str, limits: Option<NumberLimits>) {
        (self.placeholder, self.limits) = (placeholder.into(), limits);
    }

    /// One that shows dots, cannot be copied or cut, and keeps what is typed out of the trace.
    pub fn password(self) -> Self {
        Self { is_password: true, ..self }
    }

    /// What it holds. A number has a point here, even where it shows a decimal comma.
    pub fn text(&self) -> &str {
        self.editor.text()
    }

    /// Changes what it holds, cut to its greatest length. Line breaks become spaces.
    pub fn set_text(&mut self, text: impl AsRef<str>) {
        self.editor.set_text(text.as_ref());
    }

    /// The part of the text that is selected.
    pub fn selected_text(&self) -> &str {
        self.editor.selected_text()
    }

    /// Whether it is first responder.
    pub fn is_editing(&self) -> bool {
        self.is_editing
    }

    /// Says how far its text can be believed.
    pub fn set_certainty(&mut self, certainty: Certainty) {
        self.certainty = certainty;
    }

    /// What anyone may read in it.
    pub(in crate::widgets) fn public_text(&self) -> Option<String> {
        let text = if self.shows_no_value() { NO_VALUE.into() } else { self.shown_text() };
        (!self.is_password).then(|| text.into())
    }

    /// Each character is at the same index as in the text that is held.
    fn shown_text(&self) -> Cow<'_, str> {
        if self.point == ',' { self.text().replace('.', ",").into() } else { self.text().into() }
    }

    fn follow_locale(&mut self, window: &Window) {
        let is_number = !self.is_password && (self.limits.is_some() || self.keyboard == KeyboardKind::Number);
        self.point = if is_number && window.locale().has_decimal_comma() { ',' } else { '.' };
    }

    fn insert(&mut self, cx: &mut Context, text: &str) {
        let text = text.replace(self.point, ".");
        self.edit(cx, |editor| editor.insert(&text));
    }

    fn shows_no_value(&self) -> bool {
        self.certainty == Certainty::Unknown && !self.is_editing
    }

    fn emit(&self, cx: &mut Context, event: ControlEvent) {
        cx.emit(event, Some(self.text().into()));
    }

    /// Runs `change`, which says whether it changed the text, and shows the outcome.
    fn edit(&mut self, cx: &mut Context, change: impl FnOnce(&mut Editor) -> bool) {
        if change(&mut self.editor) {
            self.emit(cx, ControlEvent::ValueChanged);
        }
        EditMenu::hide(cx);
        session::keep_in_view(cx);
        self.restart_blinking(cx);
    }

    fn restart_blinking(&mut self, cx: &mut Context) {
        if let Some(timer) = self.blink_timer.take() {
            cx.cancel_timer(timer);
        }
        self.blinks_left = BLINKS;
        if self.is_editing && self.editor.selection().is_empty() {
            self.blink_timer = Some(cx.set_timer(BLINK));
        }
        cx.redraw();
    }

    fn offer_menu(&self, cx: &mut Context) {
        let area = self.selection_area(&cx.look());
        EditMenu::show(cx, area);
    }
}

impl Responder for TextField {
    fn touches(&mut self, cx: &mut Context, event: &TouchEvent) -> Response {
        event.touches().iter().for_each(|touch| self.follow(cx, touch));
        Response::Handled
    }

    fn key(&mut self, cx: &mut Context, key: &KeyEvent) -> Response {
        self.take_key(cx, key)
    }

    fn can_perform(&self, window: &Window, action: &str) -> bool {
        match action {
            Action::CUT | Action::COPY => !self.is_password && !self.selected_text().is_empty(),
            Action::PASTE => !window.clipboard().is_empty(),
            Action::SELECT_ALL => self.selected_text().len() < self.text().len(),
            _ => false,
        }
    }

    fn perform(&mut self, cx: &mut Context, action: &Action) {
        if !self.can_perform(cx, &action.name) {
            return;
        }
        match &*action.name {
            Action::COPY => cx.set_clipboard(self.selected_text()),
            Action::CUT => {
                cx.set_clipboard(self.selected_text());
                self.edit(cx, |editor| editor.insert(""));
            }
            Action::PASTE => {
                let text = cx.clipboard().to_owned();
                self.insert(cx, &text);
            }
            _ => {
                self.editor.select_all();
                self.restart_blinking(cx);
                // Whoever chose this from the menu wants to do something with the selection next.
                if action.sender.is_some() {
                    self.offer_menu(cx);
                }
            }
        }
    }
}

impl View for TextField {
    fn added(&mut self, cx: &mut Context) {
        // Marks its values as secret from the start, without concealing any touch yet.
        let view = cx.view();
        cx.set_secret(view, self.is_password);
        cx.set_secret(view, false);
    }

    fn restyle(&self, style: &mut Style, theme: &Theme) {
        style.radius.get_or_insert(theme.radius);
        style.color.get_or_insert(theme.control.mix(theme.surface, 0.7));
        if self.is_editing {
            *style = style.border(2.0, style.accent.unwrap_or(theme.accent));
        } else if self.shows_no_value() {
            hollow_out(style, theme);
        } else if style.border.is_none() {
            *style = style.border(1.0, theme.control.mix(theme.muted, 0.3));
        }
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        self.draw_line(canvas, look);
        if self.certainty == Certainty::Pending && !self.is_editing {
            draw_dots(canvas, foot_of(look.rect), look.theme.muted);
        }
    }

    fn measure(&self, look: &Look, _: Option<f32>) -> Size {
        Size::new(NATURAL_WIDTH, (look.text_style().size * 2.0).round().max(CONTROL_HEIGHT))
    }

    fn slack(&self, look: &Look) -> f32 {
        self.measure(look, None).height - LEAST_HEIGHT.max(look.text_style().line_height() + 8.0)
    }

    fn stretch(&self) -> Stretch {
        Stretch::Along(Axis::Horizontal)
    }

    fn layout(&mut self, cx: &mut Context) {
        self.follow_locale(cx);
    }

    fn timer(&mut self, cx: &mut Context, timer: TimerId) {
        if self.blink_timer != Some(timer) {
            return self.finger_rested(cx);
        }
        self.blinks_left -= 1;
        self.blink_timer = (self.blinks_left > 0).then(|| cx.set_timer(BLINK));
        cx.redraw();
    }

    fn allows_gesture(&self, recognizer: &dyn Recognizer, gesture: &Gesture) -> bool {
        let is_own = recognizer.downcast_ref::<Tap>().is_some_and(Tap::is_single)
            || recognizer.downcast_ref::<LongPress>().is_some();
        let moves_caret =
            self.is_editing && is_drag(recognizer) && gesture.translation.main_axis() == Axis::Horizontal;
        !is_own && !moves_caret && !self.press.as_ref().is_some_and(fingers::Press::is_selecting)
    }

    fn can_become_first_responder(&self) -> bool {
        true
    }

    fn focus_changed(&mut self, cx: &mut Context, focus: Focus) {
        let view = cx.view();
        self.is_editing = focus == Focus::Gained;
        cx.set_secret(view, self.is_password && self.is_editing);
        if self.is_editing {
            self.follow_locale(cx);
            let layout = self.keyboard_layout.unwrap_or_else(|| KeyboardLayout::default_of(cx));
            session::begin(cx, view, self.keyboard, Script::new(layout, self.point));
            self.emit(cx, ControlEvent::EditingBegan);
        } else {
            session::end(cx);
            self.end_press(cx);
            self.editor.select(usize::MAX, usize::MAX);
            self.emit(cx, ControlEvent::EditingEnded);
        }
        self.restart_blinking(cx);
    }
}
