//! Adding, removing and reaching views.

use std::any::Any;
use std::borrow::Cow;

use slotmap::Key;

use super::{Flags, Node};
use crate::ui::{Context, Handle, Presence, View, ViewId, Window};

/// # The tree of views
impl Window {
    /// Adds `view` in front of the other children of `parent`. Layout places it until it is given a frame.
    pub fn add<V: View>(&mut self, parent: impl Into<ViewId>, view: V) -> Handle<V> {
        let parent = parent.into();
        if self.tree.get(parent).is_none() {
            return Handle::new(ViewId(Key::null()));
        }
        Handle::new(self.insert(parent, Node::new(view, Some(parent))))
    }

    pub(super) fn insert(&mut self, parent: ViewId, mut node: Node) -> ViewId {
        if self.tree.has(parent, Flags::HOLDS_SCREENS) {
            node.presence = Presence::Absent;
        }
        let id = ViewId(self.tree.nodes.insert(node));
        self.link_in_front(parent, id);
        self.lend(id, |view, cx| view.added(cx));
        id
    }

    /// In front of every sibling but the overlays of a higher level.
    pub(super) fn link_in_front(&mut self, parent: ViewId, view: ViewId) {
        let level = |view: ViewId| self.tree.nodes[view.0].overlay;
        let behind = self.children(parent).iter().rposition(|&sibling| level(sibling) <= level(view));
        self.tree.nodes[parent.0].children.insert(behind.map_or(0, |index| index + 1), view);
        self.children_changed(parent);
    }

    /// Removes a view and all inside it, and cancels their touches. A view may remove itself.
    pub fn remove(&mut self, view: impl Into<ViewId>) {
        let view = view.into();
        let Some(parent) = self.parent(view) else { return };
        self.interrupt(view, "its view was removed");
        self.cancel_touches_offered_within(view);
        self.tree.nodes[parent.0].children.retain(|&child| child != view);
        self.tree.nodes[view.0].parent = None;
        self.tree.removed.push(view);
        self.children_changed(parent);
        self.presence_changed();
        self.remove_stray_overlays();
    }

    /// Removes every child of `view`.
    pub fn remove_children(&mut self, view: impl Into<ViewId>) {
        let Some(node) = self.tree.get_mut(view.into()) else { return };
        // Taken first, so that each removal searches an empty list.
        for child in std::mem::take(&mut node.children) {
            self.remove(child);
        }
    }

    /// Removes some children of `parent`, in time that grows only with their number and that of their siblings.
    pub(crate) fn remove_all(&mut self, parent: ViewId, children: &[ViewId]) {
        let Some(node) = self.tree.get_mut(parent).filter(|_| !children.is_empty()) else { return };
        let mut rest = std::mem::take(&mut node.children);
        children.iter().for_each(|&child| self.remove(child));
        rest.retain(|&child| self.parent(child).is_some());
        self.tree.nodes[parent.0].children.splice(..0, rest);
    }

    /// Puts these children of `parent` in this order, behind all others.
    pub(crate) fn order_children(&mut self, parent: ViewId, order: impl Iterator<Item = ViewId>) {
        let Some(node) = self.tree.get_mut(parent) else { return };
        let places: rustc_hash::FxHashMap<ViewId, usize> = order.zip(0..).collect();
        node.children.sort_by_key(|child| places.get(child).copied().unwrap_or(usize::MAX));
        self.children_changed(parent);
    }

    /// Puts a view in front of its siblings, for drawing and for touches.
    pub fn bring_to_front(&mut self, view: impl Into<ViewId>) {
        let view = view.into();
        let Some(parent) = self.parent(view) else { return };
        self.tree.nodes[parent.0].children.retain(|&sibling| sibling != view);
        self.link_in_front(parent, view);
    }

    /// Whether the view is in the window.
    pub fn contains(&self, view: impl Into<ViewId>) -> bool {
        self.tree.is_within(view.into(), self.root())
    }

    /// Whether `view` is `ancestor` or inside it.
    pub fn is_within(&self, view: impl Into<ViewId>, ancestor: impl Into<ViewId>) -> bool {
        self.tree.is_within(view.into(), ancestor.into())
    }

