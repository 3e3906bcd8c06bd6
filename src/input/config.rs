//! The `[touch]`, `[keyboard]`, `[remote]` and `[motion]` sections of the config file.

use std::path::PathBuf;

use serde::Deserialize;

use super::description::{AxisInfo, Description, Role};
use super::keyboard::{KeyName, Layout, Levels};
use super::touch::FilterConfig;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct InputConfig {
    pub touch: TouchConfig,
    pub keyboard: KeyboardConfig,
    pub remote: RemoteConfig,
    pub motion: MotionConfig,
    /// Where calibrations are kept. Without it none is loaded.
    pub state_folder: Option<PathBuf>,
}

impl InputConfig {
    /// The roles that these settings give a device.
    pub(super) fn roles(&self, device: &Description) -> Vec<Role> {
        let Self { touch, keyboard, remote, motion, .. } = self;
        let admits = |only: &Names, ignore: &Names| {
            (only.0.is_empty() || only.matches(&device.name)) && !ignore.matches(&device.name)
        };
        let wanted = |role: &Role| match role {
            Role::Touch => admits(&touch.only, &touch.ignore),
            Role::Keyboard => keyboard.enabled && admits(&keyboard.only, &keyboard.ignore),
            Role::Remote => remote.enabled && admits(&remote.only, &remote.ignore),
            Role::Motion => motion.enabled && admits(&motion.only, &motion.ignore),
        };
        device.abilities().filter(wanted).collect()
    }

    /// Whether a device with these roles is kept from other programs.
    pub(super) fn grabs(&self, roles: &[Role], device: &Description) -> bool {
        let could_type = device.abilities().any(|role| role == Role::Keyboard);
        if roles.contains(&Role::Keyboard) {
            self.keyboard.grab
        } else {
            // A grab takes the whole device, and with it a keyboard that is not ours.
            roles.contains(&Role::Touch) && self.touch.grab && !could_type
        }
    }
}

/// The settings apply in the order of the fields, and before the display's rotation.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct TouchConfig {
    #[serde(rename = "match")]
    only: Names,
    ignore: Names,
    grab: bool,
    pub(super) x_range: Option<Range>,
    pub(super) y_range: Option<Range>,
    pub(super) swap_xy: bool,
    pub(super) invert_x: bool,
    pub(super) invert_y: bool,
    pub(super) matrix: Option<Matrix>,
    pub(super) filter: FilterConfig,
}

