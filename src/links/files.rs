//! Notices when what a path holds changes: the file, or any folder or symlink on the way to it.
//!
//! Each of those is watched by itself, so that its neighbours wake nobody. Only while one is missing, or may
//! not be watched, does it take a watch on all that happens in its folder.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ffi::OsString;
use std::fs;
use std::os::fd::AsFd;
use std::path::{Component, Path, PathBuf};
use std::time::Duration;

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, poll};
use nix::sys::epoll::EpollFlags;
use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify, InotifyEvent, WatchDescriptor};

use super::event::{Events, LinkEvent};
use super::poller::{Owner, Poller};
use crate::base::time::Timestamp;

/// One save is several events, so a report waits for this long a pause, but not past `LONGEST_WAIT`.
const QUIET: Duration = Duration::from_millis(100);
const LONGEST_WAIT: Duration = Duration::from_secs(1);
/// The kernel's own limit on the links in one path.
const MOST_SYMLINKS: usize = 40;

/// Anything more on a folder would be reported for each file in it.
const MOVED: AddWatchFlags = AddWatchFlags::IN_MOVE_SELF.union(AddWatchFlags::IN_DELETE_SELF);
/// A file that is open elsewhere is not deleted yet when it is replaced, but its count of links changes.
const REPLACED: AddWatchFlags = MOVED.union(AddWatchFlags::IN_ATTRIB);
/// Not `IN_MODIFY`, which comes while the file is half written.
const WRITTEN: AddWatchFlags = AddWatchFlags::IN_CLOSE_WRITE;
const ENTRIES: AddWatchFlags = AddWatchFlags::IN_CREATE
    .union(AddWatchFlags::IN_DELETE)
    .union(AddWatchFlags::IN_MOVE)
    .union(AddWatchFlags::IN_ATTRIB);
const KEEP_OTHER_EVENTS: AddWatchFlags = AddWatchFlags::from_bits_retain(nix::libc::IN_MASK_ADD);

struct Pending {
    due: Timestamp,
    latest: Timestamp,
}

pub(super) struct FileWatch {
    inotify: Option<Inotify>,
    paths: BTreeSet<PathBuf>,
    watches: Watches,
    /// Earlier watches, for as long as events of theirs may be in the queue.
    retired: Vec<Watches>,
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
        Self {
            inotify: inotify.ok(),
            paths: BTreeSet::new(),
            watches: Watches::new(),
            retired: Vec::new(),
            changed: BTreeMap::new(),
        }
    }

    pub fn watch(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        self.paths = paths.into_iter().collect();
        self.changed.retain(|path, _| self.paths.contains(path));
        self.resolve();
    }

    pub fn read(&mut self, now: Timestamp) {
        let mut may_lead_elsewhere = false;
        for event in self.inotify.iter().flat_map(Inotify::read_events).flatten() {
            let affected: Vec<&PathBuf> = if event.mask.contains(AddWatchFlags::IN_Q_OVERFLOW) {
                self.paths.iter().collect()
            } else {
                let watches = self.retired.iter().chain([&self.watches]).filter_map(|all| all.get(&event.wd));
                watches
                    .flat_map(|watch| watch.paths_of(&event))
                    .filter(|path| self.paths.contains(*path))
                    .collect()
            };
            for path in affected {
                may_lead_elsewhere |= event.mask != WRITTEN;
                let fresh = Pending { due: now, latest: now + LONGEST_WAIT };
                let pending = self.changed.entry(path.clone()).or_insert(fresh);
                pending.due = (now + QUIET).min(pending.latest);
            }
        }
        if may_lead_elsewhere {
            self.resolve();
        }
        self.forget_retired();
    }

    pub fn deadline(&self) -> Option<Timestamp> {
        self.changed.values().map(|pending| pending.due).min()
    }

    pub fn pump(&mut self, now: Timestamp, events: &mut Events) {
        self.changed.retain(|path, pending| {
            // A file that is gone is most likely about to be written again.
            if pending.due <= now && path.exists() {
                events.push(LinkEvent::FileChanged(path.clone()));
            }
            pending.due > now
        });
    }

    /// Watches what the paths lead through now, and nothing else.
    fn resolve(&mut self) {
        let Some(inotify) = &self.inotify else { return };
        let mut watches = Watches::new();
        for path in &self.paths {
            Route { inotify, watches: &mut watches, path }.follow();
        }
        for (&descriptor, old) in &self.watches {
            // These fail if the inode is gone, which has ended the watch and queued an event.
            match watches.get(&descriptor) {
                None => drop(inotify.rm_watch(descriptor)),
                Some(new) if new.events.contains(old.events) => {}
                Some(new) => drop(inotify.add_watch(&new.place, new.events | AddWatchFlags::IN_DONT_FOLLOW)),
            }
        }
        self.retired.push(std::mem::replace(&mut self.watches, watches));
        self.forget_retired();
    }

    fn forget_retired(&mut self) {
        let is_drained =
            |inotify: &Inotify| poll(&mut [PollFd::new(inotify.as_fd(), PollFlags::POLLIN)], 0_u8) == Ok(0);
        if !self.retired.is_empty() && self.inotify.as_ref().is_some_and(is_drained) {
            self.retired.clear();
        }
    }
}

