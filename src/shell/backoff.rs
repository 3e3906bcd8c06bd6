//! How long to wait before trying again something that keeps failing.

use std::time::Duration;

use crate::base::time::Timestamp;

/// An attempt that lasts this long was a success, and the next failure starts afresh.
const STEADY: Duration = Duration::from_secs(30);

#[derive(Debug)]
pub(crate) struct Backoff {
    shortest: Duration,
    longest: Duration,
    next_pause: Duration,
    tried_at: Option<Timestamp>,
}

impl Backoff {
    pub fn new(shortest: Duration, longest: Duration) -> Self {
        Self { shortest, longest, next_pause: shortest, tried_at: None }
    }

    pub fn tried(&mut self, now: Timestamp) {
        self.tried_at = Some(now);
    }

    /// When to try again.
    pub fn failed(&mut self, now: Timestamp) -> Timestamp {
        if self.tried_at.take().is_some_and(|start| now - start >= STEADY) {
            self.next_pause = self.shortest;
        }
        let pause = self.next_pause;
        self.next_pause = (pause * 2).min(self.longest);
        now + pause
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pauses_double_up_to_the_longest_and_start_afresh_after_a_steady_run() {
        let mut backoff = Backoff::new(Duration::from_secs(1), Duration::from_secs(5));
        let mut now = Timestamp::ZERO;
        let pauses = [0, 1, 29, 0, 0, 30, 0].map(|lifetime| {
            backoff.tried(now);
            let death = now + Duration::from_secs(lifetime);
            now = backoff.failed(death);
            (now - death).as_secs()
        });
        assert_eq!(pauses, [1, 2, 4, 5, 5, 1, 2]);
    }
}
