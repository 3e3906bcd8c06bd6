//! What the rest of the scene gives to a formula, as it is compiled and as it is evaluated.

use std::cell::Cell;
use std::ops::Range;
use std::sync::Arc;

use super::{Data, Formula};
use crate::base::locale::Locale;
use crate::base::text_file::Diagnostic;
use crate::base::value::Value;

pub(in crate::scene) type Name = Arc<str>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::scene) enum Format {
    One,
    Two,
}

/// One loop variable of one `for` key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::scene) struct Slot(pub u32);

/// A name that is not a value's. It is resolved when the formula is compiled, so scoping is lexical.
#[derive(Clone, Debug)]
pub(in crate::scene) enum Local {
    Item(Slot),
    Parameter(Formula),
}

/// Where a formula's source is written.
pub(in crate::scene) trait Site: Send + Sync {
    /// `span` is in bytes of the formula's own source.
    fn blame(&self, span: Range<usize>, cause: &str) -> Diagnostic;
}

type Mention<'a> = dyn Fn(&str, Range<usize>) -> Result<(), String> + 'a;

/// What compiling needs to know.
pub(in crate::scene) struct Setting<'a> {
    pub format: Format,
    pub site: Arc<dyn Site>,
    pub local: &'a dyn Fn(&str) -> Option<Local>,
    /// Hears of each path of a value that the source mentions, and may refuse it.
    pub mention: &'a Mention<'a>,
}

/// The world as a formula reads it. The runtime learns from these calls what a formula depends on.
pub(in crate::scene) trait Surroundings {
    /// `None` if it is unknown or was never set.
    fn value(&self, name: &str) -> Option<Value>;

    /// Called in format 2 only, with what `value` gave, so that large documents can be cached.
    fn data(&self, _name: &str, value: &Value) -> Data {
        Data::spelt_by(value)
    }

    /// What goes out in place of a value that is written as it is: its `on` or `off` word.
    fn word(&self, _name: &str, _value: &Value) -> Option<Value> {
        None
    }

    fn item(&self, slot: Slot) -> Option<Data>;

    fn now(&self) -> jiff::ZonedDateTime;

    /// For text on the screen, and nothing else.
    fn locale(&self) -> Locale {
        Locale::PLAIN
    }

    /// The result may differ from this moment on. Of several, the earliest counts.
    fn expires_at(&self, moment: jiff::Timestamp);

    /// The fuel that is left for all formulas together.
    fn allowance(&self) -> &Cell<u64>;
}

/// Where filled-in text goes, which decides what a value may put in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::scene) enum Outlet {
    /// Also a payload.
    Argument,
    Topic,
}

/// For what is evaluated while it is compiled.
pub(super) struct Nowhere(pub Cell<u64>);

impl Surroundings for Nowhere {
    fn value(&self, _: &str) -> Option<Value> {
        None
    }

    fn item(&self, _: Slot) -> Option<Data> {
        None
    }

    fn now(&self) -> jiff::ZonedDateTime {
        jiff::ZonedDateTime::default()
    }

    fn expires_at(&self, _: jiff::Timestamp) {}

    fn allowance(&self) -> &Cell<u64> {
        &self.0
    }
}
