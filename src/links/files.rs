//! Notices when files change. It watches their folders, since many editors save by replacing the file.

use std::collections::{BTreeMap, HashMap};
use std::ffi::OsString;
use std::fs;
use std::path::{Component, Path, PathBuf};
use std::time::Duration;

use nix::sys::epoll::EpollFlags;
use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify, WatchDescriptor};

use super::event::{Events, LinkEvent};
use super::poller::{Owner, Poller};
use crate::time::Timestamp;

/// One save is several events, so a report waits for this long a pause, but not past `LONGEST_WAIT`.
const QUIET: Duration = Duration::from_millis(100);
const LONGEST_WAIT: Duration = Duration::from_secs(1);
/// The kernel's own limit on the links in one path.
const MOST_SYMLINKS: usize = 40;

/// Without `IN_MODIFY`, so that a log file in the same folder does not wake the loop with every line.
const CHANGES: AddWatchFlags = AddWatchFlags::IN_CLOSE_WRITE
    .union(AddWatchFlags::IN_CREATE)
    .union(AddWatchFlags::IN_DELETE)
    .union(AddWatchFlags::IN_MOVE)
    .union(AddWatchFlags::IN_ATTRIB)
    .union(AddWatchFlags::IN_MOVE_SELF)
    .union(AddWatchFlags::IN_DELETE_SELF);

struct Pending {
    due: Timestamp,
    latest: Timestamp,
}

pub(super) struct FileWatch {
    inotify: Option<Inotify>,
    paths: Vec<PathBuf>,
    /// For each name in each watched folder, the paths that lead through it.
    folders: HashMap<WatchDescriptor, HashMap<OsString, Vec<PathBuf>>>,
    changed: BTreeMap<PathBuf, Pending>,
}

impl FileWatch {
    pub fn new(poller: &Poller) -> Self {
        let inotify = Inotify::init(InitFlags::IN_CLOEXEC | InitFlags::IN_NONBLOCK)
            .map_err(std::io::Error::from)
            .and_then(|inotify| poller.add(&inotify, Owner::Files, EpollFlags::EPOLLIN).map(|()| inotify))
            .inspect_err(|error| {
                tracing::warn!("saved files will not reload: {error}; raise fs.inotify.max_user_instances");
            });
        Self { inotify: inotify.ok(), paths: Vec::new(), folders: HashMap::new(), changed: BTreeMap::new() }
    }

    pub fn watch(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        self.paths = paths.into_iter().collect();
        self.paths.sort();
        self.paths.dedup();
        self.changed.retain(|path, _| self.paths.binary_search(path).is_ok());
        self.resolve();
    }

    pub fn read(&mut self, now: Timestamp) {
        for event in self.inotify.iter().flat_map(Inotify::read_events).flatten() {
            let names = self.folders.get(&event.wd);
            let affected: Vec<&PathBuf> = match &event.name {
                _ if event.mask.contains(AddWatchFlags::IN_Q_OVERFLOW) => self.paths.iter().collect(),
                Some(name) => names.and_then(|names| names.get(name)).into_iter().flatten().collect(),
                None => names.into_iter().flat_map(HashMap::values).flatten().collect(),
            };
            for path in affected {
                let fresh = Pending { due: now, latest: now + LONGEST_WAIT };
                let pending = self.changed.entry(path.clone()).or_insert(fresh);
                pending.due = (now + QUIET).min(pending.latest);
            }
        }
    }

    pub fn deadline(&self) -> Option<Timestamp> {
        self.changed.values().map(|pending| pending.due).min()
    }

    pub fn pump(&mut self, now: Timestamp, events: &mut Events) {
        if self.deadline().is_none_or(|deadline| deadline > now) {
            return;
        }
        self.resolve();
        self.changed.retain(|path, pending| {
            // A file that is gone is most likely about to be written again.
            if pending.due <= now && path.exists() {
                events.push(LinkEvent::FileChanged(path.clone()));
            }
            pending.due > now
        });
    }

    /// Watches the folders that the paths lead through now, and no others.
    fn resolve(&mut self) {
        let Some(inotify) = &self.inotify else { return };
        let before = std::mem::take(&mut self.folders);
        for path in &self.paths {
            for entry in deciding_entries(path) {
                let (Some(folder), Some(name)) = (entry.parent(), entry.file_name()) else { continue };
                match inotify.add_watch(folder, CHANGES) {
                    Ok(watch) => {
                        self.folders
                            .entry(watch)
                            .or_default()
                            .entry(name.into())
                            .or_default()
                            .push(path.clone());
                    }
                    Err(error) => tracing::warn!("cannot watch {} for changes: {error}", folder.display()),
                }
            }
        }
        for watch in before.into_keys().filter(|watch| !self.folders.contains_key(watch)) {
            // It fails if the folder is gone, which ended the watch as well.
            let _ = inotify.rm_watch(watch);
        }
    }
}

