//! A scene as a Rust program loads it.

use std::fmt;
use std::path::{Path, PathBuf};

use super::{Refusal, Scene};
use crate::base::text_file::TextFile;

/// A scene that has been read and has no mistake in it, for [`App::run_scene`](crate::App::run_scene) or
/// [`Harness::with_scene`](crate::testing::Harness::with_scene).
///
/// The program then works it through the window:
///
/// | to | call |
/// |---|---|
/// | hear a `send` | [`on_send`](crate::ui::Window::on_send) |
/// | read and set a value | [`value`](crate::ui::Window::value), [`set_value`](crate::ui::Window::set_value) |
/// | hear a value change | [`watch_value`](crate::ui::Window::watch_value) |
/// | reach a view by its `id` | [`find`](crate::ui::Window::find) |
/// | run one of its `on_action` lists | [`send_action`](crate::ui::Window::send_action) |
pub struct SceneFile {
    pub(crate) scene: Scene,
    path: Option<PathBuf>,
}

impl SceneFile {
    /// Reads a scene and what it includes. Its relative paths start from its own folder.
    ///
    /// # Errors
    /// If it cannot be read, or has mistakes.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, SceneError> {
        let path = path.as_ref();
        Ok(Self { scene: Scene::load_fully(path).map_err(SceneError)?, path: Some(path.into()) })
    }

    /// Reads a scene from text, such as that of `include_str!`. Its relative paths start from the current folder.
    ///
    /// # Errors
    /// If it has mistakes.
    pub fn parse(text: &str) -> Result<Self, SceneError> {
        let text = TextFile::new("scene", text.trim_start_matches('\u{feff}'));
        let scene = Scene::parse_fully(&text, &std::env::current_dir().unwrap_or_default());
        Ok(Self { scene: scene.map_err(SceneError)?, path: None })
    }
}

impl fmt::Debug for SceneFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SceneFile").field("path", &self.path).finish_non_exhaustive()
    }
}

/// Why a scene does not load. The message is that of `touchchain check`, with each mistake and its line.
#[derive(Clone, thiserror::Error)]
#[error("{0}")]
pub struct SceneError(Refusal);

/// The same as the message, since this is what `unwrap`, or a `main` that returns the error, prints.
impl fmt::Debug for SceneError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
