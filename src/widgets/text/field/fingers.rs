//! Placing the caret and selecting, by touch.

use std::ops::Range;
use std::time::Duration;

use super::TextField;
use crate::hid::Phase;
use crate::ui::{Context, TimerId, Touch};

/// How far to either side of a selection's handle a finger takes hold of it.
const HANDLE_REACH: f32 = 24.0;
/// A finger that rests beyond the end of the slot scrolls the text by at most this many points at a time.
const CREEP_STEP: f32 = 16.0;
const CREEP_INTERVAL: Duration = Duration::from_millis(50);

/// The finger that is on the field.
pub(super) struct Press {
    x: f32,
    role: Role,
    timer: Option<TimerId>,
}

enum Role {
    /// It may yet be a tap or a long press.
    Undecided,
    /// It wandered off a field that is not being edited.
    Stray,
    Caret,
    /// It holds one end of the selection, from `offset` points away.
    Handle {
        anchor: usize,
        offset: f32,
    },
    /// It selected this word, and adds whatever it is dragged over.
    Word(Range<usize>),
}

impl Press {
    pub fn is_selecting(&self) -> bool {
        !matches!(self.role, Role::Undecided | Role::Stray)
    }
}

impl TextField {
    pub(super) fn follow(&mut self, cx: &mut Context, touch: &Touch) {
        match (touch.phase, cx.location(touch)) {
            (Phase::Began, Some(point)) => {
                let wait = touch.start_time + cx.thresholds().long_press - cx.now();
                self.end_press(cx);
                self.press =
                    Some(Press { x: point.x, role: Role::Undecided, timer: Some(cx.set_timer(wait)) });
            }
            (Phase::Moved, Some(point)) => self.finger_moved(cx, touch, point.x),
            (Phase::Ended, _) => self.finger_lifted(cx, touch),
            _ => {
                self.end_press(cx);
            }
        }
    }

    pub(super) fn end_press(&mut self, cx: &mut Context) -> Option<Press> {
        let mut press = self.press.take()?;
        if let Some(timer) = press.timer.take() {
            cx.cancel_timer(timer);
        }
        Some(press)
    }

    fn finger_moved(&mut self, cx: &mut Context, touch: &Touch, x: f32) {
        let is_undecided = self.press.as_ref().is_some_and(|press| matches!(press.role, Role::Undecided));
        if is_undecided && touch.position.distance(touch.start) <= cx.thresholds().tap_drift {
            return;
        }
        let Some(press) = self.end_press(cx) else { return };
        let role = match press.role {
            Role::Undecided if !self.is_editing => Role::Stray,
            Role::Undecided => self.handle_near(cx, press.x).unwrap_or(Role::Caret),
            role => role,
        };
        self.drag(cx, role, x);
    }

    /// A long press, or another step of scrolling under a finger at the edge.
    pub(super) fn finger_rested(&mut self, cx: &mut Context) {
        let Some(Press { x, role, .. }) = self.end_press(cx) else { return };
        let role = match role {
            Role::Undecided if !self.take_focus(cx) => Role::Stray,
            Role::Undecided => self.handle_near(cx, x).unwrap_or_else(|| Role::Word(self.word_at(cx, x))),
            role => role,
        };
        self.drag(cx, role, x);
    }

    fn finger_lifted(&mut self, cx: &mut Context, touch: &Touch) {
        let Some(Press { x, role, .. }) = self.end_press(cx) else { return };
        match role {
            Role::Undecided => self.tapped(cx, x, touch.tap_count),
            Role::Handle { .. } | Role::Word(_) => self.offer_menu(cx),
            Role::Caret | Role::Stray => {}
        }
    }

    fn tapped(&mut self, cx: &mut Context, x: f32, tap_count: u16) {
        if !self.take_focus(cx) {
            return;
        }
        let (index, before) = (self.line(&cx.look()).index_at(x), self.editor.selection());
        // A quick tap on one field and then on its neighbour is no double tap.
        let wants_menu = self.is_editing && (tap_count > 1 || (before.start..=before.end).contains(&index));
        let selection = match tap_count {
            _ if !wants_menu => index..index,
            1 => before,
            2 => self.word_at(cx, x),
            _ => 0..self.text().len(),
        };
        self.editor.select(selection.start, selection.end);
        self.restart_blinking(cx);
        if wants_menu {
            self.offer_menu(cx);
        }
    }

    fn drag(&mut self, cx: &mut Context, role: Role, x: f32) {
        let line = self.line(&cx.look());
        let aim = x + if let Role::Handle { offset, .. } = role { offset } else { 0.0 };
        let is_at_edge = !(line.slot.x..=line.slot.right()).contains(&aim);
        let index = line.index_at(aim.max(line.slot.x - CREEP_STEP).min(line.slot.right() + CREEP_STEP));
        let before = self.editor.selection();
        match &role {
            Role::Caret => self.editor.select(index, index),
            Role::Handle { anchor, .. } if index != *anchor => self.editor.select(*anchor, index),
            Role::Word(word) if index < word.start => self.editor.select(word.end, index),
            Role::Word(word) => self.editor.select(word.start, index.max(word.end)),
            _ => {}
        }
        let has_moved = self.editor.selection() != before;
        if has_moved {
            self.restart_blinking(cx);
        }
        let timer = (has_moved && is_at_edge).then(|| cx.set_timer(CREEP_INTERVAL));
        self.press = Some(Press { x, role, timer });
    }

    fn handle_near(&self, cx: &Context, x: f32) -> Option<Role> {
        let Range { start, end } = Some(self.editor.selection()).filter(|selection| !selection.is_empty())?;
        let line = self.line(&cx.look());
        let handles = [(start, end), (end, start)].map(|(held, anchor)| (line.x_of(held) - x, anchor));
        let (offset, anchor) = handles.into_iter().min_by(|a, b| a.0.abs().total_cmp(&b.0.abs()))?;
        (offset.abs() <= HANDLE_REACH).then_some(Role::Handle { anchor, offset })
    }

    /// A password is one word, so that selecting does not show where its spaces are.
    fn word_at(&self, cx: &Context, x: f32) -> Range<usize> {
        if self.is_password {
            return 0..self.text().len();
        }
        self.editor.word_at(self.line(&cx.look()).index_at(x))
    }

    fn take_focus(&self, cx: &mut Context) -> bool {
        let view = cx.view();
        cx.make_first_responder(view)
    }
}
