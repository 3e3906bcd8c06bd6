//! A scene at work in a window.

mod actions;
mod binding;
mod building;
mod cause;
mod changes;
mod clock;
mod controls;
mod defaults;
mod dependencies;
mod derived;
mod expiry;
mod faults;
mod fields;
mod gate;
mod gestures;
mod guards;
mod histories;
mod holds;
mod instance;
mod intent;
mod list;
mod lock;
mod mount;
mod offline_badge;
mod outbox;
mod overflow;
mod pages;
mod pictures;
mod presses;
mod program;
mod refresh;
mod remote;
mod repeat;
mod responders;
mod screens;
mod staged;
mod store;
mod survey;
mod touch_overlay;
mod triggers;
mod values;
mod viewpoint;
mod wiring;

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use rustc_hash::{FxHashMap, FxHashSet};

use cause::Cause;
pub(crate) use changes::Broker;
use clock::Clock;
use dependencies::Dependencies;
use faults::Faults;
use holds::Hold;
use instance::{Child, Instance, Instances, Row};
use lock::Lock;
pub(crate) use lock::LockState;
use outbox::Outbox;
use program::Program;
use screens::Screens;
pub(crate) use staged::StagedScene;
use store::Store;
#[cfg(test)]
pub(super) use survey::Sighting;
use triggers::Triggers;
pub(crate) use viewpoint::WallClock;
use wiring::Needs;

use super::Scene;
use super::expression::Name;
use crate::base::time::Timestamp;
use crate::ui::{ResponderId, TimerId, ViewId};

/// What the window's handlers share. Handlers never nest, and each borrow ends before a handler can run.
pub(super) struct Live {
    scene: Scene,
    wall: Clock,
    mounted_at: Timestamp,

    instances: RefCell<Instances>,
    /// What is in the window itself.
    roots: RefCell<Vec<Child>>,
    /// That of all the views that no `for` repeats.
    top_row: Rc<Row>,
    offline_badge: Cell<Option<ViewId>>,

    store: RefCell<Store>,
    dependencies: RefCell<Dependencies>,
    /// The work that formulas may still do for the change in hand, and when that began.
    allowance: Cell<u64>,
    allowed_at: Cell<Timestamp>,
    holds: RefCell<FxHashMap<Name, Hold>>,
    alarms: RefCell<FxHashMap<Name, TimerId>>,
    complained_of: RefCell<FxHashSet<Name>>,
    faults: RefCell<Faults>,
    triggers: Triggers,
    needs: Needs,
    screens: Screens,

    /// The views that have an `on_action`, and the window as none.
    performers: RefCell<FxHashMap<ResponderId, Option<Weak<Instance>>>>,
    /// What set off the `send` that is being performed.
    relayed: Cell<Option<Cause>>,
    question: Cell<Option<ViewId>>,
    lock: Rc<Lock>,
    lock_screen: Cell<Option<ViewId>>,
    broker: Cell<Broker>,
    outbox: RefCell<Outbox>,
    /// None unless a Rust program has loaded the scene.
    program: RefCell<Option<Program>>,
}
