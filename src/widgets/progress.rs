use super::certainty::draw_hollow;
use super::{Certainty, NumberRange};
use crate::draw::Canvas;
use crate::geometry::{Axis, Rect, Size};
use crate::ui::{Context, Flow, Length, Look, Responder, Stretch, Style, Theme, View};

const NATURAL_SIZE: Size = Size::new(48.0, 10.0);
/// A row or a grid may make it thicker than this unasked, but the bar stays a bar.
const THICKEST: f32 = 24.0;

/// A bar that fills from the left, or from the bottom if it is taller than it is wide. It takes no touches.
///
/// It is as thick as its view if that has a frame, a size, a colour or a border, and otherwise at most 24 points.
#[derive(Clone, Debug)]
#[must_use]
pub struct ProgressBar {
    range: NumberRange,
    value: f64,
    certainty: Certainty,
    /// As of the last layout: whether its thickness was asked for.
    is_sized: bool,
}

impl ProgressBar {
    /// An empty bar.
    pub fn new(range: NumberRange) -> Self {
        Self { range, value: range.min(), certainty: Certainty::Known, is_sized: false }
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

    /// A round end would hide how full a thick bar is, so its level is cut straight.
    fn draw_thick(&self, canvas: &mut Canvas, look: &Look) {
        let border = look.style.border.map_or(0.0, |border| border.width);
        let (track, radius) = (look.rect.grown(-border), look.style.radius.unwrap_or(0.0) - border);
        if self.certainty == Certainty::Unknown {
            return draw_hollow(canvas, look, look.rect, radius + border);
        }
        if look.style.color.is_none() {
            canvas.fill_rect(track, radius, look.theme.control);
        }
        let fraction = self.range.fraction(self.value);
        let (width, height) = ((track.width * fraction).round(), (track.height * fraction).round());
        let level = match track.height > track.width {
            true => Rect { y: track.bottom() - height, height, ..track },
            false => Rect { width, ..track },
        };
        canvas.clipped(level, |canvas| canvas.fill_rect(track, radius, self.certainty.accent(look)));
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

    fn layout(&mut self, cx: &mut Context) {
        let (view, bounds) = (cx.view(), cx.own_bounds());
        let (layout, flow) = (cx.layout(view), cx.parent(view).map(|parent| cx.layout(parent).flow));
        let (across, thickening) = if bounds.height > bounds.width {
            (layout.width, Flow::Row)
        } else {
            (layout.height, Flow::Column)
        };
        let grows = flow == Some(thickening) && layout.grow.is_some_and(|share| share > 0.0);
        self.is_sized = across != Length::Auto || grows || cx.is_framed(view);
        cx.redraw();
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        let Rect { width, height, .. } = look.rect;
        // With padding, its box is a card around it and not its track.
        let is_boxed = look.style.color.is_some_and(|color| color.a > 0) || look.style.border.is_some();
        if width.min(height) > THICKEST && (self.is_sized || (is_boxed && look.content_rect() == look.rect)) {
            return self.draw_thick(canvas, look);
        }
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
