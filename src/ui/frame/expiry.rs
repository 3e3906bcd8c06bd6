//! Drawings that last only until some time. Those in sight share one timer, and the rest wake nobody.

use crate::base::time::Timestamp;
use crate::geometry::{Point, Rect, Transform};
use crate::ui::{TimerId, ViewId, Window};

#[derive(Default)]
pub(super) struct Expiry {
    /// The earliest of the views that have been composed so far.
    earliest: Option<Timestamp>,
    timer: Option<TimerId>,
}

impl Window {
    /// Draws a view that is about to be composed, if it is stale or has expired.
    pub(super) fn draw_for_now(&mut self, view: ViewId, parent_to_screen: Transform, visible: Rect) {
        let now = self.now();
        if let Some(node) =
            self.tree.get_mut(view).filter(|it| it.painted.expiry.is_some_and(|due| due <= now))
        {
            node.painted.is_current = false;
        }
        self.draw_if_stale(view);
        let Some((node, due)) = self.tree.get(view).and_then(|it| Some((it, it.painted.expiry?))) else {
            return;
        };
        // A view on the next page is composed too, in case it draws outside its frame.
        let frame = Rect::at(Point::ZERO, node.frame.size());
        if node.corner_to_parent().then(parent_to_screen).bounding_box(frame).intersection(visible).is_some()
        {
            let earliest = &mut self.frames.expiry.earliest;
            *earliest = Some(earliest.map_or(due, |other| other.min(due)));
        }
    }

    /// Call when all has been composed.
    pub(super) fn await_expiry(&mut self) {
        let Expiry { earliest, timer } = std::mem::take(&mut self.frames.expiry);
        timer.into_iter().for_each(|timer| self.cancel_timer(timer));
        self.frames.expiry.timer =
            earliest.map(|due| self.after(due - self.now(), |window| window.frames.stale = true));
    }
}
