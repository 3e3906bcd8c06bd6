//! A list of 1,500 items from one JSON value: the daemon's memory, and what a change costs its loop.

use std::time::{Duration, Instant};
use std::{fs, thread};

use anyhow::ensure;
use touchchain::internals::SceneRig;

use crate::Figures;
use crate::daemon::{Daemon, ask};
use crate::timing::{median, micros};

const ITEMS: usize = 1_500;
const REWRITES: usize = 20;
/// More than are in sight, so that each rewrite discards every row and builds others.
const REPLACED: usize = 25;
const PATIENCE: Duration = Duration::from_secs(20);
const POLL: Duration = Duration::from_millis(50);
const FEED: &str = "[value.queue]\nfile = \"queue.json\"\nevery = 0.5\n";
const VIEWS: &str = r#"format = 2

[component.song_row]
params = { title = "", artist = "", seconds = 0, liked = false }
layout = "row"
children = [
    { kind = "label", icon = "heart", visible = "liked" },
    { kind = "label", text = "{{ title }}", grow = 2, max_lines = 1 },
    { kind = "label", text = "{{ artist }}", grow = 1, max_lines = 1, text_color = "muted" },
    { kind = "label", text = "{{ seconds // 60 }} min", width = 70 },
]

[[view]]
kind = "list"

[[view.children]]
for = "song in queue"
key = "song.id"
kind = "song_row"
title = "{{ song.title }}"
artist = "{{ song.artist }}"
seconds = "{{ song.seconds }}"
liked = "{{ song.liked }}"
on_tap = { send = "play", value = "{{ song.id }}" }
"#;

fn title(id: usize) -> String {
    format!("Song number {id} of the evening")
}

fn queue(revision: usize) -> String {
    let song = |id: usize| {
        serde_json::json!({
            "id": id,
            "title": title(id),
            "artist": format!("The Artists {}", id % 97),
            "album": format!("Collected Works, Volume {}", id % 211),
            "file": format!("music/{:03}/{id:05}.flac", id % 211),
            "seconds": 120 + id * 37 % 300,
            "year": 1960 + id % 60,
            "liked": id.is_multiple_of(3),
            "tags": ["rock", "live"],
        })
    };
    (revision * REPLACED..).take(ITEMS).map(song).collect::<serde_json::Value>().to_string()
}

/// Rewrites the file, and waits until its first song is on the screen.
fn show(daemon: &Daemon, revision: usize) -> anyhow::Result<()> {
    fs::write(daemon.path("queue.new"), queue(revision))?;
    fs::rename(daemon.path("queue.new"), daemon.path("queue.json"))?;
    let (started, wanted) = (Instant::now(), title(revision * REPLACED));
    let views = || ask(&daemon.path("socket"), r#"{"version":1,"command":"views"}"#);
    while !views().is_some_and(|views| views.to_string().contains(&wanted)) {
        ensure!(started.elapsed() < PATIENCE, "revision {revision} of the list is never shown");
        thread::sleep(POLL);
    }
    Ok(())
}

/// Milliseconds from the file's text to a painted frame.
fn time_changes() -> anyhow::Result<Vec<f64>> {
    let mut rig = SceneRig::new(&format!("{VIEWS}[value.queue]\ninitial = []\n"), 800, 480)?;
    let change = |revision| {
        let (text, mut outcome) = (queue(revision), Ok(false));
        let time = micros(|| outcome = rig.set("queue", text.into()).map(|()| rig.paint()));
        ensure!(outcome?, "revision {revision} of the list changed no pixel");
        Ok(time / 1e3)
    };
    (0..=REWRITES).map(change).collect()
}

pub fn measure() -> anyhow::Result<Figures> {
    let mut daemon = Daemon::start(&format!("{VIEWS}{FEED}"))?;
    daemon.first_frame()?;
    show(&daemon, 0)?;
    let at_first = daemon.memory("VmRSS")?;
    (1..=REWRITES).try_for_each(|revision| show(&daemon, revision))?;
    Ok(vec![
        ("the file, KiB".into(), queue(0).len() as f64 / 1024.0),
        ("resident once it is shown, MiB".into(), at_first),
        (format!("resident after {REWRITES} rewrites, MiB"), daemon.memory("VmRSS")?),
        ("of which not from files, MiB".into(), daemon.memory("RssAnon")?),
        ("peak resident, MiB (at most 25)".into(), daemon.memory("VmHWM")?),
        ("one change, from its text to a painted frame, ms".into(), median(time_changes()?)),
    ])
}
