//! What is on the screen, as ops, and how it differs from the next display list.
//!
//! The plan has one layer for each step of the list. A layer whose step has not changed costs a comparison,
//! and one that has moved by whole pixels keeps its ops.

mod align;
mod changes;
mod difference;
mod placement;
mod region;
mod resolve;

use std::mem;
use std::rc::Rc;

use super::area::{Area, NOWHERE, Offset, snap};
use super::op::{Form, Op};
use crate::draw::{Drawing, LayerKey, Step};
use crate::geometry::{PixelRect, Transform, Vector};
use align::Aligner;
pub(super) use changes::Changes;
use difference::Placed;
use placement::Placement;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Draw(LayerKey),
    Clip(LayerKey),
    Fade(LayerKey),
    Pop,
}

impl Role {
    fn of(step: &Step) -> Self {
        match *step {
            Step::Draw { key, .. } => Self::Draw(key),
            Step::PushClip { key, .. } => Self::Clip(key),
            Step::PushOpacity { key, .. } => Self::Fade(key),
            Step::Pop => Self::Pop,
        }
    }
}

pub(super) struct Layer {
    pub role: Role,
    /// What a view draws, or for a group, at most one op that says how much of its content shows.
    pub ops: Vec<Op>,
    pub origin: Offset,
    /// Every pixel that it, or for a group its content, may touch. The ops are clipped to this.
    pub visible: PixelRect,
    pub surroundings: Surroundings,
    /// The step that the ops were made from.
    step: Option<Step>,
    placement: Placement,
    /// The box around the ops, from the origin; for a clip, the box that it clips to.
    extent: PixelRect,
}

impl Layer {
    fn new(role: Role) -> Self {
        Self {
            role,
            ops: Vec::new(),
            origin: Offset::default(),
            visible: NOWHERE,
            surroundings: Surroundings { clip: NOWHERE, unblended: NOWHERE },
            step: None,
            placement: Placement::default(),
            extent: NOWHERE,
        }
    }

    fn placed(&self) -> Placed<'_> {
        Placed { ops: &self.ops, origin: self.origin, clip: self.visible }
    }
}

/// What the groups around a layer do to it.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Surroundings {
    clip: PixelRect,
    /// Where its pixels reach the screen unfaded and uncut, so that they can hide what lies below.
    pub unblended: PixelRect,
}

/// A group whose `Pop` is still to come.
struct OpenGroup {
    index: usize,
    /// Its op in the previous frame, if that was made anew since.
    replaced: Option<(Option<Op>, Offset)>,
    outer_content: PixelRect,
}

pub(super) struct Plan {
    screen: PixelRect,
    scale: f32,
    layers: Vec<Layer>,
    aligner: Aligner,
    open: Vec<OpenGroup>,
    spare_ops: Vec<Op>,
}

impl Plan {
    pub fn new(screen: PixelRect, scale: f32) -> Self {
        let (layers, open, spare_ops) = Default::default();
        Self { screen, scale, layers, aligner: Aligner::default(), open, spare_ops }
    }

    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    /// Makes the plan match `steps`, and tells `changes` of every pixel that this may alter.
    pub fn update(&mut self, steps: &[Step], changes: &mut Changes) {
        let retired = self.aligner.align(&mut self.layers, steps);
        if let Some((area, by)) = largest_scroll(&self.layers, steps, self.scale) {
            changes.try_scrolling(area, by);
        }
        for layer in retired {
            changes.remove(layer.placed());
        }

        let mut surroundings = Surroundings { clip: self.screen, unblended: self.screen };
        let mut content = NOWHERE;
        self.open.clear();
        for (index, step) in steps.iter().enumerate() {
            match step {
                Step::Draw { drawing, transform, .. } => {
                    let layer = &self.layers[index];
                    let same = matches!(&layer.step, Some(Step::Draw { drawing: old, transform: was, .. })
                        if Rc::ptr_eq(old, drawing) && was == transform);
                    if !same || layer.surroundings != surroundings {
                        self.redraw(index, drawing, *transform, surroundings, changes);
                    } else if changes.is_scrolling_over(layer.visible) {
                        changes.compare(layer.placed(), layer.placed(), surroundings.unblended);
                    }
                    if !self.open.is_empty() {
                        content = content.joined(self.layers[index].visible);
                    }
                }
                Step::PushClip { .. } | Step::PushOpacity { .. } => {
                    surroundings = self.push(index, step, surroundings, mem::take(&mut content));
                }
                Step::Pop => {
                    let Some(group) = self.open.pop() else { continue };
                    let layer = &mut self.layers[group.index];
                    let clip = mem::replace(&mut layer.visible, content);
                    let old = match &group.replaced {
                        Some((op, origin)) => Placed { ops: op.as_slice(), origin: *origin, clip },
                        None => Placed { clip, ..layer.placed() },
                    };
                    changes.compare(old, layer.placed(), NOWHERE);
                    surroundings = layer.surroundings;
                    content = content.joined(group.outer_content);
                }
            }
        }
    }

