//! A camera that rewrites a 12 megapixel photo each second: how long taps wait, and the daemon's memory.

use std::path::Path;
use std::time::{Duration, Instant};
use std::{fmt, fs, thread};

use anyhow::{Context, ensure};
use jpeg_encoder::SamplingFactor;

use crate::Figures;
use crate::daemon::{Daemon, ask, frames_shown};

const WIDTH: u16 = 4000;
const HEIGHT: u16 = 3000;
const REWRITES: u32 = 10;
const PERIOD: Duration = Duration::from_secs(1);
const BETWEEN_TAPS: Duration = Duration::from_millis(5);
const TAP: &str = r#"{"version":1,"command":"tap","x":400,"y":240}"#;
/// A tap changes nothing on the screen, so each frame is a new photo.
const SCENE: &str = r#"format = 2

[[view]]
kind = "image"
path = "photo"
optional = true
fit = "cover"
frame = [0, 0, 800, 480]
on_tap = { send = "tapped" }
"#;
/// EXIF data that says to turn the picture by a quarter, as a phone's does.
const TURNED: &[u8] = b"Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Shows what the machine itself adds.
    Unwatched,
    Jpeg,
    Progressive,
    ProgressiveInFullColour,
    Png,
}

impl Kind {
    pub const ALL: [Self; 5] =
        [Self::Unwatched, Self::Jpeg, Self::Progressive, Self::ProgressiveInFullColour, Self::Png];

    fn encode(self, rgb: &[u8]) -> anyhow::Result<Vec<u8>> {
        let mut file = Vec::new();
        if self == Self::Png {
            let mut encoder = png::Encoder::new(&mut file, WIDTH.into(), HEIGHT.into());
            encoder.set_color(png::ColorType::Rgb);
            encoder.set_compression(png::Compression::Fast);
            encoder.write_header()?.write_image_data(rgb)?;
        } else {
            let mut encoder = jpeg_encoder::Encoder::new(&mut file, 90);
            let is_full = self == Self::ProgressiveInFullColour;
            encoder.set_sampling_factor(if is_full {
                SamplingFactor::R_4_4_4
            } else {
                SamplingFactor::R_4_2_0
            });
            encoder.set_progressive(is_full || self == Self::Progressive);
            encoder.add_app_segment(1, TURNED.to_vec())?;
            encoder.encode(rgb, WIDTH, HEIGHT, jpeg_encoder::ColorType::Rgb)?;
        }
        Ok(file)
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Unwatched => "a file that the scene does not show",
            Self::Jpeg => "a 12 MP JPEG",
            Self::Progressive => "a 12 MP progressive JPEG (4:2:0)",
            Self::ProgressiveInFullColour => "a 12 MP progressive JPEG (4:4:4)",
            Self::Png => "a 12 MP PNG",
        })
    }
}

/// Gradients under grain, which compress about as badly as a photograph.
fn pixels() -> Vec<u8> {
    let mut noise = 1_u32;
    let places = (0..HEIGHT).flat_map(|y| (0..WIDTH).map(move |x| (x, y)));
    let pixel = |(x, y): (u16, u16)| {
        noise = noise.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        [x / 20, y / 15, (x + y) / 35].map(|shade| shade as u8 + (noise >> 28) as u8)
    };
    places.flat_map(pixel).collect()
}

/// In place, so that the daemon may find it half written.
fn rewrite(path: &Path, photo: &[u8]) -> std::io::Result<()> {
    let started = Instant::now();
    for turn in 1..=REWRITES {
        fs::write(path, photo)?;
        thread::sleep((PERIOD * turn).saturating_sub(started.elapsed()));
    }
    Ok(())
}

pub fn measure(kind: Kind) -> anyhow::Result<Figures> {
    let photo = kind.encode(&pixels())?;
    let mut daemon = Daemon::start(SCENE)?;
    daemon.first_frame()?;
    let socket = daemon.path("socket");
    let path = daemon.path(if kind == Kind::Unwatched { "other" } else { "photo" });
    let frames = || frames_shown(&socket).context("the daemon gives no status");

    let (frames_before, mut waits) = (frames()?, Vec::new());
    thread::scope(|scope| {
        let camera = scope.spawn(|| rewrite(&path, &photo));
        while !camera.is_finished() {
            let sent = Instant::now();
            let reply = ask(&socket, TAP).context("a tap gets no reply")?;
            waits.push(sent.elapsed().as_secs_f64() * 1e3);
            ensure!(reply["ok"] == true, "a tap is refused: {reply}");
            thread::sleep(BETWEEN_TAPS);
        }
        Ok(camera.join().ok().context("the camera panicked")??)
    })?;
    let shown = frames()? - frames_before;
    ensure!(shown > 0 || kind == Kind::Unwatched, "the photo was never shown");

    waits.sort_by(f64::total_cmp);
    let percentile = |percent: usize| waits[(waits.len() - 1) * percent / 100];
    Ok(vec![
        ("the file, MiB".into(), photo.len() as f64 / f64::from(1 << 20)),
        (format!("photos shown, of {REWRITES}"), shown as f64),
        ("a tap's wait: median, ms".into(), percentile(50)),
        ("a tap's wait: 99th percentile, ms".into(), percentile(99)),
        ("a tap's wait: longest, ms".into(), percentile(100)),
        ("peak resident, MiB (at most 100)".into(), daemon.memory("VmHWM")?),
    ])
}
