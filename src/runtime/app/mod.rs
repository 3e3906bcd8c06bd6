//! A program with a window, which runs under the daemon or by itself.

mod connection;
mod content;
mod error;
mod handle;
mod scene;
mod standalone;
mod under_shell;

use std::env;
use std::io::{self, ErrorKind};
use std::path::PathBuf;

use calloop::channel::Channel;

use content::{Blank, Source};
pub use error::AppError;
use error::Cause;
pub use handle::AppHandle;
pub(crate) use handle::Inbox;
use handle::Job;

use crate::base::time::Timestamp;
use crate::base::trace::Trace;
use crate::links;
use crate::scene::SceneFile;
use crate::shell::{NAME_VARIABLE, Place};
use crate::ui::Window;

/// Names a file for the app's own trace.
const TRACE_VARIABLE: &str = "TOUCHCHAIN_TRACE";

type PlaceHandler = Box<dyn FnMut(&mut Window, Place)>;

/// Runs a [`Window`] on the screen.
///
/// If the daemon is running, the app gets its input from it, and needs no device permissions. Otherwise it
/// opens the display and the touchscreen itself, as the config file says.
///
/// ```no_run
/// use touchchain::App;
/// use touchchain::widgets::Label;
///
/// App::new("hello").run(|window| {
///     window.add(window.root(), Label::new("Hello"));
/// })?;
/// # Ok::<(), touchchain::AppError>(())
/// ```
pub struct App {
    name: String,
    socket: Option<PathBuf>,
    config: Option<PathBuf>,
    on_place: PlaceHandler,
    handle: AppHandle,
    jobs: Channel<Job>,
}

impl App {
    /// An app that the daemon knows by `name`. One that the daemon starts takes its name from the config.
    pub fn new(name: impl Into<String>) -> Self {
        let (handle, jobs) = AppHandle::new();
        Self { name: name.into(), socket: None, config: None, on_place: Box::new(|_, _| {}), handle, jobs }
    }

    /// Looks for the daemon only at `path`, and not at `TOUCHCHAIN_SOCKET` or the default path.
    #[must_use]
    pub fn socket(self, path: impl Into<PathBuf>) -> Self {
        Self { socket: Some(path.into()), ..self }
    }

    /// Reads the config file at `path`, and not at `TOUCHCHAIN_CONFIG` or the default path.
    #[must_use]
    pub fn config(self, path: impl Into<PathBuf>) -> Self {
        Self { config: Some(path.into()), ..self }
    }

    /// Calls `handler` when the app comes to the front, the first time too, and when it goes to the back.
    #[must_use]
    pub fn on_place(self, handler: impl FnMut(&mut Window, Place) + 'static) -> Self {
        Self { on_place: Box::new(handler), ..self }
    }

    /// A way to reach the window from any thread, and to quit.
    pub fn handle(&self) -> AppHandle {
        self.handle.clone()
    }

    /// Calls `build` once the size of the screen is known, and then runs the window.
    ///
    /// It returns after [`AppHandle::quit`], SIGTERM, SIGINT or SIGHUP. If the daemon stops, the app waits
    /// for it and connects again. Unless a `tracing` subscriber is set, it logs to standard error.
    ///
    /// # Errors
    /// If the daemon turns the app away, or there is neither a daemon nor a free display.
    pub fn run(self, build: impl FnOnce(&mut Window)) -> Result<(), AppError> {
        self.run_from(Blank, build)
    }

    /// The same with a scene in the window. `build` finds its views there and its saved values back, and comes
    /// before any trigger.
    ///
    /// The scene's commands, feeds, saved values and MQTT work as the config file says, under the app's own name.
    ///
    /// # Errors
    /// As for [`Self::run`].
    pub fn run_scene(self, scene: SceneFile, build: impl FnOnce(&mut Window)) -> Result<(), AppError> {
        self.run_from(scene, build)
    }

    fn run_from(mut self, source: impl Source, build: impl FnOnce(&mut Window)) -> Result<(), AppError> {
        crate::base::log::install();
        let trace = open_trace().map_err(AppError::new)?;
        // An app that the daemon started must not take the display from a daemon that is restarting.
        let listed_name = env::var(NAME_VARIABLE).ok();
        let is_launched = listed_name.is_some();
        self.name = listed_name.unwrap_or(self.name);
        let finds_no_daemon =
            |error: &io::Error| matches!(error.kind(), ErrorKind::NotFound | ErrorKind::ConnectionRefused);
        let outcome = match links::connect(self.socket.as_deref()) {
            Ok(stream) => under_shell::run(self, stream, trace, source, build),
            Err(error) if finds_no_daemon(&error) && !is_launched => {
                standalone::run(self, trace, source, build)
            }
            Err(error) => Err(Cause::Explained(error)),
        };
        outcome.map_err(AppError::new)
    }
}

fn open_trace() -> Result<Trace, Cause> {
    let Some(path) = env::var_os(TRACE_VARIABLE) else { return Ok(Trace::off()) };
    Trace::open(path.as_ref(), Timestamp::now()).map_err(Cause::Explained)
}
