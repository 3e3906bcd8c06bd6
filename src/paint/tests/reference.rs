//! Paints a display list the plain way: tiny-skia paths, clip masks and a pixmap for each group.
//!
//! It does not snap shapes, so it is given only those that already lie on whole pixels. Text is placed and
//! fitted by the painter's rules, but filled as paths.

use tiny_skia::{
    FillRule, FilterQuality, GradientStop, LineCap, LineJoin, LinearGradient, Mask, Paint, Path, Pattern,
    Pixmap, PixmapPaint, Shader, SpreadMode, Stroke,
};

use super::FONTS;
use crate::base::color::Color;
use crate::draw::text::Segment;
use crate::draw::{Brush, DisplayList, Item, Shape, Step, TextLayout};
use crate::geometry::{PixelSize, Point, Rect, Size, Transform, Vector};
use crate::paint::area::snap;
use crate::paint::raster::fitted;
use crate::paint::raster::outline::{self, ring, rounded_rect};

const AS_IS: tiny_skia::Transform =
    tiny_skia::Transform { sx: 1.0, kx: 0.0, ky: 0.0, sy: 1.0, tx: 0.0, ty: 0.0 };

pub struct Reference {
    pub pixmap: Pixmap,
    /// Not zero at and beside each pixel that an anti-aliased edge passes through.
    pub edges: Mask,
    /// Not zero wherever a shadow falls.
    pub shadows: Mask,
}

pub fn paint(list: &DisplayList, size: PixelSize, scale: f32) -> Reference {
    let blank = Pixmap::new(size.width, size.height).unwrap();
    let mask = Mask::new(size.width, size.height).unwrap();
    let mut reference = Reference { pixmap: blank.clone(), edges: mask.clone(), shadows: mask };
    reference.pixmap.fill(skia_color(list.background));
    let mut groups = Vec::new();
    for step in &list.steps {
        let (alpha, clip) = match step {
            Step::Draw { drawing, transform, .. } => {
                drawing
                    .items()
                    .iter()
                    .for_each(|item| reference.draw(item, transform.then(Transform::scale(scale))));
                continue;
            }
            Step::Pop => {
                let (behind, opacity, clip): (Pixmap, f32, Option<Mask>) = groups.pop().unwrap();
                let content = std::mem::replace(&mut reference.pixmap, behind);
                let paint = PixmapPaint { opacity, ..PixmapPaint::default() };
                reference.pixmap.draw_pixmap(0, 0, content.as_ref(), &paint, AS_IS, clip.as_ref());
                continue;
            }
            Step::PushOpacity { alpha, .. } => (*alpha, None),
            Step::PushClip { rect, radius, transform, .. } => {
                let radius = radius.min(rect.width.min(rect.height) / 2.0);
                (1.0, Some(reference.clip(*rect, radius, transform.then(Transform::scale(scale)))))
            }
        };
        groups.push((std::mem::replace(&mut reference.pixmap, blank.clone()), alpha, clip));
    }
    reference
}

impl Reference {
    fn blank_mask(&self) -> Mask {
        Mask::new(self.pixmap.width(), self.pixmap.height()).unwrap()
    }

    fn clip(&mut self, rect: Rect, radius: f32, transform: Transform) -> Mask {
        let path = outline::path(rounded_rect(rect, radius), transform).unwrap();
        self.note_edges(&path);
        let mut mask = self.blank_mask();
        mask.fill_path(&path, FillRule::Winding, true, AS_IS);
        mask
    }

    /// Straight edges that follow the grid are left out: they must be exact.
    fn note_edges(&mut self, path: &Path) {
        let (mut start, mut at) = (Point::ZERO, Point::ZERO);
        let mut rough = Vec::new();
        for segment in outline::segments(path).chain([Segment::Close]) {
            let segment = if segment == Segment::Close { Segment::Line(start) } else { segment };
            let (Segment::Move(to) | Segment::Line(to) | Segment::Quad(_, to) | Segment::Cubic(_, _, to)) =
                segment
            else {
                continue;
            };
            let follows_grid = (at.x == to.x && to.x.fract() == 0.0) || (at.y == to.y && to.y.fract() == 0.0);
            match segment {
                Segment::Move(_) => start = to,
                Segment::Line(_) if follows_grid => {}
                _ => rough.extend([Segment::Move(at), segment]),
            }
            at = to;
        }
        if let Some(band) = outline::stroke(&rough, 2.0, 1.0) {
            self.edges.fill_path(&band, FillRule::Winding, true, AS_IS);
        }
    }

