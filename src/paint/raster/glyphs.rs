//! The coverage of text.
//!
//! Upright glyphs stand on whole pixels and are fitted to the grid vertically, which makes them sharp.
//! Horizontally they keep their shape and lie within an eighth of a pixel of their place, which keeps
//! their spacing even.

use std::ops::RangeInclusive;
use std::rc::Rc;

use tiny_skia::FillRule;

use super::mask::Coverage;
use super::outline;
use crate::base::cache::Cache;
use crate::draw::TextLayout;
use crate::draw::text::{CAP_HEIGHT, Fonts, Glyph, Segment, X_HEIGHT};
use crate::geometry::{PixelRect, Point, Rect, Transform, Vector};
use crate::paint::area::{Area, NOWHERE, Offset, pixels_under, snap};

const CACHE_BYTES: usize = 1 << 20;
const POSITIONS_PER_PIXEL: i32 = 4;
/// In pixels per em. Larger glyphs are drawn straight into the tile.
const LARGEST_CACHED: f32 = 160.0;
/// In pixels per em. Fitting would deform smaller glyphs, and larger ones do not need it.
const FITTED_SIZES: RangeInclusive<f32> = 9.0..=48.0;

pub(super) struct Glyphs {
    fonts: Fonts,
    /// By glyph, the bits of its size, and its position within a pixel.
    cache: Cache<(Glyph, u32, i32), Rc<Coverage>>,
}

impl Glyphs {
    pub fn new(fonts: Fonts) -> Self {
        Self { fonts, cache: Cache::new(CACHE_BYTES) }
    }

    pub fn outline(&self, glyph: Glyph) -> Vec<Segment> {
        self.fonts.outline(glyph)
    }

    pub fn text(&mut self, layout: &TextLayout, transform: Transform, tile: PixelRect) -> Coverage {
        let Transform { xx, xy, yx, yy, .. } = transform;
        let size = layout.font_size() * xx;
        let is_cached = xy == 0.0 && yx == 0.0 && xx == yy && size > 0.0 && size <= LARGEST_CACHED;
        let mut coverage = Coverage::blank(tile);
        for placed in layout.glyphs() {
            let ink = pixels_under(transform.bounding_box(placed.ink)).shrunk(-1, -1);
            let Some(shown) = ink.intersection(tile) else { continue };
            if is_cached {
                let origin = transform.apply(placed.origin);
                let position = snap(origin.x * POSITIONS_PER_PIXEL as f32);
                let glyph = self.upright(placed.glyph, size, position.rem_euclid(POSITIONS_PER_PIXEL));
                coverage
                    .add(&glyph, Offset { x: position.div_euclid(POSITIONS_PER_PIXEL), y: snap(origin.y) });
            } else {
                let to_points = Transform::scale(layout.font_size())
                    .then(Transform::translation(placed.origin - Point::ZERO));
                if let Some(path) = outline::path(self.outline(placed.glyph), to_points.then(transform)) {
                    coverage.add(&Coverage::of_path(&path, FillRule::Winding, shown), Offset::default());
                }
            }
        }
        coverage
    }

    fn upright(&mut self, glyph: Glyph, size: f32, position: i32) -> Rc<Coverage> {
        let key = (glyph, size.to_bits(), position);
        self.cache.get(&key).unwrap_or_else(|| {
            let shift =
                Transform::translation(Vector::new(position as f32 / POSITIONS_PER_PIXEL as f32, 0.0));
            let segments =
                self.outline(glyph).into_iter().map(|segment| segment.map(|point| fitted(point, size)));
            let coverage = Rc::new(outline::path(segments, shift).map_or(Coverage::blank(NOWHERE), |path| {
                let around = path.bounds();
                let area = pixels_under(Rect::new(around.x(), around.y(), around.width(), around.height()));
                // A fallback font may hold anything.
                let reach = 4 * LARGEST_CACHED as i32;
                Coverage::of_path(&path, FillRule::Winding, area.within(NOWHERE.shrunk(-reach, -reach)))
            }));
            self.cache.insert(key, coverage.clone(), size_of::<Coverage>() + coverage.values.len());
            coverage
        })
    }
}

/// Takes a point of an outline from ems to pixels, with the tops of small and capital letters on pixel edges.
pub(in crate::paint) fn fitted(point: Point, size: f32) -> Point {
    let (x, height) = (point.x * size, -point.y * size);
    if !FITTED_SIZES.contains(&size) || height <= 0.0 {
        return Point::new(x, -height);
    }
    let (small, capital) = (X_HEIGHT * size, CAP_HEIGHT * size);
    let (fitted_small, fitted_capital) = (snap(small) as f32, snap(capital) as f32);
    let fitted = if height <= small {
        height * fitted_small / small
    } else if height <= capital {
        fitted_small + (height - small) * (fitted_capital - fitted_small) / (capital - small)
    } else {
        fitted_capital + height - capital
    };
    Point::new(x, -fitted)
}
