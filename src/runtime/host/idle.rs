//! Dims and blanks a screen that nobody touches, and keeps the touch that wakes it from pressing anything.

use std::time::Duration;

use serde::Deserialize;

use crate::base::time::Timestamp;
use crate::hid::{HidEvent, KeyState, Newcomers, Phase, Shake, TouchId};

/// `[idle]`. With no keys the screen stays on, and no timer runs.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct IdleConfig {
    brightness: Percent,
    dim_after: Delay,
    dim_brightness: Percent,
    blank_after: Delay,
    /// Whether blanking also powers the panel down.
    pub(super) dpms: bool,
}

impl Default for IdleConfig {
    fn default() -> Self {
        Self {
            brightness: Percent(100),
            dim_after: Delay(None),
            dim_brightness: Percent(20),
            blank_after: Delay(None),
            dpms: false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "i64")]
struct Percent(u8);

impl TryFrom<i64> for Percent {
    type Error = &'static str;

    fn try_from(percent: i64) -> Result<Self, Self::Error> {
        (1..=100)
            .contains(&percent)
            .then_some(Self(percent as u8))
            .ok_or("expected a percentage from 1 to 100")
    }
}

/// Seconds in the file, where 0 is never.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "f64")]
struct Delay(Option<Duration>);

impl TryFrom<f64> for Delay {
    type Error = &'static str;

