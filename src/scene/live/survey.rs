//! The views in sight, for `ctl views`.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::widget::Widget;
use super::{Live, StagedScene};
use crate::base::value::Value;
use crate::geometry::{Point, Rect};
use crate::scene::file::outline::ViewIndex;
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
        let (live, window) = (&self.live, self.stage.window_mut());
        window.settle();
        window.lay_out();
        let indices: FxHashMap<ViewId, ViewIndex> = (0..live.scene.views.len())
            .map(|index| (live.view(ViewIndex(index)).id, ViewIndex(index)))
            .collect();
        let tops = window.children(window.root());
        let hidden = tops.iter().rposition(|&view| describe(window, view).kind == "pin_lock").unwrap_or(0);
        let screen = Rect::at(Point::ZERO, window.size());
        let mut pending: Vec<_> = tops[hidden..].iter().rev().map(|&view| (view, screen, true)).collect();
        let mut sightings = Vec::new();
        while let Some((view, clip, is_enabled)) = pending.pop() {
            let is_drawn = !window.is_hidden(view) && window.alpha(view) >= FAINTEST;
            let Some(frame) = window.screen_frame(view).filter(|_| is_drawn) else { continue };
            let (seen, enabled) = (frame.intersection(clip), is_enabled && window.is_enabled(view));
            let index = indices.get(&view).copied();
            // What only holds the panel's own furniture together is left out.
            let sighting = seen.map(|_| live.sighting(window, view, index, frame, enabled));
            sightings.extend(sighting.filter(|it| index.is_some() || it.kind != "view"));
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
        index: Option<ViewIndex>,
        frame: Rect,
        enabled: bool,
    ) -> Sighting {
        let (Description { kind, text }, spec) =
            (describe(window, view), index.map(|it| &self.scene.views[it.0]));
        let name = window.name(view);
        // A made-up name has a # in it, and so may one that the scene gave.
        let has_id = spec.map_or(!name.contains('#'), |spec| spec.has_own_id);
        let hundredths = |points: f32| Value::from((f64::from(points) * 100.0).round() / 100.0);
        Sighting {
            id: has_id.then(|| name.into_owned()),
            kind: spec.map_or(kind, |spec| spec.kind_word),
            frame: [frame.x, frame.y, frame.width, frame.height].map(hundredths),
            text,
            holding: index.and_then(|index| self.holding(window, index)),
            enabled,
        }
    }

    fn holding(&self, window: &Window, index: ViewIndex) -> Option<Holding> {
        let (spec, (value, certainty)) = (&self.scene.views[index.0], self.shown(index));
        let value = match self.view(index).widget {
            _ if spec.is_password() => return None,
            Widget::Inert | Widget::Image(_) | Widget::List(..) | Widget::Label(_) => return None,
            Widget::Button(_) if spec.bind.is_none() => return None,
            Widget::Button(_) | Widget::Switch(_) => value.map(|value| value.is_on().into()),
            Widget::Segmented(view) => window.get(view)?.value().cloned().or(value),
            Widget::TextField(view) => Some(window.get(view)?.text().into()),
            Widget::Pages(_) => value,
            _ => value.and_then(|value| value.as_number()).map(Value::from),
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
