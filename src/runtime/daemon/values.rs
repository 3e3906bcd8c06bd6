//! Carries out the scene's effects, and ties the `screen.*` values to the screen.

use super::Daemon;
use crate::base::time::Timestamp;
use crate::base::value::Value;
use crate::base::wiring::builtin::{self, BRIGHTNESS, IDLE, SCREEN_ON};
use crate::base::wiring::{Effect, Outgoing};
use crate::runtime::host::Wakefulness;

const SCREEN_VALUES: [&str; 3] = [BRIGHTNESS, SCREEN_ON, IDLE];

/// The screen's values as the scene last had them. Effects are throttled, so they would tell of a change too late.
#[derive(Default)]
pub(super) struct LastSeen([Option<Value>; SCREEN_VALUES.len()]);

impl Daemon {
    /// Sets a value from outside the scene.
    pub(super) fn set_value(&mut self, name: &str, value: Value, now: Timestamp) -> Result<(), String> {
        match name {
            IDLE => Err(format!("`{IDLE}` cannot be set; set `{SCREEN_ON}` to wake the screen")),
            BRIGHTNESS if value.as_number().is_none() => {
                Err(format!("`{BRIGHTNESS}` is a number from 0 to 100"))
            }
            // Even if the value does not change: switching on a dimmed screen wakes it.
            BRIGHTNESS | SCREEN_ON => {
                self.apply_to_screen(name, &value, now);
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
        now: Timestamp,
    ) -> Result<(), String> {
        match reading {
            Some(value) if SCREEN_VALUES.contains(&name) => self.set_value(name, value, now),
            None if builtin::ALL.contains(&name) => Ok(()),
            reading => self.scene.take_reading(name, reading),
        }
    }

    /// For Home Assistant, which unlike a script is held to the scene's guards.
    pub(super) fn ask_to_set(&mut self, name: &str, value: Value, now: Timestamp) -> Result<(), String> {
        if !self.scene.has_a_say_in(name) {
            return self.set_value(name, value, now);
        }
        self.scene.ask_to_set(name, value);
        self.wake_for_question(now);
        Ok(())
    }

    /// A question is of no use on a dark screen.
    pub(super) fn wake_for_question(&mut self, now: Timestamp) {
        if self.scene.is_asking() {
            self.host.set_screen_on(true, now);
        }
    }

    pub(super) fn carry_out(&mut self, outgoing: Outgoing, now: Timestamp) {
        let Effect::Launch { app } = &outgoing.effect else { return self.links.perform(outgoing) };
        self.shell.apps.launch(app, now).unwrap_or_else(|error| self.report(&error.to_string()));
    }

    /// Call it when a scene has loaded. The screen follows a saved brightness, but not a control's default.
    pub(super) fn restore_values(&mut self, now: Timestamp) {
        let saved = self.links.saved_values();
        self.links.keep_values(self.scene.values_to_keep());
        let was_saved = |(name, _): &(String, Value)| name == BRIGHTNESS && self.scene.is_persistent(name);
        let has_brightness = saved.iter().any(was_saved);
        self.scene.restore(saved);
        if let Some(value) = self.scene.get(BRIGHTNESS).filter(|_| has_brightness) {
            self.apply_to_screen(BRIGHTNESS, &value, now);
        }
        self.screen_values = LastSeen::default();
    }

    /// Gives the screen what the scene has changed, and the scene what the screen has. Returns whether a value changed.
    pub(super) fn sync_screen_values(&mut self, now: Timestamp) -> bool {
        let mut has_changed = false;
        for (index, name) in SCREEN_VALUES.into_iter().enumerate() {
            let (shown, last_seen) = (self.scene.get(name), self.screen_values.0[index].take());
            if let (Some(shown), Some(last_seen)) = (&shown, &last_seen)
                && shown != last_seen
            {
                self.apply_to_screen(name, shown, now);
            }
            let truth = self.screen_value(name, shown.as_ref());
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

    fn screen_value(&self, name: &str, shown: Option<&Value>) -> Value {
        match (name, shown) {
            (SCREEN_ON, _) => (self.host.wakefulness() != Wakefulness::Blank).into(),
            (IDLE, _) => (self.host.wakefulness() != Wakefulness::Awake).into(),
            // A slider's 40.3 is left alone.
            (_, Some(&Value::Number(number))) if number.round() == f64::from(self.host.brightness()) => {
                number.into()
            }
            _ => i32::from(self.host.brightness()).into(),
        }
    }

    fn apply_to_screen(&mut self, name: &str, value: &Value, now: Timestamp) {
        match (name, value.as_number()) {
            (SCREEN_ON, _) => self.host.set_screen_on(value.is_on(), now),
            (BRIGHTNESS, Some(percent)) => self.host.set_brightness(percent.round() as u8),
            _ => {}
        }
    }
}
