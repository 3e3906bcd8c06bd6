//! The check of the backlight.

use nix::unistd::{AccessFlags, access};

use super::access::{self, DISPLAY_GROUP};
use super::report::Finding;
use crate::display::{Backlight, DisplayConfig};

const FIX: &str = "install touchchain's udev rule, run `sudo udevadm trigger --action=add \
                   --subsystem-match=backlight`, and be in the group video";

pub(super) fn check(config: &DisplayConfig) -> Finding {
    let backlight = Backlight::new(config);
    let Some(lamp) = backlight.find() else {
        return match backlight.wanted() {
            Some(name) => Finding::fault(
                format!("there is none called {name}"),
                "set `backlight` under [display] to a name in /sys/class/backlight, or remove it",
            ),
            None => {
                Finding::Note("none, as on most HDMI displays: the screen can go black, but not dim".into())
            }
        };
    };
    let control = lamp.control();
    if let Err(error) = access(&control, AccessFlags::W_OK) {
        return Finding::fault(format!("cannot write to {}: {}", control.display(), error.desc()), FIX);
    }
    let (path, (floor, full)) = (lamp.path.display(), lamp.lit_levels().into_inner());
    access::of_service(&control, DISPLAY_GROUP, FIX).unwrap_or_else(|| match lamp.is_dimmable() {
        false => Finding::Fine(format!("{path}, on or off: the screen can blank, but not dim")),
        true if floor == full => Finding::fault(
            format!("{path} cannot dim, because its floor is its highest level"),
            format!("set `backlight_floor` under [display] to less than {full}, or remove it"),
        ),
        true => Finding::Fine(format!("{path}, lit from level {floor} to {full}")),
    })
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn each_kind_of_lamp_is_described_by_what_it_can_do() {
        let cases = [
            ("255", "", "lit from level 11 to 255"),
            ("31", "backlight_floor = 3", "lit from level 3 to 31"),
            ("31", "backlight_floor = 40", "to less than 31"),
            ("1", "", "on or off"),
            ("0", "", "on or off"),
        ];
        for (maximum, settings, expected) in cases {
            let folder = tempfile::tempdir().unwrap();
            let lamp = folder.path().join("panel");
            fs::create_dir(&lamp).unwrap();
            for (file, text) in [("max_brightness", maximum), ("brightness", "0"), ("bl_power", "0")] {
                fs::write(lamp.join(file), text).unwrap();
                // The service may be installed on this machine.
                fs::set_permissions(lamp.join(file), std::os::unix::fs::PermissionsExt::from_mode(0o666))
                    .unwrap();
            }
            let config = format!("backlight_folder = '{}'\n{settings}", folder.path().display());
            let finding = format!("{:?}", check(&toml::from_str(&config).unwrap()));
            assert!(finding.contains(expected), "{finding}");
        }
    }
}
