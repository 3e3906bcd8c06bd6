//! What a label showed before, while it gives way to what it shows now.

use std::time::Duration;

use super::Wording;
use crate::base::time::Timestamp;
use crate::draw::Canvas;
use crate::geometry::{Point, Rect};
use crate::ui::{Context, Look};

#[derive(Clone, Debug)]
pub(super) struct Fade {
    old: Wording,
    /// The new text may move or resize the label, and the old one must stay where it was, wrapped as it was.
    old_origin: Point,
    old_content: Rect,
    origin: Point,
    /// Less than 1 if the old text was itself still fading in.
    old_ink: f32,
    start: Timestamp,
    duration: Duration,
    /// From 0 to 1.
    pub progress: f32,
}

impl Fade {
    pub fn begin(cx: &mut Context, old: Wording, old_ink: f32, duration: Duration) -> Self {
        cx.request_frame();
        let (origin, old_content) = (cx.frame(cx.view()).origin(), cx.look().content_rect());
        Self {
            old,
            old_origin: origin,
            old_content,
            origin,
            old_ink,
            start: cx.now(),
            duration,
            progress: 0.0,
        }
    }

    /// Says whether it goes on.
    pub fn frame(&mut self, cx: &mut Context) -> bool {
        self.progress = (cx.now() - self.start).div_duration_f32(self.duration).min(1.0);
        cx.redraw();
        if self.progress < 1.0 {
            cx.request_frame();
        }
        self.progress < 1.0
    }

    pub fn layout(&mut self, cx: &Context) {
        self.origin = cx.frame(cx.view()).origin();
    }

    pub fn draw(&self, canvas: &mut Canvas, look: &Look) {
        let color = look.text_color().faded(self.old_ink * (1.0 - self.progress));
        self.old.draw(canvas, look, self.old_content + (self.old_origin - self.origin), color);
    }
}
