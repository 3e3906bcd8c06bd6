use crate::base::color::Color;
use crate::draw::{Align, Brush, Canvas, Shadow, Typeface, Weight};
use crate::geometry::{Edge, Rect};

/// How one view looks. What is left out comes from the view itself and from the [`Theme`](super::Theme),
/// never from its parent.
///
/// ```
/// use touchchain::Color;
/// use touchchain::ui::Style;
///
/// let card = Style::new().color(Color::hex(0x2a3440)).radius(16.0);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
#[must_use]
pub struct Style {
    /// The background.
    pub color: Option<Color>,
    /// Blends the background into a second colour.
    pub gradient: Option<Gradient>,
    /// Rounds the corners.
    pub radius: Option<f32>,
    /// A line just inside the edge.
    pub border: Option<Border>,
    /// A shadow behind the view.
    pub shadow: Option<Shadow>,
    /// Text and icons.
    pub text_color: Option<Color>,
    /// Whatever is on, chosen or filled.
    pub accent: Option<Color>,
    /// In points.
    pub font_size: Option<f32>,
    /// How heavy the text is.
    pub weight: Option<Weight>,
    /// Where the text sits.
    pub align: Option<Align>,
    /// What the text is set in.
    pub typeface: Option<Typeface>,
}

/// Where a background's blend ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gradient {
    /// The second colour.
    pub to: Color,
    /// 0 runs left to right, and 90 top to bottom.
    pub degrees: f32,
}

/// A line around a view, or along some of its edges.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Border {
    /// In points.
    pub width: f32,
    /// Its colour.
    pub color: Color,
    /// Whether it runs along each of [`EDGES`].
    edges: [bool; 4],
}

const EDGES: [Edge; 4] = [Edge::Top, Edge::Right, Edge::Bottom, Edge::Left];

impl Border {
    /// Whether it runs along this edge.
    pub fn is_on(&self, edge: Edge) -> bool {
        std::iter::zip(EDGES, self.edges).any(|it| it == (edge, true))
    }

    /// It bends round a corner between two of its edges. At any other, it is cut off as the background is.
    fn draw(self, canvas: &mut Canvas, rect: Rect, radius: f32) {
        let Self { width, color, edges: [top, right, bottom, left] } = self;
        if self.edges == [true; 4] {
            return canvas.stroke_rect(rect, radius, width, color);
        }
        let bend = radius.max(width).ceil().min(rect.width.min(rect.height) / 2.0);
        let (far_x, far_y) = (rect.right() - bend, rect.bottom() - bend);
        let corners = [
            (top && left, rect.x, rect.y),
            (top && right, far_x, rect.y),
            (bottom && left, rect.x, far_y),
            (bottom && right, far_x, far_y),
        ];
        for (_, x, y) in corners.into_iter().filter(|corner| corner.0) {
            canvas.clipped(Rect::new(x, y, bend, bend), |canvas| {
                canvas.stroke_rect(rect, radius, width, color)
            });
        }
        let taken = |is_on: bool| if is_on { bend } else { 0.0 };
        let across = Rect::new(rect.x + taken(left), rect.y, rect.width - taken(left) - taken(right), width);
        let down = Rect::new(rect.x, rect.y + taken(top), width, rect.height - taken(top) - taken(bottom));
        let strips = [
            across,
            Rect { x: rect.right() - width, ..down },
            Rect { y: rect.bottom() - width, ..across },
            down,
        ];
        for (strip, _) in std::iter::zip(strips, self.edges).filter(|strip| strip.1) {
            canvas.clipped(strip, |canvas| canvas.fill_rect(rect, radius, color));
        }
    }
}

impl Style {
    /// A style that says nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// With this background.
    pub fn color(self, color: Color) -> Self {
        Self { color: Some(color), ..self }
    }

    /// With a background that blends from one colour to another.
    pub fn gradient(self, from: Color, to: Color, degrees: f32) -> Self {
        Self { gradient: Some(Gradient { to, degrees }), ..self.color(from) }
    }

    /// With rounded corners.
    pub fn radius(self, radius: f32) -> Self {
        Self { radius: Some(radius), ..self }
    }

    /// With a line just inside the edge.
    pub fn border(self, width: f32, color: Color) -> Self {
        self.border_on(&EDGES, width, color)
    }

    /// With a line just inside these edges only, such as an underline.
    pub fn border_on(self, edges: &[Edge], width: f32, color: Color) -> Self {
        Self { border: Some(Border { width, color, edges: EDGES.map(|edge| edges.contains(&edge)) }), ..self }
    }

    /// With a shadow.
    pub fn shadow(self, shadow: Shadow) -> Self {
        Self { shadow: Some(shadow), ..self }
    }

    /// With this colour of text and icons.
    pub fn text_color(self, color: Color) -> Self {
        Self { text_color: Some(color), ..self }
    }

    /// With this colour for whatever is on, chosen or filled.
    pub fn accent(self, color: Color) -> Self {
        Self { accent: Some(color), ..self }
    }

    /// With this size of text.
    pub fn font_size(self, size: f32) -> Self {
        Self { font_size: Some(size), ..self }
    }

    /// With this weight of text.
    pub fn weight(self, weight: Weight) -> Self {
        Self { weight: Some(weight), ..self }
    }

    /// With the text aligned so.
    pub fn align(self, align: Align) -> Self {
        Self { align: Some(align), ..self }
    }

    /// With the text set in this typeface.
    pub fn typeface(self, typeface: Typeface) -> Self {
        Self { typeface: Some(typeface), ..self }
    }

    pub(super) fn draw_box(&self, canvas: &mut Canvas, rect: Rect) {
        let radius = self.radius.unwrap_or(0.0);
        if let Some(shadow) = self.shadow {
            canvas.shadow(rect, radius, shadow);
        }
        match (self.color, self.gradient) {
            (Some(from), Some(Gradient { to, degrees })) => {
                canvas.fill_rect(rect, radius, Brush::Gradient { from, to, degrees });
            }
            (Some(color), None) => canvas.fill_rect(rect, radius, color),
            (None, _) => {}
        }
        if let Some(border) = self.border {
            border.draw(canvas, rect, radius);
        }
    }
}
