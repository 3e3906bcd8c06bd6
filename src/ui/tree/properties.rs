//! What the window keeps for each view.

use super::Flags;
use crate::base::color::Color;
use crate::geometry::{Point, Rect, Transform, Vector};
use crate::ui::{Animation, Layout, Style, ViewId, Window};

/// # The properties of a view
impl Window {
    /// The view's rectangle in its parent, before its transform.
    ///
    /// For a view that layout places, it is as of the last frame, touch or [`Self::lay_out`].
    pub fn frame(&self, view: impl Into<ViewId>) -> Rect {
        self.tree.get(view.into()).map_or(Rect::ZERO, |node| node.frame)
    }

    /// Places a view by hand. Layout leaves it alone from now on.
    pub fn set_frame(&mut self, view: impl Into<ViewId>, frame: impl Into<Rect>) {
        let view = view.into();
        if view == self.root() {
            return;
        }
        self.end_animation(view, Animation::Position(Point::ZERO));
        if self.tree.has(view, Flags::FLOWED) {
            self.size_changed(view);
            self.set_flag(view, Flags::FLOWED, false);
            self.queue_layout(view);
        }
        self.place(view, frame.into());
    }

    /// The view's rectangle in its own coordinates. Its origin is how far its children are scrolled.
    pub fn bounds(&self, view: impl Into<ViewId>) -> Rect {
        self.tree.get(view.into()).map_or(Rect::ZERO, |node| node.bounds())
    }

    /// Scrolls the view's children, so that this point of them is at its top left corner.
    ///
    /// The on-screen keyboard sets that of the root, or of the overlay that holds the edited field.
    pub fn set_bounds_origin(&mut self, view: impl Into<ViewId>, origin: impl Into<Point>) {
        let (view, origin) = (view.into(), origin.into());
        if let Some(node) = self.tree.get_mut(view).filter(|node| node.bounds_origin != origin) {
            node.bounds_origin = origin;
            self.frames.stale = true;
            if !node.flags.contains(Flags::CLIP) {
                self.reach_changed(view);
            }
            if view == self.root() {
                self.pin_overlays();
            }
        }
    }

    /// Magnifies the view's children, and with them its own coordinates. Its frame and its own drawing stay.
    pub(crate) fn set_zoom(&mut self, view: ViewId, zoom: f32) {
        if let Some(node) = self.tree.get_mut(view).filter(|node| node.zoom != zoom) {
            node.zoom = zoom;
            self.reach_changed(view);
        }
    }

    /// Has the scroll views and pages around a view jump to show it, once the current handler has returned.
    pub fn reveal(&mut self, view: impl Into<ViewId>) {
        let view = view.into();
        self.defer(move |window| {
            window.lay_out();
            let mut inner = view;
            while let Some(ancestor) = window.parent(inner) {
                if let Some(area) = window.convert_rect(window.bounds(view), view, ancestor) {
                    window.lend(ancestor, |ancestor, cx| ancestor.scroll_to_show(cx, area));
                }
                inner = ancestor;
            }
        });
    }

    /// How the view is turned, stretched or moved about its centre.
    pub fn transform(&self, view: impl Into<ViewId>) -> Transform {
        self.tree.get(view.into()).map_or(Transform::IDENTITY, |node| node.transform)
    }

    /// Turns, stretches or moves a view about its centre, for drawing and for touches.
    pub fn set_transform(&mut self, view: impl Into<ViewId>, transform: Transform) {
        let view = view.into();
        self.end_animation(view, Animation::Offset(Vector::ZERO));
        self.put_transform(view, transform);
    }

    /// Turns and stretches a view as `transform` does, and leaves its offset to whatever animates that.
    pub(crate) fn set_turn(&mut self, view: ViewId, transform: Transform) {
        let old @ Transform { dx, dy, .. } = self.transform(view);
        if old != (Transform { dx, dy, ..transform }) {
            self.put_transform(view, Transform { dx, dy, ..transform });
        }
    }

    fn put_transform(&mut self, view: ViewId, transform: Transform) {
        if let Some(node) = self.tree.get_mut(view) {
            node.transform = transform;
            node.flags.set(Flags::TRANSFORMED, transform != Transform::IDENTITY);
            self.reach_changed(view);
        }
    }

    /// The view's own opacity, from 0 to 1.
    pub fn alpha(&self, view: impl Into<ViewId>) -> f32 {
        self.tree.get(view.into()).map_or(0.0, |node| node.alpha)
    }

    /// Fades a view and all inside it. Below 0.01 it takes no touches, and those it has are cancelled.
    pub fn set_alpha(&mut self, view: impl Into<ViewId>, alpha: f32) {
        let view = view.into();
        self.end_animation(view, Animation::Alpha(alpha));
        let Some(node) = self.tree.get_mut(view) else { return };
        node.alpha = if alpha > 0.0 { alpha.min(1.0) } else { 0.0 };
        self.frames.stale = true;
        if !node.is_visible() {
            self.interrupt(view, "its view faded out");
        }
    }

    /// Whether the view itself is hidden.
    pub fn is_hidden(&self, view: impl Into<ViewId>) -> bool {
        self.tree.has(view.into(), Flags::HIDDEN)
    }

    /// Hides a view and all inside it. It takes no room in a layout, and its touches are cancelled.
    pub fn set_hidden(&mut self, view: impl Into<ViewId>, hidden: bool) {
        let view = view.into();
        if self.set_flag(view, Flags::HIDDEN, hidden) {
            self.presence_changed();
            if let Some(parent) = self.parent(view) {
                self.children_changed(parent);
            }
            if hidden {
                self.interrupt(view, "its view was hidden");
            }
        }
    }

