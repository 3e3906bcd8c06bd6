//! The shapes of glyphs, in ems, with y pointing down from the baseline.

use cosmic_text::skrifa::instance::{Location, Size};
use cosmic_text::skrifa::outline::{DrawSettings, OutlinePen};
use cosmic_text::skrifa::raw::TableProvider;
use cosmic_text::skrifa::{FontRef, GlyphId, MetadataProvider};
use cosmic_text::{FontSystem, fontdb};

use super::{Typeface, TypefaceFiles, Weight, icon_outlines};
use crate::geometry::{Point, Rect};

/// One step along an outline.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Segment {
    Move(Point),
    Line(Point),
    Quad(Point, Point),
    Cubic(Point, Point, Point),
    Close,
}

impl Segment {
    /// This step with `change` applied to each of its points.
    pub fn map(self, change: impl Fn(Point) -> Point) -> Self {
        match self {
            Self::Move(to) => Self::Move(change(to)),
            Self::Line(to) => Self::Line(change(to)),
            Self::Quad(a, to) => Self::Quad(change(a), change(to)),
            Self::Cubic(a, b, to) => Self::Cubic(change(a), change(b), change(to)),
            Self::Close => Self::Close,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Face {
    /// Its glyphs are numbered by code point. It is kept from the shaper, so that no text falls back to it.
    Icons,
    /// A built-in font or a fallback.
    Text(fontdb::ID, Weight),
    Own(Typeface, Weight),
}

/// One shape in one font.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Glyph {
    pub(super) face: Face,
    pub(super) id: u16,
}

impl Glyph {
    /// Empty for a glyph that is blank, broken or only a bitmap.
    pub(super) fn outline(self, system: &FontSystem, own: Option<&TypefaceFiles>) -> Vec<Segment> {
        if self.face == Face::Icons {
            return icon_outlines::outline(self.id).unwrap_or_default();
        }
        self.with_font(system, own, |font, location, em| {
            let mut pen = Pen { em, segments: Vec::new() };
            let settings = DrawSettings::unhinted(Size::unscaled(), location);
            font.outline_glyphs().get(GlyphId::from(self.id))?.draw(settings, &mut pen).ok()?;
            Some(pen.segments)
        })
        .unwrap_or_default()
    }

    /// The box around the outline of a glyph of text, if it has one.
    pub(super) fn ink(self, system: &FontSystem, own: Option<&TypefaceFiles>) -> Option<Rect> {
        self.with_font(system, own, |font, location, em| {
            let ink = font.glyph_metrics(Size::unscaled(), location).bounds(GlyphId::from(self.id))?;
            let (width, height) = (ink.x_max - ink.x_min, ink.y_max - ink.y_min);
            Some(Rect::new(ink.x_min / em, -ink.y_max / em, width / em, height / em))
        })
        .filter(|ink| !ink.is_empty())
    }

    fn with_font<T>(
        self,
        system: &FontSystem,
        own: Option<&TypefaceFiles>,
        read: impl FnOnce(&FontRef, &Location, f32) -> Option<T>,
    ) -> Option<T> {
        let read = |font: FontRef, weight: Weight| {
            let location = font.axes().location([("wght", f32::from(weight.number()))]);
            read(&font, &location, f32::from(font.head().ok()?.units_per_em().max(1)))
        };
        match self.face {
            Face::Icons => None,
            Face::Text(id, weight) => system
                .db()
                .with_face_data(id, |data, index| read(FontRef::from_index(data, index).ok()?, weight))?,
            Face::Own(_, weight) => read(own?.file(weight).font()?, weight),
        }
    }
}

struct Pen {
    em: f32,
    segments: Vec<Segment>,
}

impl Pen {
    fn point(&self, x: f32, y: f32) -> Point {
        Point::new(x / self.em, -y / self.em)
    }
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.segments.push(Segment::Move(self.point(x, y)));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.segments.push(Segment::Line(self.point(x, y)));
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        self.segments.push(Segment::Quad(self.point(cx, cy), self.point(x, y)));
    }

    fn curve_to(&mut self, ax: f32, ay: f32, bx: f32, by: f32, x: f32, y: f32) {
        self.segments.push(Segment::Cubic(self.point(ax, ay), self.point(bx, by), self.point(x, y)));
    }

    fn close(&mut self) {
        self.segments.push(Segment::Close);
    }
}
