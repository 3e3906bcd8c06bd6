//! How the daemon starts another program, a command or an app, and hears of its exit.

use std::io;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread::Builder;

use nix::errno::Errno;
use nix::sys::wait::{Id, WaitPidFlag, waitid};
use nix::unistd::Pid;

use super::thread::spawn_with;

/// The environment variable that tells clients and apps where the daemon is.
pub(crate) const SOCKET_VARIABLE: &str = "TOUCHCHAIN_SOCKET";
/// With these a program could speak to systemd in the daemon's name.
const WITHHELD_VARIABLES: [&str; 3] = ["NOTIFY_SOCKET", "WATCHDOG_PID", "WATCHDOG_USEC"];
const WATCHER_STACK_BYTES: usize = 64 * 1024;

/// It will lead a process group of its own, read no input, and know where the daemon's socket is.
pub(crate) fn command(program: &str, arguments: &[String], socket: Option<&Path>) -> Command {
    let mut command = Command::new(program);
    command.args(arguments).process_group(0).stdin(Stdio::null());
    command.envs(socket.map(|path| (SOCKET_VARIABLE, path)));
    for name in WITHHELD_VARIABLES {
        command.env_remove(name);
    }
    command
}

/// The process group that a child of [`command`] leads.
pub(crate) fn group(child: &Child) -> Pid {
    Pid::from_raw(child.id().cast_signed())
}

/// Calls `then` on another thread. The owner reaps the child, so its number is not reused while it may be signalled.
pub(crate) fn on_exit(child: &Child, then: impl FnOnce() + Send + 'static) -> io::Result<()> {
    let leader = group(child);
    spawn_with(Builder::new().name("child exit".into()).stack_size(WATCHER_STACK_BYTES), move || {
        while waitid(Id::Pid(leader), WaitPidFlag::WEXITED | WaitPidFlag::WNOWAIT) == Err(Errno::EINTR) {}
        then();
    })
}
