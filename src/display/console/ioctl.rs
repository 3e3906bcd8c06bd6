//! The calls of `linux/kd.h` and `linux/vt.h`. Most need the terminal to be our controlling one, or root.
#![allow(unsafe_code, reason = "ioctls")]

use std::ffi::{c_int, c_short};
use std::fs::File;
use std::os::fd::AsRawFd;

use nix::sys::signal::Signal;

#[derive(Clone, Copy)]
pub(super) enum Drawing {
    Text = 0,
    Graphics = 1,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct KeyboardMode(c_int);

impl KeyboardMode {
    pub const UNICODE: Self = Self(3);
    pub const OFF: Self = Self(4);
}

#[derive(Clone, Copy)]
pub(super) enum Switching {
    /// The kernel switches terminals without asking.
    Automatic,
    /// The kernel sends a signal, and waits for our consent before it switches away.
    Announced { leaving: Signal, back: Signal },
}

#[repr(C)]
#[derive(Default)]
struct VtMode {
    by_process: u8,
    wait_on_writes: u8,
    release_signal: c_short,
    acquire_signal: c_short,
    unused_signal: c_short,
}

mod raw {
    nix::ioctl_write_int_bad!(kd_set_mode, 0x4b3a);
    nix::ioctl_read_bad!(kd_get_keyboard_mode, 0x4b44, std::ffi::c_int);
    nix::ioctl_write_int_bad!(kd_set_keyboard_mode, 0x4b45);
    nix::ioctl_write_int_bad!(vt_release_display, 0x5605);
    nix::ioctl_write_int_bad!(vt_activate, 0x5606);
    nix::ioctl_write_ptr_bad!(vt_set_mode, 0x5602, std::ffi::c_void);
}

/// A virtual terminal, `/dev/tty1` to `/dev/tty63`.
pub(super) struct Terminal {
    pub file: File,
    pub number: u8,
}

impl Terminal {
    pub fn set_drawing(&self, drawing: Drawing) -> nix::Result<()> {
        // SAFETY: the argument is passed by value.
        unsafe { raw::kd_set_mode(self.file.as_raw_fd(), drawing as c_int) }.map(drop)
    }

    pub fn keyboard_mode(&self) -> nix::Result<KeyboardMode> {
        let mut mode = 0;
        // SAFETY: the kernel writes one int.
        unsafe { raw::kd_get_keyboard_mode(self.file.as_raw_fd(), &raw mut mode) }?;
        Ok(KeyboardMode(mode))
    }

    pub fn set_keyboard_mode(&self, mode: KeyboardMode) -> nix::Result<()> {
        // SAFETY: the argument is passed by value.
        unsafe { raw::kd_set_keyboard_mode(self.file.as_raw_fd(), mode.0) }.map(drop)
    }

    pub fn set_switching(&self, switching: Switching) -> nix::Result<()> {
        let mode = match switching {
            Switching::Automatic => VtMode::default(),
            Switching::Announced { leaving, back } => VtMode {
                by_process: 1,
                release_signal: leaving as c_short,
                acquire_signal: back as c_short,
                ..VtMode::default()
            },
        };
        // SAFETY: the kernel reads one `vt_mode`, whose layout this has.
        unsafe { raw::vt_set_mode(self.file.as_raw_fd(), (&raw const mode).cast()) }.map(drop)
    }

    /// Consents to the switch away that the kernel announced. It fails if there is none.
    pub fn allow_switch(&self) -> nix::Result<()> {
        // SAFETY: the argument is passed by value.
        unsafe { raw::vt_release_display(self.file.as_raw_fd(), 1) }.map(drop)
    }

    /// Asks for a switch to any terminal, and does not wait for it.
    pub fn switch_to(&self, number: u8) -> nix::Result<()> {
        // SAFETY: the argument is passed by value.
        unsafe { raw::vt_activate(self.file.as_raw_fd(), number.into()) }.map(drop)
    }
}
