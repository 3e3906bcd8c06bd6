//! A file's bytes, with a limit on their number and no waiting for a writer that may never come.

use std::fs::{self, File, FileType};
use std::io::{self, Read};
use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};
use std::path::Path;

use nix::fcntl::OFlag;

use super::Diagnostic;

pub(crate) const ASSET_LIMIT_MIB: u64 = 32;

/// Reads an ordinary file of at most `limit_mib` mebibytes. A pipe, socket or device is refused at once.
pub(crate) fn read_limited(path: &Path, limit_mib: u64) -> Result<Vec<u8>, Diagnostic> {
    read_opened(path, open_ordinary(path), limit_mib)
}

/// Reads an image or a font.
pub(crate) fn read_asset(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    read_limited(path, ASSET_LIMIT_MIB)
}

/// Reads a file or a pipe, and waits for its end. That suits a command that runs once, and never the daemon.
pub(crate) fn read_stream(path: &Path, limit_mib: u64) -> Result<Vec<u8>, Diagnostic> {
    read_opened(path, File::open(path), limit_mib)
}

fn read_opened(path: &Path, file: io::Result<File>, limit_mib: u64) -> Result<Vec<u8>, Diagnostic> {
    let fail = |cause: String| Diagnostic::in_file(&path.display().to_string(), cause);
    let limit = limit_mib << 20;
    let mut bytes = Vec::new();
    file.and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .map_err(|error| fail(format!("cannot read it: {error}")))?;
    if bytes.len() as u64 > limit {
        return Err(fail(format!("the file is over the size limit of {limit_mib} MiB")));
    }
    Ok(bytes)
}

fn open_ordinary(path: &Path) -> io::Result<File> {
    // Merely opening a device can arm a watchdog or reset a board, so look first.
    require_ordinary(fs::metadata(path)?.file_type())?;
    open_without_waiting(path)
}

/// The path may have changed since anyone looked, so this judges what it has opened.
fn open_without_waiting(path: &Path) -> io::Result<File> {
    let flags = OFlag::O_NONBLOCK | OFlag::O_NOCTTY;
    let file = File::options().read(true).custom_flags(flags.bits()).open(path)?;
    require_ordinary(file.metadata()?.file_type())?;
    Ok(file)
}

fn require_ordinary(kind: FileType) -> io::Result<()> {
    let what = match kind {
        _ if kind.is_file() => return Ok(()),
        _ if kind.is_dir() => "a directory",
        _ if kind.is_fifo() => "a pipe (FIFO)",
        _ if kind.is_socket() => "a socket",
        _ => "a device",
    };
    Err(io::Error::other(format!("this is {what}, not an ordinary file")))
}

#[cfg(test)]
mod tests {
    use std::os::unix::net::UnixListener;

    use nix::sys::stat::Mode;
    use nix::unistd::mkfifo;

    use super::*;

    #[test]
    fn what_is_not_an_ordinary_file_is_refused_by_its_kind() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name);
        mkfifo(&path("fifo"), Mode::S_IRWXU).unwrap();
        let _listener = UnixListener::bind(path("socket")).unwrap();
        std::os::unix::fs::symlink("/dev/null", path("link")).unwrap();
        for (name, kind) in [("fifo", "pipe"), ("socket", "socket"), ("link", "device"), ("", "directory")] {
            let error = read_limited(&path(name), 1).unwrap_err().to_string();
            assert!(error.contains(&format!("this is a {kind}")), "{error}");
        }
    }

    #[test]
    fn a_pipe_that_takes_a_files_place_after_the_first_look_is_refused_too() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("fifo");
        mkfifo(&path, Mode::S_IRWXU).unwrap();
        assert!(open_without_waiting(&path).unwrap_err().to_string().contains("pipe"));
    }

    #[test]
    fn a_stream_is_read_to_its_end_or_its_limit() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("fifo");
        mkfifo(&path, Mode::S_IRWXU).unwrap();
        let piped = |length: usize| {
            std::thread::scope(|scope| {
                scope.spawn(|| fs::write(&path, vec![b'x'; length]));
                read_stream(&path, 1)
            })
        };
        assert_eq!(piped(1 << 20).unwrap().len(), 1 << 20);
        assert!(piped(2 << 20).unwrap_err().to_string().contains("limit of 1 MiB"));
    }
}
