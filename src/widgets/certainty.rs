//! How sure a control is of what it shows, and the marks that say so. None of them moves, so the panel can sleep.

use crate::base::color::Color;
use crate::draw::{Canvas, Path};
use crate::geometry::{Point, Rect, Size, Vector};
use crate::ui::{Look, Style, Theme};

/// What stands in text for a value that is unknown.
pub(crate) const NO_VALUE: &str = "–";
const OUTLINE: f32 = 2.0;
const DOT_RADIUS: f32 = 2.0;
const DOT_PITCH: f32 = 6.0;

/// How far a control's value can be believed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Certainty {
    /// It is so.
    #[default]
    Known,
    /// Nobody has said. The control is hollow, and a step or a toggle does nothing.
    Unknown,
    /// It was asked for, and has not been confirmed. The control is paler, and has three dots.
    Pending,
}

impl Certainty {
    /// The colour of whatever is on, chosen or filled.
    pub(super) fn accent(self, look: &Look) -> Color {
        if self == Self::Pending { paler(look.accent(), look.theme) } else { look.accent() }
    }
}

pub(super) fn paler(accent: Color, theme: &Theme) -> Color {
    theme.control.mix(accent, 0.62)
}

fn outline_color(theme: &Theme) -> Color {
    theme.control.mix(theme.muted, 0.45)
}

/// Leaves only the outline of a view's background.
pub(super) fn hollow_out(style: &mut Style, theme: &Theme) {
    (style.color, style.gradient, style.shadow) = (Some(Color::CLEAR), None, None);
    style.text_color = Some(theme.muted);
    *style = style.border(OUTLINE, outline_color(theme));
}

pub(super) fn draw_hollow(canvas: &mut Canvas, look: &Look, rect: Rect, radius: f32) {
    canvas.stroke_rect(rect, radius, OUTLINE, outline_color(look.theme));
}

/// The outline of a thick arc with round ends.
pub(super) fn draw_hollow_arc(
    canvas: &mut Canvas,
    look: &Look,
    center: Point,
    radius: f32,
    thickness: f32,
    [start, sweep]: [f32; 2],
) {
    let (half, end) = ((thickness - OUTLINE) / 2.0, start + sweep);
    let tip =
        |degrees: f32| center + Vector::new(degrees.to_radians().cos(), degrees.to_radians().sin()) * radius;
    let outline = Path::new()
        .arc(center, radius + half, start, sweep)
        .arc(tip(end), half, end, 180.0)
        .arc(center, radius - half, end, -sweep)
        .arc(tip(start), half, start + 180.0, 180.0);
    canvas.stroke_path(&outline.close(), OUTLINE, outline_color(look.theme));
}

pub(super) fn draw_dash(canvas: &mut Canvas, look: &Look, center: Point) {
    canvas.fill_rect(Rect::around(whole(center), Size::new(16.0, 4.0)), 2.0, look.theme.muted);
}

pub(super) fn draw_dots(canvas: &mut Canvas, center: Point, color: Color) {
    for dot in [-1.0, 0.0, 1.0] {
        canvas.fill_circle(whole(center) + Vector::new(dot * DOT_PITCH, 0.0), DOT_RADIUS, color);
    }
}

/// Where a mark goes under a control's text.
pub(super) fn foot_of(rect: Rect) -> Point {
    Point::new(rect.center().x, rect.bottom() - (rect.height * 0.14).min(12.0))
}

/// Where a mark goes on a control whose text may fill its middle.
pub(super) fn corner_of(rect: Rect) -> Point {
    let inset = (rect.width.min(rect.height) * 0.22).min(18.0);
    Point::new(rect.right() - inset - 6.0, rect.y + inset)
}

fn whole(point: Point) -> Point {
    Point::new(point.x.round(), point.y.round())
}
