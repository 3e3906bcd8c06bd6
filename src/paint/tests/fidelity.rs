//! The fast paths paint what plain tiny-skia paints.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::scenes::{self, Numbers, Scene};
use super::*;
use crate::draw::{Brush, Icon, Image, Path, Shadow, TextStyle, Weight};
use crate::geometry::{Point, Rect};

/// The most that a channel may differ, out of 255.
const TOLERANCE: u8 = 4;
/// The reference blurs a mask, and the painter works shadows out.
const SHADOW_TOLERANCE: u8 = 14;
/// tiny-skia alone takes four samples each way, and cuts curves coarsely.
const EDGE_TOLERANCE: u8 = 96;
const MEAN_EDGE_TOLERANCE: u64 = 12;

fn assert_matches_reference(list: &DisplayList, size: PixelSize, scale: f32) {
    let (ours, reference) = (painted(list, size, scale), reference::paint(list, size, scale));
    let (mut edge_total, mut edge_count) = (0, 0);
    for (index, (pixel, expected)) in ours.pixels().iter().zip(reference.pixmap.pixels()).enumerate() {
        let [_, r, g, b] = pixel.to_be_bytes();
        let off =
            r.abs_diff(expected.red()).max(g.abs_diff(expected.green())).max(b.abs_diff(expected.blue()));
        let tolerance = if reference.edges.data()[index] > 0 {
            (edge_total, edge_count) = (edge_total + u64::from(off), edge_count + 1);
            EDGE_TOLERANCE
        } else if reference.shadows.data()[index] > 0 {
            SHADOW_TOLERANCE
        } else {
            TOLERANCE
        };
        let (x, y) = (index as u32 % size.width, index as u32 / size.width);
        assert!(off <= tolerance, "at {x}, {y}: {pixel:08x} is {off} from {expected:?}, beyond {tolerance}");
    }
    assert!(edge_count < 50 || edge_total <= MEAN_EDGE_TOLERANCE * edge_count, "{edge_total} / {edge_count}");
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn random_scenes_match_plain_tiny_skia(
        views in vec(scenes::view(Numbers::Whole), 1..5),
        scale in select(vec![1.0, 1.0, 2.0]),
    ) {
        assert_matches_reference(&Scene::new(views).list(), SIZE, scale);
    }
}

fn sampler(canvas: &mut Canvas) {
    let (card, accent, warm) = (Color::hex(0x2a3440), Color::hex(0x3d7eff), Color::hex(0xffa03d));
    let cell = |column: u8, row: u8| {
        Rect::new(10.0 + f32::from(column) * 75.0, 10.0 + f32::from(row) * 60.0, 64.0, 48.0)
    };
    canvas.fill_rect(cell(0, 0), 12.0, card);
    canvas.stroke_rect(cell(1, 0), 12.0, 2.0, accent);
    canvas.shadow(cell(2, 0), 12.0, Shadow::new(warm, 8.0, Vector::new(0.0, 3.0)));
    canvas.fill_rect(cell(2, 0), 12.0, card);
    canvas.fill_circle(cell(3, 0).center(), 24.0, Color::WHITE.faded(0.6));
    for (column, degrees, to) in [(0, 0.0, warm), (1, 90.0, warm), (2, 40.0, Color::CLEAR)] {
        canvas.fill_rect(cell(column, 1), 8.0, Brush::Gradient { from: accent, to, degrees });
    }
    let ramp: Vec<u8> =
        (0..256).flat_map(|at| [(at % 16 * 9) as u8, (at / 16 * 9) as u8, 220, 255]).collect();
    canvas.image(&Image::from_rgba(16, 16, &ramp).unwrap(), cell(3, 1), 16.0);
    canvas.line(cell(0, 2).origin(), cell(0, 2).center(), 3.0, warm);
    canvas.stroke_path(&Path::new().arc(cell(1, 2).center(), 20.0, 135.0, 270.0), 6.0, accent);
    canvas.fill_path(
        &Path::new().move_to(cell(2, 2).center()).arc(cell(2, 2).center(), 24.0, 30.0, 300.0).close(),
        warm,
    );
    canvas.icon(Icon::named("lightbulb").unwrap(), cell(3, 2), Color::WHITE);
    for (y, size, weight) in
        [(184.0, 11.0, Weight::Regular), (202.0, 14.0, Weight::Bold), (224.0, 18.0, Weight::Regular)]
    {
        let style = TextStyle::new(size).weight(weight);
        canvas.text(
            "Hamburgefonts illicit 21.5 °C Éjq",
            Rect::new(10.0, y, 300.0, 20.0),
            &style,
            Color::WHITE,
        );
    }
}

