use std::fs;
use std::path::Path;

use super::{Scene, Wall, in_project};
use crate::base::color::Color;
use crate::base::trace::Trace;
use crate::draw::{Image, Order, Outcome, pixel_count, samples};
use crate::geometry::{PixelSize, Transform, Viewport};
use crate::scene::StagedScene;
use crate::testing::replay::Replay;
use crate::widgets::ImageView;

const RED: Color = Color::hex(0xff0000);
const BLUE: Color = Color::hex(0x0000ff);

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

fn plain(width: u32, height: u32, Color { r, g, b, a }: Color) -> Vec<u8> {
    samples::png(width, height, None, |_, _| [r, g, b, a])
}

fn read(folder: &Path, text: &str) -> Result<Scene, String> {
    let path = folder.join("scene.toml");
    fs::write(&path, text).unwrap();
    Scene::load(&path).map_err(|error| error.to_string())
}

fn one_image(keys: &str) -> String {
    format!("[[view]]\nkind = 'image'\nframe = [0, 0, 200, 100]\n{keys}\nid = 'image'")
}

fn load(folder: &Path, keys: &str) -> Result<Wall, String> {
    let mut wall = Wall::sized(read(folder, &one_image(keys))?, 800, 480);
    wall.with_panel(StagedScene::load_pictures);
    Ok(wall)
}

impl Wall {
    fn rewrite(&mut self, path: &Path, bytes: &[u8]) {
        fs::write(path, bytes).unwrap();
        self.with_panel(|panel| panel.file_changed(path));
        self.with_panel(StagedScene::load_pictures);
    }

    fn next_order(&mut self) -> Option<Order> {
        self.with_panel(StagedScene::next_picture_order)
    }

    fn wait_and_load(&mut self, millis: u64) {
        self.wait(millis);
        self.with_panel(StagedScene::load_pictures);
    }

    fn image_in(&self, id: &str) -> Option<Image> {
        self.get(self.downcast::<ImageView>(self.view(id))?)?.image().cloned()
    }

    fn kept_size(&mut self) -> String {
        self.with_panel(StagedScene::load_pictures);
        self.image_in("image").unwrap().bitmap().size().to_string()
    }
}

#[test]
fn a_picture_may_come_late_and_follows_its_file() {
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
        wall.with_panel(StagedScene::load_pictures);
        assert_eq!(wall.pixel(100, 50), Color::hex(color));
    }
}

#[test]
fn a_half_written_file_leaves_the_last_picture_and_is_reported_once_if_it_stays_so() {
    let folder = tempfile::tempdir().unwrap();
    let (path, jpeg) = (folder.path().join("camera"), samples::file("baseline.jpg"));
    fs::write(&path, plain(4, 4, RED)).unwrap();
    let mut wall = load(folder.path(), "path = 'camera'").unwrap();

    // A slow writer, which is heard of only when it starts and when it ends.
    wall.rewrite(&path, &[]);
    for length in [100, 200, 700] {
        fs::write(&path, &jpeg[..length]).unwrap();
        wall.wait_and_load(2000);
        assert_eq!((wall.pixel(100, 50), wall.find("toast")), (RED, None));
    }
    wall.rewrite(&path, &plain(4, 4, BLUE));
    wall.wait_and_load(2000);
    assert_eq!((wall.pixel(100, 50), wall.find("toast")), (BLUE, None));

    wall.rewrite(&path, &jpeg[..700]);
    wall.wait_and_load(2000);
    assert!(wall.find("toast").is_some());
    wall.settle();
    wall.rewrite(&path, &jpeg[..701]);
    wall.wait_and_load(2000);
    assert_eq!((wall.pixel(100, 50), wall.find("toast")), (BLUE, None));
    assert!(wall.is_asleep() && wall.next_order().is_none());
}

#[test]
fn a_file_that_keeps_changing_and_is_never_whole_is_reported_in_the_end() {
    let folder = tempfile::tempdir().unwrap();
    let mut wall = load(folder.path(), "path = 'camera'\noptional = true").unwrap();
    let reported_after = (0..60).find(|&seconds| {
        wall.rewrite(&folder.path().join("camera"), &vec![b'?'; seconds + 1]);
        wall.wait(1000);
        wall.find("toast").is_some()
    });
    assert_eq!(reported_after, Some(30));
}

#[test]
fn a_picture_is_kept_at_the_size_that_it_is_shown() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.png"), plain(600, 600, RED)).unwrap();
    let sizes = [
        ("", "100x100"),
        ("fit = 'cover'", "200x200"),
        ("fit = 'fill'", "200x100"),
        ("padding = 10", "80x80"),
    ];
    for (keys, size) in sizes {
        assert_eq!(
            load(folder.path(), &format!("path = 'a.png'\n{keys}")).unwrap().kept_size(),
            size,
            "{keys}"
        );
    }

    let mut wall = load(folder.path(), "path = 'a.png'").unwrap();
    let view = wall.view("image");
    for (scale, size) in
        [(1.1, "100x100"), (3.0, "300x300"), (2.0, "300x300"), (9.0, "600x600"), (0.5, "50x50")]
    {
        wall.set_transform(view, Transform::scale(scale).then(Transform::rotation(30.0)));
        assert_eq!(wall.kept_size(), size, "at {scale}");
    }
    wall.with_panel(|panel| {
        panel.stage_mut().resize(Viewport {
            panel: PixelSize::new(880, 528),
            scale: 1.1,
            ..Viewport::default()
        });
    });
    assert_eq!(wall.kept_size(), "55x55");
}

