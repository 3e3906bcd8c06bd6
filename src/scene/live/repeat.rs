//! A `for` at work. A row whose key stays keeps its views, and so its touches, while others come and go.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;

use super::Live;
use super::building::{Berth, Fresh};
use super::dependencies::{Dependent, Topic};
use super::instance::{Instance, Row, Serial, flatten};
use super::values::excerpt;
use super::viewpoint::Viewpoint;
use crate::scene::expression::{Datum, Slot};
use crate::scene::file::outline::{MOST_VIEWS, TemplateId};
use crate::scene::file::repetition::{Item, MOST_ITEMS, Repetition};
use crate::scene::keys::Mistake;
use crate::ui::{ViewId, Window};

/// Of all loops together, so that loops within loops have a bound too.
const MOST_ITEMS_IN_ALL: usize = 2 * MOST_ITEMS;

/// The rows of one template in one parent. In a list, a child with no `for` is a repeat of one row.
pub(super) struct Repeat {
    pub serial: Serial,
    template: TemplateId,
    parent: Option<Weak<Instance>>,
    outer: Rc<Row>,
    entries: RefCell<Vec<Entry>>,
}

struct Entry {
    /// No two entries have the same.
    key: (Box<str>, usize),
    item: Item,
    /// In a list, only while it is in sight.
    view: Option<Rc<Instance>>,
}

impl Repeat {
    fn is_in_list(&self) -> bool {
        self.parent().is_some_and(|parent| parent.template.has_rows)
    }

    pub fn len(&self) -> usize {
        self.entries.borrow().len()
    }

    pub fn built(&self) -> Vec<Rc<Instance>> {
        self.entries.borrow().iter().filter_map(|entry| entry.view.clone()).collect()
    }

    /// Lets go of the view that was built in this row of a list, if it has it.
    pub fn release(&self, is_it: impl Fn(&Instance) -> bool) -> Option<Rc<Instance>> {
        self.entries.borrow_mut().iter_mut().find_map(|entry| entry.view.take_if(|view| is_it(view)))
    }

    fn parent(&self) -> Option<Rc<Instance>> {
        self.parent.as_ref()?.upgrade()
    }
}

impl Live {
    pub(super) fn start_repeat(
        self: &Rc<Self>,
        window: &mut Window,
        template: TemplateId,
        berth: Berth,
        fresh: &mut Fresh,
    ) -> Rc<Repeat> {
        let serial = self.instances.borrow_mut().next_serial();
        let (parent, outer) = (berth.parent.map(Rc::downgrade), berth.row.clone());
        let repeat = Rc::new(Repeat { serial, template, parent, outer, entries: RefCell::default() });
        self.instances.borrow_mut().repeats.insert(serial, repeat.clone());
        repeat.entries.replace(self.entries(window, &repeat));
        if berth.parent.is_none_or(|parent| !parent.template.has_rows) {
            self.build_missing(window, &repeat, berth.container, fresh);
        }
        repeat
    }

    /// Brings the rows into step with the items.
    pub(super) fn repeat_again(self: &Rc<Self>, window: &mut Window, repeat: &Rc<Repeat>) {
        let mut entries = self.entries(window, repeat);
        let places: FxHashMap<_, usize> = entries.iter().map(|entry| &entry.key).zip(0..).collect();
        let old = repeat.entries.take();
        let moves: Vec<Option<usize>> = old.iter().map(|entry| places.get(&entry.key).copied()).collect();
        let (count, mut gone) = (entries.len(), Vec::new());
        for (view, moved) in
            std::iter::zip(old, &moves).filter_map(|(entry, moved)| Some((entry.view?, *moved)))
        {
            match moved {
                Some(index) => {
                    self.move_row(&view.row, &entries[index].item, (index, count));
                    entries[index].view = Some(view);
                }
                None => gone.push(view),
            }
        }
        repeat.entries.replace(entries);
        gone.iter().for_each(|view| self.take_down(window, view));
        if moves.len() == count && moves.iter().copied().eq((0..count).map(Some)) {
            return;
        }
        let parent = repeat.parent();
        if let Some(list) = parent.as_ref().filter(|parent| parent.template.has_rows) {
            return self.rearrange_list(window, list, repeat, &moves);
        }
        let (container, mut fresh) = (parent.as_ref().map_or(window.root(), |it| it.view()), Fresh::new());
        window.remove_all(container, &gone.iter().map(|view| view.view()).collect::<Vec<_>>());
        self.build_missing(window, repeat, container, &mut fresh);
        let siblings = parent.as_ref().map_or_else(|| flatten(&self.roots.borrow()), |it| it.children());
        window.order_children(container, siblings.iter().map(|view| view.view()));
        self.finish(window, fresh);
        parent.iter().for_each(|parent| self.pages_changed(parent));
    }

