//! Displays that come, go and are shared, and the console behind them.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use nix::sys::signal::Signal;
use serde_json::{Value, json};

use crate::rig::*;
use crate::scenes::*;
use crate::touch::{Lamp, contact, lamp_tap};

const CONSOLE_GREEN: u32 = 0x00aa00;

#[track_caller]
fn expect_display(daemon: &Daemon, field: &str, value: impl Into<Value>) {
    let value = value.into();
    eventually(|| {
        let display = daemon.status()["display"].take();
        (display[field] == value).then_some(()).ok_or(format!("{field} is not {value} in {display}"))
    });
}

fn fill_with_green(terminal: u8) {
    fs::write(format!("/dev/tty{terminal}"), "\x1b[42m\x1b[2J\x1b[0m").unwrap();
}

fn switch_to(terminal: u8) {
    succeed(Command::new("busybox").args(["timeout", "60", "busybox", "chvt", &terminal.to_string()]));
}

/// Dropping it leaves the first terminal in front, and empty.
struct Terminals;

impl Drop for Terminals {
    fn drop(&mut self) {
        fs::write("/dev/tty1", "\x1b[2J").unwrap();
        switch_to(1);
    }
}

/// While it lives the card's node is gone, so that its framebuffer is all there is.
struct HiddenCard(PathBuf);

impl HiddenCard {
    const HIDING_PLACE: &str = "/dev/hidden-card";

    fn new(card: Card) -> Self {
        let node = card.node();
        fs::rename(&node, Self::HIDING_PLACE).unwrap();
        Self(node)
    }
}

impl Drop for HiddenCard {
    fn drop(&mut self) {
        fs::rename(Self::HIDING_PLACE, &self.0).unwrap();
    }
}

#[test]
fn a_framebuffer_with_no_card_shows_the_scene_at_16_and_at_32_bits() {
    let Some(rig) = Rig::in_guest() else { return };
    for (card, format) in [(Card::Landscape, "xrgb8888"), (Card::Cirrus, "rgb565")] {
        // With no other card, this one's framebuffer gets the console, which starts its scan-out.
        let _none = Card::only(&[]);
        card.plug();
        let _hidden = HiddenCard::new(card);
        let daemon = rig.daemon(PANEL).start();
        expect_display(&daemon, "backend", "fbdev");
        expect_display(&daemon, "format", format);
        card.expect(&LANDMARKS);
    }
}

#[test]
fn a_card_that_comes_late_takes_over_from_a_framebuffer() {
    let Some(rig) = Rig::in_guest() else { return };
    let mut panel = Touchscreen::official();
    let hidden = HiddenCard::new(Card::Landscape);
    let daemon = rig.daemon(PANEL).start();
    expect_display(&daemon, "backend", "fbdev");
    let lamp = Lamp::at_rest();
    panel.press(0, ON_LAMP);
    lamp.expect_highlight();

    drop(hidden);
    expect_display(&daemon, "backend", "atomic");
    daemon.trace.expect(contact("cancelled", ON_LAMP));
    lamp.expect_rest();
}

#[test]
fn when_its_card_vanishes_the_picture_moves_to_another_of_another_size() {
    let Some(rig) = Rig::in_guest() else { return };
    let daemon = rig.daemon(PANEL).start();
    Picture::expect(&LANDMARKS);
    let _cards = Card::only(&[Card::Portrait]);
    Card::Portrait.expect(&[((0, 0), RED), ((719, 1279), BACKGROUND)]);
    expect_display(&daemon, "size", "720x1280");
}

#[test]
fn a_pulled_cable_is_waited_for_asleep() {
    let Some(rig) = Rig::in_guest() else { return };
    let name = Card::Landscape.node().file_name().unwrap().to_owned();
    let card = PathBuf::from("/sys/class/drm").join(name);
    let mut entries = fs::read_dir(&card).unwrap().flatten();
    let status =
        entries.find_map(|entry| Some(entry.path().join("status")).filter(|it| it.exists())).unwrap();
    let set_cable = |state| {
        fs::write(&status, state).unwrap();
        fs::write(card.join("uevent"), "change").unwrap();
    };
    let daemon = rig.daemon(PANEL).start();
    Picture::expect(&LANDMARKS);

    set_cable("off");
    daemon.expect_log("is disconnected");
    daemon.expect_sleep(Duration::from_secs(2));
    set_cable("detect");
    expect_display(&daemon, "state", "attached");
    Picture::expect(&LANDMARKS);
}

