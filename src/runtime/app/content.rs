//! What an app's window holds. It is chosen by type, so a program with no scene links none of a scene's code.

use std::io;

use calloop::LoopHandle;

use super::App;
use crate::base::text_file::Diagnostic;
use crate::base::time::Timestamp;
use crate::paint::stage::Stage;
use crate::runtime::config::Config;
use crate::runtime::wired::ScreenControl;
use crate::ui::Window;

/// What the window starts with.
pub(super) trait Source {
    type Content<S: 'static>: Content;

    fn open<S: 'static>(
        self,
        app: &App,
        config: Result<Config, Diagnostic>,
        handle: &LoopHandle<'static, S>,
        stage: Stage,
    ) -> io::Result<Self::Content<S>>;
}

/// A stage, and whatever works beside it on the loop. Under the daemon there is no `screen`.
#[expect(unused_variables, reason = "the names document the arguments")]
pub(super) trait Content: AsMut<Stage> {
    fn window(&mut self) -> &mut Window {
        self.as_mut().window_mut()
    }

    /// Called before the program builds its views.
    fn start(&mut self, screen: Option<&mut dyn ScreenControl>) {}

    fn note_input(&mut self, time: Timestamp) {}

    fn before_frame(&mut self, screen: Option<&mut dyn ScreenControl>) {}

    /// Says when it next has something to do.
    fn after_frame(&mut self, screen: Option<&mut dyn ScreenControl>) -> Option<Timestamp> {
        None
    }
}

/// An empty window.
pub(super) struct Blank;

impl Source for Blank {
    type Content<S: 'static> = Stage;

    fn open<S: 'static>(
        self,
        _: &App,
        _: Result<Config, Diagnostic>,
        _: &LoopHandle<'static, S>,
        stage: Stage,
    ) -> io::Result<Stage> {
        Ok(stage)
    }
}

impl Content for Stage {}
