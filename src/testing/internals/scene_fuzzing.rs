//! Any text as a scene.

use std::path::Path;
use std::time::Duration;

use toml::de::{DeTable, DeValue};

use super::accepted;
use crate::base::text_file::TextFile;
use crate::base::time::Timestamp;
use crate::base::trace::Trace;
use crate::base::value::Value;
use crate::geometry::{PixelSize, Viewport};
use crate::input::{InputConfig, Recording, Stroke};
use crate::scene::{Review, Scene, upgrade};
use crate::testing::replay::Replay;

const FOLDER: &str = "/nonexistent";
/// Those whose files a scene opens itself. A replay starts no feed and no command.
const FILE_KEYS: [&str; 3] = ["path", "fonts", "include"];
/// Long enough for a trigger with `every = 1`.
const PLAYING_TIME: Duration = Duration::from_millis(1100);

/// Parses a scene. One that is accepted is reviewed, laid out, tapped, dragged and painted.
///
/// Each comment of the form `#set NAME VALUE` sets a value. They take turns, one after each report of the finger.
pub fn fuzz_scene(bytes: &[u8]) {
    let Some(source) = confined_source(bytes) else { return };
    let Some(scene) = accepted(Scene::parse(&source, FOLDER.as_ref()).map_err(|it| it.mistakes)) else {
        return drop(Scene::stand_in_for_text(Some(&source)));
    };
    accepted(Review::of_text(&source, FOLDER.as_ref()).map_err(|it| it.mistakes));

    let viewport = Viewport { panel: PixelSize::new(200, 120), scale: 0.25, ..Viewport::default() };
    let strokes = [Stroke::tap(0, (25, 25)), Stroke::new(100, 64, [(100, 60), (40, 30)])];
    let recording = Recording::from_strokes(viewport.panel, &strokes);
    let mut replay = Replay::new(scene, viewport, Default::default(), Trace::off());
    let mut settings = source.text().lines().filter_map(setting).cycle();
    for report in recording.decode(viewport, &InputConfig::default()) {
        replay.play([report]);
        if let Some((name, value)) = settings.next() {
            // A refusal is as good an outcome as any.
            _ = replay.scene().set(name, value);
        }
    }
    replay.picture_at(Timestamp::ZERO + PLAYING_TIME);
}

/// Upgrades a scene. One that loaded must still load, and a second upgrade must change nothing.
pub fn fuzz_upgrade(bytes: &[u8]) {
    let Some(source) = confined_source(bytes) else { return };
    let (folder, outcome) = (Path::new(FOLDER), upgrade(&source));
    if Scene::parse(&source, folder).is_err() {
        return drop(accepted(outcome));
    }
    let text = outcome.unwrap_or_else(|error| panic!("it loads, but is not upgraded: {error}")).text;
    let upgraded = TextFile::new("fuzz", &text);
    if let Err(error) = Scene::parse(&upgraded, folder) {
        panic!("it no longer loads: {error}");
    }
    assert_eq!(upgrade(&upgraded).ok().map(|again| again.text), Some(text));
}

fn setting(line: &str) -> Option<(&str, Value)> {
    let (name, text) = line.strip_prefix("#set ")?.split_once(' ')?;
    Some((name, serde_json::from_str(text).unwrap_or_else(|_| text.into())))
}

/// None if it could name a file of this machine.
fn confined_source(bytes: &[u8]) -> Option<TextFile> {
    let source = accepted(TextFile::decode("fuzz", bytes))?;
    let is_safe = source.parse_table().ok().is_none_or(|table| is_confined(&table, false));
    is_safe.then_some(source)
}

fn is_confined(table: &DeTable, names_files: bool) -> bool {
    table.iter().all(|(key, value)| {
        stays_in_folder(value.get_ref(), names_files || FILE_KEYS.contains(&key.get_ref().as_ref()))
    })
}

/// An expression could spell any path, so only plain names pass. Not even `..` leads out of a missing folder.
fn stays_in_folder(value: &DeValue, names_files: bool) -> bool {
    match value {
        DeValue::String(text) => !names_files || !text.contains(['/', '{']),
        DeValue::Array(items) => items.iter().all(|item| stays_in_folder(item.get_ref(), names_files)),
        DeValue::Table(table) => is_confined(table, names_files),
        _ => true,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slash_is_kept_unless_it_could_name_a_file() {
        let passes = |text: &str| confined_source(text.as_bytes()).is_some();
        assert!(passes(r#"view = [{ text = "{{ 1 / 2 }}\n", path = "photo.png" }]"#));
        assert!(!passes(r#"view = [{ children = [{ "p\u0061th" = "\u002fphoto.png" }] }]"#));
        assert!(!passes(r#"component.photo.path = "{{ name }}""#));
        assert!(!passes(r#"fonts = ["/font.ttf"]"#) && !passes(r#"include = "/other.toml""#));
    }
}
