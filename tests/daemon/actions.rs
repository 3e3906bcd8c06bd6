//! Programs that a scene starts.

use std::fs;

use crate::rig::*;
use crate::{Screenshot, expect_file, headless};

const TAP: [&str; 3] = ["tap", "50", "50"];

/// A black screen with an unseen target in its corner.
fn on_tap(actions: &str) -> String {
    format!(
        "background = '#000000'\n[value.note]\ninitial = ''\n[[view]]\nframe = [0, 0, 100, 100]\non_tap = {actions}"
    )
}

/// A command that logs its argument, and then waits until the test lets it end.
const HELD: &str = r#""sh", "-c", 'echo "$0" >> log; until [ -e release ]; do sleep 0.02; done'"#;

#[test]
fn a_value_is_one_argument_and_is_never_expanded_again() {
    let rig = Rig::new();
    let run = r#"{ run = ["sh", "-c", 'printf "[%s]" "$@" > arguments', "sh", "{note}", "<{note}>"] }"#;
    let daemon = headless(&rig, &on_tap(run)).start();
    daemon.ctl(&["set", "secret", "leaked"]);
    for text in
        ["two words", "'; touch broken; '", "$(touch broken) `touch broken` *", "{secret} {note}", "a\nb", ""]
    {
        daemon.ctl(&["set", "note", text]);
        daemon.ctl(&TAP);
        expect_file(&rig, "arguments", &format!("[{text}][<{text}>]"));
    }
    assert!(!rig.path("broken").exists());
}

#[test]
fn a_command_can_call_ctl_so_the_daemon_is_not_waiting_for_it() {
    let rig = Rig::new();
    let binary = rig.touchchain().get_program().to_owned();
    let scene = on_tap(&format!("{{ run = [{binary:?}, 'ctl', 'set', 'note', 'from inside'] }}"));
    let daemon = headless(&rig, &scene).env("TOUCHCHAIN_SOCKET", rig.path("not this one")).start();
    daemon.ctl(&TAP);
    daemon.expect_value("note", "from inside");
}

#[test]
fn each_kind_of_failure_shows_on_the_screen_and_in_the_log() {
    for (argv, message) in [
        ("['no-such-program']", "there is no such program"),
        ("['sh', '-c', 'echo out of paper >&2; exit 4']", "failed with status 4: out of paper"),
        ("['sleep', '600']", "time limit of 2 s"),
    ] {
        let rig = Rig::new();
        let daemon = headless(&rig, &on_tap(&format!("{{ run = {argv} }}")))
            .config("commands.timeout_seconds = 2")
            .start();
        assert!(Screenshot::of(&daemon).is_all(0));
        daemon.ctl(&TAP);
        daemon.expect_log(message);
        wait_until("the failure shows", || !Screenshot::of(&daemon).is_all(0));
    }
}

#[test]
fn taps_past_the_cap_wait_and_those_past_the_queue_fail_visibly() {
    let rig = Rig::new();
    let scene = on_tap(&format!("{{ run = [{HELD}, 'run'] }}"));
    let daemon = headless(&rig, &scene).config("commands = { max_running = 2, max_waiting = 1 }").start();
    (0..4).for_each(|_| drop(daemon.ctl(&TAP)));
    daemon.expect_log("commands.max_running");
    expect_file(&rig, "log", "run\nrun\n");
    rig.write("release", "");
    expect_file(&rig, "log", "run\nrun\nrun\n");
}

#[test]
fn a_slider_with_a_slow_command_skips_values_but_sends_its_last() {
    let rig = Rig::new();
    let slider = "[[view]]\nkind = 'slider'\nframe = [0, 0, 800, 100]\nbind = 'level'";
    let daemon = headless(&rig, &format!("{slider}\non_change = {{ run = [{HELD}, '{{value}}'] }}")).start();
    daemon.ctl(&["tap", "100", "50"]);
    let first = daemon.ctl(&["get", "level"]);
    for x in (200..800).step_by(100).chain([799]) {
        daemon.ctl(&["tap", &x.to_string(), "50"]);
    }
    daemon.expect_value("level", "100");
    expect_file(&rig, "log", &format!("{first}\n"));
    rig.write("release", "");
    let log = eventually(|| {
        let log = fs::read_to_string(rig.path("log")).unwrap();
        if log.ends_with("\n100\n") { Ok(log) } else { Err(log) }
    });
    // The scene's throttle may still have held the last value when the command was let go.
    assert!(log.lines().count() <= 3, "{log}");
}

#[test]
fn a_value_from_outside_moves_a_control_but_runs_nothing() {
    let rig = Rig::new();
    let switch = "[[view]]\nkind = 'switch'\nframe = [0, 0, 100, 100]\nbind = 'lamp'";
    let run = r#"{ run = ["sh", "-c", 'echo "$0" >> log', "{value}"] }"#;
    let daemon =
        headless(&rig, &format!("{switch}\non_change = {run}")).config("commands.max_running = 1").start();
    daemon.ctl(&["set", "lamp", "on"]);
    daemon.ctl(&TAP);
    expect_file(&rig, "log", "false\n");
}

#[test]
fn a_command_does_not_outlive_a_daemon_that_is_killed() {
    let rig = Rig::new();
    let mut daemon =
        headless(&rig, &on_tap("{ run = ['sh', '-c', 'echo $$ > pid; exec sleep 600'] }")).start();
    daemon.ctl(&TAP);
    let pid: u32 = eventually(|| {
        fs::read_to_string(rig.path("pid")).unwrap_or_default().trim().parse().map_err(|_| "a pid".into())
    });
    daemon.end_with(nix::sys::signal::Signal::SIGKILL);
    let status = format!("/proc/{pid}/status");
    wait_until("the command ends", || {
        fs::read_to_string(&status).ok().is_none_or(|status| status.contains("zombie"))
    });
}
