//! A scene's time of day, which in a test follows the virtual clock.

use std::cell::Cell;
use std::rc::Rc;

use jiff::ZonedDateTime;
use jiff::tz::TimeZone;

use super::{StagedScene, WallClock};
use crate::base::time::Timestamp;
use crate::scene::keys::Nowhere;

#[derive(Clone)]
pub(super) enum Clock {
    Given(WallClock),
    Virtual {
        time: Rc<Cell<Timestamp>>,
        /// A moment on the virtual clock, with the time of day that it had.
        setting: Cell<(Timestamp, jiff::Timestamp)>,
    },
}

impl Clock {
    pub fn following(time: Rc<Cell<Timestamp>>) -> Self {
        Self::Virtual { setting: Cell::new((time.get(), Nowhere::example_time(0).timestamp())), time }
    }

    /// `None` if it stands still.
    pub fn now(&self) -> Option<ZonedDateTime> {
        match self {
            Self::Given(wall) => wall.now(),
            Self::Virtual { time, setting } => {
                let (set_at, set_to) = setting.get();
                Some(set_to.checked_add(time.get() - set_at).ok()?.to_zoned_datetime(TimeZone::UTC))
            }
        }
    }
}

impl StagedScene {
    /// None if there is no such time, or the clock is not virtual.
    pub fn set_time_of_day(&mut self, hour: u8, minute: u8) -> Option<()> {
        let Clock::Virtual { time, setting } = &self.live.wall else { return None };
        let time_of_day =
            jiff::civil::Time::new(hour.try_into().ok()?, minute.try_into().ok()?, 0, 0).ok()?;
        let moment = self.live.wall.now()?.date().to_datetime(time_of_day).to_zoned_datetime(TimeZone::UTC);
        setting.set((time.get(), moment.ok()?.timestamp()));
        self.reset_clocks();
        Some(())
    }
}
