use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::base::bitmap::{Bitmap, premultiplied};
use crate::base::color::Color;
use crate::geometry::{PixelSize, Size};

/// A picture to draw. Cloning it is cheap, and it equals only its clones.
#[derive(Clone)]
pub struct Image {
    serial: u64,
    opaque: bool,
    bitmap: Arc<Bitmap>,
}

impl Image {
    /// Copies rows of red, green, blue and straight alpha bytes.
    ///
    /// There is no image if a side is not from 1 to 8192, or `rgba` is not `width * height * 4` bytes long.
    pub fn from_rgba(width: u32, height: u32, rgba: &[u8]) -> Option<Self> {
        let sides = 1..=PixelSize::LONGEST_SIDE;
        if !sides.contains(&width) || !sides.contains(&height) || rgba.len() != (width * height * 4) as usize
        {
            return None;
        }
        let mut bitmap = Bitmap::new(PixelSize::new(width, height));
        for (pixel, &[r, g, b, a]) in bitmap.pixels_mut().iter_mut().zip(rgba.as_chunks().0) {
            *pixel = premultiplied(Color::rgba(r, g, b, a));
        }
        Some(Self::from_bitmap(bitmap))
    }

    pub(crate) fn from_bitmap(bitmap: Bitmap) -> Self {
        static NEXT_SERIAL: AtomicU64 = AtomicU64::new(0);
        Self {
            serial: NEXT_SERIAL.fetch_add(1, Ordering::Relaxed),
            opaque: bitmap.pixels().iter().fold(u32::MAX, |all, pixel| all & pixel) >> 24 == 0xff,
            bitmap: Arc::new(bitmap),
        }
    }

    /// Its size, at one point per pixel.
    pub fn size(&self) -> Size {
        let size = self.bitmap.size();
        Size::new(size.width as f32, size.height as f32)
    }

    /// The largest part from its middle that has the proportions of `shape`.
    pub fn cropped_to(&self, shape: Size) -> Self {
        let (whole, ratio) = (self.bitmap.size(), shape.width / shape.height);
        let side = |wanted: f32, most: u32| (wanted.round() as u32).clamp(1, most.max(1));
        let size = PixelSize::new(
            side(whole.height as f32 * ratio, whole.width),
            side(whole.width as f32 / ratio, whole.height),
        );
        if size == whole || self.bitmap.pixels().is_empty() {
            return self.clone();
        }
        let (left, top) =
            ((whole.width - size.width) as usize / 2, (whole.height - size.height) as usize / 2);
        let rows = self.bitmap.pixels().chunks(whole.width as usize).skip(top);
        let mut part = Bitmap::new(size);
        for (to, from) in part.pixels_mut().chunks_mut(size.width as usize).zip(rows) {
            to.copy_from_slice(&from[left..][..to.len()]);
        }
        Self::from_bitmap(part)
    }

    /// Shared by clones, and by no other image.
    pub(crate) fn serial(&self) -> u64 {
        self.serial
    }

    pub(crate) fn is_opaque(&self) -> bool {
        self.opaque
    }

    pub(crate) fn bitmap(&self) -> &Bitmap {
        &self.bitmap
    }
}

impl PartialEq for Image {
    fn eq(&self, other: &Self) -> bool {
        self.serial == other.serial
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Image({})", self.bitmap.size())
    }
}
