//! One descriptor that is readable whenever any link has work, so that the links need not know the loop.

use std::cell::Cell;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::Arc;
use std::time::Duration;

use nix::sys::epoll::{Epoll, EpollCreateFlags, EpollEvent, EpollFlags, EpollTimeout};
use nix::sys::eventfd::{EfdFlags, EventFd};
use nix::sys::timerfd::{ClockId, Expiration, TimerFd, TimerFlags, TimerSetTimeFlags};

use super::control::ClientId;
use crate::base::time::Timestamp;

/// What a descriptor belongs to.
#[derive(Clone, Copy, Debug)]
pub(super) enum Owner {
    Timer,
    Bell,
    Files,
    Listener,
    Client(ClientId),
}

impl Owner {
    const FIRST_CLIENT: u64 = 4;

    fn to_key(self) -> u64 {
        match self {
            Self::Timer => 0,
            Self::Bell => 1,
            Self::Files => 2,
            Self::Listener => 3,
            Self::Client(ClientId(id)) => Self::FIRST_CLIENT + id,
        }
    }

    fn from_key(key: u64) -> Self {
        match key {
            0 => Self::Timer,
            1 => Self::Bell,
            2 => Self::Files,
            3 => Self::Listener,
            _ => Self::Client(ClientId(key - Self::FIRST_CLIENT)),
        }
    }
}

/// Lets another thread wake the loop.
#[derive(Clone)]
pub(super) struct Bell(Arc<EventFd>);

impl Bell {
    pub fn ring(&self) {
        // It can fail only when the counter is full, and then the loop wakes anyway.
        let _ = self.0.write(1);
    }
}

pub(super) struct Poller {
    epoll: Epoll,
    timer: TimerFd,
    deadline: Cell<Option<Timestamp>>,
    bell: Bell,
}

impl Poller {
    pub fn new() -> io::Result<Self> {
        let poller = Self {
            epoll: Epoll::new(EpollCreateFlags::EPOLL_CLOEXEC)?,
            timer: TimerFd::new(ClockId::CLOCK_MONOTONIC, TimerFlags::TFD_CLOEXEC)?,
            deadline: Cell::new(None),
            bell: Bell(Arc::new(EventFd::from_flags(EfdFlags::EFD_CLOEXEC | EfdFlags::EFD_NONBLOCK)?)),
        };
        poller.add(&poller.timer, Owner::Timer, EpollFlags::EPOLLIN)?;
        poller.add(&poller.bell.0, Owner::Bell, EpollFlags::EPOLLIN)?;
        Ok(poller)
    }

    pub fn bell(&self) -> Bell {
        self.bell.clone()
    }

    pub fn add(&self, fd: impl AsFd, owner: Owner, interest: EpollFlags) -> io::Result<()> {
        Ok(self.epoll.add(fd, EpollEvent::new(interest, owner.to_key()))?)
    }

    pub fn remove(&self, fd: impl AsFd) {
        let _ = self.epoll.delete(fd);
    }

    /// Sets the one timer, or stops it.
    pub fn wake_at(&self, deadline: Option<Timestamp>) {
        if self.deadline.replace(deadline) == deadline {
            return;
        }
        let set = match deadline {
            Some(deadline) => {
                // Zero would stop the timer.
                let since_boot = Duration::from_micros(deadline.as_micros().max(1));
                self.timer.set(Expiration::OneShot(since_boot.into()), TimerSetTimeFlags::TFD_TIMER_ABSTIME)
            }
            None => self.timer.unset(),
        };
        if let Err(error) = set {
            tracing::error!("the kernel refused a timer: {error}");
        }
    }

    /// Who has work now. It never waits, and it quiets the timer and the bell.
    pub fn ready(&self) -> Vec<(Owner, EpollFlags)> {
        let mut events = [EpollEvent::empty(); 64];
        let count = self.epoll.wait(&mut events, EpollTimeout::ZERO).unwrap_or(0);
        let ready: Vec<_> =
            events[..count].iter().map(|event| (Owner::from_key(event.data()), event.events())).collect();
        for (owner, _) in &ready {
            match owner {
                Owner::Timer => self.wake_at(None),
                Owner::Bell => drop(self.bell.0.read()),
                _ => {}
            }
        }
        ready
    }
}

impl AsFd for Poller {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.epoll.0.as_fd()
    }
}
