//! A window with its painter: events in, pixels out. The daemon, apps, replays and tests all run this.

use std::time::Duration;

use crate::base::bitmap::Bitmap;
use crate::base::time::Timestamp;
use crate::base::trace::Trace;
use crate::draw::text::Fonts;
use crate::geometry::{PixelRect, Viewport};
use crate::hid::HidEvent;
use crate::paint::Painter;
use crate::ui::Window;

/// The display of a replay or a test.
pub(crate) const VIRTUAL_FRAME: Duration = Duration::from_micros(16_667);
/// An animation that never ends must not keep a replay or a test from ending.
const LONGEST_PLAY_OUT: Duration = Duration::from_secs(10);

pub(crate) struct Stage {
    window: Window,
    painter: Painter,
    fonts: Fonts,
    viewport: Viewport,
    trace: Trace,
    next_virtual_frame: Timestamp,
}

impl Stage {
    /// `contact` lines are not written here: that is for whoever accepts the contacts.
    pub fn new(viewport: Viewport, trace: Trace, now: Timestamp) -> Self {
        let fonts = Fonts::new();
        let mut window = Window::new(viewport.scene_size(), fonts.clone(), trace.clone(), now);
        window.resize(viewport.scene_size(), viewport.scale);
        let painter = Painter::new(fonts.clone(), viewport.picture_size(), viewport.scale);
        Self { window, painter, fonts, viewport, trace, next_virtual_frame: now }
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
        self.window = Window::new(self.viewport.scene_size(), self.fonts.clone(), self.trace.clone(), now);
        self.window.set_thresholds(thresholds);
        self.window.resize(self.viewport.scene_size(), self.viewport.scale);
        self.invalidate();
    }

    /// Makes the next frame repaint every pixel.
    pub fn invalidate(&mut self) {
        self.painter.invalidate();
    }

    pub fn resize(&mut self, viewport: Viewport) {
        let old = std::mem::replace(&mut self.viewport, viewport);
        if (old.picture_size(), old.scale) != (viewport.picture_size(), viewport.scale) {
            self.painter = Painter::new(self.fonts.clone(), viewport.picture_size(), viewport.scale);
            self.window.resize(viewport.scene_size(), viewport.scale);
        }
    }

    /// Fires the timers that were due before the event, and then dispatches it.
    pub fn handle(&mut self, event: &HidEvent) {
        self.window.handle(event);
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

/// On a virtual clock.
impl Stage {
    /// Fires timers and renders frames, as the loop would until `time`.
    pub fn play_until(&mut self, time: Timestamp) {
        while self.play_one_before(time) {}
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
        if frame == Some(next) {
            self.next_virtual_frame = next + VIRTUAL_FRAME;
            self.render(next);
        } else {
            self.advance(next);
        }
        true
    }
}
