//! Masks and scaled images: slow to make, so made once and kept within fixed limits.
//!
//! Anything that may be large is made in tiles on a grid that starts at its own top left. That bounds the
//! memory, and a pixel comes out the same whichever part of the shape is asked for.

mod corner;
mod glyphs;
mod mask;
pub(super) mod outline;
mod scaling;
mod shadow;

use std::rc::Rc;

use tiny_skia::FillRule;

use super::area::{Area, Offset};
use super::op::{Figure, Patch, Picture, Stencil};
use crate::base::bitmap::Bitmap;
use crate::base::cache::Cache;
use crate::draw::text::Fonts;
use crate::geometry::{PixelRect, PixelSize, Point, Transform, Vector};
use corner::Corner;
use glyphs::Glyphs;
#[cfg(test)]
pub(super) use glyphs::fitted;
use mask::{Coverage, Mask};

const TILE_SIDE: i32 = 256;
const CORNER_CACHE_BYTES: usize = 2 << 20;
const MASK_CACHE_BYTES: usize = 4 << 20;
/// Half of it holds a wallpaper of 1920x1080 and a little more.
const IMAGE_CACHE_BYTES: usize = 20 << 20;

pub(super) struct Rasters {
    corners: Cache<Patch, Rc<Corner>>,
    masks: Cache<(u64, Offset), Rc<Mask>>,
    images: Cache<ImageKey, Rc<Bitmap>>,
    glyphs: Glyphs,
}

#[derive(PartialEq, Eq, Hash)]
struct ImageKey {
    serial: u64,
    size: PixelSize,
    turned_bits: Option<[u32; 6]>,
    part: PixelRect,
}

/// Visits the tiles of `bounds` that `area` meets. Each is measured from the top left of `bounds`.
pub(super) fn tiles(bounds: PixelRect, area: PixelRect, mut visit: impl FnMut(PixelRect)) {
    let (whole, wanted) = (bounds.moved(-bounds.top_left()), area.moved(-bounds.top_left()));
    for row in wanted.top / TILE_SIDE..=(wanted.bottom - 1) / TILE_SIDE {
        for column in wanted.left / TILE_SIDE..=(wanted.right - 1) / TILE_SIDE {
            let (left, top) = (column * TILE_SIDE, row * TILE_SIDE);
            visit(PixelRect::new(left, top, left + TILE_SIDE, top + TILE_SIDE).within(whole));
        }
    }
}

impl Rasters {
    pub fn new(fonts: Fonts) -> Self {
        Self {
            corners: Cache::new(CORNER_CACHE_BYTES),
            masks: Cache::new(MASK_CACHE_BYTES),
            images: Cache::new(IMAGE_CACHE_BYTES),
            glyphs: Glyphs::new(fonts),
        }
    }

    pub fn corner(&mut self, patch: Patch) -> Rc<Corner> {
        self.corners.get(&patch).unwrap_or_else(|| {
            let corner = Rc::new(Corner::new(patch));
            self.corners.insert(patch, corner.clone(), corner.heap_bytes());
            corner
        })
    }

    pub fn mask(&mut self, stencil: &Stencil, tile: PixelRect) -> Rc<Mask> {
        let key = (stencil.digest, tile.top_left());
        self.masks.get(&key).unwrap_or_else(|| {
            let mask = Rc::new(Mask::new(&self.rasterise(&stencil.figure, tile)));
            self.masks.insert(key, mask.clone(), mask.heap_bytes());
            mask
        })
    }

    fn rasterise(&mut self, figure: &Figure, tile: PixelRect) -> Coverage {
        match figure {
            Figure::Path(path, rule) => Coverage::of_path(path, *rule, tile),
            Figure::Text(layout, transform) => self.glyphs.text(layout, *transform, tile),
            Figure::Icon(glyph, transform) => match outline::path(self.glyphs.outline(*glyph), *transform) {
                Some(path) => Coverage::of_path(&path, FillRule::Winding, tile),
                None => Coverage::blank(tile),
            },
            Figure::Shadow(blurred, to_points) => {
                Coverage::sampled(tile, |x, y| blurred.coverage(to_points.apply(Point::new(x, y))))
            }
        }
    }

    /// One tile of `picture`, in an op of `size`.
    pub fn picture(&mut self, picture: &Picture, size: PixelSize, tile: PixelRect) -> Rc<Bitmap> {
        let (serial, source) = (picture.image.serial(), picture.image.bitmap());
        let Some(turned) = picture.turned else {
            let key = ImageKey { serial, size, turned_bits: None, part: tile };
            return self.image(key, |_| scaling::resized(source, size, tile));
        };
        let Transform { xx, xy, dx, yx, yy, dy } = turned;
        let turned_bits = Some([xx, xy, dx, yx, yy, dy].map(f32::to_bits));
        self.image(ImageKey { serial, size, turned_bits, part: tile }, |rasters| {
            let shown = [Vector::new(xx, yx), Vector::new(xy, yy)].map(Vector::length);
            let Some(size) = scaling::size_for_turning(source.size(), shown) else {
                return scaling::turned(source, turned, tile);
            };
            let key = ImageKey { serial, size, turned_bits: None, part: size.rect() };
            scaling::turned(
                &rasters.image(key, |_| scaling::resized(source, size, size.rect())),
                turned,
                tile,
            )
        })
    }

    fn image(&mut self, key: ImageKey, make: impl FnOnce(&mut Self) -> Bitmap) -> Rc<Bitmap> {
        self.images.get(&key).unwrap_or_else(|| {
            let bitmap = Rc::new(make(self));
            self.images.insert(key, bitmap.clone(), size_of_val(bitmap.pixels()));
            bitmap
        })
    }
}
