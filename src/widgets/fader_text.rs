//! The text under a fader, which has little width, and must not make the fader change size as it moves.

use super::NumberRange;
use super::caption::Caption;
use crate::draw::{Align, Canvas};
use crate::geometry::Rect;
use crate::ui::Look;

/// In ems: the most width that a fader asks for on behalf of its text.
const WIDEST: f32 = 10.0;
const SMALLEST_TEXT: f32 = 11.0;
/// How near the fader's sides its text may come when its padding leaves too little.
const MARGIN: f32 = 3.0;

pub(super) struct FaderText<'a> {
    pub caption: &'a Caption,
    pub range: NumberRange,
}

impl FaderText<'_> {
    /// The text as wide as it gets: its last number is the range's longest, and all its digits are noughts.
    fn widest_text(&self) -> String {
        let (text, is_digit) = (&self.caption.text, |mark: char| mark.is_ascii_digit());
        let Some(end) = text.rfind(is_digit).map(|last| last + 1) else { return text.clone() };
        let start = text[..end].trim_end_matches(|mark| is_digit(mark) || ".,-".contains(mark)).len();
        let ends = [self.range.min(), self.range.max()].map(|it| self.range.format(it));
        let longest = ends.iter().map(String::as_str).chain([&text[start..end]]).max_by_key(|it| it.len());
        [&text[..start], longest.unwrap_or_default(), &text[end..]].concat().replace(is_digit, "0")
    }

    fn widest(&self, look: &Look) -> f32 {
        let mut widest = self.caption.clone();
        widest.text = self.widest_text();
        widest.measure(look, None).width.ceil()
    }

    pub fn width(&self, look: &Look) -> f32 {
        (self.widest(look) + 2.0).min(look.text_style().size * WIDEST)
    }

    fn room(look: &Look) -> f32 {
        look.content_rect().width.max(look.rect.width - 2.0 * MARGIN)
    }

    /// The size at which the text alone fits on one line.
    fn fitting_size(&self, look: &Look) -> f32 {
        let style = look.text_style();
        let width = look.layout_text(&self.widest_text(), &style, None).size().width;
        (style.size * Self::room(look) / (width + 1.0)).floor().min(style.size)
    }

    /// Where one line is too narrow the icon gets its own, and text that cannot shrink enough gets two.
    pub fn lines(&self, look: &Look) -> f32 {
        if self.caption.text.is_empty() || self.widest(look) <= Self::room(look) {
            return 1.0;
        }
        1.0 + f32::from(self.caption.icon.is_some()) + f32::from(self.fitting_size(look) < SMALLEST_TEXT)
    }

    pub fn draw(&self, canvas: &mut Canvas, look: &Look, rect: Rect) {
        let mut wide =
            Rect { x: (look.rect.width - Self::room(look)) / 2.0, width: Self::room(look), ..rect };
        if self.caption.text.is_empty() || self.widest(look) <= wide.width {
            let fits = self.caption.measure(look, None).width <= rect.width;
            return self.caption.draw(canvas, look, if fits { rect } else { wide }, look.text_color());
        }
        if let Some(icon) = self.caption.icon {
            let height = rect.height / self.lines(look);
            canvas.icon(icon, Rect { height, ..wide }.inset(0.0, 1.0), look.text_color());
            wide = Rect { y: wide.y + height, height: wide.height - height, ..wide };
        }
        let mut style = look.text_style().align(Align::Center);
        style.size = self.fitting_size(look).max(SMALLEST_TEXT.min(style.size));
        canvas.text(&self.caption.text, wide, &style, look.text_color());
    }
}
