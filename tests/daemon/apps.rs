//! The library's `App` under a real daemon. The shell's own tests break each rule of the protocol.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::sync::mpsc::{self, Receiver};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use nix::sys::signal::Signal;
use serde_json::Value;
use touchchain::ui::Style;
use touchchain::widgets::{Button, PinLock};
use touchchain::{App, AppError, AppHandle, Color, Place};

use crate::rig::{Daemon, Rig, wait_until};
use crate::{Screenshot, headless};

const SCENE: &str = r##"
background = "#204060"

[[view]]
kind = "button"
frame = [20, 20, 200, 100]
on_tap = { launch = "sample" }
"##;
/// Only a bound on how long a failure takes.
const PATIENCE: Duration = Duration::from_secs(60);
const HOME: u32 = 0x204060;
const GREEN: u32 = 0x108040;

#[derive(Debug, PartialEq)]
enum Heard {
    Place(Place),
    Tap,
}

/// A green screen with one button, on a thread of its own.
struct Sample {
    handle: AppHandle,
    heard: Receiver<Heard>,
    thread: JoinHandle<Result<(), AppError>>,
}

impl Sample {
    fn start(rig: &Rig) -> Self {
        let (socket, (places, heard), (handles, handle)) =
            (rig.path("socket"), mpsc::channel(), mpsc::channel());
        let thread = thread::spawn(move || {
            let taps = places.clone();
            let app = App::new("sample")
                .socket(socket)
                .on_place(move |_, place| drop(places.send(Heard::Place(place))));
            handles.send(app.handle()).unwrap();
            app.run(|window| {
                window.set_style(window.root(), Style::new().color(Color::hex(GREEN)));
                let button = window.add(window.root(), Button::new("Tap"));
                window.set_frame(button, [20, 20, 200, 100]);
                window.on_tap(button, move |_| drop(taps.send(Heard::Tap)));
            })
        });
        Self { handle: handle.recv().unwrap(), heard, thread }
    }

    fn in_front(rig: &Rig, daemon: &Daemon<'_>) -> Self {
        let app = Self::start(rig);
        app.expect(Heard::Place(Place::Front));
        wait_until("the app shows", || Screenshot::of(daemon).pixel(5, 300) == GREEN);
        app
    }

    #[track_caller]
    fn expect(&self, next: Heard) {
        assert_eq!(self.heard.recv_timeout(PATIENCE), Ok(next));
    }

    fn quit(self) {
        self.handle.quit();
        self.thread.join().unwrap().unwrap();
        assert!(!self.handle.update(|_| {}));
    }
}

#[test]
fn an_app_gets_the_taps_while_in_front_and_gives_way_to_home_when_it_quits() {
    let rig = Rig::new();
    let daemon = headless(&rig, SCENE).start();
    let app = Sample::in_front(&rig, &daemon);
    assert_eq!(daemon.status()["foreground"], "sample");
    daemon.ctl(&["tap", "100", "60"]);
    app.expect(Heard::Tap);

    daemon.ctl(&["home"]);
    app.expect(Heard::Place(Place::Back));
    assert_eq!(Screenshot::of(&daemon).pixel(5, 300), HOME);
    daemon.ctl(&["tap", "100", "60"]);
    app.expect(Heard::Place(Place::Front));
    assert_eq!(app.heard.try_recv().ok(), None);

    app.quit();
    wait_until("home is back", || daemon.status()["foreground"].is_null());
    assert_eq!(Screenshot::of(&daemon).pixel(5, 300), HOME);
}

#[test]
fn another_thread_can_change_the_window() {
    let rig = Rig::new();
    let daemon = headless(&rig, SCENE).start();
    let app = Sample::in_front(&rig, &daemon);
    assert!(app.handle.update(|window| window.set_style(window.root(), Style::new().color(Color::WHITE))));
    wait_until("the change shows", || Screenshot::of(&daemon).pixel(5, 300) == 0xffffff);
    app.quit();
}

#[test]
fn an_app_comes_back_after_the_daemon_is_killed_and_fits_the_new_screen() {
    let rig = Rig::new();
    let mut daemon = headless(&rig, SCENE).start();
    let app = Sample::in_front(&rig, &daemon);
    for (size, corner) in [("800x480", (799, 479)), ("1280x720", (1279, 719))] {
        daemon.end_with(Signal::SIGKILL);
        app.expect(Heard::Place(Place::Back));
        daemon = headless(&rig, SCENE).args(&["--size", size]).start();
        app.expect(Heard::Place(Place::Front));
        wait_until("the app shows", || Screenshot::of(&daemon).pixel(corner.0, corner.1) == GREEN);
        daemon.ctl(&["tap", "100", "60"]);
        app.expect(Heard::Tap);
    }
    app.quit();
}

