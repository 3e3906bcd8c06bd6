//! Every scene in the manual is loaded, and every key is in the reference.

use std::fs;

use super::{Wall, in_project, parse};

/// The code blocks that are marked `toml scene`.
pub(super) fn scenes_in(page: &str) -> Vec<String> {
    let text = fs::read_to_string(in_project(page)).unwrap();
    text.split("```toml scene\n").skip(1).map(|block| block.split("```").next().unwrap().to_owned()).collect()
}

#[test]
fn every_scene_in_the_manual_loads_and_draws() {
    let pages = fs::read_dir(in_project("docs"))
        .unwrap()
        .map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    let mut count = 0;
    for page in
        pages.filter(|page| page.ends_with(".md") && page != "docs/tutorial.md").chain(["README.md".into()])
    {
        for scene in scenes_in(&page) {
            Wall::sized(parse(&scene).unwrap_or_else(|error| panic!("in {page}: {error}")), 800, 480);
            count += 1;
        }
        let text = fs::read_to_string(in_project(&page)).unwrap();
        let mut unmarked = text.split("```toml\n").skip(1).map(|block| block.split("```").next().unwrap());
        assert!(
            unmarked.all(|block| !block.contains("[[view]]") && !block.contains("[value")),
            "mark the scenes in {page}"
        );
    }
    assert!(count >= 5, "the marks were not found");
}

#[test]
fn the_tutorial_works_after_each_step_and_ends_as_pictured() {
    let mut scene = String::new();
    for step in scenes_in("docs/tutorial.md") {
        scene += &step;
        Wall::new(&scene);
    }
    let mut wall = Wall::new(&scene);
    wall.set("system.temperature", 48);
    wall.press("lamp");
    wall.settle();
    assert_eq!(wall.sent_out(), [r#"run ["logger", "The lamp is on"]"#]);
    wall.assert_snapshot(in_project("docs/pictures/tutorial.png"));

    wall.press("preset[70]");
    assert_eq!(wall.value("speed"), "70");
    wall.set("system.temperature", 71);
    wall.settle();
    assert_eq!(wall.value("speed"), "100");
}

#[test]
fn the_reference_is_what_the_readers_say() {
    let (path, page) = (in_project("docs/reference.md"), crate::scene::reference::page::page());
    if std::env::var_os("TOUCHCHAIN_UPDATE_SNAPSHOTS").is_some() {
        fs::write(&path, &page).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == page, "run it with TOUCHCHAIN_UPDATE_SNAPSHOTS=1");
}
