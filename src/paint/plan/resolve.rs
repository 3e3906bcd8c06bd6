//! Puts shapes on the pixel grid.
//!
//! Upright rectangles, icons and baselines are snapped to whole pixels, which keeps them sharp and lets
//! them share masks. Paths, and whatever is turned, lie exactly where they are put.

use std::rc::Rc;

use tiny_skia::FillRule;

use super::placement::Placement;
use crate::base::bitmap::premultiplied;
use crate::base::color::Color;
use crate::draw::text::Segment;
use crate::draw::{Brush, Icon, Image, Item, Shape, TextLayout};
use crate::geometry::{PixelRect, Point, Rect, Size, Transform, Vector};
use crate::paint::area::{Area, EVERYWHERE, NOWHERE, Offset, ceil, pixels_under, snap};
use crate::paint::op::{Blurred, Figure, Form, Gradient, Ink, Op, Patch, Picture, Stencil};
use crate::paint::raster::outline::{self, rounded_rect};

/// The pixels that a shape covers.
struct Footprint {
    bounds: PixelRect,
    form: Form,
}

impl Footprint {
    fn stencil(bounds: PixelRect, figure: Figure) -> Self {
        Self { bounds, form: Form::Stencil(Stencil::new(figure, bounds)) }
    }

    fn inked(self, ink: Ink) -> Op {
        Op { bounds: self.bounds, clip: EVERYWHERE, turned_clip: None, form: self.form, ink }
    }

    fn colored(self, color: Color) -> Op {
        self.inked(Ink::Solid(premultiplied(color)))
    }
}

pub(super) fn item(item: &Item, at: Placement) -> Option<Op> {
    if at.stretch() == 0.0 {
        return None;
    }
    let mut op = match &item.shape {
        Shape::Fill { rect, radius, brush } => brushed(rounded(*rect, *radius, at)?, *brush, *rect, at),
        Shape::Border { rect, radius, width, color } => border(*rect, *radius, *width, at)?.colored(*color),
        Shape::Shadow { rect, radius, blur, color } => shadow(*rect, *radius, *blur, at)?.colored(*color),
        Shape::Line { from, to, width, color } => {
            stroked(&[Segment::Move(*from), Segment::Line(*to)], *width, at)?.colored(*color)
        }
        Shape::FillPath { path, brush } => {
            let footprint = filled(path.segments().iter().copied(), at.transform, FillRule::Winding)?;
            let around = path.points().map(|point| Rect::at(point, Size::ZERO)).reduce(Rect::union)?;
            brushed(footprint, *brush, around, at)
        }
        Shape::StrokePath { path, width, color } => stroked(path.segments(), *width, at)?.colored(*color),
        Shape::Text { layout, top_left, color } => text(layout, *top_left, at)?.colored(*color),
        Shape::Icon { icon: name, square, color } => icon(*name, *square, at).colored(*color),
        Shape::Image { image, rect, radius } => picture(image, *rect, *radius, at)?,
    };
    if let Some(clip) = item.clip {
        let Footprint { bounds, form } = rounded(clip, 0.0, at)?;
        op.clip = bounds;
        if let Form::Stencil(stencil) = form {
            op.turned_clip = Some(stencil);
        }
    }
    Some(op)
}

/// The box that a group is clipped to, and the op that trims it further, if any.
pub(super) fn clip(rect: Rect, radius: f32, at: Placement) -> (PixelRect, Option<Op>) {
    let radius = radius.max(0.0).min(rect.width.min(rect.height) / 2.0);
    let usable =
        !rect.is_empty() && rect.right().is_finite() && rect.bottom().is_finite() && at.stretch() > 0.0;
    match usable.then(|| rounded(rect, radius, at)).flatten() {
        None => (NOWHERE, None),
        Some(Footprint { bounds, form: Form::Patch(Patch::Fill { diameter: 0 }) }) => (bounds, None),
        Some(footprint) => (footprint.bounds, Some(footprint.inked(Ink::Content))),
    }
}

