//! A scene's ties to the world outside: the control socket, commands, feeds, saved values, watched files
//! and MQTT. It knows a scene only by its [`Wiring`].

mod budget;
mod commands;
mod control;
mod event;
mod feeds;
mod files;
mod mqtt;
mod poller;
mod pool;
mod process;
#[cfg(test)]
mod rig;
mod saved;

use std::cell::Cell;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use calloop::generic::Generic;
use calloop::{Interest, LoopHandle, Mode, PostAction, RegistrationToken};

use commands::Commands;
pub(crate) use commands::CommandsConfig;
pub(crate) use control::{Client, ClientId, Reply, Request, connect};
use control::{Notice, Server};
use event::Events;
pub(crate) use event::LinkEvent;
use feeds::Feeds;
use files::FileWatch;
use mqtt::Mqtt;
pub(crate) use mqtt::MqttConfig;
use poller::{Owner, Poller};
use saved::SavedValues;

pub(crate) use crate::base::child::SOCKET_VARIABLE;
use crate::base::time::Timestamp;
use crate::base::value::Value;
use crate::base::wiring::{Effect, FeedSource, Origin, Outgoing, Wiring, builtin};

/// The parts of the daemon's settings that concern the links.
#[derive(Clone, Debug, Default)]
pub(crate) struct LinksConfig {
    /// Where the daemon listens. Without it, the first default path that works is used.
    pub socket: Option<PathBuf>,
    pub commands: CommandsConfig,
    pub mqtt: Option<MqttConfig>,
}

enum Clock {
    System,
    #[cfg(test)]
    StoppedAt(Timestamp),
}

impl Clock {
    fn now(&self) -> Timestamp {
        match *self {
            Self::System => Timestamp::now(),
            #[cfg(test)]
            Self::StoppedAt(time) => time,
        }
    }
}

/// All the links, as one source on the loop. It passes each call to those that it concerns, and keeps the timer
/// set for the earliest of them.
pub(crate) struct Links<S: 'static> {
    handle: LoopHandle<'static, S>,
    source: RegistrationToken,
    /// Set by the loop for an app, whose links are not in the loop's state.
    has_work: Rc<Cell<bool>>,
    clock: Clock,
    poller: Rc<Poller>,
    events: Events,
    server: Server,
    commands: Commands,
    feeds: Feeds,
    saved: SavedValues,
    files: FileWatch,
    mqtt: Option<Mqtt>,
}

impl<S: AsMut<Self> + 'static> Links<S> {
    /// Fails if a socket was asked for by path and cannot be had.
    pub fn new(handle: LoopHandle<'static, S>, config: LinksConfig, state_folder: &Path) -> io::Result<Self> {
        let poller = Rc::new(Poller::new()?);
        let server = Server::new(config.socket.as_deref(), poller.clone())?;
        let config = LinksConfig { socket: server.path().map(Path::to_owned), ..config };
        Self::open(handle, config, state_folder, poller, server, |state, _| state.as_mut().pump())
    }
}

impl<S> Links<S> {
    /// With no control socket. The config's is the daemon's, which commands are told of.
    pub fn for_app(
        handle: LoopHandle<'static, S>,
        config: LinksConfig,
        state_folder: &Path,
    ) -> io::Result<Self> {
        let poller = Rc::new(Poller::new()?);
        let server = Server::without_socket(poller.clone());
        Self::open(handle, config, state_folder, poller, server, |_, has_work| has_work.set(true))
    }

