use super::{Brush, Drawing, Icon, Image, Item, Path, Shadow, Shape, TextLayout, TextStyle};
use crate::base::color::Color;
use crate::base::time::Timestamp;
use crate::draw::text::Fonts;
use crate::geometry::{Point, Rect, Size};

/// Records what a view looks like, back to front, in the view's own points.
///
/// Whatever is clear, empty or not finite is left out. A corner radius is at most half the shorter side.
pub struct Canvas<'a> {
    drawing: &'a mut Drawing,
    fonts: &'a Fonts,
    clip: Option<Rect>,
    occasion: Occasion,
    expiry: Option<Timestamp>,
}

/// When a drawing is made, and for how many pixels per point.
#[derive(Clone, Copy)]
pub(crate) struct Occasion {
    pub now: Timestamp,
    pub scale: f32,
}

impl<'a> Canvas<'a> {
    /// A canvas that adds to `drawing`.
    pub(crate) fn new(drawing: &'a mut Drawing, fonts: &'a Fonts) -> Self {
        Self {
            drawing,
            fonts,
            clip: None,
            occasion: Occasion { now: Timestamp::ZERO, scale: 1.0 },
            expiry: None,
        }
    }

    pub(crate) fn on(self, occasion: Occasion) -> Self {
        Self { occasion, ..self }
    }

    pub(crate) fn expiry(&self) -> Option<Timestamp> {
        self.expiry
    }

    pub(crate) fn scale(&self) -> f32 {
        self.occasion.scale
    }

    /// The time of the frame that is being drawn.
    pub fn now(&self) -> Timestamp {
        self.occasion.now
    }

    /// Has the view drawn again at `time`, or if it is out of sight by then, when it is next seen.
    pub fn redraw_at(&mut self, time: Timestamp) {
        self.expiry = Some(self.expiry.map_or(time, |other| other.min(time)));
    }

    /// Fills a rectangle whose corners are rounded by `radius`.
    pub fn fill_rect(&mut self, rect: Rect, radius: f32, brush: impl Into<Brush>) {
        let brush = brush.into();
        if has_area(rect) && brush.is_visible() {
            self.record(Shape::Fill { rect, radius: fitted(radius, rect), brush });
        }
    }

    /// Draws a border just inside a rounded rectangle.
    pub fn stroke_rect(&mut self, rect: Rect, radius: f32, width: f32, color: Color) {
        if has_area(rect) && width > 0.0 && color.a > 0 {
            self.record(Shape::Border {
                rect,
                radius: fitted(radius, rect),
                width: fitted(width, rect),
                color,
            });
        }
    }

    /// Fills a circle.
    pub fn fill_circle(&mut self, center: Point, radius: f32, brush: impl Into<Brush>) {
        self.fill_rect(Rect::around(center, Size::new(radius * 2.0, radius * 2.0)), radius, brush);
    }

    /// Draws the shadow that a rounded rectangle casts. Draw the rectangle itself afterwards.
    pub fn shadow(&mut self, rect: Rect, radius: f32, shadow: Shadow) {
        let Shadow { color, blur, offset } = shadow;
        let rect = rect + offset;
        if has_area(rect) && blur.is_finite() && color.a > 0 {
            self.record(Shape::Shadow { rect, radius: fitted(radius, rect), blur: blur.max(0.0), color });
        }
    }

    /// Draws a straight line with round ends.
    pub fn line(&mut self, from: Point, to: Point, width: f32, color: Color) {
        if is_finite(from) && is_finite(to) && is_visible_stroke(width, color) {
            self.record(Shape::Line { from, to, width, color });
        }
    }

    /// Fills a path by the non-zero rule.
    pub fn fill_path(&mut self, path: &Path, brush: impl Into<Brush>) {
        let brush = brush.into();
        if is_drawable(path) && brush.is_visible() {
            self.record(Shape::FillPath { path: path.clone(), brush });
        }
    }

    /// Draws along a path, with round ends and joins.
    pub fn stroke_path(&mut self, path: &Path, width: f32, color: Color) {
        if is_drawable(path) && is_visible_stroke(width, color) {
            self.record(Shape::StrokePath { path: path.clone(), width, color });
        }
    }

    /// Draws text wrapped to the width of `rect`, aligned as `style` says and centred vertically.
    ///
    /// Lines that do not fit the height are cut with an ellipsis, but the first is always drawn.
    pub fn text(&mut self, text: &str, rect: Rect, style: &TextStyle, color: Color) {
        if text.is_empty() || rect.width <= 0.0 {
            return;
        }
        let mut layout = self.layout_text(text, style, Some(rect.width));
        // Half a point of grace, for a height that was measured and then rounded.
        let room = (((rect.height + 0.5) / style.line_height()) as u16).max(1);
        if layout.line_count() > usize::from(room) {
            layout = self.layout_text(text, &style.max_lines(room), Some(rect.width));
        }
        let size = layout.size();
        let x = rect.x + style.align.indent(rect.width - size.width);
        self.text_layout(&layout, Point::new(x, rect.y + (rect.height - size.height) / 2.0), color);
    }

