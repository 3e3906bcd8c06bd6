//! Plays events into a scene on a virtual clock. Nothing leaves the process: no command, no connection.

use crate::bitmap::Bitmap;
use crate::geometry::Viewport;
use crate::hid::HidEvent;
use crate::scene::{Panel, Scene, WallClock};
use crate::stage::Stage;
use crate::time::Timestamp;
use crate::trace::Trace;
use crate::ui::Thresholds;

pub(crate) struct Replay {
    panel: Panel,
}

impl Replay {
    pub fn new(scene: Scene, viewport: Viewport, thresholds: Thresholds, trace: Trace) -> Self {
        let mut stage = Stage::new(viewport, trace, Timestamp::ZERO);
        stage.window_mut().set_thresholds(thresholds);
        Self { panel: Panel::new(scene, stage, WallClock::Stopped) }
    }

    pub fn play(&mut self, events: impl IntoIterator<Item = HidEvent>) {
        for event in events {
            self.panel.stage_mut().play(&event);
            while self.panel.next_effect().is_some() {}
        }
    }

    pub fn picture_at(&mut self, time: Timestamp) -> &Bitmap {
        self.panel.stage_mut().play_until(time);
        self.panel.stage_mut().render(time).0
    }

    /// Lets timers and animations end, and gives the last frame.
    pub fn finish(&mut self) -> &Bitmap {
        self.panel.stage_mut().play_out();
        self.panel.stage().bitmap()
    }
}
