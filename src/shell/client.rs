//! An app's end of the socket.

use std::io;
use std::net::Shutdown;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;

use super::buffer::SharedBuffer;
use super::protocol::{self, FromApp, MOST_DAMAGE_RECTS, ToApp, VERSION};
use super::socket;
use crate::base::bitmap::Bitmap;
use crate::base::time::Timestamp;
use crate::geometry::PixelRect;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ClientError {
    /// Worth connecting again.
    #[error("the daemon has gone away")]
    Lost,
    #[error("the daemon turned this app away: {0}")]
    Refused(String),
    #[error("the daemon speaks version {0} of the app protocol, and this app {VERSION}: rebuild the app")]
    Version(u32),
    #[error("cannot share a frame with the daemon: {0}")]
    Buffer(io::Error),
}

/// A refusal by the control socket, before the app protocol has started.
#[derive(serde::Deserialize)]
struct Refusal {
    error: String,
}

#[derive(Debug)]
pub(crate) struct Client {
    stream: UnixStream,
    unread: Vec<u8>,
    buffer: Option<SharedBuffer>,
    may_draw: bool,
    is_secret: bool,
}

impl Client {
    /// Introduces the app on a fresh connection to the control socket.
    pub fn new(stream: UnixStream, name: &str) -> Self {
        let client = Self::introduced(stream);
        client.send(&serde_json::json!({ "version": VERSION, "command": "app", "name": name }), &[]);
        client
    }

    pub(super) fn introduced(stream: UnixStream) -> Self {
        Self { stream, unread: Vec::new(), buffer: None, may_draw: false, is_secret: false }
    }

    /// The next message that has arrived. It never blocks.
    pub fn next_message(&mut self) -> Result<Option<ToApp>, ClientError> {
        loop {
            let Some(end) = self.unread.iter().position(|&byte| byte == b'\n') else {
                let mut bytes = [0; 4096];
                match socket::receive(&self.stream, &mut bytes, &mut Vec::new()) {
                    Ok(length @ 1..) => self.unread.extend_from_slice(&bytes[..length]),
                    Err(error) if socket::is_transient(&error) => return Ok(None),
                    _ => return Err(ClientError::Lost),
                }
                continue;
            };
            let line = &self.unread[..end];
            let message = serde_json::from_slice(line)
                .or_else(|_| serde_json::from_slice(line).map(|Refusal { error }| ToApp::Error(error)));
            self.unread.drain(..=end);
            match message {
                Ok(ToApp::Error(reason)) => return Err(ClientError::Refused(reason)),
                Ok(ToApp::Welcome { version }) if version != VERSION => {
                    return Err(ClientError::Version(version));
                }
                Ok(message) => {
                    self.may_draw |= matches!(message, ToApp::Draw {});
                    return Ok(Some(message));
                }
                // A later daemon may have more to say.
                Err(_) => {}
            }
        }
    }

    /// Whether the daemon has asked for a frame.
    pub fn may_draw(&self) -> bool {
        self.may_draw
    }

    /// Whether the daemon has ever had a frame over this connection.
    pub fn has_drawn(&self) -> bool {
        self.buffer.is_some()
    }

    /// Says with each frame from now on whether the daemon must keep touches out of its trace.
    pub fn set_secret(&mut self, is_secret: bool) {
        self.is_secret = is_secret;
    }

    /// Hands over a frame, which the daemon must have asked for.
    pub fn submit(
        &mut self,
        picture: &Bitmap,
        damage: &[PixelRect],
        input_time: Option<Timestamp>,
    ) -> Result<(), ClientError> {
        let size = picture.size();
        let kept = self.buffer.take().filter(|buffer| buffer.size() == size);
        let is_new = kept.is_none();
        let buffer = kept.map_or_else(|| SharedBuffer::create(size), Ok).map_err(ClientError::Buffer)?;
        let damage = if is_new || damage.len() > MOST_DAMAGE_RECTS { &[size.rect()] } else { damage };
        buffer.write(damage, picture).map_err(ClientError::Buffer)?;

        let inside = damage.iter().filter_map(|rect| rect.intersection(size.rect()));
        let rects =
            inside.map(|rect| [rect.left as u32, rect.top as u32, rect.width() as u32, rect.height() as u32]);
        let frame = FromApp::Frame {
            width: size.width,
            height: size.height,
            damage: Some(rects.collect()),
            input_time,
            secret: self.is_secret,
        };
        self.send(&frame, is_new.then(|| buffer.as_fd()).as_slice());
        self.buffer = Some(buffer);
        self.may_draw = false;
        Ok(())
    }

    /// One short line at a time is in flight, so a socket that does not take it whole is broken. The next read
    /// reports that, after any reason that the daemon gave.
    fn send(&self, message: &impl serde::Serialize, descriptors: &[BorrowedFd]) {
        let mut line = Vec::new();
        protocol::encode(message, &mut line);
        if socket::send(&self.stream, &line, descriptors).ok() != Some(line.len()) {
            let _ = self.stream.shutdown(Shutdown::Both);
        }
    }
}