    /// Sets text in lines no wider than `max_width`, to measure it or to draw it with [`Self::text_layout`].
    pub fn layout_text(&self, text: &str, style: &TextStyle, max_width: Option<f32>) -> TextLayout {
        self.fonts.layout(text, style, max_width)
    }

    /// Draws text that is already laid out.
    pub fn text_layout(&mut self, layout: &TextLayout, top_left: Point, color: Color) {
        if layout.ink().is_some() && is_finite(top_left) && color.a > 0 {
            self.record(Shape::Text { layout: layout.clone(), top_left, color });
        }
    }

    /// Draws an icon in the middle of `rect`, as large as fits.
    pub fn icon(&mut self, icon: Icon, rect: Rect, color: Color) {
        if has_area(rect) && color.a > 0 {
            let side = rect.width.min(rect.height);
            self.record(Shape::Icon {
                icon,
                square: Rect::around(rect.center(), Size::new(side, side)),
                color,
            });
        }
    }

    /// Draws an image stretched to a rounded rectangle.
    pub fn image(&mut self, image: &Image, rect: Rect, radius: f32) {
        if has_area(rect) && !image.bitmap().pixels().is_empty() {
            self.record(Shape::Image { image: image.clone(), rect, radius: fitted(radius, rect) });
        }
    }

    /// Keeps whatever `draw` draws inside `rect`.
    pub fn clipped(&mut self, rect: Rect, draw: impl FnOnce(&mut Canvas<'_>)) {
        let clip = match self.clip {
            _ if !has_area(rect) => Rect::ZERO,
            Some(outer) => outer.intersection(rect).unwrap_or(Rect::ZERO),
            None => rect,
        };
        let outer = self.clip.replace(clip);
        draw(self);
        self.clip = outer;
    }

    fn record(&mut self, shape: Shape) {
        if self.clip.is_none_or(has_area) {
            self.drawing.items.push(Item { shape, clip: self.clip });
        }
    }
}

fn is_finite(point: Point) -> bool {
    point.x.is_finite() && point.y.is_finite()
}

fn has_area(rect: Rect) -> bool {
    rect.width > 0.0 && rect.height > 0.0 && rect.right().is_finite() && rect.bottom().is_finite()
}

fn is_visible_stroke(width: f32, color: Color) -> bool {
    width > 0.0 && width.is_finite() && color.a > 0
}

fn is_drawable(path: &Path) -> bool {
    path.segments().len() > 1 && path.points().all(is_finite)
}

/// `length`, from zero to half the shorter side of `rect`.
fn fitted(length: f32, rect: Rect) -> f32 {
    length.max(0.0).min(rect.width.min(rect.height) / 2.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    const BOX: Rect = Rect::new(0.0, 0.0, 100.0, 50.0);

    fn record(draw: impl FnOnce(&mut Canvas)) -> Drawing {
        let mut drawing = Drawing::default();
        draw(&mut Canvas::new(&mut drawing, &Fonts::new()));
        drawing
    }

    #[test]
    fn invisible_things_record_nothing() {
        let drawing = record(|canvas| {
            canvas.fill_rect(BOX, 0.0, Color::CLEAR);
            canvas.fill_rect(Rect { x: f32::NAN, ..BOX }, 0.0, Color::WHITE);
            canvas.fill_circle(Point::ZERO, -1.0, Color::WHITE);
            canvas.stroke_rect(BOX, 0.0, 0.0, Color::WHITE);
            canvas.fill_path(&Path::new().arc(Point::ZERO, 5.0, 0.0, f32::NAN), Color::WHITE);
            canvas.text("  ", BOX, &TextStyle::new(18.0), Color::WHITE);
            canvas.clipped(Rect::ZERO, |canvas| canvas.fill_rect(BOX, 0.0, Color::WHITE));
        });
        assert!(drawing.is_empty(), "{drawing:?}");
    }

    #[test]
    fn text_keeps_the_lines_that_fit_and_always_one() {
        for (height, lines) in [(5.0, 1), (46.0, 2), (500.0, 3)] {
            let rect = Rect { height, ..BOX };
            let drawing = record(|canvas| canvas.text("a\nb\nc", rect, &TextStyle::new(18.0), Color::WHITE));
            let Shape::Text { layout, .. } = &drawing.items()[0].shape else { panic!("{drawing:?}") };
            assert_eq!(layout.line_count(), lines);
        }
    }
}
