//! What each value is when a scene has just been mounted.

use super::Live;
use super::store::{Doubt, Entry, Progress};
use super::values::News;
use crate::base::value::Value;
use crate::base::wiring::builtin;
use crate::scene::Scene;
use crate::scene::file::kind::Kind;
use crate::scene::file::names::Name;
use crate::scene::file::outline::ViewIndex;

impl Live {
    fn set_defaults(&self) {
        let store = &mut *self.store.borrow_mut();
        store.clear_defaults();
        for spec in &self.scene.values {
            let understood = |value| self.understand(&spec.name, News::Told(value), self.mounted_at).fact;
            spec.initial.iter().for_each(|value| store.offer_default(&spec.name, understood(value.clone())));
        }
        let bound = self.scene.views.iter().enumerate();
        let bound = bound.filter_map(|(index, spec)| Some((ViewIndex(index), spec.bind.as_ref()?)));
        for (index, name) in bound {
            // The page that was showing may be gone from the file.
            if store.get(name).is_some_and(|value| self.check_page(index, name, &value).is_err()) {
                store.take(name);
            }
            // Some page shows, whether or not a source has said which.
            let is_pages = matches!(self.scene.views[index.0].kind, Kind::Pages { .. });
            let resting = self.resting_value(index).filter(|_| is_pages || !self.scene.has_source(name));
            resting.into_iter().for_each(|value| store.offer_default(name, Ok(value)));
        }
        let declared = self.scene.values.iter().map(|spec| &spec.name);
        for name in declared.chain(self.dependents.keys()).filter(|name| self.scene.has_source(name)) {
            store.offer_default(name, Err(Doubt::Unheard));
        }
    }

    /// What a control holds until something sets it.
    pub(super) fn resting_value(&self, index: ViewIndex) -> Option<Value> {
        let spec = &self.scene.views[index.0];
        match &spec.kind {
            Kind::Button | Kind::Switch => Some(false.into()),
            Kind::Slider { range, .. } | Kind::Stepper(range) => Some(range.min().into()),
            Kind::TextField { .. } => Some("".into()),
            Kind::Pages { .. } => {
                spec.children.first().map(|page| self.scene.views[page.0].id.as_str().into())
            }
            _ => None,
        }
    }

    /// Keeps of the values only what is still true under this scene, and announces what that changes.
    pub(super) fn inherit_values(&self, old: Option<&Scene>) {
        let Some(old) = old else { return self.set_defaults() };
        let dropped = old.values.iter().filter(|spec| self.scene.declared(&spec.name).is_none());
        let mut given = Vec::new();
        for name in self.scene.values.iter().chain(dropped).map(|spec| &spec.name) {
            let store = &mut *self.store.borrow_mut();
            let Some(entry) = store.take(name) else { continue };
            given.push((name, entry.fact.clone().ok()));
            // There was room for it a moment ago.
            let _ = store.put(name, self.inherited(old, name, entry));
        }
        self.set_defaults();
        given
            .into_iter()
            .filter(|(name, was)| self.get(name) != *was)
            .for_each(|(name, _)| self.announce(name));
    }

    fn inherited(&self, old: &Scene, name: &Name, mut entry: Entry) -> Option<Entry> {
        let feed = self.scene.feed_of(name);
        if feed.is_some() && feed != old.feed_of(name) && !builtin::ALL.contains(&&**name) {
            return None;
        }
        if entry.progress() == Some(Progress::Typing)
            && old.declared(name).is_some_and(|spec| spec.publication.is_some() || spec.feed.is_some())
        {
            entry = *entry.last_settled()?;
        }
        if feed.is_none() {
            entry.change = None;
        }
        if self.scene.words_of(name) != old.words_of(name) {
            let news = entry.word.clone().map(News::Reading).or(entry.fact.clone().ok().map(News::Told));
            entry = news.map_or(entry.clone(), |news| self.understand(name, news, entry.since));
        }
        (entry.fact.is_ok() || self.scene.has_source(name) || entry.word.is_some()).then_some(entry)
    }
}
