//! Event sources that leave the loop when they are dropped.

use std::io;
use std::os::fd::AsFd;

use calloop::generic::Generic;
use calloop::timer::{TimeoutAction, Timer};
use calloop::{Interest, LoopHandle, Mode, PostAction, RegistrationToken};

use crate::base::time::Timestamp;

pub(super) struct Source<S: 'static> {
    handle: LoopHandle<'static, S>,
    token: RegistrationToken,
}

impl<S> Source<S> {
    /// Calls `ready` for as long as `descriptor` has something to read.
    pub fn readable<F: AsFd + 'static>(
        handle: &LoopHandle<'static, S>,
        descriptor: F,
        mut ready: impl FnMut(&F, &mut S) + 'static,
    ) -> io::Result<Self> {
        let source = Generic::new(descriptor, Interest::READ, Mode::Level);
        let token = handle.insert_source(source, move |_, descriptor, state| {
            ready(descriptor, state);
            Ok(PostAction::Continue)
        });
        Ok(Self { handle: handle.clone(), token: token.map_err(|failure| failure.error)? })
    }
}

impl<S> Drop for Source<S> {
    fn drop(&mut self) {
        self.handle.remove(self.token);
    }
}

/// A timer that exists only while it is set. `ring` must cancel it or set it anew.
pub(super) struct Alarm<S: 'static> {
    handle: LoopHandle<'static, S>,
    ring: fn(&mut S),
    pending: Option<(Timestamp, Source<S>)>,
}

impl<S> Alarm<S> {
    pub fn new(handle: &LoopHandle<'static, S>, ring: fn(&mut S)) -> Self {
        Self { handle: handle.clone(), ring, pending: None }
    }

    /// Makes it ring at `time`, unless it is to ring before that.
    pub fn set(&mut self, time: Timestamp) {
        if self.pending.as_ref().is_some_and(|(pending, _)| *pending <= time) {
            return;
        }
        let ring = self.ring;
        let token =
            self.handle.insert_source(Timer::from_duration(time - Timestamp::now()), move |_, (), state| {
                ring(state);
                TimeoutAction::Drop
            });
        self.pending = token.ok().map(|token| (time, Source { handle: self.handle.clone(), token }));
    }

    pub fn cancel(&mut self) {
        self.pending = None;
    }
}
