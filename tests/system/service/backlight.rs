//! The guest's ACPI backlight, shared with systemd and with other programs.

use std::time::Duration;

use super::*;

const BRIGHTNESS: &str = "/sys/class/backlight/acpi_video0/brightness";
const RESTORER: &str = "/lib/systemd/systemd-backlight";
/// Longer than the daemon waits before it corrects a level.
const QUIET: Duration = Duration::from_secs(2);

fn level() -> String {
    fs::read_to_string(BRIGHTNESS).unwrap_or_default().trim_end().to_owned()
}

#[track_caller]
fn expect_level(wanted: &str) {
    eventually(|| match level() {
        found if found == wanted => Ok(()),
        found => Err(format!("the backlight is at {found}, not {wanted}")),
    });
}

/// A service with no watchdog, whose reports would wake the daemon.
struct Panel {
    _service: Service,
    run: Run,
}

impl Panel {
    /// At level 16, after systemd has saved level 7.
    fn start(before: &str) -> Self {
        let service = Service::prepare("idle.brightness = 50");
        fs::write(Path::new(DROP_INS).join("quiet.conf"), "[Service]\nWatchdogSec=0\n").unwrap();
        fs::write(SCENE_FILE, SCENE.replace("system.", "no.")).unwrap();
        sh(&format!(
            "systemctl daemon-reload; modprobe video; udevadm settle
            systemctl start systemd-backlight@backlight:acpi_video0
            echo 7 >{BRIGHTNESS}; {RESTORER} save backlight:acpi_video0; {before}"
        ));
        let run = service.start();
        Picture::expect(&[BACKGROUND]);
        Self { _service: service, run }
    }

    /// Waits until the loop has slept for a while, and so has nothing planned.
    #[track_caller]
    fn expect_sleep(&self) {
        let switches = || sh(&format!("grep ctxt_switches /proc/{}/status", self.run.pid));
        wait_until("the daemon sleeps", || {
            let before = switches();
            std::thread::sleep(QUIET);
            switches() == before
        });
    }

    /// Returns the level that a script leaves, before the daemon can answer it.
    fn level_left_by(&self, script: &str) -> String {
        let pid = &self.run.pid;
        sh(&format!("kill -STOP {pid}; trap 'kill -CONT {pid}' EXIT; {script}; cat {BRIGHTNESS}"))
    }
}

impl Drop for Panel {
    fn drop(&mut self) {
        let script = format!("rm {DROP_INS}/quiet.conf; systemctl daemon-reload");
        let _ = Command::new("sh").args(["-c", &script]).status();
    }
}

#[test]
#[cfg_attr(target_arch = "aarch64", ignore = "only the x86 guest has a backlight")]
fn the_level_that_systemd_restores_is_corrected_but_a_program_that_insists_has_its_way() {
    let panel = Panel::start(":");
    expect_level("16");
    panel.expect_sleep();
    for _ in 0..3 {
        assert_eq!(panel.level_left_by(&format!("{RESTORER} load backlight:acpi_video0")), "7");
        expect_level("16");
    }
    fs::write(BRIGHTNESS, "25").unwrap();
    panel.run.expect_log("another program keeps setting the backlight");
    panel.expect_sleep();
    assert_eq!(level(), "25");
}

#[test]
#[cfg_attr(target_arch = "aarch64", ignore = "only the x86 guest has a backlight")]
fn a_driver_that_comes_late_ends_at_our_level_whatever_udev_and_systemd_do_meanwhile() {
    let panel = Panel::start("systemctl stop systemd-backlight@backlight:acpi_video0; rmmod video");
    panel.expect_sleep();
    assert_eq!(level(), "");
    sh("modprobe video; udevadm settle; systemctl start systemd-backlight@backlight:acpi_video0");
    expect_level("16");
    panel.expect_sleep();
    assert_eq!(level(), "16");
}

#[test]
#[cfg_attr(target_arch = "aarch64", ignore = "only the x86 guest has a backlight")]
fn a_write_that_the_kernel_refuses_is_tried_again_unprompted() {
    let panel = Panel::start(":");
    expect_level("16");
    sh(&format!("chmod g-w {BRIGHTNESS}; touchchain ctl set screen.brightness 100"));
    panel.run.expect_log("cannot set the backlight");
    assert_eq!(level(), "16");
    set_mode(Path::new(BRIGHTNESS), 0o664);
    expect_level("31");
}

#[test]
#[cfg_attr(target_arch = "aarch64", ignore = "only the x86 guest has a backlight")]
fn a_backlight_that_another_program_switches_off_stays_off_until_a_touch_that_presses_nothing() {
    let panel = Panel::start(":");
    let mut glass = panel.run.plug();
    expect_level("16");
    fs::write(BRIGHTNESS, "0").unwrap();
    panel.expect_sleep();
    assert_eq!(level(), "0");
    glass.tap(BUTTON);
    expect_level("16");
    panel.run.expect_first_tap_to_light_the_lamp(&mut glass);
}
