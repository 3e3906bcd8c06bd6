//! Reading a scene's tables key by key.
//!
//! Whoever asks for a key also says what it holds and what it means, so one function is the parser, the schema and
//! the reference. The same function reads the table again when one of its keys follows a value.

mod computed;
mod field;
mod formulas;
mod hints;
mod node;
mod palette;
mod reader;
pub(super) mod shape;
mod table;
mod typefaces;

pub(super) use computed::Computed;
pub(super) use field::{Field, Read};
pub(super) use formulas::Nowhere;
pub(super) use node::{Document, Place};
pub(super) use palette::Palette;
pub(super) use reader::{Mistake, Reader, ScopeId};
pub(super) use shape::Schema;
pub(super) use table::{KeyDoc, Table};
pub(super) use typefaces::Font;