/// As [`clip`], for a group that is faded.
pub(super) fn fade(alpha: f32, screen: PixelRect) -> (PixelRect, Option<Op>) {
    match (alpha * 255.0 + 0.5) as u8 {
        0 => (NOWHERE, None),
        u8::MAX => (screen, None),
        share => (screen, Some(Footprint { bounds: screen, form: Form::Veil(share) }.inked(Ink::Content))),
    }
}

/// The snapped bounds of an upright rounded rectangle, and the diameter of its corners.
fn snapped(rect: Rect, radius: f32, at: Placement) -> Option<(PixelRect, i32)> {
    let scale = at.upright_scale?;
    let is_circle = rect.width == rect.height && radius * 2.0 >= rect.width;
    let bounds = if is_circle { at.snapped_square(rect) } else { at.snapped(rect) };
    Some((bounds, snap(radius * scale * 2.0).min(bounds.width().min(bounds.height()) as i32)))
}

fn patch(bounds: PixelRect, patch: Patch) -> Option<Footprint> {
    (patch.margin() <= Patch::LARGEST_MARGIN).then_some(Footprint { bounds, form: Form::Patch(patch) })
}

fn rounded(rect: Rect, radius: f32, at: Placement) -> Option<Footprint> {
    snapped(rect, radius, at)
        .and_then(|(bounds, diameter)| patch(bounds, Patch::Fill { diameter }))
        .or_else(|| filled(rounded_rect(rect, radius), at.transform, FillRule::Winding))
}

fn border(rect: Rect, radius: f32, width: f32, at: Placement) -> Option<Footprint> {
    snapped(rect, radius, at)
        .and_then(|(bounds, diameter)| {
            patch(bounds, Patch::Border { diameter, width: snap(width * at.stretch()).max(1) })
        })
        .or_else(|| filled(outline::ring(rect, radius, width), at.transform, FillRule::EvenOdd))
}

fn shadow(rect: Rect, radius: f32, blur: f32, at: Placement) -> Option<Footprint> {
    /// A blur of less than this many pixels looks like none.
    const LEAST_BLUR: f32 = 0.75;
    let blur_pixels = blur * at.stretch();
    if blur_pixels < LEAST_BLUR {
        return rounded(rect, radius, at);
    }
    let upright = snapped(rect, radius, at).and_then(|(bounds, diameter)| {
        let reach = ceil(blur_pixels * Blurred::REACH);
        let enough = 2 * (reach + (diameter + 1) / 2) + 1;
        let core = [bounds.width(), bounds.height()].map(|side| (side as i32).min(enough));
        let shadow = Patch::Shadow { diameter, reach, blur_bits: blur_pixels.to_bits(), core };
        patch(bounds.shrunk(-reach, -reach), shadow)
    });
    upright.or_else(|| {
        let bounds = pixels_under(at.transform.bounding_box(rect.grown(blur * Blurred::REACH)));
        let from_center = Transform::translation(Point::ZERO - rect.center());
        let to_points = inside(bounds, at.transform).inverse()?.then(from_center);
        let blurred = Blurred { size: rect.size(), radius, blur };
        Some(Footprint::stencil(bounds, Figure::Shadow(blurred, to_points)))
    })
}

fn filled(
    segments: impl IntoIterator<Item = Segment>,
    transform: Transform,
    rule: FillRule,
) -> Option<Footprint> {
    let path = outline::path(segments, transform)?;
    let around = path.bounds();
    let bounds = pixels_under(Rect::new(around.x(), around.y(), around.width(), around.height()));
    let path =
        path.transform(tiny_skia::Transform::from_translate(-bounds.left as f32, -bounds.top as f32))?;
    Some(Footprint::stencil(bounds, Figure::Path(path, rule)))
}

fn stroked(segments: &[Segment], width: f32, at: Placement) -> Option<Footprint> {
    // Stroked at the size of the screen, where the stroker's tolerances are meant to apply.
    let stretch = at.stretch();
    let enlarged = outline::stroke(segments, width, stretch)?;
    filled(
        outline::segments(&enlarged),
        Transform::scale(stretch.recip()).then(at.transform),
        FillRule::Winding,
    )
}

