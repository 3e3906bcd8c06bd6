//! What a scene needs from the world outside. That follows its views, which come and go.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use super::Live;
use super::instance::Instance;
use crate::base::wiring::{Entity, EntityKind, Feed, FeedSource, SystemReading, Wiring, builtin};
use crate::scene::file::binding::Binding;
use crate::scene::file::names::prefixes;
use crate::scene::kinds::Kind;

#[derive(Default)]
pub(super) struct Needs {
    /// The `system.` values that have been read, perhaps by a name that was computed.
    readings: RefCell<BTreeSet<&'static str>>,
    pub wiring_is_stale: Cell<bool>,
    pub pictures_are_stale: Cell<bool>,
    pub has_new_files: Cell<bool>,
}

impl Needs {
    pub fn note_value(&self, name: &str) {
        let reading = SystemReading::NAMED.into_iter().find(|(other, _)| *other == name);
        if reading.is_some_and(|(name, _)| self.readings.borrow_mut().insert(name)) {
            self.wiring_is_stale.set(true);
        }
    }

    /// For a view that has come or gone, or is bound anew.
    pub fn note_view(&self, view: &Instance) {
        if view.template.exposure.is_some() {
            self.wiring_is_stale.set(true);
        }
        if view.kind().picture().is_some() {
            self.pictures_are_stale.set(true);
        }
    }

    pub fn note_kind(&self, view: &Instance, old: &dyn Kind) {
        let new = view.kind();
        if view.template.exposure.is_some() && old.entity() != new.entity() {
            self.wiring_is_stale.set(true);
        }
        if old.picture().map(|it| it.path) != new.picture().map(|it| it.path) {
            self.pictures_are_stale.set(true);
        }
    }

    pub fn note_pages(&self) {
        self.wiring_is_stale.set(true);
    }
}

impl Live {
    pub(super) fn wiring(&self) -> Wiring {
        let scene = &self.scene;
        scene.mentioned.iter().flat_map(|path| prefixes(path)).for_each(|name| self.needs.note_value(name));
        self.needs.wiring_is_stale.set(false);
        let is_read = |(name, _): &(&str, _)| self.needs.readings.borrow().contains(name);
        let readings = SystemReading::NAMED.into_iter().filter(is_read).map(|(name, reading)| Feed {
            value: name.into(),
            source: FeedSource::System(reading),
            field: None,
            factor: None,
        });
        let exposed = self.instances.borrow().select(|view| view.template.exposure.is_some());
        let mut keys = BTreeSet::new();
        let main = self.main_pages().filter(|pages| pages.bind().as_deref() == Some(builtin::PAGE));
        Wiring {
            is_provisional: scene.is_blank(),
            feeds: scene.values.iter().filter_map(|value| value.feed.clone()).chain(readings).collect(),
            persistent: scene.values.iter().filter(|it| it.persist).map(|it| it.name.to_string()).collect(),
            entities: exposed
                .iter()
                .filter_map(|it| entity(it))
                .filter(|it| keys.insert(it.key.clone()))
                .collect(),
            pages: main.iter().flat_map(|pages| pages.pages()).map(|page| page.id.to_string()).collect(),
        }
    }
}

fn entity(view: &Instance) -> Option<Entity> {
    let label = view.template.exposure.as_ref()?.name.clone().unwrap_or_else(|| view.id.to_string());
    match (view.bind(), &view.template.binding) {
        (Some(name), _) => Some(Entity { key: name.to_string(), label, kind: view.kind().entity()? }),
        (None, Binding::Named(_)) => None,
        (None, _) => Some(Entity { key: view.id.to_string(), label, kind: EntityKind::Button }),
    }
}
