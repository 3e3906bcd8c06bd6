//! Gives the console back when the process aborts, which runs no destructor.
//!
//! That is how a panic ends a program built with `panic = "abort"`, as the package is.
#![allow(unsafe_code, reason = "a signal handler")]

use std::ffi::c_int;
use std::sync::{Arc, Mutex, PoisonError};

use nix::sys::signal::{SaFlags, SigAction, SigHandler, SigSet, Signal, raise, sigaction};

use super::Claim;

/// What to release, and the handler that ours replaced.
static GUARDED: Mutex<Option<(Arc<Claim>, SigAction)>> = Mutex::new(None);

/// While it lives, an abort releases the claim first.
pub(super) struct AbortGuard(());

extern "C" fn release_and_abort(_: c_int) {
    if let Ok(Some((claim, replaced))) = GUARDED.try_lock().as_deref() {
        let _ = claim.release();
        reinstate(replaced);
    }
    // It stays pending until this returns.
    let _ = raise(Signal::SIGABRT);
}

fn reinstate(replaced: &SigAction) {
    // SAFETY: it is what the kernel said was installed before.
    let _ = unsafe { sigaction(Signal::SIGABRT, replaced) };
}

impl AbortGuard {
    pub fn new(claim: Arc<Claim>) -> nix::Result<Self> {
        let mut guarded = GUARDED.lock().unwrap_or_else(PoisonError::into_inner);
        let handler = SigHandler::Handler(release_and_abort);
        let action = SigAction::new(handler, SaFlags::SA_RESETHAND, SigSet::empty());
        // SAFETY: the handler waits for no lock, allocates nothing, and otherwise only makes system calls.
        let replaced = unsafe { sigaction(Signal::SIGABRT, &action) }?;
        *guarded = Some((claim, replaced));
        Ok(Self(()))
    }
}

impl Drop for AbortGuard {
    fn drop(&mut self) {
        if let Some((_, replaced)) = GUARDED.lock().unwrap_or_else(PoisonError::into_inner).take() {
            reinstate(&replaced);
        }
    }
}
