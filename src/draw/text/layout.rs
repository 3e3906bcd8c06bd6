use std::ops::Range;
use std::rc::Rc;

use unicode_segmentation::UnicodeSegmentation;

use super::Glyph;
use crate::geometry::{Point, Rect, Size};

/// Text that is shaped and broken into lines, ready to measure or draw. Cloning it is cheap.
#[derive(Clone, Debug)]
pub struct TextLayout(pub(super) Rc<Typeset>);

#[derive(Debug)]
pub(super) struct Typeset {
    pub serial: u64,
    pub text: Box<str>,
    pub font_size: f32,
    pub size: Size,
    pub line_count: usize,
    pub glyphs: Vec<PlacedGlyph>,
    /// Those of the first line.
    pub clusters: Vec<Cluster>,
    pub ink: Option<Rect>,
}

/// A visible glyph, placed relative to the layout's top left corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PlacedGlyph {
    pub glyph: Glyph,
    pub origin: Point,
    pub ink: Rect,
}

/// Characters that were shaped as one, such as a ligature. In right-to-left text `leading` is the larger x.
#[derive(Debug)]
pub(super) struct Cluster {
    pub bytes: Range<usize>,
    pub leading: f32,
    pub trailing: f32,
}

impl PartialEq for TextLayout {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (&self.0, &other.0);
        Rc::ptr_eq(a, b)
            || (a.text == b.text && a.font_size == b.font_size && a.size == b.size && a.glyphs == b.glyphs)
    }
}

impl TextLayout {
    /// The width of the longest line and the height of all lines, in whole points.
    pub fn size(&self) -> Size {
        self.0.size
    }

    /// How far from the left a caret before `byte_index` stands, on the first line.
    pub fn caret_x(&self, byte_index: usize) -> f32 {
        let mut x = 0.0;
        for (index, stop) in self.caret_stops() {
            if index > byte_index {
                break;
            }
            x = stop;
        }
        x
    }

    /// The byte index of the grapheme boundary on the first line that is nearest to `x`.
    pub fn index_at(&self, x: f32) -> usize {
        // Far enough out, every distance would round to the same number.
        let x = x.clamp(0.0, self.0.size.width);
        self.caret_stops().min_by(|a, b| (a.1 - x).abs().total_cmp(&(b.1 - x).abs())).map_or(0, |stop| stop.0)
    }

    /// Each grapheme boundary with its x, in reading order. Graphemes share a ligature's width evenly.
    fn caret_stops(&self) -> impl Iterator<Item = (usize, f32)> {
        let Typeset { text, clusters, .. } = &*self.0;
        let end = clusters.last().map_or(0, |last| last.bytes.end);
        let boundaries = text.grapheme_indices(true).map(|(index, _)| index).chain([text.len()]);
        boundaries.take_while(move |&index| index <= end).filter_map(move |index| {
            let cluster =
                clusters[..clusters.partition_point(|cluster| cluster.bytes.start <= index)].last()?;
            let count = |bytes| text.get(bytes).map_or(0, |part: &str| part.graphemes(true).count()) as f32;
            let fraction =
                (count(cluster.bytes.start..index) / count(cluster.bytes.clone()).max(1.0)).min(1.0);
            Some((index, cluster.leading + (cluster.trailing - cluster.leading) * fraction))
        })
    }

    /// Shared by clones, and by no other layout.
    pub(crate) fn serial(&self) -> u64 {
        self.0.serial
    }

    pub(crate) fn font_size(&self) -> f32 {
        self.0.font_size
    }

    pub(crate) fn line_count(&self) -> usize {
        self.0.line_count
    }

    pub(crate) fn glyphs(&self) -> &[PlacedGlyph] {
        &self.0.glyphs
    }

    /// The box around every glyph, if any is visible.
    pub(crate) fn ink(&self) -> Option<Rect> {
        self.0.ink
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of::<Typeset>()
            + self.0.text.len()
            + self.0.glyphs.capacity() * size_of::<PlacedGlyph>()
            + self.0.clusters.capacity() * size_of::<Cluster>()
    }
}
