//! The bars that show how far content is scrolled, while it moves and for a moment after.

use std::time::Duration;

use super::physics::Span;
use super::scroller::Scroller;
use crate::base::time::Timestamp;
use crate::draw::Canvas;
use crate::geometry::Rect;
use crate::ui::{Context, Look};

const LINGER: Duration = Duration::from_millis(400);
const FADE: Duration = Duration::from_millis(250);
const OPACITY: f32 = 0.45;
const THICKNESS: f32 = 4.0;
const MARGIN: f32 = 3.0;
const SHORTEST: f64 = 32.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Indicator {
    #[default]
    Hidden,
    Shown,
    Leaving {
        fades_at: Timestamp,
        alpha: f32,
    },
}

impl Indicator {
    /// Call it from `frame` and `timer`, and whenever the scroller may have started or stopped.
    pub fn follow(&mut self, cx: &mut Context, scroller: &Scroller) {
        let next = match *self {
            _ if scroller.is_busy() => Self::Shown,
            Self::Hidden => Self::Hidden,
            Self::Shown => {
                cx.set_timer(LINGER);
                Self::Leaving { fades_at: cx.now() + LINGER, alpha: 1.0 }
            }
            Self::Leaving { fades_at, .. } if cx.now() < fades_at => *self,
            Self::Leaving { fades_at, .. } if cx.now() >= fades_at + FADE => Self::Hidden,
            Self::Leaving { fades_at, .. } => {
                cx.request_frame();
                Self::Leaving { fades_at, alpha: 1.0 - (cx.now() - fades_at).div_duration_f32(FADE) }
            }
        };
        if std::mem::replace(self, next) != next {
            cx.redraw();
        }
    }

    pub fn draw(self, canvas: &mut Canvas, look: &Look, scroller: &Scroller) {
        let alpha = match self {
            Self::Hidden => return,
            Self::Shown => 1.0,
            Self::Leaving { alpha, .. } => alpha,
        };
        let color = look.text_color().faded(OPACITY * alpha);
        // The ends stay clear of rounded corners.
        let inset = MARGIN.max(look.style.radius.unwrap_or(0.0) * 0.6);
        let ([across, down], [x, y]) = (scroller.spans(), scroller.drawn());
        if let Some((start, length)) = bar(across, x, inset) {
            let rect = Rect::new(start, look.rect.height - MARGIN - THICKNESS, length, THICKNESS);
            canvas.fill_rect(rect, THICKNESS / 2.0, color);
        }
        if let Some((start, length)) = bar(down, y, inset) {
            let rect = Rect::new(look.rect.width - MARGIN - THICKNESS, start, THICKNESS, length);
            canvas.fill_rect(rect, THICKNESS / 2.0, color);
        }
    }
}

/// Where a bar starts and how long it is. It is squeezed while the content is past an end.
fn bar(span: Span, offset: f64, inset: f32) -> Option<(f32, f32)> {
    if span.end == 0.0 {
        return None;
    }
    let track = span.viewport - 2.0 * f64::from(inset);
    let usual = (track * span.viewport / (span.viewport + span.end)).max(SHORTEST).min(track);
    let length = (usual - span.excess(offset).abs()).max(2.0 * f64::from(THICKNESS));
    Some((inset + ((track - length) * span.clamp(offset) / span.end) as f32, length as f32))
}
