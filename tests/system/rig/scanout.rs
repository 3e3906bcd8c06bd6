//! Reads the buffer that a card is scanning out, where there is no emulator to ask. It needs root.

use std::fs::{self, File};
use std::num::NonZeroUsize;
use std::os::fd::{AsFd, BorrowedFd};

use drm::Device as _;
use drm::buffer::DrmFourcc;
use drm::control::Device as _;
use nix::sys::mman::{MapFlags, ProtFlags, mmap, munmap};

use super::Picture;

struct Node(File);

impl AsFd for Node {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

impl drm::Device for Node {}
impl drm::control::Device for Node {}

pub(super) fn capture() -> Picture {
    let paths = fs::read_dir("/dev/dri").expect("a display").flatten().map(|entry| entry.path());
    let mut nodes = paths.filter_map(|path| File::options().read(true).write(true).open(path).ok());
    nodes.find_map(|file| capture_from(&Node(file))).expect("a card that shows a picture")
}

fn capture_from(node: &Node) -> Option<Picture> {
    // Opening a free card takes it, and the daemon may be about to.
    let _ = node.release_master_lock();
    let crtcs = node.resource_handles().ok()?.crtcs;
    let shown = crtcs.into_iter().find_map(|crtc| node.get_crtc(crtc).ok()?.framebuffer())?;
    let info = node.get_planar_framebuffer(shown).ok()?;
    let ((width, height), pitch) = (info.size(), info.pitches()[0] as usize);
    let bytes = copy_of(node.buffer_to_prime_fd(info.buffers()[0]?, 0).ok()?, pitch * height as usize);

    let format = info.pixel_format();
    let to_rgb = |pixel: &[u8]| match *pixel {
        [low, high] => [high & 0xf8, high << 5 | low >> 5 << 2, low << 3],
        [red, green, blue, _] if format == DrmFourcc::Xbgr8888 => [red, green, blue],
        _ => [pixel[2], pixel[1], pixel[0]],
    };
    let depth = if format == DrmFourcc::Rgb565 { 2 } else { 4 };
    let pixels = bytes.chunks(pitch).flat_map(|row| row.chunks(depth).take(width as usize));
    Some(Picture { width, rgb: pixels.flat_map(to_rgb).collect() })
}

#[expect(unsafe_code, reason = "a shared buffer can only be read by mapping it")]
fn copy_of(buffer: impl AsFd, length: usize) -> Vec<u8> {
    let size = NonZeroUsize::new(length).unwrap();
    // SAFETY: the mapping is new, `length` bytes long, only read, and not used after it is unmapped.
    unsafe {
        let start = mmap(None, size, ProtFlags::PROT_READ, MapFlags::MAP_SHARED, buffer, 0).unwrap();
        let bytes = std::slice::from_raw_parts(start.as_ptr().cast::<u8>(), length).to_vec();
        munmap(start, length).unwrap();
        bytes
    }
}