#[test]
fn a_hidden_picture_is_there_once_its_view_shows() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.png"), plain(8, 8, RED)).unwrap();
    let scene = read(folder.path(), "[[view]]\nid = 'image'\nkind = 'image'\npath = 'a.png'\nhidden = true");
    let mut wall = Wall::sized(scene.unwrap(), 800, 480);
    wall.with_panel(StagedScene::load_pictures);
    assert!(!wall.with_panel(StagedScene::awaits_pictures));
    let view = wall.view("image");
    wall.set_hidden(view, false);
    wall.with_panel(StagedScene::load_pictures);
    assert_eq!(wall.pixel(400, 240), RED);
}

#[test]
fn a_reload_keeps_the_picture_up_and_decodes_it_only_if_its_file_has_changed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.png");
    fs::write(&path, plain(300, 300, RED)).unwrap();
    let mut wall = load(folder.path(), "path = 'a.png'").unwrap();
    let before = wall.image_in("image");
    let reload = |wall: &mut Wall| {
        wall.reload(&one_image(&format!("path = {path:?}")));
        assert_eq!((wall.pixel(100, 50), &wall.image_in("image")), (RED, &before));
        let delivery = wall.next_order().unwrap().fulfil();
        let is_unchanged = matches!(delivery.outcome, Outcome::Unchanged);
        assert!(wall.with_panel(StagedScene::awaits_pictures));
        wall.with_panel(|panel| panel.deliver_picture(delivery));
        assert!(!wall.with_panel(StagedScene::awaits_pictures) && wall.next_order().is_none());
        is_unchanged
    };
    assert!(reload(&mut wall));
    fs::write(&path, plain(30, 30, BLUE)).unwrap();
    assert!(!reload(&mut wall));
    assert_eq!(wall.pixel(100, 50), BLUE);
}

#[test]
fn changes_during_a_decode_are_read_once_and_a_busy_file_starves_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let [busy, calm] = ["busy", "calm"].map(|name| folder.path().join(name));
    let views = "view = [{ kind = 'image', path = 'busy', optional = true },
        { kind = 'image', path = 'calm', optional = true }]";
    let mut wall = Wall::sized(read(folder.path(), views).unwrap(), 800, 480);
    let mut ordered = Vec::new();
    while let Some(order) = wall.next_order() {
        ordered.push(order.path.clone());
        if ordered.len() <= 2 {
            [&busy, &calm, &busy, &busy].iter().for_each(|path| wall.panel.file_changed(path));
        }
        wall.with_panel(|panel| panel.deliver_picture(order.fulfil()));
    }
    assert_eq!(ordered, [&*busy, &calm, &busy, &calm]);
}

#[test]
fn pictures_that_come_late_share_the_limit() {
    let folder = tempfile::tempdir().unwrap();
    let ids = ["a", "b", "c", "d"];
    let view = |id| {
        format!(
            "[[view]]\nid = '{id}'\nkind = 'image'\npath = '{id}'\noptional = true\nframe = [0, 0, 2000, 2000]\n"
        )
    };
    let mut wall = Wall::sized(read(folder.path(), &ids.map(view).concat()).unwrap(), 80, 48);
    let large = plain(1800, 1800, RED);
    for id in ids {
        wall.rewrite(&folder.path().join(id), &large);
    }
    let kept = ids.map(|id| pixel_count(wall.image_in(id).unwrap().bitmap().size()));
    assert!((11_900_000..=12_000_000).contains(&kept.iter().sum::<u64>()), "{kept:?}");
}

#[test]
fn a_replay_shows_a_picture_upright_and_in_its_upright_proportions() {
    let folder = tempfile::tempdir().unwrap();
    let lying = samples::png(400, 200, Some(&samples::exif(6, false)), |x, _| match x {
        ..200 => [255, 0, 0, 255],
        _ => [0, 0, 255, 255],
    });
    fs::write(folder.path().join("a.png"), lying).unwrap();
    let scene =
        read(folder.path(), &format!("background = '#000000'\n{}", one_image("path = 'a.png'"))).unwrap();
    let mut replay = Replay::new(scene, Viewport::default(), Default::default(), Trace::off());
    let shown = replay.finish();
    assert_eq!(
        [(75, 10), (124, 90), (74, 10)].map(|(x, y)| shown.color_at(x, y).unwrap()),
        [RED, BLUE, Color::BLACK]
    );
}

#[test]
fn a_damaged_picture_lets_the_scene_load_and_fails_its_check_by_line() {
    let folder = tempfile::tempdir().unwrap();
    let (whole, mut spoilt) = (plain(9, 9, RED), plain(9, 9, RED));
    spoilt[50] ^= 1;
    for (bytes, is_sound) in [(&whole[..], true), (&whole[..60], false), (&spoilt, false)] {
        fs::write(folder.path().join("a.png"), bytes).unwrap();
        let check = |keys| read(folder.path(), &one_image(keys)).unwrap().check_pictures().err();
        let error = check("path = 'a.png'").map(|error| error.to_string());
        assert_eq!(error.is_none(), is_sound);
        assert!(error.is_none_or(|error| error.contains("scene.toml:4:") && error.contains("a.png: it is damaged")));
        assert_eq!(check("path = 'a.png'\noptional = true"), None);
    }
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
