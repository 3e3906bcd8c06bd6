use std::ops::RangeInclusive;

use super::claim::Heading;
use super::indicator::Indicator;
use super::physics::{Deceleration, Span};
use super::scroller::{Release, Request, Scroller, pair, point};
use super::shared::{catching_methods, follow_fingers, free_scrolling_methods};
use super::zooming::Zooming;
use crate::geometry::{Axis, Point, Rect, Size, Vector};
use crate::ui::{Context, Layout, Placement, View, ViewId};

/// Shows part of its children, and scrolls along whichever axes they overflow it.
///
/// Its content is the extent of its children, plus its layout's padding. Only the children in sight are
/// drawn, but all are kept and laid out: for thousands of rows, use a [`ListView`](super::ListView).
///
/// ```
/// use touchchain::testing::Harness;
/// use touchchain::widgets::{Button, ScrollView};
///
/// let mut screen = Harness::new(320, 240);
/// let root = screen.root();
/// let list = screen.add(root, ScrollView::new());
/// for room in 1..=20 {
///     screen.add(list, Button::new(format!("Room {room}")));
/// }
///
/// let finger = screen.down((160, 200));
/// screen.drag(finger, (160, 90), 100);
///
/// // The first 10 points tell a scroll from a tap.
/// assert_eq!(screen.get(list).unwrap().offset().y.round(), 100.0);
/// ```
#[must_use]
pub struct ScrollView {
    pub(super) scroller: Scroller,
    indicator: Indicator,
    axis: Axis,
    always_bounces: bool,
    landing: Option<Box<dyn Fn(Point, Vector) -> Point>>,
    /// Before any zoom.
    pub(super) content: Size,
    pub(super) zooming: Option<Zooming>,
}

impl Default for ScrollView {
    fn default() -> Self {
        Self::new()
    }
}

impl ScrollView {
    /// One whose layout has no limit downwards.
    pub fn new() -> Self {
        Self {
            scroller: Self::new_scroller(),
            indicator: Indicator::default(),
            axis: Axis::Vertical,
            always_bounces: false,
            landing: None,
            content: Size::ZERO,
            zooming: None,
        }
    }

    /// One that lays its children out in a row, with no limit to the right.
    pub fn horizontal() -> Self {
        Self { axis: Axis::Horizontal, ..Self::new() }
    }

    /// One that gives to a drag and springs back even when its content fits.
    pub fn always_bouncing(self) -> Self {
        Self { always_bounces: true, ..self }
    }

    /// One whose flings slow down at this rate.
    pub fn with_deceleration(mut self, deceleration: Deceleration) -> Self {
        self.scroller.deceleration = deceleration;
        self
    }

    /// Lets `choose` change where a drag comes to rest, for example to snap to a row. It is given the offset
    /// that the content is heading for, and how fast the offset changes in points per second.
    pub fn with_landing(self, choose: impl Fn(Point, Vector) -> Point + 'static) -> Self {
        Self { landing: Some(Box::new(choose)), ..self }
    }

    /// One that a pinch zooms about the fingers, between these factors. They are kept from 0.05 to 50.
    pub fn with_zoom(mut self, limits: RangeInclusive<f32>) -> Self {
        let zooming = Zooming::new(limits);
        self.scroller.enable_zoom(zooming.clamp(1.0));
        Self { zooming: Some(zooming), ..self }
    }

    /// How many times larger its content is drawn than it is laid out. It is out of range during a bounce.
    pub fn zoom(&self) -> f32 {
        self.scroller.zoom()
    }

    /// The point of the zoomed content that is at the top left corner. It is out of range during a bounce.
    pub fn offset(&self) -> Point {
        point(self.scroller.offset())
    }

    /// Goes to the nearest offset that is in range, at once.
    pub fn scroll_to(&mut self, cx: &mut Context, offset: impl Into<Point>) {
        self.scroller.ask(cx, Request::Jump(pair(offset.into() - Point::ZERO)));
    }

    /// Eases to the nearest offset that is in range.
    pub fn glide_to(&mut self, cx: &mut Context, offset: impl Into<Point>) {
        self.scroller.ask(cx, Request::Glide(pair(offset.into() - Point::ZERO)));
    }

    /// Glides just far enough to show `rect`, which is in the same coordinates as its children's frames.
    pub fn reveal(&mut self, cx: &mut Context, rect: impl Into<Rect>) {
        self.scroller.ask(cx, Request::Reveal(rect.into()));
    }

    /// Across and down, at some zoom.
    pub(super) fn spans(&self, cx: &Context, zoom: f32) -> [Span; 2] {
        let frame = cx.frame(cx.view());
        [(self.content.width, frame.width), (self.content.height, frame.height)]
            .map(|(content, viewport)| Span::new((content * zoom).into(), viewport.into()))
    }

    pub(super) fn fit_content(&mut self, cx: &mut Context) {
        let [across, down] = self.spans(cx, self.zoom());
        let moves = |span: Span, axis| span.end > 0.0 || (self.always_bounces && self.axis == axis);
        let heading = Heading::of(moves(across, Axis::Horizontal), moves(down, Axis::Vertical));
        self.scroller.resize(cx, [across, down], heading);
        cx.redraw();
    }

    pub(super) fn carry_on(&mut self, cx: &mut Context, release: Option<Release>) {
        if let Some(release) = release {
            let natural = point(self.scroller.landing(release));
            match self.landing.as_ref().map(|choose| choose(natural, point(release.velocity()) - Point::ZERO))
            {
                Some(chosen) if chosen != natural => {
                    self.scroller.glide(cx, pair(chosen - Point::ZERO), release)
                }
                _ => self.scroller.coast(cx, release),
            }
        }
        self.indicator.follow(cx, &self.scroller);
    }
}

follow_fingers!(ScrollView);

impl View for ScrollView {
    fn added(&mut self, cx: &mut Context) {
        let view = cx.view();
        cx.set_clip(view, true);
        if self.axis == Axis::Horizontal {
            cx.set_layout(view, Layout::row());
        }
        self.zooming.iter().for_each(|_| Zooming::add_recognizer(cx));
    }

    fn placement(&self) -> Placement {
        Placement::Scrolling(self.axis)
    }

    fn layout(&mut self, cx: &mut Context) {
        let shown = cx.children(cx.view()).iter().filter(|&&child| !cx.is_hidden(child));
        let extent = shown.fold(Rect::ZERO, |extent, &child| extent.union(cx.frame(child)));
        let [_, right, bottom, _] = cx.layout(cx.view()).padding;
        self.content = Size::new(extent.right() + right, extent.bottom() + bottom);
        self.fit_content(cx);
    }

    fn frame(&mut self, cx: &mut Context) {
        self.step_rebound(cx);
        self.scroller.frame(cx);
        self.indicator.follow(cx, &self.scroller);
    }

    free_scrolling_methods!();
    catching_methods!();
}
