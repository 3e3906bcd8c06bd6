//! Sources of colour. A shape says how much of each pixel it covers, and a pen says with what.

use bytemuck::cast;
use wide::f32x4;

use super::area::Offset;
use super::blend::{self, Quad, Row, Same, combine};
use super::op::Gradient;

pub(super) trait Pen: Copy {
    fn is_opaque(self) -> bool;

    /// Its premultiplied pixels, rightwards from `x`, `y` of the picture.
    fn row(self, x: i32, y: i32) -> impl Row;

    /// Paints `target`, which starts at `x`, `y`, all with one coverage.
    #[inline(always)]
    fn span(self, target: &mut [u32], x: i32, y: i32, coverage: u8) {
        let row = self.row(x, y);
        match coverage {
            0 => {}
            u8::MAX if self.is_opaque() => row.copy_to(target),
            u8::MAX => combine(target, row, Same::weight(0), |under, pixels, _| blend::over(under, pixels)),
            _ => self.masked(target, x, y, Same::weight(coverage)),
        }
    }

    #[inline(always)]
    fn masked(self, target: &mut [u32], x: i32, y: i32, coverage: impl Row) {
        if self.is_opaque() {
            combine(target, self.row(x, y), coverage, blend::mix);
        } else {
            combine(target, self.row(x, y), coverage, |under, pixels, coverage| {
                blend::over(under, blend::scaled(pixels, coverage))
            });
        }
    }
}

/// One premultiplied colour.
#[derive(Clone, Copy)]
pub(super) struct SolidPen(pub u32);

impl Pen for SolidPen {
    #[inline(always)]
    fn is_opaque(self) -> bool {
        self.0 >= blend::OPAQUE
    }

    #[inline(always)]
    fn row(self, _: i32, _: i32) -> impl Row {
        Same::pixel(self.0)
    }
}

/// Copies from rows of pixels. With a stride of zero, every row is the same.
#[derive(Clone, Copy)]
pub(super) struct PixelPen<'a> {
    pub pixels: &'a [u32],
    pub stride: usize,
    pub origin: Offset,
    pub opaque: bool,
}

impl Pen for PixelPen<'_> {
    #[inline(always)]
    fn is_opaque(self) -> bool {
        self.opaque
    }

    #[inline(always)]
    fn row(self, x: i32, y: i32) -> impl Row {
        &self.pixels[(y - self.origin.y) as usize * self.stride + (x - self.origin.x) as usize..]
    }
}

/// A gradient in any direction.
#[derive(Clone, Copy)]
pub(super) struct GradientPen {
    pub gradient: Gradient,
    pub origin: Offset,
}

impl Pen for GradientPen {
    #[inline(always)]
    fn is_opaque(self) -> bool {
        self.gradient.is_opaque()
    }

    #[inline(always)]
    fn row(self, x: i32, y: i32) -> impl Row {
        let Gradient { from, to, start, step } = self.gradient;
        GradientRow {
            from: Same::pixel(from),
            to: Same::pixel(to),
            start: start + step.y * (y - self.origin.y) as f32 + 0.5,
            step: step.x,
            first_column: x - self.origin.x,
        }
    }
}

/// A gradient that runs straight up or down, so that each row is one colour.
#[derive(Clone, Copy)]
pub(super) struct StripePen(pub GradientPen);

impl Pen for StripePen {
    #[inline(always)]
    fn is_opaque(self) -> bool {
        self.0.is_opaque()
    }

    #[inline(always)]
    fn row(self, x: i32, y: i32) -> impl Row {
        Same::pixel(cast::<_, [u32; 4]>(self.0.row(x, y).one(0))[0])
    }
}

#[derive(Clone, Copy)]
struct GradientRow {
    from: Same,
    to: Same,
    start: f32,
    step: f32,
    first_column: i32,
}

impl Row for GradientRow {
    #[inline(always)]
    fn four(self, index: usize) -> Quad {
        let columns = wide::i32x4::splat(self.first_column + index as i32) + wide::i32x4::new([0, 1, 2, 3]);
        let weights = f32x4::from_i32x4(columns) * f32x4::splat(self.step) + f32x4::splat(self.start);
        let weights = weights.fast_max(f32x4::ZERO).fast_min(f32x4::splat(255.0)).fast_trunc_int();
        blend::mix(self.from.four(0), self.to.four(0), blend::weights(cast(weights)))
    }
}
