//! The sealed memory in which an app hands over its picture.
//!
//! Neither side maps it. With plain reads, nothing that an app does to its memory can raise a signal in the
//! daemon or be charged to it, and a band of rows still takes a single copy.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::os::unix::fs::FileExt;

use nix::fcntl::{FcntlArg, SealFlag, fcntl};
use nix::sys::memfd::{MemFdCreateFlag, memfd_create};

use super::protocol::{BYTES_PER_PIXEL, Violation};
use crate::base::bitmap::Bitmap;
use crate::geometry::{PixelRect, PixelSize};

#[derive(Debug)]
pub(super) struct SharedBuffer {
    file: File,
    size: PixelSize,
}

impl SharedBuffer {
    pub fn create(size: PixelSize) -> io::Result<Self> {
        let flags = MemFdCreateFlag::MFD_CLOEXEC | MemFdCreateFlag::MFD_ALLOW_SEALING;
        let file = File::from(memfd_create(c"touchchain-frame", flags)?);
        file.set_len(byte_count(size))?;
        fcntl(file.as_raw_fd(), FcntlArg::F_ADD_SEALS(SealFlag::F_SEAL_SHRINK))?;
        Ok(Self { file, size })
    }

    /// Checks a descriptor from an app. Only memory can be sealed, so reading it cannot block.
    pub fn accept(descriptor: OwnedFd, size: PixelSize) -> Result<Self, Violation> {
        let seals = fcntl(descriptor.as_raw_fd(), FcntlArg::F_GET_SEALS).unwrap_or(0);
        if !SealFlag::from_bits_retain(seals).contains(SealFlag::F_SEAL_SHRINK) {
            return Err(Violation::Unsealed);
        }
        let file = File::from(descriptor);
        let (found, needed) = (file.metadata().map_err(unreadable)?.len(), byte_count(size));
        if found < needed {
            return Err(Violation::BufferTooSmall { size, found, needed });
        }
        Ok(Self { file, size })
    }

    pub fn size(&self) -> PixelSize {
        self.size
    }

    /// Copies out the rows that `damage` crosses. `picture` has this buffer's size.
    pub fn read(&self, damage: &[PixelRect], picture: &mut Bitmap) -> Result<(), Violation> {
        self.bands(damage).into_iter().try_for_each(|band| {
            let offset = (band.start * BYTES_PER_PIXEL) as u64;
            let bytes = bytemuck::cast_slice_mut(&mut picture.pixels_mut()[band]);
            self.file.read_exact_at(bytes, offset).map_err(unreadable)
        })
    }

    /// Copies in the rows that `damage` crosses. `picture` has this buffer's size.
    pub fn write(&self, damage: &[PixelRect], picture: &Bitmap) -> io::Result<()> {
        self.bands(damage).into_iter().try_for_each(|band| {
            let offset = (band.start * BYTES_PER_PIXEL) as u64;
            self.file.write_all_at(bytemuck::cast_slice(&picture.pixels()[band]), offset)
        })
    }

    /// Ranges of pixels that cover `damage` and do not overlap, so no frame costs more than a whole one.
    fn bands(&self, damage: &[PixelRect]) -> Vec<Range<usize>> {
        let row = |y: i32| y as usize * self.size.width as usize;
        let inside = damage.iter().filter_map(|rect| rect.intersection(self.size.rect()));
        let mut bands: Vec<_> = inside.map(|rect| row(rect.top)..row(rect.bottom)).collect();
        bands.sort_unstable_by_key(|band| band.start);
        bands.dedup_by(|next, kept| {
            let joins = next.start <= kept.end;
            if joins {
                kept.end = kept.end.max(next.end);
            }
            joins
        });
        bands
    }
}

impl AsFd for SharedBuffer {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.file.as_fd()
    }
}

fn byte_count(size: PixelSize) -> u64 {
    u64::from(size.width) * u64::from(size.height) * BYTES_PER_PIXEL as u64
}

fn unreadable(error: io::Error) -> Violation {
    Violation::Unreadable(error.to_string())
}
