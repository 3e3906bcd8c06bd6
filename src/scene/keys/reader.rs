//! What all tables share while they are read: the mistakes so far, and the names in scope.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::field::Field;
use super::node::Place;
use super::palette::Palette;
use super::typefaces::Typefaces;
use crate::base::text_file::Diagnostic;
use crate::base::value::Value;
use crate::scene::expression::{Fault, Local, Name, WORK_FOR_ONE_CHANGE};

const MOST_MISTAKES: usize = 100;

#[derive(Clone, Debug)]
pub(in crate::scene) struct Mistake {
    pub place: Place,
    cause: Cause,
}

#[derive(Clone, Debug)]
enum Cause {
    Told(String),
    /// It knows its place more exactly.
    Fault(Fault),
    /// Worded already, since it is not only at the place.
    Elsewhere(Diagnostic),
}

impl Mistake {
    pub fn new(place: Place, cause: impl Into<String>) -> Self {
        Self { place, cause: Cause::Told(cause.into()) }
    }

    pub fn of_fault(place: Place, fault: Fault) -> Self {
        Self { place, cause: Cause::Fault(fault) }
    }

    pub fn elsewhere(place: Place, diagnostic: Diagnostic) -> Self {
        Self { place, cause: Cause::Elsewhere(diagnostic) }
    }

    /// For one that comes of what a component was given.
    pub(super) fn through(self, user: Option<Place>) -> Self {
        let Some(user) = user else { return self };
        let both = Diagnostic::all([self.diagnostic(), user.blame("the component is used here")]);
        Self { cause: both.map_or(self.cause, Cause::Elsewhere), ..self }
    }

    pub fn diagnostic(&self) -> Diagnostic {
        match &self.cause {
            Cause::Told(cause) => self.place.blame(cause),
            Cause::Fault(fault) => fault.diagnostic(),
            Cause::Elsewhere(diagnostic) => diagnostic.clone(),
        }
    }
}

/// Stands for the parameters, loop variables and ids that a key can see.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::scene) struct ScopeId(u32);

impl ScopeId {
    pub const TOP: Self = Self(0);
}

struct Scope {
    outer: Option<ScopeId>,
    locals: Vec<(Name, Local)>,
    /// What stands before each id that is given here.
    id_prefix: Arc<str>,
    /// Of a component.
    used_at: Option<Place>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Reading,
    /// Each table is empty, and is asked for every key that it could take.
    Describing,
}

pub(in crate::scene) struct Reader {
    pub palette: RefCell<Arc<Palette>>,
    pub typefaces: RefCell<Typefaces>,
    /// Each value that is read anywhere, with the first place that does.
    pub mentions: RefCell<FxHashMap<Name, (Place, ScopeId)>>,
    /// The places after the first, up to a limit.
    pub later_mentions: RefCell<Vec<(Name, Place, ScopeId)>>,
    /// Those that are numbers or true or false, by which formulas are tried.
    pub initials: RefCell<FxHashMap<Name, Value>>,
    pub(super) purpose: Purpose,
    /// The work that is left for formulas that are evaluated at once.
    pub(super) allowance: Cell<u64>,
    mistakes: RefCell<Vec<Mistake>>,
    /// A mistake in a component is met once for each use.
    seen: RefCell<FxHashSet<(usize, usize)>>,
    /// All but the top one, which is empty.
    scopes: RefCell<Vec<Scope>>,
}

impl Reader {
    pub fn new(palette: Arc<Palette>) -> Self {
        Self {
            palette: RefCell::new(palette),
            typefaces: RefCell::default(),
            mentions: RefCell::default(),
            later_mentions: RefCell::default(),
            initials: RefCell::default(),
            purpose: Purpose::Reading,
            allowance: Cell::new(WORK_FOR_ONE_CHANGE),
            mistakes: RefCell::default(),
            seen: RefCell::default(),
            scopes: RefCell::default(),
        }
    }

    pub fn describing() -> Self {
        Self { purpose: Purpose::Describing, ..Self::new(Arc::default()) }
    }