impl Default for TouchConfig {
    fn default() -> Self {
        Self {
            only: Names::default(),
            ignore: Names::default(),
            grab: true,
            x_range: None,
            y_range: None,
            swap_xy: false,
            invert_x: false,
            invert_y: false,
            matrix: None,
            filter: FilterConfig::default(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct KeyboardConfig {
    enabled: bool,
    #[serde(rename = "match")]
    only: Names,
    ignore: Names,
    grab: bool,
    pub(super) layout: Layout,
    pub(super) repeat: bool,
    pub(super) keys: std::collections::BTreeMap<KeyName, Levels>,
}

impl Default for KeyboardConfig {
    fn default() -> Self {
        Self {
            enabled: false,
            only: Names::default(),
            ignore: Names::default(),
            // A grab would take Ctrl+Alt+F2 from the kernel. The display keeps typing off the console.
            grab: false,
            layout: Layout::Us,
            repeat: true,
            keys: Default::default(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct RemoteConfig {
    enabled: bool,
    #[serde(rename = "match")]
    only: Names,
    ignore: Names,
}

impl Default for RemoteConfig {
    fn default() -> Self {
        Self { enabled: true, only: Names::default(), ignore: Names::default() }
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct MotionConfig {
    enabled: bool,
    #[serde(rename = "match")]
    only: Names,
    ignore: Names,
    pub(super) threshold: Gravities,
}

impl Default for MotionConfig {
    fn default() -> Self {
        Self { enabled: true, only: Names::default(), ignore: Names::default(), threshold: Gravities(0.8) }
    }
}

/// Parts of device names, in lower case.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(try_from = "toml::Value")]
struct Names(Vec<String>);

impl Names {
    fn matches(&self, name: &str) -> bool {
        let name = name.to_lowercase();
        self.0.iter().any(|part| name.contains(part))
    }
}

impl TryFrom<toml::Value> for Names {
    type Error = &'static str;

    fn try_from(value: toml::Value) -> Result<Self, Self::Error> {
        let parts = value.as_array().map_or(std::slice::from_ref(&value), Vec::as_slice);
        let parts =
            parts.iter().map(|part| part.as_str().filter(|part| !part.is_empty()).map(str::to_lowercase));
        let names = parts.collect::<Option<_>>().map(Self);
        names.ok_or(
            "expected part of a device's name, or a list of them; `touchchain devices` shows the names",
        )
    }
}

/// The raw values at the two ends of an axis.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "Vec<i32>")]
pub(super) struct Range(pub AxisInfo);

impl TryFrom<Vec<i32>> for Range {
    type Error = &'static str;

    fn try_from(ends: Vec<i32>) -> Result<Self, Self::Error> {
        match ends[..] {
            [min, max] if min < max => Ok(Self(AxisInfo::between(min, max))),
            _ => Err("expected [min, max] with min below max; invert_x and invert_y turn an axis round"),
        }
    }
}

/// The two rows of an affine map, which does not flatten the plane.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "Vec<f64>")]
pub(super) struct Matrix(pub [f64; 6]);

impl Matrix {
    pub fn apply(self, [x, y]: [f64; 2]) -> [f64; 2] {
        let [a, b, c, d, e, f] = self.0;
        [a * x + b * y + c, d * x + e * y + f]
    }
}

impl TryFrom<Vec<f64>> for Matrix {
    type Error = &'static str;

    fn try_from(entries: Vec<f64>) -> Result<Self, Self::Error> {
        match entries[..] {
            [a, b, _, d, e, _] if a * e == b * d => Err("this matrix puts every touch on one line"),
            [a, b, c, d, e, f] if entries.iter().all(|entry| entry.is_finite()) => {
                Ok(Self([a, b, c, d, e, f]))
            }
            _ => Err("expected six numbers; [1, 0, 0, 0, 1, 0] changes nothing"),
        }
    }
}

/// An acceleration, in multiples of gravity.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "f64")]
pub(super) struct Gravities(pub f64);

impl TryFrom<f64> for Gravities {
    type Error = &'static str;

    fn try_from(value: f64) -> Result<Self, Self::Error> {
        (0.05..=16.0).contains(&value).then_some(Self(value)).ok_or("expected a force from 0.05 to 16, in g")
    }
}

#[cfg(test)]
mod tests {
    use evdev::{AbsoluteAxisCode as Abs, KeyCode};

    use super::*;
    use crate::base::text_file::TextFile;

    fn panel(keys: &[KeyCode]) -> Description {
        let mut panel = Description::with(&[(Abs::ABS_X, 99), (Abs::ABS_Y, 99)], keys, &[]);
        panel.set_name("ADS7846 Touchscreen");
        panel
    }

    #[test]
    fn touchscreens_are_matched_and_ignored_by_part_of_their_name() {
        let is_used = |text| {
            let config = InputConfig { touch: toml::from_str(text).unwrap(), ..InputConfig::default() };
            config.roles(&panel(&[KeyCode::BTN_TOUCH])) == [Role::Touch]
        };
        assert!(is_used("") && is_used("match = 'ads7846'") && is_used("ignore = ['Goodix']"));
        assert!(!is_used("match = ['Goodix', 'ft5x06']") && !is_used("ignore = 'ADS'"));
    }

    #[test]
    fn a_keyboard_that_was_not_asked_for_gives_only_media_keys_and_is_never_grabbed() {
        let config = InputConfig::default();
        let combined = panel(&[KeyCode::BTN_TOUCH, KeyCode::KEY_A, KeyCode::KEY_PLAYPAUSE]);
        let roles = config.roles(&combined);
        assert_eq!(roles, [Role::Touch, Role::Remote]);
        assert!(!config.grabs(&roles, &combined));
    }

    #[test]
    fn a_bad_setting_is_refused_with_its_line() {
        for (setting, cause) in [
            ("x_range = [900, 100]", "min below max"),
            ("matrix = [1, 0, 0]", "six numbers"),
            ("matrix = [1, 0, nan, 0, 1, 0]", "six numbers"),
            ("matrix = [1, 1, 0, 1, 1, 0]", "one line"),
            ("filter.longest_dropout = 25", "25 ms is 0.025"),
            ("filter.spike_distance = -1", "points from 0"),
            ("filter.spike = true", "spikes"),
            ("match = 3", "device's name"),
            ("swap = true", "swap_xy"),
        ] {
            let text_file = TextFile::new("config.toml", format!("grab = true\n{setting}"));
            let error = text_file.parse_toml::<TouchConfig>().unwrap_err().to_string();
            assert!(error.starts_with("config.toml:2:") && error.contains(cause), "{error}");
        }
    }
}
