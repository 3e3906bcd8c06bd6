//! Answers to the control socket's requests.

use std::borrow::Cow;
use std::path::Path;

use serde::Serialize;

use super::Daemon;
use crate::base::time::Timestamp;
use crate::geometry::{Point, Rect};
use crate::links::{Reply, Request};
use crate::runtime::host::HostStatus;

#[derive(Serialize)]
struct Status<'a> {
    touchchain: &'static str,
    foreground: Option<&'a str>,
    apps: Vec<&'a str>,
    locked: bool,
    scene: Option<Cow<'a, str>>,
    scene_error: Option<&'a str>,
    #[serde(flatten)]
    host: HostStatus,
}

impl Daemon {
    pub(super) fn answer(&mut self, request: Request, now: Timestamp) -> Result<Reply, String> {
        match request {
            Request::Get { name } => return self.home.scene.require(&name).map(Reply::Value),
            Request::Views => return self.views().map_err(to_text),
            Request::Status => {
                return serde_json::to_value(self.status()).map(Reply::Status).map_err(to_text);
            }
            Request::Screenshot => return self.screenshot(now).map(Reply::Screenshot).map_err(to_text),
            Request::Set { name, value } => self.home.set_value(&name, value, &mut self.host, now)?,
            Request::Tap(point) => self.tap(point, now)?,
            Request::Launch { app } => self.shell.apps.launch(&app, now).map_err(to_text)?,
            Request::Home => self.shell.apps.go_home(now),
            Request::Reload => self.reload(None)?,
            Request::Unlock => self.home.unlock(now),
        }
        Ok(Reply::Done)
    }

    /// An app's views are its own business.
    fn views(&mut self) -> serde_json::Result<Reply> {
        let is_home = self.shell.apps.picture().is_none();
        serde_json::to_value(if is_home { self.home.scene.survey() } else { Vec::new() }).map(Reply::Views)
    }

    fn tap(&mut self, point: Point, now: Timestamp) -> Result<(), String> {
        let size = self.host.viewport().scene_size();
        if !Rect::at(Point::ZERO, size).contains(point) {
            return Err(format!(
                "{},{} is off the screen, which is {}x{} points",
                point.x, point.y, size.width, size.height
            ));
        }
        self.host.tap(point, now);
        self.take_input();
        Ok(())
    }

    fn status(&self) -> Status<'_> {
        Status {
            touchchain: env!("CARGO_PKG_VERSION"),
            foreground: self.shell.apps.foreground(),
            apps: self.shell.apps.names().collect(),
            locked: self.home.scene.is_locked(),
            scene: self.scene_file.as_deref().map(Path::to_string_lossy),
            scene_error: self.scene_error.as_deref(),
            host: self.host.status(),
        }
    }
}

fn to_text(error: impl std::error::Error) -> String {
    error.to_string()
}
