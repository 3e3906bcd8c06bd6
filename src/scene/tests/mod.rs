//! Scenes as their owners meet them: a file, fingers on the glass, and what comes out.

mod actions;
mod clocks;
mod docs;
mod fitting;
mod format_2;
mod gallery;
mod gestures;
mod guards;
mod honesty;
mod instruments;
mod layout;
mod lock;
mod looks;
mod mistakes;
mod panels;
mod pictures;
mod shipped;
mod showpieces;
mod states;
mod values;
mod warnings;

use std::ops::{Deref, DerefMut};
use std::path::Path;

use super::live::Sighting;
use super::{Scene, StagedScene, WallClock};
use crate::base::text_file::TextFile;
use crate::base::time::Timestamp;
use crate::base::trace::Trace;
use crate::base::value::Value;
use crate::base::wiring::{Effect, Origin};
use crate::geometry::{Rect, Viewport};
use crate::paint::stage::Stage;
use crate::testing::Harness;
use crate::ui::ViewId;
use crate::widgets::Label;

fn parse(text: &str) -> Result<Scene, String> {
    Scene::parse(&TextFile::new("scene.toml", text), Path::new("/panel")).map_err(|error| error.to_string())
}

fn in_project(path: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A panel under a harness's fingers. They share one stage, which the harness holds between calls.
struct Wall {
    screen: Harness,
    panel: StagedScene,
}

impl Wall {
    fn new(text: &str) -> Self {
        Self::sized(parse(text).unwrap_or_else(|error| panic!("{error}")), 800, 480)
    }

    fn sized(scene: Scene, width: u32, height: u32) -> Self {
        let mut wall = Self::with_clock(scene, width, height, WallClock::Stopped);
        wall.settle();
        wall
    }

    fn with_clock(scene: Scene, width: u32, height: u32, clock: WallClock) -> Self {
        let mut screen = Harness::new(width, height);
        let stand_in = Stage::new(Viewport::default(), Trace::off(), Timestamp::ZERO);
        let mut panel = StagedScene::new(scene, std::mem::replace(screen.stage_mut(), stand_in), clock);
        std::mem::swap(screen.stage_mut(), panel.stage_mut());
        Self { screen, panel }
    }

    fn with_panel<R>(&mut self, call: impl FnOnce(&mut StagedScene) -> R) -> R {
        std::mem::swap(self.screen.stage_mut(), self.panel.stage_mut());
        let result = call(&mut self.panel);
        std::mem::swap(self.screen.stage_mut(), self.panel.stage_mut());
        result
    }

    fn set(&mut self, name: &str, value: impl Into<Value>) {
        self.with_panel(|panel| panel.set(name, value.into())).unwrap();
    }

    /// As from the value's own source.
    fn hear<'a>(&mut self, name: &str, reading: impl Into<Option<&'a str>>) {
        self.with_panel(|panel| panel.take_reading(name, reading.into().map(Value::from))).unwrap();
    }

    fn seen(&mut self, id: &str) -> Sighting {
        let mut sightings = self.with_panel(StagedScene::survey).into_iter();
        sightings.find(|it| it.id.as_deref() == Some(id)).unwrap_or_else(|| panic!("`{id}` is not in sight"))
    }

    /// A control's value and state, such as "40 pending".
    fn held(&mut self, id: &str) -> String {
        let holding = self.seen(id).holding.unwrap();
        format!("{} {}", holding.value.unwrap_or("null".into()), holding.state)
    }

    fn enter(&mut self, pin: &str) {
        pin.chars().for_each(|digit| self.press(&format!("pin_{digit}")));
        self.wait(100);
    }

    fn value(&self, name: &str) -> String {
        self.panel.get(name).map_or("(none)".into(), |value| value.to_string())
    }

    fn reload(&mut self, text: &str) {
        self.with_panel(|panel| panel.reload(parse(text).unwrap()));
        self.settle();
    }

    fn view(&self, id: &str) -> ViewId {
        self.find(id).unwrap_or_else(|| panic!("there is no view `{id}`"))
    }

    fn place_of(&mut self, id: &str) -> Rect {
        self.lay_out();
        self.screen_frame(self.view(id)).unwrap()
    }

    fn text_of(&self, id: &str) -> &str {
        self.get(self.downcast::<Label>(self.view(id)).unwrap()).unwrap().text()
    }

    fn press(&mut self, id: &str) {
        let view = self.view(id);
        self.tap_view(view);
    }

    /// Every effect since this was last asked.
    fn effects(&mut self) -> Vec<String> {
        std::iter::from_fn(|| self.panel.next_effect()).map(|outgoing| outgoing.effect).map(told).collect()
    }

    /// The same, apart from reports of taps and changes.
    fn sent_out(&mut self) -> Vec<String> {
        let is_report = |it: &Effect| {
            matches!(it, Effect::Tapped { .. } | Effect::Changed { .. } | Effect::Unknown { .. })
        };
        std::iter::from_fn(|| self.panel.next_effect())
            .map(|outgoing| outgoing.effect)
            .filter(|effect| !is_report(effect))
            .map(told)
            .collect()
    }

    fn fired(&mut self) -> Vec<String> {
        self.take_traced("action", &["view", "event"])
    }
}

fn told(effect: Effect) -> String {
    let from = |origin| if origin == Origin::Outside { " from outside" } else { "" };
    match effect {
        Effect::Run { argv, .. } => format!("run {argv:?}"),
        Effect::Publish { topic, payload, .. } => format!("publish {topic} {payload}"),
        Effect::Launch { app } => format!("launch {app}"),
        Effect::Sent { action, view, value, origin } => {
            format!(
                "{view} sent {action}{}{}",
                value.map(|it| format!(" {it}")).unwrap_or_default(),
                from(origin)
            )
        }
        Effect::Tapped { view, origin } => format!("{view} tapped{}", from(origin)),
        Effect::Changed { name, value, origin } => format!("{name} is {value}{}", from(origin)),
        Effect::Unknown { name } => format!("{name} is unknown"),
    }
}

impl Deref for Wall {
    type Target = Harness;

    fn deref(&self) -> &Harness {
        &self.screen
    }
}

impl DerefMut for Wall {
    fn deref_mut(&mut self) -> &mut Harness {
        &mut self.screen
    }
}

const NOTHING: [&str; 0] = [];
