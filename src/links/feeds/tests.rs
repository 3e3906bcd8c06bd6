use std::fs;

use super::*;
use crate::links::rig::{Rig, words};
use crate::wiring::{SystemReading, Wiring};

const EVERY: Duration = Duration::from_secs(60);

fn feed(value: &str, source: FeedSource) -> Feed {
    Feed { value: value.into(), source, field: None, factor: None }
}

fn file(rig: &Rig, name: &str) -> Feed {
    feed(name, FeedSource::File { path: rig.path(name), every: EVERY })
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
    assert_eq!(rig.hub.deadline(), Some(rig.now + EVERY));
    fs::write(rig.path("level"), "2\n").unwrap();
    rig.advance(EVERY);
    assert_eq!(rig.next_value("level"), "2".into());
    wire(&mut rig, &[]);
    assert_eq!(rig.hub.deadline(), None);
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
    assert_eq!(rig.hub.deadline(), Some(rig.now + EVERY));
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
    rig.hub.pump(rig.now);
    wire(&mut rig, &[Feed { factor: Some(5.0), ..level }]);
    assert_eq!(rig.next_value("level"), 5.into());
}

#[test]
fn a_fault_is_shown_when_it_starts_and_again_only_after_a_recovery() {
    let mut rig = Rig::new();
    let feeds = [file(&rig, "level")];
    wire(&mut rig, &feeds);
    for _ in 0..2 {
        assert!(rig.next_failure().starts_with("value `level`: cannot read"));
        rig.advance(EVERY);
        rig.until(|rig| (rig.hub.deadline() == Some(rig.now + EVERY)).then_some(()));
        assert!(rig.events.is_empty());
        fs::write(rig.path("level"), "1").unwrap();
        rig.advance(EVERY);
        assert_eq!(rig.next_value("level"), "1".into());
        fs::remove_file(rig.path("level")).unwrap();
        rig.advance(EVERY);
    }
}

#[test]
fn a_fifo_a_huge_file_and_a_hung_command_stall_no_other_feed() {
    let mut rig = Rig::with(|config| config.commands = toml::from_str("max_running = 1").unwrap());
    nix::unistd::mkfifo(&rig.path("fifo"), nix::sys::stat::Mode::S_IRWXU).unwrap();
    File::create(rig.path("huge")).unwrap().set_len(1 << 30).unwrap();
    fs::write(rig.path("good"), "fine").unwrap();
    let hung = feed("hung", FeedSource::Command { argv: words(&["sleep", "600"]), every: EVERY });
    let feeds = [hung, file(&rig, "fifo"), file(&rig, "huge"), file(&rig, "good")];
    wire(&mut rig, &feeds);
    assert_eq!(rig.next_value("good"), "fine".into());
    let failures = rig.next_failure() + &rig.next_failure();
    assert!(failures.contains("not a regular file") && failures.contains("limit of 1 MiB"), "{failures}");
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
    assert_eq!(rig.hub.deadline(), Some(rig.now + Duration::from_secs(2)));
}
