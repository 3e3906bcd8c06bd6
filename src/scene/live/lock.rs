//! The lock. Its state is kept apart from the window, which a reload replaces, and the screen only shows it.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use super::{Live, StagedScene};
use crate::base::time::Timestamp;
use crate::scene::Scene;
use crate::scene::file::lock::{LockPolicy, Pin};
use crate::ui::Window;
use crate::widgets::{PinKeeper, PinLock, Tries};

/// A file that has lost its `[lock]` may be only half saved.
const GRACE: Duration = Duration::from_secs(2);

/// All that must outlive the daemon.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LockState {
    pub policy: LockPolicy,
    pub is_locked: bool,
    pub tries: Tries,
}

/// Empty for a panel that has no lock.
#[derive(Default)]
pub(super) struct Lock(RefCell<Option<LockState>>);

impl Lock {
    pub fn is_locked(&self) -> bool {
        self.0.borrow().as_ref().is_some_and(|state| state.is_locked)
    }

    /// Takes on a scene's PIN. A scene with none leaves the lock as it is.
    pub fn follow(&self, scene: &Scene) {
        let Some(policy) = scene.top.lock.as_ref().map(|spec| spec.policy.clone()) else { return };
        let old = self.0.take();
        let is_locked = old.as_ref().map_or(policy.at_start, |old| old.is_locked);
        let tries = old.map(|old| old.tries_under(&policy)).unwrap_or_default();
        self.0.replace(Some(LockState { policy, is_locked, tries }));
    }

    fn update(&self, change: impl FnOnce(&mut LockState)) {
        self.0.borrow_mut().as_mut().map(change);
    }
}

impl LockState {
    /// Only the owner can change the PIN, so a new one starts with no wrong guesses.
    fn tries_under(&self, policy: &LockPolicy) -> Tries {
        if self.policy.pin == policy.pin { self.tries } else { Tries::default() }
    }
}

impl PinKeeper for Lock {
    fn digits(&self) -> Option<usize> {
        self.0.borrow().as_ref()?.policy.pin.as_ref().map(Pin::digits)
    }

    fn tries(&self) -> Tries {
        self.0.borrow().as_ref().map(|state| state.tries).unwrap_or_default()
    }

    fn check(&self, guess: &str, now: Timestamp) -> bool {
        let mut state = self.0.borrow_mut();
        let Some(state) = state.as_mut() else { return false };
        let is_right = Pin::new(guess).is_some_and(|guess| Some(guess) == state.policy.pin);
        state.tries = if is_right { Tries::default() } else { state.tries.and_one_more(now) };
        is_right
    }
}

impl Live {
    /// Does nothing on a panel with no lock.
    pub(super) fn engage_lock(&self, window: &mut Window) {
        self.lock.update(|state| state.is_locked = true);
        self.show_lock(window);
    }

    /// Makes the screen agree with the state.
    fn show_lock(&self, window: &mut Window) {
        let showing = self.lock_screen.get().filter(|&screen| window.contains(screen));
        match (self.lock.is_locked(), showing) {
            (false, Some(screen)) => window.remove(screen),
            (true, None) => {
                self.question.take().into_iter().for_each(|question| window.remove(question));
                let title = self.scene.top.lock.as_ref().and_then(|spec| spec.title.as_deref());
                let title = title.or(self.lock.digits().is_none().then_some("Locked"));
                let pad = title.into_iter().fold(PinLock::new(""), PinLock::with_title);
                let lock = self.lock.clone();
                let unlock = move |_: &mut Window| lock.update(|state| state.is_locked = false);
                self.lock_screen.set(Some(pad.show_kept_by(self.lock.clone(), window, unlock)));
            }
            _ => {}
        }
    }

    /// Call it when the scene has been mounted.
    pub(super) fn furnish_lock(self: &Rc<Self>, window: &mut Window) {
        self.lock.follow(&self.scene);
        self.show_lock(window);
        self.start_grace(window);
    }

    /// A scene with no views says nothing either way.
    fn start_grace(self: &Rc<Self>, window: &mut Window) {
        let has_dropped_lock = self.scene.top.lock.is_none() && !self.scene.templates.is_empty();
        if has_dropped_lock && self.lock.0.borrow().is_some() {
            let live = self.clone();
            window.after(GRACE, move |window| live.forget_lock(window));
        }
    }

    fn forget_lock(&self, window: &mut Window) {
        self.lock.0.take();
        self.show_lock(window);
    }
}

impl StagedScene {
    pub fn is_locked(&self) -> bool {
        self.live.lock.is_locked()
    }

    pub fn lock_state(&self) -> std::cell::Ref<'_, Option<LockState>> {
        self.live.lock.0.borrow()
    }

    /// Carries on from how the lock stood when the daemon last ran.
    pub fn resume_lock(&mut self, saved: LockState) {
        let readable =
            self.live.lock.0.take().map(|state| state.policy).filter(|policy| policy.pin.is_some());
        let policy = readable.unwrap_or_else(|| saved.policy.clone());
        let (is_locked, tries) = (saved.is_locked || policy.at_start, saved.tries_under(&policy));
        // The screen that is up was made for the state before.
        self.live.show_lock(self.stage.window_mut());
        self.live.lock.0.replace(Some(LockState { policy, is_locked, tries }));
        self.live.show_lock(self.stage.window_mut());
        self.live.start_grace(self.stage.window_mut());
    }

    /// Whether the scene has this lock's PIN, or could not be read to tell.
    pub fn may_have_lock(&self, policy: &LockPolicy) -> bool {
        let own = self.live.scene.top.lock.as_ref().and_then(|spec| spec.policy.pin.as_ref());
        own.map_or(self.live.scene.is_blank(), |pin| Some(pin) == policy.pin.as_ref())
    }

    /// How long the panel may go without input before [`Self::lock`] is due.
    pub fn lock_after(&self) -> Option<Duration> {
        self.lock_state().as_ref()?.policy.after
    }

    /// Does nothing on a panel with no lock.
    pub fn lock(&mut self) {
        self.live.engage_lock(self.stage.window_mut());
    }

    /// Opens the lock with no PIN, and forgives the wrong guesses. A lock that the scene does not have is gone.
    pub fn unlock(&mut self) {
        let window = self.stage.window_mut();
        self.live.question.take().into_iter().for_each(|question| window.remove(question));
        self.live.lock.update(|state| (state.is_locked, state.tries) = (false, Tries::default()));
        if self.live.scene.top.lock.is_none() && !self.live.scene.is_blank() {
            self.live.lock.0.take();
        }
        self.live.show_lock(window);
    }
}