#[test]
fn the_waking_tap_does_not_reach_an_app() {
    let rig = Rig::new();
    let daemon = headless(&rig, SCENE).start();
    let app = Sample::in_front(&rig, &daemon);
    daemon.ctl(&["set", "screen.on", "false"]);
    assert_eq!(Screenshot::of(&daemon).pixel(5, 300), 0);
    daemon.ctl(&["tap", "100", "60"]);
    assert_eq!(Screenshot::of(&daemon).pixel(5, 300), GREEN);
    daemon.ctl(&["home"]);
    app.expect(Heard::Place(Place::Back));
    app.quit();
}

#[test]
fn the_pin_lock_sends_an_app_to_the_back_and_no_launch_gets_past_it() {
    let rig = Rig::new();
    let daemon = headless(&rig, &format!("{SCENE}[lock]\npin = '1234'\nafter = 1")).start();
    let app = Sample::start(&rig);
    wait_until("the panel locks with the app connected", || {
        let status = daemon.status();
        status["locked"] == true && status["apps"][0] == "sample"
    });
    daemon.ctl(&["launch", "sample"]);
    daemon.ctl(&["tap", "100", "60"]);
    assert_eq!(daemon.status()["foreground"], Value::Null);
    assert_ne!(Screenshot::of(&daemon).pixel(5, 300), GREEN);
    assert!(app.heard.try_iter().all(|heard| heard != Heard::Tap));
    app.quit();
}

#[test]
fn a_second_copy_of_an_app_ends_with_the_daemons_reason() {
    let rig = Rig::new();
    let daemon = headless(&rig, SCENE).start();
    let first = Sample::in_front(&rig, &daemon);
    let error = Sample::start(&rig).thread.join().unwrap().unwrap_err();
    assert!(error.to_string().contains("`sample` is already connected"), "{error}");
    first.quit();
}

#[test]
fn an_app_that_talks_nonsense_is_told_why_it_is_dropped_and_home_returns() {
    let rig = Rig::new();
    let daemon = headless(&rig, SCENE).start();
    let mut stream = UnixStream::connect(rig.path("socket")).unwrap();
    stream.write_all(b"{\"version\":1,\"command\":\"app\",\"name\":\"rogue\"}\n").unwrap();
    let mut lines = BufReader::new(stream.try_clone().unwrap()).lines().map_while(Result::ok);
    assert!(lines.any(|line| line.contains("draw")));
    stream.write_all(b"{\"version\":1,\"command\":\"watch\"}\n").unwrap();
    assert!(lines.last().unwrap().starts_with("{\"error\":\"a line is not a `frame`"));
    assert_eq!(daemon.status()["foreground"], Value::Null);
    assert!(daemon.log().contains("disconnected the app `rogue`"));
}

#[test]
fn an_app_that_the_daemon_started_ends_with_it() {
    let script = "trap 'echo > ended; exit' TERM; echo > started; while sleep 0.1; do :; done";
    let rig = Rig::new();
    let mut daemon = headless(&rig, SCENE)
        .config(&format!("[[app]]\nname = 'sample'\nrun = ['sh', '-c', \"{script}\"]"))
        .start();
    daemon.ctl(&["tap", "100", "60"]);
    wait_until("it starts", || rig.path("started").exists());
    daemon.end_with(Signal::SIGTERM);
    wait_until("it ends", || rig.path("ended").exists());
}

#[test]
fn taps_on_an_apps_pin_pad_stay_out_of_the_daemons_trace() {
    let rig = Rig::new();
    let daemon = headless(&rig, SCENE).start();
    let app = Sample::in_front(&rig, &daemon);
    daemon.ctl(&["tap", "700", "400"]);
    app.handle.update(|window| {
        PinLock::new("1234").show(window, |_| {});
    });
    wait_until("the pad shows", || Screenshot::of(&daemon).pixel(5, 300) != GREEN);
    daemon.ctl(&["tap", "400", "240"]);
    daemon.ctl(&["home"]);
    daemon.ctl(&["tap", "600", "400"]);
    let trace = std::fs::read_to_string(rig.path("trace.jsonl")).unwrap();
    assert_eq!([700, 400, 600].map(|x| trace.contains(&format!("\"x\":{x}"))), [true, false, true]);
    app.quit();
}