fn text(layout: &TextLayout, top_left: Point, at: Placement) -> Option<Footprint> {
    let mut transform = Transform::translation(top_left - Point::ZERO).then(at.transform);
    let mut anchor = Offset::default();
    if let Some(scale) = at.upright_scale {
        // Measured from a whole pixel on the first baseline, a layout has the same mask wherever it lies.
        let baseline = layout.glyphs().first()?.origin.y * scale;
        anchor = Offset { x: snap(transform.dx), y: snap(transform.dy + baseline) };
        (transform.dx, transform.dy) = (0.0, -baseline);
    }
    // Glyphs move by up to a pixel as they are fitted to the grid.
    let bounds = pixels_under(transform.bounding_box(layout.ink()?)).shrunk(-1, -1);
    Some(Footprint::stencil(bounds.moved(anchor), Figure::Text(layout.clone(), inside(bounds, transform))))
}

fn icon(icon: Icon, square: Rect, at: Placement) -> Footprint {
    let from_ems = |square: Rect| {
        Transform::from_rows([square.width, 0.0, square.x, 0.0, square.width, square.bottom()])
    };
    if at.upright_scale.is_some() {
        let bounds = at.snapped_square(square);
        let side = bounds.width() as f32;
        return Footprint::stencil(
            bounds,
            Figure::Icon(icon.glyph(), from_ems(Rect::new(0.0, 0.0, side, side))),
        );
    }
    let bounds = pixels_under(at.transform.bounding_box(square));
    Footprint::stencil(
        bounds,
        Figure::Icon(icon.glyph(), from_ems(square).then(inside(bounds, at.transform))),
    )
}

fn picture(image: &Image, rect: Rect, radius: f32, at: Placement) -> Option<Op> {
    let footprint = rounded(rect, radius, at)?;
    let turned = at.upright_scale.is_none().then(|| {
        Transform::from_rows([rect.width, 0.0, rect.x, 0.0, rect.height, rect.y])
            .then(inside(footprint.bounds, at.transform))
    });
    Some(footprint.inked(Ink::Picture(Rc::new(Picture { image: image.clone(), turned }))))
}

/// Inks a shape whose box, in points, is `around`.
fn brushed(footprint: Footprint, brush: Brush, around: Rect, at: Placement) -> Op {
    let (from, to, degrees) = match brush {
        Brush::Solid(color) => return footprint.colored(color),
        Brush::Gradient { from, to, degrees } => (from, to, degrees),
    };
    let bounds = footprint.bounds;
    let (around, to_points) = match footprint.form {
        Form::Patch(_) => {
            (Rect::new(0.0, 0.0, bounds.width() as f32, bounds.height() as f32), Some(Transform::IDENTITY))
        }
        _ => (around, inside(bounds, at.transform).inverse()),
    };
    let gradient = to_points.map(|to_points| {
        let Transform { xx: cos, yx: sin, .. } = Transform::rotation(degrees);
        let per_point =
            Vector::new(cos, sin) * (255.0 / (around.width * cos.abs() + around.height * sin.abs()));
        let Transform { xx, xy, yx, yy, .. } = to_points;
        Gradient {
            from: premultiplied(from),
            to: premultiplied(to),
            start: 127.5 + per_point.dot(to_points.apply(Point::new(0.5, 0.5)) - around.center()),
            step: Vector::new(per_point.dot(Vector::new(xx, yx)), per_point.dot(Vector::new(xy, yy))),
        }
    });
    /// Keeps every weight finite, however far into the bounds it is taken.
    const STEEPEST: f32 = 1e20;
    match gradient.filter(|it| it.start.abs() + it.step.x.abs() + it.step.y.abs() < STEEPEST) {
        Some(gradient) => footprint.inked(Ink::Gradient(gradient)),
        None => footprint.colored(from),
    }
}

/// `transform`, with its results measured from the top left of `bounds`.
fn inside(bounds: PixelRect, transform: Transform) -> Transform {
    Transform { dx: transform.dx - bounds.left as f32, dy: transform.dy - bounds.top as f32, ..transform }
}
