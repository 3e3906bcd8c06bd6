mod fade;
mod marquee;

use std::time::Duration;

use fade::Fade;
use marquee::Marquee;

use super::caption::Caption;
use crate::base::color::Color;
use crate::draw::{Canvas, Icon};
use crate::geometry::{Axis, Rect, Size};
use crate::ui::{Context, Look, Responder, Stretch, TimerId, View};

/// In ems: the most that a marquee asks for where it is not told how much room there is.
const WIDEST_MARQUEE: f32 = 16.0;

/// Text, an icon, or both. It wraps, ends in an ellipsis where it runs out of room, and takes no touches.
#[derive(Clone, Debug)]
#[must_use]
pub struct Label {
    wording: Wording,
    fade: Option<Box<Fade>>,
}

/// What a label shows at one moment.
#[derive(Clone, Debug)]
struct Wording {
    caption: Caption,
    marquee: Option<Marquee>,
}

impl Wording {
    fn lap(&self, look: &Look, rect: Rect) -> Option<f32> {
        self.marquee.and_then(|_| self.caption.lap(look, rect))
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look, rect: Rect, color: Color) {
        match self.marquee {
            Some(marquee) => self.caption.draw_sliding(canvas, look, rect, marquee.offset(), color),
            None => self.caption.draw(canvas, look, rect, color),
        }
    }
}

impl Label {
    /// A label that shows `text`.
    pub fn new(text: impl Into<String>) -> Self {
        Self { wording: Wording { caption: Caption::new(text), marquee: None }, fade: None }
    }

    /// With an icon before the text.
    pub fn with_icon(mut self, icon: impl Into<Option<Icon>>) -> Self {
        self.set_icon(icon.into());
        self
    }

    /// With at most this many lines.
    pub fn with_max_lines(mut self, lines: u16) -> Self {
        self.wording.caption.max_lines = Some(lines);
        self
    }

    /// With up to 2000 characters of its text on one line, which slides past if it does not fit. It rests while it
    /// is out of sight.
    ///
    /// In a row it takes a share of the spare room, however long its text is.
    pub fn with_marquee(mut self) -> Self {
        self.wording.marquee = Some(Marquee::Still);
        self
    }

    /// What it shows.
    pub fn text(&self) -> &str {
        &self.wording.caption.text
    }

    /// Changes what it shows.
    pub fn set_text(&mut self, text: impl Into<String>) {
        let text = text.into();
        if text != self.text() {
            self.wording.caption.text = text;
            self.wording.marquee = self.wording.marquee.and(Some(Marquee::Still));
            self.fade = None;
        }
    }

    /// Changes what it shows with a cross-fade. [`Self::text`] gives the new text at once.
    pub fn fade_to(&mut self, cx: &mut Context, text: impl Into<String>, duration: Duration) {
        let before = self.clone();
        self.set_text(text);
        self.fade_from(cx, before, duration);
    }

    /// Turns a change of text that has just been made into a cross-fade.
    pub(crate) fn fade_from(&mut self, cx: &mut Context, before: Self, duration: Duration) {
        if before.text() != self.text() && !duration.is_zero() && cx.is_in_sight(cx.view()) {
            let ink = before.ink();
            self.fade = Some(Box::new(Fade::begin(cx, before.wording, ink, duration)));
        }
    }

    /// Changes the icon.
    pub fn set_icon(&mut self, icon: Option<Icon>) {
        self.wording.caption.icon = icon;
    }

    /// How much of its colour the text has.
    fn ink(&self) -> f32 {
        self.fade.as_ref().map_or(1.0, |fade| fade.progress)
    }
}

impl Responder for Label {}

impl View for Label {
    fn added(&mut self, cx: &mut Context) {
        let view = cx.view();
        cx.set_interactive(view, false);
        // A clone's timer and frames are the original's.
        (self.wording.marquee, self.fade) = (self.wording.marquee.and(Some(Marquee::Still)), None);
    }

    fn is_confined(&self) -> bool {
        true
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        let rect = look.content_rect();
        self.fade.iter().for_each(|fade| fade.draw(canvas, look));
        self.wording.draw(canvas, look, rect, look.text_color().faded(self.ink()));
        if self.wording.marquee.is_some_and(|marquee| marquee.wants_frame(self.wording.lap(look, rect))) {
            look.request_frame_in_sight();
        }
    }

    fn measure(&self, look: &Look, max_width: Option<f32>) -> Size {
        let (caption, room) =
            (&self.wording.caption, max_width.map(|width| width - look.padded(Size::ZERO).width));
        look.padded(match self.wording.marquee {
            Some(_) => {
                let Size { width, height } = caption.measure_on_one_line(look);
                Size::new(width.min(room.unwrap_or(WIDEST_MARQUEE * look.text_style().size).max(0.0)), height)
            }
            None => caption.measure(look, room),
        })
    }

    fn stretch(&self) -> Stretch {
        match &self.wording {
            Wording { marquee: Some(_), .. } => Stretch::Along(Axis::Horizontal),
            Wording { caption, .. } if caption.text.is_empty() && caption.icon.is_some() => Stretch::None,
            _ => Stretch::Leftover,
        }
    }

    fn layout(&mut self, cx: &mut Context) {
        self.fade.iter_mut().for_each(|fade| fade.layout(cx));
    }

    fn frame(&mut self, cx: &mut Context) {
        self.fade.take_if(|fade| !fade.frame(cx));
        let look = cx.look();
        let lap = self.wording.lap(&look, look.content_rect());
        self.wording.marquee.iter_mut().for_each(|marquee| marquee.frame(cx, lap));
    }

    fn timer(&mut self, cx: &mut Context, timer: TimerId) {
        self.wording.marquee.iter_mut().for_each(|marquee| marquee.timer(cx, timer));
    }
}
