//! The flags that `replay` and `explain` share.

use std::path::PathBuf;

use crate::geometry::{PixelSize, Rotation, Viewport};
use crate::runtime::config::Config;
use crate::scene::Scene;

#[derive(clap::Args)]
pub(super) struct Setting {
    /// The scene file [default: the config's, or else the built-in status panel]
    #[arg(long, value_name = "FILE")]
    scene: Option<PathBuf>,
    /// A config file to take the rotation, scale, touch and gesture settings from [default: none]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The panel's own size in pixels
    #[arg(long, value_name = "WxH", default_value_t = PixelSize::DEFAULT_PANEL)]
    size: PixelSize,
    /// Turn picture and touch clockwise: 0, 90, 180 or 270
    #[arg(long, value_name = "DEG")]
    rotate: Option<Rotation>,
}

impl Setting {
    /// It reads nothing that the flags do not name, so the result is the same on any machine.
    pub fn load(&self) -> anyhow::Result<(Config, Scene, Viewport)> {
        let mut config = self.config.as_deref().map(Config::load_stream).transpose()?.unwrap_or_default();
        if self.config.is_none() {
            config.host.input.state_folder = None;
        }
        let scene =
            self.scene.as_ref().or(config.scene.as_ref()).map(|path| Scene::load_fully(path)).transpose()?;
        config.host.display.rotate = self.rotate.or(config.host.display.rotate);
        let viewport = config.host.display.viewport(self.size, Rotation::None);
        Ok((config, scene.unwrap_or_else(Scene::built_in), viewport))
    }
}
