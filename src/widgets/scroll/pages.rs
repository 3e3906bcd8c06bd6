use super::claim::Heading;
use super::physics::Span;
use super::scroller::{Pair, Release, Request, Scroller};
use super::shared::{catching_methods, follow_fingers};
use crate::base::value::Value;
use crate::draw::Canvas;
use crate::geometry::{Point, Rect};
use crate::ui::{Context, ControlEvent, Look, Placement, Presence, View, ViewId};

/// A release this fast, in points per second, turns the page however short the drag was.
const FLICK: f64 = 300.0;
const DOT_RADIUS: f32 = 3.5;
const DOT_PITCH: f32 = 16.0;
/// From the bottom edge to the middle of the dots, which then fit in a page's usual padding.
const DOT_HEIGHT: f32 = 8.5;

/// Shows one child at a time at its own size, and slides sideways to the next. Hidden children are skipped.
///
/// It emits `ValueChanged` with the index when a person turns the page.
#[derive(Debug)]
#[must_use]
pub struct Pages {
    pub(super) scroller: Scroller,
    /// As of the last layout.
    pages: Vec<ViewId>,
    page: usize,
    has_dots: bool,
    is_swipeable: bool,
}

impl Default for Pages {
    fn default() -> Self {
        Self::new()
    }
}

impl Pages {
    /// Pages that a swipe turns, with no dots.
    pub fn new() -> Self {
        let scroller = Self::new_scroller();
        Self { scroller, pages: Vec::new(), page: 0, has_dots: false, is_swipeable: true }
    }

    /// With `true`, a dot for each page is drawn along the bottom.
    pub fn with_dots(self, has_dots: bool) -> Self {
        Self { has_dots, ..self }
    }

    /// With `false`, only code turns the page, and touches on it are never delayed.
    pub fn with_swiping(self, is_swipeable: bool) -> Self {
        Self { is_swipeable, ..self }
    }

    /// The page that it shows or is sliding to, counting from 0 among the children that are not hidden.
    pub fn page(&self) -> usize {
        self.page
    }

    /// Slides to a page, or to the last if there are too few.
    pub fn show(&mut self, cx: &mut Context, index: usize) {
        self.arrange(cx);
        if self.in_range(index) != self.page {
            self.page = self.in_range(index);
            self.scroller.ask(cx, Request::Glide(self.home()));
            self.set_presences(cx);
        }
    }

    /// Goes to a page at once, or to the last if there are too few.
    pub fn jump_to(&mut self, cx: &mut Context, index: usize) {
        self.arrange(cx);
        self.page = self.in_range(index);
        self.scroller.ask(cx, Request::Jump(self.home()));
        self.set_presences(cx);
    }

    fn in_range(&self, index: usize) -> usize {
        index.min(self.pages.len().saturating_sub(1))
    }

    fn width(&self) -> f64 {
        self.scroller.spans()[0].viewport
    }

    fn home(&self) -> Pair {
        [self.page as f64 * self.width(), 0.0]
    }

    /// Puts the pages side by side, and stays on the same one whatever came, went or was resized.
    fn arrange(&mut self, cx: &mut Context) {
        let (current, home) = (self.pages.get(self.page).copied(), self.home());
        self.pages.clear();
        self.pages.extend(cx.children(cx.view()).iter().filter(|&&child| !cx.is_hidden(child)));
        self.page =
            self.in_range(self.pages.iter().position(|&page| Some(page) == current).unwrap_or(self.page));
        let Rect { width, height, .. } = cx.own_bounds();
        for (index, &page) in self.pages.iter().enumerate() {
            cx.set_frame(page, [index as f32 * width, 0.0, width, height]);
        }
        let across = Span::new(self.pages.len() as f64 * f64::from(width), width.into());
        let heading = Heading::of(self.is_swipeable && across.end > 0.0, false);
        self.scroller.resize(cx, [across, Span::default()], heading);
        if self.home() != home {
            self.scroller.ask(cx, Request::Jump(self.home()));
        }
        self.set_presences(cx);
        cx.redraw();
    }

    fn set_presences(&self, cx: &mut Context) {
        let ([offset, _], is_held) = (self.scroller.offset(), self.scroller.is_held());
        for (index, &page) in self.pages.iter().enumerate() {
            let distance = (index as f64 * self.width() - offset).abs();
            let presence = match (index == self.page, is_held) {
                (true, _) if distance == 0.0 => Presence::Present,
                (true, true) => Presence::Slipping,
                (true, false) => Presence::Arriving,
                (false, _) if distance >= self.width() => Presence::Absent,
                (false, true) => Presence::Glimpsed,
                (false, false) => Presence::Leaving,
            };
            cx.set_presence(page, presence);
        }
    }

    fn carry_on(&mut self, cx: &mut Context, release: Option<Release>) {
        let Some(release) = release else { return };
        if let Release::Lifted { velocity: [velocity, _], travel: [travel, _], .. } = release {
            let step = match velocity.abs() >= FLICK {
                // A flick back the way it came is a change of mind.
                true if velocity * travel < 0.0 => 0.0,
                true => velocity.signum(),
                false => ((self.scroller.offset()[0] - self.home()[0]) / self.width()).round(),
            };
            let page = self.in_range(self.page.saturating_add_signed((step as isize).signum()));
            if std::mem::replace(&mut self.page, page) != page {
                cx.emit(ControlEvent::ValueChanged, Some(Value::Number(page as f64)));
            }
        }
        self.scroller.glide(cx, self.home(), release);
        self.set_presences(cx);
    }
}

follow_fingers!(Pages);

impl View for Pages {
    fn added(&mut self, cx: &mut Context) {
        let view = cx.view();
        cx.set_clip(view, true);
        cx.set_holds_screens(view);
    }

    fn placement(&self) -> Placement {
        Placement::Custom
    }

    fn layout(&mut self, cx: &mut Context) {
        self.arrange(cx);
    }

    fn frame(&mut self, cx: &mut Context) {
        self.scroller.frame(cx);
        self.set_presences(cx);
    }

    fn draw_overlay(&self, canvas: &mut Canvas, look: &Look) {
        let count = self.pages.len();
        if !self.has_dots || count < 2 {
            return;
        }
        let across = self.scroller.spans()[0];
        let shown = (across.clamp(self.scroller.drawn()[0]) / across.viewport) as f32;
        let pitch = DOT_PITCH.min(look.rect.width / count as f32);
        let first = (look.rect.center().x - pitch * (count - 1) as f32 / 2.0).round() + 0.5;
        for index in 0..count {
            let nearness = (1.0 - (shown - index as f32).abs()).max(0.0);
            let center = Point::new(first + pitch * index as f32, look.rect.height - DOT_HEIGHT);
            canvas.fill_circle(center, DOT_RADIUS, look.text_color().faded(0.25 + 0.65 * nearness));
        }
    }

    fn scroll_to_show(&mut self, cx: &mut Context, area: Rect) {
        let page = self.in_range((f64::from(area.center().x) / self.width()) as usize);
        if page != self.page {
            self.jump_to(cx, page);
            cx.emit(ControlEvent::ValueChanged, Some(Value::Number(page as f64)));
        }
    }

    catching_methods!();
}
