//! Slowing down guesses.

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;
use std::time::Duration;

use crate::base::time::Timestamp;
use crate::ui::Window;

const FREE_TRIES: u32 = 2;
const FIRST_DELAY: Duration = Duration::from_secs(5);
const LONGEST_DELAY: Duration = Duration::from_secs(15 * 60);

/// Knows a PIN and the wrong guesses at it, for longer than any one pad shows.
pub(crate) trait PinKeeper {
    /// None if there is no PIN to type.
    fn digits(&self) -> Option<usize>;
    fn tries(&self) -> Tries;
    /// Counts a guess, and says whether it is right.
    fn check(&self, guess: &str, now: Timestamp) -> bool;
}

/// The wrong guesses since the last right one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tries {
    pub wrong: u32,
    pub barred_until: Timestamp,
}

impl Tries {
    /// How long the pad is barred after this many wrong guesses.
    pub fn delay(wrong: u32) -> Duration {
        let doubled = |times| (FIRST_DELAY * 2u32.saturating_pow(times)).min(LONGEST_DELAY);
        wrong.checked_sub(FREE_TRIES + 1).map_or(Duration::ZERO, doubled)
    }

    pub fn and_one_more(self, now: Timestamp) -> Self {
        let wrong = self.wrong.saturating_add(1);
        Self { wrong, barred_until: now + Self::delay(wrong) }
    }

    /// How long it is until the next guess is taken.
    pub fn wait(self, now: Timestamp) -> Duration {
        self.barred_until - now
    }
}

/// A program's own PIN. The window keeps one for each, so closing the lock does not reset the count.
pub(super) struct WindowPin {
    pin: String,
    tries: Cell<Tries>,
}

impl WindowPin {
    pub fn of(window: &mut Window, pin: &str) -> Rc<Self> {
        let new = || Rc::new(Self { pin: pin.into(), tries: Cell::default() });
        window.state::<HashMap<String, Rc<Self>>>().entry(pin.into()).or_insert_with(new).clone()
    }
}

impl PinKeeper for WindowPin {
    fn digits(&self) -> Option<usize> {
        Some(self.pin.len())
    }

    fn tries(&self) -> Tries {
        self.tries.get()
    }

    fn check(&self, guess: &str, now: Timestamp) -> bool {
        let is_right = guess == self.pin;
        self.tries.update(|tries| if is_right { Tries::default() } else { tries.and_one_more(now) });
        is_right
    }
}
