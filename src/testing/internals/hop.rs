//! One window run twice: on the caller's thread, and as an app behind the shell.

use std::io::{self, BufRead, BufReader};
use std::os::unix::net::UnixListener;
use std::path::Path;
use std::thread;
use std::time::Duration;

use calloop::EventLoop;

use crate::base::time::Timestamp;
use crate::base::trace::Trace;
use crate::geometry::{PixelSize, Viewport};
use crate::hid::HidEvent;
use crate::paint::stage::Stage;
use crate::shell::{Shell, ShellConfig};
use crate::ui::Window;
use crate::{App, AppHandle};

const PATIENCE: Duration = Duration::from_secs(10);

struct State(Shell<State>);

impl AsMut<Shell<Self>> for State {
    fn as_mut(&mut self) -> &mut Shell<Self> {
        &mut self.0
    }
}

/// Both ways from an input event to a picture that is ready for the display.
pub struct Hop {
    stage: Stage,
    state: State,
    event_loop: EventLoop<'static, State>,
    app: AppHandle,
}

impl Hop {
    /// The app runs on a thread of its own, and connects through `socket`, which must not exist yet.
    pub fn new(width: u32, height: u32, socket: &Path, build: fn(&mut Window)) -> io::Result<Self> {
        let viewport = Viewport { panel: PixelSize::new(width, height), ..Viewport::default() };
        let mut stage = Stage::new(viewport, Trace::off(), Timestamp::now());
        build(stage.window_mut());
        stage.render(Timestamp::now());

        let (listener, socket) = (UnixListener::bind(socket)?, socket.to_owned());
        let (handles, handle) = std::sync::mpsc::channel();
        thread::spawn(move || {
            let app = App::new("hop").socket(socket);
            let _ = handles.send(app.handle());
            app.run(build)
        });
        let app = handle.recv().map_err(io::Error::other)?;
        let (stream, _) = listener.accept()?;
        BufReader::new(&stream).read_line(&mut String::new())?;

        let event_loop = EventLoop::try_new()?;
        let mut shell = Shell::new(event_loop.handle(), &ShellConfig::default(), None, viewport)?;
        shell.adopt("hop".into(), stream, Timestamp::now());
        shell.apps.ask_for_frame();
        let mut hop = Self { stage, state: State(shell), event_loop, app };
        hop.wait_for_frame()?;
        Ok(hop)
    }

    /// Handles and draws here, as the daemon does for home. Returns the picture.
    pub fn at_home(&mut self, event: &HidEvent) -> &[u32] {
        self.stage.handle(event);
        self.stage.render(Timestamp::now()).0.pixels()
    }

    /// Lets the app draw once more, as the daemon does when the display is ready.
    pub fn ask_for_frame(&mut self) {
        self.state.0.apps.ask_for_frame();
    }

    /// Sends the event to the app, and returns the daemon's copy of the frame that answers it.
    pub fn through_app(&mut self, event: &HidEvent) -> io::Result<&[u32]> {
        self.state.0.apps.route(event);
        self.wait_for_frame()
    }

    fn wait_for_frame(&mut self) -> io::Result<&[u32]> {
        let give_up = Timestamp::now() + PATIENCE;
        while !self.state.0.apps.awaits_draw() && Timestamp::now() < give_up {
            self.state.0.prepare_to_sleep();
            self.event_loop.dispatch(PATIENCE, &mut self.state)?;
            self.state.0.apps.advance(Timestamp::now());
        }
        let apps = &mut self.state.0.apps;
        let update = apps.awaits_draw().then(|| apps.take_update()).flatten();
        update.map(|update| update.bitmap.pixels()).ok_or_else(|| io::Error::other("the app sent no frame"))
    }
}

impl Drop for Hop {
    fn drop(&mut self) {
        self.app.quit();
    }
}