    fn draw(&mut self, item: &Item, transform: Transform) {
        let clip = item.clip.map(|clip| self.clip(clip, 0.0, transform));
        let solid = |color: &Color| Shader::SolidColor(skia_color(*color));
        let stroked = |segments: &[Segment], width: f32| {
            let stroke =
                Stroke { width, line_cap: LineCap::Round, line_join: LineJoin::Round, ..Stroke::default() };
            let path = outline::path(segments.iter().copied(), Transform::IDENTITY).unwrap();
            outline::segments(&path.stroke(&stroke, 8.0).unwrap()).collect()
        };
        let mut picture = None;
        let (segments, shader): (Vec<Segment>, Shader) = match &item.shape {
            Shape::Fill { rect, radius, brush } => {
                (rounded_rect(*rect, *radius).collect(), shader(*brush, *rect, transform))
            }
            Shape::Border { rect, radius, width, color } => {
                (ring(*rect, *radius, *width).collect(), solid(color))
            }
            Shape::Line { from, to, width, color } => {
                (stroked(&[Segment::Move(*from), Segment::Line(*to)], *width), solid(color))
            }
            Shape::StrokePath { path, width, color } => (stroked(path.segments(), *width), solid(color)),
            Shape::FillPath { path, brush } => {
                let around =
                    path.points().map(|point| Rect::at(point, Size::ZERO)).reduce(Rect::union).unwrap();
                (path.segments().to_vec(), shader(*brush, around, transform))
            }
            Shape::Text { layout, top_left, color } => (text(layout, *top_left, transform), solid(color)),
            Shape::Icon { icon, square, color } => {
                let place = |at: Point| {
                    Point::new(square.x + at.x * square.width, square.bottom() + at.y * square.width)
                };
                let outline = FONTS.with(|fonts| fonts.outline(icon.glyph()));
                (outline.iter().map(|segment| segment.map(place)).collect(), solid(color))
            }
            Shape::Image { image, rect, radius } => {
                let PixelSize { width, height } = image.bitmap().size();
                let rgba =
                    image.bitmap().pixels().iter().flat_map(|pixel| pixel.rotate_left(8).to_be_bytes());
                let size = tiny_skia::IntSize::from_wh(width, height).unwrap();
                let pixmap = picture.insert(Pixmap::from_vec(rgba.collect(), size).unwrap());
                let stretch =
                    [rect.width / width as f32, 0.0, rect.x, 0.0, rect.height / height as f32, rect.y];
                let placed = skia_transform(Transform::from_rows(stretch).then(transform));
                let shader = Pattern::new(
                    Pixmap::as_ref(pixmap),
                    SpreadMode::Pad,
                    FilterQuality::Bilinear,
                    1.0,
                    placed,
                );
                (rounded_rect(*rect, *radius).collect(), shader)
            }
            Shape::Shadow { rect, radius, blur, color } => {
                return self.shadow(*rect, *radius, *blur, *color, transform, clip);
            }
        };
        let Some(path) = outline::path(segments, transform) else { return };
        self.note_edges(&path);
        let rule =
            if matches!(item.shape, Shape::Border { .. }) { FillRule::EvenOdd } else { FillRule::Winding };
        let paint = Paint { shader, force_hq_pipeline: true, ..Paint::default() };
        self.pixmap.fill_path(&path, &paint, rule, AS_IS, clip.as_ref());
    }

