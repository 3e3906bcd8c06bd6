use std::any::Any;

use std::cell::RefCell;
use std::io;
use std::rc::Rc;
use std::time::SystemTime;

use super::chain::Chain;
use super::frame::Frames;
use super::gesture::Gestures;
use super::tasks::{Callback, Tasks};
use super::timers::Timers;
use super::touch::Touches;
use super::tree::{Flags, Tree};
use super::{Theme, Thresholds, ViewId};
use crate::base::locale::Locale;
use crate::base::time::Timestamp;
use crate::base::trace::Trace;
use crate::base::value::Value;
use crate::draw::Typeface;
use crate::draw::text::{FontFile, Fonts, TypefaceFiles};
use crate::geometry::{Point, Rect, Size};
use crate::hid::HidEvent;

const MOST_TYPEFACES: usize = 64;
const MOST_DECIMALS: usize = 20;

/// The screen's views, with the touches, recognizers and timers that act on them.
///
/// It reads no clock and no device. An [`App`](crate::App) or a test [`Harness`](crate::testing::Harness)
/// drives it. Given the id of a view that is gone, a method does nothing, and gives `None` or a default.
///
/// | to | start with |
/// |---|---|
/// | build the tree | [`root`](Self::root), [`add`](Self::add), [`remove`](Self::remove) |
/// | read and change a view | [`get`](Self::get), [`update`](Self::update) |
/// | place it | [`set_layout`](Self::set_layout), [`set_frame`](Self::set_frame) |
/// | colour it | [`set_style`](Self::set_style), [`set_theme`](Self::set_theme) |
/// | hear a control | [`on_tap`](Self::on_tap), [`on_change`](Self::on_change), [`on`](Self::on) |
/// | hear a gesture | [`add_recognizer`](Self::add_recognizer) |
/// | use the responder chain | [`on_action`](Self::on_action), [`send_action`](Self::send_action) |
/// | direct the keys | [`make_first_responder`](Self::make_first_responder) |
/// | share a value | [`share`](Self::share), [`follow`](Self::follow), [`bind`](Self::bind) |
/// | hear a view come and go | [`on_life_cycle`](Self::on_life_cycle), [`set_controller`](Self::set_controller) |
/// | act later | [`after`](Self::after), [`animate`](Self::animate), [`defer`](Self::defer) |
/// | see why a tap did not fire | [`explain`](Self::explain) |
pub struct Window {
    pub(super) tree: Tree,
    pub(super) chain: Chain,
    pub(super) touches: Touches,
    pub(super) gestures: Gestures,
    pub(super) tasks: Tasks,
    pub(super) timers: Timers,
    pub(super) frames: Frames,
    pub(super) thresholds: Thresholds,
    pub(super) states: Vec<Box<dyn Any>>,
    pub(super) trace: Trace,
    pub(super) now: Timestamp,
    resize_observers: Vec<Callback<()>>,
}

/// # The whole window
impl Window {
    /// The view that fills the screen and holds all others. It starts as a column with 16 points of padding.
    pub fn root(&self) -> ViewId {
        self.tree.root
    }

    /// The size of the screen, in points.
    pub fn size(&self) -> Size {
        self.frame(self.root()).size()
    }

    /// Calls `observer` each time the screen changes size, as when a display of another size is plugged in.
    pub fn on_resize(&mut self, mut observer: impl FnMut(&mut Window) + 'static) {
        self.resize_observers
            .push(Rc::new(RefCell::new(move |window: &mut Window, _: &()| observer(window))));
    }

    /// The time of the event, timer or frame that is being handled.
    pub fn now(&self) -> Timestamp {
        self.now
    }

    /// The colours and sizes that views fall back on.
    pub fn theme(&self) -> &Theme {
        &self.frames.theme
    }

    /// Changes the theme of every view.
    pub fn set_theme(&mut self, theme: Theme) {
        self.frames.theme = theme;
        self.frames.stale = true;
        self.refresh_all();
    }

    /// What tells one gesture from another.
    pub fn thresholds(&self) -> &Thresholds {
        &self.thresholds
    }

    /// Changes what tells one gesture from another. Start from a copy of [`Self::thresholds`].
    pub fn set_thresholds(&mut self, thresholds: Thresholds) {
        self.thresholds = thresholds;
    }

    /// Adds a TrueType or OpenType font for the characters that the built-in one lacks.
    ///
    /// # Errors
    /// If the bytes hold no font.
    pub fn add_fallback_font(&mut self, font_file: Vec<u8>) -> io::Result<()> {
        self.frames.fonts.add_fallback(font_file).map_err(io::Error::other)?;
        self.refresh_all();
        Ok(())
    }

    /// Adds a typeface for a [`Style`](super::Style), a [`Theme`] or a [`TextStyle`](crate::draw::TextStyle) to
    /// name, from TrueType or OpenType files. With no `bold`, bold text is set in `regular` too. Characters that
    /// it lacks come from the built-in fonts.
    ///
    /// # Errors
    /// If the bytes hold no font with outlines, or the window has 64 typefaces already.
    pub fn add_typeface(&mut self, regular: Vec<u8>, bold: Option<Vec<u8>>) -> io::Result<Typeface> {
        if self.frames.fonts.typeface_count() >= MOST_TYPEFACES {
            return Err(io::Error::other(format!("that is over the limit of {MOST_TYPEFACES} typefaces")));
        }
        let open = |bytes| FontFile::new(bytes).map_err(io::Error::other);
        let files = TypefaceFiles::new(open(regular)?, bold.map(open).transpose()?);
        self.frames.fonts.add_typeface(&files);
        Ok(files.id)
    }

