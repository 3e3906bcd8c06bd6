//! The panel's backlight. Its name and its range differ from panel to panel, so both are looked up.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::config::DisplayConfig;
use super::screen::ScreenStatus;

const FOLDER: &str = "/sys/class/backlight";
/// Values of `bl_power`.
const POWERED: u32 = 0;
const POWERED_DOWN: u32 = 4;

/// Sets the brightness of whichever backlight there is. Dropping it leaves the console readable.
#[derive(Debug)]
pub(crate) struct Backlight {
    folder: PathBuf,
    name: Option<String>,
    connector: Option<String>,
    percent: Option<u8>,
    lamp: Option<Lamp>,
    /// Whether the fault that still stands has been logged.
    complained: bool,
}

/// One entry of the backlight folder.
#[derive(Clone, Debug)]
pub(crate) struct Lamp {
    pub path: PathBuf,
    pub maximum: u32,
    found_at: Option<u32>,
    written: Option<u32>,
}

impl Backlight {
    /// Changes nothing until it is set.
    pub fn new(config: &DisplayConfig) -> Self {
        let folder = config.backlight_folder.clone().unwrap_or_else(|| FOLDER.into());
        Self {
            folder,
            name: config.backlight.clone(),
            connector: None,
            percent: None,
            lamp: None,
            complained: false,
        }
    }

    /// Only 0 is off. Without a backlight the level is kept for one that comes later.
    pub fn set(&mut self, percent: u8) {
        self.percent = Some(percent);
        if self.lamp.as_ref().is_none_or(|lamp| !lamp.path.exists()) {
            self.lamp = self.find();
        }
        let Some(lamp) = &mut self.lamp else { return };
        match lamp.write(level(percent, lamp.maximum)) {
            Ok(()) => self.complained = false,
            Err(error) if !std::mem::replace(&mut self.complained, true) => tracing::warn!(
                "cannot set the backlight {}: {error}. `touchchain doctor` names the fix",
                lamp.path.display()
            ),
            Err(_) => {}
        }
    }

    /// Call when a display is attached: its backlight may be new, or have been reset.
    pub fn follow(&mut self, screen: &ScreenStatus) {
        self.connector = screen.connector().map(Into::into);
        let Some(percent) = self.percent else { return };
        match (self.find(), &mut self.lamp) {
            (Some(found), Some(lamp)) if found.path == lamp.path => lamp.written = None,
            (found, lamp) => std::mem::replace(lamp, found).iter_mut().for_each(Lamp::restore),
        }
        self.set(percent);
    }

    /// Lights a backlight that another program has put out, and tells whether it did.
    pub fn relight(&mut self) -> bool {
        if self.percent == Some(0) {
            return false;
        }
        self.lamp = self.lamp.take().or_else(|| self.find());
        let Some(lamp) = self.lamp.as_mut().filter(|lamp| lamp.is_dark()) else { return false };
        lamp.written = None;
        let level = self.percent.map_or(lamp.readable_level(), |percent| level(percent, lamp.maximum));
        lamp.write(level).is_ok() && !lamp.is_dark()
    }

    /// The one that the settings name, or else the one most likely to be the panel's.
    pub fn find(&self) -> Option<Lamp> {
        let entries = fs::read_dir(&self.folder).ok()?.flatten();
        let named = entries.filter(|entry| self.name.as_ref().is_none_or(|name| entry.file_name() == **name));
        named
            .filter_map(|entry| Lamp::read(entry.path()))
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
        } else if lamp.maximum > 1 {
            2
        } else {
            3
        }
    }
}

impl Drop for Backlight {
    fn drop(&mut self) {
        self.lamp.iter_mut().for_each(Lamp::restore);
    }
}

impl Lamp {
    fn read(path: PathBuf) -> Option<Self> {
        let maximum = read_number(&path.join("max_brightness")).filter(|&maximum| maximum > 0)?;
        Some(Self { maximum, found_at: read_number(&path.join("brightness")), written: None, path })
    }

    fn write(&mut self, level: u32) -> io::Result<()> {
        // Each write is a transfer on the I2C bus that the touch controller shares.
        if self.written == Some(level) {
            return Ok(());
        }
        write_number(&self.path.join("brightness"), level)?;
        // Some backlights still glow at level 0. Not all have this switch.
        if self.written.is_none_or(|before| (before == 0) != (level == 0)) {
            let _ =
                write_number(&self.path.join("bl_power"), if level == 0 { POWERED_DOWN } else { POWERED });
        }
        self.written = Some(level);
        Ok(())
    }

    fn restore(&mut self) {
        if self.written.is_some() {
            let _ = self.write(self.readable_level());
        }
    }

    fn readable_level(&self) -> u32 {
        // Dark is how a predecessor that was killed while blanked leaves it.
        self.found_at.filter(|&level| level > 0).unwrap_or(self.maximum)
    }

