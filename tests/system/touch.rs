//! Fingers on each kind of touchscreen, as far as the trace and the pixels.

use std::time::Duration;

use serde_json::{Value, json};

use crate::rig::*;
use crate::scenes::*;

pub fn lamp_tap() -> Value {
    json!({"type": "action", "view": "lamp", "event": "tap"})
}

pub fn contact(phase: &str, (x, y): (i32, i32)) -> Value {
    json!({"type": "contact", "phase": phase, "x": x, "y": y})
}

/// Touches the blue view and waits for that, so whatever the panel said before has been dealt with.
#[track_caller]
pub fn catch_up(panel: &mut Touchscreen, daemon: &Daemon) {
    panel.press(9, (500, 50));
    panel.lift(9);
    daemon.trace.expect(json!({"type": "touch", "view": "blue", "phase": "ended"}));
}

/// Watches the button's face.
pub struct Lamp {
    at_rest: u32,
}

impl Lamp {
    const FACE: (u32, u32) = (ON_LAMP.0 as u32, ON_LAMP.1 as u32);

    pub fn at_rest() -> Self {
        Self { at_rest: Picture::expect(&LANDMARKS).pixel(Self::FACE).unwrap() }
    }

    #[track_caller]
    pub fn expect_highlight(&self) {
        wait_until("the button is highlighted", || !Picture::on_screen().has(Self::FACE, self.at_rest));
    }

    #[track_caller]
    pub fn expect_rest(&self) {
        Picture::expect(&[(Self::FACE, self.at_rest)]);
    }
}

#[test]
fn a_finger_on_the_official_panel_highlights_a_button_and_fires_it_on_lifting() {
    let rig = Rig::new();
    let mut panel = Touchscreen::official();
    let daemon = rig.daemon(PANEL).start();
    let lamp = Lamp::at_rest();

    panel.press(0, ON_LAMP);
    daemon.trace.expect(contact("began", ON_LAMP));
    daemon
        .trace
        .expect(json!({"type": "touch", "id": 1, "phase": "began", "view": "lamp", "handled_by": "lamp"}));
    lamp.expect_highlight();
    assert_eq!(daemon.trace.all(lamp_tap()).len(), 0);

    panel.lift(0);
    let time = daemon.trace.expect(lamp_tap())["t"].as_f64().unwrap();
    assert!(time > 0.0 && time < 1e6, "{time} is not on the daemon's clock");
    lamp.expect_rest();
}

#[test]
fn a_finger_dragged_off_a_button_stays_latched_to_it_and_fires_nothing() {
    let rig = Rig::new();
    let mut panel = Touchscreen::official();
    let daemon = rig.daemon(PANEL).start();
    let lamp = Lamp::at_rest();

    panel.press(0, ON_LAMP);
    lamp.expect_highlight();
    panel.slide(&[(0, (550, 50))], 5);
    lamp.expect_rest();
    panel.slide(&[(0, ON_LAMP)], 5);
    lamp.expect_highlight();
    panel.slide(&[(0, (550, 50))], 5);
    panel.lift(0);
    catch_up(&mut panel, &daemon);

    let mut views = daemon.trace.column(json!({"type": "touch", "id": 1}), "view");
    views.dedup();
    assert_eq!(views, ["lamp"]);
    assert_eq!(daemon.trace.all(lamp_tap()).len(), 0);
}

#[test]
fn ten_fingers_press_ten_buttons_at_once() {
    let rig = Rig::new();
    let corner = |key: i32| (10 + key % 5 * 140, 20 + key / 5 * 200);
    let inside = |key| (corner(key).0 + 30, corner(key).1 + 30);
    let button = |key| {
        let (x, y) = corner(key);
        format!("[[view]]\nid = 'key{key}'\nkind = 'button'\nframe = [{x}, {y}, 120, 160]\n")
    };
    let scene = format!("format = 1\nbackground = '#102030'\n{}", (0..10).map(button).collect::<String>());
    let mut panel = Touchscreen::official();
    let daemon = rig.daemon(&scene).start();
    let faces = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9].map(inside).map(|(x, y)| (x as u32, y as u32));
    let at_rest = Picture::expect(&[((0, 0), BACKGROUND)]).pixel(faces[0]).unwrap();

    panel.update(&(0..10).map(|key| (key, Some(inside(key)))).collect::<Vec<_>>());
    wait_until("all ten are highlighted", || {
        let picture = Picture::on_screen();
        faces.iter().all(|&face| !picture.has(face, at_rest))
    });
    for key in [3, 9, 0, 5, 1, 8, 2, 7, 4, 6] {
        panel.lift(key);
        daemon.trace.expect(json!({"type": "action", "view": format!("key{key}"), "event": "tap"}));
    }
    Picture::expect(&faces.map(|face| (face, at_rest)));
}

