//! Slowing down guesses. The window keeps the count for each PIN, so closing the lock does not reset it.

use std::collections::HashMap;
use std::time::Duration;

use crate::time::Timestamp;

const FREE_TRIES: u32 = 2;
const FIRST_DELAY: Duration = Duration::from_secs(5);
const LONGEST_DELAY: Duration = Duration::from_secs(15 * 60);

#[derive(Default)]
pub(super) struct Tries(HashMap<String, Record>);

#[derive(Default)]
struct Record {
    wrong: u32,
    barred_until: Timestamp,
}

impl Tries {
    /// Counts a guess, and says whether it is right.
    pub fn check(&mut self, pin: &str, guess: &str, now: Timestamp) -> bool {
        if guess == pin {
            self.0.remove(pin);
            return true;
        }
        let record = self.0.entry(pin.into()).or_default();
        record.wrong = record.wrong.saturating_add(1);
        if let Some(doublings) = record.wrong.checked_sub(FREE_TRIES + 1) {
            record.barred_until = now + (FIRST_DELAY * 2u32.saturating_pow(doublings)).min(LONGEST_DELAY);
        }
        false
    }

    /// How long it is until the next guess is taken.
    pub fn wait(&self, pin: &str, now: Timestamp) -> Duration {
        self.0.get(pin).map_or(Duration::ZERO, |record| record.barred_until - now)
    }
}
