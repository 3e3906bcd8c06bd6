//! What each change makes stale, and the pass that lays the stale parts out again.

use std::mem;

use super::Placement;
use crate::geometry::Rect;
use crate::ui::tree::Flags;
use crate::ui::{ViewId, Window};

/// A view's `layout` may resize its children, which then need a round of their own.
const MOST_LAYOUT_ROUNDS: usize = 1024;

/// # Layout
impl Window {
    /// Places every view whose size, children or content changed. Frames and touches do this by themselves:
    /// call it only to read a [`Self::frame`] straight after a change.
    pub fn lay_out(&mut self) {
        self.lay_out_queued();
        // A view that called this from one of its own methods could not be asked, and gets its turn later.
        while let Some(view) = self.frames.missed.pop() {
            self.size_changed(view);
            self.queue_layout(view);
        }
    }

    fn lay_out_queued(&mut self) {
        for _ in 0..MOST_LAYOUT_ROUNDS {
            while let Some(view) = self.frames.to_measure.pop() {
                self.remeasure(view);
            }
            if self.frames.to_lay_out.is_empty() {
                return;
            }
            for view in mem::take(&mut self.frames.to_lay_out) {
                self.flow_children(view);
                if self.lend(view, |view, cx| view.layout(cx)).is_none() {
                    self.frames.missed.extend(self.tree.get(view).map(|_| view));
                }
                // Cleared last, so that what a view does to its children in `layout` does not call it again.
                if let Some(node) = self.tree.get_mut(view) {
                    node.flags.remove(Flags::LAYOUT_QUEUED);
                }
            }
        }
        tracing::error!("this program's views keep resizing each other");
    }

    fn remeasure(&mut self, view: ViewId) {
        let Some(node) = self.tree.get_mut(view) else { return };
        node.flags.remove(Flags::MEASURE_QUEUED);
        if node.view.is_none() {
            self.frames.missed.push(view);
        } else if self.measures_differently(view) && !self.reflow_around(view) {
            self.size_changed(view);
        }
    }

    pub(in crate::ui) fn redraw(&mut self, view: ViewId) {
        if let Some(node) = self.tree.get_mut(view).filter(|node| node.painted.is_current) {
            node.painted.is_current = false;
            self.frames.to_redraw.push(view);
        }
    }

    /// Anything about the view's content may have changed.
    pub(in crate::ui) fn refresh(&mut self, view: ViewId) {
        self.redraw(view);
        if self.tree.has(view, Flags::FLOWED) && self.mark(view, Flags::MEASURE_QUEUED) {
            self.frames.to_measure.push(view);
        }
    }

    pub(in crate::ui) fn refresh_all(&mut self) {
        for view in self.tree.subtree(self.root()) {
            self.refresh(view);
        }
    }

    pub(in crate::ui) fn queue_layout(&mut self, view: ViewId) {
        self.frames.stale = true;
        if self.mark(view, Flags::LAYOUT_QUEUED) {
            self.frames.to_lay_out.push(view);
        }
    }

    pub(in crate::ui) fn queue_frame(&mut self, view: ViewId) {
        if self.mark(view, Flags::FRAME_QUEUED) {
            self.frames.to_tick.push(view);
        }
    }

    /// The size that the view wants has changed.
    pub(in crate::ui) fn size_changed(&mut self, view: ViewId) {
        if let Some(parent) = self.parent(view).filter(|_| self.tree.has(view, Flags::FLOWED)) {
            self.queue_layout(self.layout_root(parent));
        }
    }

    /// A child came, went, or changed places.
    pub(in crate::ui) fn children_changed(&mut self, view: ViewId) {
        self.queue_layout(self.layout_root(view));
        self.queue_layout(view);
        self.child_reach_changed(view);
    }

    /// The nearest view, from this one up, whose own size does not depend on its children.
    pub(super) fn layout_root(&self, view: ViewId) -> ViewId {
        let mut lineage = self.tree.lineage(view);
        let found = lineage
            .find(|(_, node)| !node.flags.contains(Flags::FLOWED) || node.placement != Placement::Flow);
        found.map_or(view, |(root, _)| root)
    }

    /// Moves or resizes a view, whoever decided it.
    pub(in crate::ui) fn place(&mut self, view: ViewId, frame: Rect) {
        let Some(node) = self.tree.get_mut(view).filter(|node| node.frame != frame) else { return };
        let is_resized = mem::replace(&mut node.frame, frame).size() != frame.size();
        let parent = node.parent;
        if is_resized {
            self.redraw(view);
            self.queue_layout(view);
        }
        let scrolls = |parent: &ViewId| {
            self.tree.get(*parent).is_some_and(|node| matches!(node.placement, Placement::Scrolling(_)))
        };
        if let Some(parent) = parent.filter(scrolls) {
            self.queue_layout(parent);
        }
        self.reach_changed(view);
    }

    pub(super) fn tick_views(&mut self) {
        mem::swap(&mut self.frames.to_tick, &mut self.frames.ticking);
        for index in 0..self.frames.ticking.len() {
            let view = self.frames.ticking[index];
            if let Some(node) = self.tree.get_mut(view) {
                node.flags.remove(Flags::FRAME_QUEUED);
            }
            self.lend(view, |view, cx| view.frame(cx));
        }
        self.frames.ticking.clear();
    }

    /// Sets a flag, and says whether it was clear.
    fn mark(&mut self, view: ViewId, flag: Flags) -> bool {
        self.tree
            .get_mut(view)
            .filter(|node| !node.flags.contains(flag))
            .map(|node| node.flags.insert(flag))
            .is_some()
    }
}
