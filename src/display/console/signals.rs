//! Turns the signals that announce a switch of terminal into bytes on a descriptor.
//!
//! A signalfd would need every thread to block them, also those that an application started before it
//! called us, and a single one that did not would die of them. A handler may run on any thread.
#![allow(unsafe_code, reason = "a signal handler")]

use std::ffi::c_int;
use std::io::{self, Read};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::sync::OnceLock;

use nix::errno::Errno;
use nix::sys::signal::{SaFlags, SigAction, SigHandler, SigSet, Signal, sigaction};

pub(super) const LEAVING: Signal = Signal::SIGUSR1;
pub(super) const BACK: Signal = Signal::SIGUSR2;

/// The end that is read, and the end that is written. Like the handler it stays, as a signal may come late.
static CHANNEL: OnceLock<(UnixStream, UnixStream)> = OnceLock::new();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::display) enum Switch {
    /// The kernel waits for us to let go of the display.
    Leaving,
    Back,
}

pub(in crate::display) struct Switches(&'static UnixStream);

extern "C" fn forward(signal: c_int) {
    let errno = Errno::last_raw();
    if let Some((_, writer)) = CHANNEL.get() {
        let _ = nix::unistd::write(writer, &[signal as u8]);
    }
    Errno::set_raw(errno);
}

impl Switches {
    pub fn listen() -> io::Result<Self> {
        let (reader, writer) = UnixStream::pair()?;
        reader.set_nonblocking(true)?;
        writer.set_nonblocking(true)?;
        let switches = Self(&CHANNEL.get_or_init(|| (reader, writer)).0);
        while switches.next().is_some() {}
        let action = SigAction::new(SigHandler::Handler(forward), SaFlags::SA_RESTART, SigSet::empty());
        for signal in [LEAVING, BACK] {
            // SAFETY: the handler only loads an atomic and calls `write`, and it keeps `errno`.
            unsafe { sigaction(signal, &action) }?;
        }
        SigSet::from_iter([LEAVING, BACK]).thread_unblock()?;
        Ok(switches)
    }

    pub fn next(&self) -> Option<Switch> {
        let (mut reader, mut signal) = (self.0, [0]);
        reader.read_exact(&mut signal).ok()?;
        Some(if signal == [LEAVING as u8] { Switch::Leaving } else { Switch::Back })
    }
}

impl AsFd for Switches {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

#[cfg(test)]
mod tests {
    use nix::sys::signal::raise;

    use super::*;

    #[test]
    fn signals_arrive_in_order_from_whichever_thread_takes_them() {
        let switches = Switches::listen().unwrap();
        std::thread::spawn(|| raise(LEAVING).and(raise(BACK))).join().unwrap().unwrap();
        assert_eq!([(); 3].map(|()| switches.next()), [Some(Switch::Leaving), Some(Switch::Back), None]);
    }
}
