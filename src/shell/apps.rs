//! The connected apps, and what happens to them as they come, go and change places.

use std::collections::{BTreeMap, VecDeque};

use super::Event;
use super::config::{ShellConfig, check_name};
use super::connection::{Connection, Ending};
use super::launcher::{LaunchError, Launcher};
use super::picture::{Picture, Update};
use super::protocol::{Place, ScreenShape, ToApp, VERSION, Violation};
use super::router::{AppId, Owner, Routed, Router};
use crate::base::bitmap::Bitmap;
use crate::base::time::Timestamp;
use crate::geometry::Viewport;
use crate::hid::HidEvent;

pub(super) const MOST_APPS: usize = 16;

pub(crate) struct Apps {
    pub(super) connections: BTreeMap<AppId, Connection>,
    connections_made: u64,
    router: Router,
    has_home_swipe: bool,
    launcher: Launcher,
    screen: ScreenShape,
    /// Present while an app is in front.
    picture: Option<Picture>,
    events: VecDeque<Event>,
}

impl Apps {
    pub(super) fn new(config: &ShellConfig, launcher: Launcher, viewport: Viewport) -> Self {
        let mut apps = Self {
            connections: BTreeMap::new(),
            connections_made: 0,
            router: Router::default(),
            has_home_swipe: config.has_home_swipe(),
            launcher,
            screen: viewport.into(),
            picture: None,
            events: VecDeque::new(),
        };
        apps.resize(viewport, Timestamp::ZERO);
        apps
    }

    pub fn next_event(&mut self) -> Option<Event> {
        self.events.pop_front()
    }

    /// The name of the app in front.
    pub fn foreground(&self) -> Option<&str> {
        self.front().map(|app| app.name.as_str())
    }

    /// Whether the app in front asks for a password, which the positions of touches would give away.
    pub fn is_taking_a_secret(&self) -> bool {
        self.front().is_some_and(|app| app.is_secret)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.connections.values().map(|app| app.name.as_str())
    }

    /// Sends `event` to the app in front, or queues it as [`Event::HomeInput`].
    pub fn route(&mut self, event: &HidEvent) {
        let is_trapped = !self.has_home_swipe;
        if let Some(app) = self.connection(self.router.front())
            && app.has_hung(event.time())
            && is_trapped
        {
            app.end(Violation::NotReading);
        }
        self.router.route(event);
        self.deliver(event.time());
    }

    /// Brings an app to the front, starting it if need be, and afresh if it has hung.
    pub fn launch(&mut self, name: &str, now: Timestamp) -> Result<(), LaunchError> {
        if let Some(app) = self.connections.values_mut().find(|app| app.name == name)
            && self.launcher.has_started(name)
            && app.has_hung(now)
        {
            app.end(Violation::NotReading);
            self.remove_leavers(now);
        }
        match self.find(name) {
            Some(id) => self.choose(Owner::App(id), now),
            None => self.launcher.launch(name)?,
        }
        Ok(())
    }

    pub fn go_home(&mut self, now: Timestamp) {
        self.choose(Owner::Home, now);
    }

    /// Holds every app in the back for as long as the home scene is locked.
    pub fn set_locked(&mut self, locked: bool, now: Timestamp) {
        self.router.set_locked(locked, now);
        self.deliver(now);
    }

    pub fn resize(&mut self, viewport: Viewport, now: Timestamp) {
        self.router.set_swipe_edge(self.has_home_swipe.then_some(viewport.scene_size().height));
        if self.screen != viewport.into() {
            self.screen = viewport.into();
            self.connections.values_mut().for_each(|app| app.send(ToApp::Screen(self.screen)));
            self.renew_picture(self.router.front(), now);
        }
    }

    /// The picture that covers home, if any does.
    pub fn picture(&self) -> Option<&Bitmap> {
        self.picture.as_ref()?.bitmap()
    }

    pub fn has_update(&self) -> bool {
        self.picture.as_ref().is_some_and(Picture::has_update)
    }

