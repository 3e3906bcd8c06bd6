mod face;
mod tries;

use std::fmt;
use std::rc::Rc;
use std::time::Duration;

use face::{Face, Heading};
use tries::WindowPin;
pub(crate) use tries::{PinKeeper, Tries};

use super::focus;
use crate::draw::Canvas;
use crate::hid::{Key, KeyEvent, KeyState, Phase, RemoteCommand, Shake, TouchId};
use crate::ui::{
    Context, Focus, Handle, Level, Look, Placement, Responder, Response, Style, TimerId, Touch, TouchEvent,
    View, ViewId, Window,
};
use crate::widgets::key_cap::{KeyCap, Legend, Tone, nearest};

/// How far outside a key a finger still presses it.
const REACH: f32 = 12.0;
const BARRED_ALPHA: f32 = 0.35;

/// Hides the whole screen until its PIN is typed, on its own pad or on a hardware keyboard.
///
/// No touch, key or shake gets past it, and while it shows the trace leaves out touches and keys. The third
/// wrong try bars it for 5 seconds, and each further one for twice as long, up to 15 minutes. The window keeps
/// that count until the right PIN is typed. The view is named `pin_lock`, and its keys `pin_0` to `pin_9`,
/// `pin_backspace` and `pin_cancel`.
#[derive(Clone)]
#[must_use]
pub struct PinLock {
    pin: String,
    title: String,
    is_cancellable: bool,
}

impl fmt::Debug for PinLock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PinLock").field("title", &self.title).finish_non_exhaustive()
    }
}

impl PinLock {
    /// A lock that `pin` opens. It never opens unless that is one or more of the digits 0 to 9.
    pub fn new(pin: impl Into<String>) -> Self {
        Self { pin: pin.into(), title: "Enter PIN".into(), is_cancellable: false }
    }

    /// With another heading than "Enter PIN".
    pub fn with_title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// With a key that, like Escape, closes it without unlocking. This suits a lock that guards one action.
    pub fn cancellable(self) -> Self {
        Self { is_cancellable: true, ..self }
    }

    /// Ends editing, cancels the touches in progress and locks. Its view is in the window for as long as it lasts.
    pub fn show(self, window: &mut Window, on_unlock: impl FnOnce(&mut Window) + 'static) -> ViewId {
        if self.pin.is_empty() || !self.pin.bytes().all(|byte| byte.is_ascii_digit()) {
            tracing::error!("this program made a lock that cannot be opened: give it a PIN of digits only");
        }
        let keeper = WindowPin::of(window, &self.pin);
        self.show_kept_by(keeper, window, on_unlock)
    }

    /// The keeper's PIN opens it, in place of its own.
    pub(crate) fn show_kept_by(
        self,
        keeper: Rc<dyn PinKeeper>,
        window: &mut Window,
        on_unlock: impl FnOnce(&mut Window) + 'static,
    ) -> ViewId {
        let screen = LockScreen {
            lock: self,
            keeper,
            on_unlock: Some(Box::new(on_unlock)),
            entered: String::new(),
            complaint: String::new(),
            keys: Vec::new(),
            presses: Vec::new(),
        };
        focus::present(window, Level::Lock, screen)
    }
}

type Unlock = Box<dyn FnOnce(&mut Window)>;

pub(in crate::widgets) struct LockScreen {
    lock: PinLock,
    keeper: Rc<dyn PinKeeper>,
    on_unlock: Option<Unlock>,
    entered: String,
    complaint: String,
    keys: Vec<(Key, Handle<KeyCap>)>,
    /// Each finger with the key that it landed on.
    presses: Vec<(TouchId, usize)>,
}

impl LockScreen {
    pub fn heading(&self) -> String {
        format!("{}\n{}", self.lock.title, self.complaint).trim_end().into()
    }

    fn take(&mut self, cx: &mut Context, key: Key) {
        let (view, now) = (cx.view(), cx.now());
        let Some(digits) = self.keeper.digits() else { return };
        match key {
            _ if !cx.contains(view) => {}
            Key::Escape if self.lock.is_cancellable => cx.remove(view),
            _ if !self.keeper.tries().wait(now).is_zero() => {}
            Key::Escape => self.entered.clear(),
            Key::Backspace => {
                self.entered.pop();
            }
            Key::Character(digit @ '0'..='9') => {
                self.entered.push(digit);
                self.complaint.clear();
                if self.entered.len() >= digits {
                    self.try_entered(cx);
                }
            }
            _ => {}
        }
        cx.redraw();
    }

    fn try_entered(&mut self, cx: &mut Context) {
        let (view, now, guess) = (cx.view(), cx.now(), std::mem::take(&mut self.entered));
        if !self.keeper.check(&guess, now) {
            self.count_down(cx, "Wrong PIN");
        } else if let Some(on_unlock) = self.on_unlock.take() {
            cx.remove(view);
            cx.defer(on_unlock);
        }
    }

