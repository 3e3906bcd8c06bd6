use std::collections::VecDeque;

use super::history::{History, Sample};
use crate::base::color::Color;
use crate::draw::{Brush, Canvas, Path};
use crate::geometry::Point;
use crate::widgets::Certainty;

const LINE_WIDTH: f32 = 2.0;
/// A step narrower than this, in points, is drawn as a slope, so that steady readings make a smooth line.
const NARROWEST_STEP: f32 = 16.0;

/// One line of a [`Chart`](super::Chart).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Series {
    /// What it draws.
    pub history: History,
    /// By default the first has the accent colour, and each other one of its own.
    pub color: Option<Color>,
    /// What the legend calls it. With none it is not in the legend.
    pub text: String,
    /// While its number is pending, its line is paler and ends in three dots.
    pub certainty: Certainty,
}

impl Series {
    /// A line with the usual colour and no name.
    pub fn new(history: History) -> Self {
        Self { history, color: None, text: String::new(), certainty: Certainty::Known }
    }
}

/// Draws each stretch between two gaps, up to `end`. With a `floor`, what lies under the line is tinted.
pub(super) fn draw_line(
    canvas: &mut Canvas,
    samples: &VecDeque<Sample>,
    end: f64,
    place: &dyn Fn(f64, f64) -> Point,
    color: Color,
    floor: Option<f32>,
) {
    let (mut line, mut area, mut is_open) = (Path::new(), Path::new(), false);
    for (index, sample) in samples.iter().enumerate() {
        let Some(number) = sample.number else { continue };
        let next = samples.get(index + 1);
        let (from, mut to) =
            (place(sample.seconds, number), place(next.map_or(end, |it| it.seconds), number));
        if !is_open {
            line = line.move_to(from);
            area = area.move_to(Point::new(from.x, floor.unwrap_or_default()));
        }
        (line, area) = (line.line_to(from), area.line_to(from));
        is_open = next.is_some_and(|next| next.number.is_some());
        if !is_open || to.x - from.x >= NARROWEST_STEP {
            to.x = to.x.max(from.x + 0.1);
            (line, area) = (line.line_to(to), area.line_to(to));
        }
        if !is_open {
            area = area.line_to(Point::new(to.x, floor.unwrap_or_default())).close();
        }
    }
    if floor.is_some() {
        canvas.fill_path(
            &area,
            Brush::Gradient { from: color.faded(0.28), to: color.faded(0.03), degrees: 90.0 },
        );
    }
    canvas.stroke_path(&line, LINE_WIDTH, color);
}
