//! The daemon: the host, the home scene, the links and the shell, joined on one loop.

mod frames;
mod home;
mod loader;
mod lock_file;
mod pictures;
mod requests;
mod values;
mod wall_clock;

use std::io;
use std::path::PathBuf;

use calloop::{EventLoop, LoopHandle};

pub(crate) use home::HomeScene;
use loader::Loader;
use lock_file::LockFile;

use crate::base::time::Timestamp;
use crate::base::trace::Trace;
use crate::base::wiring::builtin;
use crate::display::Screen;
use crate::input::Inputs;
use crate::links::{LinkEvent, Links, LinksConfig, Request};
use crate::paint::stage::Stage;
use crate::runtime::config::Config;
use crate::runtime::host::{Host, HostError, HostEvent, Venue, sleep};
use crate::runtime::unanswered::UnansweredInput;
use crate::scene::{Broker, StagedScene, WallClock};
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
    scene: StagedScene,
    scene_file: Option<PathBuf>,
    /// Why the file's scene is not the one that shows.
    scene_error: Option<String>,
    /// What the file includes, while it does not load.
    refused_includes: Vec<PathBuf>,
    loader: Loader,
    /// None for a built-in scene, which must not disturb what a real one left.
    lock_file: Option<LockFile>,
    screen_values: values::LastSeen,
    /// Whether the time of day has jumped since the last turn.
    clocks_are_stale: bool,
    shell: Shell<Self>,
    links: Links<Self>,
    decoder: pictures::Decoder,
    host: Host<Self>,
    trace: Trace,
    last_input: Timestamp,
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
    daemon.links.shut_down();
    Ok(outcome?)
}

