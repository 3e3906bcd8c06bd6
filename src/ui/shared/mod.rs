//! Values that handlers share, and that views follow.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::fmt;
use std::marker::PhantomData;
use std::rc::{Rc, Weak};
use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::FxHashMap;

use super::{Context, Handle, View, ViewId, Window};

/// Refers to a value that a [`Window`] keeps for its handlers. [`Window::share`] makes one.
///
/// It is `Copy` and `Send`, so move it into any number of closures and threads. Like a view's handle it is weak:
/// once its value is gone, or in another window, it reads as the default and changing it does nothing.
pub struct Shared<T>(Key, PhantomData<fn() -> T>);

/// No two are the same, even in different windows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Key(usize);

#[derive(Default)]
struct Slots(FxHashMap<Key, Slot>);

struct Slot {
    /// Counted, so that a follower can be lent both it and the window.
    value: Rc<dyn Any>,
    /// Counts its changes.
    version: u64,
    owner: ViewId,
    followers: Vec<Rc<Follower>>,
    /// Alive while a task that tells the followers is in the queue.
    telling: Weak<()>,
}

/// It says whether the value could be shown.
type Show = Box<dyn FnMut(&mut Window, &dyn Any) -> bool>;

pub(super) struct Follower {
    view: ViewId,
    /// The version that it shows.
    seen: Cell<Option<u64>>,
    show: RefCell<Show>,
}

impl<T: Clone + Default + 'static> Shared<T> {
    /// A copy of the value.
    pub fn get(self, window: &Window) -> T {
        self.with(window, T::clone)
    }

    /// Reads the value without copying it.
    pub fn with<R>(self, window: &Window, read: impl FnOnce(&T) -> R) -> R {
        match window.slot(self.0).and_then(|slot| slot.value.downcast_ref()) {
            Some(value) => read(value),
            None => read(&T::default()),
        }
    }

    /// Replaces the value at once. Its followers are told when the current handler has returned.
    pub fn set(self, window: &mut Window, value: T) {
        if let Some(slot) = window.changed_slot(self.0) {
            slot.value = Rc::new(value);
        }
    }

    /// The same for a change in place. It gives what `change` gives.
    pub fn update<R>(self, window: &mut Window, change: impl FnOnce(&mut T) -> R) -> R {
        let own = window.changed_slot(self.0).and_then(|slot| {
            // A follower that changes it is still reading the old one.
            if Rc::strong_count(&slot.value) > 1 {
                slot.value = Rc::new(slot.value.downcast_ref::<T>()?.clone());
            }
            Rc::get_mut(&mut slot.value)?.downcast_mut()
        });
        match own {
            Some(value) => change(value),
            None => change(&mut T::default()),
        }
    }
}

impl<T> Shared<T> {
    /// Keeps the latest change from a follower that made it.
    pub(super) fn mark_seen(self, window: &Window, follower: &Follower) {
        follower.seen.set(window.slot(self.0).map(|slot| slot.version));
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Shared<T> {}

impl<T> fmt::Debug for Shared<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Shared({})", self.0.0)
    }
}

