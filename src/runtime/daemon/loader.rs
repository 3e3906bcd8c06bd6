//! Reads the scene on a thread of its own, so that a large one holds up no touch.

use std::io;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, TryRecvError};

use calloop::LoopHandle;
use calloop::ping::{Ping, make_ping};

use super::Daemon;
use crate::base::text_file::Diagnostic;
use crate::base::thread;
use crate::links::ClientId;
use crate::scene::{Refusal, Scene};

pub(super) type Loaded = Result<Scene, Refusal>;

pub(super) struct Loader {
    wake_loop: Ping,
    /// The load that is under way, and who waits for it.
    running: Option<(Receiver<Loaded>, Vec<ClientId>)>,
    /// Who has asked since it began. It may have read the file too early for them.
    next: Option<Vec<ClientId>>,
}

impl Loader {
    pub fn new(handle: &LoopHandle<'static, Daemon>) -> io::Result<Self> {
        let (wake_loop, source) = make_ping()?;
        handle.insert_source(source, |(), (), _| {}).map_err(|error| error.error)?;
        Ok(Self { wake_loop, running: None, next: None })
    }

    pub fn ask(&mut self, file: &Path, client: Option<ClientId>) {
        self.next.get_or_insert_default().extend(client);
        self.start(file);
    }

    fn start(&mut self, file: &Path) {
        let Some(clients) = self.next.take_if(|_| self.running.is_none()) else { return };
        let (sender, receiver) = mpsc::channel();
        let load = {
            let (file, wake_loop) = (file.to_owned(), self.wake_loop.clone());
            move || {
                let _ = sender.send(Scene::load(&file));
                wake_loop.ping();
            }
        };
        if let Err(error) = thread::spawn("scene", load.clone()) {
            tracing::warn!("reading the scene holds up touches: no thread: {error}");
            load();
        }
        self.running = Some((receiver, clients));
    }

    /// A load that has ended, with the clients that wait for it.
    pub fn finished(&mut self, file: &Path) -> Option<(Loaded, Vec<ClientId>)> {
        let loaded = match self.running.as_ref()?.0.try_recv() {
            Ok(loaded) => loaded,
            Err(TryRecvError::Empty) => return None,
            Err(TryRecvError::Disconnected) => {
                Err(Diagnostic::in_file(&file.display().to_string(), "reading it failed").into())
            }
        };
        let (_, clients) = self.running.take()?;
        self.start(file);
        Some((loaded, clients))
    }
}
