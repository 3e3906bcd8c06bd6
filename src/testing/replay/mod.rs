//! Plays events into a scene on a virtual clock. Nothing leaves the process: no command, no connection.

mod story;

pub(crate) use story::story;

use crate::base::bitmap::Bitmap;
use crate::base::time::Timestamp;
use crate::base::trace::Trace;
use crate::geometry::Viewport;
use crate::input::Decoded;
use crate::paint::stage::Stage;
use crate::scene::{Scene, StagedScene, WallClock};
use crate::ui::Thresholds;

pub(crate) struct Replay {
    scene: StagedScene,
    trace: Trace,
}

impl Replay {
    pub fn new(scene: Scene, viewport: Viewport, thresholds: Thresholds, trace: Trace) -> Self {
        let mut stage = Stage::new(viewport, trace.clone(), Timestamp::ZERO);
        stage.window_mut().set_thresholds(thresholds);
        Self { scene: StagedScene::new(scene, stage, WallClock::Stopped), trace }
    }

    pub fn scene(&mut self) -> &mut StagedScene {
        &mut self.scene
    }

    pub fn play(&mut self, input: impl IntoIterator<Item = Decoded>) {
        for decoded in input {
            let stage = self.scene.stage_mut();
            stage.play_until(decoded.time());
            decoded.trace(&self.trace);
            if let Some(event) = decoded.into_event() {
                stage.handle(&event);
            }
            while self.scene.next_effect().is_some() {}
        }
    }

    pub fn picture_at(&mut self, time: Timestamp) -> &Bitmap {
        self.scene.stage_mut().play_until(time);
        self.scene.load_pictures();
        self.scene.stage_mut().render(time).0
    }

    /// Lets timers and animations end, and gives the last frame.
    pub fn finish(&mut self) -> &Bitmap {
        self.scene.stage_mut().play_out();
        // They change no layout, so only a frame that is looked at needs them.
        self.scene.load_pictures();
        let stage = self.scene.stage_mut();
        stage.render(stage.window().now()).0
    }
}
