//! The screen, as a scene's values and its lock need it.

use crate::base::time::Timestamp;
use crate::display::Screen;
use crate::input::Inputs;
use crate::runtime::host::{Host, Wakefulness};

pub(in crate::runtime) trait ScreenControl {
    fn is_touched(&self) -> bool;
    fn wakefulness(&self) -> Wakefulness;
    fn set_screen_on(&mut self, on: bool, now: Timestamp);
    fn brightness(&self) -> u8;
    fn set_brightness(&mut self, percent: u8);
}

impl<S: AsMut<Inputs<S>> + AsMut<Screen<S>> + 'static> ScreenControl for Host<S> {
    fn is_touched(&self) -> bool {
        Host::is_touched(self)
    }

    fn wakefulness(&self) -> Wakefulness {
        Host::wakefulness(self)
    }

    fn set_screen_on(&mut self, on: bool, now: Timestamp) {
        Host::set_screen_on(self, on, now);
    }

    fn brightness(&self) -> u8 {
        Host::brightness(self)
    }

    fn set_brightness(&mut self, percent: u8) {
        Host::set_brightness(self, percent);
    }
}
