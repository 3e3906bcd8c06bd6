//! The events that start at the first responder: typing, media keys and shakes.

use std::fs;

use serde_json::json;

use crate::rig::*;

const FORM: &str = r#"
format = 1
on_shake = { set = "heard", to = "shake" }
on_remote = { toggle_play_pause = { set = "heard", to = "toggle" }, next_track = { set = "heard", to = "next" } }

[value.heard]
initial = "nothing"

[[view]]
id = "name"
kind = "text_field"
frame = [20, 20, 400, 48]
bind = "name"

[[view]]
id = "secret"
kind = "text_field"
frame = [20, 90, 400, 48]
password = true
"#;

fn focus(daemon: &Daemon, view: &str, y: &str) {
    daemon.ctl(&["tap", "200", y]);
    daemon.trace.expect(json!({"type": "focus", "view": view}));
}

#[test]
fn a_keyboard_types_into_the_focused_field_by_its_layout() {
    let rig = Rig::new();
    let keyboard = Keys::keyboard();
    let daemon = rig.daemon(FORM).config("keyboard = { enabled = true, layout = 'de' }").start();
    focus(&daemon, "name", "44");
    keyboard.play("+LEFTSHIFT Y -LEFTSHIFT O EQUAL E X BACKSPACE +RIGHTALT Q -RIGHTALT SEMICOLON ENTER");
    daemon.expect_value("name", "Zoé@ö");
}

#[test]
fn what_is_typed_into_a_password_field_is_neither_traced_nor_logged() {
    let rig = Rig::new();
    let keyboard = Keys::keyboard();
    let daemon = rig.daemon(FORM).config("keyboard.enabled = true").start();
    focus(&daemon, "secret", "114");
    keyboard.play("Q Z Q J ENTER");
    daemon.trace.expect(json!({"type": "action", "view": "secret", "event": "submit"}));
    assert_eq!(daemon.trace.all(json!({"type": "key", "key": "q"})).len(), 0);
    let everything = fs::read_to_string(rig.path("trace.jsonl")).unwrap() + &daemon.log();
    assert!(!everything.contains("qz"), "{everything}");
}

#[test]
fn a_keyboard_that_is_not_enabled_gives_its_media_key_and_nothing_else() {
    let rig = Rig::new();
    let keyboard = Keys::keyboard();
    let daemon = rig.daemon(FORM).start();
    assert!(keyboard.grab().is_some());
    daemon.expect_sleep(std::time::Duration::from_secs(1));
    let wake_ups = daemon.wake_ups();
    keyboard.play("H E L L O");
    assert_eq!(daemon.wake_ups(), wake_ups, "typing reached the daemon");

    keyboard.play("PLAYPAUSE");
    daemon.expect_value("heard", "toggle");
    assert_eq!(daemon.trace.all(json!({"type": "key"})).len(), 0);
}

#[test]
fn a_remotes_keys_become_commands_and_unplugging_it_ends_a_seek() {
    let rig = Rig::new();
    let remote = Keys::remote();
    let daemon = rig.daemon(FORM).start();
    remote.play("NEXTSONG +FASTFORWARD");
    daemon.expect_value("heard", "next");
    daemon.trace.expect(json!({"type": "remote", "command": "begin_seeking_forward"}));
    drop(remote);
    daemon.trace.expect(json!({"type": "remote", "command": "end_seeking_forward"}));
}

#[test]
fn a_shake_ends_and_acts_although_the_sensor_falls_silent() {
    let rig = Rig::new();
    let sensor = Accelerometer::new();
    let daemon = rig.daemon(FORM).start();
    daemon.while_stopped(|| sensor.shake());
    daemon.expect_value("heard", "shake");
    assert_eq!(daemon.trace.column(json!({"type": "shake"}), "phase"), ["began", "ended"]);
}
