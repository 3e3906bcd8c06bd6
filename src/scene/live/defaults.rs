//! What each value is when a scene has just been mounted.

use super::Live;
use super::store::{Doubt, Entry, Progress};
use super::values::News;
use crate::base::wiring::builtin;
use crate::scene::Scene;
use crate::scene::expression::Name;

impl Live {
    fn set_defaults(&self) {
        let scene = &self.scene;
        let understood = |name, value| self.understand(name, News::Told(value), self.mounted_at).fact;
        let initial =
            scene.values.iter().filter_map(|it| Some((&it.name, understood(&it.name, it.initial.clone()?))));
        let sourced = scene.mentioned.iter().filter(|name| scene.has_source(name));
        // What a control holds until something sets it.
        let resting = scene.templates.iter().filter_map(|template| {
            Some((template.binding.name()?, Ok(template.kind.at_rest().resting_value()?)))
        });
        let defaults: Vec<_> =
            initial.chain(sourced.map(|name| (name, Err(Doubt::Unheard)))).chain(resting).collect();
        let store = &mut *self.store.borrow_mut();
        store.clear_defaults();
        defaults.into_iter().for_each(|(name, fact)| _ = store.offer_default(name, fact));
    }

    /// Keeps of the values only what is still true under this scene, and announces what that changes.
    pub(super) fn inherit_values(&self, old: Option<&Scene>) {
        let Some(old) = old else { return self.set_defaults() };
        let dropped = old.values.iter().filter(|spec| self.scene.declared(&spec.name).is_none());
        let mut given = Vec::new();
        for name in self.scene.values.iter().chain(dropped).map(|spec| &spec.name) {
            let Some(entry) = self.store.borrow_mut().take(name) else { continue };
            given.push((name, entry.fact.clone().ok()));
            let entry = self.inherited(old, name, entry);
            // There was room for it a moment ago.
            let _ = self.store.borrow_mut().put(name, entry);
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
        if old.is_derived(name) && !self.scene.is_derived(name) {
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
        let has_read = |scene: &Scene| scene.declared(name).is_some_and(|spec| spec.read.is_some());
        let is_read_anew = entry.change.is_none() && (has_read(&self.scene) || has_read(old));
        if is_read_anew || self.scene.words_of(name) != old.words_of(name) {
            let was_raw = is_read_anew && feed.is_some() && !has_read(old) && old.words_of(name).is_none();
            let kept = entry.fact.clone().ok().map(if was_raw { News::Reading } else { News::Told });
            let news = entry.word.clone().map(News::Reading).or(kept);
            entry = news.map_or(entry.clone(), |news| self.understand(name, news, entry.since));
        }
        (entry.fact.is_ok() || self.scene.has_source(name) || entry.word.is_some()).then_some(entry)
    }
}
