//! Paints one area of the picture from the plan.
//!
//! A group needs no layer of its own. The pixels behind it are saved, its content is painted straight over
//! them, and the two are then mixed by how much of the group shows: over an opaque picture that is the same.

use super::area::{Area, Offset};
use super::blend::Row;
use super::op::{Form, Ink, Op, Patch};
use super::pen::{GradientPen, Pen, PixelPen, SolidPen, StripePen};
use super::plan::{Layer, Role};
use super::raster::{Rasters, tiles};
use super::surface::Surface;
use crate::draw::text::Fonts;
use crate::geometry::{PixelRect, PixelSize};

/// Where groups nest, an area is painted in bands whose saved pixels stay within this.
const MOST_SAVED_PIXELS: usize = 1 << 16;
/// Painting around a cover pays only if it saves this many pixels.
const SMALLEST_COVER: usize = 1024;
const MOST_COVERS: usize = 64;

pub(super) struct Renderer {
    tasks: Vec<Task>,
    /// Opaque areas, each with the index of the task that paints it, back to front.
    covers: Vec<(usize, PixelRect)>,
    /// For each open group, its layer if it has an op.
    open: Vec<Option<usize>>,
    tools: Tools,
}

#[derive(Clone, Copy)]
struct Task {
    action: Action,
    layer: usize,
    area: PixelRect,
}

#[derive(Clone, Copy)]
enum Action {
    Draw { op: usize },
    SaveBackdrop,
    MixWithBackdrop,
}

struct Tools {
    rasters: Rasters,
    /// A stack of backdrops.
    saved: Vec<u32>,
    gradient_row: Vec<u32>,
}

impl Renderer {
    pub fn new(fonts: Fonts) -> Self {
        let tools = Tools { rasters: Rasters::new(fonts), saved: Vec::new(), gradient_row: Vec::new() };
        Self { tasks: Vec::new(), covers: Vec::new(), open: Vec::new(), tools }
    }

    pub fn repaint(&mut self, surface: &mut Surface, area: PixelRect, background: u32, layers: &[Layer]) {
        let rows = match self.list_tasks(area, layers) {
            0 => area.height(),
            saved_per_row => (MOST_SAVED_PIXELS / saved_per_row).max(1),
        };
        for top in (area.top..area.bottom).step_by(rows) {
            let band = PixelRect { top, bottom: area.bottom.min(top + rows as i32), ..area };
            self.tools.saved.clear();
            uncovered(band, &self.covers, &mut |piece| surface.fill(piece, SolidPen(background), u8::MAX));
            let mut covers = &self.covers[..];
            for (index, task) in self.tasks.iter().enumerate() {
                while covers.first().is_some_and(|&(owner, _)| owner <= index) {
                    covers = &covers[1..];
                }
                let Some(area) = task.area.intersection(band) else { continue };
                let Layer { ops, origin, .. } = &layers[task.layer];
                match task.action {
                    Action::Draw { op } => {
                        uncovered(area, covers, &mut |piece| {
                            self.tools.draw(surface, &ops[op], *origin, piece)
                        });
                    }
                    Action::SaveBackdrop => surface.save(area, &mut self.tools.saved),
                    Action::MixWithBackdrop => {
                        self.tools.mix_with_backdrop(
                            surface,
                            &ops[0].form,
                            ops[0].bounds.moved(*origin),
                            area,
                        );
                    }
                }
            }
        }
    }

    /// Lists what touches `area`, and returns the most pixels of one row that groups save at a time.
    fn list_tasks(&mut self, area: PixelRect, layers: &[Layer]) -> usize {
        self.tasks.clear();
        self.covers.clear();
        self.open.clear();
        let (mut saved, mut most_saved) = (0, 0);
        for (index, layer) in layers.iter().enumerate() {
            match layer.role {
                Role::Draw(_) if layer.visible.meets(area) => self.list_ops(index, layer, area),
                Role::Draw(_) => {}
                Role::Clip(_) | Role::Fade(_) => {
                    let blends = !layer.ops.is_empty() && layer.visible.meets(area);
                    self.open.push(blends.then_some(index));
                    for area in blends.then(|| blended_areas(layer, area)).into_iter().flatten() {
                        self.tasks.push(Task { action: Action::SaveBackdrop, layer: index, area });
                        saved += area.width();
                    }
                    most_saved = most_saved.max(saved);
                }
                Role::Pop => {
                    let Some(Some(group)) = self.open.pop() else { continue };
                    for area in blended_areas(&layers[group], area).rev() {
                        self.tasks.push(Task { action: Action::MixWithBackdrop, layer: group, area });
                        saved -= area.width();
                    }
                }
            }
        }
        most_saved
    }

    fn list_ops(&mut self, index: usize, layer: &Layer, damaged: PixelRect) {
        for (number, op) in layer.ops.iter().enumerate() {
            let shown = op.bounds.within(op.clip).moved(layer.origin).within(layer.visible);
            let Some(area) = shown.intersection(damaged) else { continue };
            if area.pixel_count() >= SMALLEST_COVER {
                for part in op.opaque_parts() {
                    let cover = part.moved(layer.origin).within(area).within(layer.surroundings.unblended);
                    if cover == damaged {
                        // No open group blends here, so none of their tasks is lost.
                        self.tasks.clear();
                        self.covers.clear();
                        self.covers.push((0, cover));
                        break;
                    }
                    if cover.pixel_count() >= SMALLEST_COVER && self.covers.len() < MOST_COVERS {
                        self.covers.push((self.tasks.len(), cover));
                    }
                }
            }
            self.tasks.push(Task { action: Action::Draw { op: number }, layer: index, area });
        }
    }
}

