//! docs/gallery.md: each of its scenes is drawn, and is its picture.

use std::fs;

use super::docs::scenes_in;
use super::{Scene, StagedScene, Wall, in_project};
use crate::base::text_file::TextFile;
use crate::scene::{Review, kinds};

const PAGE: &str = "docs/gallery.md";

/// An hour of readings, with some minutes missing from one.
fn record_weather(wall: &mut Wall) {
    for minute in 0..60 {
        let wave = |length: f64| (f64::from(minute) / length).sin();
        wall.set("inside", 20.0 + 1.5 * wave(9.0) + 0.3 * wave(2.0));
        let outside = (12.0 + f64::from(minute) / 15.0 + 0.6 * wave(4.0)).to_string();
        wall.hear("outside", Some(&*outside).filter(|_| !(24..30).contains(&minute)));
        wall.wait(60_000);
    }
}

#[test]
fn the_gallery_has_a_scene_and_its_picture_for_each_kind() {
    let (page, scenes) = (fs::read_to_string(in_project(PAGE)).unwrap(), scenes_in(PAGE));
    let words: Vec<_> = kinds::ALL.iter().map(|kind| kind.word).collect();
    assert_eq!(page.lines().filter_map(|line| line.strip_prefix("## ")).collect::<Vec<_>>(), words);
    assert_eq!(scenes.len(), words.len());

    for (kind, text) in words.into_iter().zip(scenes) {
        assert!(kind == "view" || text.contains(&format!("kind = \"{kind}\"")), "{kind}");
        let (file, folder) = (TextFile::new(kind, &text), in_project("docs"));
        let warnings = Review::of_text(&file, &folder).unwrap().warnings;
        assert!(warnings.is_empty(), "{warnings:?}");
        let (width, height) = if kind == "text_field" { (480, 360) } else { (480, 240) };
        let mut wall = Wall::sized(Scene::parse(&file, &folder).unwrap(), width, height);
        wall.with_panel(StagedScene::load_pictures);
        if text.contains("\"inside\"") {
            record_weather(&mut wall);
        }
        if wall.find("open").is_some() {
            wall.press("open");
        }
        wall.wait(1000);
        if kind == "navigation" {
            let finger = wall.down((4, 180));
            wall.drag(finger, (230, 180), 200);
        }
        wall.assert_snapshot(folder.join(format!("pictures/gallery/{kind}.png")));
    }
}