/// The entries that decide what `path` holds: each symlink on the way, and then the file itself or the first
/// step towards it that is missing.
fn deciding_entries(path: &Path) -> Vec<PathBuf> {
    let mut entries = Vec::new();
    let mut rest = std::path::absolute(path).unwrap_or_default();
    let mut reached = PathBuf::new();
    while entries.len() <= MOST_SYMLINKS {
        let mut components = rest.components();
        match components.next() {
            Some(Component::ParentDir) => drop(reached.pop()),
            Some(step) => reached.push(step),
            None => break,
        }
        let mut after = components.as_path().to_owned();
        if let Ok(target) = fs::read_link(&reached) {
            entries.push(reached.clone());
            reached.pop();
            after = target.components().chain(after.components()).collect();
        } else if !reached.is_dir() {
            break;
        }
        rest = after;
    }
    entries.push(reached);
    entries
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::symlink;

    use super::*;
    use crate::links::rig::Rig;

    fn watching(name: &str) -> (Rig, PathBuf) {
        let mut rig = Rig::new();
        let path = rig.path(name);
        rig.hub.watch_files([path.clone()]);
        (rig, path)
    }

    /// The kernel queues its events before the call that causes them returns, so nothing needs waiting for.
    fn reports(rig: &mut Rig) -> usize {
        rig.advance(QUIET);
        rig.events.drain(..).filter(|event| matches!(event, LinkEvent::FileChanged(_))).count()
    }

    #[test]
    fn each_way_of_saving_is_reported_once() {
        let (mut rig, path) = watching("scene.toml");
        for _ in 0..2 {
            fs::write(&path, "in place").unwrap();
            assert_eq!(reports(&mut rig), 1);
            fs::write(rig.path("draft"), "by rename").unwrap();
            assert_eq!(reports(&mut rig), 0);
            fs::rename(rig.path("draft"), &path).unwrap();
            assert_eq!(reports(&mut rig), 1);
            fs::remove_file(&path).unwrap();
            assert_eq!(reports(&mut rig), 0);
        }
        assert_eq!(rig.hub.deadline(), None);
    }

    #[test]
    fn a_symlink_is_followed_and_so_is_its_replacement() {
        let (mut rig, path) = watching("scene.toml");
        for folder in ["a", "b"] {
            fs::create_dir(rig.path(folder)).unwrap();
            fs::write(rig.path(folder).join("real"), "").unwrap();
            symlink(format!("./a/../{folder}/real"), rig.path("link")).unwrap();
            fs::rename(rig.path("link"), &path).unwrap();
            assert_eq!(reports(&mut rig), 1);
            fs::write(rig.path(folder).join("real"), "edited").unwrap();
            assert_eq!(reports(&mut rig), 1);
        }
        fs::write(rig.path("a/real"), "no longer linked").unwrap();
        assert_eq!(reports(&mut rig), 0);
    }

    #[test]
    fn a_folder_may_come_late_or_be_made_again() {
        let (mut rig, path) = watching("a/b/scene.toml");
        for _ in 0..2 {
            fs::create_dir_all(rig.path("a/b")).unwrap();
            assert_eq!(reports(&mut rig), 0);
            fs::write(&path, "").unwrap();
            assert_eq!(reports(&mut rig), 1);
            fs::remove_dir_all(rig.path("a")).unwrap();
            assert_eq!(reports(&mut rig), 0);
        }
    }

    #[test]
    fn a_loop_of_symlinks_is_survived() {
        let (mut rig, path) = watching("loop");
        symlink("loop", &path).unwrap();
        assert_eq!(reports(&mut rig), 0);
    }

    #[test]
    fn a_file_that_is_never_quiet_is_still_reported() {
        let (mut rig, path) = watching("camera.png");
        for _ in 0..20 {
            fs::write(&path, "").unwrap();
            rig.advance(QUIET / 2);
        }
        assert_eq!(rig.events.len(), 1);
    }

    #[test]
    fn a_save_during_a_reload_is_not_lost() {
        let (mut rig, path) = watching("scene.toml");
        fs::write(&path, "").unwrap();
        rig.hub.watch_files([path, rig.path("picture.png")]);
        assert_eq!(reports(&mut rig), 1);
    }
}
