//! The picture on each kind of display, and touch in step with it.

use std::process::Command;

use nix::sys::signal::Signal;
use serde_json::json;

use crate::rig::*;
use crate::scenes::*;
use crate::touch::{Lamp, contact, lamp_tap};

/// Where a scene's pixel is on a panel of this size, at this rotation.
fn on_panel((x, y): (u32, u32), (width, height): (u32, u32), degrees: u32) -> (u32, u32) {
    match degrees {
        0 => (x, y),
        90 => (width - 1 - y, x),
        180 => (width - 1 - x, height - 1 - y),
        _ => (y, height - 1 - x),
    }
}

fn turned_landmarks(size: (u32, u32), degrees: u32) -> Vec<((u32, u32), u32)> {
    let scene_width = if degrees.is_multiple_of(180) { size.0 } else { size.1 };
    let visible = LANDMARKS.into_iter().filter(|&((x, _), _)| x < scene_width);
    visible.map(|(at, color)| (on_panel(at, size, degrees), color)).collect()
}

/// Presses and releases the button twice, so that each of two buffers is shown with and without the highlight.
#[track_caller]
fn expect_repaints(panel: &mut Touchscreen) {
    let lamp = Lamp::at_rest();
    for _ in 0..2 {
        panel.press(0, ON_LAMP);
        lamp.expect_highlight();
        panel.lift(0);
        lamp.expect_rest();
    }
}

#[test]
fn touch_display_2_turns_picture_and_touch_together_at_every_rotation() {
    const SIZE: (u32, u32) = (720, 1280);
    let Some(rig) = Rig::in_guest() else { return };
    let _cards = Card::only(&[Card::Portrait]);
    let mut panel = Touchscreen::display_2();
    for degrees in [90, 180, 270, 0] {
        let daemon = rig.daemon(PANEL).args(&["--rotate", &degrees.to_string()]).start();
        let face = on_panel((ON_LAMP.0 as u32, ON_LAMP.1 as u32), SIZE, degrees);
        let at_rest = Card::Portrait.expect(&turned_landmarks(SIZE, degrees)).pixel(face).unwrap();

        panel.press(0, (face.0 as i32, face.1 as i32));
        daemon.trace.expect(contact("began", ON_LAMP));
        wait_until("the button under the finger lights up", || !Card::Portrait.picture().has(face, at_rest));
        panel.lift(0);
        daemon.trace.expect(lamp_tap());
        Card::Portrait.expect(&[(face, at_rest)]);
    }
}

#[test]
fn the_connectors_panel_orientation_is_the_default_rotation() {
    let Some(rig) = Rig::in_guest() else { return };
    let _cards = Card::only(&[Card::Cirrus]);
    let mut panel = Touchscreen::official();
    let daemon = rig.daemon(PANEL).config("display.mode = '800x600'").start();
    Card::Cirrus.expect(&turned_landmarks((800, 600), 270));
    // The panel's left side is up, so the scene's top left corner is at its bottom left.
    panel.tap((20, 460));
    daemon.trace.expect(json!({"type": "touch", "view": "red", "phase": "ended"}));
}

#[test]
fn scale_enlarges_picture_and_touch_together() {
    let rig = Rig::new();
    let mut panel = Touchscreen::official();
    let daemon = rig.daemon(PANEL).config("display.scale = 2").start();
    Picture::expect(&[((399, 199), RED), ((400, 199), BACKGROUND), ((399, 200), BACKGROUND)]);
    panel.tap((ON_LAMP.0 * 2, ON_LAMP.1 * 2));
    daemon.trace.expect(contact("began", ON_LAMP));
    daemon.trace.expect(lamp_tap());
}

#[test]
fn atomic_and_legacy_modesetting_both_show_the_scene_and_its_changes() {
    let rig = Rig::new();
    let mut panel = Touchscreen::official();
    for backend in ["atomic", "legacy"] {
        let daemon = rig.daemon(PANEL).config(&format!("display.backend = '{backend}'")).start();
        expect_repaints(&mut panel);
        assert_eq!(daemon.status()["display"]["backend"], backend);
    }
}