#[test]
fn an_unprivileged_daemon_waits_out_another_master_and_says_so_once() {
    let Some(rig) = Rig::in_guest() else { return };
    let nodes = [Card::Landscape.node(), "/dev/fb0".into()];
    nodes.iter().for_each(|node| set_mode(node, 0o666));
    let master = File::open(&nodes[0]).unwrap();
    let daemon = rig.daemon(PANEL).by_nobody().start();
    daemon.expect_log("another program holds the display");
    // The framebuffer is there for the taking, and is left alone.
    expect_display(&daemon, "state", "waiting");
    let before = daemon.wake_ups();
    wait_until("it has tried a few times", || daemon.wake_ups() > before + 5);

    drop(master);
    Picture::expect(&LANDMARKS);
    nodes.iter().for_each(|node| set_mode(node, 0o600));
    assert_eq!(daemon.log().matches("another program holds").count(), 1);
}

#[test]
fn a_switch_of_terminal_cancels_the_touch_and_the_picture_returns_with_its_terminal() {
    let Some(rig) = Rig::in_guest() else { return };
    let _terminals = Terminals;
    let mut panel = Touchscreen::official();
    for backend in ["atomic", "fbdev"] {
        let daemon = rig.daemon(PANEL).config(&format!("display.backend = '{backend}'")).start();
        let lamp = Lamp::at_rest();
        panel.press(0, ON_LAMP);
        lamp.expect_highlight();

        fill_with_green(2);
        switch_to(2);
        Picture::expect(&[((400, 240), CONSOLE_GREEN)]);
        daemon.trace.expect(json!({"type": "touch", "view": "lamp", "phase": "cancelled"}));
        expect_display(&daemon, "state", "suspended");
        panel.lift(0);

        switch_to(1);
        Picture::expect(&LANDMARKS);
        lamp.expect_rest();
        assert!(daemon.trace.all(lamp_tap()).is_empty());
        panel.tap(ON_LAMP);
        daemon.trace.expect(lamp_tap());
    }
}

#[test]
fn after_kill_9_the_next_daemon_gives_back_the_console_and_its_keyboard() {
    let Some(rig) = Rig::in_guest() else { return };
    let _terminals = Terminals;
    let keyboard = Keys::keyboard();
    let login = Process::spawn(Command::new("sed").args(["-u", "s/^/read /", "/dev/tty1"]));
    wait_until("the terminal is being read", || login.descriptors() > 3);
    for signal in [Signal::SIGKILL, Signal::SIGTERM] {
        let mut daemon = rig.daemon(PANEL).start();
        Picture::expect(&LANDMARKS);
        keyboard.play("A ENTER");
        daemon.end_with(signal);
    }
    keyboard.play("B ENTER");
    assert_eq!(login.expect_log("read "), "read b");
    fill_with_green(1);
    Picture::expect(&[((400, 240), CONSOLE_GREEN)]);
}

#[test]
fn started_from_a_shell_on_the_console_it_ends_on_ctrl_c_and_other_keys_never_reach_the_shell() {
    let Some(rig) = Rig::in_guest() else { return };
    let _terminals = Terminals;
    let keyboard = Keys::keyboard();
    rig.write("scene.toml", PANEL);
    // With `noflsh`, the kernel does not discard the typed line by itself at Ctrl+C.
    let script = r#"exec <>/dev/tty3; stty noflsh; trap : INT
        "$0" run --scene scene.toml --socket socket; echo "status $?"; read -r line; echo "read $line""#;
    let touchchain = rig.touchchain();
    let mut shell = Command::new("setsid");
    shell.args(["bash", "-c", script]).arg(touchchain.get_program()).current_dir(rig.path(""));
    let shell = Process::spawn(shell.env("STATE_DIRECTORY", rig.path("state")));
    Picture::expect(&LANDMARKS);
    wait_until("its terminal is in front", || fs::read("/sys/class/tty/tty0/active").unwrap() == b"tty3\n");

    keyboard.play("A ENTER +LEFTCTRL C -LEFTCTRL");
    shell.expect_log("status 0");
    wait_until("the first terminal is back", || fs::read("/sys/class/tty/tty0/active").unwrap() == b"tty1\n");
    switch_to(3);
    keyboard.play("B ENTER");
    assert_eq!(shell.expect_log("read "), "read b");
}
