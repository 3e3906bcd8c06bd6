mod axes;
mod history;
mod series;

use std::fmt;
use std::rc::Rc;
use std::time::Duration;

use axes::{ValueAxis, time_marks};
pub use history::History;
use history::seconds_of;
use jiff::ZonedDateTime;
pub use series::Series;
use series::draw_line;

use super::Certainty;
use super::certainty::{draw_dash, draw_dots, paler};
use crate::base::color::Color;
use crate::base::time::Timestamp;
use crate::draw::{Align, Canvas, TextStyle, Weight};
use crate::geometry::{Point, Rect, Size, Vector};
use crate::ui::{Context, Look, Responder, View};

const NATURAL_SIZE: Size = Size::new(160.0, 110.0);
const LONGEST_WINDOW: Duration = Duration::from_secs(366 * 24 * 3600);
/// In seconds. A short window would otherwise keep the panel drawing without a pause.
const SHORTEST_ADVANCE: f64 = 0.05;
const DOT_RADIUS: f32 = 4.0;
const GAP: f32 = 8.0;
/// For series with no colour, after the accent. They read well on dark and on light.
const COLORS: [u32; 7] = [0xff8a3d, 0x2bb673, 0x9d72ff, 0xf562b0, 0x1fb2b8, 0xd9a514, 0x8a94a1];

/// The time of day at a moment of the window's clock, which is the present one.
pub(crate) type Calendar = Rc<dyn Fn(Timestamp) -> ZonedDateTime>;

/// Numbers against time, with axes and a legend. It takes no touches.
///
/// It moves on by one point at a time, and only while it is in sight and has a line. After adding to a
/// [`History`], [`update`](crate::ui::Window::update) the chart to show that at once.
///
/// ```
/// use std::time::Duration;
/// use touchchain::testing::Harness;
/// use touchchain::widgets::{Chart, History, Series};
///
/// let mut screen = Harness::new(800, 480);
/// let (root, hour) = (screen.root(), Duration::from_secs(3600));
/// let (history, mut chart) = (History::new(hour), Chart::new(hour));
/// chart.set_series(vec![Series::new(history.clone())]);
/// let chart = screen.add(root, chart);
/// screen.update(chart, |_, cx| history.record(cx.now(), 21.5));
/// ```
#[derive(Clone)]
#[must_use]
pub struct Chart {
    window: Duration,
    limits: [Option<f64>; 2],
    text: String,
    series: Vec<Series>,
    calendar: Calendar,
}

impl fmt::Debug for Chart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Chart({} series)", self.series.len())
    }
}

impl Chart {
    /// An empty chart of so much of the latest time, by the system's local clock.
    pub fn new(window: Duration) -> Self {
        let calendar = Rc::new(|_| ZonedDateTime::now());
        Self { window, limits: [None; 2], text: String::new(), series: Vec::new(), calendar }
    }

    /// With a time axis that starts at midnight with the window's clock, so that a test's picture is always the same.
    pub fn with_virtual_clock(self) -> Self {
        self.with_calendar(Self::calendar_from(ZonedDateTime::default()))
    }

    pub(crate) fn with_calendar(self, calendar: Calendar) -> Self {
        Self { calendar, ..self }
    }

    /// One that says `start` when the window's clock starts.
    pub(crate) fn calendar_from(start: ZonedDateTime) -> Calendar {
        Rc::new(move |now| {
            let micros = start.timestamp().as_microsecond().saturating_add_unsigned(now.as_micros());
            let time = jiff::Timestamp::from_microsecond(micros).unwrap_or_default();
            time.to_zoned_datetime(start.time_zone().clone())
        })
    }

    /// Changes how much time it shows: from a second to 366 days.
    pub fn set_window(&mut self, window: Duration) {
        self.window = window;
    }

    /// Fixes the bottom or the top. One that is not given is a round number that follows the lines.
    pub fn set_limits(&mut self, min: Option<f64>, max: Option<f64>) {
        self.limits = [min, max].map(|limit| limit.filter(|it| it.abs() <= 1e30));
    }

    /// Shows a heading before the legend.
    pub fn set_text(&mut self, text: impl Into<String>) {
        self.text = text.into();
    }

