//! Keeps the panel's backlight at the level that is wanted, through failed writes and other programs' writes.
//!
//! Its name and its range differ from panel to panel, so both are looked up.

mod lamp;
#[cfg(test)]
mod tests;

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use self::lamp::{Lamp, Level};
use super::config::{DisplayConfig, Floor};
use super::screen::ScreenStatus;
use crate::base::time::Timestamp;

const FOLDER: &str = "/sys/class/backlight";
/// A driver sets a level just after it announces its lamp, and a program that fades writes many in a row.
const SETTLING_TIME: Duration = Duration::from_millis(250);
/// The wait doubles with each failure, so the last try comes about a minute after the first.
const FIRST_RETRY: Duration = Duration::from_millis(250);
const MOST_RETRIES: u32 = 8;
/// `systemd-backlight` writes once. A program that keeps writing means it.
const MOST_CORRECTIONS: u32 = 3;

/// What the kernel announces of some backlight. It is silent about `bl_power`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BacklightNews {
    CameOrWent,
    /// `brightness` was written, perhaps by us, and perhaps in vain.
    Written,
}

/// What is to be done at a later time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Chore {
    Find,
    Retry,
    Correct,
}

/// Sets the brightness of whichever backlight there is. Dropping it leaves the console readable.
#[derive(Debug)]
pub(crate) struct Backlight {
    folder: PathBuf,
    name: Option<String>,
    floor: Option<Floor>,
    connector: Option<String>,
    percent: Option<u8>,
    lamp: Option<Lamp>,
    chore: Option<(Chore, Timestamp)>,
    /// Writes of the wanted level that have failed in a row.
    failures: u32,
    /// How often another program has changed this lamp's level.
    overrides: u32,
    /// Whether the fault that still stands has been logged.
    complained: bool,
}

impl Backlight {
    /// Changes nothing until it is set.
    pub fn new(config: &DisplayConfig) -> Self {
        Self {
            folder: config.backlight_folder.clone().unwrap_or_else(|| FOLDER.into()),
            name: config.backlight.clone(),
            floor: config.backlight_floor,
            connector: None,
            percent: None,
            lamp: None,
            chore: None,
            failures: 0,
            overrides: 0,
            complained: false,
        }
    }

    /// Call on every turn of the loop. Only 0 is off. Without a backlight the level is kept for one that comes.
    pub fn set(&mut self, percent: u8, now: Timestamp) {
        if self.percent.replace(percent) != Some(percent) {
            self.change_level(now);
        }
        match self.chore.take_if(|&mut (_, due)| due <= now) {
            Some((Chore::Find, _)) => self.start_afresh(now),
            Some((Chore::Retry, _)) => self.write(now),
            Some((Chore::Correct, _)) => self.correct(now),
            None => {}
        }
    }

    /// When [`Self::set`] has work to do even at the same level.
    pub fn deadline(&self) -> Option<Timestamp> {
        self.chore.map(|(_, due)| due)
    }

    /// Call when a display is attached: its backlight may be new, or have been reset.
    pub fn follow(&mut self, screen: &ScreenStatus, now: Timestamp) {
        self.connector = screen.connector().map(Into::into);
        self.start_afresh(now);
    }

    pub fn hear(&mut self, news: BacklightNews, now: Timestamp) {
        match news {
            BacklightNews::CameOrWent => self.chore = Some((Chore::Find, now + SETTLING_TIME)),
            // A write that fails is announced too, and that must not hurry the next.
            BacklightNews::Written if self.failures > 0 || self.overrides > MOST_CORRECTIONS => {}
            BacklightNews::Written if self.is_overridden() => self.plan(Chore::Correct, now + SETTLING_TIME),
            BacklightNews::Written => {}
        }
    }

    /// Call when a finger lands. Tries to light a backlight that is dark by no wish of ours, and tells
    /// whether it was.
    pub fn relight(&mut self, now: Timestamp) -> bool {
        if self.percent == Some(0) {
            return false;
        }
        self.lamp = self.lamp.take().or_else(|| self.find());
        if !self.lamp.as_ref().is_some_and(Lamp::is_dark) {
            return false;
        }
        self.write(now);
        // One that has never obeyed may not be this panel's, and must not put touch out of use for good.
        self.lamp
            .as_ref()
            .is_some_and(|lamp| lamp.written().is_some() && (self.failures > 0 || !lamp.is_dark()))
    }

