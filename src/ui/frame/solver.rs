//! The tree that taffy works on. Unlike taffy's own, it shows what each view was asked, and can ask it again.

use std::cell::OnceCell;

use taffy::{
    AvailableSpace, Cache, CacheTree, Display, LayoutContainingBlock, LayoutFlexboxContainer,
    LayoutGridContainer, LayoutInput, LayoutOutput, LayoutPartialTree, NodeId, RunMode, Style,
    TraversePartialTree,
};

use super::Stretch;
use crate::geometry::{Point, Rect, Size};
use crate::ui::{ViewId, Window};

/// What a parent asked of a child's size, and the height that it was told.
#[derive(Clone, Copy)]
pub(super) struct Question {
    pub input: LayoutInput,
    pub height: f32,
}

/// One view in a pass.
pub(super) struct Item {
    pub view: ViewId,
    pub style: Style,
    pub children: Vec<NodeId>,
    pub stretch: Stretch,
    /// Kept only for a view whose width is imposed on it.
    pub questions: Option<Vec<Question>>,
    /// Each limit on its width that it was measured with, and what it measured.
    pub measurements: Vec<(f32, Size)>,
    /// In its parent, and not rounded.
    pub exact_frame: Rect,
    /// As it was last laid out. The last item has no frame to tell it by.
    pub height: f32,
    /// How much of its measured height it can give up, which is asked only if room is short, and how much it has.
    pub slack: OnceCell<f32>,
    pub given: f32,
    /// The controls inside it have given some.
    pub is_squeezed: bool,
    cache: Cache,
}

impl Item {
    pub fn new(view: ViewId, style: Style, children: Vec<NodeId>, stretch: Stretch) -> Self {
        let (questions, measurements, cache) = Default::default();
        let (exact_frame, height, slack, given, is_squeezed) = (Rect::ZERO, 0.0, OnceCell::new(), 0.0, false);
        Self {
            view,
            style,
            children,
            stretch,
            questions,
            measurements,
            exact_frame,
            height,
            slack,
            given,
            is_squeezed,
            cache,
        }
    }
}

pub(super) struct Solver<'a> {
    pub window: &'a Window,
    /// Each comes after its children.
    pub items: Vec<Item>,
}

impl<'a> Solver<'a> {
    pub fn new(window: &'a Window) -> Self {
        Self { window, items: Vec::new() }
    }

    pub fn add(&mut self, item: Item) -> NodeId {
        self.items.push(item);
        NodeId::from(self.items.len() - 1)
    }

    pub fn item(&self, id: NodeId) -> &Item {
        &self.items[usize::from(id)]
    }

    fn item_mut(&mut self, id: NodeId) -> &mut Item {
        &mut self.items[usize::from(id)]
    }

    /// Readies it for another pass. A partial one could not repeat what has given height, nor what holds that.
    pub fn start_over(&mut self) {
        let mut has_given = Vec::with_capacity(self.items.len());
        for item in &mut self.items {
            let is_lower = item.given > 0.0 || item.children.iter().any(|&it| has_given[usize::from(it)]);
            has_given.push(is_lower);
            item.questions.take_if(|_| is_lower);
            item.cache.clear();
        }
    }

    fn compute_leaf(&mut self, id: NodeId, input: LayoutInput) -> LayoutOutput {
        let window = self.window;
        let Item { view, style, measurements, given, .. } = self.item_mut(id);
        let measure = |known: taffy::Size<Option<f32>>, room: taffy::Size<AvailableSpace>| {
            let max_width = known.width.or(room.width.into_option());
            let size = window.measure(*view, max_width);
            measurements.extend(max_width.map(|limit| (limit, size)).filter(|it| !measurements.contains(it)));
            taffy::Size { width: size.width, height: size.height - *given }
        };
        taffy::compute_leaf_layout(input, &*style, |_, _| 0.0, measure)
    }
}

