//! What a frame has put in one part of the screen, for a view that must keep out of the way.

use std::rc::Rc;

use crate::draw::{Item, Shape};
use crate::geometry::{Point, Rect, Transform, Vector};
use crate::ui::tree::Flags;
use crate::ui::{ViewId, Window};

pub(crate) enum Mark {
    /// The frame of a view.
    View(ViewId),
    /// What some text or an icon really covers.
    Ink,
}

type Watch = Rc<dyn Fn(&mut Window)>;

#[derive(Default)]
struct Watcher(Option<Watch>);

impl Window {
    /// Calls `watcher` when a frame is ready, and asks for none. What it moves is moved in that same frame.
    pub(crate) fn watch_frames(&mut self, watcher: impl Fn(&mut Window) + 'static) {
        self.state::<Watcher>().0 = Some(Rc::new(watcher));
    }

    pub(super) fn tell_frame_watcher(&mut self) {
        let Some(watcher) = self.state::<Watcher>().0.clone() else { return };
        watcher(self);
        if std::mem::take(&mut self.frames.stale) {
            self.compose();
        }
    }

    /// Those of the last frame that lie behind an overlay, each cut to `area`. Views elsewhere are not visited.
    pub(crate) fn marks_behind(&mut self, overlay: ViewId, area: Rect) -> Vec<(Mark, Rect)> {
        let mut marks = Vec::new();
        let mut pending = vec![(self.root(), Transform::IDENTITY, area)];
        while let Some((view, parent_to_screen, area)) = pending.pop() {
            let reach = parent_to_screen.bounding_box(self.reach(view));
            let Some(node) = self.tree.get(view).filter(|node| node.is_visible()) else { continue };
            if reach.intersection(area).is_none() {
                continue;
            }
            let to_screen = node.corner_to_parent().then(parent_to_screen);
            let cut = |rect| to_screen.bounding_box(rect).intersection(area);
            let frame = cut(Rect::at(Point::ZERO, node.frame.size()));
            let items =
                [&node.painted.below, &node.painted.above].into_iter().flatten().flat_map(|it| it.items());
            marks.extend(frame.map(|frame| (Mark::View(view), frame)));
            marks.extend(items.filter_map(ink).filter_map(cut).map(|rect| (Mark::Ink, rect)));

            let inside = if node.flags.contains(Flags::CLIP) { frame } else { Some(area) };
            let to_screen = node.to_corner().then(to_screen);
            let Some((inside, from_screen)) = inside.zip(to_screen.inverse()) else { continue };
            let near = self.children_in_sight(view, from_screen.bounding_box(inside));
            let behind = |&&child: &&ViewId| child != overlay;
            let children = self.children(view).get(near).unwrap_or_default().iter().take_while(behind);
            pending.extend(children.map(|&child| (child, to_screen, inside)));
        }
        marks
    }
}

fn ink(item: &Item) -> Option<Rect> {
    let rect = match &item.shape {
        Shape::Text { layout, top_left, .. } => layout.ink()? + Vector::new(top_left.x, top_left.y),
        Shape::Icon { square, .. } => *square,
        _ => return None,
    };
    item.clip.map_or(Some(rect), |clip| rect.intersection(clip))
}