    /// Its lines.
    pub fn series(&self) -> &[Series] {
        &self.series
    }

    /// Replaces its lines. The first is in front.
    pub fn set_series(&mut self, series: Vec<Series>) {
        self.series = series;
    }

    fn color(&self, index: usize, look: &Look) -> Color {
        let color = self.series[index].color.unwrap_or_else(|| {
            let others = COLORS.map(Color::hex).into_iter().filter(|&it| !look_alike(it, look.accent()));
            let is_free =
                |&color: &Color| !self.series.iter().flat_map(|it| it.color).any(|it| look_alike(it, color));
            let free: Vec<_> = std::iter::once(look.accent()).chain(others).filter(is_free).collect();
            let before = self.series[..index].iter().filter(|it| it.color.is_none()).count();
            free.into_iter().cycle().nth(before).unwrap_or(look.accent())
        });
        if self.series[index].certainty == Certainty::Pending { paler(color, look.theme) } else { color }
    }

    /// Draws the heading and the legend, in as many lines as they need and a third of the room allows. Gives
    /// what is left below.
    fn draw_legend(&self, canvas: &mut Canvas, look: &Look, small: &TextStyle) -> Rect {
        let (room, heading) = (look.content_rect(), look.text_style().align(Align::Left).max_lines(1));
        let height = if self.text.is_empty() { small.line_height() } else { heading.line_height() };
        let mut line = Rect { height, ..room };
        if !self.text.is_empty() {
            canvas.text(&self.text, line, &heading, look.text_color());
            line.x += look.layout_text(&self.text, &heading, None).size().width + 2.0 * GAP;
        }
        for (index, series) in self.series.iter().enumerate().filter(|(_, it)| !it.text.is_empty()) {
            let width = 2.0 * GAP + look.layout_text(&series.text, small, None).size().width;
            if line.x > room.x && line.x + width > room.right() {
                if line.bottom() + small.line_height() > room.y + room.height / 3.0 {
                    break;
                }
                line = Rect { y: line.bottom(), height: small.line_height(), ..room };
            }
            canvas.fill_circle(Point::new(line.x + 5.0, line.center().y), 5.0, self.color(index, look));
            let ink = series.history.latest().map_or(look.theme.muted, |_| look.text_color());
            let x = line.x + 2.0 * GAP;
            canvas.text(&series.text, Rect { x, width: room.right() - x + 0.5, ..line }, small, ink);
            line.x += width + 2.0 * GAP;
        }
        let top = if line.x > room.x { line.bottom() + GAP / 2.0 } else { room.y };
        Rect { y: top, height: room.bottom() - top, ..room }
    }