/// A frame in whole points. `parent` is where its parent is in the layout root, so that neighbours still meet.
pub(super) fn rounded(exact: Rect, parent: Point) -> Rect {
    let round = |value: f32| (value + 0.5).floor();
    let (x, y) = (parent.x + exact.x, parent.y + exact.y);
    Rect::new(
        round(x) - round(parent.x),
        round(y) - round(parent.y),
        round(x + exact.width) - round(x),
        round(y + exact.height) - round(y),
    )
}

impl TraversePartialTree for Solver<'_> {
    type ChildIter<'a>
        = std::iter::Copied<std::slice::Iter<'a, NodeId>>
    where
        Self: 'a;

    fn child_ids(&self, parent: NodeId) -> Self::ChildIter<'_> {
        self.item(parent).children.iter().copied()
    }

    fn child_count(&self, parent: NodeId) -> usize {
        self.item(parent).children.len()
    }

    fn get_child_id(&self, parent: NodeId, index: usize) -> NodeId {
        self.item(parent).children[index]
    }
}

impl LayoutPartialTree for Solver<'_> {
    type CoreContainerStyle<'a>
        = &'a Style
    where
        Self: 'a;
    type CustomIdent = String;

    fn get_core_container_style(&self, id: NodeId) -> &Style {
        &self.item(id).style
    }

    fn set_unrounded_layout(&mut self, id: NodeId, &taffy::Layout { location, size, .. }: &taffy::Layout) {
        self.item_mut(id).exact_frame = Rect::new(location.x, location.y, size.width, size.height);
    }

    fn compute_child_layout(&mut self, id: NodeId, input: LayoutInput) -> LayoutOutput {
        let output =
            taffy::compute_cached_layout(self, id, input, |solver, id, input| match solver.item(id) {
                item if item.children.is_empty() => solver.compute_leaf(id, input),
                item if item.style.display == Display::Grid => taffy::compute_grid_layout(solver, id, input),
                _ => taffy::compute_flexbox_layout(solver, id, input),
            });
        if input.run_mode == RunMode::PerformLayout {
            self.item_mut(id).height = output.size.height;
        }
        if let Some(questions) = &mut self.item_mut(id).questions {
            questions.push(Question { input, height: output.size.height });
        }
        output
    }
}

impl CacheTree for Solver<'_> {
    fn cache_get(&self, id: NodeId, input: &LayoutInput) -> Option<LayoutOutput> {
        self.item(id).cache.get(input)
    }

    fn cache_store(&mut self, id: NodeId, input: &LayoutInput, output: LayoutOutput) {
        self.item_mut(id).cache.store(input, output);
    }

    fn cache_clear(&mut self, id: NodeId) {
        self.item_mut(id).cache.clear();
    }
}

/// No view is out of the flow, so none is hoisted.
impl LayoutContainingBlock for Solver<'_> {
    type OofItemStyle<'a>
        = &'a Style
    where
        Self: 'a;

    fn get_oof_item_style(&self, id: NodeId) -> &Style {
        &self.item(id).style
    }

    fn clear_hoisted_children(&mut self, _: NodeId) {}

    fn add_hoisted_children(&mut self, _: NodeId, _: &[NodeId]) {}
}

impl LayoutFlexboxContainer for Solver<'_> {
    type FlexboxContainerStyle<'a>
        = &'a Style
    where
        Self: 'a;
    type FlexboxItemStyle<'a>
        = &'a Style
    where
        Self: 'a;

    fn get_flexbox_container_style(&self, id: NodeId) -> &Style {
        &self.item(id).style
    }

    fn get_flexbox_child_style(&self, id: NodeId) -> &Style {
        &self.item(id).style
    }
}

impl LayoutGridContainer for Solver<'_> {
    type GridContainerStyle<'a>
        = &'a Style
    where
        Self: 'a;
    type GridItemStyle<'a>
        = &'a Style
    where
        Self: 'a;

    fn get_grid_container_style(&self, id: NodeId) -> &Style {
        &self.item(id).style
    }

    fn get_grid_child_style(&self, id: NodeId) -> &Style {
        &self.item(id).style
    }
}
