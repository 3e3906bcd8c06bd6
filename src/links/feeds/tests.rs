use std::fs::{self, File};
use std::time::Duration;

use super::poll::SECOND_LOOK_AFTER;
use super::turns::{MOST_SLOW, SLOW_AFTER};
use crate::base::value::Value;
use crate::base::wiring::{Effect, Feed, FeedSource, SystemReading, Wiring};
use crate::links::LinkEvent;
use crate::links::rig::{Rig, json_list, words};

const EVERY: Duration = Duration::from_secs(60);

fn feed(value: &str, source: FeedSource) -> Feed {
    Feed { value: value.into(), source, field: None, factor: None }
}

fn file(rig: &Rig, name: &str) -> Feed {
    feed(name, FeedSource::File { path: rig.path(name), every: EVERY })
}

fn command(name: &str, script: &str) -> Feed {
    feed(name, FeedSource::Command { argv: words(&["sh", "-c", script]), every: EVERY })
}

/// Waits until a file has been found wanting once, of which nothing may be said yet.
fn wait_for_doubt(rig: &mut Rig) {
    rig.until(|rig| (rig.deadline() == Some(rig.now + SECOND_LOOK_AFTER)).then_some(()));
    assert!(rig.events.is_empty(), "{:?}", rig.events);
}

fn wire(rig: &mut Rig, feeds: &[Feed]) {
    rig.rewire(&Wiring { feeds: feeds.into(), ..Wiring::default() });
}

#[test]
fn a_file_is_read_at_once_and_then_at_its_interval() {
    let mut rig = Rig::new();
    fs::write(rig.path("level"), "1\n").unwrap();
    let feeds = [file(&rig, "level")];
    wire(&mut rig, &feeds);
    assert_eq!(rig.next_value("level"), "1".into());
    assert_eq!(rig.deadline(), Some(rig.now + EVERY));
    fs::write(rig.path("level"), "2\n").unwrap();
    rig.advance(EVERY);
    assert_eq!(rig.next_value("level"), "2".into());
    wire(&mut rig, &[]);
    assert_eq!(rig.deadline(), None);
}

