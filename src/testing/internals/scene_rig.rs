//! A scene file on the daemon's own stage, with its values left to the benchmark.

use std::path::Path;

use crate::base::text_file::TextFile;
use crate::base::time::Timestamp;
use crate::base::trace::Trace;
use crate::base::value::Value;
use crate::geometry::{PixelSize, Viewport};
use crate::paint::stage::Stage;
use crate::scene::{Scene, StagedScene, WallClock};

pub struct SceneRig(StagedScene);

impl SceneRig {
    pub fn new(text: &str, width: u32, height: u32) -> anyhow::Result<Self> {
        let scene = Scene::parse(&TextFile::new("the benchmark's scene", text), Path::new(""))?;
        let viewport = Viewport { panel: PixelSize::new(width, height), ..Viewport::default() };
        let stage = Stage::new(viewport, Trace::off(), Timestamp::ZERO);
        Ok(Self(StagedScene::new(scene, stage, WallClock::Stopped)))
    }

    /// As `ctl set` does.
    pub fn set(&mut self, name: &str, value: Value) -> anyhow::Result<()> {
        self.0.set(name, value).map_err(anyhow::Error::msg)
    }

    /// Does all of a frame that comes before painting.
    pub fn compose(&mut self) {
        self.0.stage_mut().window_mut().display_list(Timestamp::ZERO);
    }

    /// Says whether any pixel had to be painted.
    pub fn paint(&mut self) -> bool {
        !self.0.stage_mut().render(Timestamp::ZERO).1.is_empty()
    }
}
