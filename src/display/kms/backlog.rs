//! With two buffers, the one to draw in is two frames old: it also lacks what the last frame changed.

use crate::geometry::PixelRect;

#[derive(Debug, Default)]
pub(super) struct Backlog {
    last_damage: Vec<PixelRect>,
    stale: Vec<PixelRect>,
}

impl Backlog {
    /// What must be copied into the back buffer for a frame with this damage.
    pub fn advance(&mut self, damage: &[PixelRect]) -> &[PixelRect] {
        let covers = |outer: &PixelRect, inner: &PixelRect| outer.union(*inner) == *outer;
        self.stale.clear();
        // Animations damage the same area again and again, which must not be copied twice.
        for rect in self.last_damage.iter().chain(damage).filter(|rect| !rect.is_empty()) {
            if !self.stale.iter().any(|kept| covers(kept, rect)) {
                self.stale.retain(|kept| !covers(rect, kept));
                self.stale.push(*rect);
            }
        }
        self.last_damage.clear();
        self.last_damage.extend_from_slice(damage);
        &self.stale
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_buffer_catches_up_on_one_frame_and_nothing_is_copied_twice() {
        let [whole, button, knob] =
            [PixelRect::new(0, 0, 800, 480), PixelRect::new(9, 9, 99, 99), PixelRect::new(200, 0, 232, 32)];
        let mut backlog = Backlog::default();
        assert_eq!(backlog.advance(&[whole]), [whole]);
        assert_eq!(backlog.advance(&[button]), [whole]);
        assert_eq!(backlog.advance(&[knob]), [button, knob]);
        assert_eq!(backlog.advance(&[knob]), [knob]);
        assert_eq!(backlog.advance(&[whole]), [whole]);
    }
}
