//! What a [`Layout`] means in taffy's terms.

use taffy::prelude::{TaffyAuto, TaffyZero, auto, fr, length, line, minmax, percent, span};
use taffy::{AlignContent, AlignItems, Dimension, Display, FlexDirection};

use super::{Alignment, Flow, Layout, Length, Placement, Stretch};
use crate::geometry::{Axis, Size};
use crate::ui::tree::Node;

/// Small enough that a label gets next to nothing beside a view that really stretches.
const LEFTOVER_SHARE: f32 = 1e-3;
/// Shares are scaled up, because those that add up to less than 1 would leave room unused.
const SHARE_SCALE: f32 = 1.0 / LEFTOVER_SHARE;
const MOST_COLUMNS: u16 = 256;

pub(super) fn root_style(root: &Node) -> taffy::Style {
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
    style
}

/// Whether the width of a view's content has no bearing on its own, nor on anything outside it.
pub(super) fn is_width_imposed(layout: &Layout, stretch: Stretch, parent: &Node, on_parent: bool) -> bool {
    let fills = |alignment| matches!(alignment, None | Some(Alignment::Fill));
    let share = share_in(&parent.layout, layout, stretch, Axis::Horizontal);
    match (layout.width, parent.layout.flow) {
        _ if parent.placement == Placement::Scrolling(Axis::Horizontal) => false,
        (Length::Points(_), flow) => on_parent || flow != Flow::Row || share == 0.0,
        _ if !on_parent => false,
        (Length::Percent(_), _) => true,
        (Length::Auto, Flow::Row) => share > LEFTOVER_SHARE,
        (Length::Auto, Flow::Column) => fills(parent.layout.align),
        (Length::Auto, Flow::Grid(_) | Flow::Stack) => fills(parent.layout.justify),
    }
}

fn share_in(parent: &Layout, layout: &Layout, stretch: Stretch, along: Axis) -> f32 {
    // Asking for children to sit somewhere means that they should leave room to do so.
    layout.grow.unwrap_or(if parent.justify.is_some() { 0.0 } else { share(layout, stretch, along) })
}

pub(super) fn share(layout: &Layout, stretch: Stretch, axis: Axis) -> f32 {
    match stretch {
        _ if layout.length(axis) != Length::Auto => 0.0,
        Stretch::Both => 1.0,
        Stretch::Along(along) if along == axis => 1.0,
        Stretch::Leftover if axis == Axis::Horizontal => LEFTOVER_SHARE,
        _ => 0.0,
    }
}

pub(super) fn container_style(layout: &Layout) -> taffy::Style {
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

pub(super) fn style_item(style: &mut taffy::Style, layout: &Layout, stretch: Stretch, parent: &Node) {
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
    let share = share_in(&parent.layout, layout, stretch, along);
    style.flex_grow = share * SHARE_SCALE;
    if share > LEFTOVER_SHARE {
        style.flex_basis = Dimension::ZERO;
    }
    let is_rigid = layout.length(along) != Length::Auto || stretch == Stretch::None;
    style.flex_shrink =
        if is_rigid && !matches!(layout.length(along), Length::Percent(_)) { 0.0 } else { 1.0 };
}