/// # Shared values
impl Window {
    /// Keeps a value for as long as the window lives.
    pub fn share<T: Clone + Default + 'static>(&mut self, value: T) -> Shared<T> {
        self.share_in(self.root(), value)
    }

    /// Keeps a value until `owner` is removed, as for a dialog or a row.
    pub fn share_in<T: Clone + Default + 'static>(
        &mut self,
        owner: impl Into<ViewId>,
        value: T,
    ) -> Shared<T> {
        Shared(self.add_slot(owner.into(), Rc::new(value)), PhantomData)
    }

    /// Has a view show a value: `show` is called now, and after each change until the view is removed.
    ///
    /// It changes the view as in [`Self::update`]. All the changes that one handler makes lead to one call.
    pub fn follow<V: View, T: 'static>(
        &mut self,
        view: Handle<V>,
        shared: Shared<T>,
        show: impl FnMut(&mut V, &mut Context, &T) + 'static,
    ) {
        self.add_view_follower(view, shared, show);
    }

    /// The same for what concerns no one view. `handler` is called for as long as the value lives.
    pub fn watch<T: 'static>(
        &mut self,
        shared: Shared<T>,
        mut handler: impl FnMut(&mut Window, &T) + 'static,
    ) {
        let show = move |window: &mut Window, value: &dyn Any| {
            value.downcast_ref().map(|value| handler(window, value)).is_some()
        };
        self.add_follower(self.root(), shared.0, Box::new(show));
    }

    pub(super) fn add_view_follower<V: View, T: 'static>(
        &mut self,
        view: Handle<V>,
        shared: Shared<T>,
        mut show: impl FnMut(&mut V, &mut Context, &T) + 'static,
    ) -> Rc<Follower> {
        let show = move |window: &mut Window, value: &dyn Any| {
            value
                .downcast_ref()
                .and_then(|value| window.update(view, |view, cx| show(view, cx, value)))
                .is_some()
        };
        self.add_follower(view.id(), shared.0, Box::new(show))
    }

    fn add_slot(&mut self, owner: ViewId, value: Rc<dyn Any>) -> Key {
        static NEXT_KEY: AtomicUsize = AtomicUsize::new(0);
        let key = Key(NEXT_KEY.fetch_add(1, Ordering::Relaxed));
        if self.tree.get(owner).is_some() {
            let slot = Slot { value, version: 0, owner, followers: Vec::new(), telling: Weak::new() };
            self.state::<Slots>().0.insert(key, slot);
        }
        key
    }

    fn add_follower(&mut self, view: ViewId, key: Key, show: Show) -> Rc<Follower> {
        let follower = Rc::new(Follower { view, seen: Cell::new(None), show: RefCell::new(show) });
        if self.tree.get(view).is_some()
            && let Some(slot) = self.state::<Slots>().0.get_mut(&key)
        {
            slot.followers.push(follower.clone());
            // A view that asks from one of its own methods is out of the window until that returns.
            if !self.tell(key, &follower) {
                self.tell_soon(key);
            }
        }
        follower
    }

    fn slot(&self, key: Key) -> Option<&Slot> {
        self.existing_state::<Slots>()?.0.get(&key)
    }

    fn changed_slot(&mut self, key: Key) -> Option<&mut Slot> {
        self.tell_soon(key);
        let slot = self.state::<Slots>().0.get_mut(&key)?;
        slot.version += 1;
        Some(slot)
    }

    fn tell_soon(&mut self, key: Key) {
        let is_needed = |slot: &&mut Slot| !slot.followers.is_empty() && slot.telling.strong_count() == 0;
        let Some(slot) = self.state::<Slots>().0.get_mut(&key).filter(is_needed) else { return };
        let telling = Rc::new(());
        slot.telling = Rc::downgrade(&telling);
        self.defer(move |window| {
            drop(telling);
            for follower in window.slot(key).map(|slot| slot.followers.clone()).unwrap_or_default() {
                window.tell(key, &follower);
            }
        });
    }

    /// Says whether the follower has now been shown the value.
    fn tell(&mut self, key: Key, follower: &Follower) -> bool {
        let Some(slot) = self.slot(key).filter(|_| self.contains(follower.view)) else { return false };
        let (value, version) = (slot.value.clone(), Some(slot.version));
        if follower.seen.get() != version && follower.show.borrow_mut()(self, &*value) {
            follower.seen.set(version);
        }
        follower.seen.get() == version
    }

    /// Drops the values and followers of views that are gone.
    pub(super) fn free_shared_values(&mut self) {
        let mut slots = std::mem::take(self.state::<Slots>());
        slots.0.retain(|_, slot| {
            slot.followers.retain(|follower| self.tree.get(follower.view).is_some());
            self.tree.get(slot.owner).is_some()
        });
        *self.state() = slots;
    }
}

#[cfg(test)]
mod tests;
