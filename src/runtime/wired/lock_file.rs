//! Keeps the lock's state across a restart, a crash or a power cut.
//!
//! The file is one disk sector, overwritten in place. That write goes no further than the page cache, so it is
//! done on the loop and is in time for any crash. A thread waits for the disk. A file that is damaged means locked.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, SystemTime};

use base64::prelude::{BASE64_STANDARD, Engine};
use nix::fcntl::OFlag;
use ring::digest::{SHA256, digest};
use serde::{Deserialize, Serialize};

use crate::base::text_file::read_limited;
use crate::base::time::Timestamp;
use crate::scene::{LockPolicy, LockState, Pin};
use crate::widgets::Tries;

const FILE_NAME: &str = "lock.json";
const VERSION: u32 = 1;
const SECTOR_BYTES: usize = 512;

#[derive(Serialize, Deserialize)]
struct Record {
    version: u32,
    /// A digest of the scene file's path, which may be longer than a sector.
    scene: String,
    locked: bool,
    wrong_tries: u32,
    /// By the time of day, since the other clock starts again at each boot.
    barred_until_unix_ms: u64,
    pin: Option<Pin>,
    at_start: bool,
    after_ms: Option<u32>,
}

pub(super) struct LockFile {
    path: PathBuf,
    scene: String,
    /// What it was last told to hold.
    state: Option<LockState>,
    is_failing: bool,
}

impl LockFile {
    /// What was left under another scene's name counts only if that `may_be_ours`, as after a rename.
    pub fn open(
        folder: &Path,
        scene: &Path,
        now: Timestamp,
        may_be_ours: impl Fn(&LockPolicy) -> bool,
    ) -> Self {
        let (path, scene) =
            (folder.join(FILE_NAME), std::path::absolute(scene).unwrap_or_else(|_| scene.into()));
        let scene = BASE64_STANDARD.encode(digest(&SHA256, scene.as_os_str().as_encoded_bytes()));
        let record =
            read_limited(&path, 1).ok().and_then(|bytes| serde_json::from_slice::<Record>(&bytes).ok());
        let state = match record.filter(|record| record.version == VERSION) {
            Some(record) => {
                let is_ours = record.scene == scene;
                Some(record.into_state(now, time_of_day()))
                    .filter(|state| is_ours || may_be_ours(&state.policy))
            }
            None if path.symlink_metadata().is_err() => None,
            None => {
                tracing::warn!("{} is damaged or of a later version, so it counts as locked", path.display());
                Some(LockState { policy: LockPolicy::SEALED, is_locked: true, tries: Tries::default() })
            }
        };
        Self { path, scene, state, is_failing: false }
    }

    pub fn state(&self) -> Option<&LockState> {
        self.state.as_ref()
    }

    /// Writes if anything has changed. Of a run of failures, only the first is an error.
    pub fn keep(&mut self, state: Option<&LockState>, now: Timestamp) -> Result<(), String> {
        if state == self.state.as_ref() {
            return Ok(());
        }
        self.state = state.cloned();
        let written = match state {
            Some(state) => self.write(&Record::new(&self.scene, state, now, time_of_day())),
            None => fs::remove_file(&self.path).or_else(|error| match error.kind() {
                ErrorKind::NotFound => Ok(()),
                _ => Err(error),
            }),
        };
        let was_failing = std::mem::replace(&mut self.is_failing, written.is_err());
        let complaint =
            |error| format!("the lock will not outlive a restart: {error} ({})", self.path.display());
        written.err().filter(|_| !was_failing).map(complaint).map_or(Ok(()), Err)
    }

    fn write(&self, record: &Record) -> io::Result<()> {
        let folder = self.path.parent().unwrap_or(Path::new(".")).to_owned();
        let text = format!("{:1$}\n", serde_json::to_string(record)?, SECTOR_BYTES - 1);
        fs::create_dir_all(&folder)?;
        let mut options = File::options();
        options.write(true).create(true).mode(0o600).custom_flags(OFlag::O_NONBLOCK.bits());
        let file = options.open(&self.path)?;
        file.write_all_at(text.as_bytes(), 0)?;
        if file.metadata()?.len() > text.len() as u64 {
            file.set_len(text.len() as u64)?;
        }
        let flush = move || {
            if let Err(error) = file.sync_all().and_then(|()| File::open(folder)?.sync_all()) {
                tracing::warn!("the lock may not outlive a power cut: {error}");
            }
        };
        thread::Builder::new().name("lock".into()).spawn(flush).map(drop)
    }
}

