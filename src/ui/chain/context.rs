use std::ops::{Deref, DerefMut};
use std::time::Duration;

use super::ControlEvent;
use crate::base::value::Value;
use crate::geometry::{Point, Rect};
use crate::ui::timers::Alarm;
use crate::ui::{Look, TimerId, Touch, ViewId, Window};

/// The [`Window`], as lent to one view. For a controller, the view is the one that it controls.
pub struct Context<'a> {
    window: &'a mut Window,
    view: ViewId,
}

impl<'a> Context<'a> {
    pub(in crate::ui) fn new(window: &'a mut Window, view: ViewId) -> Self {
        Self { window, view }
    }

    /// This view.
    pub fn view(&self) -> ViewId {
        self.view
    }

    /// This view's bounds.
    pub fn own_bounds(&self) -> Rect {
        self.window.bounds(self.view)
    }

    /// Where a touch is in this view's coordinates. A view that is scaled to nothing or removed has none.
    pub fn location(&self, touch: &Touch) -> Option<Point> {
        self.window.screen_to_view(touch.position, self.view)
    }

    /// This view's size, style and theme, for measuring text outside `draw`. `restyle` is not applied.
    pub fn look(&self) -> Look<'_> {
        self.window.look(self.view)
    }

    /// Has this view drawn again for the next frame.
    pub fn redraw(&mut self) {
        self.window.redraw(self.view);
    }

    /// Has this view measured and drawn again, and its `layout` called, before the next frame.
    pub fn request_layout(&mut self) {
        self.window.refresh(self.view);
        self.window.queue_layout(self.view);
    }

    /// Has this view's `frame` called before the next frame. Ask again from there to keep animating.
    pub fn request_frame(&mut self) {
        self.window.queue_frame(self.view);
    }

    /// Has this view's `timer` called once, `delay` from now.
    pub fn set_timer(&mut self, delay: Duration) -> TimerId {
        self.window.set_alarm(delay, Alarm::View(self.view))
    }

    /// Tells this control's targets of an event, once the current handler has returned.
    pub fn emit(&mut self, event: ControlEvent, value: Option<Value>) {
        self.window.emit(self.view, event, value);
    }
}

impl Deref for Context<'_> {
    type Target = Window;

    fn deref(&self) -> &Window {
        self.window
    }
}

impl DerefMut for Context<'_> {
    fn deref_mut(&mut self) -> &mut Window {
        self.window
    }
}
