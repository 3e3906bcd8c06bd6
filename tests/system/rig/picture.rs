//! What a display is showing.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use super::{Card, artefact, eventually, is_guest, scanout};

/// Enough for a colour that has been through RGB565.
const TOLERANCE: u8 = 8;

#[derive(PartialEq, Eq)]
pub struct Picture {
    pub(super) width: u32,
    pub(super) rgb: Vec<u8>,
}

impl Picture {
    /// What is scanned out to the usual display: in the guest, `Card::Landscape`.
    pub fn on_screen() -> Self {
        if is_guest() { Card::Landscape.picture() } else { scanout::capture() }
    }

    /// Waits until the usual display has these colours at these pixels.
    #[track_caller]
    pub fn expect(pixels: &[((u32, u32), u32)]) -> Self {
        Self::expect_from(Self::on_screen, pixels)
    }

    #[track_caller]
    pub(super) fn expect_from(capture: impl Fn() -> Self, pixels: &[((u32, u32), u32)]) -> Self {
        let mut last = SavedOnFailure(None);
        eventually(|| {
            let picture = last.0.insert(capture());
            match pixels.iter().find(|&&(at, color)| !picture.has(at, color)) {
                Some(&(at, color)) => Err(format!("{at:?} is {:06x?}, not {color:06x}", picture.pixel(at))),
                None => Ok(last.0.take().unwrap()),
            }
        })
    }

    pub fn read_png(path: &Path) -> Self {
        let mut reader = png::Decoder::new(BufReader::new(File::open(path).unwrap())).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut bytes).unwrap();
        let rgb = bytes.chunks(frame.color_type.samples()).flat_map(|pixel| &pixel[..3]).copied().collect();
        Self { width: frame.width, rgb }
    }

    pub fn size(&self) -> (u32, u32) {
        (self.width, self.rgb.len() as u32 / 3 / self.width)
    }

    /// As 0xRRGGBB.
    pub fn pixel(&self, (x, y): (u32, u32)) -> Option<u32> {
        let rgb = self.rgb.chunks(3).nth((y * self.width + x) as usize).filter(|_| x < self.width)?;
        Some(u32::from_be_bytes([0, rgb[0], rgb[1], rgb[2]]))
    }

    pub fn has(&self, at: (u32, u32), color: u32) -> bool {
        let is_close = |(found, wanted): (u8, u8)| found.abs_diff(wanted) <= TOLERANCE;
        self.pixel(at)
            .is_some_and(|found| found.to_be_bytes().into_iter().zip(color.to_be_bytes()).all(is_close))
    }

    /// Writes it to the tests' output folder, under the name of the running test.
    pub fn save(&self) {
        let mut encoder =
            png::Encoder::new(File::create(artefact("png")).unwrap(), self.width, self.size().1);
        encoder.set_color(png::ColorType::Rgb);
        encoder.write_header().unwrap().write_image_data(&self.rgb).unwrap();
    }
}

struct SavedOnFailure(Option<Picture>);

impl Drop for SavedOnFailure {
    fn drop(&mut self) {
        self.0.iter().for_each(Picture::save);
    }
}
