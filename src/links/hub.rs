//! Passes each call to the links that it concerns, and keeps the timer set for the earliest of them.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::LinksConfig;
use super::commands::Commands;
use super::control::{ClientId, Notice, Reply, Server};
use super::event::{Events, LinkEvent, Stakes};
use super::feeds::Feeds;
use super::files::FileWatch;
use super::mqtt::Mqtt;
use super::poller::{Owner, Poller};
use super::saved::SavedValues;
use crate::base::time::Timestamp;
use crate::base::value::Value;
use crate::base::wiring::{Effect, FeedSource, Origin, Outgoing, Wiring, builtin};

pub(super) struct Hub {
    poller: Rc<Poller>,
    events: Events,
    server: Server,
    commands: Commands,
    feeds: Feeds,
    saved: SavedValues,
    files: FileWatch,
    mqtt: Option<Mqtt>,
}

impl Hub {
    pub fn new(config: LinksConfig, state_folder: &Path) -> io::Result<Self> {
        let poller = Rc::new(Poller::new()?);
        let mut events = Events::default();
        events.value(builtin::ONLINE, false.into());
        let server = Server::new(config.socket.as_deref(), poller.clone())?;
        let socket = server.path().map(std::path::absolute).transpose()?;
        let commands = Commands::new(config.commands, socket, poller.bell())?;
        Ok(Self {
            feeds: Feeds::new(commands.runner(), config.commands.max_running(), poller.bell()),
            saved: SavedValues::load(state_folder, poller.bell(), &mut events),
            files: FileWatch::new(&poller),
            mqtt: config.mqtt.map(|config| Mqtt::new(config, poller.bell())),
            poller,
            events,
            server,
            commands,
        })
    }

    pub fn poller(&self) -> Rc<Poller> {
        self.poller.clone()
    }

    pub fn socket_path(&self) -> Option<&Path> {
        self.server.path()
    }

    pub fn saved_values(&self) -> Vec<(String, Value)> {
        self.saved.all()
    }

    pub fn next_event(&mut self) -> Option<LinkEvent> {
        self.events.pop()
    }

    /// Does a bounded share of the work that is ready. If some is left, the poller stays readable.
    pub fn pump(&mut self, now: Timestamp) {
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

    pub fn rewire(&mut self, wiring: &Wiring, now: Timestamp) {
        self.feeds.rewire(&wiring.feeds, now);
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

    pub fn report_values(&mut self, values: impl IntoIterator<Item = (String, Value)>) {
        if let Some(mqtt) = &mut self.mqtt {
            values.into_iter().for_each(|(name, value)| mqtt.report(&name, Some(&value)));
        }
        self.set_timer();
    }

    pub fn perform(&mut self, outgoing: Outgoing, now: Timestamp) {
        let Outgoing { effect, carries, secret, is_on_trial } = outgoing;
        let stakes = Stakes { carries, secret };
        match effect {
            Effect::Run { argv, lane } => self.commands.run(argv, lane, stakes, &mut self.events),
            Effect::Publish { topic, payload, retain } => {
                let sent = match &self.mqtt {
                    Some(mqtt) => mqtt.publish(&topic, payload, retain),
                    None => Err("the config file has no [mqtt] section"),
                };
                if let Err(why) = sent {
                    self.events.fail_with(stakes, &format!("not published: {why} (topic `{topic}`)"));
                }
            }
            Effect::Launch { .. } => {}
            Effect::Sent { action, view, value, origin } => {
                self.server.broadcast(&Notice::Action {
                    action: &action,
                    view: &view,
                    value: value.as_ref(),
                    origin: (origin == Origin::Outside).then(|| origin.into()),
                });
            }
            Effect::Tapped { view, origin } => {
                self.mqtt.iter().for_each(|mqtt| mqtt.report_tap(&view, origin));
            }
            Effect::Unknown { name } => {
                self.server.broadcast(&Notice::Unknown { name: &name });
                self.mqtt.iter_mut().for_each(|mqtt| mqtt.report(&name, None));
                self.saved.forget(&name, now);
            }
            Effect::Changed { name, value, origin } => {
                self.server.broadcast(&Notice::Value { name: &name, value: &value, origin: origin.into() });
                self.mqtt.iter_mut().for_each(|mqtt| mqtt.report(&name, Some(&value)));
                if !is_on_trial {
                    self.saved.note(name, value, origin, now);
                }
            }
        }
        self.set_timer();
    }

    pub fn keep_values(&mut self, values: Vec<(String, Value)>, now: Timestamp) {
        values.into_iter().for_each(|(name, value)| self.saved.note(name, value, Origin::Local, now));
        self.set_timer();
    }

    pub fn watch_files(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        self.files.watch(paths);
        self.set_timer();
    }

    pub fn reply(&mut self, client: ClientId, reply: Result<Reply, String>, now: Timestamp) {
        self.server.reply(client, reply, now);
        self.set_timer();
    }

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

    pub fn deadline(&self) -> Option<Timestamp> {
        let mqtt = self.mqtt.as_ref().and_then(Mqtt::deadline);
        let all =
            [self.server.deadline(), self.feeds.deadline(), self.saved.deadline(), self.files.deadline()];
        all.into_iter().chain([mqtt]).flatten().min()
    }

    fn set_timer(&self) {
        self.poller.wake_at(self.deadline());
    }
}
