//! Where a field's text, caret and selection are, and their picture.

use super::{NO_VALUE, TextField};
use crate::draw::{Align, Canvas, TextLayout};
use crate::geometry::{Point, Rect};
use crate::ui::Look;
use crate::widgets::text::editor::Editor;

const SIDE_PADDING: f32 = 16.0;
const CARET_WIDTH: f32 = 2.0;
const HANDLE_RADIUS: f32 = 6.0;
/// Both in ems.
const DOT_PITCH: f32 = 0.8;
const DOT_RADIUS: f32 = 0.25;

/// The text as it lies in the field, in the field's coordinates.
pub(super) struct Line<'a> {
    editor: &'a Editor,
    glyphs: Glyphs,
    /// The part of the field that shows text.
    pub slot: Rect,
    /// Where the text starts, which is before the slot once it has scrolled.
    left: f32,
}

enum Glyphs {
    Text(TextLayout),
    Dots { pitch: f32 },
}

impl Line<'_> {
    pub fn x_of(&self, index: usize) -> f32 {
        let offset = match &self.glyphs {
            Glyphs::Text(layout) => layout.caret_x(index),
            Glyphs::Dots { pitch } => {
                self.editor.stops().take_while(|&stop| stop < index).count() as f32 * pitch
            }
        };
        self.left + offset.round()
    }

    pub fn index_at(&self, x: f32) -> usize {
        match &self.glyphs {
            Glyphs::Text(layout) => layout.index_at(x - self.left),
            Glyphs::Dots { pitch } => {
                let dots = ((x - self.left) / pitch).round() as usize;
                self.editor.stops().nth(dots).unwrap_or(self.editor.text().len())
            }
        }
    }

    /// The selection, or the caret, as tall as the text.
    fn band(&self) -> Rect {
        let selection = self.editor.selection();
        let (start, end) = (self.x_of(selection.start), self.x_of(selection.end));
        Rect { x: start.min(end), width: (end - start).abs(), ..self.slot }
    }
}

impl TextField {
    /// Also scrolls as little as keeps the caret in sight.
    pub(super) fn line(&self, look: &Look) -> Line<'_> {
        let style = look.text_style();
        let set = |text: &str| look.layout_text(text, &style.align(Align::Left), None);
        let (glyphs, width) = if self.is_password {
            let pitch = (style.size * DOT_PITCH).round();
            (Glyphs::Dots { pitch }, (self.editor.stops().count() - 1) as f32 * pitch)
        } else {
            let layout = set(&self.shown_text());
            let width = layout.size().width;
            (Glyphs::Text(layout), width)
        };
        let height = set(" ").size().height;
        let room = (look.rect.width - 2.0 * SIDE_PADDING).max(1.0);
        let slot = Rect::new(SIDE_PADDING, ((look.rect.height - height) / 2.0).round(), room, height);
        let mut line = Line { editor: &self.editor, glyphs, slot, left: 0.0 };
        let caret = line.x_of(self.editor.caret());
        let wanted = if self.is_editing { self.scroll.get().max(caret - room).min(caret) } else { 0.0 };
        self.scroll.set(wanted.min(width - room).max(0.0));
        line.left = (slot.x + style.align.indent((room - width).max(0.0)) - self.scroll.get()).round();
        line
    }

    /// What the edit menu points at.
    pub(super) fn selection_area(&self, look: &Look) -> Rect {
        let line = self.line(look);
        let band = line.band();
        let (left, right) = (band.x.max(line.slot.x), band.right().min(line.slot.right()));
        Rect { x: left, width: (right - left).max(0.0), ..look.rect }
    }

    pub(super) fn draw_line(&self, canvas: &mut Canvas, look: &Look) {
        let (line, style) = (self.line(look), look.text_style());
        canvas.clipped(Rect { y: 0.0, height: look.rect.height, ..line.slot.grown(CARET_WIDTH) }, |canvas| {
            if self.is_editing {
                canvas.fill_rect(line.band(), 0.0, look.accent().faded(0.35));
            }
            match &line.glyphs {
                _ if self.shows_no_value() => canvas.text(NO_VALUE, line.slot, &style, look.theme.muted),
                _ if self.text().is_empty() => {
                    canvas.text(&self.placeholder, line.slot, &style.max_lines(1), look.theme.muted);
                }
                Glyphs::Text(layout) => {
                    canvas.text_layout(layout, Point::new(line.left, line.slot.y), look.text_color());
                }
                Glyphs::Dots { pitch } => {
                    let centers =
                        (1..self.editor.stops().count()).map(|dot| line.left + (dot as f32 - 0.5) * pitch);
                    for x in centers.filter(|x| (0.0..look.rect.width).contains(x)) {
                        let center = Point::new(x, line.slot.center().y);
                        canvas.fill_circle(center, style.size * DOT_RADIUS, look.text_color());
                    }
                }
            }
        });
        if self.is_editing {
            self.draw_caret_or_handles(canvas, look, &line);
        }
    }

    fn draw_caret_or_handles(&self, canvas: &mut Canvas, look: &Look, line: &Line) {
        let selection = self.editor.selection();
        let stem = |x: f32| Rect { x: x - CARET_WIDTH / 2.0, width: CARET_WIDTH, ..line.slot };
        if selection.is_empty() {
            if self.blinks_left.is_multiple_of(2) {
                canvas.fill_rect(stem(line.x_of(selection.start)), CARET_WIDTH / 2.0, look.accent());
            }
            return;
        }
        let lift = HANDLE_RADIUS - 1.0;
        for (index, y) in [(selection.start, line.slot.y - lift), (selection.end, line.slot.bottom() + lift)]
        {
            let x = line.x_of(index);
            if (line.slot.x - 1.0..=line.slot.right() + 1.0).contains(&x) {
                canvas.fill_rect(stem(x), 0.0, look.accent());
                canvas.fill_circle(Point::new(x, y), HANDLE_RADIUS, look.accent());
            }
        }
    }
}
