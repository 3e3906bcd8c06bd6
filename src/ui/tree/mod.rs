//! The arena of views: their shape as a tree, their properties, and finding one by position.

mod coordinates;
mod explain;
mod hit_box;
mod hit_test;
mod node;
mod overlays;
mod properties;
mod structure;

use slotmap::SlotMap;

pub use hit_test::Probe;
pub(super) use hit_test::{Outcome, Visit};
pub(super) use node::{Flags, Node};
pub use overlays::Level;

use super::ids::ViewKey;
use super::{Layout, Responder, View, ViewId};
use crate::geometry::{Point, Rect, Size};

pub(super) struct Tree {
    nodes: SlotMap<ViewKey, Node>,
    pub root: ViewId,
    /// Unlinked, and freed once their cancels are delivered.
    removed: Vec<ViewId>,
    /// Overlays, each after the view that it goes with.
    tethers: Vec<(ViewId, ViewId)>,
    /// Views into which a secret is being typed.
    pub secrets: Vec<ViewId>,
}

struct Root;

impl Responder for Root {}
impl View for Root {}

impl Tree {
    pub fn new(size: Size) -> Self {
        let mut root = Node::new(Root, None);
        root.name = Some("window".into());
        root.frame = Rect::at(Point::ZERO, size);
        root.flags = Flags::INTERACTIVE | Flags::MULTI_TOUCH;
        root.layout = Layout::column().padding(16.0);
        let mut nodes = SlotMap::with_key();
        let root = ViewId(nodes.insert(root));
        Self { nodes, root, removed: Vec::new(), tethers: Vec::new(), secrets: Vec::new() }
    }

    pub fn get(&self, view: ViewId) -> Option<&Node> {
        self.nodes.get(view.0)
    }

    pub fn get_mut(&mut self, view: ViewId) -> Option<&mut Node> {
        self.nodes.get_mut(view.0)
    }

    pub fn ids(&self) -> impl Iterator<Item = ViewId> {
        self.nodes.keys().map(ViewId)
    }

    pub fn has(&self, view: ViewId, flags: Flags) -> bool {
        self.get(view).is_some_and(|node| node.flags.contains(flags))
    }

    /// `view`, its parent, and so on up.
    pub fn lineage(&self, view: ViewId) -> impl Iterator<Item = (ViewId, &Node)> {
        let entry = |view| Some((view, self.get(view)?));
        std::iter::successors(entry(view), move |(_, node)| entry(node.parent?))
    }

    pub fn is_within(&self, view: ViewId, ancestor: ViewId) -> bool {
        self.lineage(view).any(|(id, _)| id == ancestor)
    }

    /// `view` and all its descendants.
    pub fn subtree(&self, view: ViewId) -> Vec<ViewId> {
        let mut found = vec![view];
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            found.extend(self.get(id).into_iter().flat_map(|node| &node.children));
            next += 1;
        }
        found
    }
}
