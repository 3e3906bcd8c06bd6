//! A window with its painter: events in, pixels out. The daemon, apps, replays and tests all run this.

use std::cell::Cell;
use std::rc::Rc;
use std::time::Duration;

use crate::base::bitmap::Bitmap;
use crate::base::time::Timestamp;
use crate::base::trace::Trace;
use crate::draw::text::Fonts;
use crate::geometry::{PixelRect, Size, Viewport};
use crate::hid::HidEvent;
use crate::paint::Painter;
use crate::ui::Window;

/// The display of a replay or a test.
pub(crate) const VIRTUAL_FRAME: Duration = Duration::from_micros(16_667);
/// An animation that never ends must not keep a replay or a test from ending.
const LONGEST_PLAY_OUT: Duration = Duration::from_secs(10);

/// The screen that a scene was written for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Design {
    pub size: Size,
    /// Whether it stands for the same screen the other way up too.
    pub turns: bool,
}

impl Design {
    /// The most by which it can grow and still fit.
    fn zoom(self, screen: Size) -> f32 {
        let Size { width, height } = self.size;
        let is_turned = self.turns && (height > width) != (screen.height > screen.width);
        let (width, height) = if is_turned { (height, width) } else { (width, height) };
        (screen.width / width).min(screen.height / height).clamp(0.125, 8.0)
    }
}

pub(crate) struct Stage {
    window: Window,
    painter: Painter,
    fonts: Fonts,
    /// As the host has it. Events come in its points.
    viewport: Viewport,
    design: Option<Design>,
    /// The same with the design's zoom, as the window and the painter have it.
    zoomed: Viewport,
    trace: Trace,
    next_virtual_frame: Timestamp,
    virtual_time: Rc<Cell<Timestamp>>,
}

impl Stage {
    /// `contact` lines are not written here: that is for whoever accepts the contacts.
    pub fn new(viewport: Viewport, trace: Trace, now: Timestamp) -> Self {
        let fonts = Fonts::new();
        let mut window = Window::new(viewport.scene_size(), fonts.clone(), trace.clone(), now);
        window.resize(viewport.scene_size(), viewport.scale);
        let painter = Painter::new(fonts.clone(), viewport.picture_size(), viewport.scale);
        Self {
            window,
            painter,
            fonts,
            viewport,
            design: None,
            zoomed: viewport,
            trace,
            next_virtual_frame: now,
            virtual_time: Rc::new(Cell::new(now)),
        }
    }

    pub fn window(&self) -> &Window {
        &self.window
    }

    /// Call [`Self::advance`] first, so that timers and animations start from the present.
    pub fn window_mut(&mut self) -> &mut Window {
        &mut self.window
    }

    /// Cancels every touch, and starts again with an empty window.
    pub fn clear(&mut self) {
        self.window.cancel_touches();
        self.window.settle();
        let (now, thresholds) = (self.window.now(), *self.window.thresholds());
        self.trace.conceal_new_contacts(false);
        self.window = Window::new(self.zoomed.scene_size(), self.fonts.clone(), self.trace.clone(), now);
        self.window.set_thresholds(thresholds);
        self.window.resize(self.zoomed.scene_size(), self.zoomed.scale);
        self.invalidate();
    }

    /// Makes the next frame repaint every pixel.
    pub fn invalidate(&mut self) {
        self.painter.invalidate();
    }

    pub fn set_design(&mut self, design: Option<Design>) {
        self.design = design;
        self.resize(self.viewport);
    }

    /// How many of the host's points there are to one of the window's.
    pub fn zoom(&self) -> f32 {
        self.zoomed.scale / self.viewport.scale
    }

    pub fn resize(&mut self, viewport: Viewport) {
        self.viewport = viewport;
        let zoom = self.design.map_or(1.0, |design| design.zoom(viewport.scene_size()));
        let viewport = Viewport { scale: viewport.scale * zoom, ..viewport };
        let old = std::mem::replace(&mut self.zoomed, viewport);
        if (old.picture_size(), old.scale) != (viewport.picture_size(), viewport.scale) {
            self.painter = Painter::new(self.fonts.clone(), viewport.picture_size(), viewport.scale);
            self.window.resize(viewport.scene_size(), viewport.scale);
        }
    }

    /// Fires the timers that were due before the event, and then dispatches it.
    pub fn handle(&mut self, event: &HidEvent) {
        match event {
            HidEvent::Hand(hand) if self.zoomed != self.viewport => {
                self.window.handle(&HidEvent::Hand(hand.scaled(self.zoom().recip())));
            }
            _ => self.window.handle(event),
        }
    }

    pub fn advance(&mut self, now: Timestamp) {
        self.window.advance(now);
    }

    pub fn next_deadline(&self) -> Option<Timestamp> {
        self.window.next_deadline()
    }

    pub fn wants_frame(&self) -> bool {
        self.window.wants_frame()
    }

    /// The upright picture at `now`, and what changed in it since the last call, which may be nothing.
    pub fn render(&mut self, now: Timestamp) -> (&Bitmap, &[PixelRect]) {
        self.painter.paint(self.window.display_list(now));
        (self.painter.bitmap(), self.painter.damage())
    }

    /// The picture as last rendered.
    pub fn bitmap(&self) -> &Bitmap {
        self.painter.bitmap()
    }
}

impl AsMut<Self> for Stage {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}

/// On a virtual clock.
impl Stage {
    /// It moves with the methods below, for what must tell the time without the window at hand.
    pub fn virtual_time(&self) -> Rc<Cell<Timestamp>> {
        self.virtual_time.clone()
    }

    /// Fires timers and renders frames, as the loop would until `time`.
    pub fn play_until(&mut self, time: Timestamp) {
        while self.play_one_before(time) {}
        self.virtual_time.set(time.max(self.window.now()));
        self.advance(time);
    }

    /// Lets time pass until the event, and then traces and dispatches it.
    pub fn play(&mut self, event: &HidEvent) {
        self.play_until(event.time());
        if let HidEvent::Hand(hand) = event {
            self.trace.contacts(hand);
        }
        self.handle(event);
    }

    /// Lets time run on until timers and animations have ended, and renders the last frame.
    pub fn play_out(&mut self) {
        let limit = self.window.now() + LONGEST_PLAY_OUT;
        while self.play_one_before(limit) {}
        self.render(self.window.now());
    }

    fn play_one_before(&mut self, limit: Timestamp) -> bool {
        let frame = self.wants_frame().then(|| self.next_virtual_frame.max(self.window.now()));
        let Some(next) = frame.into_iter().chain(self.next_deadline()).min().filter(|&next| next < limit)
        else {
            return false;
        };
        self.virtual_time.set(next.max(self.window.now()));
        if frame == Some(next) {
            self.next_virtual_frame = next + VIRTUAL_FRAME;
            self.render(next);
        } else {
            self.advance(next);
        }
        true
    }
}
