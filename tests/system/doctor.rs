//! `touchchain doctor`, on a sound machine and on broken ones.

use std::fs::{self, File};
use std::process::Command;

use crate::rig::*;
use crate::scenes::*;

/// The faults that it prints, each as one line with its fix.
#[track_caller]
fn faults(mut doctor: Command, arguments: &[&str]) -> Vec<String> {
    let output = doctor.arg("doctor").args(arguments).output().unwrap();
    let report = String::from_utf8(output.stdout).unwrap();
    println!("{report}");
    let joined = report.replace("\n ", " ");
    let faults: Vec<_> = joined.lines().filter(|line| line.starts_with("FAULT")).map(str::to_owned).collect();
    assert_eq!(output.status.code(), Some(faults.len().min(1) as i32));
    assert!(faults.iter().all(|fault| fault.contains("fix: ")));
    faults
}

#[track_caller]
fn expect_faults(doctor: Command, arguments: &[&str], expected: &[[&str; 2]]) {
    let found = faults(doctor, arguments);
    assert_eq!(found.len(), expected.len(), "{found:#?}");
    for (fault, [cause, fix]) in found.iter().zip(expected) {
        assert!(fault.contains(cause) && fault.contains(fix), "{fault}");
    }
}

#[test]
fn a_sound_machine_has_no_fault_with_or_without_the_daemon_and_its_picture_stays() {
    let Some(rig) = Rig::in_guest() else { return };
    let mut panel = Touchscreen::official();
    expect_faults(rig.touchchain(), &[], &[]);
    let daemon = rig.daemon(PANEL).start();
    Picture::expect(&LANDMARKS);
    expect_faults(rig.touchchain(), &[], &[]);
    panel.tap(ON_LAMP);
    daemon.trace.expect(crate::touch::lamp_tap());
    Picture::expect(&LANDMARKS);
}

#[test]
fn missing_devices_are_faults() {
    let Some(rig) = Rig::in_guest() else { return };
    let _cards = Card::only(&[]);
    expect_faults(rig.touchchain(), &[], &[["no display", "cable"], ["no touchscreen", "dtoverlay"]]);
}

#[test]
fn the_program_that_holds_the_display_is_named() {
    let Some(rig) = Rig::in_guest() else { return };
    let _panel = Touchscreen::official();
    let _master = File::open(Card::Landscape.node()).unwrap();
    let us = format!("process {}", std::process::id());
    expect_faults(rig.touchchain(), &[], &[[&us, "stop that program"]]);
}

#[test]
fn a_user_in_no_group_is_told_each_thing_that_is_closed() {
    let Some(rig) = Rig::in_guest() else { return };
    let _panel = Touchscreen::official();
    fs::create_dir_all(rig.path("backlights/10-0045")).unwrap();
    rig.write("backlights/10-0045/max_brightness", "31");
    rig.write("backlights/10-0045/brightness", "31");
    rig.write("config.toml", "display.backlight_folder = 'backlights'");
    let found = faults(rig.touchchain_as_nobody(), &["--config", "config.toml"]);
    for [cause, fix] in [
        ["not in video", "usermod -aG video nobody"],
        ["no permission to open the display", "usermod -aG video"],
        ["10-0045/brightness", "udev rule"],
        ["ft5x06", "`input` group"],
    ] {
        assert!(
            found.iter().any(|fault| fault.contains(cause) && fault.contains(fix)),
            "{cause}: {found:#?}"
        );
    }
}

#[test]
fn mistakes_in_the_config_and_the_scene_are_given_with_their_lines() {
    let Some(rig) = Rig::in_guest() else { return };
    let _panel = Touchscreen::official();
    rig.write("config.toml", "[display]\nrotate = 45");
    rig.write("scene.toml", "format = 1\n[[view]]\nkind = 'buton'");
    let arguments = ["--config", "config.toml", "--scene", "scene.toml"];
    expect_faults(rig.touchchain(), &arguments, &[["config.toml:2", "180"], ["scene.toml:3", "button"]]);
}
