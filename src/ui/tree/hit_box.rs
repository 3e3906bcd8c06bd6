//! Lets a hit-test pass over most of a crowd of siblings without touching their nodes.

use wide::f32x4;

use super::{Flags, Node, Tree};
use crate::geometry::Point;
use crate::ui::ViewId;

/// Rounding must not turn away a point that the view itself would take.
const MARGIN: f32 = 1.0;
const GROUP: usize = 8;

/// For each child, a box in the parent's coordinates outside which it cannot be hit.
///
/// A box is left, top, minus right and minus bottom, so that one comparison tests all four.
pub(in crate::ui) struct HitBoxes {
    /// The box around each group of neighbours in the list.
    groups: Box<[f32x4]>,
    children: Box<[(f32x4, ViewId)]>,
}

impl HitBoxes {
    pub(super) fn new(tree: &Tree, children: &[ViewId]) -> Self {
        let is_plain = |node: &&Node| node.is_confined && !node.flags.contains(Flags::TRANSFORMED);
        let boxed = |&child: &ViewId| {
            let edges = tree.get(child).filter(is_plain).map_or([f32::NEG_INFINITY; 4], |node| {
                let area = node.frame.grown(node.hit_slop + MARGIN);
                [area.x, area.y, -area.right(), -area.bottom()]
            });
            (f32x4::new(edges), child)
        };
        let children: Box<[_]> = children.iter().map(boxed).collect();
        let around =
            |group: &[(f32x4, ViewId)]| group.iter().fold(group[0].0, |all, (edges, _)| all.min(*edges));
        Self { groups: children.chunks(GROUP).map(around).collect(), children }
    }

    /// The first answer from the children that may hold `point`, asked front to back.
    pub(super) fn ask(&self, point: Point, ask: impl Fn(ViewId) -> Option<ViewId>) -> Option<ViewId> {
        let point = f32x4::new([point.x, point.y, -point.x, -point.y]);
        let holds = |edges: &f32x4| !edges.simd_gt(point).any();
        let mut groups = self.groups.iter().enumerate().rev().filter(|(_, edges)| holds(edges));
        groups.find_map(|(index, _)| {
            let group = &self.children[index * GROUP..self.children.len().min((index + 1) * GROUP)];
            group.iter().rev().filter(|(edges, _)| holds(edges)).find_map(|&(_, child)| ask(child))
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::geometry::{Point, Rect, Transform, Vector};
    use crate::testing::Harness;
    use crate::ui::{Responder, View, ViewId};
    use crate::widgets::Container;

    struct Magnet;

    impl Responder for Magnet {}

    impl View for Magnet {
        fn point_inside(&self, area: Rect, point: Point) -> bool {
            area.grown(30.0).contains(point)
        }
    }

    #[test]
    fn in_a_crowd_a_hit_follows_every_change_and_override() {
        let mut window = Harness::new(800, 480);
        let root = window.root();
        let crowd: Vec<ViewId> = (0..20).map(|_| window.add(root, Container::new()).into()).collect();
        crowd.iter().zip(0..).for_each(|(&view, index)| window.set_frame(view, [index * 20, 0, 20, 20]));
        assert_eq!([(70, 10), (70, 30)].map(|at| window.hit_test(at)), [crowd[3], root]);

        window.set_hit_slop(crowd[3], 15.0);
        assert_eq!([(70, 30), (85, 10)].map(|at| window.hit_test(at)), [crowd[3], crowd[4]]);
        window.bring_to_front(crowd[3]);
        assert_eq!(window.hit_test((85, 10)), crowd[3]);
        window.set_frame(crowd[5], [0, 100, 20, 20]);
        assert_eq!(window.hit_test((10, 110)), crowd[5]);
        window.set_transform(crowd[5], Transform::translation(Vector::new(0.0, 100.0)));
        assert_eq!(window.hit_test((10, 210)), crowd[5]);
        window.remove(crowd[0]);
        assert_eq!([(10, 10), (390, 10)].map(|at| window.hit_test(at)), [root, crowd[19]]);

        let magnet = window.add(root, Magnet);
        window.set_frame(magnet, [400, 300, 20, 20]);
        assert_eq!(window.hit_test((440, 310)), magnet.into());
    }
}
