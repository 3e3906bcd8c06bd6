use std::cell::OnceCell;
use std::rc::Rc;

use super::hit_box::HitBoxes;
use crate::geometry::{Point, Rect, Size, Transform, Vector};
use crate::ui::chain::Wires;
use crate::ui::frame::Painted;
use crate::ui::{Layout, Level, Placement, Presence, RecognizerId, Style, View, ViewId};

/// A view with less alpha than this is neither drawn nor hit.
pub(super) const LEAST_ALPHA: f32 = 0.01;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(in crate::ui) struct Flags: u16 {
        const HIDDEN = 1 << 0;
        const INTERACTIVE = 1 << 1;
        const DISABLED = 1 << 2;
        const CLIP = 1 << 3;
        const PASS_THROUGH = 1 << 4;
        const MULTI_TOUCH = 1 << 5;
        const EXCLUSIVE_TOUCH = 1 << 6;
        /// Its transform is not the identity.
        const TRANSFORMED = 1 << 7;
        /// It was given no frame, so layout places it.
        const FLOWED = 1 << 8;
        const LAYOUT_QUEUED = 1 << 9;
        const MEASURE_QUEUED = 1 << 10;
        const FRAME_QUEUED = 1 << 11;
        const HANDLES_TOUCHES = 1 << 12;
        /// A secret was typed into it at some time.
        const SECRET = 1 << 13;
        /// Its children are absent until it says otherwise.
        const HOLDS_SCREENS = 1 << 15;
    }
}

/// A view, and what the window keeps for it.
pub(in crate::ui) struct Node {
    /// Empty while the view is lent to one of its own methods.
    pub view: Option<Box<dyn View>>,
    pub flags: Flags,
    /// Before the transform.
    pub frame: Rect,
    pub bounds_origin: Point,
    pub zoom: f32,
    pub presence: Presence,
    pub alpha: f32,
    pub hit_slop: f32,
    pub transform: Transform,
    pub parent: Option<ViewId>,
    pub children: Vec<ViewId>,
    pub is_confined: bool,
    /// Emptied whenever a child changes.
    pub hit_boxes: OnceCell<HitBoxes>,
    pub name: Option<Rc<str>>,
    pub type_name: &'static str,
    pub style: Style,
    pub layout: Layout,
    pub placement: Placement,
    pub overlay: Option<Level>,
    pub painted: Painted,
    pub recognizers: Vec<RecognizerId>,
    pub wires: Wires,
}

impl Node {
    pub fn new<V: View>(view: V, parent: Option<ViewId>) -> Self {
        Self {
            placement: view.placement(),
            is_confined: view.is_confined(),
            hit_boxes: OnceCell::new(),
            view: Some(Box::new(view)),
            flags: Flags::INTERACTIVE | Flags::FLOWED,
            frame: Rect::ZERO,
            bounds_origin: Point::ZERO,
            zoom: 1.0,
            presence: Presence::Present,
            alpha: 1.0,
            hit_slop: 0.0,
            transform: Transform::IDENTITY,
            parent,
            children: Vec::new(),
            name: None,
            type_name: std::any::type_name::<V>(),
            style: Style::default(),
            layout: Layout::default(),
            overlay: None,
            painted: Painted::default(),
            recognizers: Vec::new(),
            wires: Wires::default(),
        }
    }

    pub fn bounds(&self) -> Rect {
        Rect::at(self.bounds_origin, Size::new(self.frame.width / self.zoom, self.frame.height / self.zoom))
    }

    pub fn is_visible(&self) -> bool {
        !self.flags.contains(Flags::HIDDEN) && self.alpha >= LEAST_ALPHA
    }

    pub fn takes_input(&self) -> bool {
        self.is_visible() && self.flags & (Flags::INTERACTIVE | Flags::DISABLED) == Flags::INTERACTIVE
    }

    /// From coordinates with 0, 0 at the view's top left corner to its parent's.
    pub fn corner_to_parent(&self) -> Transform {
        if !self.flags.contains(Flags::TRANSFORMED) {
            return Transform::translation(self.frame.origin() - Point::ZERO);
        }
        let half = Vector::new(self.frame.width, self.frame.height) / 2.0;
        Transform::translation(-half)
            .then(self.transform)
            .then(Transform::translation(self.frame.center() - Point::ZERO))
    }

    /// From the view's own coordinates to its parent's.
    pub fn to_parent(&self) -> Transform {
        self.to_corner().then(self.corner_to_parent())
    }

    /// From the view's own coordinates to points from its top left corner.
    pub fn to_corner(&self) -> Transform {
        Transform::translation(Point::ZERO - self.bounds_origin).then(Transform::scale(self.zoom))
    }

    /// A point of the parent in the view's own coordinates. A view that is scaled to nothing has none.
    pub fn locate(&self, in_parent: Point) -> Option<Point> {
        if self.flags.contains(Flags::TRANSFORMED) || self.zoom != 1.0 {
            Some(self.to_parent().inverse()?.apply(in_parent))
        } else {
            Some(self.bounds_origin + (in_parent - self.frame.origin()))
        }
    }
}
