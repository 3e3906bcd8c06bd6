//! Turns display lists into pixels, touching as few as it can.
//!
//! [`plan`] resolves each list to [`op::Op`]s on the pixel grid and compares them with the last frame's.
//! [`render`] then paints each damaged area with what [`raster`] makes and keeps.
//!
//! One rule makes a partial repaint equal a full one, and makes it safe to scroll by moving pixels: what an
//! op does to a pixel depends only on where in the op's bounds that pixel lies.

mod area;
mod blend;
mod op;
mod pen;
mod plan;
mod raster;
mod render;
pub(crate) mod stage;
mod surface;
#[cfg(test)]
mod tests;

use crate::base::bitmap::{Bitmap, premultiplied};
use crate::draw::DisplayList;
use crate::draw::text::Fonts;
use crate::geometry::{PixelRect, PixelSize};
use plan::{Changes, Plan};
use render::Renderer;
use surface::Surface;

/// Keeps one upright picture equal to the latest display list.
pub(crate) struct Painter {
    bitmap: Bitmap,
    /// None while the bitmap cannot be trusted.
    background: Option<u32>,
    plan: Plan,
    changes: Changes,
    renderer: Renderer,
}

impl Painter {
    /// A painter for a picture of `size`, at `scale` pixels per point.
    pub fn new(fonts: Fonts, size: PixelSize, scale: f32) -> Self {
        Self {
            bitmap: Bitmap::with_spare_rows(size, size.height as usize / 3),
            background: None,
            plan: Plan::new(size.rect(), scale),
            changes: Changes::default(),
            renderer: Renderer::new(fonts),
        }
    }

    /// Repaints what differs from the previous list, and returns [`Self::damage`].
    pub fn paint(&mut self, list: &DisplayList) -> &[PixelRect] {
        let background = premultiplied(list.background) | blend::OPAQUE;
        self.changes.clear();
        if self.background.replace(background) != Some(background) {
            self.changes.spoil_all(self.bitmap.size().rect());
        }
        self.plan.update(&list.steps, &mut self.changes);

        let moved = self.changes.settle();
        if let Some(scroll) = moved {
            self.bitmap.scroll(scroll.area, scroll.by.x, scroll.by.y);
        }
        let mut surface = Surface::new(&mut self.bitmap);
        for &area in self.changes.areas() {
            self.renderer.repaint(&mut surface, area, background, self.plan.layers());
        }
        if let Some(scroll) = moved {
            self.changes.spoil(scroll.target);
        }
        self.damage()
    }

    pub fn bitmap(&self) -> &Bitmap {
        &self.bitmap
    }

    /// Every area that the last [`Self::paint`] changed, moved pixels included. They may overlap.
    pub fn damage(&self) -> &[PixelRect] {
        self.changes.areas()
    }

    /// Makes the next [`Self::paint`] repaint everything.
    pub fn invalidate(&mut self) {
        self.background = None;
    }
}
