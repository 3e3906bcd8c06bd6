//! Text with an icon before it, as several widgets show.

use crate::base::color::Color;
use crate::draw::{Align, Canvas, Icon, TextLayout};
use crate::geometry::{Point, Rect, Size};
use crate::ui::Look;

/// All in ems.
const ICON_SIDE: f32 = 1.25;
const ICON_GAP: f32 = 0.5;
/// Between the end of text that slides and its next start.
const LAP_GAP: f32 = 3.0;
/// Text that slides is drawn for every frame, so its layout must be small enough to stay cached.
const MOST_SLIDING_CHARACTERS: usize = 2000;

#[derive(Clone, Debug, Default)]
pub(super) struct Caption {
    pub text: String,
    pub icon: Option<Icon>,
    pub max_lines: Option<u16>,
}

impl Caption {
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty() && self.icon.is_none()
    }

    pub fn measure(&self, look: &Look, max_width: Option<f32>) -> Size {
        let mut style = look.text_style();
        style.max_lines = self.max_lines;
        let indent = self.indent(look);
        let text = look.layout_text(&self.text, &style, max_width.map(|width| width - indent)).size();
        Size::new(indent + text.width, text.height)
    }

    pub fn draw(&self, canvas: &mut Canvas, look: &Look, rect: Rect, color: Color) {
        let mut style = look.text_style();
        style.max_lines = self.max_lines;
        let Some(icon) = self.icon else { return canvas.text(&self.text, rect, &style, color) };
        let width = self.measure(look, Some(rect.width)).width;
        let left = rect.x + style.align.indent(rect.width - width).round();
        canvas.icon(icon, icon_square(look, left, rect), color);
        let text_left = left + self.indent(look);
        let text = Rect { x: text_left, width: rect.right() - text_left + 0.5, ..rect };
        canvas.text(&self.text, text, &style.align(Align::Left), color);
    }

    pub fn measure_on_one_line(&self, look: &Look) -> Size {
        let text = self.one_line(look).size();
        Size::new(self.indent(look) + text.width, text.height)
    }

    /// How far the text slides before it is back at its start. None if it fits on one line.
    pub fn lap(&self, look: &Look, rect: Rect) -> Option<f32> {
        let (width, room) = (self.one_line(look).size().width, rect.width - self.indent(look));
        (room > 0.0 && width > room + 0.5).then(|| width + (look.text_style().size * LAP_GAP).round())
    }

    /// On one line. If that does not fit, the text is moved left by `offset`, past an icon that stays.
    pub fn draw_sliding(&self, canvas: &mut Canvas, look: &Look, rect: Rect, offset: f32, color: Color) {
        let (line, indent, lap) = (self.one_line(look), self.indent(look), self.lap(look, rect));
        let spare = (rect.width - indent - line.size().width).max(0.0);
        let left = rect.x + look.text_style().align.indent(spare).round();
        self.icon.into_iter().for_each(|icon| canvas.icon(icon, icon_square(look, left, rect), color));
        let (start, top) = (left + indent, rect.y + (rect.height - line.size().height) / 2.0);
        let Some(lap) = lap else {
            if rect.width > indent {
                canvas.text_layout(&line, Point::new(start, top), color);
            }
            return;
        };
        let slot = Rect::new(start, top, rect.width - indent, line.size().height);
        // Accents and tails may reach outside the line.
        canvas.clipped(slot.inset(0.0, -(slot.height / 4.0).round()), |canvas| {
            for x in [start - offset, start - offset + lap].into_iter().filter(|&x| x < slot.right()) {
                canvas.text_layout(&line, Point::new(x, top), color);
            }
        });
    }

    fn one_line(&self, look: &Look) -> TextLayout {
        let style = look.text_style().align(Align::Left).max_lines(1);
        let end = self.text.char_indices().nth(MOST_SLIDING_CHARACTERS).map_or(self.text.len(), |(at, _)| at);
        let text = &self.text[..end];
        match text.contains(['\n', '\r']) {
            true => look.layout_text(&text.replace(['\n', '\r'], " "), &style, None),
            false => look.layout_text(text, &style, None),
        }
    }

    fn indent(&self, look: &Look) -> f32 {
        match self.icon {
            None => 0.0,
            Some(_) if self.text.is_empty() => icon_side(look),
            Some(_) => icon_side(look) + (look.text_style().size * ICON_GAP).round(),
        }
    }
}

fn icon_square(look: &Look, left: f32, rect: Rect) -> Rect {
    let side = icon_side(look);
    Rect::around(Point::new(left + side / 2.0, rect.center().y), Size::new(side, side))
}

fn icon_side(look: &Look) -> f32 {
    (look.text_style().size * ICON_SIDE).round()
}