    /// The view's superview.
    pub fn parent(&self, view: impl Into<ViewId>) -> Option<ViewId> {
        self.tree.get(view.into())?.parent
    }

    /// `view`, its parent, and so on up.
    pub(crate) fn lineage(&self, view: ViewId) -> impl Iterator<Item = ViewId> {
        self.tree.lineage(view).map(|(id, _)| id)
    }

    /// The view's children, back to front.
    pub fn children(&self, view: impl Into<ViewId>) -> &[ViewId] {
        self.tree.get(view.into()).map_or(&[], |node| &node.children)
    }

    /// The view itself, unless it is gone or one of its own methods is running.
    pub fn get<V: View>(&self, view: Handle<V>) -> Option<&V> {
        (self.tree.get(view.id())?.view.as_deref()? as &dyn Any).downcast_ref()
    }

    /// Changes a view, and has it measured and drawn again. Nothing happens where [`Self::get`] gives none.
    pub fn update<V: View, R>(
        &mut self,
        view: Handle<V>,
        change: impl FnOnce(&mut V, &mut Context) -> R,
    ) -> Option<R> {
        self.refresh(view.id());
        self.lend(view.id(), |view, cx| Some(change((view as &mut dyn Any).downcast_mut()?, cx)))?
    }

    /// A typed handle, if the view is a `V` and none of its own methods is running.
    pub fn downcast<V: View>(&self, view: ViewId) -> Option<Handle<V>> {
        self.get(Handle::<V>::new(view)).map(|_| Handle::new(view))
    }

    /// Names a view for the trace and for [`Self::find`].
    pub fn set_name(&mut self, view: impl Into<ViewId>, name: &str) {
        if let Some(node) = self.tree.get_mut(view.into()) {
            node.name = Some(name.into());
        }
    }

    /// The view's name. One with none is called after its type, such as `Button#3`.
    pub fn name(&self, view: impl Into<ViewId>) -> Cow<'_, str> {
        let view = view.into();
        match self.tree.get(view) {
            Some(Node { name: Some(name), .. }) => Cow::Borrowed(name),
            Some(Node { type_name, .. }) => {
                let path = type_name.split('<').next().unwrap_or_default();
                let slot = view.0.data().as_ffi() as u32;
                format!("{}#{slot}", path.rsplit("::").next().unwrap_or_default()).into()
            }
            None => "(removed)".into(),
        }
    }

    /// A view in the window that has this name.
    pub fn find(&self, name: &str) -> Option<ViewId> {
        let is_named = |node: &Node| node.name.as_deref() == Some(name);
        self.tree.ids().find(|&id| self.tree.get(id).is_some_and(is_named) && self.contains(id))
    }

    /// Takes a view out of the arena, so that it can be called with the rest.
    pub(in crate::ui) fn lend<R>(
        &mut self,
        id: ViewId,
        call: impl FnOnce(&mut dyn View, &mut Context) -> R,
    ) -> Option<R> {
        let mut view = self.tree.get_mut(id)?.view.take()?;
        let result = call(&mut *view, &mut Context::new(self, id));
        // Nodes are freed only between handlers.
        self.tree.nodes[id.0].view = Some(view);
        Some(result)
    }

    pub(in crate::ui) fn free_removed_views(&mut self) {
        if self.tree.removed.is_empty() {
            return;
        }
        for top in std::mem::take(&mut self.tree.removed) {
            for view in self.tree.subtree(top) {
                let Some(node) = self.tree.nodes.remove(view.0) else { continue };
                node.recognizers.iter().for_each(|&recognizer| self.remove_recognizer(recognizer));
                self.chain.retire(node.wires.controller);
            }
        }
        let nodes = &self.tree.nodes;
        self.timers.retain_views(|view| nodes.contains_key(view.0));
        self.tree.secrets.retain(|view| nodes.contains_key(view.0));
        self.trace.conceal_new_contacts(self.is_taking_a_secret());
        self.free_shared_values();
    }
}
