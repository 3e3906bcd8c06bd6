//! The paint example, under the daemon and by itself.

use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use serde_json::{Value, json};

use crate::rig::{Card, Daemon, Picture, Process, Rig, Touchscreen, eventually, wait_until};

const HOME: u32 = 0x204060;
const PAPER: u32 = 0xf6f1e7;
const INKS: [u32; 10] =
    [0xe5484d, 0x3d7eff, 0x30a46c, 0xf5a524, 0x8e4ec6, 0x12a5b8, 0xe93d9c, 0x7c5a3c, 0x8db600, 0x2a3440];
const CORNER: (u32, u32) = (5, 5);
const LAUNCHER: (i32, i32) = (100, 100);
const SCENE: &str = r##"
format = 1
background = "#204060"

[[view]]
id = "launcher"
kind = "button"
frame = [20, 20, 160, 160]
on_tap = { launch = "paint" }
"##;

fn paint_program() -> String {
    env::var("TOUCHCHAIN_PAINT").expect("run the system tests with tests/system/run")
}

fn paint_by_hand(rig: &Rig) -> Process {
    Process::spawn(Command::new(paint_program()).env("TOUCHCHAIN_SOCKET", rig.path("socket")))
}

/// Starts the daemon, and taps the button that launches paint.
fn launch_paint<'a>(rig: &'a Rig, panel: &mut Touchscreen) -> (Daemon<'a>, Pid) {
    let daemon =
        rig.daemon(SCENE).config(&format!("[[app]]\nname = 'paint'\nrun = ['{}']", paint_program())).start();
    Picture::expect(&[(CORNER, HOME)]);
    panel.tap(LAUNCHER);
    let pid = daemon.expect_log("started the app `paint`").rsplit(' ').next().unwrap().parse().unwrap();
    Picture::expect(&[(CORNER, PAPER)]);
    (daemon, Pid::from_raw(pid))
}

#[track_caller]
fn expect_foreground(daemon: &Daemon, name: Value) {
    eventually(|| match daemon.status()["foreground"].take() {
        found if found == name => Ok(()),
        found => Err(format!("the foreground is {found}, not {name}")),
    });
}

fn swipe_home(panel: &mut Touchscreen, finger: i32) {
    panel.press(finger, (700, 477));
    panel.slide(&[(finger, (700, 300))], 6);
    panel.lift(finger);
}

fn start_a_stroke(panel: &mut Touchscreen) {
    panel.press(0, (300, 240));
    panel.slide(&[(0, (500, 240))], 5);
    Picture::expect(&[((400, 240), INKS[0])]);
}

/// Ends the stroke on the launcher, which must see nothing of it.
fn end_the_stroke_unseen(daemon: &Daemon, panel: &mut Touchscreen) {
    let touches_at_home = daemon.trace.all(json!({"type": "touch"})).len();
    panel.slide(&[(0, LAUNCHER)], 3);
    panel.lift(0);
    daemon.trace.expect(json!({"type": "contact", "id": 2, "phase": "ended"}));
    expect_foreground(daemon, Value::Null);
    assert_eq!(daemon.trace.all(json!({"type": "touch"})).len(), touches_at_home);
}

#[test]
fn paint_is_launched_from_home_draws_and_keeps_its_picture_over_a_swipe_home() {
    let (rig, mut panel) = (Rig::new(), Touchscreen::official());
    let (daemon, _) = launch_paint(&rig, &mut panel);
    expect_foreground(&daemon, json!("paint"));
    start_a_stroke(&mut panel);
    panel.lift(0);
    panel.tap(LAUNCHER);
    let drawing = [((400, 240), INKS[0]), ((100, 100), INKS[1]), (CORNER, PAPER)];
    Picture::expect(&drawing);
    daemon.expect_sleep(Duration::from_secs(1));

    swipe_home(&mut panel, 0);
    Picture::expect(&[(CORNER, HOME), ((400, 240), HOME)]);
    assert_eq!(daemon.trace.all(json!({"type": "action", "view": "launcher"})).len(), 1);
    panel.tap(LAUNCHER);
    Picture::expect(&drawing);
}

#[test]
fn killing_paint_in_mid_stroke_brings_home_back_and_it_can_be_launched_again() {
    let (rig, mut panel) = (Rig::new(), Touchscreen::official());
    let (daemon, paint) = launch_paint(&rig, &mut panel);
    start_a_stroke(&mut panel);
    kill(paint, Signal::SIGKILL).unwrap();
    Picture::expect(&[((400, 240), HOME)]);
    end_the_stroke_unseen(&daemon, &mut panel);

    daemon.expect_log("SIGKILL");
    panel.tap(LAUNCHER);
    Picture::expect(&[(CORNER, PAPER), ((400, 240), PAPER)]);
}

#[test]
fn paint_stopped_in_mid_stroke_can_be_swiped_away_and_carries_on_when_continued() {
    let (rig, mut panel) = (Rig::new(), Touchscreen::official());
    let (daemon, paint) = launch_paint(&rig, &mut panel);
    start_a_stroke(&mut panel);
    kill(paint, Signal::SIGSTOP).unwrap();
    wait_until("paint stops", || {
        fs::read_to_string(format!("/proc/{paint}/status")).unwrap().contains("(stopped)")
    });
    panel.slide(&[(0, (500, 400))], 150);
    swipe_home(&mut panel, 1);
    Picture::expect(&[(CORNER, HOME)]);
    end_the_stroke_unseen(&daemon, &mut panel);

    kill(paint, Signal::SIGCONT).unwrap();
    panel.tap(LAUNCHER);
    Picture::expect(&[((400, 240), INKS[0]), ((500, 390), INKS[0]), ((100, 100), PAPER)]);
}

#[test]
fn with_no_daemon_paint_opens_the_devices_itself_and_ten_fingers_draw() {
    let (rig, mut panel) = (Rig::new(), Touchscreen::official());
    let mut paint = paint_by_hand(&rig);
    Picture::expect(&[(CORNER, PAPER)]);
    let column = |finger: i32| 60 + 70 * finger;
    (0..10).for_each(|finger| panel.press(finger, (column(finger), 100)));
    panel.slide(&Vec::from_iter((0..10).map(|finger| (finger, (column(finger), 400)))), 10);
    let lines = (0..10).map(|finger| ((column(finger) as u32, 385), INKS[finger as usize]));
    Picture::expect(&Vec::from_iter(lines)).save();

    paint.expect_sleep(Duration::from_secs(1));
    assert!(paint.end_with(Signal::SIGTERM).success());
}

#[test]
fn paint_is_rotated_with_the_panel_and_comes_back_after_the_daemon_is_killed() {
    let Some(rig) = Rig::in_guest() else { return };
    let (_cards, mut panel) = (Card::only(&[Card::Portrait]), Touchscreen::display_2());
    let start = || rig.daemon(SCENE).args(&["--rotate", "90"]).start();
    let mut daemon = start();
    let _paint = paint_by_hand(&rig);
    Card::Portrait.expect(&[(CORNER, PAPER), ((714, 1274), PAPER)]);
    panel.tap((200, 900));
    Card::Portrait.expect(&[((200, 900), INKS[0])]);

    daemon.end_with(Signal::SIGKILL);
    let daemon = start();
    expect_foreground(&daemon, json!("paint"));
    Card::Portrait.expect(&[((200, 900), INKS[0])]);
    // The scene's bottom edge is the panel's left.
    panel.press(0, (2, 640));
    panel.slide(&[(0, (200, 640))], 6);
    Card::Portrait.expect(&[(CORNER, HOME)]);
}
