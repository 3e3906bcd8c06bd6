//! What a scene needs from the world outside, gathered from all over it.

use std::collections::BTreeSet;

use super::actions::{Steps, Verb};
use super::kind::Kind;
use super::values::ValueSpec;
use super::view::ViewSpec;
use crate::base::wiring::{Entity, EntityKind, Feed, FeedSource, SystemReading, Wiring, builtin};

pub(super) fn wiring(views: &[ViewSpec], values: &[ValueSpec], steps: &[Steps]) -> Wiring {
    let in_steps = steps.iter().flat_map(|steps| steps.iter()).flat_map(|step| step.names());
    let declared = values.iter().map(|value| &value.name);
    let used: BTreeSet<&str> =
        views.iter().flat_map(ViewSpec::names).chain(in_steps).chain(declared).map(|name| &**name).collect();
    let readings =
        SystemReading::NAMED.into_iter().filter(|(name, _)| used.contains(name)).map(|(name, reading)| {
            Feed { value: name.into(), source: FeedSource::System(reading), field: None, factor: None }
        });
    let mut keys = BTreeSet::new();
    let is_main = |view: &&ViewSpec| {
        matches!(view.kind, Kind::Pages { .. }) && view.bind.as_deref() == Some(builtin::PAGE)
    };
    Wiring {
        is_provisional: false,
        feeds: values.iter().filter_map(|value| value.feed.clone()).chain(readings).collect(),
        persistent: values.iter().filter(|value| value.persist).map(|value| value.name.to_string()).collect(),
        entities: views.iter().filter_map(entity).filter(|entity| keys.insert(entity.key.clone())).collect(),
        pages: views
            .iter()
            .filter(is_main)
            .flat_map(|pages| &pages.children)
            .map(|page| views[page.0].id.clone())
            .collect(),
    }
}

/// Whether the panel must say by itself that the broker is out of reach.
pub(super) fn needs_offline_badge(views: &[ViewSpec], values: &[ValueSpec], steps: &[Steps]) -> bool {
    let is_linked = |value: &ValueSpec| {
        value.publication.is_some()
            || value.feed.as_ref().is_some_and(|feed| matches!(feed.source, FeedSource::Mqtt { .. }))
    };
    let publishes =
        steps.iter().flat_map(|steps| steps.iter()).any(|step| matches!(step.verb, Verb::Publish(_)));
    (publishes || values.iter().any(is_linked))
        && views.iter().flat_map(ViewSpec::names).all(|name| **name != *builtin::ONLINE)
}

fn entity(view: &ViewSpec) -> Option<Entity> {
    let label = view.exposure.as_ref()?.name.clone();
    let kind = match &view.kind {
        Kind::Button if view.bind.is_none() => EntityKind::Button,
        Kind::Button | Kind::Switch => EntityKind::Switch,
        Kind::Slider { range, .. } | Kind::Stepper(range) => {
            EntityKind::Number { min: range.min(), max: range.max(), step: range.step() }
        }
        Kind::Segmented(choices) => {
            EntityKind::Select { options: choices.iter().map(|choice| choice.value.to_string()).collect() }
        }
        _ => EntityKind::Text,
    };
    Some(Entity { key: view.bind.as_deref().unwrap_or(&view.id).into(), label, kind })
}
