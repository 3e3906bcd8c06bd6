//! What a workload needs of a toolkit.

use std::fs::File;
use std::io::BufWriter;
use std::path::Path;

use crate::scenes::Screen;

/// The virtual time between two touch reports.
pub const REPORT_MS: u32 = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Contact {
    Down,
    Move,
    Up,
}

/// One toolkit, showing one scene.
pub trait Side {
    /// Delivers one touch report, without drawing.
    fn touch(&mut self, contact: Contact, at: [i32; 2]);
    /// Brings the frame up to date.
    fn draw(&mut self);
    /// Makes the next [`Self::draw`] paint every pixel.
    fn invalidate(&mut self);
    /// The frame, as XRGB8888.
    fn pixels(&self) -> &[u32];
    /// The number of the grid's view that last heard a finger land.
    fn last_touched(&self) -> Option<i32>;
}

pub fn save_png(pixels: &[u32], screen: Screen, path: &Path) -> anyhow::Result<()> {
    let rgb: Vec<u8> =
        pixels.iter().flat_map(|pixel| [16, 8, 0].map(|shift| (pixel >> shift) as u8)).collect();
    let mut encoder =
        png::Encoder::new(BufWriter::new(File::create(path)?), screen.width as u32, screen.height as u32);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&rgb)?;
    Ok(writer.finish()?)
}
