//! An app's scene, wired as the daemon's is, but with a folder and an MQTT client of its own and no socket.

use std::io;
use std::path::{Path, PathBuf};

use calloop::LoopHandle;

use super::App;
use super::content::{Content, Source};
use crate::base::text_file::Diagnostic;
use crate::base::time::Timestamp;
use crate::links::{Links, LinksConfig};
use crate::paint::stage::Stage;
use crate::runtime::config::Config;
use crate::runtime::host::Wakefulness;
use crate::runtime::wired::{SCREEN_VALUES, ScreenControl, WiredScene};
use crate::scene::SceneFile;

pub(super) struct AppScene<S: 'static> {
    wired: WiredScene<S>,
    /// Whether the broker has been told how the values stand.
    has_reported: bool,
    has_refused_launch: bool,
}

impl Source for SceneFile {
    type Content<S: 'static> = AppScene<S>;

    fn open<S: 'static>(
        self,
        app: &App,
        config: Result<Config, Diagnostic>,
        handle: &LoopHandle<'static, S>,
        stage: Stage,
    ) -> io::Result<AppScene<S>> {
        let config = config.unwrap_or_else(|error| {
            tracing::warn!("the scene runs with the default settings, and so with no MQTT: {error}");
            Config::default()
        });
        let folder = state_folder(&config.state_folder, &app.name);
        let mqtt = config.mqtt.map(|mqtt| mqtt.for_app(&app.name));
        let links = LinksConfig { socket: app.socket.clone(), commands: config.commands, mqtt };
        let links = Links::for_app(handle.clone(), links, &folder)?;
        // The folder is this app's alone, so the lock in it is too, wherever the scene came from.
        let mut wired = WiredScene::new(handle, self.scene, Some(Path::new("/")), stage, links, &folder)?;
        wired.scene.open_to_program();
        Ok(AppScene { wired, has_reported: false, has_refused_launch: false })
    }
}

/// Any name gives a folder of its own.
fn state_folder(daemons: &Path, app: &str) -> PathBuf {
    let spell = |byte: u8| match byte {
        b'-' | b'_' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    daemons.join("apps").join(app.bytes().map(spell).collect::<String>())
}

impl<S> AsMut<Stage> for AppScene<S> {
    fn as_mut(&mut self) -> &mut Stage {
        self.wired.scene.stage_mut()
    }
}

impl<S> Content for AppScene<S> {
    fn start(&mut self, screen: Option<&mut dyn ScreenControl>) {
        if screen.is_none() {
            self.wired.scene.untie(&SCREEN_VALUES);
        }
        let mut stand_in = self.daemons_screen();
        self.wired.wire(screen.unwrap_or(&mut stand_in), Timestamp::now());
        self.watch_files();
    }

    fn note_input(&mut self, time: Timestamp) {
        self.wired.note_input(time);
    }

    fn before_frame(&mut self, mut screen: Option<&mut dyn ScreenControl>) {
        let (mut stand_in, now) = (self.daemons_screen(), Timestamp::now());
        self.wired.advance(now);
        self.wired.lock_if_due(screen.as_deref().unwrap_or(&stand_in), now);
        self.settle(screen.as_deref_mut(), now);
        while let Some(event) = self.wired.links.next_event() {
            self.wired.hear(event, screen.as_deref_mut().unwrap_or(&mut stand_in), now);
            self.settle(screen.as_deref_mut(), now);
        }
        if !std::mem::replace(&mut self.has_reported, true) {
            self.wired.report_values();
        }
        self.wired.take_pictures();
    }

    fn after_frame(&mut self, screen: Option<&mut dyn ScreenControl>) -> Option<Timestamp> {
        self.wired.order_pictures();
        self.wired.rewire();
        if self.wired.scene.has_new_files() {
            self.watch_files();
        }
        // A handler may have run for the frame.
        if self.wired.scene.has_effects() {
            return Some(Timestamp::now());
        }
        self.wired.lock_deadline(screen.as_deref().unwrap_or(&self.daemons_screen()))
    }
}

impl<S> AppScene<S> {
    /// Passes news between the scene, the program and the screen until none has any.
    fn settle(&mut self, mut screen: Option<&mut (dyn ScreenControl + '_)>, now: Timestamp) {
        loop {
            self.wired.scene.stage_mut().advance(now);
            self.wired.keep_lock(now);
            if screen.as_deref_mut().is_some_and(|screen| self.wired.sync_screen_values(screen, now)) {
                continue;
            }
            let Some(outgoing) = self.wired.scene.next_effect() else { return };
            if let Some(app) = self.wired.carry_out(outgoing)
                && !std::mem::replace(&mut self.has_refused_launch, true)
            {
                self.wired
                    .report(&format!("`{app}` was not launched: only the daemon's scene can launch an app"));
            }
        }
    }

    fn watch_files(&mut self) {
        self.wired.links.watch_files(self.wired.scene.watched_files());
    }

    fn daemons_screen(&self) -> DaemonsScreen {
        DaemonsScreen { is_touched: self.wired.scene.stage().window().touches().next().is_some() }
    }
}

/// What the program set just before it quit is saved too.
impl<S> Drop for AppScene<S> {
    fn drop(&mut self) {
        // No handler may run in a panic, since a second one would abort.
        if !std::thread::panicking() {
            self.settle(None, self.wired.scene.stage().window().now());
        }
        self.wired.links.shut_down();
    }
}

/// An app under the daemon knows only its own touches, and changes nothing.
struct DaemonsScreen {
    is_touched: bool,
}

impl ScreenControl for DaemonsScreen {
    fn is_touched(&self) -> bool {
        self.is_touched
    }

    fn wakefulness(&self) -> Wakefulness {
        Wakefulness::Awake
    }

    fn set_screen_on(&mut self, _: bool, _: Timestamp) {}

    fn brightness(&self) -> u8 {
        100
    }

    fn set_brightness(&mut self, _: u8) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_leads_to_the_daemons_folder() {
        let folders = ["oven", "..", "/etc", ""].map(|name| state_folder(Path::new("/state"), name));
        let expected = ["/state/apps/oven", "/state/apps/%2E%2E", "/state/apps/%2Fetc", "/state/apps"];
        assert_eq!(folders, expected.map(PathBuf::from));
    }
}
