//! `check`: a scene is read, and then shown once with the values that it starts with.

use std::path::Path;

use super::file::{Refusal, Warnings};
use super::{Scene, StagedScene, WallClock};
use crate::base::text_file::{Diagnostic, TextFile};
use crate::base::time::Timestamp;
use crate::base::trace::Trace;
use crate::geometry::{PixelSize, Viewport};
use crate::paint::stage::Stage;

/// What is found in a scene that has no mistake.
#[derive(Debug)]
pub(crate) struct Review {
    pub view_count: usize,
    pub warnings: Vec<Diagnostic>,
}

impl Review {
    /// With no `screen`, it is tried at its `design_size`, or else on the first official display.
    pub fn of_file(path: &Path, screen: Option<PixelSize>) -> Result<Self, Refusal> {
        let mut warnings = Warnings::default();
        Self::of_scene(Scene::load_with(path, &mut warnings)?, warnings, screen)
    }

    #[cfg_attr(
        not(any(test, feature = "internals")),
        expect(dead_code, reason = "for the tests and the fuzzer")
    )]
    pub fn of_text(text: &TextFile, folder: &Path) -> Result<Self, Refusal> {
        let mut warnings = Warnings::default();
        Self::of_scene(Scene::parse_with(text, folder, Some(&mut warnings))?, warnings, None)
    }

    fn of_scene(scene: Scene, mut warnings: Warnings, screen: Option<PixelSize>) -> Result<Self, Refusal> {
        let designed =
            scene.top.design_size.map(|size| PixelSize::new(size.width as u32, size.height as u32));
        let panel = screen.or(designed).unwrap_or(PixelSize::DEFAULT_PANEL);
        let stage = Stage::new(Viewport { panel, ..Viewport::default() }, Trace::off(), Timestamp::ZERO);
        let view_count = scene.view_count();
        let mut staged = StagedScene::on_trial(scene, stage, WallClock::Stopped);
        for (place, cause) in staged.overflows() {
            warnings.add(&place, format!("at {panel}, {cause}"));
        }
        staged.leaking_taps().into_iter().for_each(|(place, cause)| warnings.add(&place, cause));
        Diagnostic::all(staged.take_faults())
            .map_or(Ok(Self { view_count, warnings: warnings.found }), |it| Err(it.into()))
    }
}