    fn redraw(
        &mut self,
        index: usize,
        drawing: &Rc<Drawing>,
        transform: Transform,
        surroundings: Surroundings,
        changes: &mut Changes,
    ) {
        let layer = &mut self.layers[index];
        let (placement, origin) = Placement::split(transform, self.scale);
        let keeps_ops = placement == layer.placement
            && matches!(&layer.step, Some(Step::Draw { drawing: old, .. }) if Rc::ptr_eq(old, drawing));
        if !keeps_ops {
            mem::swap(&mut layer.ops, &mut self.spare_ops);
            layer.ops.extend(drawing.items().iter().filter_map(|item| resolve::item(item, placement)));
            layer.extent = layer.ops.iter().fold(NOWHERE, |all, op| all.joined(op.bounds.within(op.clip)));
        }
        let visible = layer.extent.moved(origin).within(surroundings.clip);
        let old = Placed { ops: if keeps_ops { &layer.ops } else { &self.spare_ops }, ..layer.placed() };
        changes.compare(old, Placed { ops: &layer.ops, origin, clip: visible }, surroundings.unblended);
        self.spare_ops.clear();

        if let Role::Draw(key) = layer.role {
            layer.step = Some(Step::Draw { key, drawing: drawing.clone(), transform });
        }
        (layer.placement, layer.origin, layer.visible) = (placement, origin, visible);
        layer.surroundings = surroundings;
    }

    /// Opens a group, and returns the surroundings of its content.
    fn push(
        &mut self,
        index: usize,
        step: &Step,
        outer: Surroundings,
        outer_content: PixelRect,
    ) -> Surroundings {
        let layer = &mut self.layers[index];
        let mut replaced = None;
        if layer.step.as_ref() != Some(step) {
            replaced = Some((layer.ops.pop(), layer.origin));
            let (extent, op) = match *step {
                Step::PushClip { rect, radius, transform, .. } => {
                    (layer.placement, layer.origin) = Placement::split(transform, self.scale);
                    resolve::clip(rect, radius, layer.placement)
                }
                Step::PushOpacity { alpha, .. } => resolve::fade(alpha, self.screen),
                Step::Draw { .. } | Step::Pop => (NOWHERE, None),
            };
            layer.extent = extent;
            layer.ops.extend(op);
            layer.step = Some(step.clone());
        }
        layer.surroundings = outer;
        self.open.push(OpenGroup { index, replaced, outer_content });

        let extent = layer.extent.moved(layer.origin);
        let unblended = match layer.ops.first().map(|op| &op.form) {
            None => extent,
            Some(Form::Patch(patch)) => extent.shrunk(0, patch.margin()),
            Some(_) => NOWHERE,
        };
        Surroundings { clip: outer.clip.within(extent), unblended: outer.unblended.within(unblended) }
    }
}

/// The largest clip whose content offset has changed, and how far its content has moved on the screen.
fn largest_scroll(layers: &[Layer], steps: &[Step], scale: f32) -> Option<(PixelRect, Offset)> {
    let scrolls = steps.iter().zip(layers).filter_map(|(step, layer)| {
        let Step::PushClip { scroll, transform, .. } = step else { return None };
        let Some(Step::PushClip { scroll: before, .. }) = &layer.step else { return None };
        let moved: Vector = (*before - *scroll) * (transform.xx * scale);
        let by = Offset { x: snap(moved.x), y: snap(moved.y) };
        let area = layer.extent.moved(layer.origin).within(layer.surroundings.clip);
        (by != Offset::default()).then_some((area, by))
    });
    scrolls.max_by_key(|(area, _)| area.pixel_count())
}
