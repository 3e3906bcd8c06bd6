//! Converting points between views. There is no answer for a view that is gone or scaled to nothing.

use crate::geometry::{Point, Rect, Transform};
use crate::ui::{ViewId, Window};

impl Window {
    /// A point of the view `from` in the coordinates of the view `to`.
    pub fn convert(&self, point: Point, from: impl Into<ViewId>, to: impl Into<ViewId>) -> Option<Point> {
        self.screen_to_view(self.view_to_screen(point, from)?, to)
    }

    /// Where a point of `view` is on the screen.
    pub fn view_to_screen(&self, point: Point, view: impl Into<ViewId>) -> Option<Point> {
        Some(self.screen_transform(view.into())?.apply(point))
    }

    /// A point on the screen in the coordinates of `view`.
    pub fn screen_to_view(&self, point: Point, view: impl Into<ViewId>) -> Option<Point> {
        Some(self.screen_transform(view.into())?.inverse()?.apply(point))
    }

    /// The upright rectangle around the view on the screen.
    pub fn screen_frame(&self, view: impl Into<ViewId>) -> Option<Rect> {
        let view = view.into();
        Some(self.screen_transform(view)?.bounding_box(self.bounds(view)))
    }

    fn screen_transform(&self, view: ViewId) -> Option<Transform> {
        let mut top = None;
        let transform = self.tree.lineage(view).fold(Transform::IDENTITY, |so_far, (id, node)| {
            top = Some(id);
            so_far.then(node.to_parent())
        });
        (top == Some(self.root())).then_some(transform)
    }
}