/// The parts of `area` in which a group shows less than all of its content.
fn blended_areas(group: &Layer, area: PixelRect) -> impl DoubleEndedIterator<Item = PixelRect> {
    let (op, area) = (&group.ops[0], area.within(group.visible));
    let bounds = op.bounds.moved(group.origin);
    let (parts, count) = match op.form {
        Form::Patch(patch) => (patch.corners(bounds), 4),
        _ => ([bounds; 4], 1),
    };
    parts.into_iter().take(count).filter_map(move |part| part.intersection(area))
}

/// Visits pieces of `area` that include all that `covers` leave showing.
fn uncovered(area: PixelRect, covers: &[(usize, PixelRect)], visit: &mut impl FnMut(PixelRect)) {
    let hides_enough = |&(_, cover): &(usize, PixelRect)| cover.within(area).pixel_count() >= SMALLEST_COVER;
    match (area.pixel_count() >= SMALLEST_COVER).then(|| covers.iter().position(hides_enough)).flatten() {
        Some(index) => area.around(covers[index].1, |piece| uncovered(piece, &covers[index + 1..], visit)),
        None => visit(area),
    }
}

impl Tools {
    fn draw(&mut self, surface: &mut Surface, op: &Op, origin: Offset, area: PixelRect) {
        if op.turned_clip.is_some() {
            surface.save(area, &mut self.saved);
        }
        let (rasters, form, bounds) = (&mut self.rasters, &op.form, op.bounds.moved(origin));
        match &op.ink {
            Ink::Solid(pixel) => paint(rasters, surface, form, bounds, area, SolidPen(*pixel)),
            Ink::Gradient(gradient) => {
                let pen = GradientPen { gradient: *gradient, origin: bounds.top_left() };
                if gradient.step.x == 0.0 {
                    paint(rasters, surface, form, bounds, area, StripePen(pen));
                } else if gradient.step.y == 0.0 {
                    self.gradient_row.resize(area.width(), 0);
                    pen.row(area.left, area.top).copy_to(&mut self.gradient_row);
                    let (pixels, opaque) = (&self.gradient_row[..], pen.is_opaque());
                    let pen = PixelPen { pixels, stride: 0, origin: area.top_left(), opaque };
                    paint(rasters, surface, form, bounds, area, pen);
                } else {
                    paint(rasters, surface, form, bounds, area, pen);
                }
            }
            Ink::Picture(picture) => {
                let (source, opaque) = (picture.image.bitmap(), picture.is_opaque());
                let size = PixelSize::new(bounds.width() as u32, bounds.height() as u32);
                if size == source.size() && picture.turned.is_none() {
                    let pen = PixelPen {
                        pixels: source.pixels(),
                        stride: bounds.width(),
                        origin: bounds.top_left(),
                        opaque,
                    };
                    paint(rasters, surface, form, bounds, area, pen);
                } else {
                    tiles(bounds, area, |tile| {
                        let (scaled, tile) =
                            (rasters.picture(picture, size, tile), tile.moved(bounds.top_left()));
                        let pen = PixelPen {
                            pixels: scaled.pixels(),
                            stride: tile.width(),
                            origin: tile.top_left(),
                            opaque,
                        };
                        paint(rasters, surface, form, bounds, area.within(tile), pen);
                    });
                }
            }
            Ink::Content => {}
        }
        if let Some(stencil) = &op.turned_clip {
            self.mix_with_backdrop(surface, &Form::Stencil(stencil.clone()), op.clip.moved(origin), area);
        }
    }

    /// Brings back the backdrop saved last, wherever `form` does not cover it.
    fn mix_with_backdrop(&mut self, surface: &mut Surface, form: &Form, bounds: PixelRect, area: PixelRect) {
        let start = self.saved.len() - area.pixel_count();
        let saved = &mut self.saved[start..];
        let form = match form {
            Form::Veil(share) => &Form::Veil(u8::MAX - share),
            _ => {
                surface.swap(area, saved);
                form
            }
        };
        let pen = PixelPen { pixels: saved, stride: area.width(), origin: area.top_left(), opaque: true };
        paint(&mut self.rasters, surface, form, bounds, area, pen);
        self.saved.truncate(start);
    }
}

/// Paints the part in `area` of a form that fills `bounds`.
fn paint(
    rasters: &mut Rasters,
    surface: &mut Surface,
    form: &Form,
    bounds: PixelRect,
    area: PixelRect,
    pen: impl Pen,
) {
    match form {
        Form::Veil(share) => surface.fill(area, pen, *share),
        Form::Patch(Patch::Fill { diameter: 0 }) => surface.fill(area, pen, u8::MAX),
        Form::Patch(patch) => rasters.corner(*patch).paint(surface, bounds, area, pen),
        Form::Stencil(stencil) => tiles(bounds, area, |tile| {
            rasters.mask(stencil, tile).paint(surface, bounds.top_left() + tile.top_left(), area, pen);
        }),
    }
}