#[test]
fn a_slider_follows_its_finger_while_another_taps_a_button() {
    let rig = Rig::new();
    let mut panel = Touchscreen::official();
    let daemon = rig.daemon(PANEL).start();
    panel.press(1, (115, 424));
    panel.slide(&[(1, (300, 424))], 4);
    panel.tap(ON_LAMP);
    daemon.trace.expect(lamp_tap());
    panel.slide(&[(1, (700, 300))], 4);
    daemon.expect_value("level", "100");
}

#[test]
fn taps_that_arrive_in_one_read_all_count_even_on_one_spot() {
    let rig = Rig::new();
    let mut panel = Touchscreen::official();
    let daemon = rig.daemon(PANEL).start();
    daemon.while_stopped(|| (0..20).for_each(|_| panel.tap(ON_LAMP)));
    catch_up(&mut panel, &daemon);
    assert_eq!(daemon.trace.all(lamp_tap()).len(), 20);
}

#[test]
fn a_protocol_a_panel_keeps_two_fingers_apart_and_lifts_by_its_button_alone() {
    let rig = Rig::new();
    let mut panel = Touchscreen::protocol_a();
    let daemon = rig.daemon(PANEL).start();
    panel.press(0, ON_LAMP);
    panel.press(1, (450, 50));
    panel.slide(&[(1, (550, 60))], 3);
    panel.lift(1);
    panel.lift(0);
    assert_eq!(daemon.trace.expect(contact("ended", (550, 60)))["id"], 2);
    assert_eq!(daemon.trace.expect(contact("ended", ON_LAMP))["id"], 1);
    daemon.trace.expect(lamp_tap());
}

#[test]
fn a_resistive_panel_lines_up_once_its_axes_are_swapped_inverted_and_ranged() {
    let Some(rig) = Rig::in_guest() else { return };
    let mut panel = Touchscreen::resistive();
    let settings = "[touch]\nswap_xy = true\ninvert_y = true\nx_range = [200, 2599]\ny_range = [100, 3299]";
    let daemon = rig.daemon(PANEL).config(settings).start();
    panel.tap((2599 - ON_LAMP.1 * 5, 100 + ON_LAMP.0 * 4));
    daemon.trace.expect(contact("began", ON_LAMP));
    daemon.trace.expect(lamp_tap());
}

#[test]
fn junk_and_a_finger_that_was_down_at_the_start_press_nothing() {
    let rig = Rig::new();
    let mut panel = Touchscreen::official();
    panel.press(3, ON_LAMP);
    let daemon = rig.daemon(PANEL).start();
    panel.lift(3);
    panel.tap((-1866, -2763));
    catch_up(&mut panel, &daemon);
    assert_eq!(daemon.trace.column(json!({"type": "contact", "phase": "began"}), "x"), [500]);
}

#[test]
fn the_first_tap_may_repeat_the_slot_and_the_place_of_one_before_the_start() {
    let rig = Rig::new();
    let mut panel = Touchscreen::official();
    panel.press(3, ON_LAMP);
    panel.lift(3);
    let daemon = rig.daemon(PANEL).start();
    // The kernel now sends a tracking id and nothing else.
    panel.press(3, ON_LAMP);
    panel.lift(3);
    daemon.trace.expect(lamp_tap());
}

#[test]
fn after_a_real_overflow_the_lost_lift_is_a_cancel_and_the_held_finger_goes_on() {
    let rig = Rig::new();
    let mut panel = Touchscreen::official();
    let daemon = rig.daemon(PANEL).start();
    let lamp = Lamp::at_rest();
    panel.update(&[(0, Some(ON_LAMP)), (4, Some((20, 20)))]);
    lamp.expect_highlight();

    daemon.while_stopped(|| {
        panel.lift(0);
        (0..2000).for_each(|step| panel.press(4, (20 + step % 100, 20 + step % 50)));
        panel.press(4, (150, 80));
    });
    daemon.expect_log("dropped events");
    assert_eq!(daemon.trace.expect(contact("cancelled", ON_LAMP))["id"], 1);
    assert_eq!(daemon.trace.expect(contact("moved", (150, 80)))["id"], 2);
    lamp.expect_rest();

    panel.lift(4);
    assert_eq!(daemon.trace.expect(contact("ended", (150, 80)))["id"], 2);
    assert_eq!(daemon.trace.all(json!({"type": "contact", "phase": "began"})).len(), 2);
    assert_eq!(daemon.trace.all(lamp_tap()).len(), 0);
    panel.tap(ON_LAMP);
    daemon.trace.expect(lamp_tap());
}

#[test]
fn the_daemon_never_wakes_while_idle_or_while_a_finger_rests() {
    const SPAN: Duration = Duration::from_secs(4);
    let rig = Rig::new();
    let mut panel = Touchscreen::official();
    let _silent = (Keys::remote(), Accelerometer::new());
    let daemon = rig.daemon(PANEL).start();
    panel.press(0, ON_LAMP);
    daemon.trace.expect(contact("began", ON_LAMP));
    daemon.expect_sleep(SPAN);
    panel.lift(0);
    daemon.trace.expect(lamp_tap());
    daemon.expect_sleep(SPAN);
}
