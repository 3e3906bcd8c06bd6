//! Loading the home scene, and loading it again when its file is saved.

use std::path::{Path, PathBuf};

use super::Daemon;
use crate::base::text_file::Diagnostic;
use crate::base::time::Timestamp;
use crate::scene::Scene;

/// The scene that the daemon starts with.
pub(crate) struct HomeScene {
    pub(super) scene: Scene,
    pub(super) file: Option<PathBuf>,
    pub(super) error: Option<Diagnostic>,
}

impl HomeScene {
    pub fn built_in(scene: Scene) -> Self {
        Self { scene, file: None, error: None }
    }

    pub fn load(file: PathBuf) -> Result<Self, Diagnostic> {
        Ok(Self { scene: Scene::load(&file)?, file: Some(file), error: None })
    }

    /// For a panel with nobody at a terminal: a broken file gives an empty scene that shows the error.
    pub fn load_or_show_error(file: PathBuf) -> Self {
        Self::load(file.clone()).unwrap_or_else(|error| Self {
            scene: Scene::stand_in_for(&file),
            file: Some(file),
            error: Some(error),
        })
    }
}

impl Daemon {
    /// Connects a scene that has just loaded to the world outside.
    pub(super) fn wire_scene(&mut self, now: Timestamp) {
        self.links.rewire(self.scene.wiring());
        self.links.watch_files(self.scene_file.iter().cloned().chain(self.scene.watched_files()));
        self.restore_values(now);
        self.settle(now);
        self.links.report_values(self.scene.values());
    }

    pub(super) fn file_changed(&mut self, path: &Path, now: Timestamp) {
        if self.scene_file.as_deref() == Some(path) {
            // The error is on the screen and in the log.
            let _ = self.reload(now);
        } else {
            self.picture_changed(path);
        }
    }

    /// A broken file leaves the old scene in place.
    pub(super) fn reload(&mut self, now: Timestamp) -> Result<(), String> {
        let file = self.scene_file.as_ref().ok_or("the scene is built in, so there is no file to reload")?;
        match Scene::load(file) {
            Ok(scene) if scene.is_blank() => Err(self.reject_scene(&Diagnostic::in_file(
                &file.display().to_string(),
                "the file is empty, so the scene before it stays",
            ))),
            Ok(scene) => {
                tracing::info!("reloaded {}", file.display());
                self.scene_error = None;
                self.scene.reload(scene);
                self.wire_scene(now);
                Ok(())
            }
            Err(error) => Err(self.reject_scene(&error)),
        }
    }

    pub(super) fn reject_scene(&mut self, error: &Diagnostic) -> String {
        tracing::error!("{error}");
        // The third line is a caret, which would not line up in the screen's font.
        let lines: Vec<&str> = self.scene_error.insert(error.to_string()).lines().take(2).collect();
        self.scene.show_error(&lines.join("\n"));
        error.to_string()
    }
}
