//! Loading the home scene, and loading it again when its file is saved.

use std::path::{Path, PathBuf};

use super::Daemon;
use super::loader::Loaded;
use crate::base::text_file::Diagnostic;
use crate::base::time::Timestamp;
use crate::links::{ClientId, Reply};
use crate::scene::{Refusal, Scene};

/// The scene that the daemon starts with.
pub(crate) struct HomeScene {
    pub(super) scene: Scene,
    pub(super) file: Option<PathBuf>,
    pub(super) error: Option<Refusal>,
}

impl HomeScene {
    pub fn built_in(scene: Scene) -> Self {
        Self { scene, file: None, error: None }
    }

    pub fn load(file: PathBuf) -> Result<Self, Refusal> {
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
        self.home.wire(&mut self.host, now);
        self.watch_files();
        self.settle(now);
        self.home.report_values();
    }

    /// Follows views that have come or gone since.
    pub(super) fn rewire_scene(&mut self) {
        self.home.rewire();
        if self.home.scene.has_new_files() {
            self.watch_files();
        }
    }

    fn watch_files(&mut self) {
        let own = self.scene_file.iter().chain(&self.refused_includes).cloned();
        self.home.links.watch_files(own.chain(self.home.scene.watched_files()));
    }

    pub(super) fn file_changed(&mut self, path: &Path) {
        let mut parts =
            self.scene_file.iter().chain(&self.refused_includes).chain(self.home.scene.includes());
        if parts.any(|part| part == path) {
            let _ = self.reload(None);
        } else {
            self.home.scene.file_changed(path);
        }
    }

    /// The client is answered when the scene has been read.
    pub(super) fn reload(&mut self, client: Option<ClientId>) -> Result<(), String> {
        let file = self.scene_file.as_ref().ok_or("the scene is built in, so there is no file to reload")?;
        self.loader.ask(file, client);
        Ok(())
    }

    pub(super) fn take_loaded_scene(&mut self, now: Timestamp) {
        let Some(file) = self.scene_file.clone() else { return };
        if let Some((loaded, clients)) = self.loader.finished(&file) {
            let outcome = self.replace_scene(loaded, &file, now);
            clients
                .into_iter()
                .for_each(|client| self.home.links.reply(client, outcome.clone().map(|()| Reply::Done)));
        }
    }

    /// A broken file leaves the old scene in place.
    fn replace_scene(&mut self, loaded: Loaded, file: &Path, now: Timestamp) -> Result<(), String> {
        let name = file.display().to_string();
        let emptiness =
            || Diagnostic::in_file(&name, "the file is empty, so the scene before it stays").into();
        match loaded.and_then(|scene| if scene.is_blank() { Err(emptiness()) } else { Ok(scene) }) {
            Ok(scene) => {
                tracing::info!("reloaded {name}");
                (self.scene_error, self.refused_includes) = (None, Vec::new());
                self.home.scene.reload(scene);
                self.wire_scene(now);
                Ok(())
            }
            Err(refusal) => Err(self.reject_scene(refusal)),
        }
    }

    pub(super) fn reject_scene(&mut self, refusal: Refusal) -> String {
        let error = refusal.to_string();
        tracing::error!("{error}");
        // The third line is a caret, which would not line up in the screen's font.
        self.home.scene.show_error(&error.lines().take(2).collect::<Vec<_>>().join("\n"));
        if std::mem::replace(&mut self.refused_includes, refusal.includes) != self.refused_includes {
            self.watch_files();
        }
        self.scene_error.insert(error).clone()
    }
}
