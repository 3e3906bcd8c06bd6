//! Ways into the private modules, for the packages in `fuzz/` and `bench/`. They may change at any time.
//!
//! Each `fuzz_` function takes any bytes, and panics only on a bug.

mod hop;
mod rig;

use std::collections::BTreeSet;
use std::path::Path;
use std::time::Duration;

pub use hop::Hop;
pub use rig::Rig;

use crate::base::text_file::{Diagnostic, TextFile};
use crate::base::time::Timestamp;
use crate::base::trace::Trace;
use crate::draw::decode_to_size;
use crate::geometry::{PixelSize, Viewport};
use crate::hid::{HidEvent, Phase};
use crate::input::{InputConfig, Recording, Stroke};
use crate::runtime::config::Config;
use crate::scene::{Review, Scene};
use crate::testing::replay::Replay;

/// Parses a recording and decodes it. Time never runs backwards, and each touch ends exactly once.
pub fn fuzz_recording(bytes: &[u8]) {
    let Some(recording) = accepted(Recording::parse("fuzz", bytes)) else { return };
    let (mut now, mut down) = (Timestamp::ZERO, BTreeSet::new());
    for decoded in recording.decode(Viewport::default(), &InputConfig::default()) {
        assert!(decoded.time() >= now);
        now = decoded.time();
        let Some(HidEvent::Hand(hand)) = decoded.into_event() else { continue };
        assert!(hand.time <= now);
        for finger in hand.fingers() {
            assert!(finger.position.x.is_finite() && finger.position.y.is_finite());
            assert!(match finger.phase {
                Phase::Began => down.insert(finger.id),
                Phase::Moved | Phase::Stationary => down.contains(&finger.id),
                Phase::Ended | Phase::Cancelled => down.remove(&finger.id),
            });
        }
    }
    assert!(down.is_empty());
}

/// Parses a config file, in any encoding.
pub fn fuzz_config(bytes: &[u8]) {
    accepted(TextFile::decode("fuzz", bytes).and_then(|source| Config::parse(&source, Path::new("/etc"))));
}

/// Parses a scene. One that is accepted is reviewed, laid out, tapped, dragged and painted.
pub fn fuzz_scene(bytes: &[u8]) {
    let Some(source) = accepted(TextFile::decode("fuzz", bytes)) else { return };
    // With no way to spell a slash, it cannot name a file of this machine as an image or a font.
    let source = TextFile::new("fuzz", source.text().replace(['/', '\\'], "_"));
    let folder = Path::new("/nonexistent");
    let Some(scene) = accepted(Scene::parse(&source, folder).map_err(|it| it.mistakes)) else {
        return drop(Scene::stand_in_for_text(Some(&source)));
    };
    accepted(Review::of_text(&source, folder).map_err(|it| it.mistakes));

    let viewport = Viewport { panel: PixelSize::new(200, 120), scale: 0.25, ..Viewport::default() };
    let strokes = [Stroke::tap(0, (25, 25)), Stroke::new(100, 64, [(100, 60), (40, 30)])];
    let recording = Recording::from_strokes(viewport.panel, &strokes);
    let mut replay = Replay::new(scene, viewport, Default::default(), Trace::off());
    replay.play(recording.decode(viewport, &InputConfig::default()));
    replay.picture_at(Timestamp::ZERO + Duration::from_millis(250));
}

/// Decodes a picture, shrunk as the daemon would have it.
pub fn fuzz_picture(bytes: &[u8]) {
    let halved =
        |size: PixelSize| PixelSize::new(size.width.div_ceil(2).min(64), size.height.div_ceil(2).min(64));
    if let Ok(decoded) = decode_to_size(bytes, halved) {
        assert_eq!(decoded.image.bitmap().size(), halved(decoded.natural));
    }
}

/// Decodes what an app sends, however it is split up.
pub fn fuzz_app_protocol(bytes: &[u8]) {
    if let Err(violation) = crate::shell::decode_app_bytes(bytes) {
        assert!(!violation.to_string().is_empty());
    }
}

/// A refusal has to be printable, and to name the file.
fn accepted<T>(result: Result<T, Diagnostic>) -> Option<T> {
    result.inspect_err(|error| assert!(error.to_string().contains("fuzz"))).ok()
}
