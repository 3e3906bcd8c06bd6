//! Knowing which views are out of sight without drawing them, so that a frame costs only what shows.

use std::ops::Range;

use crate::geometry::{Point, Rect};
use crate::ui::tree::Flags;
use crate::ui::{ViewId, Window};

/// How far outside its frame a view may draw and be sure to show.
const OVERDRAW: f32 = 24.0;
/// Fewer children than this are quicker to try one by one.
const LEAST_BANDED: usize = 32;

/// Running extremes of the children's reach. Both rise along the list whatever its order, so they can be
/// searched; children that run from top to bottom give the tightest answer.
pub(super) struct Bands {
    lowest_so_far: Vec<f32>,
    highest_from_here: Vec<f32>,
}

impl Window {
    /// The view moved, or may draw somewhere new.
    pub(in crate::ui) fn reach_changed(&mut self, view: ViewId) {
        let Some(node) = self.tree.get_mut(view) else { return };
        node.painted.reach = None;
        self.frames.stale = true;
        if let Some(parent) = node.parent {
            self.child_reach_changed(parent);
        }
    }

    pub(super) fn child_reach_changed(&mut self, view: ViewId) {
        if let Some(node) = self.tree.get_mut(view) {
            node.hit_boxes.take();
        }
        let mut next = Some(view);
        while let Some(node) = next.and_then(|view| self.tree.get_mut(view)) {
            node.painted.bands = None;
            // Whatever is above a view with no known reach has been told already.
            if node.flags.contains(Flags::CLIP) || node.painted.reach.take().is_none() {
                break;
            }
            next = node.parent;
        }
    }

    /// Lets `rearrange` move a view's descendants. Those above it are told only if its reach changes.
    pub(super) fn rearrange_inside(&mut self, view: ViewId, rearrange: impl FnOnce(&mut Self)) {
        let before = self.tree.get_mut(view).and_then(|node| node.painted.reach.take());
        rearrange(self);
        if before.is_some_and(|before| before != self.reach(view)) {
            self.reach_changed(view);
        }
    }

    pub(super) fn reach(&mut self, view: ViewId) -> Rect {
        let Some(node) = self.tree.get(view) else { return Rect::ZERO };
        if let Some(reach) = node.painted.reach {
            return reach;
        }
        let shadow = self.look(view).style.shadow.map_or(0.0, |shadow| shadow.blur + shadow.offset.length());
        let mut covered = Rect::at(Point::ZERO, node.frame.size()).grown(OVERDRAW + shadow);
        let (to_corner, to_parent) = (node.to_corner(), node.corner_to_parent());
        let unclipped = if node.flags.contains(Flags::CLIP) { 0 } else { node.children.len() };
        for index in 0..unclipped {
            covered = covered.union(to_corner.bounding_box(self.reach(self.children(view)[index])));
        }
        let reach = to_parent.bounding_box(covered);
        if let Some(node) = self.tree.get_mut(view) {
            node.painted.reach = Some(reach);
        }
        reach
    }

    /// The children outside of which none reaches into `visible`, which is in the view's coordinates.
    pub(super) fn children_in_sight(&mut self, view: ViewId, visible: Rect) -> Range<usize> {
        let count = self.children(view).len();
        if count < LEAST_BANDED {
            return 0..count;
        }
        let bands = self.tree.get_mut(view).and_then(|node| node.painted.bands.take());
        let bands = bands.unwrap_or_else(|| Box::new(self.find_bands(view)));
        let first = bands.lowest_so_far.partition_point(|&bottom| bottom <= visible.y);
        let end = bands.highest_from_here.partition_point(|&top| top < visible.bottom());
        if let Some(node) = self.tree.get_mut(view) {
            node.painted.bands = Some(bands);
        }
        first..end
    }

    fn find_bands(&mut self, view: ViewId) -> Bands {
        let reaches: Vec<Rect> =
            (0..self.children(view).len()).map(|index| self.reach(self.children(view)[index])).collect();
        let running = |extreme: fn(f32, f32) -> f32| {
            move |so_far: &mut f32, edge: f32| {
                *so_far = extreme(*so_far, edge);
                Some(*so_far)
            }
        };
        let lowest_so_far =
            reaches.iter().map(|reach| reach.bottom()).scan(f32::MIN, running(f32::max)).collect();
        let mut highest_from_here: Vec<f32> =
            reaches.iter().rev().map(|reach| reach.y).scan(f32::MAX, running(f32::min)).collect();
        highest_from_here.reverse();
        Bands { lowest_so_far, highest_from_here }
    }
}
