//! Frames for a view that would move for ever, which it gets only while somebody can see it.

use crate::geometry::Rect;
use crate::ui::tree::Flags;
use crate::ui::{Level, ViewId, Window};

impl Window {
    /// The part of the view that is neither hidden nor clipped away, on the screen.
    pub(crate) fn unclipped_frame(&self, view: ViewId) -> Option<Rect> {
        self.tree.lineage(view).try_fold(self.screen_frame(view)?, |seen, (id, node)| {
            let clips = node.flags.contains(Flags::CLIP) || node.parent.is_none();
            let seen = if clips { seen.intersection(self.screen_frame(id)?)? } else { seen };
            node.is_visible().then_some(seen)
        })
    }

    /// Whether any of the view is on the screen: not hidden, clipped away or under a solid overlay.
    pub(crate) fn is_in_sight(&self, view: ViewId) -> bool {
        let below_root = self.tree.lineage(view).filter(|(_, node)| node.parent.is_some());
        let layer = below_root.last().map_or(view, |(id, _)| id);
        let mut in_front = self.children(self.root()).iter().rev().take_while(|&&other| other != layer);
        self.unclipped_frame(view).is_some()
            && (view == self.root() || !in_front.any(|&other| self.covers_the_screen(other)))
    }

    fn covers_the_screen(&self, view: ViewId) -> bool {
        let Some(node) = self.tree.get(view).filter(|node| node.is_visible() && node.alpha >= 1.0) else {
            return false;
        };
        let is_solid =
            node.style.color.is_some_and(|color| color.a == u8::MAX) && node.style.gradient.is_none();
        (is_solid || node.overlay == Some(Level::Lock))
            && self.screen_frame(view) == self.screen_frame(self.root())
    }

    pub(crate) fn queue_frame_in_sight(&mut self, view: ViewId) {
        if self.is_in_sight(view) {
            self.queue_frame(view);
        } else if !self.frames.awaiting_sight.contains(&view) {
            self.frames.awaiting_sight.push(view);
        }
    }

    /// Whatever brings a view into sight has the display list made again, so only that needs to call this.
    pub(super) fn wake_views_in_sight(&mut self) {
        let mut waiting = std::mem::take(&mut self.frames.awaiting_sight);
        waiting.retain(|&view| {
            let is_in_sight = self.is_in_sight(view);
            if is_in_sight {
                self.queue_frame(view);
            }
            !is_in_sight && self.contains(view)
        });
        self.frames.awaiting_sight = waiting;
    }
}
