//! What lies between two screens while one slides over the other, since neither need have a background.

use crate::base::color::Color;
use crate::draw::{Brush, Canvas};
use crate::geometry::Rect;
use crate::ui::{Context, Look, Responder, View};

const SHADOW_WIDTH: f32 = 20.0;
/// How far the screen beneath has faded by the time that it is covered.
const MOST_FADE: f32 = 0.7;

#[derive(Default)]
pub(super) struct Backing {
    /// Where the screen in front starts.
    pub edge: f32,
    /// That of the nearest view behind that has one.
    background: Option<Color>,
}

impl Responder for Backing {}

impl View for Backing {
    fn added(&mut self, cx: &mut Context) {
        let view = cx.view();
        cx.set_interactive(view, false);
        self.background =
            cx.lineage(view).find_map(|view| cx.drawn_color(view).filter(|color| color.a == u8::MAX));
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        let (rect, background) = (look.rect, self.background.unwrap_or(look.theme.background));
        let covered = 1.0 - self.edge / rect.width;
        canvas.fill_rect(Rect { width: self.edge, ..rect }, 0.0, background.faded(MOST_FADE * covered));
        let darkest =
            Color::BLACK.faded(if background.is_light() { 0.16 } else { 0.5 } * (covered * 4.0).min(1.0));
        let shadow = Brush::Gradient { from: Color::CLEAR, to: darkest, degrees: 0.0 };
        canvas.fill_rect(Rect { x: self.edge - SHADOW_WIDTH, width: SHADOW_WIDTH, ..rect }, 0.0, shadow);
        canvas.fill_rect(Rect { x: self.edge, width: rect.width - self.edge, ..rect }, 0.0, background);
    }
}
