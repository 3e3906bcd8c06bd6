//! Rows, columns and grids, through taffy. Its tree is built for each pass, so it can never be out of date.

use taffy::prelude::{TaffyAuto, TaffyZero, auto, fr, length, line, minmax, percent, span};
use taffy::{AlignContent, AlignItems, AvailableSpace, Dimension, Display, FlexDirection, NodeId, TaffyTree};

use super::{Alignment, Flow, Layout, Length, Placement, Stretch};
use crate::geometry::{Axis, Rect, Size};
use crate::ui::tree::{Flags, Node};
use crate::ui::{ViewId, Window};

/// Small enough that a label gets next to nothing beside a view that really stretches.
const LEFTOVER_SHARE: f32 = 1e-3;
/// Shares are scaled up, because those that add up to less than 1 would leave room unused.
const SHARE_SCALE: f32 = 1.0 / LEFTOVER_SHARE;
const MOST_COLUMNS: u16 = 256;

type Solver = TaffyTree<ViewId>;

impl Window {
    /// Places the frameless descendants of `root`, if it is where their layout starts.
    pub(super) fn flow_children(&mut self, root: ViewId) {
        let Some(node) = self.tree.get(root).filter(|node| node.placement != Placement::Custom) else {
            return;
        };
        if self.layout_root(root) != root || self.flowed_children(node).next().is_none() {
            return;
        }
        let mut solver = Solver::new();
        let mut placed = Vec::new();
        if let Err(error) = self.solve(&mut solver, node, &mut placed) {
            tracing::error!("cannot lay out the children of {}: {error}", self.name(root));
        }
        for (view, id) in placed {
            let Ok(&taffy::Layout { location, size, .. }) = solver.layout(id) else { continue };
            let natural_size = Some(self.measure(view, None));
            if let Some(node) = self.tree.get_mut(view) {
                node.painted.natural_size = natural_size;
                match &node.view {
                    Some(content) => node.painted.stretch = Some(content.stretch()),
                    None => self.frames.missed.push(view),
                }
            }
            self.place(view, Rect::new(location.x, location.y, size.width, size.height));
        }
    }

    pub(super) fn measure(&self, view: ViewId, max_width: Option<f32>) -> Size {
        let Some(node) = self.tree.get(view) else { return Size::ZERO };
        match &node.view {
            Some(content) => content.measure(&self.look(view), max_width),
            None => node.painted.natural_size.unwrap_or_default(),
        }
    }

    fn flowed_children<'a>(&'a self, node: &'a Node) -> impl Iterator<Item = (ViewId, &'a Node)> {
        let children = node.children.iter().filter_map(|&id| Some((id, self.tree.get(id)?)));
        children.filter(|(_, child)| child.flags & (Flags::FLOWED | Flags::HIDDEN) == Flags::FLOWED)
    }

    fn solve(
        &self,
        solver: &mut Solver,
        root: &Node,
        placed: &mut Vec<(ViewId, NodeId)>,
    ) -> taffy::TaffyResult<()> {
        let (children, _) = self.add_children(solver, root, placed)?;
        let mut style = container_style(&root.layout);
        let Size { width, height } = root.frame.size();
        style.size = taffy::Size { width: length(width), height: length(height) };
        match root.placement {
            Placement::Scrolling(Axis::Vertical) => {
                (style.size.height, style.min_size.height) = (auto(), length(height))
            }
            Placement::Scrolling(Axis::Horizontal) => {
                (style.size.width, style.min_size.width) = (auto(), length(width))
            }
            Placement::Flow | Placement::Custom => {}
        }
        let top = solver.new_with_children(style, &children)?;
        let room = taffy::Size { width: AvailableSpace::MaxContent, height: AvailableSpace::MaxContent };
        solver.compute_layout_with_measure(top, room, |inputs, _, view, style| {
            let measure = |known: taffy::Size<Option<f32>>, room: taffy::Size<AvailableSpace>| {
                let max_width = known.width.or(room.width.into_option());
                let size = view.map_or(Size::ZERO, |&mut view| self.measure(view, max_width));
                taffy::Size { width: size.width, height: size.height }
            };
            taffy::compute_leaf_layout(inputs, style, |_, _| 0.0, measure)
        })
    }

    /// Also gives how `parent` stretches because of them.
    fn add_children(
        &self,
        solver: &mut Solver,
        parent: &Node,
        placed: &mut Vec<(ViewId, NodeId)>,
    ) -> taffy::TaffyResult<(Vec<NodeId>, Stretch)> {
        let mut ids = Vec::new();
        let mut grows_down = matches!(parent.layout.flow, Flow::Grid(_));
        for (view, node) in self.flowed_children(parent) {
            let is_container =
                node.placement == Placement::Flow && self.flowed_children(node).next().is_some();
            let (children, stretch) = match &node.view {
                _ if is_container => self.add_children(solver, node, placed)?,
                Some(content) => (Vec::new(), content.stretch()),
                None => (Vec::new(), node.painted.stretch.unwrap_or(Stretch::None)),
            };
            let share_in_column = node.layout.grow.filter(|_| parent.layout.flow == Flow::Column);
            grows_down |= share_in_column.unwrap_or(share(&node.layout, stretch, Axis::Vertical)) > 0.0;
            ids.push(add_node(solver, view, node, parent, stretch, &children)?);
            placed.extend(ids.last().map(|&id| (view, id)));
        }
        Ok((ids, if grows_down { Stretch::Both } else { Stretch::Along(Axis::Horizontal) }))
    }
}

