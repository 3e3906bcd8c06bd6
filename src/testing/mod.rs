//! Test a screen with made-up fingers on a virtual clock, through the same code that runs on a panel.
//!
//! ```
//! use touchchain::testing::Harness;
//! use touchchain::widgets::{Button, Label};
//!
//! let mut screen = Harness::new(800, 480);
//! let root = screen.root();
//! let label = screen.add(root, Label::new("Off"));
//! let button = screen.add(root, Button::new("Lamp"));
//! screen.on_tap(button, move |window| {
//!     window.update(label, |label, _| label.set_text("On"));
//! });
//!
//! screen.tap_view(button);
//!
//! assert_eq!(screen.get(label).unwrap().text(), "On");
//! ```

#[cfg(test)]
mod allocations;
mod fingers;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
pub(crate) mod replay;
mod snapshot;

use std::ops::{Deref, DerefMut};
use std::time::Duration;

use crate::base::time::Timestamp;
use crate::base::trace::{Trace, Transcript};
use crate::geometry::{PixelSize, Viewport};
use crate::hid::{Finger, HidEvent, Key, KeyEvent, KeyState, Modifiers};
use crate::paint::stage::Stage;
use crate::ui::Window;

/// A [`Window`], which it dereferences to, with a pretend touchscreen, display and clock.
///
/// Time passes only in [`Self::wait`], [`Self::settle`] and the gestures that take time.
pub struct Harness {
    stage: Stage,
    transcript: Transcript,
    fingers: Vec<Finger>,
    last_touch_id: u64,
}

impl Harness {
    /// An empty window of this many pixels, at one pixel per point.
    pub fn new(width: u32, height: u32) -> Self {
        let transcript = Transcript::default();
        let trace = Trace::new(transcript.clone(), Timestamp::ZERO);
        let viewport = Viewport { panel: PixelSize::new(width, height), ..Viewport::default() };
        let stage = Stage::new(viewport, trace, Timestamp::ZERO);
        Self { stage, transcript, fingers: Vec::new(), last_touch_id: 0 }
    }

    /// Changes the size of the screen, as when another display is plugged in.
    pub fn resize(&mut self, width: u32, height: u32) {
        self.stage.resize(Viewport { panel: PixelSize::new(width, height), ..Viewport::default() });
    }

    /// Lets this many milliseconds pass, with their timers and frames.
    pub fn wait(&mut self, millis: u64) {
        self.stage.play_until(self.now() + Duration::from_millis(millis));
    }

    /// Lets time pass until timers and animations have ended, for 10 seconds at most.
    pub fn settle(&mut self) {
        self.stage.play_out();
    }

    /// Whether a real panel would now sleep: no touch, gesture, timer or frame is pending.
    pub fn is_asleep(&self) -> bool {
        self.holds_nothing() && !self.stage.wants_frame() && self.stage.next_deadline().is_none()
    }

    /// Dispatches any event, such as a media key or a shake.
    pub fn send(&mut self, event: HidEvent) {
        self.stage.play(&event);
    }

    /// Presses and releases a key of a hardware keyboard.
    pub fn press_key(&mut self, key: Key, modifiers: Modifiers) {
        for state in [KeyState::Down, KeyState::Up] {
            self.send(HidEvent::Key(KeyEvent::new(self.now(), key, state, modifiers)));
        }
    }

    /// Types on a hardware keyboard.
    pub fn type_text(&mut self, text: &str) {
        text.chars().for_each(|character| self.press_key(Key::Character(character), Modifiers::empty()));
    }

    /// The trace since this was last called, as JSON lines.
    pub fn take_trace(&mut self) -> String {
        self.stage.advance(self.now());
        self.transcript.take()
    }

    /// The lines of one type from [`Self::take_trace`], each as the named fields with spaces between.
    ///
    /// For example, `take_traced("touch", &["phase", "view"])` gives `["began lamp", "ended lamp"]`.
    pub fn take_traced(&mut self, kind: &str, fields: &[&str]) -> Vec<String> {
        use serde_json::Value;
        let word =
            |value: &Value| value.as_str().map_or_else(|| value.to_string().replace('"', ""), str::to_owned);
        let trace = self.take_trace();
        let lines = trace.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
        lines
            .filter(|line| line["type"] == kind)
            .map(|line| {
                fields.iter().filter_map(|&field| line.get(field)).map(word).collect::<Vec<_>>().join(" ")
            })
            .collect()
    }
}

#[cfg(test)]
impl Harness {
    pub(crate) fn stage_mut(&mut self) -> &mut Stage {
        &mut self.stage
    }
}

impl Deref for Harness {
    type Target = Window;

    fn deref(&self) -> &Window {
        self.stage.window()
    }
}

impl DerefMut for Harness {
    fn deref_mut(&mut self) -> &mut Window {
        self.stage.window_mut()
    }
}
