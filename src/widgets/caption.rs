//! Text with an icon before it, as several widgets show.

use crate::base::color::Color;
use crate::draw::{Align, Canvas, Icon};
use crate::geometry::{Point, Rect, Size};
use crate::ui::Look;

/// Both in ems.
const ICON_SIDE: f32 = 1.25;
const ICON_GAP: f32 = 0.5;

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
        let side = icon_side(look);
        canvas.icon(
            icon,
            Rect::around(Point::new(left + side / 2.0, rect.center().y), Size::new(side, side)),
            color,
        );
        let text_left = left + self.indent(look);
        let text = Rect { x: text_left, width: rect.right() - text_left + 0.5, ..rect };
        canvas.text(&self.text, text, &style.align(Align::Left), color);
    }

    fn indent(&self, look: &Look) -> f32 {
        match self.icon {
            None => 0.0,
            Some(_) if self.text.is_empty() => icon_side(look),
            Some(_) => icon_side(look) + (look.text_style().size * ICON_GAP).round(),
        }
    }
}

fn icon_side(look: &Look) -> f32 {
    (look.text_style().size * ICON_SIDE).round()
}
