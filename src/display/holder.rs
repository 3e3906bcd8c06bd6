//! Finds the program that holds a display. The kernel tells only that there is one.

use std::path::Path;
use std::{fmt, fs, process};

const DESKTOPS: [&str; 8] =
    ["Xorg", "labwc", "wayfire", "weston", "sway", "cage", "gnome-shell", "kwin_wayland"];
const BOOT_SPLASH: &str = "plymouthd";
const OURSELVES: &str = "touchchain";
/// They keep a copy of the descriptor on a desktop's behalf.
const BROKERS: [&str; 3] = ["systemd", "systemd-logind", "seatd"];

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Holder {
    name: String,
    pid: u32,
    evidence: Evidence,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    /// It has the device open.
    Seen,
    /// Its descriptors are hidden from this user, but it is known to take displays.
    Suspected,
}

impl Holder {
    pub(super) fn of(device: &Path) -> Option<Self> {
        let pids =
            fs::read_dir("/proc").ok()?.flatten().filter_map(|it| it.file_name().to_str()?.parse().ok());
        pids.filter(|&pid| pid != process::id() && device.exists())
            .filter_map(|pid| Self::examine(pid, device))
            .min_by(|a, b| a.evidence.cmp(&b.evidence))
    }

    fn examine(pid: u32, device: &Path) -> Option<Self> {
        let name = fs::read_to_string(format!("/proc/{pid}/comm")).ok()?.trim_end().to_owned();
        let evidence = match fs::read_dir(format!("/proc/{pid}/fd")) {
            Ok(descriptors) => {
                let mut targets = descriptors.flatten().filter_map(|entry| fs::read_link(entry.path()).ok());
                (!BROKERS.contains(&&*name) && targets.any(|target| target == device))
                    .then_some(Evidence::Seen)
            }
            Err(_) => (DESKTOPS.contains(&&*name) || [BOOT_SPLASH, OURSELVES].contains(&&*name))
                .then_some(Evidence::Suspected),
        }?;
        Some(Self { name, pid, evidence })
    }

    pub fn is_touchchain(&self) -> bool {
        self.name == OURSELVES
    }

    pub(super) fn fix(holder: Option<&Self>) -> &'static str {
        match holder.map(|holder| &*holder.name) {
            Some(OURSELVES) => "stop that one first; if it is the service, `sudo systemctl stop touchchain`",
            Some(BOOT_SPLASH) => "wait for the boot splash to end, or end it with `sudo plymouth quit`",
            Some(name) if DESKTOPS.contains(&name) => {
                "stop the desktop with `sudo systemctl stop display-manager`, and keep it off with \
                 `sudo systemctl set-default multi-user.target`"
            }
            Some(_) => "stop that program",
            None => {
                "stop that program: `sudo systemctl stop display-manager` for a desktop, or \
                 `sudo systemctl stop touchchain` for the service"
            }
        }
    }
}

impl fmt::Display for Holder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let doubt = if self.evidence == Evidence::Suspected { "probably " } else { "" };
        write!(f, "{doubt}{}, process {}", self.name, self.pid)
    }
}

#[cfg(test)]
mod tests {
    use std::process::{Command, Stdio};

    use super::*;

    #[test]
    fn the_process_that_has_a_file_open_is_found() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let path = file.path().canonicalize().unwrap();
        let mut child =
            Command::new("cat").stdin(Stdio::piped()).stdout(file.reopen().unwrap()).spawn().unwrap();
        let found = Holder::examine(child.id(), &path).map(|holder| holder.evidence);
        let elsewhere = Holder::examine(child.id(), Path::new("/nowhere"));
        drop(child.stdin.take());
        child.wait().unwrap();
        assert_eq!((found, elsewhere), (Some(Evidence::Seen), None));
    }
}
