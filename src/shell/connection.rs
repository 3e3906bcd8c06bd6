//! The daemon's end of one app's socket.

use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::rc::Rc;
use std::time::Duration;

use nix::sys::socket::{setsockopt, sockopt};

use super::buffer::SharedBuffer;
use super::outbox::Outbox;
use super::protocol::{self, Decoder, Frame, LONGEST_LINE, ToApp, Violation};
use super::socket;
use crate::base::bitmap::Bitmap;
use crate::base::time::Timestamp;
use crate::geometry::PixelRect;

/// Room for about forty messages. Moves can be merged only until the kernel has them.
const KERNEL_QUEUE_BYTES: usize = 16 * 1024;
/// An app that leaves its socket unread for this long has hung.
const READING_PATIENCE: Duration = Duration::from_secs(10);

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Ending {
    HungUp,
    Violated(Violation),
}

impl From<Violation> for Ending {
    fn from(violation: Violation) -> Self {
        Self::Violated(violation)
    }
}

/// Whose turn it is with the buffer.
#[derive(Debug)]
enum Turn {
    Daemon,
    App,
    /// The app has sent a frame that has not been looked at.
    HandedOver(Frame),
}

#[derive(Debug)]
pub(super) struct Connection {
    pub name: String,
    /// Whether its last frame asks for a password.
    pub is_secret: bool,
    /// Since when it is known to have had something to read, without a break.
    behind_since: Option<Timestamp>,
    stream: Rc<UnixStream>,
    outbox: Outbox,
    /// The part of one line that the socket has not taken yet.
    unsent: Vec<u8>,
    decoder: Decoder,
    descriptors: Vec<OwnedFd>,
    buffer: Option<SharedBuffer>,
    turn: Turn,
    ending: Option<Ending>,
}

impl Connection {
    pub fn new(name: String, stream: Rc<UnixStream>) -> Self {
        // If this fails, merging only starts later.
        let _ = setsockopt(&stream, sockopt::SndBuf, &KERNEL_QUEUE_BYTES);
        Self {
            name,
            is_secret: false,
            behind_since: None,
            stream,
            outbox: Outbox::default(),
            unsent: Vec::new(),
            decoder: Decoder::default(),
            descriptors: Vec::new(),
            buffer: None,
            turn: Turn::Daemon,
            ending: None,
        }
    }

    pub fn ending(&self) -> Option<&Ending> {
        self.ending.as_ref()
    }

    pub fn is_backed_up(&self) -> bool {
        !self.unsent.is_empty()
    }

    /// Counts from the first call that finds the app behind. It needs no timer, so an idle app wakes nobody.
    pub fn has_hung(&mut self, now: Timestamp) -> bool {
        socket::has_unread(&self.stream) && now - *self.behind_since.get_or_insert(now) >= READING_PATIENCE
    }

    pub fn send(&mut self, message: ToApp) {
        self.behind_since.take_if(|_| !socket::has_unread(&self.stream));
        let was_backed_up = self.is_backed_up();
        self.outbox.push(message);
        if self.outbox.has_overflowed() {
            self.end(Violation::NotReading);
        } else if !was_backed_up {
            self.flush();
        }
    }

    pub fn awaits_draw(&self) -> bool {
        matches!(self.turn, Turn::Daemon)
    }

    /// Lets the app send a frame, unless it already may.
    pub fn ask_for_frame(&mut self) {
        if self.awaits_draw() {
            self.turn = Turn::App;
            self.send(ToApp::Draw {});
        }
    }

    pub fn take_frame(&mut self) -> Option<Frame> {
        match std::mem::replace(&mut self.turn, Turn::Daemon) {
            Turn::HandedOver(frame) => Some(frame),
            other => {
                self.turn = other;
                None
            }
        }
    }

    /// Brings `damage` of `picture` up to date. Returns false if the app has no picture of that size.
    pub fn copy_out(&mut self, damage: &[PixelRect], picture: &mut Bitmap) -> bool {
        let Some(buffer) = self.buffer.as_ref().filter(|buffer| buffer.size() == picture.size()) else {
            return false;
        };
        buffer.read(damage, picture).map_err(|violation| self.end(violation)).is_ok()
    }

    /// Does a bounded amount of work for a socket that is ready.
    pub fn serve(&mut self) {
        if self.ending.is_none()
            && let Err(ending) = self.read()
        {
            self.end(ending);
        }
        self.flush();
    }

    /// Says why, if there is room in the socket, and hangs up.
    pub fn close(mut self, reason: Option<String>) {
        if let Some(reason) = reason {
            protocol::encode(&ToApp::Error(reason), &mut self.unsent);
            let _ = socket::send(&self.stream, &self.unsent, &[]);
        }
    }

    pub fn end(&mut self, ending: impl Into<Ending>) {
        self.ending.get_or_insert(ending.into());
    }

    fn flush(&mut self) {
        while self.ending.is_none() {
            if self.unsent.is_empty() {
                let Some(message) = self.outbox.pop() else { return };
                protocol::encode(&message, &mut self.unsent);
            }
            match socket::send(&self.stream, &self.unsent, &[]) {
                Ok(sent) => drop(self.unsent.drain(..sent)),
                Err(error) if socket::is_transient(&error) => return,
                Err(_) => self.end(Ending::HungUp),
            }
        }
    }

    fn read(&mut self) -> Result<(), Ending> {
        let mut bytes = [0; LONGEST_LINE];
        match socket::receive(&self.stream, &mut bytes, &mut self.descriptors) {
            Ok(length @ 1..) => self.decoder.feed(&bytes[..length]),
            Err(error) if socket::is_transient(&error) => return Ok(()),
            _ => return Err(Ending::HungUp),
        }
        if self.descriptors.len() > 1 {
            return Err(Violation::TooManyDescriptors.into());
        }
        while let Some(frame) = self.decoder.next_frame()? {
            self.accept(frame)?;
        }
        Ok(())
    }

    fn accept(&mut self, mut frame: Frame) -> Result<(), Violation> {
        if !matches!(self.turn, Turn::App) {
            return Err(Violation::Unasked);
        }
        if let Some(descriptor) = self.descriptors.pop() {
            self.buffer = Some(SharedBuffer::accept(descriptor, frame.size)?);
            frame.damage = vec![frame.size.rect()];
        }
        if self.buffer.as_ref().is_none_or(|buffer| buffer.size() != frame.size) {
            return Err(Violation::NoBuffer);
        }
        self.is_secret = frame.is_secret;
        self.turn = Turn::HandedOver(frame);
        Ok(())
    }
}
