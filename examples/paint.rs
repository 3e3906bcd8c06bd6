//! Finger painting: a tap leaves a dot, and ten fingers draw at once, each in its own colour.

use std::collections::HashMap;

use touchchain::draw::Canvas;
use touchchain::geometry::Point;
use touchchain::hid::{Phase, TouchId};
use touchchain::ui::{Context, Handle, Layout, Look, Responder, Response, Style, TouchEvent, View};
use touchchain::widgets::Button;
use touchchain::{App, AppError, Color};

const PAPER: Color = Color::hex(0xf6f1e7);
const INKS: [u32; 10] =
    [0xe5484d, 0x3d7eff, 0x30a46c, 0xf5a524, 0x8e4ec6, 0x12a5b8, 0xe93d9c, 0x7c5a3c, 0x8db600, 0x2a3440];
const BRUSH_WIDTH: f32 = 14.0;
const MARKS_PER_LAYER: usize = 64;
/// Past this the oldest layer is wiped, so that memory stays bounded.
const MOST_LAYERS: usize = 400;

/// A stretch of line, or a dot if both ends are the same.
#[derive(Clone, Copy)]
struct Mark {
    from: Point,
    to: Point,
    ink: Color,
}

/// A view's drawing is kept until it changes, so a new mark redraws only the newest layer.
#[derive(Default)]
struct Layer(Vec<Mark>);

impl Responder for Layer {}

impl View for Layer {
    fn draw(&self, canvas: &mut Canvas, _: &Look) {
        for &Mark { from, to, ink } in &self.0 {
            if from == to {
                canvas.fill_circle(to, BRUSH_WIDTH / 2.0, ink);
            } else {
                canvas.line(from, to, BRUSH_WIDTH, ink);
            }
        }
    }
}

#[derive(Default)]
struct Paper {
    /// The last mark of each finger that is down.
    brushes: HashMap<TouchId, Mark>,
    strokes: usize,
    top_layer: Option<Handle<Layer>>,
}

impl Paper {
    fn paint(&mut self, cx: &mut Context, mark: Mark) {
        let has_room =
            |&layer: &Handle<Layer>| cx.get(layer).is_some_and(|layer| layer.0.len() < MARKS_PER_LAYER);
        let layer = self.top_layer.filter(has_room).unwrap_or_else(|| add_layer(cx));
        cx.update(layer, |layer, _| layer.0.push(mark));
        self.top_layer = Some(layer);
    }
}

fn add_layer(cx: &mut Context) -> Handle<Layer> {
    let (paper, bounds) = (cx.view(), cx.own_bounds());
    if cx.children(paper).len() == MOST_LAYERS {
        let oldest = cx.children(paper)[0];
        cx.remove(oldest);
    }
    let layer = cx.add(paper, Layer::default());
    cx.set_frame(layer, bounds);
    cx.set_interactive(layer, false);
    layer
}

impl Responder for Paper {
    fn touches(&mut self, cx: &mut Context, event: &TouchEvent) -> Response {
        for touch in event.touches() {
            let to = cx.location(touch).unwrap_or(touch.position);
            let mark = match (event.phase(), self.brushes.remove(&touch.id)) {
                (Phase::Began, _) => {
                    self.strokes += 1;
                    Mark { from: to, to, ink: Color::hex(INKS[(self.strokes - 1) % INKS.len()]) }
                }
                (Phase::Moved, Some(last)) => Mark { from: last.to, to, ..last },
                _ => continue,
            };
            self.paint(cx, mark);
            self.brushes.insert(touch.id, mark);
        }
        Response::Handled
    }
}

impl View for Paper {}

fn main() -> Result<(), AppError> {
    App::new("paint").run(|window| {
        window.set_layout(window.root(), Layout::stack());
        let paper = window.add(window.root(), Paper::default());
        window.set_style(paper, Style::new().color(PAPER));
        window.set_multi_touch(paper, true);

        let clear = window.add(window.root(), Button::new("Clear"));
        window.set_frame(clear, [window.size().width - 112.0, 12.0, 100.0, 48.0]);
        window.on_tap(clear, move |window| window.remove_children(paper));
    })
}
