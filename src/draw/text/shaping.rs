//! Turns a string into placed glyphs, through cosmic-text.

use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use cosmic_text::{
    Attrs, AttrsList, BufferLine, Ellipsize, EllipsizeHeightLimit, Family, FontSystem, Hinting, LayoutLine,
    LineEnding, Shaping, Wrap, fontdb,
};

use super::layout::{Cluster, PlacedGlyph, Typeset};
use super::outline::Face;
use super::{Glyph, TextLayout, TextStyle, TypefaceFiles, Weight, typeface};
use crate::geometry::{Point, Rect, Size};

/// Far more than a panel can show. The rest is cut, so that one long value cannot stall the loop.
pub(super) const LONGEST_TEXT_BYTES: usize = 16 * 1024;
const FAMILY: &str = "Noto Sans";
/// Of that family, in ems. Capitals are centred in their line, which is what looks centred on a button.
pub(crate) const CAP_HEIGHT: f32 = 0.714;
pub(crate) const X_HEIGHT: f32 = 0.536;
/// The font files these under combining marks, so the shaper takes their width away and they land on the next
/// letter. Every error message quotes with the first.
const SPACING_ACCENTS: [char; 3] = ['`', '´', '¨'];
const SPACING_ACCENT_EMS: f32 = 0.5;
const TAB_WIDTH_SPACES: u16 = 4;
/// Text given exactly its measured width must not wrap because of rounding.
const WIDTH_SLACK: f32 = 0.01;
/// What Unicode counts as the end of a paragraph or line. The shaper takes one paragraph at a time.
const LINE_BREAKS: [char; 8] = ['\n', '\r', '\u{1c}', '\u{1d}', '\u{1e}', '\u{85}', '\u{2028}', '\u{2029}'];

/// The part of `text` that is ever looked at: all that is shown, and one character to tell that there is more.
pub(super) fn considered(text: &str) -> &str {
    let end = (LONGEST_TEXT_BYTES + 1..text.len()).find(|&index| text.is_char_boundary(index));
    &text[..end.unwrap_or(text.len())]
}

/// `own` is the typeface that `system` has beside the built-in fonts, if any.
pub(super) fn typeset(
    system: &mut FontSystem,
    own: Option<&TypefaceFiles>,
    text: &str,
    style: &TextStyle,
    max_width: Option<f32>,
) -> TextLayout {
    static NEXT_SERIAL: AtomicU64 = AtomicU64::new(0);

    let font_size = style.usable_size();
    let lines = if font_size > 0.0 { break_lines(system, own, text, style, max_width) } else { Vec::new() };
    let width = lines.iter().map(|line| extent(line).1).fold(0.0, f32::max).ceil();
    let cap_height = own.map_or(CAP_HEIGHT, |own| own.file(style.weight).cap_height);
    let (mut glyphs, mut clusters) = (Vec::new(), Vec::new());
    for (row, line) in lines.iter().enumerate() {
        let (left, line_width) = extent(line);
        let indent = style.align.indent(width - line_width) - left;
        let baseline = (row as f32 + 0.5) * style.line_height() + font_size * cap_height / 2.0;
        if row == 0 {
            clusters = clusters_of(line, indent);
        }
        glyphs.extend(line.glyphs.iter().filter_map(|shaped| {
            let glyph =
                Glyph { face: face_of(system, own, shaped.font_id, style.weight), id: shaped.glyph_id };
            let x = indent + shaped.x + shaped.x_offset * font_size;
            let y = baseline + shaped.y - shaped.y_offset * font_size;
            let em = glyph.ink(system, own)?;
            let ink = Rect::new(
                x + em.x * font_size,
                y + em.y * font_size,
                em.width * font_size,
                em.height * font_size,
            );
            Some(PlacedGlyph { glyph, origin: Point::new(x, y), ink })
        }));
    }
    TextLayout(Rc::new(Typeset {
        serial: NEXT_SERIAL.fetch_add(1, Ordering::Relaxed),
        text: text.into(),
        font_size,
        size: Size::new(width, lines.len() as f32 * style.line_height()),
        line_count: lines.len(),
        ink: glyphs.iter().map(|placed| placed.ink).reduce(Rect::union),
        glyphs,
        clusters,
    }))
}

