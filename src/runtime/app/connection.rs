//! A connection to the daemon that comes back after the daemon restarts.

use std::io;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::time::Duration;

use calloop::generic::Generic;
use calloop::{Interest, LoopHandle, Mode, PostAction, RegistrationToken};

use super::App;
use super::error::Cause;
use crate::base::time::Timestamp;
use crate::links;
use crate::shell::{Backoff, Client, ClientError, ToApp};

const SHORTEST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

#[expect(clippy::large_enum_variant, reason = "boxing the fingers would allocate on every move")]
pub(super) enum News {
    Message(ToApp),
    Lost,
}

enum State {
    Connected(Client, RegistrationToken),
    RetryAt(Timestamp),
}

pub(super) struct Connection {
    name: String,
    socket: Option<PathBuf>,
    handle: LoopHandle<'static, ()>,
    state: State,
    backoff: Backoff,
}

impl Connection {
    pub fn new(
        handle: LoopHandle<'static, ()>,
        app: &App,
        stream: UnixStream,
        now: Timestamp,
    ) -> io::Result<Self> {
        let backoff = Backoff::new(SHORTEST_PAUSE, LONGEST_PAUSE);
        let mut connection = Self {
            name: app.name.clone(),
            socket: app.socket.clone(),
            handle,
            state: State::RetryAt(now),
            backoff,
        };
        connection.introduce(stream, now)?;
        Ok(connection)
    }

    pub fn client(&mut self) -> Option<&mut Client> {
        match &mut self.state {
            State::Connected(client, _) => Some(client),
            State::RetryAt(_) => None,
        }
    }

    pub fn deadline(&self) -> Option<Timestamp> {
        match self.state {
            State::Connected(..) => None,
            State::RetryAt(time) => Some(time),
        }
    }

    pub fn next_news(&mut self, now: Timestamp) -> Result<Option<News>, Cause> {
        if self.deadline().is_some_and(|due| due <= now) {
            match links::connect(self.socket.as_deref()) {
                Ok(stream) => self.introduce(stream, now)?,
                Err(_) => self.state = State::RetryAt(self.backoff.failed(now)),
            }
        }
        let State::Connected(client, token) = &mut self.state else { return Ok(None) };
        match client.next_message() {
            Err(ClientError::Lost) => {
                tracing::info!("the daemon has gone away; waiting for it");
                self.handle.remove(*token);
                self.state = State::RetryAt(self.backoff.failed(now));
                Ok(Some(News::Lost))
            }
            message => Ok(message?.map(News::Message)),
        }
    }

    fn introduce(&mut self, stream: UnixStream, now: Timestamp) -> io::Result<()> {
        let source = Generic::new(stream.try_clone()?, Interest::READ, Mode::Level);
        let token = self.handle.insert_source(source, |_, _, ()| Ok(PostAction::Continue));
        self.state = State::Connected(Client::new(stream, &self.name), token.map_err(|error| error.error)?);
        self.backoff.tried(now);
        Ok(())
    }
}
