//! Runs apps, which are other processes: the one in front gets the input and supplies the picture.
//!
//! With no app in front, input goes to the daemon's own scene, which is called home.

mod apps;
mod backoff;
mod buffer;
mod client;
mod config;
mod connection;
mod launcher;
mod outbox;
mod picture;
mod protocol;
mod router;
mod socket;
#[cfg(test)]
pub(crate) mod test_support;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::rc::Rc;

use calloop::generic::Generic;
use calloop::{Dispatcher, Interest, LoopHandle, Mode, PostAction, RegistrationToken};

pub(crate) use apps::Apps;
pub(crate) use backoff::Backoff;
pub(crate) use client::{Client, ClientError};
pub(crate) use config::{AppSection, ShellConfig, ShellSection};
use connection::{Connection, Ending};
use launcher::Launcher;
pub use protocol::Place;
pub(crate) use protocol::ToApp;
#[cfg(feature = "internals")]
pub(crate) use protocol::decode_app_bytes;
use router::AppId;

use crate::base::time::Timestamp;
use crate::geometry::Viewport;
use crate::hid::HidEvent;

/// Tells an app that the daemon started it, and under which name.
pub(crate) const NAME_VARIABLE: &str = "TOUCHCHAIN_APP";

#[derive(Debug, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "boxing the fingers would allocate on every move")]
pub(crate) enum Event {
    HomeInput(HidEvent),
    /// An app failed or misbehaved, in words for the machine's owner.
    Trouble(String),
}

type SocketSource<S> = Dispatcher<'static, Generic<Rc<UnixStream>>, S>;

/// Ties [`Apps`] to a loop.
pub(crate) struct Shell<S: 'static> {
    pub apps: Apps,
    handle: LoopHandle<'static, S>,
    sockets: BTreeMap<AppId, (RegistrationToken, SocketSource<S>)>,
    exits: RegistrationToken,
}

impl<S: AsMut<Self> + 'static> Shell<S> {
    /// `socket` is where the apps that it starts will find the daemon.
    pub fn new(
        handle: LoopHandle<'static, S>,
        config: &ShellConfig,
        socket: Option<PathBuf>,
        viewport: Viewport,
    ) -> calloop::Result<Self> {
        let (exited, source) = calloop::ping::make_ping()?;
        let exits = handle.insert_source(source, |(), (), state| state.as_mut().apps.reap())?;
        let apps = Apps::new(config, Launcher::new(config.clone(), socket, exited), viewport);
        Ok(Self { apps, handle, sockets: BTreeMap::new(), exits })
    }

    /// Takes over a client of the control socket that has said it is an app.
    pub fn adopt(&mut self, name: String, stream: UnixStream, now: Timestamp) {
        let stream = Rc::new(stream);
        let Some(id) = self.apps.admit(Connection::new(name, stream.clone()), now) else { return };
        let source =
            Dispatcher::new(Generic::new(stream, Interest::READ, Mode::Level), move |_, _, state: &mut S| {
                if let Some(app) = state.as_mut().apps.connections.get_mut(&id) {
                    app.serve();
                }
                Ok(PostAction::Continue)
            });
        match self.handle.register_dispatcher(source.clone()) {
            Ok(token) => drop(self.sockets.insert(id, (token, source))),
            Err(error) => {
                tracing::warn!("cannot watch an app's socket: {error}");
                self.apps.connections.entry(id).and_modify(|app| app.end(Ending::HungUp));
            }
        }
    }

    /// Makes the loop wait for just what the sockets now need. Call it before each sleep.
    pub fn prepare_to_sleep(&mut self) {
        self.sockets.retain(|id, (token, source)| {
            let Some(app) = self.apps.connections.get_mut(id) else {
                self.handle.remove(*token);
                return false;
            };
            if source.as_source_ref().interest.writable != app.is_backed_up() {
                source.as_source_mut().interest.writable = app.is_backed_up();
                if self.handle.update(token).is_err() {
                    app.end(Ending::HungUp);
                }
            }
            true
        });
    }
}

impl<S> Drop for Shell<S> {
    fn drop(&mut self) {
        self.handle.remove(self.exits);
        self.sockets.values().for_each(|(token, _)| self.handle.remove(*token));
    }
}
