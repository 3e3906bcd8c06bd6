//! The first pass over the views: their ids, kinds and parents, so that any view can refer to any other.

use rustc_hash::FxHashMap;

use super::kind::KindName;
use super::reader::{Field, Read};
use crate::base::text_file::unknown_name;

const MOST_VIEWS: usize = 50_000;
const DEEPEST_NESTING: usize = 256;
const LONGEST_ID: usize = 128;
const RESERVED_IDS: [&str; 3] = ["window", "application", "delegate"];

/// A view's place in the file's list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::scene) struct ViewIndex(pub usize);

pub(super) struct Outline<'a> {
    pub entries: Vec<Entry<'a>>,
    /// Parents before their children, and siblings as in the file.
    pub order: Vec<ViewIndex>,
    ids: FxHashMap<&'a str, ViewIndex>,
}

pub(super) struct Entry<'a> {
    pub field: Field<'a>,
    /// Made up, for a view that has none.
    pub id: String,
    pub kind: KindName,
    pub parent: Option<ViewIndex>,
    pub children: Vec<ViewIndex>,
}

impl<'a> Outline<'a> {
    pub fn read(views: Option<Field<'a>>) -> Read<Self> {
        let list =
            |field: Field<'a>| field.list().map_err(|_| field.key_error("start each view with [[view]]"));
        let fields = views.map(list).transpose()?.unwrap_or_default();
        if let Some(surplus) = fields.get(MOST_VIEWS) {
            return Err(surplus.error(format!("the scene is over the limit of {MOST_VIEWS} views")));
        }
        let mut outline = Self { entries: Vec::new(), order: Vec::new(), ids: FxHashMap::default() };
        let (mut parents, mut controllers) = (Vec::new(), Vec::new());
        for (index, field) in fields.into_iter().enumerate() {
            let table = field.table()?;
            let kind = table.read("kind", KindName::read)?.unwrap_or(KindName::View);
            let id = table.read("id", |id| outline.claim(id, ViewIndex(index)))?;
            let id = id.map_or_else(|| format!("{}#{}", kind.word(), index + 1), str::to_owned);
            outline.entries.push(Entry { field, id, kind, parent: None, children: Vec::new() });
            parents.push(table.get("parent").filter(|parent| parent.as_str() != Some("window")));
            controllers
                .extend(table.read("controller", Field::table)?.and_then(|controller| controller.get("id")));
        }
        outline.check_controller_ids(controllers)?;
        outline.link(&parents)?;
        Ok(outline)
    }

    fn claim(&mut self, field: Field<'a>, index: ViewIndex) -> Read<&'a str> {
        let id = field.text()?;
        if id.is_empty() || id.len() > LONGEST_ID {
            return Err(field.error(format!("an id must be from 1 byte to the limit of {LONGEST_ID}")));
        }
        if RESERVED_IDS.contains(&id) {
            return Err(field
                .error(format!("the id `{id}` belongs to the end of the responder chain; choose another")));
        }
        if self.ids.insert(id, index).is_some() {
            return Err(field.error(format!("duplicate id `{id}`: each view and controller needs its own")));
        }
        Ok(id)
    }

    /// They share the views' names in the trace, but nothing can refer to them.
    fn check_controller_ids(&mut self, controllers: Vec<Field<'a>>) -> Read<()> {
        let ids: Vec<&str> =
            controllers.into_iter().map(|id| self.claim(id, ViewIndex(0))).collect::<Read<_>>()?;
        self.ids.retain({
            let ids: rustc_hash::FxHashSet<&str> = ids.into_iter().collect();
            move |id, _| !ids.contains(id)
        });
        Ok(())
    }

    fn link(&mut self, parents: &[Option<Field>]) -> Read<()> {
        for (index, field) in parents.iter().enumerate() {
            match field.map(|field| self.find(field, "parent id", |_| true)).transpose()? {
                Some(parent) => {
                    self.entries[index].parent = Some(parent);
                    self.entries[parent.0].children.push(ViewIndex(index));
                }
                None => self.order.push(ViewIndex(index)),
            }
        }
        let mut depths = vec![0; parents.len()];
        let mut next = 0;
        while let Some(&ViewIndex(index)) = self.order.get(next) {
            depths[index] = self.entries[index].parent.map_or(1, |parent| depths[parent.0] + 1);
            if let Some(field) = parents[index].filter(|_| depths[index] > DEEPEST_NESTING) {
                return Err(
                    field.error(format!("this view is over the nesting limit of {DEEPEST_NESTING} levels"))
                );
            }
            self.order.extend(&self.entries[index].children);
            next += 1;
        }
        // What the walk from the window did not reach hangs from a cycle.
        let Some(stray) = depths.iter().position(|&depth| depth == 0) else { return Ok(()) };
        let member = self.ancestry(ViewIndex(stray)).nth(parents.len()).unwrap_or(ViewIndex(stray));
        let others = self.ancestry(member).skip(1).take_while(|&other| other != member).take(8);
        let ids: Vec<&str> = [member]
            .into_iter()
            .chain(others)
            .chain([member])
            .map(|view| &*self.entries[view.0].id)
            .collect();
        let field = parents[member.0].unwrap_or(self.entries[member.0].field);
        Err(field.error(format!("parent cycle: {}", ids.join(" is inside "))))
    }

    /// The view, its parent, and so on up.
    pub fn ancestry(&self, view: ViewIndex) -> impl Iterator<Item = ViewIndex> {
        std::iter::successors(Some(view), |view| self.entries[view.0].parent)
    }

    /// The view that a field names, among those that `fits`. `what` is the word for one, such as "page".
    pub fn find(&self, field: Field, what: &str, fits: impl Fn(ViewIndex) -> bool) -> Read<ViewIndex> {
        let id = field.text()?;
        let fitting = || self.ids.iter().filter(|&(_, &view)| fits(view)).map(|(&id, _)| id);
        let found = self.ids.get(id).copied().filter(|&view| fits(view));
        found.ok_or_else(|| {
            field.error(unknown_name(what, id, fitting().collect::<std::collections::BTreeSet<_>>()))
        })
    }

    pub fn is_page(&self, view: ViewIndex) -> bool {
        self.entries[view.0].parent.is_some_and(|parent| self.entries[parent.0].kind == KindName::Pages)
    }

    /// The outermost `pages` view that comes first, which `screen.page` stands for.
    pub fn main_pages(&self) -> Option<ViewIndex> {
        self.order.iter().copied().find(|view| self.entries[view.0].kind == KindName::Pages)
    }
}