    fn open(
        handle: LoopHandle<'static, S>,
        config: LinksConfig,
        state_folder: &Path,
        poller: Rc<Poller>,
        server: Server,
        on_work: fn(&mut S, &Cell<bool>),
    ) -> io::Result<Self> {
        let mut events = Events::default();
        events.value(builtin::ONLINE, false.into());
        let socket = config.socket.map(std::path::absolute).transpose()?;
        let has_work = Rc::new(Cell::new(false));
        let flag = has_work.clone();
        let commands = Commands::new(config.commands, socket, poller.bell())?;
        let source = handle
            .insert_source(Generic::new(poller.clone(), Interest::READ, Mode::Level), move |_, _, state| {
                on_work(state, &flag);
                Ok(PostAction::Continue)
            })
            .map_err(|error| io::Error::other(error.error))?;
        Ok(Self {
            feeds: Feeds::new(commands.runner(), config.commands.max_running(), poller.bell()),
            saved: SavedValues::load(state_folder, poller.bell(), &mut events),
            files: FileWatch::new(&poller),
            mqtt: config.mqtt.map(|config| Mqtt::new(config, poller.bell())),
            handle,
            source,
            has_work,
            clock: Clock::System,
            poller,
            events,
            server,
            commands,
        })
    }

    /// Where the control socket is, unless no default path could be used.
    pub fn socket_path(&self) -> Option<&Path> {
        self.server.path()
    }

    pub fn has_broker(&self) -> bool {
        self.mqtt.is_some()
    }

    /// Every value that was ever marked to persist, as it last stood.
    pub fn saved_values(&self) -> Vec<(String, Value)> {
        self.saved.all()
    }

    /// Follows a scene that has just loaded. Feeds that did not change carry on.
    pub fn rewire(&mut self, wiring: &Wiring) {
        self.feeds.rewire(&wiring.feeds, self.clock.now());
        self.saved.rewire(&wiring.persistent);
        match &mut self.mqtt {
            Some(mqtt) => mqtt.rewire(wiring, &mut self.events),
            None if wiring.feeds.iter().any(|feed| matches!(feed.source, FeedSource::Mqtt { .. })) => {
                tracing::warn!("the scene reads MQTT topics, but the config file has no [mqtt] section");
            }
            None => {}
        }
        self.set_timer();
    }

    /// Tells the broker how values stand after a `rewire`. Unlike a change, this is not saved or streamed.
    pub fn report_values(&mut self, values: impl IntoIterator<Item = (String, Value)>) {
        if let Some(mqtt) = &mut self.mqtt {
            values.into_iter().for_each(|(name, value)| mqtt.report(&name, Some(&value)));
        }
        self.set_timer();
    }

    /// Carries out any effect but `Launch`, which is for the shell.
    pub fn perform(&mut self, outgoing: Outgoing) {
        let now = self.clock.now();
        match outgoing.effect {
            Effect::Run { ref argv, lane } => {
                self.commands.run(argv.clone(), lane, outgoing, &mut self.events)
            }
            Effect::Publish { ref topic, ref payload, retain } => {
                let sent = match &self.mqtt {
                    Some(mqtt) => mqtt.publish(topic, payload.clone(), retain),
                    None => Err("the config file has no [mqtt] section".into()),
                };
                if let Err(why) = sent {
                    let message = format!("not published: {why} (topic `{topic}`)");
                    self.events.fail_with(outgoing, &message);
                }
            }
            Effect::Launch { .. } => {}
            Effect::Sent { action, view, value, origin } => {
                self.server.broadcast(
                    &Notice::Action {
                        action: &action,
                        view: &view,
                        value: value.as_ref(),
                        origin: (origin == Origin::Outside).then(|| origin.into()),
                    },
                    now,
                );
            }
            Effect::Tapped { view, origin } => {
                self.mqtt.iter().for_each(|mqtt| mqtt.report_tap(&view, origin));
            }
            Effect::Unknown { name } => {
                self.server.broadcast(&Notice::Unknown { name: &name }, now);
                self.mqtt.iter_mut().for_each(|mqtt| mqtt.report(&name, None));
                self.saved.forget(&name, now);
            }
            Effect::Changed { name, value, origin } => {
                self.server
                    .broadcast(&Notice::Value { name: &name, value: &value, origin: origin.into() }, now);
                self.mqtt.iter_mut().for_each(|mqtt| mqtt.report(&name, Some(&value)));
                if !outgoing.is_on_trial {
                    self.saved.note(name, value, origin, now);
                }
            }
        }
        self.set_timer();
    }

