//! Holding content while its size changes.

use std::array;

use super::super::physics::{Span, State};
use super::{Pair, Scroller};
use crate::ui::Context;

impl Scroller {
    pub fn zoom(&self) -> f32 {
        self.zoom.unwrap_or(1.0)
    }

    pub fn enable_zoom(&mut self, zoom: f32) {
        self.zoom = Some(zoom);
    }

    pub fn is_dragged(&self) -> bool {
        self.drag.is_some()
    }

    /// Takes the content from any drag or fling, until it is released.
    pub fn hold_for_zoom(&mut self) {
        self.stop();
        self.holders.clear();
        self.drag = None;
        self.pinch_pull = Some(self.lanes.map(|lane| lane.span.pull_for(lane.state.offset)));
    }

    pub fn is_held_for_zoom(&self) -> bool {
        self.pinch_pull.is_some()
    }

    /// Zooms so that the content at the point `from` of the view comes to be at `to`. The spans are those that follow.
    pub fn zoom_about(&mut self, cx: &mut Context, zoom: f32, spans: [Span; 2], [from, to]: [Pair; 2]) {
        let Some(pull) = self.pinch_pull else { return };
        let factor = f64::from(zoom / self.zoom());
        let pull: Pair = array::from_fn(|axis| (pull[axis] + from[axis]) * factor - to[axis]);
        self.pinch_pull = Some(pull);
        self.put(cx, zoom, spans, array::from_fn(|axis| spans[axis].rubber_band(pull[axis])));
    }

    pub fn put(&mut self, cx: &mut Context, zoom: f32, spans: [Span; 2], offset: Pair) {
        if (zoom, offset) == (self.zoom(), self.offset()) {
            return;
        }
        self.zoom = Some(zoom);
        for ((lane, span), offset) in self.lanes.iter_mut().zip(spans).zip(offset) {
            (lane.span, lane.state) = (span, State { offset, velocity: 0.0 });
        }
        self.show(cx, offset);
        self.trace(cx);
        cx.redraw();
    }
}
