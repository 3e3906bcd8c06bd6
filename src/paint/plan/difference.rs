//! Where two versions of a layer may paint differently.

use crate::geometry::PixelRect;
use crate::paint::area::{Area, NOWHERE, Offset};
use crate::paint::op::{Form, Ink, Op, Patch};

/// A layer's ops, at some place on the screen.
#[derive(Clone, Copy)]
pub(super) struct Placed<'a> {
    pub ops: &'a [Op],
    pub origin: Offset,
    pub clip: PixelRect,
}

impl<'a> Placed<'a> {
    pub fn moved(self, by: Offset) -> Self {
        Self { origin: self.origin + by, clip: self.clip.moved(by), ..self }
    }

    pub fn clipped(self, clip: PixelRect) -> Self {
        Self { clip: self.clip.within(clip), ..self }
    }

    /// The index of its frontmost op that hides more than `pixels`, and the area that it hides.
    pub fn backdrop(self, pixels: usize) -> (usize, PixelRect) {
        let hidden = |op: &Op| op.opaque_parts()[0].moved(self.origin).within(self.place(op).visible);
        self.ops
            .iter()
            .map(hidden)
            .enumerate()
            .rfind(|(_, area)| area.pixel_count() > pixels)
            .unwrap_or((0, NOWHERE))
    }

    /// The ops below `index`, and the rest.
    pub fn split_at(self, index: usize) -> (Self, Self) {
        let (below, rest) = self.ops.split_at(index);
        (Self { ops: below, ..self }, Self { ops: rest, ..self })
    }

    fn place(self, op: &Op) -> PlacedOp<'_> {
        let (bounds, clip) = (op.bounds.moved(self.origin), op.clip.moved(self.origin));
        PlacedOp { op, bounds, clip, visible: bounds.within(clip).within(self.clip) }
    }
}

#[derive(Clone, Copy)]
struct PlacedOp<'a> {
    op: &'a Op,
    bounds: PixelRect,
    clip: PixelRect,
    visible: PixelRect,
}

/// Visits areas, some perhaps empty, outside which the two paint alike. All lie within one of the clips.
pub(super) fn of_layers(old: Placed, new: Placed, visit: &mut impl FnMut(PixelRect)) {
    if old.clip.is_empty() && new.clip.is_empty() {
        return;
    }
    // Any pairing that keeps the order is right. This one is tight when ops come or go in one place.
    let shared = old.ops.len().min(new.ops.len());
    let same_tail = if old.ops.len() == new.ops.len() {
        0
    } else {
        old.ops.iter().rev().zip(new.ops.iter().rev()).take_while(|(a, b)| a == b).count()
    };
    let (old_head, old_tail) = old.ops.split_at(old.ops.len() - same_tail);
    let (new_head, new_tail) = new.ops.split_at(new.ops.len() - same_tail);
    for (a, b) in old_head.iter().zip(new_head).chain(old_tail.iter().zip(new_tail)) {
        of_ops(old.place(a), new.place(b), visit);
    }
    for (layer, head) in [(old, old_head), (new, new_head)] {
        head[shared - same_tail..].iter().for_each(|op| touched(layer.place(op), visit));
    }
}

fn of_ops(old: PlacedOp, new: PlacedOp, visit: &mut impl FnMut(PixelRect)) {
    let (a, b) = (old.op, new.op);
    let alike = a.form == b.form
        && a.ink == b.ink
        && a.turned_clip == b.turned_clip
        && (a.turned_clip.is_none() || old.clip == new.clip);
    if alike && matches!(a.form, Form::Veil(_)) {
        return;
    }
    let stretches = match (&a.form, &a.ink) {
        (Form::Patch(patch), Ink::Solid(_)) => Some(patch.margin()),
        _ => None,
    };
    if !alike || (old.bounds != new.bounds && stretches.is_none()) {
        touched(old, visit);
        return touched(new, visit);
    }
    // A group changes nothing where it has no content, and its content accounts for itself.
    if old.visible != new.visible && a.ink != Ink::Content {
        old.visible.around(new.visible, &mut *visit);
        new.visible.around(old.visible, &mut *visit);
    }
    if let Some(margin) = stretches.filter(|_| old.bounds != new.bounds) {
        // Where both show, they agree unless a pixel is near an edge that has moved.
        let both = old.visible.within(new.visible);
        let inner = old.bounds.shrunk(margin, margin);
        let other = new.bounds.shrunk(margin, margin);
        let unless_still =
            |a: i32, b: i32, innermost: i32, still: i32| if a == b { still } else { innermost };
        let agreed = PixelRect::new(
            unless_still(inner.left, other.left, inner.left.max(other.left), both.left),
            unless_still(inner.top, other.top, inner.top.max(other.top), both.top),
            unless_still(inner.right, other.right, inner.right.min(other.right), both.right),
            unless_still(inner.bottom, other.bottom, inner.bottom.min(other.bottom), both.bottom),
        );
        both.around(agreed, visit);
    }
}

/// Visits every pixel that an op may alter.
fn touched(placed: PlacedOp, visit: &mut impl FnMut(PixelRect)) {
    let PlacedOp { op, bounds, visible, .. } = placed;
    match (&op.form, &op.ink) {
        (Form::Patch(patch), Ink::Content) => {
            patch.corners(bounds).into_iter().for_each(|corner| visit(corner.within(visible)));
        }
        (Form::Patch(patch @ Patch::Border { .. }), _) => {
            visible.around(bounds.shrunk(patch.margin(), patch.margin()), visit);
        }
        _ => visit(visible),
    }
}