impl Daemon {
    fn new(handle: &LoopHandle<'static, Self>, options: Options) -> Result<Self, DaemonError> {
        let Options { config, home, venue, socket, trace } = options;
        let host = Host::new(handle, &config.host, venue, trace.clone())?;
        let broker = if config.mqtt.is_some() { Broker::Configured } else { Broker::None };
        let links_config = LinksConfig { socket, commands: config.commands, mqtt: config.mqtt };
        let links = Links::new(handle.clone(), links_config, &config.state_folder)?;
        let socket = links.socket_path().map(std::path::absolute).transpose()?;
        let shell =
            Shell::new(handle.clone(), &config.shell, socket, host.viewport()).map_err(io::Error::from)?;

        // Before the clocks first read the time, so that no jump falls between.
        wall_clock::watch(handle, |daemon| daemon.clocks_are_stale = true);

        let now = Timestamp::now();
        let mut stage = Stage::new(host.viewport(), trace.clone(), now);
        stage.window_mut().set_thresholds(config.gestures);
        let mut scene = StagedScene::new(home.scene, stage, WallClock::System);
        scene.set_broker(broker);
        let lock_file = home.file.as_ref().map(|file| {
            LockFile::open(&config.state_folder, file, now, |policy| scene.may_have_lock(policy))
        });
        if let Some(saved) = lock_file.as_ref().and_then(LockFile::state) {
            scene.resume_lock(saved.clone());
        }
        let mut daemon = Self {
            scene,
            lock_file,
            scene_file: home.file,
            scene_error: None,
            refused_includes: Vec::new(),
            loader: Loader::new(handle)?,
            screen_values: values::LastSeen::default(),
            clocks_are_stale: false,
            shell,
            links,
            decoder: pictures::Decoder::new(handle)?,
            host,
            trace,
            last_input: now,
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
        self.scene.stage_mut().advance(now);
        if std::mem::take(&mut self.clocks_are_stale) {
            self.scene.reset_clocks();
        }
        self.take_loaded_scene(now);
        self.shell.apps.advance(now);
        if self.lock_deadline().is_some_and(|due| due <= now) {
            self.last_input = now;
            self.scene.lock();
        }
        self.settle(now);
        self.take_link_events();

        let now = Timestamp::now();
        self.host.advance(now);
        // Dimming and blanking show in the values.
        self.settle(now);
        self.take_link_events();
        self.take_pictures();
        self.draw(now);
        self.order_pictures();
        self.rewire_scene();
        self.shell.prepare_to_sleep();
    }

    fn deadlines(&self) -> [Option<Timestamp>; 4] {
        [
            self.host.next_deadline(),
            self.scene.stage().next_deadline(),
            self.shell.apps.next_deadline(),
            self.lock_deadline(),
        ]
    }

    fn lock_deadline(&self) -> Option<Timestamp> {
        let delay = self.scene.lock_after().filter(|_| !self.scene.is_locked() && !self.host.is_touched())?;
        Some(self.last_input + delay)
    }

    fn take_input(&mut self) {
        while let Some(event) = self.host.next_event() {
            match event {
                HostEvent::TimeReached(time) => {
                    self.scene.stage_mut().advance(time);
                    self.settle(time);
                    let home_is_secret = self.scene.stage().window().is_taking_a_secret();
                    self.trace.conceal_new_contacts(home_is_secret || self.shell.apps.is_taking_a_secret());
                }
                HostEvent::Input(input) => {
                    self.last_input = input.time();
                    self.scene.note_input();
                    self.shell.apps.route(&input);
                    self.settle(input.time());
                }
                HostEvent::Resized(viewport) => {
                    self.scene.stage_mut().resize(viewport);
                    self.shell.apps.resize(viewport, Timestamp::now());
                }
            }
        }
    }

    fn take_link_events(&mut self) {
        while let Some(event) = self.links.next_event() {
            let (now, mut outcome) = (Timestamp::now(), Ok(()));
            match event {
                LinkEvent::Value { name, value, is_live: true } if !builtin::ALL.contains(&&*name) => {
                    outcome = self.scene.take_message(&name, value);
                }
                LinkEvent::Value { name, value, .. } => outcome = self.take_reading(&name, Some(value), now),
                LinkEvent::Unknown { name } => outcome = self.take_reading(&name, None, now),
                LinkEvent::Set { name, value } => outcome = self.ask_to_set(&name, value, now),
                LinkEvent::Press { view } => {
                    self.scene.press(&view);
                    self.wake_for_question(now);
                }
                LinkEvent::Undelivered { name } => self.scene.take_back(&name),
                LinkEvent::Failed(message) => self.scene.notify(&message),
                LinkEvent::FileChanged(path) => self.file_changed(&path),
                LinkEvent::App { name, stream } => self.shell.adopt(name, stream, now),
                // It is answered when the scene has been read.
                LinkEvent::Request { client, request: Request::Reload }
                    if self.reload(Some(client)).is_ok() => {}
                LinkEvent::Request { client, request } => {
                    let reply = self.answer(request, now);
                    self.settle(now);
                    self.links.reply(client, reply);
                }
            }
            outcome.unwrap_or_else(|error| self.report(&error));
            self.settle(now);
        }
    }

    /// Passes news between the scene, the shell and the host until none has any.
    fn settle(&mut self, now: Timestamp) {
        loop {
            let kept = self.lock_file.as_mut().map(|file| file.keep(self.scene.lock_state().as_ref(), now));
            kept.unwrap_or(Ok(())).unwrap_or_else(|error| self.report(&error));
            self.shell.apps.set_locked(self.scene.is_locked(), now);
            if let Some(event) = self.shell.apps.next_event() {
                self.hear_shell(event);
            } else if !self.sync_screen_values(now) {
                let Some(outgoing) = self.scene.next_effect() else { return };
                self.carry_out(outgoing, now);
            }
        }
    }

    fn hear_shell(&mut self, event: shell::Event) {
        match event {
            shell::Event::HomeInput(input) => self.unanswered.deliver(self.scene.stage_mut(), &input),
            shell::Event::Trouble(message) => self.report(&message),
        }
    }

    fn report(&mut self, trouble: &str) {
        tracing::warn!("{trouble}");
        self.scene.notify(trouble);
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
lend!(Links: links);
lend!(Shell: shell);
