use std::cell::RefCell;

use super::hit_box::HitBoxes;
use super::{Flags, Node, Tree};
use crate::geometry::{Point, Rect};
use crate::ui::{ViewId, Window};

/// Fewer children than this are quicker to ask one by one.
const LEAST_CROWD: usize = 8;

/// A view's place in a hit-test, for [`View::hit_test`](crate::ui::View::hit_test) to carry on from.
pub struct Probe<'a> {
    walk: &'a Walk<'a>,
    view: ViewId,
    node: &'a Node,
}

impl Probe<'_> {
    /// The view that is being asked.
    pub fn view(&self) -> ViewId {
        self.view
    }

    /// Its bounds, grown by its hit slop.
    #[inline]
    pub fn area(&self) -> Rect {
        self.node.bounds().grown(self.node.hit_slop)
    }

    /// What its children answer, asked front to back.
    pub fn children(&self, point: Point) -> Option<ViewId> {
        let Self { walk, node, .. } = *self;
        if node.children.len() < LEAST_CROWD || walk.log.is_some() {
            return node.children.iter().rev().find_map(|&child| walk.visit(child, point));
        }
        let boxes = node.hit_boxes.get_or_init(|| HitBoxes::new(walk.tree, &node.children));
        boxes.ask(point, |child| walk.visit(child, point))
    }

    /// What one of its children answers.
    pub(crate) fn child(&self, child: ViewId, point: Point) -> Option<ViewId> {
        self.walk.visit(child, point).filter(|_| !self.node.flags.contains(Flags::DISABLED))
    }

    /// The usual answer for a point that is on the view: a child's, or else the view itself.
    pub fn descend(&self, point: Point) -> Option<ViewId> {
        if self.node.flags.contains(Flags::DISABLED) {
            return Some(self.view);
        }
        self.children(point).or((!self.node.flags.contains(Flags::PASS_THROUGH)).then_some(self.view))
    }
}

/// What a hit-test made of one view.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ui) enum Outcome {
    Hit,
    Descended,
    Hidden,
    Transparent,
    NotInteractive,
    Flattened,
    Outside,
    /// The point is outside the view, but on this descendant.
    Overhang(ViewId),
    PassThrough,
    Declined,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::ui) struct Visit {
    pub view: ViewId,
    pub outcome: Outcome,
    /// In the view's coordinates.
    pub point: Option<Point>,
}

struct Walk<'a> {
    tree: &'a Tree,
    log: Option<RefCell<Vec<Visit>>>,
}

impl Walk<'_> {
    #[inline]
    fn visit(&self, view: ViewId, in_parent: Point) -> Option<ViewId> {
        let node = self.tree.get(view)?;
        match &self.log {
            None => self.ask(view, node, in_parent),
            Some(log) => self.ask_and_log(view, node, in_parent, log),
        }
    }

    #[inline]
    fn ask(&self, view: ViewId, node: &Node, in_parent: Point) -> Option<ViewId> {
        if !node.is_visible() || !node.flags.contains(Flags::INTERACTIVE) {
            return None;
        }
        let point = node.locate(in_parent)?;
        let probe = Probe { walk: self, view, node };
        match &node.view {
            Some(view) => view.hit_test(&probe, point),
            None => probe.area().contains(point).then(|| probe.descend(point))?,
        }
    }

    #[cold]
    fn ask_and_log(
        &self,
        view: ViewId,
        node: &Node,
        in_parent: Point,
        log: &RefCell<Vec<Visit>>,
    ) -> Option<ViewId> {
        let point = node.locate(in_parent);
        let index = log.borrow().len();
        log.borrow_mut().push(Visit { view, outcome: Outcome::Hit, point });
        let hit = self.ask(view, node, in_parent);
        log.borrow_mut()[index].outcome = match (hit, point) {
            (Some(hit), _) if hit == view => Outcome::Hit,
            (Some(_), _) => Outcome::Descended,
            _ if node.flags.contains(Flags::HIDDEN) => Outcome::Hidden,
            _ if !node.is_visible() => Outcome::Transparent,
            _ if !node.flags.contains(Flags::INTERACTIVE) => Outcome::NotInteractive,
            (_, None) => Outcome::Flattened,
            (_, Some(point)) if !node.bounds().grown(node.hit_slop).contains(point) => {
                self.overhanging(node, point).map_or(Outcome::Outside, Outcome::Overhang)
            }
            _ if node.flags.contains(Flags::PASS_THROUGH) => Outcome::PassThrough,
            _ => Outcome::Declined,
        };
        hit
    }

    fn overhanging(&self, node: &Node, point: Point) -> Option<ViewId> {
        if node.flags.contains(Flags::CLIP) {
            return None;
        }
        node.children.iter().rev().find_map(|&id| {
            let child = self.tree.get(id).filter(|child| child.is_visible())?;
            let point = child.locate(point)?;
            if child.bounds().contains(point) { Some(id) } else { self.overhanging(child, point) }
        })
    }
}

/// # Hit-testing
impl Window {
    /// The view that a touch at this point of the screen would be latched to.
    pub fn hit_test(&self, point: impl Into<Point>) -> ViewId {
        self.finish_walk(&Walk { tree: &self.tree, log: None }, point.into())
    }

    /// The hit, with every view that was asked, in order.
    pub(in crate::ui) fn hit_test_logged(&self, point: Point) -> (ViewId, Vec<Visit>) {
        let walk = Walk { tree: &self.tree, log: Some(RefCell::default()) };
        (self.finish_walk(&walk, point), walk.log.unwrap_or_default().into_inner())
    }

    fn finish_walk(&self, walk: &Walk, point: Point) -> ViewId {
        // An override may name a view that is gone.
        walk.visit(self.root(), point).filter(|&hit| self.contains(hit)).unwrap_or(self.root())
    }
}
