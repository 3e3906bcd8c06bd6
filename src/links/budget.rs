//! Allows a burst, and after it a steady rate.

use std::time::Duration;

use crate::base::time::Timestamp;

pub(super) struct Budget {
    burst: u32,
    interval: Duration,
    /// When all that was spent will have been earned back.
    full_at: Timestamp,
}

impl Budget {
    pub const fn new(burst: u32, interval: Duration) -> Self {
        Self { burst, interval, full_at: Timestamp::ZERO }
    }

    /// From when there is something to spend.
    pub fn available_at(&self) -> Timestamp {
        self.full_at - self.interval * (self.burst - 1)
    }

    /// Puts off what comes next by this much.
    pub fn charge(&mut self, debt: Duration) {
        self.full_at = self.full_at + debt;
    }

    /// Spends one, if there is one.
    pub fn spend(&mut self, now: Timestamp) -> bool {
        let available = self.available_at() <= now;
        if available {
            self.full_at = self.full_at.max(now) + self.interval;
        }
        available
    }
}
