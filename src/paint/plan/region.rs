use crate::geometry::PixelRect;
use crate::paint::area::{Area, NOWHERE};

/// Each area costs a walk over the layers.
const MOST_AREAS: usize = 16;
/// Painting this many pixels costs about as much as starting on another area.
const AREA_COST_PIXELS: usize = 256;

/// A few rectangles that cover at least all that was added.
#[derive(Default)]
pub(super) struct Region {
    areas: Vec<PixelRect>,
}

impl Region {
    pub fn clear(&mut self) {
        self.areas.clear();
    }

    pub fn areas(&self) -> &[PixelRect] {
        &self.areas
    }

    /// Counts overlaps twice, as painting does.
    pub fn pixel_count(&self) -> usize {
        self.areas.iter().map(|area| area.pixel_count()).sum()
    }

    pub fn add(&mut self, mut area: PixelRect) {
        if area.is_empty() || self.areas.iter().any(|known| known.holds(area)) {
            return;
        }
        loop {
            let waste = |known: PixelRect| {
                known.union(area).pixel_count().saturating_sub(known.pixel_count() + area.pixel_count())
            };
            match self.areas.iter().map(|&known| waste(known)).zip(0..).min() {
                Some((waste, index)) if waste <= AREA_COST_PIXELS || self.areas.len() == MOST_AREAS => {
                    area = area.union(self.areas.swap_remove(index));
                }
                _ => return self.areas.push(area),
            }
        }
    }

    /// Takes `hole` out of each area.
    pub fn cut(&mut self, hole: PixelRect) {
        let mut before = [NOWHERE; MOST_AREAS];
        before[..self.areas.len()].copy_from_slice(&self.areas);
        self.clear();
        for area in before {
            area.around(hole, |piece| self.add(piece));
        }
    }

    /// Becomes one rectangle if that is no more to paint.
    pub fn simplify(&mut self) {
        let all = self.areas.iter().fold(NOWHERE, |all, &area| all.joined(area));
        if self.areas.len() > 1 && all.pixel_count() <= self.pixel_count() {
            self.clear();
            self.areas.push(all);
        }
    }
}