    /// Saves those of these values that persist, and tells nobody.
    pub fn keep_values(&mut self, values: Vec<(String, Value)>) {
        let now = self.clock.now();
        values.into_iter().for_each(|(name, value)| self.saved.note(name, value, Origin::Local, now));
        self.set_timer();
    }

    /// Replaces the set of files whose changes are reported. They need not exist yet.
    pub fn watch_files(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        self.files.watch(paths);
        self.set_timer();
    }

    /// Answers a request. Its client is not heard again until then.
    pub fn reply(&mut self, client: ClientId, reply: Result<Reply, String>) {
        self.server.reply(client, reply, self.clock.now());
        self.set_timer();
    }

    pub fn next_event(&mut self) -> Option<LinkEvent> {
        if self.has_work.take() {
            self.pump();
        }
        self.events.pop()
    }

    /// Saves values, takes leave of the broker and ends commands. It waits, for a few seconds at worst.
    pub fn shut_down(&mut self) {
        self.server.shut_down();
        self.saved.flush();
        if let Some(mqtt) = self.mqtt.take() {
            mqtt.shut_down();
        }
        self.feeds.rewire(&[], Timestamp::ZERO);
        self.commands.shut_down();
        self.set_timer();
    }

    /// Does a bounded share of the work that is ready. If some is left, the poller stays readable.
    fn pump(&mut self) {
        let now = self.clock.now();
        for (owner, readiness) in self.poller.ready() {
            match owner {
                Owner::Timer | Owner::Bell => {}
                Owner::Files => self.files.read(now),
                Owner::Listener => self.server.accept(now),
                Owner::Client(client) => self.server.notice_readiness(client, readiness),
            }
        }
        self.server.pump(now, &mut self.events);
        self.commands.pump(&mut self.events);
        self.feeds.pump(now, &mut self.events);
        self.saved.pump(now, &mut self.events);
        self.files.pump(now, &mut self.events);
        if let Some(mqtt) = &mut self.mqtt {
            mqtt.pump(now, &mut self.events);
        }
        self.set_timer();
    }

    fn deadline(&self) -> Option<Timestamp> {
        let mqtt = self.mqtt.as_ref().and_then(Mqtt::deadline);
        let all =
            [self.server.deadline(), self.feeds.deadline(), self.saved.deadline(), self.files.deadline()];
        all.into_iter().chain([mqtt]).flatten().min()
    }

    fn set_timer(&self) {
        self.poller.wake_at(self.deadline());
    }
}

impl<S> Drop for Links<S> {
    fn drop(&mut self) {
        self.handle.remove(self.source);
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use calloop::EventLoop;

    use super::rig::State;
    use super::*;

    #[test]
    fn a_sleeping_loop_wakes_for_each_request_of_a_client() {
        let folder = tempfile::tempdir().unwrap();
        let socket = folder.path().join("socket");
        let mut event_loop = EventLoop::try_new().unwrap();
        let config = LinksConfig { socket: Some(socket.clone()), ..LinksConfig::default() };
        let mut state = State(Links::new(event_loop.handle(), config, folder.path()).unwrap());
        let asker = thread::spawn(move || {
            let mut client = Client::connect(Some(&socket)).unwrap();
            ["a", "b"].map(|name| client.ask(&Request::Get { name: name.into() }).unwrap())
        });
        let (mut answered, give_up) = (0, Timestamp::now() + rig::PATIENCE);
        while answered < 2 {
            event_loop.dispatch(rig::PATIENCE, &mut state).unwrap();
            assert!(Timestamp::now() < give_up, "the loop slept through a request");
            while let Some(event) = state.0.next_event() {
                if let LinkEvent::Request { client, request: Request::Get { name } } = event {
                    state.0.reply(client, Ok(Reply::Value(name.into())));
                    answered += 1;
                }
            }
        }
        assert_eq!(asker.join().unwrap(), [Reply::Value("a".into()), Reply::Value("b".into())]);
    }
}