    pub fn note(&self, mistake: Mistake) {
        if !self.has_had_enough() && self.seen.borrow_mut().insert(mistake.place.identity()) {
            self.mistakes.borrow_mut().push(mistake);
        }
    }

    /// Notes a mistake, so that reading can go on without what was wrong.
    pub fn keep<T>(&self, read: Result<T, Mistake>) -> Option<T> {
        read.map_err(|mistake| self.note(mistake)).ok()
    }

    pub fn has_had_enough(&self) -> bool {
        self.mistakes.borrow().len() > MOST_MISTAKES
    }

    pub fn is_clean(&self) -> bool {
        self.mistakes.borrow().is_empty()
    }

    pub fn take_mistakes(&self) -> Vec<Mistake> {
        self.mistakes.take()
    }

    /// Every mistake, file by file and line by line.
    pub fn verdict(&self) -> Result<(), Diagnostic> {
        let (mut mistakes, mut files) = (self.take_mistakes(), Vec::new());
        let surplus = mistakes.get(MOST_MISTAKES).map(|mistake| {
            mistake
                .place
                .blame(format!("this and any further mistakes are past the limit of {MOST_MISTAKES}"))
        });
        mistakes.truncate(MOST_MISTAKES);
        mistakes.iter().for_each(|mistake| files.push(mistake.place.identity().0));
        mistakes.sort_by_key(|mistake| {
            let (file, start) = mistake.place.identity();
            (files.iter().position(|&other| other == file), start)
        });
        Diagnostic::all(mistakes.iter().map(Mistake::diagnostic).chain(surplus)).map_or(Ok(()), Err)
    }

    /// A scope that adds to another.
    pub fn scope_within(&self, outer: ScopeId, locals: Vec<(Name, Local)>) -> ScopeId {
        self.add(Scope {
            outer: Some(outer),
            locals,
            id_prefix: self.id_prefix(outer),
            used_at: self.used_at(outer),
        })
    }

    /// One that sees only these.
    pub fn scope_apart(&self, locals: Vec<(Name, Local)>) -> ScopeId {
        self.add(Scope { outer: None, locals, id_prefix: Arc::default(), used_at: None })
    }

    /// That of one use of a component, which sees nothing of the place where it is used.
    pub fn scope_of_use(&self, id_prefix: Arc<str>, locals: Vec<(Name, Local)>, user: Field) -> ScopeId {
        let used_at = self.used_at(user.scope()).unwrap_or_else(|| user.place());
        self.add(Scope { outer: None, locals, id_prefix, used_at: Some(used_at) })
    }

    pub fn outer_scope(&self, scope: ScopeId) -> Option<ScopeId> {
        find(&self.scopes.borrow(), scope)?.outer
    }

    /// Where the outermost component is used that this scope is in.
    pub(super) fn used_at(&self, scope: ScopeId) -> Option<Place> {
        find(&self.scopes.borrow(), scope)?.used_at.clone()
    }

    fn add(&self, scope: Scope) -> ScopeId {
        let mut scopes = self.scopes.borrow_mut();
        scopes.push(scope);
        ScopeId(scopes.len() as u32)
    }

    pub fn id_prefix(&self, scope: ScopeId) -> Arc<str> {
        find(&self.scopes.borrow(), scope).map(|scope| scope.id_prefix.clone()).unwrap_or_default()
    }

    pub fn local(&self, scope: ScopeId, name: &str) -> Option<Local> {
        locals(&self.scopes.borrow(), scope)
            .find(|(other, _)| &**other == name)
            .map(|(_, local)| local.clone())
    }

    pub fn local_names(&self, scope: ScopeId) -> Vec<Name> {
        locals(&self.scopes.borrow(), scope).map(|(name, _)| name.clone()).collect()
    }
}

fn find(scopes: &[Scope], ScopeId(number): ScopeId) -> Option<&Scope> {
    scopes.get((number as usize).checked_sub(1)?)
}

/// The innermost first.
fn locals(scopes: &[Scope], scope: ScopeId) -> impl Iterator<Item = &(Name, Local)> {
    std::iter::successors(find(scopes, scope), |scope| find(scopes, scope.outer?))
        .flat_map(|scope| &scope.locals)
}
