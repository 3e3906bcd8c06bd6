//! Why there is no picture, and what to do about it.

use std::fmt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use nix::unistd::{Gid, Group};

use super::holder::Holder;

/// The main obstacle. Each has another fix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// This user may not open the device.
    NoPermission(PathBuf),
    /// Another program is using the device.
    Held(PathBuf),
    /// Nothing is connected, or nothing that the settings allow.
    NoDisplay,
    /// A display is there, but its driver refused what was asked of it.
    Refused,
    /// The preview window cannot be opened.
    NoWindow,
}

/// A fault, with what was found on each device.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct DisplayError {
    pub fault: Fault,
    pub reasons: Vec<String>,
}

impl DisplayError {
    /// The program that holds the display, if one does and it can be seen. This searches `/proc`.
    pub fn holder(&self) -> Option<Holder> {
        if let Fault::Held(device) = &self.fault { Holder::of(device) } else { None }
    }

    /// What is wrong, in one line.
    pub fn summary(&self) -> String {
        match &self.fault {
            Fault::NoPermission(device) => format!("no permission to open the display {}", device.display()),
            Fault::Held(device) => {
                let holder = self.holder().map(|holder| format!(": {holder}")).unwrap_or_default();
                format!("another program holds the display {}{holder}", device.display())
            }
            Fault::NoDisplay => "no display was found".into(),
            Fault::Refused => "the display's driver refused to show a picture".into(),
            Fault::NoWindow => "cannot open the preview window".into(),
        }
    }

    /// What the user should do, as a sentence without its capital and full stop.
    pub fn fix(&self) -> String {
        match &self.fault {
            Fault::NoPermission(device) => {
                let group = group_of(device).unwrap_or_else(|| "video".into());
                format!("join the {group} group with `sudo usermod -aG {group} $USER`, then log in again")
            }
            Fault::Held(_) => Holder::fix(self.holder().as_ref()).into(),
            Fault::NoDisplay => {
                "check the panel's cable, its dtoverlay line in /boot/firmware/config.txt and \
                                 the [display] settings; `touchchain run --headless` needs no display"
                    .into()
            }
            Fault::Refused => {
                "remove `mode`, `format` and `backend` from the [display] settings, and see what \
                               `sudo dmesg` says about the driver"
                    .into()
            }
            Fault::NoWindow if cfg!(feature = "window") => {
                "run it in an X11 or Wayland session, or use `touchchain run --headless`".into()
            }
            Fault::NoWindow => "build touchchain with `--features window`".into(),
        }
    }
}

/// The group that udev gave the device, unless it has not given one.
fn group_of(device: &Path) -> Option<String> {
    let gid = device.metadata().ok().map(|metadata| metadata.gid()).filter(|&gid| gid != 0)?;
    Some(Group::from_gid(Gid::from_raw(gid)).ok()??.name)
}

impl fmt::Display for DisplayError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.summary())?;
        if !self.reasons.is_empty() {
            write!(f, " ({})", self.reasons.join("; "))?;
        }
        write!(f, ". To fix it, {}.", self.fix())
    }
}

impl std::error::Error for DisplayError {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_permission_no_display_and_a_held_display_each_name_their_own_fix() {
        let card = PathBuf::from("/nowhere/card0");
        let cases = [
            (Fault::NoPermission(card.clone()), "no permission", "usermod -aG video"),
            (Fault::NoDisplay, "no display", "dtoverlay"),
            (Fault::Held(card), "another program holds", "sudo systemctl stop"),
        ];
        for (fault, ..) in &cases {
            let message = DisplayError { fault: fault.clone(), reasons: vec!["a reason".into()] }.to_string();
            assert!(message.contains("a reason"), "{message}");
            for (other, cause, fix) in &cases {
                assert_eq!(message.contains(cause), other == fault, "{message}");
                assert_eq!(message.contains(fix), other == fault, "{message}");
            }
        }
    }
}
