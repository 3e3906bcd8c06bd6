//! From fingers on the keyboard to keys.
//!
//! A character is typed when its finger lifts, so that it can slide to the right key, or when the next finger
//! lands, so that two thumbs type in the order in which they land.

use std::time::Duration;

use super::Keyboard;
use super::accents::Strip;
use super::pages::{Function, Shift, accented};
use crate::geometry::Point;
use crate::hid::{Key, KeyEvent, KeyState, Modifiers, Phase, TouchId};
use crate::ui::{Context, TimerId, Touch};
use crate::widgets::key_cap::{KeyCap, nearest};

const HOLD: Duration = Duration::from_millis(450);
const REPEAT: Duration = Duration::from_millis(70);
/// How far from every key a finger may be and still press the nearest.
const REACH: f32 = 40.0;

pub(super) struct Press {
    touch: TouchId,
    /// None while the finger is off the keys.
    key: Option<usize>,
    role: Role,
    timer: Option<TimerId>,
}

enum Role {
    /// It acts on the key where it lifts.
    Pending,
    Choosing(Strip),
    Deleting,
    Shifting {
        has_typed: bool,
    },
}

impl Keyboard {
    pub(super) fn follow(&mut self, cx: &mut Context, touch: &Touch) {
        let known = self.presses.iter().position(|press| press.touch == touch.id);
        match (touch.phase, known, cx.location(touch)) {
            (Phase::Began, _, Some(point)) => self.land(cx, touch, point),
            (Phase::Moved, Some(index), Some(point)) => self.slide(cx, index, point),
            (Phase::Ended, Some(index), _) => self.commit(cx, index),
            (_, Some(index), _) => self.presses.remove(index).abandon(cx),
            (_, None, _) => {}
        }
    }

    fn land(&mut self, cx: &mut Context, touch: &Touch, point: Point) {
        // The keyboard came up under the second half of a double tap on the field.
        if touch.tap_count > 1 && touch.start_time - self.shown_at <= cx.thresholds().tap_gap {
            return;
        }
        let is_waiting = |press: &Press| matches!(press.role, Role::Pending | Role::Choosing(_));
        while let Some(index) = self.presses.iter().position(is_waiting) {
            self.commit(cx, index);
        }
        let key = self.key_at(cx, point);
        let shift_tapped_at = self.shift_tapped_at.take();
        let role = match self.function(key) {
            Some(Function::Backspace) => {
                send(cx, Key::Backspace);
                Role::Deleting
            }
            Some(Function::Shift) => {
                let is_double =
                    shift_tapped_at.is_some_and(|then| cx.now() - then <= cx.thresholds().tap_gap);
                let shift = match self.shift {
                    Shift::Off => Shift::Once,
                    Shift::Once if is_double => Shift::Locked,
                    Shift::Once | Shift::Locked => Shift::Off,
                };
                self.set_shift(cx, shift);
                Role::Shifting { has_typed: false }
            }
            _ => Role::Pending,
        };
        self.presses.push(Press { touch: touch.id, key, role, timer: Some(cx.set_timer(HOLD)) });
    }

    fn slide(&mut self, cx: &mut Context, index: usize, point: Point) {
        let key = self.key_at(cx, point);
        let press = &mut self.presses[index];
        match &mut press.role {
            Role::Choosing(strip) => strip.choose(cx, point.x),
            Role::Pending if key != press.key => {
                press.stop_timer(cx);
                (press.key, press.timer) = (key, Some(cx.set_timer(HOLD)));
            }
            Role::Deleting if key != press.key => self.presses.remove(index).abandon(cx),
            _ => {}
        }
    }

    pub(super) fn key_held(&mut self, cx: &mut Context, timer: TimerId) {
        let Some(index) = self.presses.iter().position(|press| press.timer == Some(timer)) else { return };
        let press = &mut self.presses[index];
        let Some((slot, cap)) = press.key.map(|key| self.keys[key]) else { return };
        match (&press.role, slot.function) {
            (Role::Deleting, _) => {
                send(cx, Key::Backspace);
                press.timer = Some(cx.set_timer(REPEAT));
            }
            (Role::Pending, Function::Type(letter)) => {
                if let Some(forms) = accented(letter) {
                    press.role = Role::Choosing(Strip::open(cx, cx.frame(cap), forms, self.shift));
                }
            }
            _ => {}
        }
    }

    fn commit(&mut self, cx: &mut Context, index: usize) {
        let mut press = self.presses.remove(index);
        press.stop_timer(cx);
        let function = match press.role {
            Role::Pending => self.function(press.key),
            Role::Choosing(strip) => strip.close(cx).map(Function::Type),
            Role::Deleting => None,
            Role::Shifting { has_typed } => {
                self.shift_tapped_at = Some(cx.now());
                if has_typed {
                    self.spend_shift(cx);
                }
                None
            }
        };
        match function {
            Some(Function::Type(character)) => {
                send(cx, Key::Character(self.shift.apply(character)));
                self.spend_shift(cx);
            }
            Some(Function::Enter) => send(cx, Key::Enter),
            Some(Function::Hide) => cx.defer(|window| {
                window.resign_first_responder();
            }),
            Some(Function::Turn(page)) => self.turn_to(cx, page),
            Some(Function::Alphabet) => {
                self.script = self.script.in_other_alphabet();
                self.turn_to(cx, self.page);
            }
            Some(Function::Shift | Function::Backspace) | None => {}
        }
    }

    /// Shift lasts for one letter, or for as long as a finger holds it.
    fn spend_shift(&mut self, cx: &mut Context) {
        match self.presses.iter_mut().find(|press| matches!(press.role, Role::Shifting { .. })) {
            Some(holder) => holder.role = Role::Shifting { has_typed: true },
            None if self.shift == Shift::Once => self.set_shift(cx, Shift::Off),
            None => {}
        }
    }

    pub(super) fn forget_presses(&mut self, cx: &mut Context) {
        self.presses.drain(..).for_each(|press| press.abandon(cx));
    }

    pub(super) fn light_pressed_keys(&self, cx: &mut Context) {
        for (index, &(_, cap)) in self.keys.iter().enumerate() {
            KeyCap::set_pressed(cx, cap, self.presses.iter().any(|press| press.key == Some(index)));
        }
    }

    fn key_at(&self, cx: &Context, point: Point) -> Option<usize> {
        nearest(cx, self.keys.iter().map(|&(_, cap)| cap), point, REACH)
    }

    fn function(&self, key: Option<usize>) -> Option<Function> {
        Some(self.keys.get(key?)?.0.function)
    }
}

impl Press {
    fn stop_timer(&mut self, cx: &mut Context) {
        if let Some(timer) = self.timer.take() {
            cx.cancel_timer(timer);
        }
    }

    fn abandon(mut self, cx: &mut Context) {
        self.stop_timer(cx);
        if let Role::Choosing(strip) = self.role {
            strip.close(cx);
        }
    }
}

fn send(cx: &mut Context, key: Key) {
    for state in [KeyState::Down, KeyState::Up] {
        let event = KeyEvent::new(cx.now(), key, state, Modifiers::empty());
        cx.send_key(event);
    }
}