    /// Blurs the shape's mask in its own points, and lays that over the picture.
    fn shadow(
        &mut self,
        rect: Rect,
        radius: f32,
        blur: f32,
        color: Color,
        transform: Transform,
        clip: Option<Mask>,
    ) {
        let scale = transform.xx.hypot(transform.yx).max(transform.xy.hypot(transform.yy)).round().min(4.0);
        let around = rect.grown((blur * 2.0).ceil());
        let (width, height) = ((around.width * scale) as usize, (around.height * scale) as usize);
        let to_mask = Transform::translation(Point::ZERO - around.origin()).then(Transform::scale(scale));
        let mut mask = Mask::new(width as u32, height as u32).unwrap();
        mask.fill_path(
            &outline::path(rounded_rect(rect, radius), to_mask).unwrap(),
            FillRule::Winding,
            true,
            AS_IS,
        );

        let deviation = blur * scale / 2.0;
        let reach = (deviation * 3.5) as usize;
        let bell: Vec<f32> = (0..=2 * reach)
            .map(|at| (-0.5 * ((at as f32 - reach as f32) / deviation).powi(2)).exp())
            .collect();
        let total: f32 = bell.iter().sum();
        let mut values: Vec<f32> = mask.data().iter().map(|&value| value.into()).collect();
        // The margin is clear, so it does no harm that rows run into each other.
        for stride in [1, width] {
            let padded = [&vec![0.0; reach * stride][..], &values, &vec![0.0; reach * stride]].concat();
            values.fill(0.0);
            for (tap, weight) in bell.iter().enumerate() {
                let (share, shifted) =
                    (wide::f32x4::splat(weight / total), padded[tap * stride..].as_chunks().0);
                for (sums, shifted) in values.as_chunks_mut().0.iter_mut().zip(shifted) {
                    *sums = (wide::f32x4::new(*sums) + wide::f32x4::new(*shifted) * share).to_array();
                }
            }
        }
        let mut shadow = Pixmap::new(width as u32, height as u32).unwrap();
        for (pixel, value) in shadow.pixels_mut().iter_mut().zip(values) {
            *pixel = skia_color(color.faded(value / 255.0)).premultiply().to_color_u8();
        }
        let paint = PixmapPaint { quality: FilterQuality::Bilinear, ..PixmapPaint::default() };
        let placed = skia_transform(to_mask.inverse().unwrap().then(transform));
        self.pixmap.draw_pixmap(0, 0, shadow.as_ref(), &paint, placed, clip.as_ref());
        self.shadows.fill_path(
            &outline::path(rounded_rect(around, 0.0), transform).unwrap(),
            FillRule::Winding,
            true,
            AS_IS,
        );
    }
}

fn text(layout: &TextLayout, top_left: Point, transform: Transform) -> Vec<Segment> {
    let upright =
        transform.xy == 0.0 && transform.yx == 0.0 && transform.xx == transform.yy && transform.xx > 0.0;
    let (scale, to_points) = (transform.xx, transform.inverse().unwrap());
    let (corner, first_baseline) = (transform.apply(top_left), layout.glyphs()[0].origin.y * scale);
    let glyphs = layout.glyphs().iter().flat_map(|placed| {
        let place = move |at: Point| {
            if !upright {
                return top_left + (placed.origin - Point::ZERO) + (at - Point::ZERO) * layout.font_size();
            }
            let baseline = snap(corner.y + first_baseline) + snap(placed.origin.y * scale - first_baseline);
            let origin = Vector::new(snap(corner.x) as f32 + placed.origin.x * scale, baseline as f32);
            to_points.apply(fitted(at, layout.font_size() * scale) + origin)
        };
        FONTS.with(|fonts| fonts.outline(placed.glyph)).into_iter().map(move |segment| segment.map(place))
    });
    glyphs.collect()
}

fn shader(brush: Brush, around: Rect, transform: Transform) -> Shader<'static> {
    let (from, to, degrees) = match brush {
        Brush::Solid(color) => return Shader::SolidColor(skia_color(color)),
        Brush::Gradient { from, to, degrees } => (from, to, degrees),
    };
    let (sin, cos) = degrees.to_radians().sin_cos();
    let half = Vector::new(cos, sin) * ((around.width * cos.abs() + around.height * sin.abs()) / 2.0);
    let [start, end] =
        [around.center() - half, around.center() + half].map(|at| tiny_skia::Point::from_xy(at.x, at.y));
    // tiny-skia blends straight colours, and CSS premultiplied ones. Many stops make up the difference.
    let stops = (0..=32u8).map(|stop| {
        let fraction = f32::from(stop) / 32.0;
        let (early, late) = (f32::from(from.a) * (1.0 - fraction), f32::from(to.a) * fraction);
        let color = Color { a: from.mix(to, fraction).a, ..from.mix(to, late / (early + late).max(1e-6)) };
        GradientStop::new(fraction, skia_color(color))
    });
    LinearGradient::new(start, end, stops.collect(), SpreadMode::Pad, skia_transform(transform)).unwrap()
}

fn skia_color(color: Color) -> tiny_skia::Color {
    tiny_skia::Color::from_rgba8(color.r, color.g, color.b, color.a)
}

fn skia_transform(Transform { xx, xy, dx, yx, yy, dy }: Transform) -> tiny_skia::Transform {
    tiny_skia::Transform::from_row(xx, yx, xy, yy, dx, dy)
}