    /// For one that was opened on another thread, and that views may name already.
    pub(crate) fn adopt_typeface(&mut self, files: &TypefaceFiles) {
        if self.frames.fonts.add_typeface(files) {
            self.refresh_all();
        }
    }

    /// Chooses the language of the numbers that views show, of the on-screen keyboard, and of
    /// [`Self::format_number`] and [`Self::format_time`]. It takes `"de_DE"`, `"de-DE"`, `"de_DE.UTF-8"` or `"de"`.
    ///
    /// # Errors
    /// If there is no such locale.
    pub fn set_locale(&mut self, name: &str) -> io::Result<()> {
        self.adopt_locale(&Locale::named(name).map_err(io::Error::other)?);
        Ok(())
    }

    pub(crate) fn adopt_locale(&mut self, locale: &Locale) {
        if self.frames.locale != *locale {
            self.frames.locale = locale.clone();
            self.refresh_all();
            self.tree.subtree(self.root()).into_iter().for_each(|view| self.queue_layout(view));
        }
    }

    pub(crate) fn locale(&self) -> &Locale {
        &self.frames.locale
    }

    /// A number as the locale writes it, with no groups of thousands and up to 20 decimals.
    pub fn format_number(&self, number: f64, decimals: usize) -> String {
        let plain = format!("{number:.*}", decimals.min(MOST_DECIMALS));
        // A small negative number rounds to 0, not to -0.
        let plain = if plain.parse() == Ok(0.0) { plain.trim_start_matches('-') } else { &plain };
        self.locale().decimal(plain).into()
    }

    /// A moment in the local time zone, as the locale writes it. None if `pattern` is not one for strftime, or
    /// the year is beyond 9999.
    pub fn format_time(&self, time: SystemTime, pattern: &str) -> Option<String> {
        let moment = jiff::Timestamp::try_from(time).ok()?;
        self.locale().date(pattern, &moment.to_zoned_datetime(jiff::tz::TimeZone::system()))
    }

    /// Writes an `action` line to the trace, if one is being kept.
    pub fn trace_action(&self, view: impl Into<ViewId>, event: &str, value: Option<&Value>) {
        #[derive(serde::Serialize)]
        struct Line<'a> {
            view: &'a str,
            event: &'a str,
            #[serde(skip_serializing_if = "Option::is_none")]
            value: Option<&'a Value>,
        }
        let view = view.into();
        if self.trace.is_on() {
            let value = value.filter(|_| !self.tree.has(view, Flags::SECRET));
            self.trace.write("action", self.now, Line { view: &self.name(view), event, value });
        }
    }

    /// Writes a `scroll` line to the trace, if one is being kept.
    pub fn trace_scroll(&self, view: impl Into<ViewId>, offset: Point) {
        self.trace_zoomed_scroll(view.into(), offset, None);
    }

    pub(crate) fn trace_zoomed_scroll(&self, view: ViewId, offset: Point, zoom: Option<f32>) {
        use crate::base::trace::Rounded;
        #[derive(serde::Serialize)]
        struct Line<'a> {
            view: &'a str,
            x: Rounded,
            y: Rounded,
            #[serde(skip_serializing_if = "Option::is_none")]
            zoom: Option<f64>,
        }
        if self.trace.is_on() {
            let zoom = zoom.map(|zoom| (f64::from(zoom) * 1000.0).round() / 1000.0);
            let line = Line { view: &self.name(view), x: Rounded(offset.x), y: Rounded(offset.y), zoom };
            self.trace.write("scroll", self.now, line);
        }
    }
}

/// For whoever owns the clock and the devices. Handlers must not call these.
impl Window {
    pub(crate) fn new(size: Size, fonts: Fonts, trace: Trace, now: Timestamp) -> Self {
        let tree = Tree::new(size);
        Self {
            chain: Chain::new(tree.root),
            tree,
            touches: Touches::default(),
            gestures: Gestures::default(),
            tasks: Tasks::default(),
            timers: Timers::default(),
            frames: Frames::new(fonts),
            thresholds: Thresholds::default(),
            states: Vec::new(),
            trace,
            now,
            resize_observers: Vec::new(),
        }
    }

    /// `scale` is pixels per point.
    pub(crate) fn resize(&mut self, size: Size, scale: f32) {
        self.frames.scale = scale;
        self.frames.stale = true;
        if size != self.size() {
            self.cancel_touches();
            self.place(self.root(), Rect::at(Point::ZERO, size));
            self.pin_overlays();
            for observer in self.resize_observers.clone() {
                observer.borrow_mut()(self, &());
            }
            self.settle();
        }
    }

    pub(crate) fn handle(&mut self, event: &HidEvent) {
        self.advance(event.time());
        match event {
            HidEvent::Hand(hand) => self.dispatch_hand(hand),
            HidEvent::Key(key) => self.send_key(*key),
            HidEvent::Remote(_, command) => self.dispatch_remote(*command),
            HidEvent::Motion(_, shake) => self.dispatch_shake(*shake),
        }
        self.settle();
    }

    /// Runs what is queued, and then every timer that is due by `time`, each at its own moment.
    pub(crate) fn advance(&mut self, time: Timestamp) {
        self.settle();
        while let Some(due) = self.next_timer().filter(|&due| due <= time) {
            self.now = self.now.max(due);
            self.fire_recognizer_timers();
            self.settle();
            self.fire_next_timer();
            self.settle();
        }
        self.now = self.now.max(time);
    }

    /// When [`Self::advance`] next has something to do.
    pub(crate) fn next_deadline(&self) -> Option<Timestamp> {
        if self.is_settled() { self.next_timer() } else { Some(self.now) }
    }

    fn next_timer(&self) -> Option<Timestamp> {
        [self.timers.next_due(), self.gestures.next_due(), self.next_release()].into_iter().flatten().min()
    }
}
