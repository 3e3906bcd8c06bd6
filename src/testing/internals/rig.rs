//! The daemon's own stage and copy-out, with the clock and the devices left to the benchmark.

use crate::base::time::Timestamp;
use crate::base::trace::Trace;
use crate::display::copy::{Layout, PixelFormat, copy};
use crate::geometry::{PixelSize, Rotation, Viewport};
use crate::hid::HidEvent;
use crate::paint::stage::Stage;
use crate::ui::Window;

pub struct Rig {
    stage: Stage,
    rotation: Rotation,
    layout: Layout,
}

impl Rig {
    /// An upright picture on a panel of this size.
    pub fn new(width: u32, height: u32) -> Self {
        Self::with_rotation(PixelSize::new(width, height), Rotation::None)
    }

    /// A picture that is turned a quarter on a panel of this size.
    pub fn turned(width: u32, height: u32) -> Self {
        Self::with_rotation(PixelSize::new(width, height), Rotation::Quarter)
    }

    fn with_rotation(panel: PixelSize, rotation: Rotation) -> Self {
        let stage = Stage::new(Viewport { panel, rotation, scale: 1.0 }, Trace::off(), Timestamp::ZERO);
        let layout = Layout { size: panel, pitch: panel.width as usize * 4, format: PixelFormat::Xrgb8888 };
        Self { stage, rotation, layout }
    }

    pub fn window(&mut self) -> &mut Window {
        self.stage.window_mut()
    }

    pub fn handle(&mut self, event: &HidEvent) {
        self.stage.handle(event);
    }

    /// Makes the next frame repaint every pixel.
    pub fn invalidate(&mut self) {
        self.stage.invalidate();
    }

    pub fn render(&mut self, now: Timestamp) {
        self.stage.render(now);
    }

    /// Renders, and copies what changed into a panel's memory.
    pub fn present(&mut self, now: Timestamp, memory: &mut [u8]) {
        let (picture, damage) = self.stage.render(now);
        for &area in damage {
            copy(picture, area, self.rotation, self.layout, memory);
        }
    }

    /// The upright picture, as XRGB8888.
    pub fn pixels(&self) -> &[u32] {
        self.stage.bitmap().pixels()
    }
}
