//! The panel's ties to the world outside: the control socket, commands, feeds, saved values, watched files
//! and MQTT. It knows a scene only by its [`Wiring`].

mod budget;
mod commands;
mod control;
mod event;
mod feeds;
mod files;
mod hub;
mod mqtt;
mod poller;
mod pool;
mod process;
#[cfg(test)]
mod rig;
mod saved;

use std::io;
use std::path::{Path, PathBuf};

use calloop::generic::Generic;
use calloop::{Interest, LoopHandle, Mode, PostAction, RegistrationToken};

pub(crate) use commands::CommandsConfig;
pub(crate) use control::{Client, ClientId, Reply, Request, connect};
pub(crate) use event::LinkEvent;
use hub::Hub;
pub(crate) use mqtt::MqttConfig;

pub(crate) use crate::base::child::SOCKET_VARIABLE;
use crate::base::time::Timestamp;
use crate::base::value::Value;
use crate::base::wiring::{Outgoing, Wiring};

/// The parts of the daemon's settings that concern the links.
#[derive(Clone, Debug, Default)]
pub(crate) struct LinksConfig {
    /// Where to listen. Without it, the first default path that works is used.
    pub socket: Option<PathBuf>,
    pub commands: CommandsConfig,
    pub mqtt: Option<MqttConfig>,
}

/// All the links, as one source on the loop.
pub(crate) struct Links<S: 'static> {
    handle: LoopHandle<'static, S>,
    source: RegistrationToken,
    hub: Hub,
}

impl<S: AsMut<Self> + 'static> Links<S> {
    /// Fails if a socket was asked for by path and cannot be had.
    pub fn new(handle: LoopHandle<'static, S>, config: LinksConfig, state_folder: &Path) -> io::Result<Self> {
        let hub = Hub::new(config, state_folder)?;
        let source = handle
            .insert_source(Generic::new(hub.poller(), Interest::READ, Mode::Level), |_, _, state| {
                state.as_mut().hub.pump(Timestamp::now());
                Ok(PostAction::Continue)
            })
            .map_err(|error| io::Error::other(error.error))?;
        Ok(Self { handle, source, hub })
    }
}

impl<S> Links<S> {
    /// Where the control socket is, unless no default path could be used.
    pub fn socket_path(&self) -> Option<&Path> {
        self.hub.socket_path()
    }

    /// Every value that was ever marked to persist, as it last stood.
    pub fn saved_values(&self) -> Vec<(String, Value)> {
        self.hub.saved_values()
    }

    /// Follows a scene that has just loaded. Feeds that did not change carry on.
    pub fn rewire(&mut self, wiring: &Wiring) {
        self.hub.rewire(wiring, Timestamp::now());
    }

    /// Tells the broker how values stand after a `rewire`. Unlike a change, this is not saved or streamed.
    pub fn report_values(&mut self, values: impl IntoIterator<Item = (String, Value)>) {
        self.hub.report_values(values);
    }

    /// Carries out any effect but `Launch`, which is for the shell.
    pub fn perform(&mut self, outgoing: Outgoing) {
        self.hub.perform(outgoing, Timestamp::now());
    }

    /// Saves those of these values that persist, and tells nobody.
    pub fn keep_values(&mut self, values: Vec<(String, Value)>) {
        self.hub.keep_values(values, Timestamp::now());
    }

    /// Replaces the set of files whose changes are reported. They need not exist yet.
    pub fn watch_files(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        self.hub.watch_files(paths);
    }

    /// Answers a request. Its client is not heard again until then.
    pub fn reply(&mut self, client: ClientId, reply: Result<Reply, String>) {
        self.hub.reply(client, reply, Timestamp::now());
    }

    pub fn next_event(&mut self) -> Option<LinkEvent> {
        self.hub.next_event()
    }

    /// Saves values, takes leave of the broker and ends commands. It waits, for a few seconds at worst.
    pub fn shut_down(&mut self) {
        self.hub.shut_down();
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

    use super::*;

    struct State(Links<State>);

    impl AsMut<Links<State>> for State {
        fn as_mut(&mut self) -> &mut Links<State> {
            &mut self.0
        }
    }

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
