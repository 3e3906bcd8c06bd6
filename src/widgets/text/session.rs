//! What surrounds the field that is being edited: its keyboard, the room made for that, and the way out.

use super::KeyboardKind;
use super::keyboard::{self, Keyboard, Script};
use crate::geometry::Point;
use crate::gestures::Tap;
use crate::ui::{
    Context, GestureContext, GestureDelegate, Level, Placement, Recognizer, RecognizerId, Responder, Touch,
    TouchEvent, View, ViewId, Window,
};

/// Points between the field and the keyboard.
const CLEARANCE: f32 = 12.0;

#[derive(Clone, Copy)]
struct Session {
    field: ViewId,
    kind: KeyboardKind,
    /// The overlay that the field is in, or the root. Its children slide up to make room.
    layer: ViewId,
    overlay: ViewId,
    way_out: RecognizerId,
}

pub(super) fn begin(window: &mut Window, field: ViewId, kind: KeyboardKind, script: Script) {
    end(window);
    let layer = window.overlay_of(field).unwrap_or(window.root());
    let overlay = window.add_overlay(Level::Keyboard, Dock { kind, script }).id();
    let way_out = window.add_recognizer(layer, TapElsewhere(Tap::new()), move |window, _| {
        if window.first_responder() == Some(field) {
            window.resign_first_responder();
        }
    });
    window.configure_recognizer(way_out, |options| {
        options.cancels_touches = false;
        options.delays_ended = false;
    });
    window.set_gesture_delegate(way_out, Outside(field));
    *window.state() = Some(Session { field, kind, layer, overlay, way_out });
    keep_in_view(window);
}

pub(super) fn end(window: &mut Window) {
    let Some(Session { layer, overlay, way_out, .. }) = window.state::<Option<Session>>().take() else {
        return;
    };
    window.remove(overlay);
    window.remove_recognizer(way_out);
    // Deferred, so that the content stays where it is when another field takes over.
    window.defer(move |window| {
        if window.state::<Option<Session>>().is_none_or(|next| next.layer != layer) {
            window.set_bounds_origin(layer, Point::ZERO);
        }
    });
}

/// Scrolls the field into sight, and then slides the content as little as clears the keyboard.
pub(super) fn keep_in_view(window: &mut Window) {
    if let Some(Session { field, .. }) = *window.state() {
        window.reveal(field);
        window.defer(slide);
    }
}

fn slide(window: &mut Window) {
    let Some(Session { field, kind, layer, .. }) = *window.state() else { return };
    let Some(area) = window.convert_rect(window.bounds(field), field, layer) else { return };
    let covered = keyboard::height(kind, window.size());
    let clearance = if covered > 0.0 { CLEARANCE } else { 0.0 };
    let least = area.bottom() + clearance - (window.size().height - covered);
    let shift = window.bounds(layer).y.min(covered).max(least).min(area.y - clearance).max(0.0);
    window.set_bounds_origin(layer, Point::new(0.0, shift.round()));
}

/// Holds the keyboard, if there is one, against the bottom of the screen.
struct Dock {
    kind: KeyboardKind,
    script: Script,
}

impl Responder for Dock {}

impl View for Dock {
    fn added(&mut self, cx: &mut Context) {
        let dock = cx.view();
        cx.set_pass_through(dock, true);
        if self.kind != KeyboardKind::None {
            cx.add(dock, Keyboard::new(self.kind, self.script));
        }
    }

    fn placement(&self) -> Placement {
        Placement::Custom
    }

    fn layout(&mut self, cx: &mut Context) {
        let (screen, height) = (cx.size(), keyboard::height(self.kind, cx.size()));
        if let Some(&keyboard) = cx.children(cx.view()).first() {
            cx.set_frame(keyboard, [0.0, screen.height - height, screen.width, height]);
        }
        keep_in_view(cx);
    }
}

/// A tap that neither stops another gesture nor is stopped, and that no control keeps for itself.
struct TapElsewhere(Tap);

impl Recognizer for TapElsewhere {
    fn name(&self) -> &str {
        "end_editing"
    }

    fn touches(&mut self, cx: &mut GestureContext, event: &TouchEvent) {
        self.0.touches(cx, event);
    }

    fn timer(&mut self, cx: &mut GestureContext) {
        self.0.timer(cx);
    }

    fn reset(&mut self) {
        self.0.reset();
    }
}

struct Outside(ViewId);

impl GestureDelegate for Outside {
    fn should_receive(&self, window: &Window, touch: &Touch) -> bool {
        !window.is_within(touch.view, self.0)
    }

    fn runs_with(&self, _: &Window, _: RecognizerId) -> bool {
        true
    }
}
