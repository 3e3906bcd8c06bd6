//! Ways into the private modules, for the packages in `fuzz/` and `bench/`. They may change at any time.
//!
//! Each `fuzz_` function takes any bytes, and panics only on a bug.

mod hop;
mod rig;
mod scene_fuzzing;
mod scene_rig;

use std::collections::BTreeSet;
use std::path::Path;

pub use hop::Hop;
pub use rig::Rig;
pub use scene_fuzzing::{fuzz_scene, fuzz_upgrade};
pub use scene_rig::SceneRig;

use crate::base::text_file::{Diagnostic, TextFile};
use crate::base::time::Timestamp;
use crate::draw::decode_to_size;
use crate::geometry::{PixelSize, Viewport};
use crate::hid::{HidEvent, Phase};
use crate::input::{InputConfig, Recording};
use crate::runtime::config::Config;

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