    /// Says how long the lock is barred, and wakes when that changes. If it is not barred, says `otherwise`.
    fn count_down(&mut self, cx: &mut Context, otherwise: &str) {
        let now = cx.now();
        let wait = self.keeper.tries().wait(now);
        self.complaint = otherwise.into();
        if !wait.is_zero() {
            let (seconds, unit) = if wait > Duration::from_secs(60) { (60, "min") } else { (1, "s") };
            let step = Duration::from_secs(seconds);
            let left = wait.as_micros().div_ceil(step.as_micros()) as u32;
            self.complaint = format!("Try again in {left} {unit}");
            cx.set_timer(wait - step * (left - 1));
        }
        if self.keeper.digits().is_none() {
            self.complaint = "Run touchchain ctl unlock".into();
        }
        let is_open_to_guesses = wait.is_zero() && self.keeper.digits().is_some();
        for &(key, cap) in &self.keys {
            cx.set_alpha(cap, if is_open_to_guesses || key == Key::Escape { 1.0 } else { BARRED_ALPHA });
        }
        cx.redraw();
    }

    /// A key acts when its finger lifts from it or the next finger lands, so quick fingers keep their order.
    fn follow(&mut self, cx: &mut Context, touch: &Touch) {
        let key = nearest(cx, self.keys.iter().map(|&(_, cap)| cap), touch.position, REACH);
        let is_own = |&mut (id, _): &mut (TouchId, usize)| id == touch.id;
        self.presses.retain(|&(id, pressed)| {
            id != touch.id || (Some(pressed) == key && touch.phase != Phase::Cancelled)
        });
        let done: Vec<_> = match (touch.phase, key) {
            (Phase::Began, Some(key)) => std::mem::replace(&mut self.presses, vec![(touch.id, key)]),
            (Phase::Ended, _) => self.presses.extract_if(.., is_own).collect(),
            _ => Vec::new(),
        };
        for (_, index) in done {
            self.take(cx, self.keys[index].0);
        }
    }
}

impl Responder for LockScreen {
    fn touches(&mut self, cx: &mut Context, event: &TouchEvent) -> Response {
        event.touches().iter().for_each(|touch| self.follow(cx, touch));
        for (index, &(_, cap)) in self.keys.iter().enumerate() {
            KeyCap::set_pressed(cx, cap, self.presses.iter().any(|&(_, pressed)| pressed == index));
        }
        Response::Handled
    }

    fn key(&mut self, cx: &mut Context, event: &KeyEvent) -> Response {
        if event.state == KeyState::Down {
            self.take(cx, event.key);
        }
        Response::Handled
    }

    fn remote(&mut self, _: &mut Context, _: RemoteCommand) -> Response {
        Response::Handled
    }

    fn shake(&mut self, _: &mut Context, _: Shake) -> Response {
        Response::Handled
    }
}

impl View for LockScreen {
    fn added(&mut self, cx: &mut Context) {
        let view = cx.view();
        cx.set_name(view, "pin_lock");
        cx.set_multi_touch(view, true);
        cx.set_secret(view, true);
        let digit =
            |digit| (Key::Character(digit), format!("pin_{digit}"), Legend::Character(digit), Tone::Plain);
        let backspace = (Key::Backspace, "pin_backspace".into(), Legend::Icon("delete"), Tone::Bare);
        let cancel = (Key::Escape, "pin_cancel".into(), Legend::Word("Cancel"), Tone::Bare);
        let others = std::iter::once(backspace).chain(self.lock.is_cancellable.then_some(cancel));
        for (key, name, legend, tone) in "1234567890".chars().map(digit).chain(others) {
            let cap = KeyCap::add(cx, &name, legend, tone);
            cx.set_style(cap, Style::new().radius(f32::MAX));
            self.keys.push((key, cap));
        }
        self.count_down(cx, "");
    }

    fn placement(&self) -> Placement {
        Placement::Custom
    }

    fn layout(&mut self, cx: &mut Context) {
        let face = Face::new(cx.own_bounds().size());
        for (index, &(key, cap)) in self.keys.iter().enumerate() {
            let cell = match key {
                Key::Escape => 9,
                Key::Character('0') => 10,
                Key::Backspace => 11,
                _ => index,
            };
            cx.set_frame(cap, face.key(cell));
        }
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        let (title, digits) = (&self.lock.title, self.keeper.digits().unwrap_or(0));
        let heading = Heading { title, digits, entered: self.entered.len(), complaint: &self.complaint };
        Face::new(look.rect.size()).draw(canvas, look, &heading);
    }

    fn timer(&mut self, cx: &mut Context, _: TimerId) {
        self.count_down(cx, "");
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