    fn move_row(&self, row: &Row, item: &Item, position: (usize, usize)) {
        let Some((slot, old)) = &mut *row.turn.borrow_mut() else { return };
        if row.position.replace(position) != position {
            self.notify(&Topic::Variable(row.serial, *slot));
        }
        for index in (0..2).filter(|&index| old.variables[index] != item.variables[index]) {
            self.notify(&Topic::Variable(row.serial, Slot(slot.0 + 1 + index as u32)));
        }
        *old = item.clone();
    }

    fn build_missing(
        self: &Rc<Self>,
        window: &mut Window,
        repeat: &Repeat,
        container: ViewId,
        fresh: &mut Fresh,
    ) {
        for index in 0..repeat.len() {
            if repeat.entries.borrow()[index].view.is_none()
                && !self.build_row(window, repeat, index, container, fresh)
            {
                // The next change of the items tries again.
                let surplus =
                    repeat.entries.borrow_mut().extract_if(index.., |entry| entry.view.is_none()).count();
                self.instances.borrow_mut().items -= surplus;
                return;
            }
        }
    }

    /// Says whether there was room for it.
    pub(super) fn build_row(
        self: &Rc<Self>,
        window: &mut Window,
        repeat: &Repeat,
        index: usize,
        container: ViewId,
        fresh: &mut Fresh,
    ) -> bool {
        let template = self.scene.template(repeat.template);
        if self.instances.borrow().views.len() >= MOST_VIEWS {
            let place = template.repetition.as_ref().map_or(&template.place, |it| &it.place).clone();
            self.blame(Mistake::new(
                place,
                format!("repeated, the scene is over the limit of {MOST_VIEWS} views"),
            ));
            return false;
        }
        let row = match &template.repetition {
            Some(repetition) => self.row_for(repeat, repetition, index),
            None => repeat.outer.clone(),
        };
        let parent = repeat.parent();
        let view = self.build(
            window,
            repeat.template,
            Berth { parent: parent.as_ref(), container, row: &row },
            fresh,
        );
        repeat.entries.borrow_mut()[index].view = Some(view);
        true
    }

    fn row_for(&self, repeat: &Repeat, repetition: &Repetition, index: usize) -> Rc<Row> {
        let entries = repeat.entries.borrow();
        let Entry { key: (key, occurrence), item, .. } = &entries[index];
        let serial = self.instances.borrow_mut().next_serial();
        let label = match occurrence {
            _ if key.starts_with(['[', '{']) => format!("#{}", serial.0),
            0 => excerpt(&(&**key).into(), 64),
            _ => format!("{}#{occurrence}", excerpt(&(&**key).into(), 64)),
        };
        Rc::new(Row {
            serial,
            outer: Some(repeat.outer.clone()),
            turn: RefCell::new(Some((repetition.first_slot, item.clone()))),
            position: Cell::new((index, entries.len())),
            suffix: format!("{}[{label}]", repeat.outer.suffix),
            views: RefCell::default(),
        })
    }

