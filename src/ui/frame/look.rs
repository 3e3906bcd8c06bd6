use std::cell::Cell;

use super::{Style, Theme};
use crate::base::color::Color;
use crate::base::locale::Locale;
use crate::draw::text::Fonts;
use crate::draw::{TextLayout, TextStyle};
use crate::geometry::{Point, Rect, Size};
use crate::ui::tree::Node;
use crate::ui::{ViewId, Window};

/// What a view needs to know to measure and draw itself.
#[non_exhaustive]
pub struct Look<'a> {
    /// The view's rectangle, with 0, 0 at its top left corner.
    pub rect: Rect,
    /// The view's style, after [`View::restyle`](crate::ui::View::restyle).
    pub style: Style,
    /// The window's theme.
    pub theme: &'a Theme,
    padding: [f32; 4],
    /// They prefer the view's typeface.
    pub(super) fonts: Fonts,
    locale: &'a Locale,
    pub(super) wants_frame: Cell<bool>,
}

impl<'a> Look<'a> {
    pub(super) fn new(node: Option<&Node>, theme: &'a Theme, fonts: &Fonts, locale: &'a Locale) -> Self {
        let mut style = node.map(|node| node.style).unwrap_or_default();
        if let Some(view) = node.and_then(|node| node.view.as_deref()) {
            view.restyle(&mut style, theme);
        }
        let rect = node.map_or(Rect::ZERO, |node| Rect::at(Point::ZERO, node.frame.size()));
        let padding = node.map_or([0.0; 4], |node| node.layout.padding);
        let fonts = fonts.preferring(style.typeface.unwrap_or(theme.typeface));
        Self { rect, style, theme, padding, fonts, locale, wants_frame: Cell::new(false) }
    }

    /// The view's rectangle without its layout's padding.
    pub fn content_rect(&self) -> Rect {
        let [top, right, bottom, left] = self.padding;
        Rect::new(left, top, self.rect.width - left - right, self.rect.height - top - bottom)
    }

    /// The size of a view with this much content and its layout's padding.
    pub fn padded(&self, content: Size) -> Size {
        let [top, right, bottom, left] = self.padding;
        Size::new(content.width + left + right, content.height + top + bottom)
    }

    /// How the view's text is set.
    pub fn text_style(&self) -> TextStyle {
        TextStyle::new(self.style.font_size.unwrap_or(self.theme.font_size))
            .weight(self.style.weight.unwrap_or_default())
            .align(self.style.align.unwrap_or_default())
            .typeface(self.style.typeface.unwrap_or(self.theme.typeface))
    }

    /// The colour of the view's text: the style's, or else one that reads well on the view's background.
    pub fn text_color(&self) -> Color {
        self.style.text_color.unwrap_or_else(|| self.theme.text_on(self.style.color.unwrap_or(Color::CLEAR)))
    }

    /// The colour of whatever is on, chosen or filled.
    pub fn accent(&self) -> Color {
        self.style.accent.unwrap_or(self.theme.accent)
    }

    /// Sets text in lines no wider than `max_width`, to measure it.
    pub fn layout_text(&self, text: &str, style: &TextStyle, max_width: Option<f32>) -> TextLayout {
        self.fonts.layout(text, style, max_width)
    }

    /// How numbers are written: `look.locale().decimal("21.5")`.
    pub(crate) fn locale(&self) -> &Locale {
        self.locale
    }

    /// From `draw`: has the view's `frame` called once, as soon as the view is in sight.
    pub(crate) fn request_frame_in_sight(&self) {
        self.wants_frame.set(true);
    }
}

impl Window {
    pub(in crate::ui) fn look(&self, view: ViewId) -> Look<'_> {
        Look::new(self.tree.get(view), &self.frames.theme, &self.frames.fonts, &self.frames.locale)
    }
}
