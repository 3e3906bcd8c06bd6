//! Rows, columns and grids, through taffy. Its tree is built for each pass, so it can never be out of date.

use taffy::{AvailableSpace, NodeId};

use super::flow_squeeze::MOST_SQUEEZES;
use super::flow_style::{container_style, is_width_imposed, root_style, share, style_item};
use super::reflow::Slot;
use super::solver::{Item, Solver, rounded};
use super::{Flow, Placement, Stretch};
use crate::geometry::{Axis, Point, Size};
use crate::ui::tree::{Flags, Node};
use crate::ui::{ViewId, Window};

impl Window {
    /// Places the frameless descendants of `root`, if it is where their layout starts.
    pub(super) fn flow_children(&mut self, root: ViewId) {
        let Some(node) = self.tree.get(root).filter(|node| node.placement != Placement::Custom) else {
            return;
        };
        if self.layout_root(root) != root || self.flowed_children(node).next().is_none() {
            return;
        }
        let mut solver = Solver::new(self);
        let is_imposed = node.placement != Placement::Scrolling(Axis::Horizontal);
        let (children, stretch) = add_children(&mut solver, node, is_imposed);
        let top = solver.add(Item::new(root, root_style(node), children, stretch));
        let room = taffy::Size { width: AvailableSpace::MaxContent, height: AvailableSpace::MaxContent };
        taffy::compute_root_layout(&mut solver, top, room);
        for _ in 0..MOST_SQUEEZES {
            if !solver.squeeze() {
                break;
            }
            solver.start_over();
            taffy::compute_root_layout(&mut solver, top, room);
        }
        self.place_items(solver.items, Point::ZERO);
    }

    /// Places all but the last item, which holds the others and is at `origin` in its layout root.
    pub(super) fn place_items(&mut self, mut items: Vec<Item>, origin: Point) {
        let mut origins = vec![origin; items.len()];
        let mut frames = vec![None; items.len()];
        for (index, item) in items.iter().enumerate().rev() {
            for child in item.children.iter().map(|&child| usize::from(child)) {
                let exact = items[child].exact_frame;
                frames[child] = Some(rounded(exact, origins[index]));
                origins[child] = origins[index] + (exact.origin() - Point::ZERO);
            }
        }
        for ((item, frame), origin) in items.iter_mut().zip(frames).zip(origins) {
            // A root's own size is the business of another pass.
            if frame.is_some() || item.questions.is_some() {
                self.remember(item, origin);
            }
            if let Some(frame) = frame {
                self.place(item.view, frame);
            }
        }
    }

    fn remember(&mut self, item: &mut Item, origin: Point) {
        let natural_size = self.measure(item.view, None);
        let Some(node) = self.tree.get_mut(item.view) else { return };
        let painted = &mut node.painted;
        (painted.natural_size, painted.slack) = (Some(natural_size), item.slack.get().copied());
        painted.squeezed =
            item.measurements.iter().copied().filter(|&(_, size)| size != natural_size).collect();
        let slot = |questions: Vec<_>| Slot { origin, stretch: item.stretch, questions: questions.into() };
        painted.slot = item.questions.take().map(slot).map(Box::new);
        match &node.view {
            Some(content) => painted.stretch = Some(content.stretch()),
            None => self.frames.missed.push(item.view),
        }
    }

    pub(super) fn measure(&self, view: ViewId, max_width: Option<f32>) -> Size {
        let Some(node) = self.tree.get(view) else { return Size::ZERO };
        match &node.view {
            Some(content) => content.measure(&self.look(view), max_width),
            None => node.painted.natural_size.unwrap_or_default(),
        }
    }

    pub(super) fn slack(&self, view: ViewId) -> f32 {
        let Some(node) = self.tree.get(view) else { return 0.0 };
        let slack = node.view.as_ref().map(|content| content.slack(&self.look(view)).max(0.0));
        slack.or(node.painted.slack).unwrap_or(0.0)
    }

    fn flowed_children<'a>(&'a self, node: &'a Node) -> impl Iterator<Item = (ViewId, &'a Node)> {
        let children = node.children.iter().filter_map(|&id| Some((id, self.tree.get(id)?)));
        children.filter(|(_, child)| child.flags & (Flags::FLOWED | Flags::HIDDEN) == Flags::FLOWED)
    }
}

/// Also gives how `parent` stretches because of them.
fn add_children(solver: &mut Solver, parent: &Node, is_imposed_on_parent: bool) -> (Vec<NodeId>, Stretch) {
    let mut ids = Vec::new();
    let mut grows_down = matches!(parent.layout.flow, Flow::Grid(_));
    for (view, node) in solver.window.flowed_children(parent) {
        let id = add_view(solver, view, node, parent, is_imposed_on_parent);
        let share_in_column = node.layout.grow.filter(|_| parent.layout.flow == Flow::Column);
        grows_down |=
            share_in_column.unwrap_or(share(&node.layout, solver.item(id).stretch, Axis::Vertical)) > 0.0;
        ids.push(id);
    }
    (ids, if grows_down { Stretch::Both } else { Stretch::Along(Axis::Horizontal) })
}

/// Adds a view with all that flows inside it.
pub(super) fn add_view(
    solver: &mut Solver,
    view: ViewId,
    node: &Node,
    parent: &Node,
    is_imposed_on_parent: bool,
) -> NodeId {
    let is_imposed = |stretch| is_width_imposed(&node.layout, stretch, parent, is_imposed_on_parent);
    let is_container =
        node.placement == Placement::Flow && solver.window.flowed_children(node).next().is_some();
    let (children, stretch) = match &node.view {
        _ if is_container => add_children(solver, node, is_imposed(Stretch::Along(Axis::Horizontal))),
        Some(content) => (Vec::new(), content.stretch()),
        None => (Vec::new(), node.painted.stretch.unwrap_or(Stretch::None)),
    };
    add_item(solver, view, node, parent, (children, stretch), is_imposed(stretch))
}

/// Kept out of the recursion, whose stack frames would each hold a style.
#[inline(never)]
fn add_item(
    solver: &mut Solver,
    view: ViewId,
    node: &Node,
    parent: &Node,
    (children, stretch): (Vec<NodeId>, Stretch),
    is_imposed: bool,
) -> NodeId {
    let mut style = if children.is_empty() { taffy::Style::default() } else { container_style(&node.layout) };
    style_item(&mut style, &node.layout, stretch, parent);
    let mut item = Item::new(view, style, children, stretch);
    item.questions = is_imposed.then(Vec::new);
    solver.add(item)
}
