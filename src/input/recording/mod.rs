//! Recordings of devices: reading them, making them up, and playing them through the decoder.

mod evemu;
mod libinput;
mod replay;
mod strokes;
#[cfg(test)]
mod tests;

use std::path::Path;

pub(super) use evemu::{write_description, write_event};
pub(crate) use strokes::Stroke;

use super::description::Description;
use super::raw::RawEvent;
use crate::base::text_file::{self, Diagnostic};

const LIMIT_MIB: u64 = 128;

/// What a file holds about one device.
#[derive(Clone, Debug, Default)]
struct Track {
    /// Empty where the file holds only events.
    device: Description,
    events: Vec<RawEvent>,
}

/// The events of one or more devices, with their descriptions.
#[derive(Clone, Debug)]
pub(crate) struct Recording {
    tracks: Vec<Track>,
}

impl Recording {
    /// Reads an evemu or `libinput record` file. The description in `device` replaces the recording's own.
    pub fn read(path: &Path, device: Option<&Path>) -> Result<Self, Diagnostic> {
        let read = |path: &Path| {
            let name = path.display().to_string();
            parse_tracks(&name, &text_file::read_stream(path, LIMIT_MIB)?).map(|tracks| (name, tracks))
        };
        let (name, mut tracks) = read(path)?;
        let Some(device) = device.filter(|&device| device != path) else {
            return Self::checked(&name, tracks);
        };

        let (name, described) = read(device)?;
        let [track] = &mut tracks[..] else {
            return Err(Diagnostic::in_file(
                &name,
                "the recording describes its own devices; leave out --device",
            ));
        };
        let mut devices: Vec<_> = described.into_iter().map(|track| track.device).collect();
        devices.sort_by_key(|device| device.protocol().is_none());
        track.device = devices.into_iter().next().unwrap_or_default();
        Self::checked(&name, tracks)
    }

    /// Parses a recording that describes its own device. `name` is the file to blame in errors.
    #[cfg(any(test, feature = "internals"))]
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self, Diagnostic> {
        Self::checked(name, parse_tracks(name, bytes)?)
    }

    /// `name` is the file that the descriptions came from.
    fn checked(name: &str, tracks: Vec<Track>) -> Result<Self, Diagnostic> {
        let fail = |cause: String| Err(Diagnostic::at_line(name, 1, cause));
        let devices = || tracks.iter().map(|track| &track.device);
        let Some(first) = devices().find(|device| !device.codes.is_empty()) else {
            return fail("this file describes no device; name the file that does with --device".into());
        };
        if devices().all(|device| device.abilities().next().is_none()) {
            return fail(format!("\"{}\" is not a touchscreen (its kind: {})", first.name, first.kind()));
        }
        for device in devices() {
            for axis in device.protocol().into_iter().flat_map(|protocol| protocol.position_axes()) {
                if device.axis(axis).is_none_or(|range| range.min >= range.max) {
                    return fail(format!(
                        "the description of \"{}\" has no usable range for {axis:?}",
                        device.name
                    ));
                }
            }
        }
        Ok(Self { tracks })
    }
}

/// A line's number, from 1, and what is wrong with it.
type LineError = (usize, String);

fn parse_tracks(name: &str, bytes: &[u8]) -> Result<Vec<Track>, Diagnostic> {
    // A device's name may be in any encoding, which is no reason to refuse the file.
    let text = text_file::decode_lossy(bytes);
    let lines =
        || text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty() && !line.trim().starts_with('#'));
    let tracks = match lines().next() {
        None => Err((1, "the recording is empty".to_owned())),
        Some((first, _)) if first.starts_with("version:") || first == "---" => libinput::parse(lines()),
        Some(_) => evemu::parse(lines()).map(|track| vec![track]),
    };
    tracks.map_err(|(line, cause)| Diagnostic::at_line(name, line, cause))
}

/// The start of some text from a file, safe to print.
fn excerpt(text: &str) -> String {
    text.chars().take(40).map(|c| if c.is_control() { '?' } else { c }).collect()
}
