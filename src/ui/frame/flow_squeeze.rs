//! Making controls lower where their container would cut them off. A layout that fits is left alone.

use super::solver::{Item, Solver};
use super::{Flow, Layout, Length};

/// One round is enough unless some controls reach their least height before others.
pub(super) const MOST_SQUEEZES: usize = 4;
/// Less than this many points is rounding.
const LEAST_EXCESS: f32 = 0.5;

impl Solver<'_> {
    /// Takes what each container lacks from the controls inside it. False if nothing needs to give, or can.
    pub(super) fn squeeze(&mut self) -> bool {
        let mut has_squeezed = false;
        for index in 0..self.items.len() {
            let excess = self.excess(&self.items[index]);
            let layers = if excess > 0.0 { self.layers_inside(&self.items[index]) } else { 0.0 };
            if layers > 0.0 {
                self.take_from_children(index, excess / layers);
                has_squeezed = true;
            }
        }
        has_squeezed
    }

    fn layout_of(&self, item: &Item) -> Layout {
        self.window.layout(item.view)
    }

    fn slack_of(&self, item: &Item) -> f32 {
        *item.slack.get_or_init(|| self.window.slack(item.view))
    }

    /// How much too tall its children are. Reaching into its padding is no fault, until they pass its edge.
    fn excess(&self, item: &Item) -> f32 {
        let frames = || item.children.iter().map(|&child| self.item(child).exact_frame);
        let top = frames().map(|frame| frame.y).fold(f32::MAX, f32::min);
        let bottom = frames().map(|frame| frame.bottom()).fold(f32::MIN, f32::max);
        if !item.is_squeezed && top > -LEAST_EXCESS && bottom < item.height + LEAST_EXCESS {
            return 0.0;
        }
        let [above, _, below, _] = self.layout_of(item).padding;
        Some(bottom - top - (item.height - above - below)).filter(|&it| it >= LEAST_EXCESS).unwrap_or(0.0)
    }

    /// How many points it loses when each control inside it gives one.
    fn layers(&self, item: &Item) -> f32 {
        match self.layout_of(item).height {
            Length::Auto if item.children.is_empty() => f32::from(item.given < self.slack_of(item)),
            Length::Auto => self.layers_inside(item),
            _ => 0.0,
        }
    }

    fn layers_inside(&self, item: &Item) -> f32 {
        let (mut total, mut row, mut row_top) = (0.0, 0.0f32, f32::MIN);
        let flow = self.layout_of(item).flow;
        for child in item.children.iter().map(|&child| self.item(child)) {
            let frame = child.exact_frame;
            if flow == Flow::Column || (matches!(flow, Flow::Grid(_)) && frame.y >= row_top) {
                (total, row, row_top) = (total + row, 0.0, frame.y + frame.height.min(item.height) / 2.0);
            }
            row = row.max(self.layers(child));
        }
        total + row
    }

    fn take_from_children(&mut self, container: usize, points: f32) {
        self.items[container].is_squeezed = true;
        let mut pending = self.items[container].children.clone();
        while let Some(index) = pending.pop().map(usize::from) {
            if self.layout_of(&self.items[index]).height == Length::Auto {
                let slack = self.slack_of(&self.items[index]);
                let item = &mut self.items[index];
                item.given = (item.given + points).min(slack);
                pending.extend(&item.children);
            }
        }
    }
}
