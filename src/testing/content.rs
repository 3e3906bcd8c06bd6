//! What a harness's window holds. For a scene it does what the loop would, without the world outside.

use crate::base::bitmap::Bitmap;
use crate::base::time::Timestamp;
use crate::hid::HidEvent;
use crate::paint::stage::Stage;
use crate::scene::{SceneFile, StagedScene};

pub(super) enum Content {
    Blank(Stage),
    Scene { scene: StagedScene, last_input: Timestamp },
}

impl Content {
    pub fn with_scene(file: SceneFile, stage: Stage) -> Self {
        let last_input = stage.window().now();
        let mut scene = StagedScene::on_virtual_clock(file.scene, stage);
        scene.open_to_program();
        Self::Scene { scene, last_input }
    }

    pub fn stage(&self) -> &Stage {
        match self {
            Self::Blank(stage) => stage,
            Self::Scene { scene, .. } => scene.stage(),
        }
    }

    pub fn stage_mut(&mut self) -> &mut Stage {
        match self {
            Self::Blank(stage) => stage,
            Self::Scene { scene, .. } => scene.stage_mut(),
        }
    }

    pub fn play_until(&mut self, time: Timestamp) {
        self.lock_if_due_by(time);
        self.stage_mut().play_until(time);
        self.drop_effects();
    }

    pub fn play(&mut self, event: &HidEvent) {
        self.lock_if_due_by(event.time());
        self.stage_mut().play(event);
        if let Self::Scene { scene, last_input } = self {
            *last_input = event.time();
            scene.note_input();
        }
        self.drop_effects();
    }

    pub fn play_out(&mut self) {
        self.stage_mut().play_out();
        self.lock_if_due_by(self.stage().window().now());
        self.drop_effects();
    }

    pub fn picture(&mut self) -> &Bitmap {
        let now = self.stage().window().now();
        if let Self::Scene { scene, .. } = self {
            // They change no layout, so only a frame that is looked at needs them.
            scene.stage_mut().advance(now);
            scene.load_pictures();
        }
        self.stage_mut().render(now).0
    }

    fn lock_if_due_by(&mut self, time: Timestamp) {
        let Self::Scene { scene, last_input } = self else { return };
        let is_open = !scene.is_locked() && scene.stage().window().touches().next().is_none();
        if let Some(due) =
            scene.lock_after().map(|delay| *last_input + delay).filter(|&due| is_open && due <= time)
        {
            scene.stage_mut().play_until(due);
            scene.lock();
        }
    }

    fn drop_effects(&mut self) {
        if let Self::Scene { scene, .. } = self {
            while scene.next_effect().is_some() {}
        }
    }
}
