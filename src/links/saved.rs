//! Values that outlive the daemon, in one small file that is written seldom and off the loop.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::io::ErrorKind::{NotADirectory, NotFound, PermissionDenied};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::budget::Budget;
use super::event::Events;
use super::poller::Bell;
use super::pool::Pool;
use crate::base::storage::write_atomically;
use crate::base::text_file::read_limited;
use crate::base::time::Timestamp;
use crate::base::value::Value;
use crate::base::wiring::{Lane, Origin};

const FILE_NAME: &str = "values.json";
const VERSION: u32 = 1;
const LIMIT_MIB: u64 = 16;
/// A write waits for this long a pause in the changes, but no longer than `LONGEST_WAIT` in all.
const QUIET: Duration = Duration::from_secs(1);
const LONGEST_WAIT: Duration = Duration::from_secs(3);
/// A feed may change a value all day, which would wear out an SD card. A finger is not held to this.
const OUTSIDE_WRITES: Budget = Budget::new(20, Duration::from_secs(60));
const RETRY: Duration = Duration::from_secs(30);
const EXIT_PATIENCE: Duration = Duration::from_secs(5);

type Values = BTreeMap<String, Value>;

#[derive(Serialize, Deserialize)]
struct File {
    version: u32,
    values: Values,
}

/// Changes that are not on their way to the disk yet.
struct Unsaved {
    due: Timestamp,
    latest: Timestamp,
    origin: Origin,
}

pub(super) struct SavedValues {
    path: PathBuf,
    values: Values,
    persistent: HashSet<String>,
    unsaved: Option<Unsaved>,
    outside_writes: Budget,
    writer: Pool<()>,
    failing: bool,
    /// A file that could be neither read nor moved is never written over.
    in_the_way: bool,
}

impl SavedValues {
    pub fn load(folder: &Path, bell: Bell, events: &mut Events) -> Self {
        let path = folder.join(FILE_NAME);
        let mut in_the_way = false;
        let values = read(&path).unwrap_or_else(|why| {
            let fate = match set_aside(&path) {
                Ok(aside) => format!("it is kept as {}", aside.display()),
                Err(error) => {
                    in_the_way = true;
                    format!("nothing is saved until {} is removed ({error})", path.display())
                }
            };
            events.fail(&format!("the file of saved values {why}; {fate}"));
            Values::new()
        });
        Self {
            path,
            values,
            persistent: HashSet::new(),
            unsaved: None,
            outside_writes: OUTSIDE_WRITES,
            writer: Pool::new("save", 1, bell),
            failing: false,
            in_the_way,
        }
    }

    pub fn all(&self) -> Vec<(String, Value)> {
        self.values.clone().into_iter().collect()
    }

    /// Values that the scene no longer names stay in the file, for when it names them again.
    pub fn rewire(&mut self, persistent: &[String]) {
        self.persistent = persistent.iter().cloned().collect();
    }

    pub fn note(&mut self, name: String, value: Value, origin: Origin, now: Timestamp) {
        let value = match value {
            // JSON would make it null, and the file unreadable.
            Value::Number(number) if !number.is_finite() => number.to_string().into(),
            value => value,
        };
        if !self.persistent.contains(&name) || self.values.get(&name) == Some(&value) {
            return;
        }
        self.values.insert(name, value);
        self.schedule(origin, now);
    }

    /// A value that has become unknown must not come back as known after a restart.
    pub fn forget(&mut self, name: &str, now: Timestamp) {
        if self.persistent.contains(name) && self.values.remove(name).is_some() {
            self.schedule(Origin::Outside, now);
        }
    }

    fn schedule(&mut self, origin: Origin, now: Timestamp) {
        let fresh = Unsaved { due: now, latest: now + LONGEST_WAIT, origin };
        let unsaved = self.unsaved.get_or_insert(fresh);
        unsaved.due = (now + QUIET).min(unsaved.latest);
        if origin == Origin::Local && unsaved.origin != origin {
            *unsaved = Unsaved { due: now + QUIET, latest: now + LONGEST_WAIT, origin };
        }
    }

    pub fn deadline(&self) -> Option<Timestamp> {
        self.unsaved.as_ref().map(|unsaved| match unsaved.origin {
            Origin::Local => unsaved.due,
            Origin::Outside => unsaved.due.max(self.outside_writes.available_at()),
        })
    }

