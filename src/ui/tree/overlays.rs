//! Views that lie over the whole screen, in front of the content.

use super::{Flags, Node};
use crate::ui::{Handle, Presence, View, ViewId, Window};

/// Where an overlay lies among the others. A later level is in front.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Level {
    /// A message that stays, and so must not hide a question or a keyboard.
    Banner,
    /// Dialogs and sheets.
    Dialog,
    /// The on-screen keyboard.
    Keyboard,
    /// The edit menu.
    Menu,
    /// A message that goes by itself.
    Toast,
    /// What must hide everything else.
    Lock,
}

/// # Overlays
impl Window {
    /// Adds a view that covers the screen whatever its size, and stays in front of the root's other children.
    ///
    /// The root's recognizers do not see its touches. Take it away with [`Self::remove`].
    pub fn add_overlay<V: View>(&mut self, level: Level, view: V) -> Handle<V> {
        let mut node = Node::new(view, Some(self.root()));
        node.overlay = Some(level);
        node.frame = self.bounds(self.root());
        node.flags.remove(Flags::FLOWED);
        let id = self.insert(self.root(), node);
        self.queue_layout(id);
        Handle::new(id)
    }

    /// The overlay that a view is, or is in.
    pub fn overlay_of(&self, view: impl Into<ViewId>) -> Option<ViewId> {
        self.tree.lineage(view.into()).find(|(_, node)| node.overlay.is_some()).map(|(id, _)| id)
    }

    /// Moves a view that has just been added into an overlay, where it still belongs to its parent: that comes next
    /// in the responder chain, and takes the overlay with it when it is removed.
    pub(crate) fn lift_into(&mut self, view: ViewId, overlay: ViewId) {
        let Some(owner) = self.parent(view) else { return };
        self.tree.nodes[owner.0].children.retain(|&child| child != view);
        self.children_changed(owner);
        let node = &mut self.tree.nodes[view.0];
        (node.parent, node.presence) = (Some(overlay), Presence::Present);
        self.link_in_front(overlay, view);
        self.set_next_responder(overlay, Some(owner.into()));
        self.tree.tethers.push((owner, overlay));
    }

    pub(super) fn remove_stray_overlays(&mut self) {
        let is_stray = |window: &Self, &(owner, overlay): &(ViewId, ViewId)| {
            !window.contains(owner) || !window.contains(overlay)
        };
        while let Some(index) = self.tree.tethers.iter().position(|tether| is_stray(self, tether)) {
            let (_, overlay) = self.tree.tethers.swap_remove(index);
            self.remove(overlay);
        }
    }

    /// Keeps the overlays on the screen after the root was resized or scrolled.
    pub(in crate::ui) fn pin_overlays(&mut self) {
        let root = self.root();
        for index in (0..self.children(root).len()).rev() {
            let child = self.children(root)[index];
            if self.overlay_of(child).is_none() {
                break;
            }
            self.place(child, self.bounds(root));
        }
    }
}
