//! Threads for work that may block.

use std::io;
use std::thread::Builder;

use nix::sys::signal::{SigSet, SigmaskHow};

/// Starts a thread that takes no signals, since they are for the loop.
pub(crate) fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    spawn_with(Builder::new().name(name.into()), work)
}

pub(super) fn spawn_with(builder: Builder, work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    let mask = SigSet::all().thread_swap_mask(SigmaskHow::SIG_SETMASK)?;
    let spawned = builder.spawn(work);
    mask.thread_set_mask()?;
    spawned.map(drop)
}
