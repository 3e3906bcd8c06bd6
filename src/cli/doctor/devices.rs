//! The checks of display and touchscreens.

use super::access::{self, DISPLAY_GROUP, TOUCH_GROUP};
use super::report::Finding;
use crate::display::{self, DisplayConfig};
use crate::input::{DeviceSummary, Role};

const RERUN_UDEV: &str = "check that udev runs, then `sudo udevadm trigger --action=add`";

/// Whether a touchchain has the display, and so may well have grabbed the touchscreens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Daemon {
    Running,
    NotSeen,
}

pub(super) fn display(config: &DisplayConfig) -> (Vec<Finding>, Daemon) {
    let inventory = display::list();
    let (finding, daemon) = match inventory.best(config) {
        Ok(target) => {
            let closed = access::of_service(target.device(), DISPLAY_GROUP, RERUN_UDEV);
            (closed.unwrap_or_else(|| Finding::Fine(format!("{target} is free"))), Daemon::NotSeen)
        }
        Err(error) => match error.holder().filter(|holder| holder.is_touchchain()) {
            Some(holder) => (Finding::Fine(format!("in use by {holder}")), Daemon::Running),
            None => {
                let what = [vec![error.summary()], error.reasons.clone()].concat().join("\n");
                (Finding::fault(what, error.fix()), Daemon::NotSeen)
            }
        },
    };
    let listing = (!inventory.is_empty()).then(|| Finding::Note(inventory.to_string()));
    ([finding].into_iter().chain(listing).collect(), daemon)
}

pub(super) fn inputs(devices: &[DeviceSummary], daemon: Daemon) -> Vec<Finding> {
    let check = |device: &DeviceSummary| {
        let name = format!("{} \"{}\" at {}", device.kind, device.name, device.path.display());
        if let Some(problem) = &device.problem {
            return Some(Finding::fault(format!("cannot use the {name}"), problem));
        }
        if device.roles.is_empty() {
            return device
                .details
                .is_some()
                .then(|| Finding::Note(format!("the settings leave out the {name}")));
        }
        if device.grabbed && daemon == Daemon::NotSeen {
            let fix = format!("stop that program; `sudo fuser -v {}` names it", device.path.display());
            return Some(Finding::fault(format!("another program has grabbed the {name}"), fix));
        }
        let details = device.details.as_ref().map(|details| format!("\n{details}")).unwrap_or_default();
        let calibrated = if device.calibrated { ", calibrated" } else { "" };
        let closed = access::of_service(&device.path, TOUCH_GROUP, RERUN_UDEV);
        Some(closed.unwrap_or_else(|| Finding::Fine(format!("{name}{details}{calibrated}"))))
    };
    let mut findings: Vec<_> = devices.iter().filter_map(check).collect();
    if !devices.iter().any(|device| device.roles.contains(&Role::Touch) || device.problem.is_some()) {
        findings.push(match devices.iter().any(|device| device.details.is_some()) {
            true => Finding::fault(
                "no touchscreen fits the settings",
                "correct `match` and `ignore` under [touch]",
            ),
            false => Finding::fault(
                "no touchscreen was found",
                "check the panel's cable, and its dtoverlay line in /boot/firmware/config.txt",
            ),
        });
    }
    findings
}

#[cfg(test)]
mod tests {
    use super::*;

    fn touchscreen() -> DeviceSummary {
        DeviceSummary {
            path: "/nowhere/event3".into(),
            name: "ADS7846".into(),
            kind: "touchscreen",
            details: Some("single touch".into()),
            roles: vec![Role::Touch],
            grabbed: false,
            calibrated: false,
            problem: None,
            noise: None,
            hints: Vec::new(),
        }
    }

    fn fixes(devices: &[DeviceSummary], daemon: Daemon) -> String {
        let fix = |finding| if let Finding::Fault { fix, .. } = finding { Some(fix) } else { None };
        inputs(devices, daemon).into_iter().filter_map(fix).collect()
    }

    #[test]
    fn a_missing_an_excluded_and_a_forbidden_touchscreen_have_different_fixes() {
        assert_eq!(fixes(&[touchscreen()], Daemon::NotSeen), "");
        assert!(fixes(&[], Daemon::NotSeen).contains("dtoverlay"));
        assert!(
            fixes(&[DeviceSummary { roles: vec![], ..touchscreen() }], Daemon::NotSeen).contains("`ignore`")
        );
        let forbidden = DeviceSummary { problem: Some("join input".into()), ..touchscreen() };
        assert_eq!(fixes(&[forbidden], Daemon::NotSeen), "join input");
    }

    #[test]
    fn a_grab_is_a_fault_unless_the_daemon_is_running() {
        let grabbed = [DeviceSummary { grabbed: true, ..touchscreen() }];
        assert!(fixes(&grabbed, Daemon::NotSeen).contains("fuser"));
        assert_eq!(fixes(&grabbed, Daemon::Running), "");
    }
}
