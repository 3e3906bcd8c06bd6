//! Turns the signals that ask a process to stop into an event of the loop.
//!
//! Handlers, not a signalfd: that needs the signals blocked in every thread, and children inherit the block.

use std::cell::Cell;
use std::io::{self, Read};
use std::os::unix::net::UnixStream;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use calloop::generic::Generic;
use calloop::{Interest, LoopHandle, Mode, PostAction, RegistrationToken};
use signal_hook::SigId;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::low_level::{pipe, unregister};

const SIGNALS: [i32; 3] = [SIGTERM, SIGINT, SIGHUP];

/// While this is set the signals kill, as they did before: a handler cannot be uninstalled.
static UNCLAIMED: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let unclaimed = Arc::new(AtomicBool::new(true));
    for signal in SIGNALS {
        let _ = signal_hook::flag::register_conditional_default(signal, unclaimed.clone());
    }
    unclaimed
});

pub(crate) struct StopSignals<S: 'static> {
    handle: LoopHandle<'static, S>,
    token: RegistrationToken,
    handlers: Vec<SigId>,
    raised: Rc<Cell<bool>>,
}

impl<S> StopSignals<S> {
    pub fn new(handle: LoopHandle<'static, S>) -> io::Result<Self> {
        let (reader, writer) = UnixStream::pair()?;
        reader.set_nonblocking(true)?;
        let source = Generic::new(reader, Interest::READ, Mode::Level);
        let raised = Rc::new(Cell::new(false));
        let flag = raised.clone();
        let token = handle
            .insert_source(source, move |_, reader, _| {
                let _ = (&**reader).read(&mut [0; 16]);
                flag.set(true);
                Ok(PostAction::Continue)
            })
            .map_err(|error| error.error)?;
        let mut signals = Self { handle, token, handlers: Vec::new(), raised };
        for signal in SIGNALS {
            signals.handlers.push(pipe::register(signal, writer.try_clone()?)?);
        }
        UNCLAIMED.store(false, Ordering::SeqCst);
        Ok(signals)
    }

    pub fn were_raised(&self) -> bool {
        self.raised.get()
    }
}

impl<S> Drop for StopSignals<S> {
    fn drop(&mut self) {
        // A process that is already on its way out is left to finish, even if it is asked twice.
        UNCLAIMED.store(!self.were_raised(), Ordering::SeqCst);
        for handler in self.handlers.drain(..) {
            unregister(handler);
        }
        self.handle.remove(self.token);
    }
}
