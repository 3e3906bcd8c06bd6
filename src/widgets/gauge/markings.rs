//! The ticks, the numbers, the needle and the second mark.

use super::ring::Ring;
use crate::base::color::Color;
use crate::draw::{Align, Canvas, Path, Weight};
use crate::geometry::{Point, Vector};
use crate::ui::Look;
use crate::widgets::NumberRange;
use crate::widgets::graduation::{label, round_step};

/// All in diameters.
const TICK_GAP: f32 = 0.025;
const TICK: f32 = 0.028;
const NUMBERED_TICK: f32 = 0.042;
const HUB: f32 = 0.032;
/// In points. In a smaller ring, numbers would run into the reading.
const SMALLEST_NUMBERED: f32 = 120.0;

impl Ring {
    fn tick_radius(self) -> f32 {
        self.diameter * (0.5 - TICK_GAP) - self.thickness
    }

    /// Those between the two fractions of `lit` are in the accent colour. Gives the radius that is left clear.
    pub fn draw_scale(
        self,
        canvas: &mut Canvas,
        look: &Look,
        range: NumberRange,
        lit: Option<[f32; 2]>,
    ) -> f32 {
        let intervals = self.face.intervals();
        if intervals == 0 {
            return self.diameter / 2.0 - self.thickness;
        }
        let has_numbers = self.face.has_numbers && self.diameter >= SMALLEST_NUMBERED;
        let numbered = has_numbers.then(|| self.draw_numbers(canvas, look, range));
        let (mut plain, mut bright) = (Path::new(), Path::new());
        for tick in 0..intervals + u16::from(!self.face.is_full()) {
            let fraction = f32::from(tick) / f32::from(intervals);
            let is_numbered = numbered.is_some_and(|(stride, _)| tick % stride == 0);
            let length = self.diameter * if is_numbered { NUMBERED_TICK } else { TICK };
            let at = |radius: f32| self.center + self.direction(fraction) * radius.max(0.0);
            let is_lit = lit.is_some_and(|[a, b]| (a.min(b) - 1e-4..=a.max(b) + 1e-4).contains(&fraction));
            let path = if is_lit { &mut bright } else { &mut plain };
            *path =
                std::mem::take(path).move_to(at(self.tick_radius())).line_to(at(self.tick_radius() - length));
        }
        let width = (self.diameter * 0.006).clamp(1.25, 3.0);
        canvas.stroke_path(&plain, width, look.theme.muted.faded(0.65));
        canvas.stroke_path(&bright, width * 1.4, look.accent());
        numbered.map_or(self.tick_radius() - self.diameter * TICK, |(_, clear)| clear)
    }

    /// Gives how many ticks there are to a number, and the radius that is left clear.
    fn draw_numbers(self, canvas: &mut Canvas, look: &Look, range: NumberRange) -> (u16, f32) {
        let mut style = look.text_style().weight(Weight::default()).align(Align::Left);
        style.size = (self.diameter * 0.05).round().clamp(10.0, 24.0);
        let intervals = self.face.intervals();
        let pitch = (range.max() - range.min()) / f64::from(intervals);
        let set = |tick: u16, stride: u16| {
            let (number, largest) = (range.min() + pitch * f64::from(tick), range.max().max(-range.min()));
            look.layout_text(&label(number, pitch * f64::from(stride), largest, look.locale()), &style, None)
        };
        let edge = self.tick_radius() - self.diameter * NUMBERED_TICK - style.size * 0.35;
        let widest = |stride| [0, stride, intervals].map(|tick| set(tick, stride).size().width).into_iter();
        let fits = |&stride: &u16| {
            let width = widest(stride).fold(style.size, f32::max);
            let degrees = self.face.sweep_degrees() * f32::from(stride) / f32::from(intervals);
            degrees.to_radians() * (edge - width / 2.0) >= width + style.size
        };
        let is_round = |&stride: &u16| {
            let step = pitch * f64::from(stride);
            [step, step * 2.0].into_iter().any(|it| (round_step(it) / it - 1.0).abs() < 1e-6)
        };
        let mut strides =
            (1..intervals).filter(|stride| intervals.is_multiple_of(*stride)).skip_while(|it| !fits(it));
        let stride = strides.clone().take(3).find(is_round).or_else(|| strides.next()).unwrap_or(intervals);
        let mut clear = edge;
        for tick in (0..intervals + u16::from(!self.face.is_full())).step_by(stride.into()) {
            let (text, way) = (set(tick, stride), self.direction(f32::from(tick) / f32::from(intervals)));
            let size = text.size();
            let reach = way.x.abs() * size.width / 2.0 + way.y.abs() * style.size * 0.4;
            let corner = self.center + way * (edge - reach) - Vector::new(size.width, size.height) * 0.5;
            canvas.text_layout(&text, Point::new(corner.x.round(), corner.y.round()), look.theme.muted);
            clear = clear.min(edge - 2.0 * reach);
        }
        (stride, clear)
    }

    /// With no fraction there is only its hub.
    pub fn draw_needle(self, canvas: &mut Canvas, fraction: Option<f32>, color: Color) {
        let hub = (self.diameter * HUB).max(3.0);
        if let Some(way) = fraction.map(|fraction| self.direction(fraction)) {
            let (side, tip) = (Vector::new(-way.y, way.x), self.center + way * self.tick_radius().max(hub));
            let corners = [
                self.center + side * (hub * 0.5),
                tip + side * 0.75,
                tip - side * 0.75,
                self.center - side * (hub * 0.5),
            ];
            canvas.fill_path(&corners.into_iter().fold(Path::new(), Path::line_to).close(), color);
        }
        canvas.fill_circle(self.center, hub, color);
    }

    pub fn draw_mark(self, canvas: &mut Canvas, look: &Look, fraction: f32) {
        let radius = (self.thickness * 0.2).max(3.5);
        canvas.fill_circle(self.point(fraction), radius + 2.0, look.theme.surface);
        canvas.fill_circle(self.point(fraction), radius, look.theme.text);
    }
}