/// Kept out of the recursion, whose stack frames would each hold a style.
#[inline(never)]
fn add_node(
    solver: &mut Solver,
    view: ViewId,
    node: &Node,
    parent: &Node,
    stretch: Stretch,
    children: &[NodeId],
) -> taffy::TaffyResult<NodeId> {
    let mut style = if children.is_empty() { taffy::Style::default() } else { container_style(&node.layout) };
    style_item(&mut style, &node.layout, stretch, parent);
    if children.is_empty() {
        solver.new_leaf_with_context(style, view)
    } else {
        solver.new_with_children(style, children)
    }
}

fn share(layout: &Layout, stretch: Stretch, axis: Axis) -> f32 {
    match stretch {
        _ if layout.length(axis) != Length::Auto => 0.0,
        Stretch::Both => 1.0,
        Stretch::Along(along) if along == axis => 1.0,
        Stretch::Leftover if axis == Axis::Horizontal => LEFTOVER_SHARE,
        _ => 0.0,
    }
}

fn container_style(layout: &Layout) -> taffy::Style {
    let [top, right, bottom, left] = layout.padding.map(length);
    let mut style = taffy::Style {
        gap: length(layout.gap),
        padding: taffy::Rect { left, right, top, bottom },
        ..taffy::Style::default()
    };
    match layout.flow {
        Flow::Row => style.flex_direction = FlexDirection::Row,
        Flow::Column => style.flex_direction = FlexDirection::Column,
        Flow::Grid(_) | Flow::Stack => {
            style.display = Display::Grid;
            style.grid_template_columns = vec![minmax(length(0.0), fr(1.0)); columns(layout.flow).into()];
            style.grid_auto_rows = vec![fr(1.0)];
        }
    }
    style.justify_content = match layout.justify {
        None => style.justify_content,
        Some(Alignment::Start) => AlignContent::START,
        Some(Alignment::Center) => AlignContent::CENTER,
        Some(Alignment::End) => AlignContent::END,
        Some(Alignment::Fill) => AlignContent::SPACE_BETWEEN,
    };
    style
}

fn columns(flow: Flow) -> u16 {
    if let Flow::Grid(columns) = flow { columns.clamp(1, MOST_COLUMNS) } else { 1 }
}

fn style_item(style: &mut taffy::Style, layout: &Layout, stretch: Stretch, parent: &Node) {
    let dimension = |size| match size {
        Length::Auto => Dimension::AUTO,
        Length::Points(points) => length(points),
        Length::Percent(hundredths) => percent(hundredths / 100.0),
    };
    let alignment = |chosen, axis| match chosen {
        Some(Alignment::Start) => AlignItems::START,
        Some(Alignment::End) => AlignItems::END,
        None | Some(Alignment::Fill) if layout.length(axis) == Length::Auto => AlignItems::STRETCH,
        _ => AlignItems::CENTER,
    };
    style.size = taffy::Size { width: dimension(layout.width), height: dimension(layout.height) };
    // Text wraps or is cut, and never pushes its neighbours off the screen.
    if parent.placement != Placement::Scrolling(Axis::Horizontal) {
        style.min_size.width = length(0.0);
    }
    let Layout { flow, align, justify, .. } = parent.layout;
    let (along, across) = match flow {
        Flow::Row => (Axis::Horizontal, Axis::Vertical),
        Flow::Column => (Axis::Vertical, Axis::Horizontal),
        Flow::Grid(_) | Flow::Stack => {
            style.align_self = Some(alignment(align, Axis::Vertical));
            style.justify_self = Some(alignment(justify, Axis::Horizontal));
            (style.grid_column, style.grid_row) = match flow {
                Flow::Stack => (line(1), line(1)),
                _ => {
                    (span(layout.span.0.clamp(1, columns(flow))), span(layout.span.1.clamp(1, MOST_COLUMNS)))
                }
            };
            return;
        }
    };
    style.align_self = Some(alignment(align, across));
    // Asking for children to sit somewhere means that they should leave room to do so.
    let share = layout.grow.unwrap_or(if justify.is_some() { 0.0 } else { share(layout, stretch, along) });
    style.flex_grow = share * SHARE_SCALE;
    if share > LEFTOVER_SHARE {
        style.flex_basis = Dimension::ZERO;
    }
    let is_rigid = layout.length(along) != Length::Auto || stretch == Stretch::None;
    style.flex_shrink =
        if is_rigid && !matches!(layout.length(along), Length::Percent(_)) { 0.0 } else { 1.0 };
}
