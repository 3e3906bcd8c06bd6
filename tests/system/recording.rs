//! `devices`, `record` and `replay`, with evemu and libinput as independent peers.

use std::fs;
use std::process::Command;

use nix::sys::signal::Signal;

use crate::rig::*;

#[test]
fn devices_tells_each_kind_of_device_by_what_it_can_do() {
    let rig = Rig::new();
    let _panels = [Touchscreen::display_2(), Touchscreen::resistive(), Touchscreen::protocol_a()];
    let _others = (Keys::keyboard(), Keys::remote(), Accelerometer::new());
    let listing = succeed(rig.touchchain().arg("devices"));
    for expected in [
        "touchscreen \"10-005d Goodix",
        "protocol B, 10 slots, x 0 to 719, y 0 to 1279",
        "single touch, x 0 to 4095",
        "protocol A, x 0 to 799",
        "keyboard \"USB Keyboard [test]\"\n    used for media keys\n",
        "remote control \"gpio_ir_recv",
        "accelerometer \"ADXL34x",
        "/dev/dri/card",
    ] {
        assert!(listing.contains(expected), "`{expected}` is not in:\n{listing}");
    }
}

#[test]
fn without_permission_devices_still_names_the_touchscreen_and_record_names_the_fix() {
    let rig = Rig::new();
    let panel = Touchscreen::official();
    let group = nix::unistd::Group::from_name("input").unwrap().unwrap();
    nix::unistd::chown(panel.path(), None, Some(group.gid)).unwrap();
    set_mode(panel.path(), 0o660);
    let listing = succeed(rig.touchchain_as_nobody().arg("devices"));
    assert!(listing.contains("touchscreen \"10-0038 generic ft5x06"), "{listing}");
    let message = refuse(rig.touchchain_as_nobody().arg("record").arg(panel.path()));
    assert!(message.contains("no permission") && message.contains("usermod -aG input"), "{message}");
}

#[test]
fn record_refuses_a_keyboard_and_a_touchscreen_that_is_grabbed() {
    let rig = Rig::new();
    let (keyboard, panel) = (Keys::keyboard(), Touchscreen::official());
    assert!(refuse(rig.touchchain().arg("record").arg(keyboard.path())).contains("Only touchscreens"));
    let _grab = panel.grab().unwrap();
    assert!(refuse(rig.touchchain().arg("record").arg(panel.path())).contains("systemctl stop touchchain"));
}

#[test]
fn evemu_rebuilds_the_device_from_a_recording() {
    let rig = Rig::new();
    let mut panel = Touchscreen::display_2();
    let mut recorder = Process::spawn(rig.touchchain().args(["record", "-o", "tap.evemu"]).arg(panel.path()));
    recorder.expect_log("recording");
    panel.tap((100, 200));
    assert!(recorder.end_with(Signal::SIGINT).success());
    assert!(fs::read_to_string(rig.path("tap.evemu")).unwrap().contains(" 0003 0036 0200"));

    let twin = Process::spawn(Command::new("evemu-device").arg(rig.path("tap.evemu")));
    let announcement = twin.expect_log("/dev/input/");
    let describe = |node: &std::path::Path| {
        let text = succeed(Command::new("evemu-describe").arg(node));
        text.lines().filter(|line| !line.starts_with('#')).map(str::to_owned).collect::<Vec<_>>()
    };
    assert_eq!(describe(announcement.rsplit(' ').next().unwrap().as_ref()), describe(panel.path()));
}
