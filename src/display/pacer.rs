//! Decides when the next frame may go. Flip events alone cannot: SPI panels and virtual cards fake them.

use std::time::Duration;

use crate::base::time::Timestamp;

/// After this long a flip event counts as lost. A whole frame on a slow SPI bus takes a third of it.
const FLIP_PATIENCE: Duration = Duration::from_secs(1);

#[derive(Debug)]
pub(super) struct Pacer {
    period: Duration,
    next_slot: Timestamp,
    flip_deadline: Option<Timestamp>,
}

impl Pacer {
    pub fn new(period: Duration) -> Self {
        Self { period, next_slot: Timestamp::ZERO, flip_deadline: None }
    }

    /// The earliest moment for a frame, unless a flip event comes before it.
    pub fn next_slot(&self) -> Timestamp {
        self.flip_deadline.unwrap_or(self.next_slot)
    }

    pub fn presented(&mut self, now: Timestamp) {
        // Slots follow each other, not the frames, so that a late timer does not lower the rate.
        // The half period keeps the next slot ahead of a real vblank, which then sets the pace.
        self.next_slot = (self.next_slot + self.period).max(now + self.period / 2);
        self.flip_deadline = None;
    }

    pub fn await_flip(&mut self, now: Timestamp) {
        self.flip_deadline = Some(now + FLIP_PATIENCE);
    }

    pub fn flipped(&mut self) {
        self.flip_deadline = None;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PERIOD: Duration = Duration::from_millis(20);
    const START: Timestamp = Timestamp::from_micros(5_000_000);

    /// How many frames go out in ten seconds, if a frame sent at some time flips at `flip` of that time.
    fn frames(lateness: Duration, flip: impl Fn(Timestamp) -> Timestamp) -> usize {
        let (mut pacer, mut now, mut count) = (Pacer::new(PERIOD), START, 0);
        while now < START + Duration::from_secs(10) {
            pacer.presented(now);
            pacer.await_flip(now);
            now = flip(now);
            pacer.flipped();
            now = now.max(pacer.next_slot()) + lateness;
            count += 1;
        }
        count
    }

    #[test]
    fn faked_flips_and_late_timers_still_give_the_refresh_rate() {
        assert_eq!(frames(Duration::from_millis(3), |now| now), 501);
    }

    #[test]
    fn no_real_vblank_is_missed_whatever_its_phase() {
        for phase in (0..20_000).step_by(500) {
            let vblank = |now: Timestamp| {
                Timestamp::from_micros(((now.as_micros() - phase) / 20_000 + 1) * 20_000 + phase)
            };
            assert!(frames(Duration::from_millis(3), vblank) >= 499, "at phase {phase}");
        }
    }

    #[test]
    fn a_frame_waits_for_the_flip_but_not_for_ever() {
        let mut pacer = Pacer::new(PERIOD);
        assert!(pacer.next_slot() <= START);
        pacer.presented(START);
        pacer.await_flip(START);
        assert_eq!(pacer.next_slot(), START + FLIP_PATIENCE);
        pacer.flipped();
        assert!(pacer.next_slot() <= START + PERIOD);
    }
}
