//! Text editing: the field, the on-screen keyboard and the edit menu.

mod editor;
mod field;
mod keyboard;
mod menu;
mod session;

pub(crate) use field::NumberLimits;
pub use field::TextField;
pub use keyboard::{KeyboardKind, KeyboardLayout};
pub use menu::EditMenu;
