//! Saving the scene file while the daemon runs.

use std::fs;

use crate::rig::*;
use crate::{Screenshot, headless};

fn coloured(background: u32) -> String {
    format!(
        r##"background = "#{background:06x}"
        value.level.initial = 1
        view = [
            {{ id = "book", kind = "pages", frame = [0, 0, 100, 100] }},
            {{ id = "first", parent = "book" }},
            {{ id = "second", parent = "book" }},
            {{ frame = [350, 200, 100, 80], on_tap = {{ set = "level", to = {background} }} }},
        ]"##
    )
}

fn file(background: u32) -> String {
    format!("format = 1\n{}", coloured(background))
}

#[track_caller]
fn expect_background(daemon: &Daemon<'_>, color: u32) {
    wait_until(&format!("a background of {color:06x}"), || Screenshot::of(daemon).pixel(300, 240) == color);
}

#[test]
fn every_way_of_saving_reloads_and_keeps_values_and_the_page() {
    let rig = Rig::new();
    let daemon = headless(&rig, &coloured(0)).start();
    daemon.ctl(&["set", "level", "42"]);
    daemon.ctl(&["set", "screen.page", "second"]);
    let scene = rig.path("scene.toml");

    for color in [0x110000, 0x220000] {
        fs::rename(rig.write("draft", file(color)), &scene).unwrap();
        expect_background(&daemon, color);
    }
    fs::rename(&scene, rig.path("scene.toml~")).unwrap();
    daemon.status();
    rig.write("scene.toml", file(0x330000));
    expect_background(&daemon, 0x330000);
    rig.write("scene.toml", file(0x440000));
    expect_background(&daemon, 0x440000);
    assert_eq!([daemon.ctl(&["get", "level"]), daemon.ctl(&["get", "screen.page"])], ["42", "second"]);
}

#[test]
fn a_broken_edit_keeps_the_old_scene_working_and_shows_the_error_until_it_is_mended() {
    let rig = Rig::new();
    let daemon = headless(&rig, &coloured(7)).start();
    let before = Screenshot::of(&daemon);
    rig.write("scene.toml", file(9).replace("background", "backgrund"));
    daemon.expect_log("scene.toml:2");
    wait_until("the error shows", || Screenshot::of(&daemon) != before);
    assert!(refuse(&mut daemon.ctl_command(&["reload"])).contains("did you mean `background`"));
    daemon.ctl(&["tap", "400", "240"]);
    daemon.expect_value("level", "7");

    rig.write("scene.toml", file(7));
    wait_until("the error goes", || Screenshot::of(&daemon) == before);
}

#[test]
fn an_image_that_comes_late_or_is_replaced_is_shown() {
    let rig = Rig::new();
    let save = |color: u32| {
        let mut png = Vec::new();
        let mut encoder = png::Encoder::new(&mut png, 8, 8);
        encoder.set_color(png::ColorType::Rgb);
        encoder.write_header().unwrap().write_image_data(&color.to_be_bytes()[1..].repeat(64)).unwrap();
        fs::rename(rig.write("draft", png), rig.path("camera.png")).unwrap();
    };
    let daemon = headless(
        &rig,
        "[[view]]\nkind = 'image'\nframe = [250, 190, 100, 100]\npath = 'camera.png'\noptional = true",
    )
    .start();
    for color in [0xff0000, 0x00ff00] {
        save(color);
        expect_background(&daemon, color);
    }
}