    pub fn pump(&mut self, now: Timestamp, events: &mut Events) {
        while let Some(finished) = self.writer.next_finished() {
            let was_failing = std::mem::replace(&mut self.failing, finished.result.is_err());
            if let Err(message) = finished.result {
                let retry = now + RETRY;
                self.unsaved.get_or_insert(Unsaved { due: retry, latest: retry, origin: Origin::Outside });
                if !was_failing {
                    events.fail(&message);
                }
            }
        }
        if self.deadline().is_some_and(|deadline| deadline <= now) {
            if self.unsaved.take().is_some_and(|unsaved| unsaved.origin == Origin::Outside) {
                self.outside_writes.spend(now);
            }
            self.write();
        }
    }

    /// Writes what is unsaved, and waits for the disk.
    pub fn flush(&mut self) {
        let last_failed = self.writer.wait(EXIT_PATIENCE).pop().is_some_and(|last| last.result.is_err());
        if self.unsaved.take().is_some() || last_failed {
            self.write();
            match self.writer.wait(EXIT_PATIENCE).pop().map(|last| last.result) {
                Some(Ok(())) => {}
                Some(Err(message)) => tracing::warn!("{message}"),
                None => tracing::warn!("the disk did not take {} in time", self.path.display()),
            }
        }
    }

    fn write(&mut self) {
        let (path, file) = (self.path.clone(), File { version: VERSION, values: self.values.clone() });
        self.in_the_way = self.in_the_way && path.symlink_metadata().is_ok();
        let in_the_way = self.in_the_way;
        self.writer.submit(Some(Lane(0)), move || {
            let written =
                if in_the_way { Err("an unreadable file is in the way".into()) } else { write(&path, &file) };
            written.map_err(|why| format!("values are not being saved: {why} ({})", path.display()))
        });
    }
}

fn write(path: &Path, file: &File) -> Result<(), String> {
    let bytes = serde_json::to_vec_pretty(file).map_err(|error| error.to_string())?;
    if bytes.len() as u64 > LIMIT_MIB << 20 {
        return Err(format!("together they are over the limit of {LIMIT_MIB} MiB"));
    }
    write_atomically(path, &bytes).map_err(|error| error.to_string())
}

fn read(path: &Path) -> Result<Values, String> {
    #[derive(Deserialize)]
    struct Header {
        version: u32,
    }
    match fs::metadata(path) {
        // In a folder that cannot be entered, nothing can be written over either.
        Err(error) if matches!(error.kind(), NotFound | NotADirectory | PermissionDenied) => {
            return Ok(Values::new());
        }
        Ok(metadata) if !metadata.is_file() => return Err("is not a regular file".into()),
        _ => {}
    }
    let bytes = read_limited(path, LIMIT_MIB).map_err(|error| format!("is unreadable ({error})"))?;
    let damaged = |error| format!("is damaged ({error})");
    match serde_json::from_slice::<Header>(&bytes).map_err(damaged)?.version {
        VERSION => Ok(serde_json::from_slice::<File>(&bytes).map_err(damaged)?.values),
        other => Err(format!("has version {other}, and this touchchain reads version {VERSION}")),
    }
}

