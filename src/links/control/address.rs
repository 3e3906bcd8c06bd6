//! Where the socket is, and how the daemon comes to own that path.

use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, MetadataExt, PermissionsExt};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use nix::errno::Errno;
use nix::sys::socket::{self, AddressFamily, Backlog, SockFlag, SockType, UnixAddr, sockopt};
use nix::sys::stat::{Mode, fchmod};
use nix::sys::time::TimeVal;

use crate::base::child::SOCKET_VARIABLE;

const SYSTEM_PATH: &str = "/run/touchchain/touchchain.sock";
const OWNER_AND_GROUP: u32 = 0o660;
const CONNECT_PATIENCE: TimeVal = TimeVal::new(5, 0);

fn path_in(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).filter(|path| !path.is_empty()).map(PathBuf::from)
}

/// The system's path, and then the user's.
pub(super) fn default_paths() -> Vec<PathBuf> {
    let own = path_in("XDG_RUNTIME_DIR").map(|folder| folder.join("touchchain.sock"));
    [SYSTEM_PATH.into()].into_iter().chain(own).collect()
}

/// Tries each path until one works. The error gives the reason for every one.
pub(super) fn first_that_works<T>(paths: &[PathBuf], open: impl Fn(&Path) -> io::Result<T>) -> io::Result<T> {
    let (mut kind, mut reasons) = (io::ErrorKind::NotFound, Vec::new());
    for path in paths {
        match open(path) {
            Ok(opened) => return Ok(opened),
            Err(error) => {
                if kind == io::ErrorKind::NotFound {
                    kind = error.kind();
                }
                reasons.push(format!("{}: {error}", path.display()));
            }
        }
    }
    Err(io::Error::new(kind, reasons.join("; ")))
}

/// Connects to the daemon at `path`, or else wherever one is found. The stream blocks.
pub(crate) fn connect(path: Option<&Path>) -> io::Result<UnixStream> {
    let paths = match path {
        Some(path) => vec![path.into()],
        None => path_in(SOCKET_VARIABLE).into_iter().chain(default_paths()).collect(),
    };
    first_that_works(&paths, connect_to).map_err(|error| {
        let fix = match error.kind() {
            io::ErrorKind::PermissionDenied => {
                "join the socket's group, usually `touchchain`, and log in again"
            }
            _ => "is `touchchain run` running?",
        };
        io::Error::new(error.kind(), format!("cannot reach the daemon ({error}); {fix}"))
    })
}

fn connect_to(path: &Path) -> io::Result<UnixStream> {
    let fd = new_socket(SockFlag::empty())?;
    // A frozen daemon's queue fills up, and then connecting waits.
    socket::setsockopt(&fd, sockopt::SendTimeout, &CONNECT_PATIENCE)?;
    socket::connect(fd.as_raw_fd(), &address(path)?)?;
    let stream = UnixStream::from(fd);
    stream.set_write_timeout(None)?;
    Ok(stream)
}

fn new_socket(flags: SockFlag) -> io::Result<OwnedFd> {
    Ok(socket::socket(AddressFamily::Unix, SockType::Stream, flags | SockFlag::SOCK_CLOEXEC, None)?)
}

fn address(path: &Path) -> io::Result<UnixAddr> {
    UnixAddr::new(path).map_err(|_| io::Error::other("the path is over the limit of 107 bytes for a socket"))
}

/// A listening socket that takes its file with it.
pub(super) struct Listener {
    pub socket: UnixListener,
    pub path: PathBuf,
    /// Device and inode, to tell our file from a successor's.
    identity: (u64, u64),
}

impl Listener {
    pub fn bind(path: &Path) -> io::Result<Self> {
        let address = address(path)?;
        if let Some(folder) = path.parent() {
            fs::DirBuilder::new().recursive(true).mode(0o755).create(folder)?;
        }
        remove_if_stale(path, &address)?;
        let fd = new_socket(SockFlag::SOCK_NONBLOCK)?;
        // The file is born with the socket's mode less the umask, so it is never open to others.
        fchmod(fd.as_raw_fd(), Mode::from_bits_truncate(OWNER_AND_GROUP))?;
        socket::bind(fd.as_raw_fd(), &address)?;
        socket::listen(&fd, Backlog::new(128)?)?;
        fs::set_permissions(path, fs::Permissions::from_mode(OWNER_AND_GROUP))?;
        Ok(Self { socket: fd.into(), path: path.into(), identity: identity(path)? })
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        if identity(&self.path).is_ok_and(|found| found == self.identity) {
            let _ = fs::remove_file(&self.path);
        }
    }
}

fn identity(path: &Path) -> io::Result<(u64, u64)> {
    path.symlink_metadata().map(|file| (file.dev(), file.ino()))
}

fn remove_if_stale(path: &Path, address: &UnixAddr) -> io::Result<()> {
    let Ok(file) = path.symlink_metadata() else { return Ok(()) };
    if !file.file_type().is_socket() {
        return Err(io::Error::other("something that is not a socket is there; move it, or use --socket"));
    }
    match socket::connect(new_socket(SockFlag::SOCK_NONBLOCK)?.as_raw_fd(), address) {
        Err(Errno::ECONNREFUSED) => fs::remove_file(path),
        Ok(()) | Err(Errno::EAGAIN) => Err(io::Error::new(
            io::ErrorKind::AddrInUse,
            "another daemon is already listening there; stop it, or use --socket",
        )),
        Err(error) => Err(error.into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::links::rig::eventually;

    #[test]
    fn the_socket_is_for_owner_and_group_and_goes_with_its_listener() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("run/socket");
        let listener = Listener::bind(&path).unwrap();
        assert_eq!(path.metadata().unwrap().mode() & 0o777, 0o660);
        drop(listener);
        assert!(!path.exists());
    }

    #[test]
    fn a_stale_socket_is_replaced_but_never_a_live_one_or_another_file() {
        let folder = tempfile::tempdir().unwrap();
        let [path, notes] = ["socket", "notes"].map(|name| folder.path().join(name));
        drop(UnixListener::bind(&path).unwrap());
        // A process that another test forks holds the old socket open for a moment.
        let _live = eventually(|| Listener::bind(&path).ok());
        assert_eq!(Listener::bind(&path).err().unwrap().kind(), io::ErrorKind::AddrInUse);
        connect(Some(&path)).unwrap();
        fs::write(&notes, "precious").unwrap();
        assert!(Listener::bind(&notes).err().unwrap().to_string().contains("not a socket"));
        assert_eq!(fs::read_to_string(&notes).unwrap(), "precious");
    }

    #[test]
    fn a_listener_leaves_its_successors_file_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("socket");
        let first = Listener::bind(&path).unwrap();
        fs::remove_file(&path).unwrap();
        let _second = Listener::bind(&path).unwrap();
        drop(first);
        connect(Some(&path)).unwrap();
    }

    #[test]
    fn the_next_path_is_tried_and_every_reason_is_given() {
        let folder = tempfile::tempdir().unwrap();
        let paths = ["long".repeat(40), "socket".into()].map(|name| folder.path().join(name));
        let listener = first_that_works(&paths, Listener::bind).unwrap();
        assert_eq!(listener.path, paths[1]);
        let error = first_that_works(&paths, Listener::bind).err().unwrap().to_string();
        assert!(error.contains("107 bytes") && error.contains("already listening"), "{error}");
    }
}