    /// With `false`, touches go to whatever is behind the view and its children.
    pub fn set_interactive(&mut self, view: impl Into<ViewId>, interactive: bool) {
        let view = view.into();
        if self.set_flag(view, Flags::INTERACTIVE, interactive) && !interactive {
            self.interrupt(view, "its view stopped being interactive");
        }
    }

    /// Whether the view itself is enabled.
    pub fn is_enabled(&self, view: impl Into<ViewId>) -> bool {
        !self.tree.has(view.into(), Flags::DISABLED)
    }

    /// With `false`, the view and its children are dimmed, and absorb touches without acting on them.
    pub fn set_enabled(&mut self, view: impl Into<ViewId>, enabled: bool) {
        let view = view.into();
        if self.set_flag(view, Flags::DISABLED, !enabled) && !enabled {
            self.interrupt(view, "its view was disabled");
        }
    }

    /// With `true`, children are drawn only inside the view. What sticks out can never be hit, either way.
    pub fn set_clip(&mut self, view: impl Into<ViewId>, clip: bool) {
        let view = view.into();
        self.set_flag(view, Flags::CLIP, clip);
        self.reach_changed(view);
    }

    /// Whether it was given a frame, so that layout does not place it.
    pub(crate) fn is_framed(&self, view: ViewId) -> bool {
        !self.tree.has(view, Flags::FLOWED)
    }

    pub(crate) fn clips(&self, view: ViewId) -> bool {
        self.tree.has(view, Flags::CLIP)
    }

    /// With `true`, the view is never the hit itself, but its children can be.
    pub fn set_pass_through(&mut self, view: impl Into<ViewId>, pass_through: bool) {
        self.set_flag(view.into(), Flags::PASS_THROUGH, pass_through);
    }

    /// With `true`, touches stop at the view even if it would forward them.
    pub fn set_handles_touches(&mut self, view: impl Into<ViewId>, handles: bool) {
        self.set_flag(view.into(), Flags::HANDLES_TOUCHES, handles);
    }

    /// With `true`, the view gets every finger that lands on it, and not only the first.
    pub fn set_multi_touch(&mut self, view: impl Into<ViewId>, multi_touch: bool) {
        self.set_flag(view.into(), Flags::MULTI_TOUCH, multi_touch);
    }

    /// With `true`, the view never has a touch while another view has one.
    pub fn set_exclusive_touch(&mut self, view: impl Into<ViewId>, exclusive: bool) {
        self.set_flag(view.into(), Flags::EXCLUSIVE_TOUCH, exclusive);
    }

    /// Grows the area in which the view can be hit by this many points on each side.
    pub fn set_hit_slop(&mut self, view: impl Into<ViewId>, points: f32) {
        let view = view.into();
        if let Some(node) = self.tree.get_mut(view).filter(|node| node.hit_slop != points) {
            node.hit_slop = points;
            self.reach_changed(view);
        }
    }

    /// How the view looks.
    pub fn style(&self, view: impl Into<ViewId>) -> Style {
        self.tree.get(view.into()).map(|node| node.style).unwrap_or_default()
    }

    /// The background that it is drawn with, which may be its own default.
    pub(crate) fn drawn_color(&self, view: ViewId) -> Option<Color> {
        self.look(view).style.color
    }

    /// Changes how the view looks.
    pub fn set_style(&mut self, view: impl Into<ViewId>, style: Style) {
        let view = view.into();
        if let Some(node) = self.tree.get_mut(view).filter(|node| node.style != style) {
            let old = std::mem::replace(&mut node.style, style);
            self.refresh(view);
            if old.color != style.color {
                self.end_animation(view, Animation::Color(Color::CLEAR));
            }
            if old.shadow != style.shadow {
                self.reach_changed(view);
            }
        }
    }

    /// How the view is sized in its parent, and how it arranges its children.
    pub fn layout(&self, view: impl Into<ViewId>) -> Layout {
        self.tree.get(view.into()).map(|node| node.layout).unwrap_or_default()
    }

    /// Changes how the view is sized in its parent, and how it arranges its children.
    pub fn set_layout(&mut self, view: impl Into<ViewId>, layout: Layout) {
        let view = view.into();
        if let Some(node) = self.tree.get_mut(view) {
            node.layout = layout;
            self.redraw(view);
            self.size_changed(view);
            self.children_changed(view);
        }
    }

    /// Says that a password or PIN is being typed into the view. While any view says so, the trace leaves
    /// out keys and new touches. That view's values are left out for good.
    pub fn set_secret(&mut self, view: impl Into<ViewId>, secret: bool) {
        let view = view.into();
        self.tree.secrets.retain(|&other| other != view);
        if secret && self.tree.get(view).is_some() {
            self.tree.secrets.push(view);
            self.set_flag(view, Flags::SECRET, true);
        }
        self.trace.conceal_new_contacts(self.is_taking_a_secret());
    }

    pub(crate) fn is_taking_a_secret(&self) -> bool {
        !self.tree.secrets.is_empty()
    }

    /// Says whether that changed anything.
    fn set_flag(&mut self, view: ViewId, flag: Flags, on: bool) -> bool {
        let Some(node) = self.tree.get_mut(view).filter(|node| node.flags.contains(flag) != on) else {
            return false;
        };
        node.flags.set(flag, on);
        self.frames.stale = true;
        true
    }

    /// Ends all input to a subtree, so that what cannot be seen or used cannot fire.
    pub(crate) fn interrupt(&mut self, view: ViewId, reason: &'static str) {
        self.cancel_touches_within(view, reason);
        self.abort_recognizers_within(view, reason);
        if self.first_responder().is_some_and(|holder| self.tree.is_within(holder, view)) {
            self.move_focus(None);
        }
    }
}
