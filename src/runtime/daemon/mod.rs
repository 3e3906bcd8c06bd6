//! The daemon: the host, the home scene, the links and the shell, joined on one loop.

mod frames;
mod home;
mod loader;
mod requests;

use std::io;
use std::path::PathBuf;

use calloop::{EventLoop, LoopHandle};

pub(crate) use home::HomeScene;
use loader::Loader;

use crate::base::time::Timestamp;
use crate::base::trace::Trace;
use crate::display::Screen;
use crate::input::Inputs;
use crate::links::{LinkEvent, Links, LinksConfig, Request};
use crate::paint::stage::Stage;
use crate::runtime::config::Config;
use crate::runtime::host::{Host, HostError, HostEvent, Venue, sleep};
use crate::runtime::unanswered::UnansweredInput;
use crate::runtime::wired::WiredScene;
use crate::shell::{self, Shell};

pub(crate) struct Options {
    pub config: Config,
    pub home: HomeScene,
    pub venue: Venue,
    pub socket: Option<PathBuf>,
    pub trace: Trace,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum DaemonError {
    #[error(transparent)]
    Host(#[from] HostError),
    #[error(transparent)]
    Io(#[from] io::Error),
}

struct Daemon {
    home: WiredScene<Self>,
    scene_file: Option<PathBuf>,
    /// Why the file's scene is not the one that shows.
    scene_error: Option<String>,
    /// What the file includes, while it does not load.
    refused_includes: Vec<PathBuf>,
    loader: Loader,
    shell: Shell<Self>,
    host: Host<Self>,
    trace: Trace,
    unanswered: UnansweredInput,
    /// Whether the last frame was an app's.
    showed_app: bool,
}

/// Runs until a signal asks it to stop, or its window is closed.
pub(crate) fn run(options: Options) -> Result<(), DaemonError> {
    let mut event_loop = EventLoop::try_new().map_err(io::Error::from)?;
    let mut daemon = Daemon::new(&event_loop.handle(), options)?;
    let mut outcome = Ok(());
    while outcome.is_ok() && !daemon.host.should_stop() {
        daemon.turn();
        let deadlines = daemon.deadlines();
        outcome = sleep(&mut event_loop, &mut daemon, deadlines);
    }
    daemon.home.links.shut_down();
    Ok(outcome?)
}

impl Daemon {
    fn new(handle: &LoopHandle<'static, Self>, options: Options) -> Result<Self, DaemonError> {
        let Options { config, home, venue, socket, trace } = options;
        let host = Host::new(handle, &config.host, venue, trace.clone())?;
        let links_config = LinksConfig { socket, commands: config.commands, mqtt: config.mqtt };
        let links = Links::new(handle.clone(), links_config, &config.state_folder)?;
        let socket = links.socket_path().map(std::path::absolute).transpose()?;
        let shell =
            Shell::new(handle.clone(), &config.shell, socket, host.viewport()).map_err(io::Error::from)?;

        let now = Timestamp::now();
        let mut stage = Stage::new(host.viewport(), trace.clone(), now);
        stage.window_mut().set_thresholds(config.gestures);
        let file = home.file.as_deref();
        let mut daemon = Self {
            home: WiredScene::new(handle, home.scene, file, stage, links, &config.state_folder)?,
            scene_file: home.file,
            scene_error: None,
            refused_includes: Vec::new(),
            loader: Loader::new(handle)?,
            shell,
            host,
            trace,
            unanswered: UnansweredInput::default(),
            showed_app: false,
        };
        daemon.wire_scene(now);
        if let Some(error) = home.error {
            daemon.reject_scene(error);
        }
        Ok(daemon)
    }

    /// Input comes first, so that it waits for nothing else.
    fn turn(&mut self) {
        self.take_input();
        let now = Timestamp::now();
        self.home.advance(now);
        self.take_loaded_scene(now);
        self.shell.apps.advance(now);
        self.home.lock_if_due(&self.host, now);
        self.settle(now);
        self.take_link_events();

        let now = Timestamp::now();
        self.host.advance(now);
        // Dimming and blanking show in the values.
        self.settle(now);
        self.take_link_events();
        self.home.take_pictures();
        self.draw(now);
        self.home.order_pictures();
        self.rewire_scene();
        self.shell.prepare_to_sleep();
    }

    fn deadlines(&self) -> [Option<Timestamp>; 4] {
        [
            self.host.next_deadline(),
            self.home.scene.stage().next_deadline(),
            self.shell.apps.next_deadline(),
            self.home.lock_deadline(&self.host),
        ]
    }

    fn take_input(&mut self) {
        while let Some(event) = self.host.next_event() {
            match event {
                HostEvent::TimeReached(time) => {
                    self.home.scene.stage_mut().advance(time);
                    self.settle(time);
                    let home_is_secret = self.home.scene.stage().window().is_taking_a_secret();
                    self.trace.conceal_new_contacts(home_is_secret || self.shell.apps.is_taking_a_secret());
                }
                HostEvent::Input(input) => {
                    self.home.note_input(input.time());
                    self.shell.apps.route(&input);
                    self.settle(input.time());
                }
                HostEvent::Resized(viewport) => {
                    self.home.scene.stage_mut().resize(viewport);
                    self.shell.apps.resize(viewport, Timestamp::now());
                }
            }
        }
    }

    fn take_link_events(&mut self) {
        while let Some(event) = self.home.links.next_event() {
            let now = Timestamp::now();
            match event {
                LinkEvent::FileChanged(path) => self.file_changed(&path),
                LinkEvent::App { name, stream } => self.shell.adopt(name, stream, now),
                // It is answered when the scene has been read.
                LinkEvent::Request { client, request: Request::Reload }
                    if self.reload(Some(client)).is_ok() => {}
                LinkEvent::Request { client, request } => {
                    let reply = self.answer(request, now);
                    self.settle(now);
                    self.home.links.reply(client, reply);
                }
                event => self.home.hear(event, &mut self.host, now),
            }
            self.settle(now);
        }
    }

    /// Passes news between the scene, the shell and the host until none has any.
    fn settle(&mut self, now: Timestamp) {
        loop {
            self.home.keep_lock(now);
            self.shell.apps.set_locked(self.home.scene.is_locked(), now);
            if let Some(event) = self.shell.apps.next_event() {
                self.hear_shell(event);
            } else if !self.home.sync_screen_values(&mut self.host, now) {
                let Some(outgoing) = self.home.scene.next_effect() else { return };
                if let Some(app) = self.home.carry_out(outgoing) {
                    self.shell
                        .apps
                        .launch(&app, now)
                        .unwrap_or_else(|error| self.home.report(&error.to_string()));
                }
            }
        }
    }

    fn hear_shell(&mut self, event: shell::Event) {
        match event {
            shell::Event::HomeInput(input) => self.unanswered.deliver(self.home.scene.stage_mut(), &input),
            shell::Event::Trouble(message) => self.home.report(&message),
        }
    }
}

macro_rules! lend {
    ($part:ident: $($field:ident).+) => {
        impl AsMut<$part<Self>> for Daemon {
            fn as_mut(&mut self) -> &mut $part<Self> {
                &mut self.$($field).+
            }
        }
    };
}

lend!(Inputs: host.inputs);
lend!(Screen: host.screen);
lend!(Links: home.links);
lend!(Shell: shell);