    /// The one that the settings name, or else the one most likely to be the panel's.
    pub fn find(&self) -> Option<Lamp> {
        let entries = fs::read_dir(&self.folder).ok()?.flatten();
        let named = entries.filter(|entry| self.name.as_ref().is_none_or(|name| entry.file_name() == **name));
        named
            .filter_map(|entry| Lamp::read(entry.path(), self.floor))
            .min_by_key(|lamp| (self.rank(lamp), lamp.path.clone()))
    }

    /// The name that the settings ask for.
    pub fn wanted(&self) -> Option<&str> {
        self.name.as_deref()
    }

    fn rank(&self, lamp: &Lamp) -> u8 {
        let name = lamp.path.file_name().unwrap_or_default().to_string_lossy();
        let text = |file| fs::read_to_string(lamp.path.join(file)).unwrap_or_default();
        let parent = fs::read_link(lamp.path.join("device")).unwrap_or_default();
        let belongs_to = |connector: &String| {
            text("display_name").trim() == connector || parent.to_string_lossy().ends_with(connector)
        };
        if self.connector.as_ref().is_some_and(belongs_to) {
            0
        } else if name.ends_with("-0045") || name == "rpi_backlight" || name.starts_with("panel_backlight") {
            // The official panels: 0x45 is the I2C address of their controller.
            1
        } else if lamp.is_dimmable() {
            2
        } else {
            3
        }
    }

    fn change_level(&mut self, now: Timestamp) {
        if self.lamp.as_ref().is_none_or(|lamp| !lamp.path.exists()) {
            self.lamp = self.find();
        }
        let (Some(lamp), Some(percent)) = (&self.lamp, self.percent) else { return };
        let (level, has_failed) = (lamp.level(percent), std::mem::take(&mut self.failures) > 0);
        // Each write is a transfer on the I2C bus that the touch controller shares.
        let is_there = lamp.written() == Some(level) && lamp.current() == Some(level);
        // Dimming must not light what another program has switched off.
        let stays_off =
            level != Level::OFF && lamp.written() >= Some(level) && lamp.current() == Some(Level::OFF);
        if has_failed || !(is_there || stays_off) {
            self.write(now);
        }
    }

    fn start_afresh(&mut self, now: Timestamp) {
        if self.percent.is_none() {
            return;
        }
        match (self.find(), &mut self.lamp) {
            (Some(found), Some(lamp)) if found.path == lamp.path => lamp.renew(found),
            (found, lamp) => std::mem::replace(lamp, found).iter_mut().for_each(Lamp::restore),
        }
        (self.failures, self.overrides) = (0, 0);
        self.write(now);
    }

    /// Off does not count: a program that switches the lamp off wants it so until the next touch.
    fn is_overridden(&self) -> bool {
        let (Some(lamp), Some(percent)) = (&self.lamp, self.percent) else { return false };
        lamp.current().is_some_and(|level| level != Level::OFF && level != lamp.level(percent))
    }

    fn correct(&mut self, now: Timestamp) {
        if !self.is_overridden() {
            return;
        }
        self.overrides += 1;
        if self.overrides <= MOST_CORRECTIONS {
            self.write(now);
        } else {
            tracing::warn!(
                "another program keeps setting the backlight, so its levels are left alone from now on. \
                 Have it set `screen.brightness` instead"
            );
        }
    }

    fn write(&mut self, now: Timestamp) {
        let Some(lamp) = &mut self.lamp else { return };
        let level = self.percent.map_or(lamp.readable_level(), |percent| lamp.level(percent));
        let outcome = lamp.write(level);
        self.chore.take_if(|(chore, _)| *chore != Chore::Find);
        let Err(error) = outcome else {
            (self.failures, self.complained) = (0, false);
            return;
        };
        if !std::mem::replace(&mut self.complained, true) {
            let path = lamp.path.display();
            tracing::warn!("cannot set the backlight {path}: {error}. `touchchain doctor` names the fix");
        }
        if self.failures < MOST_RETRIES {
            self.plan(Chore::Retry, now + FIRST_RETRY * (1 << self.failures));
        }
        self.failures = self.failures.saturating_add(1);
    }

    /// A search that is due ends in a write, so it covers every other chore.
    fn plan(&mut self, chore: Chore, due: Timestamp) {
        if !matches!(self.chore, Some((Chore::Find, _))) {
            self.chore = Some((chore, due));
        }
    }
}

impl Drop for Backlight {
    fn drop(&mut self) {
        self.lamp.iter_mut().for_each(Lamp::restore);
    }
}