fn face_of(system: &FontSystem, own: Option<&TypefaceFiles>, font: fontdb::ID, weight: Weight) -> Face {
    match own.and_then(|own| {
        Some((own, system.db().face(font).filter(|it| it.post_script_name == typeface::FAMILY)?))
    }) {
        // Its other file may stand in for a character that one lacks.
        Some((own, face)) if face.weight.0 == Weight::Bold.number() => Face::Own(own.id, Weight::Bold),
        Some((own, _)) => Face::Own(own.id, Weight::Regular),
        None => Face::Text(font, weight),
    }
}

fn break_lines(
    system: &mut FontSystem,
    own: Option<&TypefaceFiles>,
    text: &str,
    style: &TextStyle,
    width: Option<f32>,
) -> Vec<LayoutLine> {
    let mut text = text.replace("\r\n", "\n");
    if text.len() > LONGEST_TEXT_BYTES {
        text.pop();
        text.push('…');
    }
    let max_lines = style.max_lines.map(|lines| usize::from(lines.max(1)));
    let mut lines = Vec::new();
    let mut paragraphs = text.split(LINE_BREAKS).peekable();
    while let Some(paragraph) = paragraphs.next() {
        let room = max_lines.map(|max| max - lines.len());
        let mut wrapped = wrap(system, own, paragraph, style, width, room);
        if let Some(room) = room.filter(|&room| wrapped.len() >= room) {
            if paragraphs.any(|rest| !rest.is_empty()) {
                wrapped = wrap(system, own, &format!("{paragraph}…"), style, width, Some(room));
            }
            lines.extend(wrapped.into_iter().take(room));
            break;
        }
        lines.append(&mut wrapped);
    }
    lines
}

fn wrap(
    system: &mut FontSystem,
    own: Option<&TypefaceFiles>,
    paragraph: &str,
    style: &TextStyle,
    width: Option<f32>,
    max_lines: Option<usize>,
) -> Vec<LayoutLine> {
    let family = if own.is_some() { typeface::FAMILY } else { FAMILY };
    let attrs = Attrs::new().family(Family::Name(family)).weight(fontdb::Weight(style.weight.number()));
    let ellipsize = max_lines.map_or(Ellipsize::None, |max| Ellipsize::End(EllipsizeHeightLimit::Lines(max)));
    let mut spans = AttrsList::new(&attrs);
    let is_built_in = |accent| own.is_none_or(|own| !own.file(style.weight).has(accent));
    for (at, accent) in paragraph.match_indices(|it| SPACING_ACCENTS.contains(&it) && is_built_in(it)) {
        spans.add_span(at..at + accent.len(), &attrs.clone().letter_spacing(SPACING_ACCENT_EMS));
    }
    let mut line = BufferLine::new(paragraph, LineEnding::None, spans, Shaping::Advanced);
    line.set_align(Some(cosmic_text::Align::Left));
    line.layout(
        system,
        style.usable_size(),
        width.map(|width| width + WIDTH_SLACK),
        Wrap::WordOrGlyph,
        ellipsize,
        None,
        TAB_WIDTH_SPACES,
        Hinting::Disabled,
    )
    .to_vec()
}

/// The left edge and the width of a line.
fn extent(line: &LayoutLine) -> (f32, f32) {
    let left = line.glyphs.iter().map(|glyph| glyph.x).reduce(f32::min).unwrap_or(0.0);
    (left, line.glyphs.iter().map(|glyph| glyph.x + glyph.w - left).fold(0.0, f32::max))
}

fn clusters_of(line: &LayoutLine, indent: f32) -> Vec<Cluster> {
    let mut clusters: Vec<Cluster> = line
        .glyphs
        .chunk_by(|a, b| a.start == b.start)
        .map(|glyphs| {
            let left = indent + glyphs.iter().map(|glyph| glyph.x).fold(f32::MAX, f32::min);
            let right = left + glyphs.iter().map(|glyph| glyph.w).sum::<f32>();
            let (leading, trailing) = if glyphs[0].level.is_rtl() { (right, left) } else { (left, right) };
            Cluster { bytes: glyphs[0].start..glyphs[0].end, leading, trailing }
        })
        .collect();
    clusters.sort_by_key(|cluster| cluster.bytes.start);
    clusters
}