type Watches = HashMap<WatchDescriptor, Watch>;

/// A watch on one inode.
struct Watch {
    place: PathBuf,
    events: AddWatchFlags,
    /// The paths that lead through the inode itself, under `None`, and through each of its entries.
    paths: HashMap<Option<OsString>, Vec<PathBuf>>,
}

impl Watch {
    fn paths_of(&self, event: &InotifyEvent) -> &[PathBuf] {
        let is_news = !event.mask.contains(AddWatchFlags::IN_IGNORED);
        self.paths.get(&event.name).filter(|_| is_news).map_or(&[], Vec::as_slice)
    }
}

/// The way to one file.
struct Route<'a> {
    inotify: &'a Inotify,
    watches: &'a mut Watches,
    path: &'a Path,
}

impl Route<'_> {
    /// Takes each step as the kernel would, and watches it before looking at it, so that no change slips between.
    fn follow(&mut self) {
        let mut rest = std::path::absolute(self.path).unwrap_or_default();
        let mut reached = PathBuf::new();
        let mut symlinks = 0;
        while symlinks <= MOST_SYMLINKS {
            let mut components = rest.components();
            match components.next() {
                Some(Component::ParentDir) => drop(reached.pop()),
                Some(step) => reached.push(step),
                None => break,
            }
            let mut after = components.as_path().to_owned();
            self.watch_step(&reached);
            if let Ok(target) = fs::read_link(&reached) {
                symlinks += 1;
                reached.pop();
                after = target.components().chain(after.components()).collect();
            } else if !reached.is_dir() {
                break;
            }
            rest = after;
        }
    }

    fn watch_step(&mut self, step: &Path) {
        let Err(error) = self.watch_inode(step) else { return };
        let events = if error == Errno::ENOENT { ENTRIES } else { ENTRIES | WRITTEN };
        if let Err(error) = self.watch_entry(step, events) {
            tracing::warn!("cannot watch {} for changes: {error}", step.display());
        }
        // The folder may be empty now, and so be removed. While anyone is in it, only its parent tells of that.
        let _ = step.ancestors().skip(1).any(|folder| self.watch_entry(folder, ENTRIES).is_ok());
        // It may have come in the meantime.
        let _ = self.watch_inode(step);
    }

    fn watch_inode(&mut self, step: &Path) -> nix::Result<()> {
        match self.add(step, None, MOVED, AddWatchFlags::IN_ONLYDIR) {
            Err(Errno::ENOTDIR) => self.add(step, None, REPLACED | WRITTEN, AddWatchFlags::empty()),
            result => result,
        }
    }

    fn watch_entry(&mut self, entry: &Path, events: AddWatchFlags) -> nix::Result<()> {
        let (folder, name) = entry.parent().zip(entry.file_name()).ok_or(Errno::ENOENT)?;
        self.add(folder, Some(name.into()), events, AddWatchFlags::IN_ONLYDIR)
    }

    fn add(
        &mut self,
        place: &Path,
        entry: Option<OsString>,
        events: AddWatchFlags,
        only: AddWatchFlags,
    ) -> nix::Result<()> {
        let descriptor = self
            .inotify
            .add_watch(place, events | only | KEEP_OTHER_EVENTS | AddWatchFlags::IN_DONT_FOLLOW)?;
        let fresh = || Watch { place: place.into(), events, paths: HashMap::new() };
        let watch = self.watches.entry(descriptor).or_insert_with(fresh);
        watch.events |= events;
        watch.paths.entry(entry).or_default().push(self.path.into());
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;
    use std::os::unix::fs::symlink;

    use super::*;
    use crate::links::rig::Rig;

    fn watching(name: &str) -> (Rig, PathBuf) {
        let mut rig = Rig::new();
        let path = rig.path(name);
        rig.links().watch_files([path.clone()]);
        (rig, path)
    }

    /// A child that another test is starting may hold the file open for a moment, and so delay its close.
    /// The lock goes with the last close.
    fn write(path: impl AsRef<Path>, text: &str) {
        let mut file = fs::File::create(&path).unwrap();
        file.lock().and_then(|()| file.write_all(text.as_bytes())).unwrap();
        drop(file);
        fs::File::open(path).and_then(|file| file.lock_shared()).unwrap();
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
            write(&path, "in place");
            assert_eq!(reports(&mut rig), 1);
            write(rig.path("draft"), "by rename");
            assert_eq!(reports(&mut rig), 0);
            fs::rename(rig.path("draft"), &path).unwrap();
            assert_eq!(reports(&mut rig), 1);
            fs::remove_file(&path).unwrap();
            assert_eq!(reports(&mut rig), 0);
        }
        assert_eq!(rig.deadline(), None);
    }

    #[test]
    fn a_symlink_is_followed_and_so_is_its_replacement() {
        let (mut rig, path) = watching("scene.toml");
        for folder in ["a", "b"] {
            fs::create_dir(rig.path(folder)).unwrap();
            write(rig.path(folder).join("real"), "");
            symlink(format!("./a/../{folder}/real"), rig.path("link")).unwrap();
            fs::rename(rig.path("link"), &path).unwrap();
            assert_eq!(reports(&mut rig), 1);
            write(rig.path(folder).join("real"), "edited");
            assert_eq!(reports(&mut rig), 1);
        }
        write(rig.path("a/real"), "no longer linked");
        assert_eq!(reports(&mut rig), 0);
    }

    #[test]
    fn a_folder_may_come_late_or_be_made_again() {
        let (mut rig, path) = watching("a/b/scene.toml");
        for _ in 0..2 {
            fs::create_dir_all(rig.path("a/b")).unwrap();
            assert_eq!(reports(&mut rig), 0);
            write(&path, "");
            assert_eq!(reports(&mut rig), 1);
            fs::remove_dir_all(rig.path("a")).unwrap();
            assert_eq!(reports(&mut rig), 0);
        }
    }

    /// Writes `scene.toml` three folders down from `top`.
    fn deploy(rig: &Rig, top: &str) {
        fs::create_dir_all(rig.path(top).join("b/c")).unwrap();
        write(rig.path(top).join("b/c/scene.toml"), "");
    }

    fn deployed() -> (Rig, PathBuf) {
        let (mut rig, path) = watching("a/b/c/scene.toml");
        deploy(&rig, "a");
        assert_eq!(reports(&mut rig), 1);
        (rig, path)
    }

    #[test]
    fn any_folder_on_the_way_may_be_swapped_at_once_or_after_a_while() {
        let (mut rig, path) = deployed();
        for (round, folder) in ["", "/b", "/b/c"].repeat(2).into_iter().enumerate() {
            deploy(&rig, "new");
            fs::rename(rig.path(&format!("a{folder}")), rig.path(&format!("old{round}"))).unwrap();
            if round >= 3 {
                assert_eq!(reports(&mut rig), 0);
            }
            fs::rename(rig.path(&format!("new{folder}")), rig.path(&format!("a{folder}"))).unwrap();
            assert_eq!(reports(&mut rig), 1, "round {round}");
            write(&path, "edited");
            assert_eq!(reports(&mut rig), 1, "round {round}");
        }
        write(rig.path("old0/b/c/scene.toml"), "left behind");
        assert!(!rig.has_work());
    }

    #[test]
    fn folders_and_files_that_are_held_open_may_be_removed_one_by_one_and_made_again() {
        let (mut rig, path) = deployed();
        let _held =
            ["a", "a/b", "a/b/c", "a/b/c/scene.toml"].map(|name| fs::File::open(rig.path(name)).unwrap());
        fs::remove_file(&path).unwrap();
        for folder in ["a/b/c", "a/b", "a"] {
            assert_eq!(reports(&mut rig), 0);
            fs::remove_dir(rig.path(folder)).unwrap();
        }
        deploy(&rig, "a");
        assert_eq!(reports(&mut rig), 1);
    }

    #[test]
    fn a_symlink_to_a_folder_may_be_repointed_and_its_target_swapped() {
        let (mut rig, _) = watching("current/b/c/scene.toml");
        for release in ["one", "two"] {
            deploy(&rig, release);
            symlink(release, rig.path("next")).unwrap();
            fs::rename(rig.path("next"), rig.path("current")).unwrap();
            assert_eq!(reports(&mut rig), 1);
        }
        fs::rename(rig.path("two"), rig.path("gone")).unwrap();
        fs::rename(rig.path("one"), rig.path("two")).unwrap();
        assert_eq!(reports(&mut rig), 1);
    }

    #[test]
    fn other_files_beside_the_file_and_above_it_wake_nobody() {
        let (mut rig, path) = deployed();
        for folder in path.ancestors().skip(1).take(4) {
            write(folder.join("other"), "");
            fs::rename(folder.join("other"), folder.join("another")).unwrap();
            fs::remove_file(folder.join("another")).unwrap();
            assert!(!rig.has_work(), "{folder:?}");
        }
        assert_eq!(reports(&mut rig), 0);
    }

    #[test]
    fn a_file_that_is_made_or_replaced_during_a_reload_is_not_lost() {
        let (mut rig, path) = watching("scene.toml");
        for _ in 0..2 {
            write(rig.path("draft"), "");
            fs::rename(rig.path("draft"), &path).unwrap();
            rig.links().watch_files([path.clone()]);
            assert_eq!(reports(&mut rig), 1);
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
            write(&path, "");
            rig.advance(QUIET / 2);
        }
        assert_eq!(rig.events.len(), 1);
    }

    #[test]
    fn a_save_during_a_reload_is_not_lost() {
        let (mut rig, path) = watching("scene.toml");
        write(&path, "");
        let picture = rig.path("picture.png");
        rig.links().watch_files([path, picture]);
        assert_eq!(reports(&mut rig), 1);
    }
}