    /// The least and the greatest of the numbers since `start`.
    fn extremes(&self, start: f64, span: f64) -> Option<[f64; 2]> {
        let numbers =
            self.series.iter().flat_map(|it| it.history.since(start, span)).filter_map(|it| it.number);
        numbers.map(|it| [it; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    /// `end` is the time at the right edge, less the present.
    fn draw_time_axis(
        &self,
        canvas: &mut Canvas,
        look: &Look,
        small: &TextStyle,
        plot: Rect,
        [span, end]: [f64; 2],
    ) {
        let points_per_second = f64::from(plot.width) / span;
        let (room, apart) = (look.content_rect(), f64::from(small.size) * 6.0 / points_per_second);
        for (age, words) in time_marks(&(self.calendar)(canvas.now()), span - end, apart, look.locale()) {
            let x = (plot.right() - ((age + end) * points_per_second) as f32).round();
            if x > plot.right() {
                continue;
            }
            let text = look.layout_text(&words, small, None);
            let left = (x - text.size().width / 2.0).round();
            canvas.fill_rect(Rect { x, width: 1.0, ..plot }, 0.0, look.theme.muted.faded(0.12));
            if left >= room.x && left + text.size().width <= room.right() {
                canvas.text_layout(&text, Point::new(left, plot.bottom() + GAP * 0.75), look.theme.muted);
            }
        }
    }
}

/// Draws the rules and their numbers, and gives the part of `room` that is beside the numbers.
fn draw_value_axis(
    canvas: &mut Canvas,
    look: &Look,
    small: &TextStyle,
    room: Rect,
    axis: &ValueAxis,
) -> Rect {
    let marks: Vec<_> = axis
        .marks(look.locale())
        .iter()
        .map(|(at, words)| (*at, look.layout_text(words, small, None)))
        .collect();
    let indent = marks.iter().map(|(_, text)| text.size().width).fold(0.0, f32::max).ceil() + GAP;
    let plot = Rect { x: room.x + indent, width: room.width - indent, ..room };
    for (number, text) in &marks {
        let (y, size) = (height_of(*number, axis, plot).round(), text.size());
        canvas.fill_rect(Rect { y, height: 1.0, ..plot }, 0.0, look.theme.muted.faded(0.22));
        canvas.text_layout(
            text,
            Point::new(plot.x - GAP - size.width, y - size.height / 2.0),
            look.theme.muted,
        );
    }
    plot
}

/// What lies beyond a limit runs along the edge.
fn look_alike(one: Color, other: Color) -> bool {
    [(one.r, other.r), (one.g, other.g), (one.b, other.b)].iter().all(|&(a, b)| a.abs_diff(b) < 48)
}

fn height_of(number: f64, axis: &ValueAxis, plot: Rect) -> f32 {
    plot.bottom() - plot.height * ((number - axis.low) / (axis.high - axis.low)).clamp(0.0, 1.0) as f32
}

impl Responder for Chart {}

impl View for Chart {
    fn added(&mut self, cx: &mut Context) {
        let view = cx.view();
        cx.set_interactive(view, false);
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        let mut small = look.text_style().weight(Weight::default()).align(Align::Left).max_lines(1);
        small.size = (small.size * 0.75).round().max(1.0);
        let below = self.draw_legend(canvas, look, &small);
        let (top, foot) = ((small.size / 2.0).ceil(), (small.line_height() + GAP * 0.75).ceil());
        let room =
            Rect::new(below.x, (below.y + top).round(), below.width - DOT_RADIUS, below.height - top - foot);
        let span = self.window.clamp(Duration::from_secs(1), LONGEST_WINDOW).as_secs_f64();
        let now = seconds_of(canvas.now());
        if room.width < 1.0 || room.height < 1.0 {
            return;
        }
        let Some(extremes) = self.extremes(now - span, span) else {
            // A time axis would have to be kept moving.
            canvas.fill_rect(
                Rect { y: room.bottom(), height: 1.0, ..room },
                0.0,
                look.theme.muted.faded(0.22),
            );
            return draw_dash(canvas, look, room.center());
        };
        let axis = ValueAxis::new(extremes, self.limits, room.height / (small.size * 3.0));
        let plot = draw_value_axis(canvas, look, &small, room, &axis);
        if plot.width < 1.0 {
            return;
        }
        let slice = span / f64::from(plot.width);
        let advance = (span / f64::from(plot.width * canvas.scale().min(1.0))).max(SHORTEST_ADVANCE);
        let end = ((now / advance).floor() + 1.0) * advance;
        canvas.redraw_at(Timestamp::from_micros(((end * 1e6) as u64).saturating_add(2)));
        self.draw_time_axis(canvas, look, &small, plot, [span, end - now]);
        let place = |seconds: f64, number: f64| {
            let back = ((end - seconds) / span).clamp(0.0, 1.0) as f32;
            Point::new(plot.right() - plot.width * back, height_of(number, &axis, plot))
        };
        let floor = (self.series.len() == 1).then_some(plot.bottom());
        for (index, series) in self.series.iter().enumerate().rev() {
            let color = self.color(index, look);
            draw_line(canvas, &series.history.since(end - span, slice), end, &place, color, floor);
            let Some(head) = series.history.latest().map(|number| place(end, number)) else { continue };
            canvas.fill_circle(head, DOT_RADIUS, color);
            if series.certainty == Certainty::Pending {
                draw_dots(canvas, head - Vector::new(GAP + DOT_RADIUS, GAP), look.theme.muted);
            }
        }
    }

    fn measure(&self, look: &Look, _: Option<f32>) -> Size {
        look.padded(NATURAL_SIZE)
    }
}
