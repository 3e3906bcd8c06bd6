use super::certainty::draw_hollow;
use super::{Certainty, NumberRange};
use crate::draw::Canvas;
use crate::geometry::{Axis, Rect, Size};
use crate::ui::{Context, Look, Responder, Stretch, Style, Theme, View};

const NATURAL_SIZE: Size = Size::new(48.0, 10.0);
/// A row or a grid may make it taller than this, but the bar stays a bar.
const THICKEST: f32 = 24.0;

/// A bar that fills from the left, or from the bottom if it is taller than it is wide. It takes no touches.
#[derive(Clone, Debug)]
#[must_use]
pub struct ProgressBar {
    range: NumberRange,
    value: f64,
    certainty: Certainty,
}

impl ProgressBar {
    /// An empty bar.
    pub fn new(range: NumberRange) -> Self {
        Self { range, value: range.min(), certainty: Certainty::Known }
    }

    pub(crate) fn set_range(&mut self, range: NumberRange) {
        self.range = range;
    }

    /// Changes how full it is.
    pub fn set_value(&mut self, value: f64) {
        self.value = value;
    }

    /// Says how far its value can be believed.
    pub fn set_certainty(&mut self, certainty: Certainty) {
        self.certainty = certainty;
    }
}

impl Responder for ProgressBar {}

impl View for ProgressBar {
    fn added(&mut self, cx: &mut Context) {
        let view = cx.view();
        cx.set_interactive(view, false);
    }

    fn restyle(&self, style: &mut Style, _: &Theme) {
        style.radius.get_or_insert(THICKEST);
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        let Rect { width, height, .. } = look.rect;
        let thickness = width.min(height).min(THICKEST);
        let fraction = self.range.fraction(self.value);
        let filled = if fraction > 0.0 { (width.max(height) * fraction).max(thickness) } else { 0.0 };
        let (track, fill) = if height > width {
            let track = Rect::around(look.rect.center(), Size::new(thickness, height));
            (track, Rect { y: height - filled, height: filled, ..track })
        } else {
            let track = Rect::around(look.rect.center(), Size::new(width, thickness));
            (track, Rect { width: filled, ..track })
        };
        let radius = look.style.radius.unwrap_or(0.0);
        if self.certainty == Certainty::Unknown {
            return draw_hollow(canvas, look, track, radius);
        }
        if look.style.color.is_none() {
            canvas.fill_rect(track, radius, look.theme.control);
        }
        canvas.fill_rect(fill, radius, self.certainty.accent(look));
    }

    fn measure(&self, _: &Look, _: Option<f32>) -> Size {
        NATURAL_SIZE
    }

    fn stretch(&self) -> Stretch {
        Stretch::Along(Axis::Horizontal)
    }
}
