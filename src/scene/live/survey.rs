//! The views in sight, for `ctl views`.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::instance::Instance;
use super::{Live, StagedScene};
use crate::base::value::Value;
use crate::geometry::{Point, Rect};
use crate::scene::file::binding::Binding;
use crate::scene::file::outline::Id;
use crate::scene::kinds::Role;
use crate::ui::{ViewId, Window};
use crate::widgets::{Certainty, Description, describe};

/// Below this alpha a view cannot be seen.
const FAINTEST: f32 = 0.01;

#[derive(Debug, Serialize)]
pub(crate) struct Sighting {
    pub id: Option<String>,
    pub kind: &'static str,
    pub frame: [Value; 4],
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    #[serde(flatten)]
    pub holding: Option<Holding>,
    pub enabled: bool,
}

#[derive(Debug, Serialize)]
pub(crate) struct Holding {
    pub value: Option<Value>,
    pub state: &'static str,
}

impl StagedScene {
    /// In tree order. A PIN pad hides all that is behind it.
    pub fn survey(&mut self) -> Vec<Sighting> {
        let (live, zoom, window) = (&self.live, self.stage.zoom(), self.stage.window_mut());
        window.settle();
        window.lay_out();
        let instances = live.instances.borrow();
        let by_view: FxHashMap<ViewId, &Instance> =
            instances.views.values().map(|it| (it.view(), &**it)).collect();
        let tops = window.children(window.root());
        let hidden = tops.iter().rposition(|&view| describe(window, view).kind == "pin_lock").unwrap_or(0);
        let screen = Rect::at(Point::ZERO, window.size());
        let mut pending: Vec<_> = tops[hidden..].iter().rev().map(|&view| (view, screen, true)).collect();
        let mut sightings = Vec::new();
        while let Some((view, clip, is_enabled)) = pending.pop() {
            let is_drawn = !window.is_hidden(view) && window.alpha(view) >= FAINTEST;
            let Some(frame) = window.screen_frame(view).filter(|_| is_drawn) else { continue };
            let (seen, enabled) = (frame.intersection(clip), is_enabled && window.is_enabled(view));
            let instance = by_view.get(&view).copied();
            // What only holds the panel's own furniture together is left out.
            let frame = Rect::new(frame.x * zoom, frame.y * zoom, frame.width * zoom, frame.height * zoom);
            let sighting = seen.map(|_| live.sighting(window, view, instance, frame, enabled));
            sightings.extend(sighting.filter(|it| instance.is_some() || it.kind != "view"));
            if let Some(clip) = if window.clips(view) { seen } else { Some(clip) } {
                pending.extend(window.children(view).iter().rev().map(|&child| (child, clip, enabled)));
            }
        }
        sightings
    }
}

impl Live {
    fn sighting(
        &self,
        window: &Window,
        view: ViewId,
        instance: Option<&Instance>,
        frame: Rect,
        enabled: bool,
    ) -> Sighting {
        let (Description { kind, text }, spec) = (describe(window, view), instance.map(|it| &it.template));
        let name = window.name(view);
        // A made-up name has a # in it, and so may one that the scene gave.
        let has_id = spec.map_or(!name.contains('#'), |spec| !matches!(spec.id, Id::MadeUp(_)));
        let hundredths = |points: f32| Value::from((f64::from(points) * 100.0).round() / 100.0);
        Sighting {
            id: has_id.then(|| name.into_owned()),
            kind: spec.map_or(kind, |spec| spec.info.word),
            frame: [frame.x, frame.y, frame.width, frame.height].map(hundredths),
            text,
            holding: instance.and_then(|instance| self.holding(window, instance)),
            enabled,
        }
    }

    fn holding(&self, window: &Window, view: &Instance) -> Option<Holding> {
        let (value, certainty) = self.held(view);
        let value = match view.role() {
            Role::Plain | Role::Text | Role::Rows | Role::Modal => return None,
            Role::Tapped if matches!(view.template.binding, Binding::None) => return None,
            _ if view.kind().is_secret() => return None,
            _ => view.kind().held(window, view.view(), value),
        };
        let value = value.filter(|_| certainty != Certainty::Unknown);
        let state = match (&value, certainty) {
            (None, _) => "unknown",
            (_, Certainty::Pending) => "pending",
            _ => "known",
        };
        Some(Holding { value, state })
    }
}
