//! One shape on the pixel grid: which pixels it covers, and with what.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use super::area::{Area, NOWHERE};
use super::blend::OPAQUE;
use crate::draw::text::Glyph;
use crate::draw::{Image, TextLayout};
use crate::geometry::{PixelRect, Size, Transform, Vector};

/// `bounds` and `clip` are measured from the layer's origin, and all else from the top left of `bounds`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Op {
    pub bounds: PixelRect,
    pub clip: PixelRect,
    /// The outline of a clip that is not upright, measured from the top left of `clip`.
    pub turned_clip: Option<Stencil>,
    pub form: Form,
    pub ink: Ink,
}

impl Op {
    /// Two rectangles, the larger first, that it hides completely unless clipped. Either may be empty.
    pub fn opaque_parts(&self) -> [PixelRect; 2] {
        match self.form {
            Form::Patch(patch @ Patch::Fill { .. }) if self.ink.is_opaque() && self.turned_clip.is_none() => {
                let (tall, wide) =
                    (self.bounds.shrunk(patch.margin(), 0), self.bounds.shrunk(0, patch.margin()));
                match patch.margin() {
                    0 => [self.bounds, NOWHERE],
                    _ if self.bounds.width() > self.bounds.height() => [tall, wide],
                    _ => [wide, tall],
                }
            }
            _ => [NOWHERE; 2],
        }
    }
}

/// How much of each pixel an op covers.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Form {
    Patch(Patch),
    Stencil(Stencil),
    /// The same share of every pixel.
    Veil(u8),
}

/// A shape that is four mirrored corners with the space between them stretched. Lengths are pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Patch {
    Fill {
        diameter: i32,
    },
    Border {
        diameter: i32,
        width: i32,
    },
    /// `core` is the size of what casts it, up to the size beyond which the corners no longer change.
    Shadow {
        diameter: i32,
        reach: i32,
        blur_bits: u32,
        core: [i32; 2],
    },
}

impl Patch {
    /// Larger corners would crowd the cache, and are drawn as stencils.
    pub const LARGEST_MARGIN: i32 = 320;

    /// How far from an edge coverage still depends on the distance to it.
    pub fn margin(self) -> i32 {
        match self {
            Self::Fill { diameter } => (diameter + 1) / 2,
            Self::Border { diameter, width } => ((diameter + 1) / 2).max(width),
            Self::Shadow { diameter, reach, .. } => (diameter + 1) / 2 + 2 * reach,
        }
    }

    /// The corners of `bounds`, which do not overlap.
    pub fn corners(self, bounds: PixelRect) -> [PixelRect; 4] {
        let inner = bounds.shrunk(self.margin(), self.margin());
        let (right, bottom) = (inner.right.max(inner.left), inner.bottom.max(inner.top));
        [
            PixelRect::new(bounds.left, bounds.top, inner.left, inner.top),
            PixelRect::new(right, bounds.top, bounds.right, inner.top),
            PixelRect::new(bounds.left, bottom, inner.left, bounds.bottom),
            PixelRect::new(right, bottom, bounds.right, bounds.bottom),
        ]
    }
}

/// Any other shape. It is rasterised in tiles, which are cached under its digest.
#[derive(Clone, Debug)]
pub(super) struct Stencil {
    pub digest: u64,
    pub figure: Rc<Figure>,
}

impl PartialEq for Stencil {
    fn eq(&self, other: &Self) -> bool {
        self.digest == other.digest
    }
}

#[derive(Debug)]
pub(super) enum Figure {
    Path(tiny_skia::Path, tiny_skia::FillRule),
    /// The transform maps the layout's points to pixels.
    Text(TextLayout, Transform),
    /// The transform maps ems to pixels.
    Icon(Glyph, Transform),
    /// The transform maps pixels to points measured from the shadow's centre.
    Shadow(Blurred, Transform),
}

/// A rounded rectangle seen through a Gaussian blur.
#[derive(Clone, Copy, Debug)]
pub(super) struct Blurred {
    pub size: Size,
    pub radius: f32,
    pub blur: f32,
}

impl Stencil {
    pub fn new(figure: Figure, bounds: PixelRect) -> Self {
        let bits = |t: &Transform| [t.xx, t.xy, t.dx, t.yx, t.yy, t.dy].map(f32::to_bits);
        let mut hasher = DefaultHasher::new();
        (std::mem::discriminant(&figure), bounds.width(), bounds.height()).hash(&mut hasher);
        match &figure {
            Figure::Path(path, rule) => {
                (*rule as u8, path.len()).hash(&mut hasher);
                path.verbs().iter().for_each(|&verb| hasher.write_u8(verb as u8));
                path.points().iter().for_each(|at| [at.x, at.y].map(f32::to_bits).hash(&mut hasher));
            }
            Figure::Text(layout, transform) => (layout.serial(), bits(transform)).hash(&mut hasher),
            Figure::Icon(glyph, transform) => (glyph, bits(transform)).hash(&mut hasher),
            Figure::Shadow(Blurred { size, radius, blur }, transform) => {
                ([size.width, size.height, *radius, *blur].map(f32::to_bits), bits(transform))
                    .hash(&mut hasher);
            }
        }
        Self { digest: hasher.finish(), figure: Rc::new(figure) }
    }
}

/// What the covered pixels are painted with.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Ink {
    /// Premultiplied.
    Solid(u32),
    Gradient(Gradient),
    Picture(Rc<Picture>),
    /// Whatever the layers inside a group paint.
    Content,
}

impl Ink {
    fn is_opaque(&self) -> bool {
        match self {
            Self::Solid(pixel) => *pixel >= OPAQUE,
            Self::Gradient(gradient) => gradient.is_opaque(),
            Self::Picture(picture) => picture.is_opaque(),
            Self::Content => false,
        }
    }
}

/// The weight of `to` is `start` at the top left pixel and grows by `step` per pixel, from 0 to 255.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Gradient {
    pub from: u32,
    pub to: u32,
    pub start: f32,
    pub step: Vector,
}

impl Gradient {
    pub fn is_opaque(self) -> bool {
        self.from & self.to >= OPAQUE
    }
}

#[derive(Debug, PartialEq)]
pub(super) struct Picture {
    pub image: Image,
    /// Maps the unit square to pixels, unless the image is upright and fills the op's bounds.
    pub turned: Option<Transform>,
}

impl Picture {
    pub fn is_opaque(&self) -> bool {
        self.image.is_opaque() && self.turned.is_none()
    }
}
