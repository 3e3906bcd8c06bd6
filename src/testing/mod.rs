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
mod content;
mod fingers;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
pub(crate) mod replay;
mod snapshot;
mod threads;

use std::ops::{Deref, DerefMut};
use std::time::Duration;

use crate::base::time::Timestamp;
use crate::base::trace::{Trace, Transcript};
use crate::geometry::{PixelSize, Viewport};
use crate::hid::{Finger, HidEvent, Key, KeyEvent, KeyState, Modifiers};
use crate::paint::stage::Stage;
use crate::scene::SceneFile;
use crate::ui::Window;
use content::Content;
use threads::Jobs;

/// A [`Window`], which it dereferences to, with a pretend touchscreen, display and clock.
///
/// Time passes only in [`Self::wait`], [`Self::settle`] and the gestures that take time.
pub struct Harness {
    content: Content,
    jobs: Jobs,
    transcript: Transcript,
    fingers: Vec<Finger>,
    last_touch_id: u64,
}

impl Harness {
    /// An empty window of this many pixels, at one pixel per point.
    pub fn new(width: u32, height: u32) -> Self {
        Self::holding(width, height, Content::Blank)
    }

    /// The same with a scene in it, as [`App::run_scene`](crate::App::run_scene) has it before `build`.
    ///
    /// Nothing reaches the world outside: no command runs, no feed is read, and nothing is published or saved. The
    /// time of day starts at 10:09 UTC on 14 March 2026, and moves with the virtual clock.
    ///
    /// Fingers and pixels are in the screen's pixels, whatever the scene's `design_size`.
    pub fn with_scene(width: u32, height: u32, scene: SceneFile) -> Self {
        Self::holding(width, height, |stage| Content::with_scene(scene, stage))
    }

    fn holding(width: u32, height: u32, hold: impl FnOnce(Stage) -> Content) -> Self {
        let transcript = Transcript::default();
        let trace = Trace::new(transcript.clone(), Timestamp::ZERO);
        let viewport = Viewport { panel: PixelSize::new(width, height), ..Viewport::default() };
        let content = hold(Stage::new(viewport, trace, Timestamp::ZERO));
        Self { content, jobs: Jobs::default(), transcript, fingers: Vec::new(), last_touch_id: 0 }
    }

    /// Changes the size of the screen, as when another display is plugged in.
    pub fn resize(&mut self, width: u32, height: u32) {
        self.content
            .stage_mut()
            .resize(Viewport { panel: PixelSize::new(width, height), ..Viewport::default() });
    }

    /// Lets this many milliseconds pass, with their timers and frames.
    pub fn wait(&mut self, millis: u64) {
        self.run_jobs(Duration::ZERO);
        self.content.play_until(self.now() + Duration::from_millis(millis));
    }

    /// Sets a scene's clock, on the same day. No time passes, so it is as when a panel's clock is set.
    ///
    /// # Panics
    /// If there is no such time, or no scene.
    #[track_caller]
    pub fn set_time_of_day(&mut self, hour: u8, minute: u8) {
        let Content::Scene { scene, .. } = &mut self.content else {
            panic!("only a scene has a time of day")
        };
        assert!(scene.set_time_of_day(hour, minute).is_some(), "{hour}:{minute:02} is no time of day");
    }

    /// Lets time pass until timers and animations have ended, for 10 seconds at most.
    pub fn settle(&mut self) {
        self.run_jobs(Duration::ZERO);
        self.content.play_out();
    }

    /// Whether a real panel would now sleep: no touch, gesture, timer or frame is pending.
    pub fn is_asleep(&self) -> bool {
        self.holds_nothing()
            && !self.content.stage().wants_frame()
            && self.content.stage().next_deadline().is_none()
    }

    /// Dispatches any event, such as a media key or a shake.
    pub fn send(&mut self, event: HidEvent) {
        self.content.play(&event);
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
        let now = self.now();
        self.content.stage_mut().advance(now);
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
        self.content.stage_mut()
    }
}

impl Deref for Harness {
    type Target = Window;

    fn deref(&self) -> &Window {
        self.content.stage().window()
    }
}

impl DerefMut for Harness {
    fn deref_mut(&mut self) -> &mut Window {
        self.content.stage_mut().window_mut()
    }
}
