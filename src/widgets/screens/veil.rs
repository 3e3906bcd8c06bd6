//! The overlay that a sheet or a pop-up is in. It dims the screen, and takes the touches that miss the card.

use super::Modal;
use crate::base::color::Color;
use crate::draw::Canvas;
use crate::geometry::Point;
use crate::hid::Phase;
use crate::ui::{Context, Handle, Look, Probe, Responder, Response, Touch, TouchEvent, View, ViewId};

/// Where a finger that lands now goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Reach {
    /// To the card's content, or to the veil, where it closes the card.
    Content,
    /// The card is moving, so a finger can only catch it. It was aimed at what was there before.
    #[default]
    Card,
    /// The card has all but gone.
    Behind,
}

#[derive(Default)]
pub(super) struct Veil {
    /// From 0 to 1.
    pub dimming: f32,
    pub reach: Reach,
    /// Whether the finger that is on it landed while the card was still.
    is_armed: bool,
}

fn card(cx: &Context) -> Option<Handle<Modal>> {
    cx.downcast(*cx.children(cx.view()).first()?)
}

impl Responder for Veil {
    fn touches(&mut self, cx: &mut Context, event: &TouchEvent) -> Response {
        let Some(card) = card(cx) else { return Response::Handled };
        let frame = cx.screen_frame(card).unwrap_or_default();
        let is_outside = |touch: &Touch| touch.view == cx.view() && !frame.contains(touch.position);
        match event.phase() {
            Phase::Began => self.is_armed = self.reach == Reach::Content,
            Phase::Ended if self.is_armed && event.touches().iter().any(is_outside) => {
                cx.defer(move |window| _ = window.update(card, Modal::dismiss));
            }
            _ => {}
        }
        Response::Handled
    }
}

impl View for Veil {
    fn layout(&mut self, cx: &mut Context) {
        let veil = cx.view();
        if cx.children(veil).is_empty() {
            return cx.remove(veil);
        }
        // The card must reach the veil, which is lent out now.
        if let Some(card) = card(cx).filter(|_| !cx.is_hidden(veil)) {
            cx.update(card, Modal::place);
            cx.defer(move |window| _ = window.update(card, Modal::show));
        }
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        let darkest = if look.theme.surface.is_light() { 0.4 } else { 0.6 };
        canvas.fill_rect(look.rect, 0.0, Color::BLACK.faded(darkest * self.dimming));
    }

    fn hit_test(&self, probe: &Probe, point: Point) -> Option<ViewId> {
        (self.reach != Reach::Behind).then(|| probe.descend(point))?
    }
}
