use std::path::PathBuf;
use std::rc::Rc;

use super::cause::without_noise;
use super::changes::Broker;
use super::mount::Heritage;
use super::pictures::Pictures;
use super::values::News;
use super::{Clock, Live, WallClock};
use crate::base::text_file::{Diagnostic, mask_credentials, unknown_name};
use crate::base::value::Value;
use crate::base::wiring::{Outgoing, Wiring};
use crate::paint::stage::Stage;
use crate::scene::Scene;
use crate::scene::file::names::value_name;
use crate::ui::{ViewId, Window};
use crate::widgets::Notice;

/// A scene on a stage, as the daemon, an app and a replay see it.
///
/// Advance the stage to the present before changing anything, and take the effects afterwards.
pub(crate) struct StagedScene {
    pub(super) stage: Stage,
    pub(super) live: Rc<Live>,
    pub(super) pictures: Pictures,
    error_banner: Option<ViewId>,
}

impl StagedScene {
    pub fn new(scene: Scene, stage: Stage, wall: WallClock) -> Self {
        Self::with_heritage(scene, stage, Clock::Given(wall), Heritage::default())
    }

    /// One whose time of day moves with the stage's virtual clock.
    pub fn on_virtual_clock(scene: Scene, stage: Stage) -> Self {
        let clock = Clock::following(stage.virtual_time());
        Self::with_heritage(scene, stage, clock, Heritage::default())
    }

    /// One that keeps what goes wrong for [`Self::take_faults`], and tells nobody.
    pub(in crate::scene) fn on_trial(scene: Scene, stage: Stage, wall: WallClock) -> Self {
        let mut heritage = Heritage::default();
        heritage.faults.is_on_trial = true;
        Self::with_heritage(scene, stage, Clock::Given(wall), heritage)
    }

