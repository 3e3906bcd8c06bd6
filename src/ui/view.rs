use super::{
    Context, Gesture, Look, Placement, Probe, Recognizer, Responder, Stretch, Style, Theme, TimerId, Touch,
    ViewId,
};
use crate::draw::Canvas;
use crate::geometry::{Point, Rect, Size};

/// A rectangle of the screen that can draw and respond. Every method has a default.
///
/// The frame, transform, alpha and [`Style`] of a view are kept by the [`Window`](super::Window). While a
/// method that has a [`Context`] runs, the view is out of the window: reach it through `self`, not its handle.
#[expect(unused_variables, reason = "the names document the arguments")]
pub trait View: Responder {
    /// Called once, from [`Window::add`](super::Window::add): the place to add children and recognizers.
    fn added(&mut self, cx: &mut Context) {}

    /// Draws above the view's background and below its children, with 0, 0 at its top left corner.
    ///
    /// What is drawn is kept until [`Context::redraw`] is called or the view is changed through the window.
    fn draw(&self, canvas: &mut Canvas, look: &Look) {}

    /// Draws above the view's children.
    fn draw_overlay(&self, canvas: &mut Canvas, look: &Look) {}

    /// Fills in defaults, or shows a state such as pressed, in the style that the view is drawn with.
    fn restyle(&self, style: &mut Style, theme: &Theme) {}

    /// The size that the view's content needs, given the width that there is.
    fn measure(&self, look: &Look, max_width: Option<f32>) -> Size {
        Size::ZERO
    }

    /// How many points of its measured height the view can give up, where its container would cut it off.
    fn slack(&self, look: &Look) -> f32 {
        0.0
    }

    /// Which way the view grows into spare room in a row or a column.
    fn stretch(&self) -> Stretch {
        Stretch::Both
    }

    /// Who places the view's children. Asked once, when the view is added.
    fn placement(&self) -> Placement {
        Placement::Flow
    }

    /// Called after the view's size or its children have changed, before the next hit-test or frame.
    fn layout(&mut self, cx: &mut Context) {}

    /// Called before the next frame is drawn, once for each [`Context::request_frame`].
    fn frame(&mut self, cx: &mut Context) {}

    /// Called when a timer from [`Context::set_timer`] is due.
    fn timer(&mut self, cx: &mut Context, timer: TimerId) {}

    /// Scrolls at once so that `area`, in this view's coordinates, is in sight.
    /// See [`Window::reveal`](super::Window::reveal).
    fn scroll_to_show(&mut self, cx: &mut Context, area: Rect) {}

    /// Whether `point` is on the view. `area` is its bounds grown by its hit slop.
    fn point_inside(&self, area: Rect, point: Point) -> bool {
        area.contains(point)
    }

    /// A promise that the view takes no touch outside its bounds and hit slop, as is so unless it overrides
    /// [`point_inside`](Self::point_inside) or [`hit_test`](Self::hit_test). Among many siblings it is then
    /// passed over without being asked. This is read once, when the view is added.
    fn is_confined(&self) -> bool {
        false
    }

    /// The view that a touch at `point`, in this view's coordinates, belongs to.
    ///
    /// It is not asked of a view that is hidden, nearly transparent or not interactive.
    fn hit_test(&self, probe: &Probe, point: Point) -> Option<ViewId> {
        if self.point_inside(probe.area(), point) { probe.descend(point) } else { None }
    }

    /// Told when a touch lands on this very view and when it is over, even if recognizers withhold it.
    fn watch_touch(&mut self, cx: &mut Context, touch: &Touch) {}

    /// Whether an ancestor's recognizer may begin with a touch that is latched to this view.
    ///
    /// The gesture's translation is along this view's own axes.
    fn allows_gesture(&self, recognizer: &dyn Recognizer, gesture: &Gesture) -> bool {
        true
    }

    /// The same for a recognizer that is on this view itself.
    fn allows_own_gesture(&self, recognizer: &dyn Recognizer) -> bool {
        true
    }

    /// Whether the view can take keys, edit commands, remote-control events and shakes first.
    fn can_become_first_responder(&self) -> bool {
        false
    }

    /// Whether the view lets go of being first responder. One that is removed or hidden is not asked.
    fn can_resign_first_responder(&self) -> bool {
        true
    }

    /// Called after the view became first responder, or stopped being it.
    fn focus_changed(&mut self, cx: &mut Context, focus: Focus) {}
}

/// How a view's being first responder changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Focus {
    /// It became first responder.
    Gained,
    /// It stopped being first responder.
    Lost,
}