#[test]
fn feeds_share_one_run_of_a_command_and_a_reload_does_not_repeat_it() {
    let mut rig = Rig::new();
    let runs = rig.path("runs");
    let argv = words(&["sh", "-c", r#"echo run >> "$0"; echo '{"a":1,"b":2}'"#, runs.to_str().unwrap()]);
    let source = FeedSource::Command { argv, every: EVERY };
    let mut feeds = ["a", "b"].map(|name| Feed { field: Some(name.into()), ..feed(name, source.clone()) });
    wire(&mut rig, &feeds);
    assert_eq!([rig.next_value("a"), rig.next_value("b")], [1.into(), 2.into()]);
    wire(&mut rig, &feeds);
    assert_eq!(rig.deadline(), Some(rig.now + EVERY));
    assert_eq!(fs::read_to_string(&runs).unwrap(), "run\n");
    feeds[1].factor = Some(10.0);
    wire(&mut rig, &feeds);
    assert_eq!(rig.next_value("b"), 20.into());
}

#[test]
fn a_reading_for_a_feed_that_has_changed_since_is_dropped() {
    let mut rig = Rig::new();
    fs::write(rig.path("level"), "1").unwrap();
    let level = file(&rig, "level");
    wire(&mut rig, std::slice::from_ref(&level));
    rig.links().pump();
    wire(&mut rig, &[Feed { factor: Some(5.0), ..level }]);
    assert_eq!(rig.next_value("level"), 5.into());
}

#[test]
fn an_unchanged_reading_is_told_each_time() {
    let mut rig = Rig::new();
    fs::write(rig.path("level"), b"\xff\xfe8\0 \0").unwrap();
    let feeds = [file(&rig, "level")];
    wire(&mut rig, &feeds);
    for _ in 0..3 {
        assert_eq!(rig.next_reading("level"), Some("8".into()));
        rig.advance(EVERY);
    }
}

#[test]
fn a_file_that_cannot_be_read_is_unknown_and_its_fault_is_shown_again_only_after_a_recovery() {
    let mut rig = Rig::new();
    let feeds = [file(&rig, "level")];
    wire(&mut rig, &feeds);
    for _ in 0..2 {
        wait_for_doubt(&mut rig);
        rig.advance(SECOND_LOOK_AFTER);
        let failure = rig.next_failure();
        assert!(failure.starts_with("value `level`: ") && failure.contains("cannot read it"), "{failure}");
        assert_eq!(rig.next_reading("level"), None);
        rig.advance(EVERY);
        assert_eq!(rig.next_reading("level"), None);
        assert!(rig.events.is_empty());
        fs::write(rig.path("level"), "1").unwrap();
        rig.advance(EVERY);
        assert_eq!(rig.next_value("level"), "1".into());
        fs::remove_file(rig.path("level")).unwrap();
        rig.advance(EVERY);
    }
}

#[test]
fn a_file_caught_while_it_is_written_does_not_flicker() {
    let mut rig = Rig::new();
    let feeds = [Feed { field: Some("rpm".into()), ..file(&rig, "fan") }];
    for half_written in ["", r#"{"rpm":9"#, "\0\0\0\0"] {
        fs::write(rig.path("fan"), half_written).unwrap();
        rig.now = rig.now + EVERY;
        wire(&mut rig, &feeds);
        wait_for_doubt(&mut rig);
        fs::write(rig.path("fan"), r#"{"rpm":900}"#).unwrap();
        rig.advance(SECOND_LOOK_AFTER);
        assert_eq!(rig.next_reading("fan"), Some(900.into()));
        assert!(rig.events.is_empty());
    }
}

#[test]
fn a_file_that_stays_empty_is_quietly_unknown_and_one_that_stays_broken_is_named_once_for_all_its_feeds() {
    for (contents, complaints) in [("\n", 0), ("<html>", 1)] {
        let mut rig = Rig::new();
        fs::write(rig.path("fan"), contents).unwrap();
        let source = file(&rig, "fan").source;
        wire(
            &mut rig,
            &["rpm", "duty"].map(|name| Feed { field: Some(name.into()), ..feed(name, source.clone()) }),
        );
        wait_for_doubt(&mut rig);
        for _ in 0..3 {
            rig.advance(EVERY);
            assert_eq!([rig.next_reading("rpm"), rig.next_reading("duty")], [None, None]);
        }
        assert_eq!(rig.events.len(), complaints);
        assert!(
            rig.events
                .iter()
                .all(|event| matches!(event, LinkEvent::Failed(why) if why.contains("needs JSON")))
        );
    }
}

#[test]
fn a_field_that_leaves_a_document_or_is_null_is_quietly_unknown_at_once() {
    let mut rig = Rig::new();
    let feeds = [Feed { field: Some("1".into()), ..file(&rig, "trains") }];
    for (document, expected) in [
        (r#"["7:02","7:31"]"#, Some("7:31")),
        (r#"["7:31"]"#, None),
        (r#"[0,""]"#, Some("")),
        ("[0,null]", None),
    ] {
        fs::write(rig.path("trains"), document).unwrap();
        rig.now = rig.now + EVERY;
        wire(&mut rig, &feeds);
        assert_eq!(rig.next_reading("trains"), expected.map(Value::from));
        assert!(rig.events.is_empty());
    }
}

#[test]
fn a_command_that_gives_no_reading_is_unknown_and_a_fault_is_named_once() {
    for (script, fault) in [
        ("true", None),
        ("echo NaN", None),
        ("echo '{}'", None),
        (r#"echo '{"volts":5}'; exit 2"#, Some("failed with status 2")),
        ("echo busy", Some("needs JSON")),
        (r#"echo '{"volts":"5 V"}'"#, Some("`factor` needs a number")),
    ] {
        let mut rig = Rig::new();
        let feed = Feed { field: Some("volts".into()), factor: Some(2.0), ..command("volts", script) };
        wire(&mut rig, &[feed]);
        assert_eq!(rig.next_reading("volts"), None, "{script}");
        rig.advance(EVERY);
        assert_eq!(rig.next_reading("volts"), None, "{script}");
        if let Some(fault) = fault {
            assert!(rig.next_failure().contains(fault), "{script}");
        }
        assert!(rig.events.is_empty(), "{script}");
    }
}

#[test]
fn a_command_that_hangs_is_unknown_at_its_time_limit() {
    let mut rig = Rig::with(|config| config.commands = toml::from_str("timeout_seconds = 0.1").unwrap());
    wire(&mut rig, &[command("late", "exec sleep 600")]);
    assert_eq!(rig.next_reading("late"), None);
    assert!(rig.next_failure().contains("time limit"));
}

#[test]
fn the_longest_list_comes_from_a_file_or_a_command_with_or_without_a_field() {
    let mut rig = Rig::new();
    let list = json_list(Value::LONGEST_JSON_BYTES);
    fs::write(rig.path("bare"), format!("{list}\n")).unwrap();
    fs::write(rig.path("nested"), format!("{{\"songs\": {list}}}\n")).unwrap();
    let cat = |name: &str| command(&format!("cat {name}"), &format!("cat '{}'", rig.path(name).display()));
    let songs = |feed| Feed { field: Some("songs".into()), ..feed };
    let feeds = [file(&rig, "bare"), cat("bare"), songs(file(&rig, "nested")), songs(cat("nested"))];
    wire(&mut rig, &feeds);
    for feed in feeds {
        assert!(rig.next_reading(&feed.value) == Some(list.as_str().into()), "{}", feed.value);
    }
}

#[test]
fn a_fifo_a_huge_file_and_a_hung_command_stall_no_other_feed() {
    let mut rig = Rig::with(|config| config.commands = toml::from_str("max_running = 1").unwrap());
    nix::unistd::mkfifo(&rig.path("fifo"), nix::sys::stat::Mode::S_IRWXU).unwrap();
    File::create(rig.path("huge")).unwrap().set_len(1 << 30).unwrap();
    fs::write(rig.path("good"), "fine").unwrap();
    let feeds =
        [command("hung", "exec sleep 600"), file(&rig, "fifo"), file(&rig, "huge"), file(&rig, "good")];
    wire(&mut rig, &feeds);
    assert_eq!(rig.next_value("good"), "fine".into());
    for fault in ["not an ordinary file", "limit of 2 MiB"] {
        rig.until(|rig| {
            if rig.deadline() == Some(rig.now + SECOND_LOOK_AFTER) {
                rig.advance(SECOND_LOOK_AFTER);
            }
            rig.events.iter().position(|event| matches!(event, LinkEvent::Failed(why) if why.contains(fault)))
        });
    }
}

#[test]
fn many_hung_commands_delay_another_by_a_bounded_time_and_an_action_not_at_all() {
    let mut rig = Rig::with(|config| config.commands = toml::from_str("timeout_seconds = 600").unwrap());
    let hung = 8 + MOST_SLOW;
    let mut feeds: Vec<_> =
        (0..hung).map(|index| command(&format!("hung{index}"), &format!("exec sleep 60{index}"))).collect();
    wire(&mut rig, &feeds);
    rig.settle();
    feeds.push(command("good", "echo fine"));
    wire(&mut rig, &feeds);
    rig.perform(Effect::Run { argv: words(&["false"]), lane: None });
    assert!(rig.next_failure().starts_with("`false` failed"));

    (0..hung / 8).for_each(|_| rig.advance(SLOW_AFTER));
    assert_eq!(rig.next_value("good"), "fine".into());
    assert!(rig.next_failure().contains("oldest of over 64 slow ones"));
    assert!(matches!(&rig.events[..], [LinkEvent::Unknown { name }] if name.starts_with("hung")));
}

#[test]
fn only_the_wired_system_readings_are_taken() {
    let mut rig = Rig::new();
    let readings = [("memory", SystemReading::Memory), ("host", SystemReading::Hostname)];
    wire(&mut rig, &readings.map(|(name, reading)| feed(name, FeedSource::System(reading))));
    assert!((0.0..=100.0).contains(&rig.next_value("memory").as_number().unwrap()));
    assert_eq!(
        rig.next_value("host").to_string(),
        fs::read_to_string("/proc/sys/kernel/hostname").unwrap().trim()
    );
    assert!(rig.events.is_empty());
    assert_eq!(rig.deadline(), Some(rig.now + Duration::from_secs(2)));
}
