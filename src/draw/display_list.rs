use std::rc::Rc;

use super::Drawing;
use crate::base::color::Color;
use crate::geometry::{Rect, Transform, Vector};

/// Names a view from frame to frame. Unique among `Draw` steps, and among each kind of push.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LayerKey(pub u64);

/// Every `transform` maps straight to scene points: they do not nest.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Step {
    /// A view that has not changed keeps the same `Rc`.
    Draw {
        key: LayerKey,
        drawing: Rc<Drawing>,
        transform: Transform,
    },
    /// Clips the steps up to the matching `Pop`. `scroll` is the view's content offset, a whole number of
    /// pixels. It is only a hint that pixels can be moved: a wrong one costs time, never correctness.
    PushClip {
        key: LayerKey,
        rect: Rect,
        radius: f32,
        transform: Transform,
        scroll: Vector,
    },
    /// Fades the steps up to the matching `Pop` as one picture.
    PushOpacity {
        key: LayerKey,
        alpha: f32,
    },
    Pop,
}

/// One frame, back to front.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct DisplayList {
    pub background: Color,
    pub steps: Vec<Step>,
}