fn set_aside(path: &Path) -> std::io::Result<PathBuf> {
    let mut names = (1..=u32::MAX).map(|number| path.with_extension(format!("json.kept-{number}")));
    let aside =
        names.find(|name| name.symlink_metadata().is_err()).ok_or(std::io::ErrorKind::AlreadyExists)?;
    fs::rename(path, &aside)?;
    Ok(aside)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::wiring::{Effect, Wiring};
    use crate::links::poller::Poller;
    use crate::links::rig::{PATIENCE, Rig, json_list, words};

    fn persist(rig: &mut Rig, names: &[&str]) {
        rig.rewire(&Wiring { persistent: words(names), ..Wiring::default() });
    }

    fn change(rig: &mut Rig, name: &str, value: impl Into<Value>) {
        rig.perform(Effect::Changed { name: name.into(), value: value.into(), origin: Origin::Local });
    }

    fn on_disk(rig: &Rig, name: &str) -> Option<Value> {
        read(&rig.path("state/values.json")).unwrap().remove(name)
    }

    /// Changes a value each second for an hour, and counts the writes.
    fn writes_in_an_hour(origin: Origin) -> usize {
        let (folder, mut events) = (tempfile::tempdir().unwrap(), Events::default());
        let mut saved = SavedValues::load(folder.path(), Poller::new().unwrap().bell(), &mut events);
        saved.rewire(&words(&["level"]));
        // Counting needs no disk.
        saved.path = "/dev/null/nowhere".into();
        let seconds = (1..=3600).map(|second| (second, Timestamp::from_micros(second as u64 * 1_000_000)));
        seconds
            .map(|(second, now)| {
                saved.note("level".into(), Value::from(second), origin, now);
                saved.pump(now, &mut events);
                saved.writer.wait(PATIENCE).len()
            })
            .sum()
    }

    #[test]
    fn a_change_is_on_disk_after_a_pause_and_survives_a_crash() {
        let mut rig = Rig::new();
        persist(&mut rig, &["level"]);
        change(&mut rig, "level", 40);
        change(&mut rig, "fleeting", 1);
        assert_eq!(rig.deadline(), Some(rig.now + QUIET));
        rig.advance(QUIET);
        rig.until(|rig| on_disk(rig, "level"));
        change(&mut rig, "level", 40);
        assert_eq!(rig.deadline(), None);
        assert_eq!(rig.restart().links().saved_values(), [("level".into(), 40.into())]);
    }

    #[test]
    fn endless_changes_are_saved_every_few_seconds_from_a_finger_and_each_minute_from_a_feed() {
        assert_eq!(writes_in_an_hour(Origin::Local), 900);
        assert_eq!(writes_in_an_hour(Origin::Outside), 20 + 59);
    }

    #[test]
    fn an_exit_saves_at_once_and_keeps_values_that_the_scene_no_longer_names() {
        let mut rig = Rig::new();
        persist(&mut rig, &["old"]);
        change(&mut rig, "old", f64::INFINITY);
        rig.links().shut_down();
        let mut rig = rig.restart();
        persist(&mut rig, &["new"]);
        change(&mut rig, "new", true);
        rig.links().shut_down();
        assert_eq!(
            rig.restart().links().saved_values(),
            [("new".into(), true.into()), ("old".into(), "inf".into())]
        );
    }

    #[test]
    fn the_longest_list_survives_a_restart() {
        let (mut rig, list) = (Rig::new(), Value::from(json_list(Value::LONGEST_JSON_BYTES)));
        persist(&mut rig, &["songs"]);
        change(&mut rig, "songs", list.clone());
        rig.links().shut_down();
        assert!(rig.restart().links().saved_values() == [("songs".into(), list)]);
    }

    #[test]
    fn a_damaged_or_newer_file_is_kept_aside_and_never_overwritten() {
        let mut rig = Rig::new();
        fs::create_dir(rig.path("state")).unwrap();
        let files =
            [("{\"version\":1,\"val", "is damaged"), (r#"{"version":2,"values":[]}"#, "has version 2")];
        for (contents, complaint) in files {
            fs::write(rig.path("state/values.json"), contents).unwrap();
            rig = rig.restart();
            assert!(rig.next_failure().contains(complaint));
            persist(&mut rig, &["level"]);
            change(&mut rig, "level", 1);
            rig.links().shut_down();
            assert_eq!(on_disk(&rig, "level"), Some(1.into()));
        }
        let kept =
            |number| fs::read_to_string(rig.path(&format!("state/values.json.kept-{number}"))).unwrap();
        assert_eq!([kept(1), kept(2)], files.map(|(contents, _)| contents));
    }

    #[test]
    fn a_write_that_fails_is_reported_once_and_tried_until_it_works() {
        let mut rig = Rig::new();
        fs::write(rig.path("state"), "a file where the folder should be").unwrap();
        persist(&mut rig, &["level"]);
        change(&mut rig, "level", 7);
        rig.advance(QUIET);
        assert!(rig.next_failure().starts_with("values are not being saved"));
        rig.advance(RETRY);
        rig.until(|rig| rig.deadline());
        fs::remove_file(rig.path("state")).unwrap();
        rig.advance(RETRY);
        assert_eq!(rig.until(|rig| on_disk(rig, "level")), 7.into());
        assert!(rig.events.is_empty());
    }
}
