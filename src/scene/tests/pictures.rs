use std::fs;
use std::path::Path;

use super::{Scene, Wall, in_project};
use crate::color::Color;

fn write_png(path: &Path, (width, height): (u32, u32), kind: png::ColorType, pixels: &[u8]) {
    let mut encoder = png::Encoder::new(fs::File::create(path).unwrap(), width, height);
    encoder.set_color(kind);
    let mut writer = encoder.write_header().unwrap();
    // With no pixels, the file only claims its size.
    match pixels {
        [] => writer.write_chunk(png::chunk::IDAT, &[]).unwrap(),
        _ => writer.write_image_data(pixels).unwrap(),
    }
}

fn load(folder: &Path, keys: &str) -> Result<Wall, String> {
    let path = folder.join("scene.toml");
    fs::write(&path, format!("[[view]]\nkind = 'image'\nframe = [0, 0, 200, 100]\n{keys}")).unwrap();
    Scene::load(&path).map(|scene| Wall::sized(scene, 800, 480)).map_err(|error| error.to_string())
}

#[test]
fn a_picture_follows_its_file_and_a_broken_one_leaves_the_old() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("camera.png");
    assert!(load(folder.path(), "path = 'camera.png'").err().unwrap().contains("optional = true"));
    let mut wall = load(folder.path(), "path = 'camera.png'\noptional = true").unwrap();
    assert_eq!(wall.panel.watched_files(), [&*path]);

    let kinds = [
        (png::ColorType::Rgb, &[255, 0, 0][..], 0xff0000),
        (png::ColorType::Grayscale, &[0x80], 0x808080),
        (png::ColorType::Rgba, &[0, 0, 255, 255], 0x0000ff),
    ];
    for (kind, pixel, color) in kinds {
        write_png(&path, (1, 1), kind, pixel);
        wall.with_panel(|panel| panel.file_changed(&path));
        assert_eq!(wall.pixel(100, 50), Color::hex(color));
    }
    fs::write(&path, b"\x89PNG cut short").unwrap();
    wall.with_panel(|panel| panel.file_changed(&path));
    assert_eq!(wall.pixel(100, 50), Color::hex(0x0000ff));
    assert!(wall.find("toast").is_some());
}

#[test]
fn a_square_picture_is_contained_or_covers() {
    let folder = tempfile::tempdir().unwrap();
    write_png(&folder.path().join("a.png"), (2, 2), png::ColorType::Grayscale, &[255; 4]);
    for (fit, fills_the_sides) in [("contain", false), ("cover", true), ("fill", true)] {
        let mut wall = load(folder.path(), &format!("path = 'a.png'\nfit = '{fit}'")).unwrap();
        assert_eq!(
            (wall.pixel(100, 50), wall.pixel(10, 50) == Color::WHITE),
            (Color::WHITE, fills_the_sides),
            "{fit}"
        );
    }
}

#[test]
fn jpeg_files_load_in_colour_and_in_grey() {
    let folder = tempfile::tempdir().unwrap();
    for (file, expected) in [("orange.jpg", [255, 128, 0]), ("grey.jpg", [128; 3])] {
        let path = in_project("src/scene/tests").join(file);
        let Color { r, g, b, .. } = load(folder.path(), &format!("path = {path:?}")).unwrap().pixel(100, 50);
        assert!(
            [r, g, b].iter().zip(expected).all(|(shown, expected)| shown.abs_diff(expected) <= 3),
            "{file}: {r} {g} {b}"
        );
    }
}

#[test]
fn a_small_file_that_claims_a_huge_picture_is_refused_by_the_limit() {
    let folder = tempfile::tempdir().unwrap();
    write_png(&folder.path().join("bomb.png"), (50_000, 50_000), png::ColorType::Rgba, &[]);
    let error = load(folder.path(), "path = 'bomb.png'").err().unwrap();
    assert!(error.contains("scene.toml:4:") && error.contains("image size limit"), "{error}");
}

#[test]
fn a_pipe_in_place_of_a_picture_is_refused_without_waiting_for_it() {
    let folder = tempfile::tempdir().unwrap();
    nix::unistd::mkfifo(&folder.path().join("pipe.png"), nix::sys::stat::Mode::S_IRWXU).unwrap();
    assert!(load(folder.path(), "path = 'pipe.png'").err().unwrap().contains("not an ordinary file"));
}
