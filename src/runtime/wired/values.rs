//! Passes values from outside to the scene, and ties the `screen.*` values to the screen.

use super::{ScreenControl, WiredScene};
use crate::base::time::Timestamp;
use crate::base::value::Value;
use crate::base::wiring::builtin::{self, BRIGHTNESS, IDLE, SCREEN_ON};
use crate::runtime::host::Wakefulness;

pub(in crate::runtime) const SCREEN_VALUES: [&str; 3] = [BRIGHTNESS, SCREEN_ON, IDLE];

/// The screen's values as the scene last had them. Effects are throttled, so they would tell of a change too late.
#[derive(Default)]
pub(super) struct LastSeen([Option<Value>; SCREEN_VALUES.len()]);

impl<S> WiredScene<S> {
    /// Sets a value from outside the scene.
    pub fn set_value(
        &mut self,
        name: &str,
        value: Value,
        screen: &mut dyn ScreenControl,
        now: Timestamp,
    ) -> Result<(), String> {
        match name {
            IDLE => Err(format!("`{IDLE}` cannot be set; set `{SCREEN_ON}` to wake the screen")),
            BRIGHTNESS if value.as_number().is_none() => {
                Err(format!("`{BRIGHTNESS}` is a number from 0 to 100"))
            }
            // Even if the value does not change: switching on a dimmed screen wakes it.
            BRIGHTNESS | SCREEN_ON => {
                apply_to_screen(screen, name, &value, now);
                Ok(())
            }
            _ => self.scene.set(name, value),
        }
    }

    /// Takes what a value's own source says. The screen knows its own state, whatever a feed does not.
    pub(super) fn take_reading(
        &mut self,
        name: &str,
        reading: Option<Value>,
        screen: &mut dyn ScreenControl,
        now: Timestamp,
    ) -> Result<(), String> {
        match reading {
            Some(value) if SCREEN_VALUES.contains(&name) => self.set_value(name, value, screen, now),
            None if builtin::ALL.contains(&name) => Ok(()),
            reading => self.scene.take_reading(name, reading),
        }
    }

    /// For Home Assistant, which unlike a script is held to the scene's guards.
    pub(super) fn ask_to_set(
        &mut self,
        name: &str,
        value: Value,
        screen: &mut dyn ScreenControl,
        now: Timestamp,
    ) -> Result<(), String> {
        if !self.scene.has_a_say_in(name) {
            return self.set_value(name, value, screen, now);
        }
        self.scene.ask_to_set(name, value);
        self.wake_for_question(screen, now);
        Ok(())
    }

    /// A question is of no use on a dark screen.
    pub(super) fn wake_for_question(&mut self, screen: &mut dyn ScreenControl, now: Timestamp) {
        if self.scene.is_asking() {
            screen.set_screen_on(true, now);
        }
    }

    /// Call it when a scene has loaded. The screen follows a saved brightness, but not a control's default.
    pub(super) fn restore_values(&mut self, screen: &mut dyn ScreenControl, now: Timestamp) {
        let saved = self.links.saved_values();
        self.links.keep_values(self.scene.values_to_keep());
        let was_saved = |(name, _): &(String, Value)| name == BRIGHTNESS && self.scene.is_persistent(name);
        let has_brightness = saved.iter().any(was_saved);
        self.scene.restore(saved);
        if let Some(value) = self.scene.get(BRIGHTNESS).filter(|_| has_brightness) {
            apply_to_screen(screen, BRIGHTNESS, &value, now);
        }
        self.screen_values = LastSeen::default();
    }

    /// Gives the screen what the scene has changed, and the scene what the screen has. Returns whether a value changed.
    pub fn sync_screen_values(&mut self, screen: &mut dyn ScreenControl, now: Timestamp) -> bool {
        let mut has_changed = false;
        for (index, name) in SCREEN_VALUES.into_iter().enumerate() {
            let (shown, last_seen) = (self.scene.get(name), self.screen_values.0[index].take());
            if let (Some(shown), Some(last_seen)) = (&shown, &last_seen)
                && shown != last_seen
            {
                apply_to_screen(screen, name, shown, now);
            }
            let truth = screen_value(screen, name, shown.as_ref());
            if last_seen.is_none() || shown.as_ref() != Some(&truth) {
                // A scene that binds the value to something unsuitable keeps its own.
                let _ = self.scene.set(name, truth);
            }
            self.screen_values.0[index] = self.scene.get(name);
            has_changed |= self.screen_values.0[index] != shown;
            // The touch that wakes the screen reaches no view, and there may have been none.
            if name == IDLE && shown == Some(true.into()) && self.screen_values.0[index] != shown {
                self.scene.note_input();
            }
        }
        has_changed
    }
}

fn screen_value(screen: &dyn ScreenControl, name: &str, shown: Option<&Value>) -> Value {
    match (name, shown) {
        (SCREEN_ON, _) => (screen.wakefulness() != Wakefulness::Blank).into(),
        (IDLE, _) => (screen.wakefulness() != Wakefulness::Awake).into(),
        // A slider's 40.3 is left alone.
        (_, Some(&Value::Number(number))) if number.round() == f64::from(screen.brightness()) => {
            number.into()
        }
        _ => i32::from(screen.brightness()).into(),
    }
}

fn apply_to_screen(screen: &mut dyn ScreenControl, name: &str, value: &Value, now: Timestamp) {
    match (name, value.as_number()) {
        (SCREEN_ON, _) => screen.set_screen_on(value.is_on(), now),
        (BRIGHTNESS, Some(percent)) => screen.set_brightness(percent.round() as u8),
        _ => {}
    }
}