#[test]
fn what_is_scanned_out_after_many_small_repaints_equals_the_screenshot() {
    let Some(rig) = Rig::in_guest() else { return };
    let mut panel = Touchscreen::official();
    let daemon = rig.daemon(PANEL).start();
    panel.press(0, (115, 424));
    panel.slide(&[(0, (380, 424))], 20);
    panel.lift(0);
    panel.tap(ON_LAMP);
    daemon.trace.expect(lamp_tap());
    wait_until("the two pictures are equal", || {
        daemon.ctl(&["screenshot", "shot.png"]);
        Picture::read_png(&rig.path("shot.png")) == Picture::on_screen()
    });
}

#[test]
fn an_rgb565_display_shows_the_right_colours() {
    let Some(rig) = Rig::in_guest() else { return };
    let _cards = Card::only(&[Card::Cirrus]);
    let daemon = rig.daemon(PANEL).config("display = { format = 'rgb565', rotate = 0 }").start();
    Card::Cirrus.expect(&LANDMARKS);
    assert_eq!(daemon.status()["display"]["format"], "rgb565");
}

/// None of the guest's drivers pads a dumb buffer, but a framebuffer keeps its pitch when it is narrowed.
#[test]
fn rows_that_are_longer_than_the_picture_do_not_shear_it() {
    struct Narrowed;
    impl Drop for Narrowed {
        fn drop(&mut self) {
            set_width("800");
        }
    }
    fn set_width(width: &str) {
        succeed(Command::new("fbset").args(["-g", width, "480", "800", "480", "32"]));
    }
    let Some(rig) = Rig::in_guest() else { return };
    set_width("750");
    let _narrowed = Narrowed;
    let daemon = rig.daemon(PANEL).config("display.backend = 'fbdev'").start();
    assert_eq!(daemon.status()["display"]["size"], "750x480");
    Picture::expect(&LANDMARKS);
}

#[test]
fn the_console_stays_off_the_screen_and_comes_back_on_sigterm_sigint_and_an_abort() {
    const CONSOLE_GREEN: u32 = 0x00aa00;
    let Some(rig) = Rig::in_guest() else { return };
    let paint_console =
        |color: u8| std::fs::write("/dev/tty1", format!("\x1b[4{color}m\x1b[2J\x1b[0m")).unwrap();
    // A panic in the packaged binary is an abort.
    for signal in [Signal::SIGTERM, Signal::SIGINT, Signal::SIGABRT] {
        paint_console(0);
        let mut daemon = rig.daemon(PANEL).start();
        Picture::expect(&LANDMARKS);
        paint_console(2);
        daemon.status();
        assert!(LANDMARKS.iter().all(|&(at, color)| Picture::on_screen().has(at, color)));

        assert_eq!(daemon.end_with(signal).success(), signal != Signal::SIGABRT);
        Picture::expect(&[((400, 240), CONSOLE_GREEN)]);
        // Only a console that is back in text mode draws anew.
        paint_console(0);
        Picture::expect(&[((400, 240), 0)]);
    }
}

#[test]
fn no_permission_for_the_display_is_said_with_its_fix() {
    let Some(rig) = Rig::in_guest() else { return };
    let daemon = rig.daemon(PANEL).by_nobody().start();
    assert!(daemon.expect_log("no permission to open the display").contains("usermod -aG video"));
}

#[test]
fn no_display_is_said_with_its_fix_and_one_that_comes_later_is_used() {
    let Some(rig) = Rig::in_guest() else { return };
    let _cards = Card::only(&[]);
    let daemon = rig.daemon(PANEL).start();
    assert!(daemon.expect_log("no display was found").contains("cable"));
    Card::Portrait.plug();
    Card::Portrait.expect(&LANDMARKS);
}

#[test]
fn a_display_that_another_program_holds_is_said_with_its_fix_and_taken_when_it_is_free() {
    let Some(rig) = Rig::in_guest() else { return };
    // The first to open a free card is its master.
    let master = std::fs::File::options().read(true).write(true).open(Card::Landscape.node()).unwrap();
    let daemon = rig.daemon(PANEL).start();
    assert!(daemon.expect_log("another program holds the display").contains("stop that program"));
    drop(master);
    Picture::expect(&LANDMARKS);
}
