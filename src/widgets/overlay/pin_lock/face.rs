//! The lock's picture: a heading beside the pad, or above it on an upright screen.

use crate::base::color::Color;
use crate::draw::{Align, Canvas, Icon, TextStyle, Weight};
use crate::geometry::{Point, Rect, Size};
use crate::ui::Look;

/// A key's width, as a share of the distance between keys.
const KEY_SHARE: f32 = 0.86;
const LARGEST_PITCH: f32 = 136.0;

pub(super) struct Face {
    /// The distance between keys, which every other size follows.
    pitch: f32,
    pad: Rect,
    heading: Rect,
}

pub(super) struct Heading<'a> {
    pub title: &'a str,
    pub digits: usize,
    pub entered: usize,
    pub complaint: &'a str,
}

impl Face {
    pub fn new(screen: Size) -> Self {
        let Size { width, height } = screen;
        let is_wide = width > height;
        let (columns, rows) = if is_wide { (6.8, 4.5) } else { (3.5, 7.2) };
        let pitch = (width / columns).min(height / rows).min(LARGEST_PITCH).floor();
        let (pad, heading) = if is_wide {
            let left = width / 2.0 - 3.2 * pitch;
            ((left + 4.9 * pitch, height / 2.0), (left + 1.5 * pitch, height / 2.0))
        } else {
            let top = height / 2.0 - 3.3 * pitch;
            ((width / 2.0, top + 4.6 * pitch), (width / 2.0, top + 1.2 * pitch))
        };
        let around = |center: (f32, f32), columns: f32, rows: f32| {
            Rect::around(center.into(), Size::new(columns * pitch, rows * pitch))
        };
        Self { pitch, pad: around(pad, 3.0, 4.0), heading: around(heading, 3.2, 2.4) }
    }

    /// The frame of a key, counted along the rows from the top left.
    pub fn key(&self, index: usize) -> Rect {
        let side = (self.pitch * KEY_SHARE).round();
        let corner =
            |start: f32, cell: usize| (start + (cell as f32 + 0.5) * self.pitch - side / 2.0).round();
        Rect::new(corner(self.pad.x, index % 3), corner(self.pad.y, index / 3), side, side)
    }

    pub fn draw(&self, canvas: &mut Canvas, look: &Look, heading: &Heading) {
        let (theme, pitch) = (look.theme, self.pitch);
        let band = |top: f32, height: f32| Rect {
            y: self.heading.y + top * pitch,
            height: height * pitch,
            ..self.heading
        };
        let style =
            |share: f32, least: f32| TextStyle::new((pitch * share).round().max(least)).align(Align::Center);
        canvas.fill_rect(look.rect, 0.0, Color { a: u8::MAX, ..theme.background });
        if let Some(icon) = Icon::named("lock") {
            canvas.icon(icon, band(0.1, 0.46), theme.accent);
        }
        canvas.text(heading.title, band(0.62, 0.76), &style(0.24, 19.0).weight(Weight::Bold), theme.text);
        canvas.text(heading.complaint, band(1.9, 0.4), &style(0.17, 15.0), theme.danger);

        let row = band(1.4, 0.4);
        let step = (pitch * 0.3).min(row.width / heading.digits as f32);
        let side = (step * 0.56).round();
        for dot in 0..heading.digits {
            let x = row.center().x + (dot as f32 + 0.5 - heading.digits as f32 / 2.0) * step;
            let dot_rect = Rect::around(Point::new(x, row.center().y), Size::new(side, side));
            match (dot < heading.entered, heading.complaint) {
                (true, _) => canvas.fill_rect(dot_rect, side, theme.text),
                (false, "") => canvas.stroke_rect(dot_rect, side, 2.0, theme.muted),
                (false, _) => canvas.stroke_rect(dot_rect, side, 2.0, theme.danger),
            }
        }
    }
}