    /// What the rows are to be now. Items that are unknown, wrong or too many give none.
    fn entries(self: &Rc<Self>, window: &mut Window, repeat: &Repeat) -> Vec<Entry> {
        let template = self.scene.template(repeat.template);
        // A hidden row of a list would leave a hole.
        let visible = template.visible.as_ref().filter(|_| repeat.is_in_list());
        // It stands for each row in turn. Nothing ever hears of a change of its variables.
        let row = Rc::new(Row { outer: Some(repeat.outer.clone()), ..Row::default() });
        let world = self.viewpoint(&row);
        let mut entries = match &template.repetition {
            Some(repetition) => {
                let mut items = self.items(repeat, repetition, &world);
                let stand = |item: &Item, position| {
                    row.turn.replace(Some((repetition.first_slot, item.clone())));
                    row.position.set(position);
                };
                for filter in repetition.filter.iter().chain(visible) {
                    let (count, mut indices) = (items.len(), 0..);
                    items.retain(|item| {
                        stand(item, (indices.next().unwrap_or(0), count));
                        self.is_met(filter, &world)
                    });
                }
                self.keyed(items, repetition, &world, stand)
            }
            None => {
                let is_shown = visible.is_none_or(|it| self.is_met(it, &world));
                let item = Item::of([false.into(), false.into()]);
                Vec::from_iter(is_shown.then(|| Entry { key: Default::default(), item, view: None }))
            }
        };
        entries.shrink_to_fit();
        self.follow(window, Dependent::Repeat(repeat.serial), world);
        let instances = &mut *self.instances.borrow_mut();
        instances.items = instances.items - repeat.len() + entries.len();
        entries
    }

    fn items(&self, repeat: &Repeat, repetition: &Repetition, world: &Viewpoint) -> Vec<Item> {
        let room = MOST_ITEMS_IN_ALL.saturating_sub(self.instances.borrow().items - repeat.len());
        let unpack = |items| match repetition.unpack(&items)? {
            items if items.len() > room => Err(format!(
                "with this `for`, the scene is over the repeat limit of {MOST_ITEMS_IN_ALL} items"
            )),
            items if items.len() > MOST_VIEWS && !repeat.is_in_list() && repetition.filter.is_none() => {
                Err(format!(
                    "repeated, the scene is over the limit of {MOST_VIEWS} views; in a `list`, only the rows in sight exist"
                ))
            }
            items => Ok(items),
        };
        let items = self.known(repetition.items.evaluate(world)).map_or(Ok(Vec::new()), unpack);
        items.map_err(|cause| self.blame(Mistake::new(repetition.place.clone(), cause))).unwrap_or_default()
    }

    /// An item with no key of its own, or one that it shares, is known by all that it holds. So a row never stands
    /// for another item than it was built for.
    fn keyed(
        &self,
        items: Vec<Item>,
        repetition: &Repetition,
        world: &Viewpoint,
        stand: impl Fn(&Item, (usize, usize)),
    ) -> Vec<Entry> {
        let whole = |item: &Item| match (item.variables[0].open(), repetition.variables) {
            (Datum::List(_) | Datum::Map(_), 1) => item.variables[0].to_json(),
            (_, 2) if !item.is_of_map => {
                format!("[{},{}]", item.variables[0].to_json(), item.variables[1].to_json())
            }
            _ => item.variables[0].to_string(),
        };
        let own_key = |(index, item): (usize, &Item)| {
            stand(item, (index, items.len()));
            let key = repetition.key.as_ref().and_then(|key| self.known(key.evaluate(world)));
            key.map_or_else(|| whole(item), |key| key.to_string())
        };
        let mut keys: Vec<String> = items.iter().enumerate().map(own_key).collect();
        let mut counts = FxHashMap::<String, usize>::default();
        if repetition.key.is_some() {
            keys.iter().for_each(|key| *counts.entry(key.clone()).or_default() += 1);
            let shared = std::iter::zip(&mut keys, &items).filter(|(key, _)| counts[&**key] > 1);
            shared.for_each(|(key, item)| *key = format!("[{key},{}]", whole(item)));
            counts.clear();
        }
        let entry = |(key, item): (String, Item)| {
            let count = counts.entry(key.clone()).or_default();
            *count += 1;
            Entry { key: (key.into(), *count - 1), item, view: None }
        };
        std::iter::zip(keys, items).map(entry).collect()
    }
}
