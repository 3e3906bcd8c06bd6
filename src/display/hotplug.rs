//! Two ways to hear that displays may have changed. Neither says how: the devices are asked for that.

use std::io;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};

use nix::errno::Errno;
use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};
use nix::sys::socket::{self, AddressFamily, MsgFlags, NetlinkAddr, SockFlag, SockProtocol, SockType};

use super::inventory::{CARD_FOLDER, DEVICE_FOLDER};

pub(super) trait Watch: AsFd + Sized + 'static {
    fn new() -> io::Result<Self>;

    /// Reads what is waiting, and tells whether any of it concerns displays.
    fn has_news(&self) -> bool;
}

/// Sees nodes come and go, and sees udev open them to their group a moment after they come.
pub(super) struct Nodes(Inotify);

impl Nodes {
    fn watch(&self, folder: &str) -> nix::Result<()> {
        let changes = AddWatchFlags::IN_CREATE | AddWatchFlags::IN_DELETE | AddWatchFlags::IN_MOVE;
        self.0.add_watch(folder, changes | AddWatchFlags::IN_ATTRIB).map(drop)
    }
}

impl Watch for Nodes {
    fn new() -> io::Result<Self> {
        let nodes = Self(Inotify::init(InitFlags::IN_NONBLOCK | InitFlags::IN_CLOEXEC)?);
        nodes.watch(DEVICE_FOLDER)?;
        // The folder exists only while there is a card.
        let _ = nodes.watch(CARD_FOLDER);
        Ok(nodes)
    }

    fn has_news(&self) -> bool {
        let events = self.0.read_events().unwrap_or_default();
        // An overflow has no name, and may hide anything.
        let mut names = events.iter().map(|event| event.name.as_ref().and_then(|name| name.to_str()));
        let news = names.any(|name| {
            name.is_none_or(|name| ["card", "fb", "dri"].iter().any(|start| name.starts_with(start)))
        });
        if news {
            let _ = self.watch(CARD_FOLDER);
        }
        news
    }
}

impl AsFd for Nodes {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

/// The kernel's announcements, which alone tell of a cable being plugged into a card.
pub(super) struct Uevents(OwnedFd);

impl Watch for Uevents {
    fn new() -> io::Result<Self> {
        const KERNEL_GROUP: u32 = 1;
        let flags = SockFlag::SOCK_NONBLOCK | SockFlag::SOCK_CLOEXEC;
        let socket = socket::socket(
            AddressFamily::Netlink,
            SockType::Datagram,
            flags,
            SockProtocol::NetlinkKObjectUEvent,
        )?;
        socket::bind(socket.as_raw_fd(), &NetlinkAddr::new(0, KERNEL_GROUP))?;
        Ok(Self(socket))
    }

    fn has_news(&self) -> bool {
        let mut message = [0; 4096];
        match socket::recv(self.0.as_raw_fd(), &mut message, MsgFlags::empty()) {
            Ok(length) => concerns_displays(&message[..length]),
            Err(error) => error == Errno::ENOBUFS,
        }
    }
}

impl AsFd for Uevents {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

fn concerns_displays(uevent: &[u8]) -> bool {
    uevent.split(|&byte| byte == 0).any(|field| matches!(field, b"SUBSYSTEM=drm" | b"SUBSYSTEM=graphics"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cable_is_news_but_our_own_change_of_brightness_is_not() {
        assert!(concerns_displays(
            b"change@/devices/gpu/drm/card1\0ACTION=change\0SUBSYSTEM=drm\0HOTPLUG=1\0"
        ));
        assert!(!concerns_displays(
            b"change@/devices/gpu/drm/backlight\0ACTION=change\0SUBSYSTEM=backlight\0"
        ));
    }
}