    fn try_from(seconds: f64) -> Result<Self, Self::Error> {
        let delay = Duration::try_from_secs_f64(seconds).map_err(|_| "expected seconds, or 0 for never")?;
        Ok(Self(Some(delay).filter(|delay| !delay.is_zero())))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Wakefulness {
    Awake,
    Dimmed,
    Blank,
}

#[derive(Debug)]
pub(super) struct Idle {
    config: IdleConfig,
    state: Wakefulness,
    last_activity: Timestamp,
    /// The fingers on any device, whatever becomes of their touches.
    fingers: Vec<TouchId>,
    /// Set from a waking touch until all fingers have lifted.
    swallowing: bool,
    /// Set while the screen belongs to something else, which must not go dark.
    held_awake: bool,
}

impl Idle {
    pub fn new(config: IdleConfig, now: Timestamp) -> Self {
        let state = Wakefulness::Awake;
        Self { config, state, last_activity: now, fingers: Vec::new(), swallowing: false, held_awake: false }
    }

    pub fn state(&self) -> Wakefulness {
        self.state
    }

    /// In percent, when awake.
    pub fn brightness(&self) -> u8 {
        self.config.brightness.0
    }

    pub fn set_brightness(&mut self, percent: u8) {
        self.config.brightness = Percent(percent.min(100));
    }

    /// What the backlight should be at now. It is 0 only when blank, so a dark screen never takes a press.
    pub fn backlight(&self) -> u8 {
        match self.state {
            Wakefulness::Awake => self.brightness().max(1),
            Wakefulness::Dimmed => self.brightness().clamp(1, self.config.dim_brightness.0),
            Wakefulness::Blank => 0,
        }
    }

    pub fn is_touched(&self) -> bool {
        !self.fingers.is_empty()
    }

    pub fn wake(&mut self, now: Timestamp) {
        self.swallowing |= self.state == Wakefulness::Blank && self.is_touched();
        self.state = Wakefulness::Awake;
        self.last_activity = self.last_activity.max(now);
    }

    pub fn blank(&mut self) {
        if !self.held_awake {
            self.state = Wakefulness::Blank;
        }
    }

    /// A contact that is a phantom on a lit screen. From a panel that is powered down it may be all that a touch gives.
    pub fn hear_knock(&mut self, now: Timestamp) {
        if self.config.dpms && self.state == Wakefulness::Blank {
            self.wake(now);
        }
    }

    pub fn hold_awake(&mut self, held: bool, now: Timestamp) {
        if std::mem::replace(&mut self.held_awake, held) != held {
            self.wake(now);
        }
    }

    /// Notes an event, and says whether what starts in it may have an effect.
    pub fn see(&mut self, event: &HidEvent) -> Newcomers {
        self.advance(event.time());
        let was_blank = self.state == Wakefulness::Blank;
        let wakes = match event {
            HidEvent::Hand(hand) => {
                for finger in hand.fingers() {
                    match finger.phase {
                        Phase::Began => self.fingers.push(finger.id),
                        Phase::Ended | Phase::Cancelled => self.fingers.retain(|&id| id != finger.id),
                        Phase::Moved | Phase::Stationary => {}
                    }
                }
                hand.fingers().iter().any(|finger| finger.phase == Phase::Began)
            }
            HidEvent::Key(key) => key.state == KeyState::Down,
            HidEvent::Motion(_, shake) => *shake == Shake::Began,
            // A media key is aimed at nothing on the screen.
            HidEvent::Remote(..) => return Newcomers::Admit,
        };
        if wakes || !was_blank {
            self.wake(event.time());
        }
        let refused = was_blank || self.swallowing;
        self.swallowing &= self.is_touched();
        if refused { Newcomers::Refuse } else { Newcomers::Admit }
    }

    pub fn deadline(&self) -> Option<Timestamp> {
        self.coming_steps().map(|(_, due)| due).min()
    }

    pub fn advance(&mut self, now: Timestamp) {
        let reached = self.coming_steps().filter(|&(_, due)| due <= now).map(|(state, _)| state).max();
        self.state = reached.unwrap_or(self.state);
    }

    /// A resting finger sends nothing, but keeps the screen awake all the same.
    fn coming_steps(&self) -> impl Iterator<Item = (Wakefulness, Timestamp)> {
        [(Wakefulness::Dimmed, self.config.dim_after), (Wakefulness::Blank, self.config.blank_after)]
            .into_iter()
            .filter(|&(state, _)| state > self.state && !self.is_touched() && !self.held_awake)
            .filter_map(|(state, Delay(delay))| Some((state, self.last_activity + delay?)))
    }
}

#[cfg(test)]
mod tests {
    use super::Wakefulness::{Awake, Blank, Dimmed};
    use super::*;
    use crate::geometry::Point;
    use crate::hid::Newcomers::{Admit, Refuse};
    use crate::hid::Phase::{Began, Ended, Moved};
    use crate::hid::{DeviceId, Finger, HandEvent, Key, KeyEvent, Modifiers, RemoteCommand};

    fn at(seconds: u64) -> Timestamp {
        Timestamp::ZERO + Duration::from_secs(seconds)
    }

    fn idle(config: &str) -> Idle {
        Idle::new(toml::from_str(config).unwrap(), at(0))
    }

    /// Each finger is on a panel of its own.
    fn finger(seconds: u64, id: u32, phase: Phase) -> HidEvent {
        let finger = Finger::new(TouchId(id.into()), phase, Point::ZERO);
        HidEvent::Hand(HandEvent::new(at(seconds), DeviceId(id), [finger]))
    }

    #[test]
    fn with_no_settings_there_is_no_timer() {
        assert_eq!(idle("").deadline(), None);
        assert_eq!(idle("dim_after = 0\nblank_after = 0").deadline(), None);
    }

    #[test]
    fn an_untouched_screen_dims_then_blanks_and_then_needs_no_timer() {
        let mut idle = idle("brightness = 80\ndim_after = 10\nblank_after = 30");
        let mut steps = vec![(at(0), idle.state(), idle.backlight())];
        while let Some(due) = idle.deadline() {
            idle.advance(due);
            steps.push((due, idle.state(), idle.backlight()));
        }
        assert_eq!(steps, [(at(0), Awake, 80), (at(10), Dimmed, 20), (at(30), Blank, 0)]);
    }

    #[test]
    fn dimming_never_brightens_and_only_blanking_is_dark() {
        let mut idle = idle("dim_after = 10");
        idle.set_brightness(0);
        assert_eq!(idle.backlight(), 1);
        idle.set_brightness(5);
        idle.advance(at(10));
        assert_eq!((idle.state(), idle.backlight()), (Dimmed, 5));
    }

    #[test]
    fn a_touch_on_a_dimmed_screen_presses_what_can_be_seen() {
        let mut idle = idle("dim_after = 10");
        assert_eq!((idle.see(&finger(11, 1, Began)), idle.state()), (Admit, Awake));
    }

    #[test]
    fn after_a_waking_touch_nothing_counts_until_all_fingers_have_lifted() {
        let mut idle = idle("blank_after = 30");
        let touches = [(1, Began), (2, Began), (1, Ended), (3, Began), (2, Ended), (3, Ended)];
        for (id, phase) in touches {
            assert_eq!((idle.see(&finger(31, id, phase)), idle.state()), (Refuse, Awake));
        }
        assert_eq!(idle.see(&finger(31, 4, Began)), Admit);
    }

    #[test]
    fn a_resting_finger_keeps_the_screen_awake_and_the_wait_starts_when_it_lifts() {
        let mut idle = idle("blank_after = 30");
        idle.see(&finger(1, 1, Began));
        assert_eq!(idle.deadline(), None);
        idle.see(&finger(500, 1, Ended));
        assert_eq!((idle.state(), idle.deadline()), (Awake, Some(at(530))));
    }

    #[test]
    fn the_finger_that_blanked_the_screen_does_not_wake_it_but_the_next_one_does() {
        let mut idle = idle("");
        idle.see(&finger(1, 1, Began));
        idle.blank();
        for phase in [Moved, Ended] {
            assert_eq!((idle.see(&finger(2, 1, phase)), idle.state()), (Refuse, Blank));
        }
        assert_eq!((idle.see(&finger(3, 2, Began)), idle.state()), (Refuse, Awake));
    }

    #[test]
    fn a_knock_wakes_only_a_panel_that_is_powered_down_and_keeps_none_awake() {
        for (dpms, state) in [(false, Blank), (true, Awake)] {
            let mut idle = idle(&format!("blank_after = 30\ndpms = {dpms}"));
            idle.hear_knock(at(20));
            idle.advance(at(30));
            assert_eq!(idle.state(), Blank);
            idle.hear_knock(at(40));
            assert_eq!(idle.state(), state);
        }
    }

    #[test]
    fn a_key_only_wakes_and_a_media_key_only_acts() {
        let mut idle = idle("");
        idle.blank();
        assert_eq!((idle.see(&HidEvent::Remote(at(1), RemoteCommand::Play)), idle.state()), (Admit, Blank));
        let key = HidEvent::Key(KeyEvent::new(at(2), Key::Enter, KeyState::Down, Modifiers::empty()));
        assert_eq!([idle.see(&key), idle.see(&key)], [Refuse, Admit]);
    }

    #[test]
    fn another_terminal_is_never_left_in_the_dark() {
        let mut idle = idle("blank_after = 30");
        idle.advance(at(30));
        idle.hold_awake(true, at(40));
        idle.blank();
        assert_eq!((idle.state(), idle.deadline()), (Awake, None));
        idle.hold_awake(false, at(100));
        assert_eq!(idle.deadline(), Some(at(130)));
    }
}