    /// The kernel answers from memory, with no transfer on the bus.
    fn is_dark(&self) -> bool {
        let read = |file| read_number(&self.path.join(file));
        read("brightness") == Some(0) || read("bl_power").is_some_and(|power| power != POWERED)
    }
}

fn level(percent: u8, maximum: u32) -> u32 {
    let nearest = (u64::from(percent.min(100)) * u64::from(maximum) + 50) / 100;
    (nearest as u32).max(percent.min(1).into())
}

fn read_number(path: &Path) -> Option<u32> {
    fs::read_to_string(path).ok()?.trim().parse().ok()
}

fn write_number(path: &Path, number: u32) -> io::Result<()> {
    File::options().write(true).truncate(true).open(path)?.write_all(format!("{number}\n").as_bytes())
}

#[cfg(test)]
mod tests {
    use tempfile::TempDir;

    use super::*;

    fn backlight(name: Option<&str>) -> (TempDir, Backlight) {
        let folder = tempfile::tempdir().unwrap();
        let backlight_folder = Some(folder.path().into());
        let config =
            DisplayConfig { backlight: name.map(Into::into), backlight_folder, ..Default::default() };
        (folder, Backlight::new(&config))
    }

    fn add(folder: &TempDir, name: &str, maximum: u32, brightness: u32) -> PathBuf {
        let path = folder.path().join(name);
        fs::create_dir(&path).unwrap();
        for (file, number) in [("max_brightness", maximum), ("brightness", brightness), ("bl_power", 0)] {
            fs::write(path.join(file), format!("{number}\n")).unwrap();
        }
        path
    }

    fn state(lamp: &Path) -> [u32; 2] {
        ["brightness", "bl_power"].map(|file| read_number(&lamp.join(file)).unwrap())
    }

    #[test]
    fn a_percentage_is_scaled_to_the_maximum_and_only_zero_is_off() {
        assert_eq!([0, 1, 50, 100, 200].map(|percent| level(percent, 31)), [0, 1, 16, 31, 31]);
        assert_eq!([0, 1, 50, 100].map(|percent| level(percent, 255)), [0, 3, 128, 255]);
        assert_eq!([0, 1, 100].map(|percent| level(percent, 1)), [0, 1, 1]);
    }

    #[test]
    fn the_panels_backlight_is_preferred_unless_another_is_named() {
        for (name, expected) in [(None, "11-0045"), (Some("0-keys"), "0-keys")] {
            let (folder, backlight) = backlight(name);
            add(&folder, "0-keys", 255, 9);
            add(&folder, "11-0045", 31, 9);
            assert!(backlight.find().unwrap().path.ends_with(expected));
        }
    }

    #[test]
    fn of_two_panels_the_one_on_our_connector_is_chosen() {
        let (folder, mut backlight) = backlight(None);
        add(&folder, "10-0045", 31, 9);
        fs::write(add(&folder, "11-0045", 31, 9).join("display_name"), "DSI-2\n").unwrap();
        backlight.connector = Some("DSI-2".into());
        assert!(backlight.find().unwrap().path.ends_with("11-0045"));
    }

    #[test]
    fn a_level_that_is_already_set_is_not_written_again() {
        let (folder, mut backlight) = backlight(None);
        let lamp = add(&folder, "10-0045", 31, 9);
        backlight.set(50);
        fs::write(lamp.join("brightness"), "7").unwrap();
        backlight.set(51);
        assert_eq!(state(&lamp), [7, POWERED]);
    }

    #[test]
    fn a_backlight_that_comes_late_gets_the_level_that_was_set() {
        let (folder, mut backlight) = backlight(None);
        backlight.set(50);
        let lamp = add(&folder, "rpi_backlight", 255, 255);
        backlight.follow(&ScreenStatus::waiting());
        assert_eq!(state(&lamp), [128, POWERED]);
    }

    #[test]
    fn only_a_backlight_that_another_program_put_out_is_relit() {
        let (folder, mut backlight) = backlight(None);
        let lamp = add(&folder, "10-0045", 31, 9);
        backlight.set(100);
        assert!(!backlight.relight());
        for (file, dark) in [("brightness", "0"), ("bl_power", "1")] {
            fs::write(lamp.join(file), dark).unwrap();
            assert!(backlight.relight());
            assert_eq!(state(&lamp), [31, POWERED]);
        }
        backlight.set(0);
        assert!(!backlight.relight());
    }

    #[test]
    fn the_panel_is_never_left_dark() {
        for (found_at, left_at) in [(9, 9), (0, 31)] {
            let (folder, mut backlight) = backlight(None);
            let lamp = add(&folder, "10-0045", 31, found_at);
            backlight.set(0);
            assert_eq!(state(&lamp), [0, POWERED_DOWN]);
            drop(backlight);
            assert_eq!(state(&lamp), [left_at, POWERED]);
        }
    }
}
