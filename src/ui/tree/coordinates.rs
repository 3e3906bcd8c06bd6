//! Converting points between views. There is no answer for a view that is gone or scaled to nothing.

use super::Tree;
use crate::geometry::{Point, Rect, Transform, Vector};
use crate::ui::{ViewId, Window};

/// # Coordinates
impl Window {
    /// A point of the view `from` in the coordinates of the view `to`.
    pub fn convert(&self, point: Point, from: impl Into<ViewId>, to: impl Into<ViewId>) -> Option<Point> {
        self.screen_to_view(self.view_to_screen(point, from)?, to)
    }

    /// The upright rectangle, in the coordinates of the view `to`, around a rectangle of the view `from`.
    pub fn convert_rect(&self, rect: Rect, from: impl Into<ViewId>, to: impl Into<ViewId>) -> Option<Rect> {
        let from_screen = self.tree.screen_transform(to.into())?.inverse()?;
        Some(self.tree.screen_transform(from.into())?.then(from_screen).bounding_box(rect))
    }

    /// Where a point of `view` is on the screen.
    pub fn view_to_screen(&self, point: Point, view: impl Into<ViewId>) -> Option<Point> {
        Some(self.tree.screen_transform(view.into())?.apply(point))
    }

    /// A point on the screen in the coordinates of `view`.
    pub fn screen_to_view(&self, point: Point, view: impl Into<ViewId>) -> Option<Point> {
        Some(self.tree.screen_transform(view.into())?.inverse()?.apply(point))
    }

    /// The upright rectangle around the view on the screen.
    pub fn screen_frame(&self, view: impl Into<ViewId>) -> Option<Rect> {
        let view = view.into();
        Some(self.tree.screen_transform(view)?.bounding_box(self.bounds(view)))
    }

    /// A movement or a velocity on the screen, along the axes of `view` and in its units, or else zero.
    pub fn movement_in_view(&self, movement: Vector, view: impl Into<ViewId>) -> Vector {
        self.tree.movement_in_view(movement, view.into())
    }
}

impl Tree {
    pub fn movement_in_view(&self, movement: Vector, view: ViewId) -> Vector {
        let linear =
            self.screen_transform(view).and_then(|map| Transform { dx: 0.0, dy: 0.0, ..map }.inverse());
        linear.map_or(Vector::ZERO, |map| map.apply(Point::ZERO + movement) - Point::ZERO)
    }

    fn screen_transform(&self, view: ViewId) -> Option<Transform> {
        let mut top = None;
        let transform = self.lineage(view).fold(Transform::IDENTITY, |so_far, (id, node)| {
            top = Some(id);
            so_far.then(node.to_parent())
        });
        (top == Some(self.root)).then_some(transform)
    }
}
