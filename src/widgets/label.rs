use super::caption::Caption;
use crate::draw::{Canvas, Icon};
use crate::geometry::Size;
use crate::ui::{Context, Look, Responder, Stretch, View};

/// Text, an icon, or both. It wraps, ends in an ellipsis where it runs out of room, and takes no touches.
#[derive(Clone, Debug)]
#[must_use]
pub struct Label {
    caption: Caption,
}

impl Label {
    /// A label that shows `text`.
    pub fn new(text: impl Into<String>) -> Self {
        Self { caption: Caption::new(text) }
    }

    /// With an icon before the text.
    pub fn with_icon(mut self, icon: impl Into<Option<Icon>>) -> Self {
        self.set_icon(icon.into());
        self
    }

    /// With at most this many lines.
    pub fn with_max_lines(mut self, lines: u16) -> Self {
        self.caption.max_lines = Some(lines);
        self
    }

    /// What it shows.
    pub fn text(&self) -> &str {
        &self.caption.text
    }

    /// Changes what it shows.
    pub fn set_text(&mut self, text: impl Into<String>) {
        self.caption.text = text.into();
    }

    /// Changes the icon.
    pub fn set_icon(&mut self, icon: Option<Icon>) {
        self.caption.icon = icon;
    }
}

impl Responder for Label {}

impl View for Label {
    fn added(&mut self, cx: &mut Context) {
        let view = cx.view();
        cx.set_interactive(view, false);
    }

    fn is_confined(&self) -> bool {
        true
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        self.caption.draw(canvas, look, look.content_rect(), look.text_color());
    }

    fn measure(&self, look: &Look, max_width: Option<f32>) -> Size {
        look.padded(self.caption.measure(look, max_width.map(|width| width - look.padded(Size::ZERO).width)))
    }

    fn stretch(&self) -> Stretch {
        if self.caption.text.is_empty() && self.caption.icon.is_some() {
            Stretch::None
        } else {
            Stretch::Leftover
        }
    }
}