impl Record {
    fn new(scene: &str, state: &LockState, now: Timestamp, time_of_day: Duration) -> Self {
        let wait = state.tries.wait(now);
        Self {
            version: VERSION,
            scene: scene.into(),
            locked: state.is_locked,
            wrong_tries: state.tries.wrong,
            barred_until_unix_ms: if wait.is_zero() { 0 } else { (time_of_day + wait).as_millis() as u64 },
            pin: state.policy.pin.clone(),
            at_start: state.policy.at_start,
            after_ms: state.policy.after.map(|after| after.as_millis() as u32),
        }
    }

    fn into_state(self, now: Timestamp, time_of_day: Duration) -> LockState {
        // A board with no clock of its own may wake up in the past, which must not bar it for years.
        let left = Duration::from_millis(self.barred_until_unix_ms).saturating_sub(time_of_day);
        let barred_until = now + left.min(Tries::delay(self.wrong_tries));
        let after = self.after_ms.map(|millis| Duration::from_millis(millis.max(1000).into()));
        LockState {
            policy: LockPolicy { pin: self.pin, at_start: self.at_start, after },
            is_locked: self.locked,
            tries: Tries { wrong: self.wrong_tries, barred_until },
        }
    }
}

fn time_of_day() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// As the first release of this format wrote it, for /srv/hall.toml and the PIN 1357.
    const SAMPLE: &str = r#"{"version":1,"scene":"B103/9EoOYLLqwbQ/Gteh3idXh/qmNJKXCwdyyOSExA=","locked":true,"wrong_tries":4,"barred_until_unix_ms":1800000010000,
        "pin":{"digits":4,"sha256":"aPkoxIrIJM3dnRVOELp2c+C7kxlQt53BvGf8IE4mE88="},"at_start":false,"after_ms":90000}"#;

    fn resumed_at(unix_seconds: u64) -> LockState {
        serde_json::from_str::<Record>(SAMPLE)
            .unwrap()
            .into_state(Timestamp::ZERO, Duration::from_secs(unix_seconds))
    }

    fn open_for(scene: &str, folder: &Path) -> LockFile {
        LockFile::open(folder, Path::new(scene), Timestamp::ZERO, |_| false)
    }

    #[test]
    fn the_lock_of_another_scene_is_neither_taken_on_nor_removed() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(FILE_NAME), SAMPLE).unwrap();
        let mut other = open_for("/srv/shed.toml", folder.path());
        assert_eq!(other.state(), None);
        other.keep(None, Timestamp::ZERO).unwrap();
        assert!(open_for("/srv/hall.toml", folder.path()).state().unwrap().is_locked);
    }

    #[test]
    fn a_released_file_opens_whole() {
        let policy =
            LockPolicy { pin: Pin::new("1357"), at_start: false, after: Some(Duration::from_secs(90)) };
        let tries = Tries { wrong: 4, barred_until: Timestamp::ZERO + Duration::from_secs(7) };
        assert_eq!(resumed_at(1_800_000_003), LockState { policy, is_locked: true, tries });
    }

    #[test]
    fn the_delay_runs_on_while_the_daemon_is_down_and_a_clock_that_went_back_does_not_lengthen_it() {
        let waits = [1_800_000_060, 0].map(|time| resumed_at(time).tries.wait(Timestamp::ZERO).as_secs());
        assert_eq!(waits, [0, 10]);
    }

    #[test]
    fn a_file_that_cannot_be_understood_means_locked_and_is_mended_by_the_next_write() {
        let folder = tempfile::tempdir().unwrap();
        for contents in ["", "{\"version\":1,\"lock", &SAMPLE.replace(":1,", ":2,"), &"x".repeat(5000)] {
            fs::write(folder.path().join(FILE_NAME), contents).unwrap();
            let mut file = open_for("/srv/hall.toml", folder.path());
            assert!(file.state().unwrap().is_locked);
            let open = LockState { is_locked: false, ..resumed_at(1_900_000_000) };
            file.keep(Some(&open), Timestamp::ZERO).unwrap();
            assert_eq!(open_for("/srv/hall.toml", folder.path()).state(), Some(&open));
        }
    }
}
