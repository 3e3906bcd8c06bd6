//! The calls and structures of `linux/fb.h`.
#![allow(unsafe_code, reason = "ioctls")]

use std::ffi::{c_int, c_ulong};
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;

use crate::display::output::Power;

/// `fb_bitfield`: where one colour lies in a pixel.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Channel {
    pub offset: u32,
    pub length: u32,
    pub msb_right: u32,
}

/// `fb_var_screeninfo`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Variable {
    pub visible: [u32; 2],
    pub virtual_size: [u32; 2],
    pub pan: [u32; 2],
    pub bits_per_pixel: u32,
    pub grayscale: u32,
    /// Red, green, blue and alpha.
    pub channels: [Channel; 4],
    pub timings_and_reserved: [u32; 20],
}

/// `fb_fix_screeninfo`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Fixed {
    pub id: [u8; 16],
    pub memory_start: c_ulong,
    pub memory_length: u32,
    pub type_and_visual: [u32; 3],
    pub pan_steps: [u16; 3],
    pub line_length: u32,
    pub mmio_start: c_ulong,
    pub mmio_length: u32,
    pub accelerator: u32,
    pub capabilities_and_reserved: [u16; 3],
}

const _: () = assert!(size_of::<Variable>() == 160);
const _: () = assert!(size_of::<Fixed>() == if size_of::<c_ulong>() == 8 { 80 } else { 68 });

nix::ioctl_read_bad!(get_variable, 0x4600, Variable);
nix::ioctl_read_bad!(get_fixed, 0x4602, Fixed);
nix::ioctl_write_int_bad!(blank, 0x4611);

pub(super) fn query(device: &File) -> io::Result<(Variable, Fixed)> {
    let (mut variable, mut fixed) = Default::default();
    // SAFETY: each call fills one structure, which has the kernel's layout and is valid with any bits.
    unsafe {
        get_variable(device.as_raw_fd(), &raw mut variable)?;
        get_fixed(device.as_raw_fd(), &raw mut fixed)?;
    }
    Ok((variable, fixed))
}

pub(super) fn set_power(device: &File, power: Power) -> io::Result<()> {
    const UNBLANK: c_int = 0;
    const POWER_DOWN: c_int = 4;
    // SAFETY: the argument is passed by value.
    unsafe { blank(device.as_raw_fd(), if power == Power::On { UNBLANK } else { POWER_DOWN }) }?;
    Ok(())
}
