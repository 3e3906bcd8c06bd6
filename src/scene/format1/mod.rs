//! What only format 1 has: `{name}` in text, and its own conditions. Both are lowered to Jinja, so one runtime serves
//! both formats.

mod condition;
mod jinja;
mod text;
mod upgrade;

pub(in crate::scene) use condition::Condition;
pub(in crate::scene) use text::Text;
pub(crate) use upgrade::{upgrade, with_assets_optional};
