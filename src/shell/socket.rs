//! Bytes and descriptors over a Unix socket, without blocking and without SIGPIPE.
#![expect(unsafe_code, reason = "nix leaks the descriptors of a message whose control data was cut short")]

use std::io::{self, IoSlice};
use std::mem;
use std::os::fd::{AsRawFd, BorrowedFd, FromRawFd, OwnedFd, RawFd};
use std::os::unix::net::UnixStream;

use nix::errno::Errno;
use nix::libc;
use nix::sys::socket::{ControlMessage, MsgFlags, sendmsg};

/// Control data with room for two descriptors: one is welcome, and a second proves a flood. The kernel
/// closes any more.
#[repr(C)]
struct Rights {
    header: libc::cmsghdr,
    descriptors: [RawFd; 2],
}

/// Reads into `bytes`, and adds the descriptors that came with them to `descriptors`.
pub(super) fn receive(
    stream: &UnixStream,
    bytes: &mut [u8],
    descriptors: &mut Vec<OwnedFd>,
) -> io::Result<usize> {
    // SAFETY: both are C structs of integers and pointers, for which all zeroes is a valid value.
    let (mut rights, mut message): (Rights, libc::msghdr) = unsafe { mem::zeroed() };
    let mut data = libc::iovec { iov_base: bytes.as_mut_ptr().cast(), iov_len: bytes.len() };
    message.msg_iov = &raw mut data;
    message.msg_iovlen = 1;
    message.msg_control = (&raw mut rights).cast();
    message.msg_controllen = size_of::<Rights>() as _;
    let flags = libc::MSG_DONTWAIT | libc::MSG_CMSG_CLOEXEC;
    // SAFETY: `message` points at `bytes` and `rights` with their true lengths, and both outlive the call.
    let length = Errno::result(unsafe { libc::recvmsg(stream.as_raw_fd(), &raw mut message, flags) })?;

    if (rights.header.cmsg_level, rights.header.cmsg_type) == (libc::SOL_SOCKET, libc::SCM_RIGHTS) {
        let filled: usize = rights.header.cmsg_len as _;
        let count = filled.saturating_sub(mem::offset_of!(Rights, descriptors)) / size_of::<RawFd>();
        for &descriptor in rights.descriptors.iter().take(count) {
            // SAFETY: the kernel has just opened it for this process, so nothing else owns it.
            descriptors.push(unsafe { OwnedFd::from_raw_fd(descriptor) });
        }
    }
    Ok(length.unsigned_abs())
}

/// Writes as much of `bytes` as fits. The descriptors go with the first byte.
pub(super) fn send(stream: &UnixStream, bytes: &[u8], descriptors: &[BorrowedFd]) -> io::Result<usize> {
    let descriptors: Vec<RawFd> = descriptors.iter().map(AsRawFd::as_raw_fd).collect();
    let rights = (!descriptors.is_empty()).then_some(ControlMessage::ScmRights(&descriptors));
    let flags = MsgFlags::MSG_DONTWAIT | MsgFlags::MSG_NOSIGNAL;
    Ok(sendmsg::<()>(stream.as_raw_fd(), &[IoSlice::new(bytes)], rights.as_slice(), flags, None)?)
}

/// Whether the other end has yet to read something that was sent.
pub(super) fn has_unread(stream: &UnixStream) -> bool {
    let mut queued: libc::c_int = 0;
    // SAFETY: this request writes one int, and is given the address of one.
    let result = unsafe { libc::ioctl(stream.as_raw_fd(), libc::TIOCOUTQ, &raw mut queued) };
    result == 0 && queued > 0
}

/// Whether the call that failed is worth making again when the socket is ready.
pub(super) fn is_transient(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted)
}
