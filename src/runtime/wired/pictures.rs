//! Keeps the scene's pictures up to date, by decoding them on a thread of their own, one at a time.

use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};
use std::{io, thread};

use calloop::LoopHandle;
use calloop::ping::{Ping, make_ping};
use nix::libc;

use super::WiredScene;
use crate::draw::{Delivery, Order};

/// The most that a screenshot holds up the loop for the pictures of a scene that has just loaded.
const LONGEST_WAIT: Duration = Duration::from_millis(500);

pub(super) struct Decoder {
    wake_loop: Ping,
    /// Started by the first order.
    worker: Option<Worker>,
    is_busy: bool,
}

struct Worker {
    orders: Sender<Order>,
    deliveries: Receiver<Delivery>,
}

impl Decoder {
    pub fn new<S>(handle: &LoopHandle<'static, S>) -> io::Result<Self> {
        let (wake_loop, source) = make_ping()?;
        handle.insert_source(source, |(), (), _| {}).map_err(|error| error.error)?;
        Ok(Self { wake_loop, worker: None, is_busy: false })
    }

    /// Gives the order back if no thread can take it.
    fn start(&mut self, order: Order) -> Result<(), Order> {
        if self.worker.is_none() {
            self.worker = Worker::spawn(self.wake_loop.clone())
                .inspect_err(|error| {
                    tracing::warn!("decoding a picture holds up touches: no thread: {error}")
                })
                .ok();
        }
        let Some(worker) = &self.worker else { return Err(order) };
        worker.orders.send(order).map_err(|unsent| unsent.0)?;
        self.is_busy = true;
        Ok(())
    }

    fn finished(&mut self, patience: Duration) -> Option<Delivery> {
        let delivery =
            self.worker.as_ref().filter(|_| self.is_busy)?.deliveries.recv_timeout(patience).ok()?;
        self.is_busy = false;
        Some(delivery)
    }
}

impl Worker {
    /// Nobody waits for it to end, so a file that hangs cannot keep the daemon from stopping.
    fn spawn(wake_loop: Ping) -> io::Result<Self> {
        let ((orders, inbox), (outbox, deliveries)) = (mpsc::channel::<Order>(), mpsc::channel());
        thread::Builder::new().name("pictures".into()).spawn(move || {
            tread_lightly();
            for order in inbox {
                if outbox.send(order.fulfil()).is_ok() {
                    wake_loop.ping();
                }
            }
        })?;
        Ok(Self { orders, deliveries })
    }
}

/// Lets the loop go first on a busy core, and has large buffers go back to the system when they are freed.
/// Left alone, glibc learns to keep those of up to 32 MiB in the thread's arena.
#[allow(unsafe_code, reason = "nix wraps neither call")]
fn tread_lightly() {
    const NICENESS: libc::c_int = 5;
    // SAFETY: it takes only a number. On Linux it applies to the calling thread alone.
    unsafe { libc::nice(NICENESS) };
    #[cfg(target_env = "gnu")]
    for (setting, bytes) in [(libc::M_MMAP_THRESHOLD, 1 << 20), (libc::M_TRIM_THRESHOLD, 2 << 20)] {
        // SAFETY: it takes only numbers, and holds the allocator's lock. Either value of a threshold is sound
        // for a thread that is allocating meanwhile, and malloc itself changes them in the same way.
        unsafe { libc::mallopt(setting, bytes) };
    }
}

impl<S> WiredScene<S> {
    /// Before each frame.
    pub fn take_pictures(&mut self) {
        if let Some(delivery) = self.decoder.finished(Duration::ZERO) {
            self.scene.deliver_picture(delivery);
        }
    }

    /// After each frame. Nothing is queued, so whatever changed during a decode is read once, as it is by then.
    pub fn order_pictures(&mut self) {
        if !self.decoder.is_busy
            && let Some(order) = self.scene.next_picture_order()
            && let Err(order) = self.decoder.start(order)
        {
            self.scene.deliver_picture(order.fulfil());
            self.decoder.wake_loop.ping();
        }
    }

    /// Waits a little for the pictures of a scene that has just loaded.
    pub fn wait_for_pictures(&mut self) {
        let deadline = Instant::now() + LONGEST_WAIT;
        self.order_pictures();
        while self.scene.awaits_pictures()
            && let Some(patience) = deadline.checked_duration_since(Instant::now())
            && let Some(delivery) = self.decoder.finished(patience)
        {
            self.scene.deliver_picture(delivery);
            self.order_pictures();
        }
    }
}
