//! Laying out only as much as a change of content can move.
//!
//! Where a view's width is imposed on it, its parent learns nothing from it but heights. So if it gives the same
//! heights to the questions of the last pass, a full pass would go as before everywhere outside it.

use taffy::{LayoutPartialTree, RequestedAxis};

use super::flow::add_view;
use super::solver::{Item, Question, Solver};
use super::{Placement, Stretch};
use crate::geometry::Point;
use crate::ui::tree::Flags;
use crate::ui::{ViewId, Window};

/// Each try solves all that is inside it again, so a change that reaches the root must not make many.
const MOST_TRIES: usize = 4;

/// How a view whose width is imposed took part in the last pass.
pub(super) struct Slot {
    /// In its layout root, and not rounded.
    pub origin: Point,
    pub stretch: Stretch,
    pub questions: Box<[Question]>,
}

impl Window {
    /// Whether the view would tell layout something other than it last did.
    pub(super) fn measures_differently(&self, view: ViewId) -> bool {
        let Some(node) = self.tree.get(view) else { return false };
        let (Some(natural_size), Some(content)) = (node.painted.natural_size, &node.view) else {
            return false;
        };
        natural_size != self.measure(view, None)
            || self.has_other_slack(view)
            || node.painted.stretch != Some(content.stretch())
            || node.painted.squeezed.iter().any(|&(limit, size)| size != self.measure(view, Some(limit)))
    }

    fn has_other_slack(&self, view: ViewId) -> bool {
        self.tree.get(view).and_then(|node| node.painted.slack).is_some_and(|slack| slack != self.slack(view))
    }

    /// Places what the view's new content moves. False if that takes a pass over its whole layout root.
    pub(super) fn reflow_around(&mut self, view: ViewId) -> bool {
        let Some(parent) = self.parent(view).filter(|_| self.tree.has(view, Flags::FLOWED)) else {
            return true;
        };
        let root = self.layout_root(parent);
        if self.tree.has(root, Flags::LAYOUT_QUEUED)
            || self.tree.get(root).is_none_or(|node| node.placement == Placement::Custom)
            || self.has_other_slack(view)
        {
            return false;
        }
        let below_root = || self.tree.lineage(view).take_while(|&(id, _)| id != root);
        // It takes no room, and showing it lays it out.
        if below_root().any(|(_, node)| node.flags.contains(Flags::HIDDEN)) {
            return true;
        }
        let mut bounds = below_root().filter(|(_, node)| node.painted.slot.is_some()).take(MOST_TRIES);
        let Some((bound, (items, origin))) = bounds.find_map(|(id, _)| Some((id, self.solve_in_slot(id)?)))
        else {
            return false;
        };
        drop(bounds);
        self.rearrange_inside(bound, |window| window.place_items(items, origin));
        true
    }

    /// None if the view no longer fits its slot.
    fn solve_in_slot(&self, view: ViewId) -> Option<(Vec<Item>, Point)> {
        let node = self.tree.get(view)?;
        let (slot, parent) = (node.painted.slot.as_ref()?, self.tree.get(node.parent?)?);
        let mut solver = Solver::new(self);
        // It has a slot, so the parent's width is either imposed or beside the point.
        let id = add_view(&mut solver, view, node, parent, true);
        let fits = solver.item(id).stretch == slot.stretch
            && solver.item(id).questions.is_some()
            && slot.questions.iter().all(|&Question { input, height }| {
                solver.compute_child_layout(id, input).size.height == height
                    || input.axis == RequestedAxis::Horizontal
            });
        (fits && !solver.squeeze()).then_some((solver.items, slot.origin))
    }
}