    pub(in crate::scene) fn take_faults(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.live.faults.borrow_mut().untold)
    }

    fn with_heritage(scene: Scene, mut stage: Stage, wall: Clock, heritage: Heritage) -> Self {
        stage.set_design(scene.design());
        let live = Live::mount(scene, heritage, stage.window_mut(), wall);
        let mut staged = Self { stage, live, pictures: Pictures::default(), error_banner: None };
        staged.inherit_pictures();
        staged
    }

    pub fn set_broker(&mut self, broker: Broker) {
        self.live.broker.set(broker);
    }

    pub fn stage(&self) -> &Stage {
        &self.stage
    }

    pub fn stage_mut(&mut self) -> &mut Stage {
        &mut self.stage
    }

    fn window(&mut self) -> &mut Window {
        self.stage.window_mut()
    }

    /// Replaces the scene. Values, the page and the lock stay as they are. Touches and questions are cancelled.
    pub fn reload(&mut self, scene: Scene) {
        self.stage.clear();
        self.stage.set_design(scene.design());
        let old = self.live.clone();
        self.live = Live::mount(scene, old.bequeath(), self.stage.window_mut(), old.wall.clone());
        self.error_banner = None;
        self.inherit_pictures();
    }

    /// Shows a banner until the next reload.
    pub fn show_error(&mut self, error: &str) {
        if let Some(old) = self.error_banner {
            self.window().remove(old);
        }
        // A caret does not line up under proportional text.
        let lines: Vec<&str> =
            error.lines().filter(|line| !line.trim_matches([' ', '|', '^']).is_empty()).collect();
        self.error_banner = Some(Notice::new(lines.join("\n")).lasting().show(self.window()));
    }

    /// Shows a message for a few seconds.
    pub fn notify(&mut self, message: &str) {
        Notice::new(mask_credentials(message)).show(self.window());
    }

    /// Sets a value for a script or the daemon, which sets off no action but those of triggers.
    pub fn set(&mut self, name: &str, value: Value) -> Result<(), String> {
        self.hear(name, self.live.news_from_script(name, value))
    }

    fn hear(&mut self, name: &str, news: News) -> Result<(), String> {
        let outcome = self.live.hear(self.stage.window_mut(), &value_name(name)?, news);
        self.window().settle();
        outcome
    }

    /// Takes what a value's own source says, which may be that it does not know.
    pub fn take_reading(&mut self, name: &str, reading: Option<Value>) -> Result<(), String> {
        self.hear(name, reading.map_or(News::NoReading, News::Reading))
    }

    /// The same for a message that was sent just now. Unlike a reading of how things stand, even the first is a change.
    pub fn take_message(&mut self, name: &str, value: Value) -> Result<(), String> {
        self.live.triggers.hears_live_message.set(true);
        let outcome = self.take_reading(name, Some(value));
        self.live.triggers.hears_live_message.set(false);
        outcome
    }

    /// None if it is unknown, or there is no such value.
    pub fn get(&self, name: &str) -> Option<Value> {
        self.live.get(name)
    }

    /// The value, or why there is none.
    pub fn require(&self, name: &str) -> Result<Value, String> {
        let store = self.live.store.borrow();
        match store.fact(name) {
            Some(fact) => fact.clone().map_err(|doubt| format!("`{name}` is unknown: {doubt}")),
            None => Err(unknown_name("value", name, store.names().map(|name| &**name))),
        }
    }

    /// All that are not unknown.
    pub fn values(&self) -> Vec<(String, Value)> {
        let store = self.live.store.borrow();
        store.names().filter_map(|name| Some((name.to_string(), store.get(name)?))).collect()
    }

    /// The persistent values that something has set, perhaps before the scene asked for them to be kept.
    pub fn values_to_keep(&self) -> Vec<(String, Value)> {
        let store = self.live.store.borrow();
        let set = |name: &str| Some((name.to_owned(), store.entry(name)?.fact.clone().ok()?));
        let persistent = self.live.scene.values.iter().filter(|spec| spec.persist).map(|spec| &*spec.name);
        persistent.filter(|name| !self.live.is_on_trial(name)).filter_map(set).collect()
    }

    pub fn is_persistent(&self, name: &str) -> bool {
        self.live.scene.declared(name).is_some_and(|spec| spec.persist)
    }

    /// Fills in the persistent values that nothing has set yet.
    pub fn restore(&mut self, saved: Vec<(String, Value)>) {
        for (name, value) in saved {
            let is_wanted = self.is_persistent(&name) && self.live.store.borrow().entry(&name).is_none();
            if is_wanted
                && let Err(cause) = self.live.hear(self.stage.window_mut(), &name.into(), News::Told(value))
            {
                tracing::warn!("cannot restore a saved value: {cause}");
            }
        }
    }

    pub fn has_effects(&self) -> bool {
        !self.live.outbox.borrow().ready.is_empty()
    }

    pub fn next_effect(&mut self) -> Option<Outgoing> {
        self.live.outbox.borrow_mut().ready.pop_front()
    }

    /// Undoes a change that an effect failed to carry.
    pub fn take_back(&mut self, name: &str) {
        self.live.take_back(self.stage.window_mut(), &name.into());
    }

    pub fn is_asking(&self) -> bool {
        self.live.is_asking(self.stage.window())
    }

    pub fn includes(&self) -> &[PathBuf] {
        self.live.scene.includes()
    }

    pub fn wiring(&self) -> Wiring {
        self.live.wiring()
    }

    /// Whether [`Self::wiring`] may have changed since it was last called.
    pub fn needs_rewiring(&self) -> bool {
        self.live.needs.wiring_is_stale.get()
    }

    /// For input that the scene's window does not get, such as an app's.
    pub fn note_input(&mut self) {
        self.live.note_input(self.stage.window_mut());
    }

    /// Call when the time of day has jumped, or its zone has changed.
    pub fn reset_clocks(&mut self) {
        self.live.notify_clock_readers();
        self.live.catch_up(self.stage.window_mut());
        self.live.reset_times_of_day(self.stage.window_mut());
    }
}

impl Live {
    pub(super) fn news_from_script(&self, name: &str, value: Value) -> News {
        // With no other source, the script speaks as the device would.
        let spec = self.scene.declared(name).filter(|spec| spec.feed.is_none());
        match (spec.and_then(|spec| spec.divisor).zip(value.as_number()), spec) {
            (Some((factor, number)), _) => News::Reading(without_noise(number * factor).into()),
            (_, Some(spec)) if spec.read.is_some() => News::Reading(value),
            _ => News::Told(value),
        }
    }
}