    /// [`Self::picture`], with what has changed since the last call.
    pub fn take_update(&mut self) -> Option<Update<'_>> {
        self.picture.as_mut()?.take_update()
    }

    /// Whether the app in front waits for [`Self::ask_for_frame`].
    pub fn awaits_draw(&self) -> bool {
        self.front().is_some_and(Connection::awaits_draw)
    }

    /// Lets the app in front draw. Call it whenever the display could take a frame: that is what paces apps.
    pub fn ask_for_frame(&mut self) {
        if let Some(app) = self.connection(self.router.front()) {
            app.ask_for_frame();
        }
    }

    pub fn next_deadline(&self) -> Option<Timestamp> {
        let has_leavers = self.connections.values().any(|app| app.ending().is_some());
        let first_frame = self.picture.as_ref().and_then(Picture::deadline);
        [has_leavers.then_some(Timestamp::ZERO), first_frame, self.launcher.deadline()]
            .into_iter()
            .flatten()
            .min()
    }

    /// Takes in what the apps have sent, and acts on what is due.
    pub fn advance(&mut self, now: Timestamp) {
        for (&id, app) in &mut self.connections {
            if let (Some(frame), Some(picture)) = (app.take_frame(), &mut self.picture)
                && self.router.front() == Owner::App(id)
            {
                picture.apply(&frame, app);
            }
        }
        if let Some(picture) = &mut self.picture {
            picture.advance(now);
        }
        self.remove_leavers(now);
        if let Err(error) = self.launcher.tend_kiosk(self.kiosk().is_some(), now) {
            self.events.push_back(Event::Trouble(error.to_string()));
        }
    }

    /// Welcomes a newcomer and brings it to the front, or turns it away with the reason.
    pub(super) fn admit(&mut self, mut app: Connection, now: Timestamp) -> Option<AppId> {
        self.remove_leavers(now);
        if let Err(reason) = self.check_newcomer(&app.name) {
            tracing::warn!("refused an app: {reason}");
            app.close(Some(reason));
            return None;
        }
        tracing::info!("the app `{}` connected", app.name);
        app.send(ToApp::Welcome { version: VERSION });
        app.send(ToApp::Screen(self.screen));
        self.connections_made += 1;
        let id = AppId(self.connections_made);
        self.connections.insert(id, app);
        self.choose(Owner::App(id), now);
        Some(id)
    }

    pub(super) fn reap(&mut self) {
        self.events.extend(self.launcher.reap().into_iter().map(Event::Trouble));
    }

    fn check_newcomer(&self, name: &str) -> Result<(), String> {
        check_name(name)?;
        if self.find(name).is_some() {
            return Err(format!("an app named `{name}` is already connected"));
        }
        if self.connections.len() >= MOST_APPS {
            return Err(format!("the limit of {MOST_APPS} connected apps is reached"));
        }
        Ok(())
    }

    fn remove_leavers(&mut self, now: Timestamp) {
        let leaver = |(id, app): (&AppId, &Connection)| Some((*id, app.ending()?.clone()));
        while let Some((id, ending)) = self.connections.iter().find_map(leaver)
            && let Some(app) = self.connections.remove(&id)
        {
            let name = app.name.clone();
            match ending {
                Ending::HungUp => tracing::info!("the app `{name}` disconnected"),
                Ending::Violated(violation) => {
                    let trouble = format!("disconnected the app `{name}` for its own fault: {violation}");
                    self.events.push_back(Event::Trouble(trouble));
                    app.close(Some(violation.to_string()));
                    self.launcher.kill(&name);
                }
            }
            if self.router.chosen() == Owner::App(id) {
                self.choose(self.kiosk().map_or(Owner::Home, Owner::App), now);
            }
        }
    }

    fn choose(&mut self, owner: Owner, now: Timestamp) {
        self.router.choose(owner, now);
        self.deliver(now);
    }

    fn deliver(&mut self, now: Timestamp) {
        while let Some(routed) = self.router.next_routed() {
            match routed {
                Routed::Input(Owner::Home, event) => self.events.push_back(Event::HomeInput(event)),
                Routed::Input(owner, event) => self.send(owner, ToApp::Input(event)),
                Routed::Switched { from, to } => {
                    self.send(from, ToApp::Place(Place::Back));
                    self.send(to, ToApp::Place(Place::Front));
                    self.renew_picture(to, now);
                }
            }
        }
    }

    fn renew_picture(&mut self, front: Owner, now: Timestamp) {
        let size = self.screen.size();
        self.picture = self.connection(front).map(|app| Picture::new(app, size, now));
    }

    fn send(&mut self, owner: Owner, message: ToApp) {
        if let Some(app) = self.connection(owner) {
            app.send(message);
        }
    }

    fn front(&self) -> Option<&Connection> {
        let Owner::App(id) = self.router.front() else { return None };
        self.connections.get(&id)
    }

    fn connection(&mut self, owner: Owner) -> Option<&mut Connection> {
        let Owner::App(id) = owner else { return None };
        self.connections.get_mut(&id)
    }

    fn find(&self, name: &str) -> Option<AppId> {
        self.connections.iter().find(|(_, app)| app.name == name).map(|(id, _)| *id)
    }

    fn kiosk(&self) -> Option<AppId> {
        self.find(self.launcher.kiosk()?)
    }
}
