//! The views that exist now. A template has one for each row of the loops around it.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::{Rc, Weak};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::controls::Control;
use super::list::Line;
use super::refresh::Showing;
use super::repeat::Repeat;
use crate::scene::expression::{Data, Name, Slot, progress};
use crate::scene::file::actions::Steps;
use crate::scene::file::outline::TemplateId;
use crate::scene::file::repetition::Item;
use crate::scene::file::view::Template;
use crate::scene::kinds::{Event, Kind, Role};
use crate::ui::ViewId;

/// Numbers an instance, a repeat or a row. It is never used again, and what holds another has the lower one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Serial(pub u64);

/// Its handlers hold it, so one that is owed a cancel can still run after its row has gone.
pub(super) struct Instance {
    pub serial: Serial,
    pub template: Arc<Template>,
    pub id: Arc<str>,
    pub row: Rc<Row>,
    pub parent: Weak<Instance>,
    pub children: RefCell<Vec<Child>>,
    pub(super) view: Cell<ViewId>,
    pub(super) kind: RefCell<Arc<dyn Kind>>,
    pub(super) bind: RefCell<Option<Name>>,
    pub control: Control,
    pub showing: RefCell<Showing>,
    /// The rows of a list that shows a value.
    pub lines: RefCell<Vec<Line>>,
    pub is_gone: Cell<bool>,
}

#[derive(Clone)]
pub(super) enum Child {
    One(Rc<Instance>),
    Many(Rc<Repeat>),
}

impl Instance {
    pub fn view(&self) -> ViewId {
        self.view.get()
    }

    /// Its parent, and so on up.
    pub fn ancestors(&self) -> impl Iterator<Item = Rc<Self>> + use<> {
        std::iter::successors(self.parent.upgrade(), |view| view.parent.upgrade())
    }

    /// Itself, and then its ancestors.
    pub fn lineage(self: &Rc<Self>) -> impl Iterator<Item = Rc<Self>> + use<> {
        std::iter::once(self.clone()).chain(self.ancestors())
    }

    pub fn role(&self) -> Role {
        self.template.role()
    }

    pub fn kind(&self) -> Arc<dyn Kind> {
        self.kind.borrow().clone()
    }

    pub fn bind(&self) -> Option<Name> {
        self.bind.borrow().clone()
    }

    pub fn steps(&self, event: Event) -> Option<&Steps> {
        self.template.steps(event)
    }

    /// Those that exist, in order.
    pub fn children(&self) -> Vec<Rc<Self>> {
        flatten(&self.children.borrow())
    }

    /// The children that are its pages or its screens.
    pub fn pages(&self) -> Vec<Rc<Self>> {
        let mut children = self.children();
        children.retain(|child| child.role() != Role::Modal);
        children
    }
}

pub(super) fn flatten(children: &[Child]) -> Vec<Rc<Instance>> {
    let mut instances = Vec::new();
    for child in children {
        match child {
            Child::One(instance) => instances.push(instance.clone()),
            Child::Many(repeat) => instances.extend(repeat.built()),
        }
    }
    instances
}

/// One turn of a `for`: its variables, and the views that were built for it.
#[derive(Default)]
pub(super) struct Row {
    pub serial: Serial,
    pub outer: Option<Rc<Row>>,
    /// The slot of `loop`, and the item whose variables have the next two.
    pub turn: RefCell<Option<(Slot, Item)>>,
    /// Its index, and how many there are.
    pub position: Cell<(usize, usize)>,
    /// What follows the ids of its views, such as `[7]`.
    pub suffix: String,
    pub views: RefCell<FxHashMap<TemplateId, Weak<Instance>>>,
}

impl Row {
    pub fn lineage(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |row| row.outer.as_deref())
    }

    /// A copy whose variables stay as they are now.
    pub fn frozen(&self) -> Rc<Self> {
        let (turn, position) = (self.turn.clone(), self.position.clone());
        Rc::new(Self { outer: self.outer.as_deref().map(Self::frozen), turn, position, ..Self::default() })
    }

    /// None for another loop's slot.
    pub fn variable(&self, Slot(slot): Slot) -> Option<Data> {
        let turn = self.turn.borrow();
        let (Slot(first), item) = turn.as_ref()?;
        let Some(index) = slot.checked_sub(*first)?.checked_sub(1) else {
            let (index, length) = self.position.get();
            return Some(progress(index, length));
        };
        item.variables.get(index as usize).cloned()
    }

    /// The view that a template has for this row, or for one around it.
    pub fn find(&self, template: TemplateId) -> Option<Rc<Instance>> {
        self.lineage().find_map(|row| row.views.borrow().get(&template)?.upgrade())
    }
}

#[derive(Default)]
pub(super) struct Instances {
    last_serial: u64,
    pub views: FxHashMap<Serial, Rc<Instance>>,
    pub repeats: FxHashMap<Serial, Rc<Repeat>>,
    pub bound: FxHashMap<Name, BTreeMap<Serial, Rc<Instance>>>,
    /// Of all repeats together, built or not.
    pub items: usize,
}

impl Instances {
    pub fn next_serial(&mut self) -> Serial {
        self.last_serial += 1;
        Serial(self.last_serial)
    }

    /// Those that pass a test, oldest first.
    pub fn select(&self, test: impl Fn(&Instance) -> bool) -> Vec<Rc<Instance>> {
        let mut found: Vec<_> = self.views.values().filter(|view| test(view)).cloned().collect();
        found.sort_by_key(|view| view.serial);
        found
    }
}
