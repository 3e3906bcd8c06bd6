//! What the screen shows at each step.

use super::procedure::{self, Step, TARGETS};
use crate::base::color::Color;
use crate::draw::{Align, Canvas, Icon, TextStyle, Weight};
use crate::geometry::{Point, Rect, Size, Vector};
use crate::ui::{Look, Responder, View};

/// Lengths below are for a scene whose shorter side is this long.
const DESIGN_SIDE: f32 = 480.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Sheet {
    pub step: Step,
    pub is_touched: bool,
    pub seconds_left: u64,
}

impl Responder for Sheet {}

impl View for Sheet {
    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        let (size, theme) = (look.rect.size(), look.theme);
        let mut pen = Pen { canvas, look, unit: size.width.min(size.height) / DESIGN_SIDE };
        match self.step {
            Step::Collecting { done, is_retry } => {
                let (hint, color) = match is_retry {
                    true => ("Those touches did not agree. Once more, please.", theme.warning),
                    false => ("On a resistive panel, use a stylus.", theme.muted),
                };
                pen.words("Touch the middle of the target", hint, color);
                pen.progress(done);
                pen.target(procedure::target(done, size), 30.0 * pen.unit, theme.accent, self.is_touched);
            }
            Step::Confirming { miss, .. } => {
                let hint = format!("It is dropped in {} s.", self.seconds_left);
                pen.words("Touch this one to keep the result", &hint, theme.muted);
                let (center, reach) = procedure::check(size);
                pen.target(center, reach, theme.success, self.is_touched);
                if let Some(miss) = miss {
                    pen.icon("x", miss, 28.0, theme.danger);
                }
            }
            Step::Confirmed { .. } => pen.verdict("Calibrated", "circle-check", theme.success),
            Step::Failed(_) => pen.verdict("Nothing was changed", "undo-2", theme.warning),
        }
    }
}

struct Pen<'a, 'b> {
    canvas: &'a mut Canvas<'b>,
    look: &'a Look<'a>,
    unit: f32,
}

impl Pen<'_, '_> {
    fn at(&self, x: f32, y: f32) -> Point {
        Point::new(x * self.look.rect.width, y * self.look.rect.height)
    }

    fn words(&mut self, title: &str, hint: &str, hint_color: Color) {
        let line = |y: f32, height: f32| Rect::new(0.0, y, self.look.rect.width, height * self.unit);
        let title_line = line(self.at(0.0, 0.22).y, 42.0);
        let hint_line = line(title_line.bottom(), 30.0);
        let style = |size: f32| TextStyle::new(size * self.unit).align(Align::Center);
        self.canvas.text(title, title_line, &style(26.0).weight(Weight::Bold), self.look.theme.text);
        self.canvas.text(hint, hint_line, &style(18.0), hint_color);
    }

    fn progress(&mut self, done: usize) {
        for index in 0..TARGETS.len() {
            let offset = (index as f32 - (TARGETS.len() - 1) as f32 / 2.0) * 22.0 * self.unit;
            let color = if index < done { self.look.theme.accent } else { self.look.theme.control };
            self.canvas.fill_circle(self.at(0.5, 0.7) + Vector::new(offset, 0.0), 6.0 * self.unit, color);
        }
    }

    fn target(&mut self, center: Point, radius: f32, color: Color, is_touched: bool) {
        let (unit, ink) = (self.unit, self.look.theme.text);
        // The halo shows around a fingertip, which hides the rest.
        self.canvas.fill_circle(center, radius * 1.5, color.faded(if is_touched { 0.45 } else { 0.14 }));
        self.canvas.stroke_rect(Rect::around(center, Size::ZERO).grown(radius), radius, 3.0 * unit, color);
        for direction in [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)].map(|(x, y)| Vector::new(x, y)) {
            self.canvas.line(
                center + direction * 9.0 * unit,
                center + direction * radius * 1.25,
                2.0 * unit,
                ink,
            );
        }
        self.canvas.fill_circle(center, 4.0 * unit, color);
    }

    fn verdict(&mut self, title: &str, icon: &str, color: Color) {
        self.words(title, "", color);
        self.icon(icon, self.at(0.5, 0.55), 110.0, color);
    }

    fn icon(&mut self, name: &str, center: Point, side: f32, color: Color) {
        if let Some(icon) = Icon::named(name) {
            self.canvas.icon(
                icon,
                Rect::around(center, Size::new(side * self.unit, side * self.unit)),
                color,
            );
        }
    }
}
