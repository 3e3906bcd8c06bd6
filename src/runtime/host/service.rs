//! What systemd is told. Without systemd this does nothing, and needs no timer.

use std::time::Duration;

use sd_notify::NotifyState;

use crate::base::time::Timestamp;

pub(super) struct Service {
    /// How often the watchdog is fed, if there is one.
    interval: Option<Duration>,
    /// Nothing is said until the loop has come round once.
    fed_at: Option<Timestamp>,
}

impl Service {
    pub fn new() -> Self {
        Self { interval: sd_notify::watchdog_enabled().map(|timeout| timeout / 2), fed_at: None }
    }

    pub fn deadline(&self) -> Option<Timestamp> {
        Some(self.fed_at? + self.interval?)
    }

    pub fn report_alive(&mut self, now: Timestamp) {
        let state = match self.fed_at {
            None => NotifyState::Ready,
            Some(_) if self.deadline().is_some_and(|due| due <= now) => NotifyState::Watchdog,
            Some(_) => return,
        };
        self.fed_at = Some(now);
        notify(state);
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        if self.fed_at.is_some() {
            notify(NotifyState::Stopping);
        }
    }
}

fn notify(state: NotifyState) {
    if let Err(error) = sd_notify::notify(&[state]) {
        tracing::warn!("cannot reach systemd through NOTIFY_SOCKET: {error}");
    }
}
