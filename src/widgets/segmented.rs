use super::button::LEAST_HEIGHT;
use super::button::{CONTROL_HEIGHT, pressed};
use super::caption::Caption;
use super::certainty::{draw_dots, foot_of, hollow_out};
use super::tracker::is_single_tap;
use super::{Certainty, Tracker};
use crate::base::value::Value;
use crate::draw::{Align, Canvas, Icon};
use crate::geometry::{Axis, Rect, Size};
use crate::ui::{
    Context, ControlEvent, Gesture, Look, Recognizer, Responder, Response, Stretch, Style, Theme, TouchEvent,
    View,
};

const MARGIN: f32 = 4.0;
const PADDING: f32 = 16.0;

/// One choice among a few, side by side. It emits `ValueChanged` with the value of the segment.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Segmented {
    segments: Vec<(Caption, Value)>,
    selected: Option<usize>,
    certainty: Certainty,
    under_finger: Option<usize>,
    /// The finger that is down landed on other segments than these.
    is_outdated: bool,
    tracker: Tracker,
}

impl Segmented {
    /// A segment for each text, whose value is that text. None is selected.
    pub fn new<T: AsRef<str>>(texts: impl IntoIterator<Item = T>) -> Self {
        texts
            .into_iter()
            .fold(Self::default(), |all, text| all.with_segment(text.as_ref(), None, text.as_ref()))
    }

    /// With one more segment, whose value need not be what it shows.
    pub fn with_segment(mut self, text: &str, icon: Option<Icon>, value: impl Into<Value>) -> Self {
        self.segments.push((Caption { text: text.into(), icon, max_lines: Some(1) }, value.into()));
        self
    }

    /// The value of the selected segment.
    pub fn value(&self) -> Option<&Value> {
        self.selected.map(|index| &self.segments[index].1)
    }

    /// Selects the segment with this value, or none if none has it.
    pub fn set_value(&mut self, value: &Value) {
        self.selected = self.segments.iter().position(|(_, own)| own.matches(value));
    }

    /// Says how far its value can be believed. Once it is unknown, no segment is selected.
    pub fn set_certainty(&mut self, certainty: Certainty) {
        self.certainty = certainty;
        self.selected = self.selected.filter(|_| certainty != Certainty::Unknown);
    }

    /// A finger that is down chooses nothing if the segments' values change under it.
    pub(crate) fn set_segments<'a>(
        &mut self,
        segments: impl Iterator<Item = (&'a str, Option<Icon>, &'a Value)>,
    ) {
        let (old, selected) = (std::mem::take(&mut self.segments), self.selected.take());
        let segment = |(text, icon, value): (&str, _, &Value)| {
            (Caption { text: text.into(), icon, max_lines: Some(1) }, value.clone())
        };
        self.segments.extend(segments.map(segment));
        if old.iter().map(|it| &it.1).eq(self.segments.iter().map(|it| &it.1)) {
            self.selected = selected;
        } else {
            (self.under_finger, self.is_outdated) = (None, self.tracker.is_tracking());
        }
    }

    pub(crate) fn clear(&mut self) {
        self.selected = None;
    }
}

impl Responder for Segmented {
    fn touches(&mut self, cx: &mut Context, event: &TouchEvent) -> Response {
        self.tracker.follow(cx, event, |cx, step| {
            let (bounds, count) = (cx.own_bounds(), self.segments.len());
            let index = ((step.location.x - bounds.x) / bounds.width * count as f32) as usize;
            let index = count
                .checked_sub(1)
                .map(|last| index.min(last))
                .filter(|_| step.is_inside && !self.is_outdated);
            self.under_finger = index.filter(|_| !step.touch.phase.is_final());
            if let Some(index) = index.filter(|&index| step.is_tap() && self.selected != Some(index)) {
                (self.selected, self.certainty) = (Some(index), Certainty::Known);
                cx.emit(ControlEvent::ValueChanged, Some(self.segments[index].1.clone()));
            }
            cx.redraw();
        });
        self.is_outdated &= self.tracker.is_tracking();
        Response::Handled
    }
}

impl View for Segmented {
    fn restyle(&self, style: &mut Style, theme: &Theme) {
        style.color.get_or_insert(theme.control);
        style.radius.get_or_insert(theme.radius);
        style.align.get_or_insert(Align::Center);
        if self.certainty == Certainty::Unknown {
            hollow_out(style, theme);
        }
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        let inner = look.rect.grown(-MARGIN);
        let width = inner.width / self.segments.len() as f32;
        let radius = look.style.radius.unwrap_or(0.0) - MARGIN + 1.0;
        for (index, (caption, _)) in self.segments.iter().enumerate() {
            let rect = Rect { x: inner.x + width * index as f32, width, ..inner };
            let mut color = look.text_color();
            if self.selected == Some(index) {
                let accent = self.certainty.accent(look);
                canvas.fill_rect(rect, radius, accent);
                color = look.theme.text_on(accent);
                if self.certainty == Certainty::Pending {
                    draw_dots(canvas, foot_of(Rect { height: rect.height + 2.0, ..rect }), color);
                }
            } else if self.under_finger == Some(index) {
                canvas.fill_rect(rect, radius, pressed(look.style.color.unwrap_or_default(), look.theme));
            }
            caption.draw(canvas, look, rect.inset(MARGIN, 0.0), color);
        }
    }

    fn measure(&self, look: &Look, _: Option<f32>) -> Size {
        let widest =
            self.segments.iter().map(|(caption, _)| caption.measure(look, None).width).fold(0.0, f32::max);
        Size::new((widest + 2.0 * PADDING) * self.segments.len() as f32 + 2.0 * MARGIN, CONTROL_HEIGHT)
    }

    fn slack(&self, look: &Look) -> f32 {
        CONTROL_HEIGHT - LEAST_HEIGHT.max(look.text_style().line_height())
    }

    fn stretch(&self) -> Stretch {
        Stretch::Along(Axis::Horizontal)
    }

    fn allows_gesture(&self, recognizer: &dyn Recognizer, _: &Gesture) -> bool {
        !is_single_tap(recognizer)
    }
}
