//! Views that layout has found no room for, for `check`.

use super::StagedScene;
use crate::geometry::{Point, Rect};
use crate::scene::keys::Place;
use crate::widgets::ScrollView;

/// Less than this is rounding, or is lost in a padding.
const LEAST_POINTS: f32 = 2.0;

impl StagedScene {
    /// The first in each parent, with what is wrong. What is placed by `frame` is its owner's affair.
    pub(in crate::scene) fn overflows(&mut self) -> Vec<(Place, String)> {
        let window = self.stage.window_mut();
        window.settle();
        window.lay_out();
        let mut blamed = rustc_hash::FxHashSet::default();
        let views =
            self.live.instances.borrow().select(|view| view.template.placement.at_rest().frame.is_none());
        let overflow = |view: &std::rc::Rc<super::Instance>| {
            let (container, parent) = (window.parent(view.view())?, view.parent.upgrade());
            let is_in_order = parent.as_ref().is_some_and(|it| it.role().holds_pages())
                || window.downcast::<ScrollView>(container).is_some()
                || !view.template.placement.is_fixed()
                || window.lineage(view.view()).any(|it| window.is_hidden(it));
            let (frame, room) =
                (window.frame(view.view()), Rect::at(Point::ZERO, window.frame(container).size()));
            let excess =
                [(frame.bottom() - room.bottom(), "bottom"), (frame.right() - room.right(), "right edge")];
            let (points, edge) =
                excess.into_iter().find(|&(points, _)| points >= LEAST_POINTS && !is_in_order)?;
            let whose = match &parent {
                Some(parent) if parent.template.has_rows => "its row (see `row_height`)".into(),
                Some(parent) => format!("`{}`", parent.id),
                None => "the screen".into(),
            };
            let cause = format!("this view overflows the {edge} of {whose} by {points:.0} points");
            blamed
                .insert(parent.map(|it| it.template.place.identity()))
                .then(|| (view.template.place.clone(), cause))
        };
        views.iter().filter_map(overflow).collect()
    }
}
