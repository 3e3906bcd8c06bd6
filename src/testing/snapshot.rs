//! The pretend display.

use std::path::Path;
use std::{env, fs, io};

use super::Harness;
use crate::base::bitmap::Bitmap;
use crate::base::color::Color;

const UPDATE_VARIABLE: &str = "TOUCHCHAIN_UPDATE_SNAPSHOTS";
/// Of 255. Processors round anti-aliased edges a little differently.
const TOLERANCE: u8 = 16;

impl Harness {
    /// The colour that the screen shows now at this pixel.
    ///
    /// # Panics
    /// If the pixel is off the screen.
    pub fn pixel(&mut self, x: u32, y: u32) -> Color {
        self.picture().color_at(x, y).expect("the pixel is off the screen")
    }

    /// Saves what the screen shows now.
    pub fn save_png(&mut self, path: impl AsRef<Path>) -> io::Result<()> {
        fs::write(path, self.picture().to_png()?)
    }

    /// Compares the screen with a stored PNG. With `TOUCHCHAIN_UPDATE_SNAPSHOTS=1`, stores it instead.
    ///
    /// # Panics
    /// If they differ or the file is missing. The screen is then saved beside it, as `NAME.new.png`.
    #[track_caller]
    pub fn assert_snapshot(&mut self, path: impl AsRef<Path>) {
        let path = path.as_ref();
        let Some(fault) = difference(self.picture(), path) else { return };
        let is_updating = env::var_os(UPDATE_VARIABLE).is_some_and(|value| value == "1");
        let saved_at = if is_updating { path.to_owned() } else { path.with_extension("new.png") };
        let saved = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| self.save_png(&saved_at));
        if let Err(error) = saved {
            panic!("{}: {fault}, and the screen cannot be saved: {error}", path.display());
        }
        assert!(
            is_updating,
            "{}: {fault}. Look at {}, and if it is right, run again with {UPDATE_VARIABLE}=1",
            path.display(),
            saved_at.display()
        );
    }

    pub(crate) fn picture(&mut self) -> &Bitmap {
        self.content.picture()
    }
}

fn difference(picture: &Bitmap, path: &Path) -> Option<String> {
    let stored = match tiny_skia::Pixmap::load_png(path) {
        Ok(stored) => stored,
        Err(error) => return Some(format!("cannot read it ({error})")),
    };
    if (stored.width(), stored.height()) != (picture.size().width, picture.size().height) {
        return Some(format!(
            "it is {}x{}, but the screen is {}",
            stored.width(),
            stored.height(),
            picture.size()
        ));
    }
    let differs = |&(stored, &shown): &(&tiny_skia::PremultipliedColorU8, &u32)| {
        let shown = Color::hex(shown);
        let channels = [(stored.red(), shown.r), (stored.green(), shown.g), (stored.blue(), shown.b)];
        channels.iter().any(|&(stored, shown)| stored.abs_diff(shown) > TOLERANCE)
    };
    let count = stored.pixels().iter().zip(picture.pixels()).filter(differs).count();
    (count > 0).then(|| format!("{count} pixels differ from the screen"))
}
