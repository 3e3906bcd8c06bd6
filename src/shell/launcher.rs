//! Starts the apps of the config, notices their exits, and keeps a kiosk's app running.

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;
use std::process::{Child, Command};
use std::time::Duration;

use calloop::ping::Ping;
use nix::sys::signal::{Signal, killpg};

use super::NAME_VARIABLE;
use super::backoff::Backoff;
use super::config::{Listing, ShellConfig};
use crate::base::child::{self, group};
use crate::base::text_file::unknown_name;
use crate::base::time::Timestamp;

const SHORTEST_RESTART_PAUSE: Duration = Duration::from_millis(500);
const LONGEST_RESTART_PAUSE: Duration = Duration::from_secs(30);

#[derive(Debug, thiserror::Error)]
pub(crate) enum LaunchError {
    #[error("{0} (apps are listed under [[app]] in the config)")]
    Unknown(String),
    #[error("cannot start the app `{0}`: the daemon has no socket for it to connect to")]
    NoSocket(String),
    #[error("cannot start the app `{name}`: {program}: {cause}; check its `run` in the config")]
    Spawn { name: String, program: String, cause: io::Error },
}

/// What follows when a child that was killed has gone.
enum Afterwards {
    Rest,
    Relaunch,
}

struct Kiosk {
    name: String,
    backoff: Backoff,
    start_at: Option<Timestamp>,
}

pub(super) struct Launcher {
    listings: Vec<Listing>,
    socket: Option<PathBuf>,
    children: BTreeMap<String, Child>,
    /// The children whose deaths are no news.
    killed: BTreeMap<String, Afterwards>,
    kiosk: Option<Kiosk>,
    /// Wakes the loop when a child exits.
    exited: Ping,
}

impl Launcher {
    pub fn new(config: ShellConfig, socket: Option<PathBuf>, exited: Ping) -> Self {
        let backoff = Backoff::new(SHORTEST_RESTART_PAUSE, LONGEST_RESTART_PAUSE);
        let kiosk = config.kiosk.map(|name| Kiosk { name, backoff, start_at: Some(Timestamp::ZERO) });
        Self {
            listings: config.apps,
            socket,
            children: BTreeMap::new(),
            killed: BTreeMap::new(),
            kiosk,
            exited,
        }
    }

    pub fn kiosk(&self) -> Option<&str> {
        self.kiosk.as_ref().map(|kiosk| kiosk.name.as_str())
    }

    /// Starts the app unless it is already starting.
    pub fn launch(&mut self, name: &str) -> Result<(), LaunchError> {
        if let Some(afterwards) = self.killed.get_mut(name) {
            *afterwards = Afterwards::Relaunch;
        }
        if self.has_started(name) {
            return Ok(());
        }
        let Some(listing) = self.listings.iter().find(|listing| listing.name == name) else {
            let names = self.listings.iter().map(|listing| listing.name.as_str());
            return Err(LaunchError::Unknown(unknown_name("app", name, names)));
        };
        let socket = self.socket.as_ref().ok_or_else(|| LaunchError::NoSocket(name.into()))?;
        let mut command = child::command(&listing.program, &listing.arguments, Some(socket));
        // Standard output may be carrying the trace.
        command.stdout(io::stderr()).env(NAME_VARIABLE, name);
        let child = spawn_watched(&mut command, self.exited.clone()).map_err(|cause| LaunchError::Spawn {
            name: name.into(),
            program: listing.program.clone(),
            cause,
        })?;
        tracing::info!("started the app `{name}` as process {}", child.id());
        self.children.insert(name.into(), child);
        Ok(())
    }

    /// Kills the app if it was started here, so that the next launch starts it afresh.
    pub fn kill(&mut self, name: &str) {
        if let Some(child) = self.children.get(name) {
            let _ = killpg(group(child), Signal::SIGKILL);
            self.killed.insert(name.into(), Afterwards::Rest);
        }
    }

    pub fn has_started(&self, name: &str) -> bool {
        self.children.contains_key(name)
    }

    /// Clears away the apps that have exited, and returns what went wrong.
    pub fn reap(&mut self) -> Vec<String> {
        let mut exits = Vec::new();
        self.children.retain(|name, child| {
            let Some(status) = child.try_wait().transpose() else { return true };
            exits.push((name.clone(), status.unwrap_or_default()));
            false
        });
        let mut troubles = Vec::new();
        for (name, status) in exits {
            match self.killed.remove(&name) {
                Some(Afterwards::Relaunch) => {
                    troubles.extend(self.launch(&name).err().map(|error| error.to_string()))
                }
                Some(Afterwards::Rest) => {}
                None if status.success() => tracing::info!("the app `{name}` exited"),
                None => troubles.push(format!("the app `{name}` failed ({status})")),
            }
        }
        troubles
    }

    pub fn deadline(&self) -> Option<Timestamp> {
        self.kiosk.as_ref()?.start_at
    }

    /// Starts the kiosk's app, after a pause if it has run before. A copy started by hand counts as running.
    pub fn tend_kiosk(&mut self, is_connected: bool, now: Timestamp) -> Result<(), LaunchError> {
        let Some(kiosk) = &mut self.kiosk else { return Ok(()) };
        if is_connected || self.children.contains_key(&kiosk.name) {
            kiosk.start_at = None;
            return Ok(());
        }
        if *kiosk.start_at.get_or_insert_with(|| kiosk.backoff.failed(now)) > now {
            return Ok(());
        }
        kiosk.start_at = None;
        kiosk.backoff.tried(now);
        let name = kiosk.name.clone();
        self.launch(&name).or_else(|error| self.tend_kiosk(false, now).and(Err(error)))
    }
}

impl Drop for Launcher {
    fn drop(&mut self) {
        for child in self.children.values() {
            // A stopped process acts on the first signal only after the second.
            let _ =
                killpg(group(child), Signal::SIGTERM).and_then(|()| killpg(group(child), Signal::SIGCONT));
        }
    }
}

fn spawn_watched(command: &mut Command, exited: Ping) -> io::Result<Child> {
    let mut child = command.spawn()?;
    if let Err(error) = child::on_exit(&child, move || exited.ping()) {
        let _ = child.kill().and_then(|()| child.wait());
        return Err(error);
    }
    Ok(child)
}
