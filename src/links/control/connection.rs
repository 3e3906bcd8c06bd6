//! One client's stream as lines in and lines out, with a bound on both. Nothing here waits.

use std::collections::VecDeque;
use std::io::{ErrorKind, Read};
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;

use nix::errno::Errno;
use nix::sys::epoll::EpollFlags;
use nix::sys::socket::{MsgFlags, send};

use crate::base::value::Value;

/// Room for the longest list as a string, which a client that escapes all but ASCII makes three times as long.
pub(super) const LONGEST_LINE_BYTES: usize = 4 * Value::LONGEST_JSON_BYTES;
const READ_BYTES: usize = 16 * 1024;
/// Edges only: a client that is not being listened to must not keep the loop awake.
pub(super) const INTEREST: EpollFlags =
    EpollFlags::EPOLLIN.union(EpollFlags::EPOLLOUT).union(EpollFlags::EPOLLET);

pub(super) enum Input {
    Line(Vec<u8>),
    TooLong,
    /// No whole line has come yet.
    Pending,
    Ended,
}

pub(super) struct Connection {
    pub stream: UnixStream,
    incoming: VecDeque<u8>,
    /// How much of `incoming` is known to hold no newline.
    searched: usize,
    outgoing: VecDeque<u8>,
    /// Whether the last byte that went out was not the end of a line.
    mid_line: bool,
    may_read: bool,
    input_ended: bool,
    hung_up: bool,
}

impl Connection {
    pub fn new(stream: UnixStream) -> Self {
        Self {
            stream,
            incoming: VecDeque::new(),
            searched: 0,
            outgoing: VecDeque::new(),
            mid_line: false,
            may_read: true,
            input_ended: false,
            hung_up: false,
        }
    }

    pub fn notice_readiness(&mut self, readiness: EpollFlags) {
        self.may_read = true;
        self.hung_up |= readiness.intersects(EpollFlags::EPOLLHUP | EpollFlags::EPOLLERR);
        self.flush();
    }

    /// Whether the client can no longer hear. What it said before it left still counts.
    pub fn has_hung_up(&self) -> bool {
        self.hung_up
    }

    pub fn backlog_bytes(&self) -> usize {
        self.outgoing.len()
    }

    /// In both directions.
    pub fn buffered_bytes(&self) -> usize {
        self.incoming.len() + self.outgoing.len()
    }

    pub fn has_unread_input(&self) -> bool {
        !self.incoming.is_empty()
    }

    /// Whether `next_line` may give something other than `Pending`.
    pub fn may_have_input(&self) -> bool {
        self.may_read || self.input_ended || self.searched < self.incoming.len()
    }

    /// Reads at most once, so that one client cannot hold the loop.
    pub fn next_line(&mut self) -> Input {
        if self.searched == self.incoming.len() && self.may_read && !self.input_ended {
            self.read();
        }
        let newline = self.incoming.range(self.searched..).position(|&byte| byte == b'\n');
        self.searched = newline.map_or(self.incoming.len(), |offset| self.searched + offset);
        if self.searched > LONGEST_LINE_BYTES {
            (self.incoming, self.searched) = (VecDeque::new(), 0);
            Input::TooLong
        } else if newline.is_some() || (self.input_ended && self.searched > 0) {
            let line = self.incoming.drain(..std::mem::take(&mut self.searched)).collect();
            self.incoming.pop_front();
            self.incoming.shrink_to(2 * READ_BYTES);
            Input::Line(line)
        } else if self.input_ended {
            Input::Ended
        } else {
            Input::Pending
        }
    }

    pub fn send(&mut self, line: &[u8]) {
        let was_blocked = !self.outgoing.is_empty();
        self.outgoing.extend(line);
        if !was_blocked {
            self.flush();
        }
    }

    /// Drops the lines that have not begun to go out.
    pub fn drop_backlog(&mut self) {
        let line_end = self.outgoing.iter().position(|&byte| byte == b'\n').filter(|_| self.mid_line);
        self.outgoing.truncate(line_end.map_or(0, |at| at + 1));
        self.outgoing.shrink_to_fit();
    }

    fn read(&mut self) {
        let mut chunk = [0; READ_BYTES];
        match self.stream.read(&mut chunk) {
            Ok(count @ 1..) => self.incoming.extend(&chunk[..count]),
            Err(error) if error.kind() == ErrorKind::WouldBlock => self.may_read = false,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Ok(0) | Err(_) => self.input_ended = true,
        }
    }

    fn flush(&mut self) {
        while !self.outgoing.is_empty() {
            let (bytes, _) = self.outgoing.as_slices();
            match send(self.stream.as_raw_fd(), bytes, MsgFlags::MSG_NOSIGNAL) {
                Ok(count) => {
                    self.mid_line = bytes[..count].last() != Some(&b'\n');
                    self.outgoing.drain(..count);
                }
                Err(Errno::EAGAIN) => return,
                Err(Errno::EINTR) => {}
                Err(_) => {
                    self.hung_up = true;
                    self.outgoing.clear();
                }
            }
        }
        // A screenshot must not stay on the books for as long as its client does.
        self.outgoing.shrink_to(READ_BYTES);
    }
}
