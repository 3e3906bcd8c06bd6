//! A scene at work in a window.

mod actions;
mod cause;
mod changes;
mod clock;
mod controls;
mod defaults;
mod expiry;
mod fields;
mod gate;
mod gestures;
mod guards;
mod holds;
mod intent;
mod list;
mod lock;
mod mount;
mod outbox;
mod pictures;
mod presses;
mod refresh;
mod remote;
mod responders;
mod staged;
mod store;
mod survey;
mod touch_overlay;
mod values;
mod widget;

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use changes::Broker;
use clock::Clock;
pub(crate) use clock::WallClock;
use controls::Control;
use holds::Hold;
use lock::Lock;
pub(crate) use lock::LockState;
use outbox::Outbox;
pub(crate) use staged::StagedScene;
use store::Store;
#[cfg(test)]
pub(super) use survey::Sighting;
use widget::Widget;

use super::Scene;
use super::file::appearance::Resolved;
use super::file::names::Name;
use super::file::outline::ViewIndex;
use crate::base::color::Color;
use crate::base::time::Timestamp;
use crate::base::wiring::Origin;
use crate::ui::{ResponderId, TimerId, ViewId};

/// What the window's handlers share. Handlers never nest, and each borrow ends before a handler can run.
pub(super) struct Live {
    scene: Scene,
    mounted_at: Timestamp,
    /// In the order of the scene's views.
    views: OnceCell<Vec<Mounted>>,
    clocks: RefCell<Vec<Rc<Clock>>>,
    offline_badge: Cell<Option<ViewId>>,

    store: RefCell<Store>,
    /// The views that show or depend on each value.
    dependents: FxHashMap<Name, Vec<ViewIndex>>,
    holds: RefCell<FxHashMap<Name, Hold>>,
    alarms: RefCell<FxHashMap<Name, TimerId>>,
    complained_of: RefCell<FxHashSet<Name>>,

    /// The views that have an `on_action`, and the window as none.
    performers: RefCell<FxHashMap<ResponderId, Option<ViewIndex>>>,
    /// Who set off the `send` that is being performed.
    relayed: Cell<Option<Origin>>,
    question: Cell<Option<ViewId>>,
    lock: Rc<Lock>,
    lock_screen: Cell<Option<ViewId>>,
    broker: Cell<Broker>,
    outbox: RefCell<Outbox>,
}

struct Mounted {
    id: ViewId,
    widget: Widget,
    control: Control,
    /// The colour of text that suits the backgrounds around it.
    ink: Option<Color>,
    /// None until it has first been shown.
    shown: RefCell<Option<Resolved>>,
}

impl Live {
    fn view(&self, index: ViewIndex) -> &Mounted {
        &self.views.get().expect("views are mounted before anything can refer to them")[index.0]
    }
}
