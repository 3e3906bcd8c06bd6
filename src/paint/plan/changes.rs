//! Collects the damage of one frame.
//!
//! To scroll, pixels are moved on a hint and then trusted only as far as the ops bear it out. Inside the
//! target, new ops are compared with the old ones moved by the same step; outside it, with the old ones
//! where they were. So a wrong hint, or something that lies still above the content, is only more damage.

use super::difference::{self, Placed};
use super::region::Region;
use crate::geometry::PixelRect;
use crate::paint::area::{Area, NOWHERE, Offset};

/// Pixels to move before repainting.
#[derive(Clone, Copy)]
pub(in crate::paint) struct Scroll {
    pub area: PixelRect,
    /// The part of the area that moved pixels land on.
    pub target: PixelRect,
    pub by: Offset,
}

#[derive(Default)]
pub(in crate::paint) struct Changes {
    damage: Region,
    all_spoiled: bool,
    scroll: Option<Scroll>,
    /// What is still wrong inside the target once its pixels have moved.
    after_scroll: Region,
}

impl Changes {
    pub fn clear(&mut self) {
        self.damage.clear();
        self.after_scroll.clear();
        (self.all_spoiled, self.scroll) = (false, None);
    }

    pub fn spoil(&mut self, area: PixelRect) {
        self.damage.add(area);
    }

    pub fn spoil_all(&mut self, screen: PixelRect) {
        self.spoil(screen);
        self.all_spoiled = true;
    }

    pub fn areas(&self) -> &[PixelRect] {
        self.damage.areas()
    }

    /// Decides whether moving pixels pays. After that move, only [`Self::areas`] need painting.
    pub fn settle(&mut self) -> Option<Scroll> {
        let mut scroll = self.scroll.take();
        if let Some(Scroll { target, .. }) = scroll {
            if self.after_scroll.pixel_count() < target.pixel_count() / 4 * 3 {
                self.after_scroll.areas().iter().for_each(|&area| self.damage.add(area));
            } else {
                self.damage.add(target);
                scroll = None;
            }
        }
        self.damage.simplify();
        scroll
    }

    /// Must come before any comparison.
    pub(super) fn try_scrolling(&mut self, area: PixelRect, by: Offset) {
        if let Some(target) = area.intersection(area.moved(by)).filter(|_| !self.all_spoiled) {
            self.scroll = Some(Scroll { area, target, by });
            area.around(target, |uncovered| self.damage.add(uncovered));
        }
    }

    /// Whether moving pixels disturbs what lies still in `area`.
    pub(super) fn is_scrolling_over(&self, area: PixelRect) -> bool {
        self.scroll
            .is_some_and(|Scroll { target, by, .. }| target.meets(area) || target.meets(area.moved(by)))
    }

    /// Damages what a layer that is gone had painted.
    pub(super) fn remove(&mut self, old: Placed) {
        let gone = Placed { ops: &[], ..old };
        self.compare(old, gone, NOWHERE);
        if let Some(Scroll { target, by, .. }) = self.scroll {
            // Nothing tells whether a layer that later proves opaque lay above it, so this damage must stay.
            difference::of_layers(old.moved(by), gone, &mut |area| self.damage.add(area.within(target)));
        }
    }

    /// Damages where a layer differs from what it was. Layers must come back to front.
    pub(super) fn compare(&mut self, old: Placed, new: Placed, unblended: PixelRect) {
        if self.all_spoiled {
            return;
        }
        let Some(Scroll { target, by, .. }) = self.scroll else {
            return difference::of_layers(old, new, &mut |area| self.damage.add(area));
        };
        if !target.holds(old.clip) || !target.holds(new.clip) {
            difference::of_layers(old, new, &mut |area| area.around(target, |piece| self.damage.add(piece)));
        }
        let (mut old, mut new) = (old.moved(by).clipped(target), new.clipped(target));
        // A scroll view's own background hides a wallpaper that does not move with it.
        let most = target.pixel_count() / 2;
        if new.clip.pixel_count() > most {
            let ((old_index, was_hidden), (new_index, is_hidden)) = (old.backdrop(most), new.backdrop(most));
            let hidden = was_hidden.within(is_hidden).within(unblended);
            if hidden.pixel_count() > most {
                let (old_below, new_below);
                ((old_below, old), (new_below, new)) = (old.split_at(old_index), new.split_at(new_index));
                difference::of_layers(old_below, new_below, &mut |area| self.after_scroll.add(area));
                self.after_scroll.cut(hidden);
            }
        }
        difference::of_layers(old, new, &mut |area| self.after_scroll.add(area));
    }
}
