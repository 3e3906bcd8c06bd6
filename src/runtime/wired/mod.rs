//! A scene that is connected to the world outside, as the daemon and an app both run it.

mod lock_file;
mod pictures;
mod screen;
mod values;
mod wall_clock;

use std::cell::Cell;
use std::io;
use std::path::Path;
use std::rc::Rc;

use calloop::LoopHandle;

use lock_file::LockFile;
pub(super) use screen::ScreenControl;
pub(super) use values::SCREEN_VALUES;

use crate::base::time::Timestamp;
use crate::base::wiring::{Effect, Outgoing, builtin};
use crate::links::{LinkEvent, Links};
use crate::paint::stage::Stage;
use crate::scene::{Broker, Scene, StagedScene, WallClock};

pub(super) struct WiredScene<S: 'static> {
    pub scene: StagedScene,
    pub links: Links<S>,
    decoder: pictures::Decoder,
    /// None for a built-in scene, which must not disturb what a real one left.
    lock_file: Option<LockFile>,
    screen_values: values::LastSeen,
    /// Whether the time of day has jumped since the last turn.
    clocks_are_stale: Rc<Cell<bool>>,
    last_input: Timestamp,
}

impl<S> WiredScene<S> {
    /// The lock's state is kept under the name of `file`. Call [`Self::wire`] next.
    pub fn new(
        handle: &LoopHandle<'static, S>,
        scene: Scene,
        file: Option<&Path>,
        stage: Stage,
        links: Links<S>,
        state_folder: &Path,
    ) -> io::Result<Self> {
        // Before the clocks first read the time, so that no jump falls between.
        let clocks_are_stale = wall_clock::watch(handle);
        let now = stage.window().now();
        let mut scene = StagedScene::new(scene, stage, WallClock::System);
        scene.set_broker(if links.has_broker() { Broker::Configured } else { Broker::None });
        let lock_file =
            file.map(|file| LockFile::open(state_folder, file, now, |policy| scene.may_have_lock(policy)));
        if let Some(saved) = lock_file.as_ref().and_then(LockFile::state) {
            scene.resume_lock(saved.clone());
        }
        Ok(Self {
            scene,
            links,
            decoder: pictures::Decoder::new(handle)?,
            lock_file,
            screen_values: values::LastSeen::default(),
            clocks_are_stale,
            last_input: now,
        })
    }

    /// For a scene that has just loaded. Once it has settled, call [`Self::report_values`].
    pub fn wire(&mut self, screen: &mut dyn ScreenControl, now: Timestamp) {
        self.links.rewire(&self.scene.wiring());
        self.restore_values(screen, now);
    }

    /// Follows views that have come or gone since.
    pub fn rewire(&mut self) {
        if self.scene.needs_rewiring() {
            self.links.rewire(&self.scene.wiring());
            self.report_values();
        }
    }

    pub fn report_values(&mut self) {
        self.links.report_values(self.scene.values());
    }

    pub fn advance(&mut self, now: Timestamp) {
        self.scene.stage_mut().advance(now);
        if self.clocks_are_stale.take() {
            self.scene.reset_clocks();
        }
    }

    pub fn note_input(&mut self, time: Timestamp) {
        self.last_input = time;
        self.scene.note_input();
    }

    /// Takes what the links have to say to the scene. Clients are for the daemon.
    pub fn hear(&mut self, event: LinkEvent, screen: &mut dyn ScreenControl, now: Timestamp) {
        let mut outcome = Ok(());
        match event {
            LinkEvent::Value { name, value, is_live: true } if !builtin::ALL.contains(&&*name) => {
                outcome = self.scene.take_message(&name, value);
            }
            LinkEvent::Value { name, value, .. } => {
                outcome = self.take_reading(&name, Some(value), screen, now)
            }
            LinkEvent::Unknown { name } => outcome = self.take_reading(&name, None, screen, now),
            LinkEvent::Set { name, value } => outcome = self.ask_to_set(&name, value, screen, now),
            LinkEvent::Press { view } => {
                self.scene.press(&view);
                self.wake_for_question(screen, now);
            }
            LinkEvent::Undelivered { name } => self.scene.take_back(&name),
            LinkEvent::Failed(message) => self.scene.notify(&message),
            LinkEvent::FileChanged(path) => self.scene.file_changed(&path),
            LinkEvent::App { .. } | LinkEvent::Request { .. } => {}
        }
        outcome.unwrap_or_else(|error| self.report(&error));
    }

    /// Gives the name of an app that is to be launched, which is for the shell.
    pub fn carry_out(&mut self, outgoing: Outgoing) -> Option<String> {
        if let Effect::Launch { app } = outgoing.effect {
            return Some(app);
        }
        self.links.perform(outgoing);
        None
    }

    pub fn report(&mut self, trouble: &str) {
        tracing::warn!("{trouble}");
        self.scene.notify(trouble);
    }

    pub fn lock_deadline(&self, screen: &dyn ScreenControl) -> Option<Timestamp> {
        let delay = self.scene.lock_after().filter(|_| !self.scene.is_locked() && !screen.is_touched())?;
        Some(self.last_input + delay)
    }

    pub fn lock_if_due(&mut self, screen: &dyn ScreenControl, now: Timestamp) {
        if self.lock_deadline(screen).is_some_and(|due| due <= now) {
            self.last_input = now;
            self.scene.lock();
        }
    }

    pub fn unlock(&mut self, now: Timestamp) {
        self.last_input = now;
        self.scene.unlock();
    }

    /// Writes the lock's state if it has changed.
    pub fn keep_lock(&mut self, now: Timestamp) {
        let kept = self.lock_file.as_mut().map(|file| file.keep(self.scene.lock_state().as_ref(), now));
        kept.unwrap_or(Ok(())).unwrap_or_else(|error| self.report(&error));
    }
}
