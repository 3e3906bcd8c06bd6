//! Who may use the devices: the user who asks, and the service, which `sudo` says nothing about.

use std::os::unix::fs::MetadataExt;
use std::path::Path;

use nix::unistd::{self, Group, Uid, User};

use super::report::Finding;

pub(super) const DISPLAY_GROUP: &str = "video";
pub(super) const TOUCH_GROUP: &str = "input";
const SERVICE_USER: &str = "touchchain";

pub(super) fn groups() -> Vec<Finding> {
    if Uid::effective().is_root() {
        return vec![Finding::Fine("root needs none".into())];
    }
    let user = User::from_uid(Uid::effective()).ok().flatten().map_or("$USER".into(), |user| user.name);
    let active = [unistd::getgroups().unwrap_or_default(), vec![unistd::getegid()]].concat();
    let check = |name: &str| match Group::from_name(name).ok().flatten() {
        Some(group) if active.contains(&group.gid) => Finding::Fine(format!("{user} is in {name}")),
        Some(group) if group.mem.contains(&user) => {
            Finding::fault(format!("{user} joined {name} after this login"), "log out, and in again")
        }
        Some(_) => Finding::fault(
            format!("{user} is not in {name}"),
            format!("`sudo usermod -aG {name} {user}`, then log in again. To check the service, use sudo"),
        ),
        None => Finding::Note(format!("there is no group {name}, so only root can use the devices")),
    };
    vec![check(DISPLAY_GROUP), check(TOUCH_GROUP)]
}

/// A fault if the service is installed and cannot write to `path` as a member of `group`.
pub(super) fn of_service(path: &Path, group: &str, fix: &str) -> Option<Finding> {
    let service = User::from_name(SERVICE_USER).ok()??;
    let (file, group) = (path.metadata().ok()?, Group::from_name(group).ok()??);
    let shift = match () {
        () if file.uid() == service.uid.as_raw() => 6,
        () if [group.gid, service.gid].iter().any(|gid| gid.as_raw() == file.gid()) => 3,
        () => 0,
    };
    let what =
        format!("the service cannot use {}, which is closed to the group {}", path.display(), group.name);
    (file.mode() >> shift & 0o6 != 0o6).then(|| Finding::fault(what, fix))
}
