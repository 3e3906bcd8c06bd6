mod damage;
mod fidelity;
mod reference;
mod scenes;

use std::rc::Rc;

use proptest::test_runner::{Config, RngSeed};

use super::Painter;
use crate::base::bitmap::Bitmap;
use crate::base::color::Color;
use crate::draw::text::Fonts;
use crate::draw::{Canvas, DisplayList, Drawing, LayerKey, Step};
use crate::geometry::{PixelSize, Transform, Vector};

const SIZE: PixelSize = PixelSize::new(160, 120);
const BACKGROUND: Color = Color::hex(0x101418);

thread_local! {
    static FONTS: Fonts = Fonts::new();
}

/// `PROPTEST_CASES` asks for a longer run.
fn seeded(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

fn painter(size: PixelSize, scale: f32) -> Painter {
    Painter::new(FONTS.with(Fonts::clone), size, scale)
}

fn drawing(draw: impl FnOnce(&mut Canvas)) -> Rc<Drawing> {
    let mut drawing = Drawing::default();
    FONTS.with(|fonts| draw(&mut Canvas::new(&mut drawing, fonts)));
    Rc::new(drawing)
}

fn view(key: u64, x: f32, y: f32, draw: impl FnOnce(&mut Canvas)) -> Step {
    Step::Draw {
        key: LayerKey(key),
        drawing: drawing(draw),
        transform: Transform::translation(Vector::new(x, y)),
    }
}

fn list(steps: impl IntoIterator<Item = Step>) -> DisplayList {
    DisplayList { background: BACKGROUND, steps: steps.into_iter().collect() }
}

fn painted(list: &DisplayList, size: PixelSize, scale: f32) -> Bitmap {
    let mut painter = painter(size, scale);
    painter.paint(list);
    painter.bitmap().clone()
}
