//! Flattens the views that are in sight into a display list, drawing those that changed.

use std::rc::Rc;

use slotmap::Key;

use super::{Frames, Look, Painted};
use crate::base::time::Timestamp;
use crate::draw::text::Fonts;
use crate::draw::{Canvas, Drawing, LayerKey, Occasion, Step};
use crate::geometry::{Point, Rect, Transform, Vector};
use crate::ui::tree::Flags;
use crate::ui::{ViewId, Window};

const DISABLED_ALPHA: f32 = 0.4;
const MOST_SPARE_DRAWINGS: usize = 64;
/// The keys of live views never have this bit: it would take 2^31 reuses of one slot.
const OVERLAY_BIT: u64 = 1 << 63;

impl Window {
    pub(super) fn compose(&mut self) {
        self.frames.list.background = self.frames.theme.background;
        self.frames.list.steps.clear();
        self.frames.to_redraw.clear();
        self.compose_view(self.root(), Transform::IDENTITY, self.frame(self.root()));
        self.await_expiry();
    }

    /// Replaces the drawings that are out of date. False if the list must change in some other way too.
    pub(super) fn redraw_in_place(&mut self) -> bool {
        while let Some(view) = self.frames.to_redraw.pop() {
            if self.redraw_steps_of(view).is_none() {
                return false;
            }
        }
        true
    }

    fn redraw_steps_of(&mut self, view: ViewId) -> Option<()> {
        let outline = |painted: &Painted| {
            (painted.below.is_some(), painted.above.is_some(), painted.radius, painted.expiry)
        };
        let before = outline(&self.tree.get(view)?.painted);
        self.draw_if_stale(view);
        let painted = &self.tree.get(view).filter(|node| outline(&node.painted) == before)?.painted;
        let layers = [(&painted.below, 0), (&painted.above, OVERLAY_BIT)];
        for ((fresh, bit), index) in layers.into_iter().zip(painted.steps) {
            let Some(fresh) = fresh else { continue };
            match self.frames.list.steps.get_mut(index)? {
                Step::Draw { key, drawing, .. } if key.0 == view.0.data().as_ffi() | bit => {
                    *drawing = fresh.clone()
                }
                _ => return None,
            }
        }
        Some(())
    }

    /// `visible` is the part of the screen that the view's clipping ancestors leave.
    fn compose_view(&mut self, view: ViewId, parent_to_screen: Transform, visible: Rect) {
        if !self.tree.get(view).is_some_and(|node| node.is_visible())
            || parent_to_screen.bounding_box(self.reach(view)).intersection(visible).is_none()
        {
            return;
        }
        self.draw_for_now(view, parent_to_screen, visible);
        let Some(node) = self.tree.get_mut(view) else { return };
        let steps = &mut self.frames.list.steps;
        let key = LayerKey(view.0.data().as_ffi());
        let transform = node.corner_to_parent().then(parent_to_screen);
        let alpha = node.alpha * if node.flags.contains(Flags::DISABLED) { DISABLED_ALPHA } else { 1.0 };
        if alpha < 1.0 {
            steps.push(Step::PushOpacity { key, alpha });
        }
        if let Some(drawing) = node.painted.below.clone() {
            node.painted.steps[0] = steps.len();
            steps.push(Step::Draw { key, drawing, transform });
        }
        let overlay = node.painted.above.clone();
        if !node.children.is_empty() {
            self.compose_children(view, key, transform, visible);
        }
        let steps = &mut self.frames.list.steps;
        if let Some(drawing) = overlay
            && let Some(node) = self.tree.get_mut(view)
        {
            node.painted.steps[1] = steps.len();
            steps.push(Step::Draw { key: LayerKey(key.0 | OVERLAY_BIT), drawing, transform });
        }
        if alpha < 1.0 {
            steps.push(Step::Pop);
        }
    }

    fn compose_children(&mut self, view: ViewId, key: LayerKey, transform: Transform, mut visible: Rect) {
        let Some(node) = self.tree.get(view) else { return };
        // Whole pixels keep text crisp, and let the painter move what it has already drawn.
        let snap = |offset: f32| (offset * self.frames.scale).round() / self.frames.scale;
        let scroll =
            Vector::new(snap(node.bounds_origin.x * node.zoom), snap(node.bounds_origin.y * node.zoom));
        let to_screen = Transform::scale(node.zoom).then(Transform::translation(-scroll)).then(transform);
        let clips = node.flags.contains(Flags::CLIP);
        if clips {
            let rect = Rect::at(Point::ZERO, node.frame.size());
            let Some(inside) = transform.bounding_box(rect).intersection(visible) else { return };
            visible = inside;
            self.frames.list.steps.push(Step::PushClip {
                key,
                rect,
                radius: node.painted.radius,
                transform,
                scroll,
            });
        }
        if let Some(from_screen) = to_screen.inverse() {
            for index in self.children_in_sight(view, from_screen.bounding_box(visible)) {
                self.compose_view(self.children(view)[index], to_screen, visible);
            }
        }
        if clips {
            self.frames.list.steps.push(Step::Pop);
        }
    }

    pub(super) fn draw_if_stale(&mut self, view: ViewId) {
        let occasion = Occasion { now: self.now(), scale: self.frames.scale };
        let Some(node) = self.tree.get_mut(view).filter(|node| !node.painted.is_current) else { return };
        let Frames { theme, fonts, locale, spare_drawings: spares, .. } = &mut self.frames;
        let look = Look::new(Some(node), theme, fonts, locale);
        let fonts = &look.fonts;
        let Some(content) = node.view.as_deref() else { return };
        let below = replace(&mut node.painted.below, spares, fonts, occasion, |canvas| {
            look.style.draw_box(canvas, look.rect);
            content.draw(canvas, &look);
        });
        let above = replace(&mut node.painted.above, spares, fonts, occasion, |canvas| {
            content.draw_overlay(canvas, &look)
        });
        node.painted.expiry = below.into_iter().chain(above).min();
        node.painted.radius = look.style.radius.unwrap_or(0.0);
        node.painted.is_current = true;
        if look.wants_frame.get() {
            self.queue_frame_in_sight(view);
        }
    }
}

/// The painter keeps the old drawing to compare with, so the new one goes into a spare. Gives when it expires.
fn replace(
    slot: &mut Option<Rc<Drawing>>,
    spares: &mut Vec<Rc<Drawing>>,
    fonts: &Fonts,
    occasion: Occasion,
    draw: impl FnOnce(&mut Canvas),
) -> Option<Timestamp> {
    let free = spares.iter().rposition(|spare| Rc::strong_count(spare) == 1);
    let mut fresh = free.map(|index| spares.swap_remove(index)).unwrap_or_default();
    let drawing = Rc::make_mut(&mut fresh);
    drawing.clear();
    let mut canvas = Canvas::new(drawing, fonts).on(occasion);
    draw(&mut canvas);
    let expiry = canvas.expiry();
    let (kept, unused) = if drawing.is_empty() { (None, Some(fresh)) } else { (Some(fresh), None) };
    let old = std::mem::replace(slot, kept);
    let room = MOST_SPARE_DRAWINGS.saturating_sub(spares.len());
    spares.extend(old.into_iter().chain(unused).take(room));
    expiry
}