/// Set `TOUCHCHAIN_PICTURES` to a folder to look at it.
#[test]
fn every_shape_matches_plain_tiny_skia_upright_turned_and_across_tiles() {
    let drawing = drawing(sampler);
    let turned = Transform::rotation(12.0).then(Transform::translation(Vector::new(360.0, 0.0)));
    let enlarged = Transform::scale(14.0).then(Transform::translation(Vector::new(-2700.0, 180.0)));
    let draw = |key, transform| Step::Draw { key: LayerKey(key), drawing: drawing.clone(), transform };
    let (key, rect) = (LayerKey(0), Rect::new(10.0, 330.0, 640.0, 140.0));
    let list = list([
        draw(0, Transform::IDENTITY),
        draw(1, turned),
        Step::PushOpacity { key, alpha: 0.7 },
        Step::PushClip { key, rect, radius: 40.0, transform: Transform::IDENTITY, scroll: Vector::ZERO },
        draw(2, enlarged),
        view(3, 300.0, 500.0, |canvas| canvas.fill_circle(Point::ZERO, 60.0, Color::WHITE)),
        Step::Pop,
        Step::Pop,
    ]);
    let size = PixelSize::new(660, 480);
    if let Some(folder) = std::env::var_os("TOUCHCHAIN_PICTURES") {
        let file = std::path::Path::new(&folder).join("shapes.png");
        std::fs::write(file, painted(&list, size, 1.0).to_png().unwrap()).unwrap();
    }
    assert_matches_reference(&list, size, 1.0);
}

#[test]
fn a_fine_pattern_shrinks_to_its_average_upright_or_turned() {
    let checks: Vec<u8> = (0..200 * 200)
        .flat_map(|at| if (at + at / 200) % 2 == 0 { [255; 4] } else { [0, 0, 0, 255] })
        .collect();
    let image = Image::from_rgba(200, 200, &checks).unwrap();
    let drawing = drawing(|canvas| canvas.image(&image, Rect::new(0.0, 0.0, 37.0, 37.0), 0.0));
    for transform in [Transform::IDENTITY, Transform::rotation(10.0)] {
        let picture =
            painted(&list([Step::Draw { key: LayerKey(0), drawing: drawing.clone(), transform }]), SIZE, 1.0);
        assert!((8..28).all(|at| picture.color_at(at, at).unwrap().r.abs_diff(128) <= 4));
    }
}

#[test]
fn between_pixels_edges_stay_sharp_and_hairlines_stay_visible() {
    let steps = [view(0, 0.3, 0.6, |canvas| {
        canvas.fill_rect(Rect::new(2.0, 2.0, 10.1, 5.2), 0.0, Color::WHITE);
        canvas.fill_rect(Rect::new(2.0, 20.0, 10.0, 0.1), 0.0, Color::WHITE);
    })];
    let picture = painted(&list(steps), SIZE, 1.0);
    let count = |color: u32| picture.pixels().iter().filter(|&&pixel| pixel == color).count();
    assert_eq!((count(0xffff_ffff), count(0xff10_1418)), (60, 160 * 120 - 60));
}
