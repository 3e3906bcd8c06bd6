//! Putting a scene into an empty window.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::building::{Berth, Fresh};
use super::dependencies::Dependent;
use super::faults::Faults;
use super::offline_badge::add_offline_badge;
use super::responders::Delegate;
use super::screens::{Screens, Whereabouts};
use super::store::Store;
use super::triggers::{Beginning, Memories, Triggers};
use super::{Broker, Clock, Live, Lock, Outbox, touch_overlay};
use crate::scene::Scene;
use crate::scene::expression::WORK_FOR_ONE_CHANGE;
use crate::ui::Window;

/// What a scene takes over from the one before it.
#[derive(Default)]
pub(super) struct Heritage<'a> {
    scene: Option<&'a Scene>,
    store: Store,
    memories: Memories,
    whereabouts: Whereabouts,
    lock: Rc<Lock>,
    broker: Broker,
    outbox: Outbox,
    pub faults: Faults,
}

impl Live {
    pub(super) fn mount(mut scene: Scene, heritage: Heritage, window: &mut Window, wall: Clock) -> Rc<Self> {
        window.set_theme(scene.palette.theme);
        for font in std::mem::take(&mut scene.top.fonts) {
            if let Err(error) = window.add_fallback_font(font) {
                tracing::warn!("cannot use a font of the scene: {error}");
            }
        }
        let live = Rc::new(Self {
            triggers: Triggers::new(&scene, &heritage.memories, window.now()),
            scene,
            wall,
            mounted_at: window.now(),
            instances: RefCell::default(),
            roots: RefCell::default(),
            top_row: Rc::default(),
            offline_badge: Cell::new(None),
            store: RefCell::new(heritage.store),
            dependencies: RefCell::default(),
            allowance: Cell::new(WORK_FOR_ONE_CHANGE),
            allowed_at: Cell::new(window.now()),
            holds: RefCell::default(),
            alarms: RefCell::default(),
            complained_of: RefCell::default(),
            faults: RefCell::new(heritage.faults),
            needs: Default::default(),
            screens: Screens { before_reload: heritage.whereabouts, ..Screens::default() },
            performers: RefCell::default(),
            relayed: Cell::new(None),
            question: Cell::new(None),
            lock: heritage.lock,
            lock_screen: Cell::new(None),
            broker: Cell::new(heritage.broker),
            outbox: RefCell::new(heritage.outbox),
            program: RefCell::default(),
        });
        live.inherit_values(heritage.scene);
        (0..live.scene.derived.len()).for_each(|rank| live.mark_stale(Dependent::Derived(rank)));
        live.mark_stale(Dependent::Window);
        live.catch_up(window);

        let (berth, mut fresh) =
            (Berth { parent: None, container: window.root(), row: &live.top_row }, Fresh::new());
        live.connect_actions(window, None);
        live.roots.replace(live.build_children(window, &live.scene.roots, berth, &mut fresh));
        live.finish(window, fresh);
        live.catch_up(window);
        live.scene.values.iter().for_each(|spec| live.set_alarm(window, &spec.name));
        live.present_as_before(window);
        live.furnish(window);
        let has_run = heritage.scene.is_some_and(|old| !old.is_blank());
        live.arm_later(window, if has_run { Beginning::Reload } else { Beginning::Start });
        live
    }

    /// By then the saved values are back, and are not taken for changes.
    fn arm_later(self: &Rc<Self>, window: &mut Window, beginning: Beginning) {
        if !self.scene.top.triggers.is_empty() {
            let live = self.clone();
            window.defer(move |window| live.arm_triggers(window, beginning));
        }
    }

    pub(super) fn bequeath(&self) -> Heritage<'_> {
        let mut outbox = self.outbox.take();
        outbox.flush();
        let (store, lock, broker) = (self.store.take(), self.lock.clone(), self.broker.get());
        let (memories, faults) = (self.triggers.memories(&self.scene), Faults::default());
        let whereabouts = self.screens.now.take();
        Heritage { scene: Some(&self.scene), store, memories, whereabouts, lock, broker, outbox, faults }
    }

    pub(super) fn arrange_window(self: &Rc<Self>, window: &mut Window) {
        let world = self.viewpoint(&self.top_row);
        let layout = self.settle(&self.scene.top.arrangement, &world).0.for_screen(window.size());
        window.set_layout(window.root(), layout);
        self.follow(window, Dependent::Window, world);
    }

    /// Adds what belongs to the window as a whole.
    fn furnish(self: &Rc<Self>, window: &mut Window) {
        window.set_delegate(Delegate(self.clone()));
        let live = self.clone();
        window.on_resize(move |window| {
            let views: Vec<_> = live.instances.borrow().views.keys().copied().map(Dependent::View).collect();
            views.into_iter().chain([Dependent::Window]).for_each(|dependent| live.mark_stale(dependent));
            live.catch_up(window);
        });
        if self.scene.needs_offline_badge {
            self.offline_badge.set(Some(add_offline_badge(window)));
            self.refresh_offline_badge(window);
        }
        if self.scene.top.show_touches {
            touch_overlay::add(window);
        }
        self.furnish_lock(window);
    }
}
