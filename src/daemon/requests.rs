//! Answers to the control socket's requests.

use std::borrow::Cow;
use std::path::Path;

use serde::Serialize;

use super::Daemon;
use crate::geometry::{Point, Rect};
use crate::host::HostStatus;
use crate::links::{Reply, Request};
use crate::source::unknown_name;
use crate::time::Timestamp;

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
            Request::Get { name } => return self.get(&name),
            Request::Status => {
                return serde_json::to_value(self.status()).map(Reply::Status).map_err(to_text);
            }
            Request::Screenshot => return self.screenshot(now).map(Reply::Screenshot).map_err(to_text),
            Request::Set { name, value } => self.set_value(&name, value, now)?,
            Request::Tap(point) => self.tap(point, now)?,
            Request::Launch { app } => self.shell.apps.launch(&app, now).map_err(to_text)?,
            Request::Home => self.shell.apps.go_home(now),
            Request::Reload => self.reload(now)?,
        }
        Ok(Reply::Done)
    }

    fn get(&self, name: &str) -> Result<Reply, String> {
        let unknown =
            || unknown_name("value", name, self.panel.values().iter().map(|(name, _)| name.as_str()));
        self.panel.get(name).map(Reply::Value).ok_or_else(unknown)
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
            locked: self.panel.is_locked(),
            scene: self.scene_file.as_deref().map(Path::to_string_lossy),
            scene_error: self.scene_error.as_deref(),
            host: self.host.status(),
        }
    }
}

fn to_text(error: impl std::error::Error) -> String {
    error.to_string()
}
