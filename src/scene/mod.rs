//! Scene files.
//!
//! ```text
//! text -> document (includes, components, format 1 lowered) -> templates -> keyed instances -> views
//! sources -> values (known, unknown, pending) -> what read them -> views      intent -> guard -> change -> effects
//! ```
//!
//! `file` reads a scene into templates and finds every mistake, and `live` builds views from those and keeps them in
//! step with the values. What differs from one kind of view to another is in `kinds`.

mod expression;
mod file;
mod format1;
mod keys;
mod kinds;
mod live;
mod loaded;
mod reference;
#[cfg(test)]
mod tests;
mod trial;

pub(crate) use file::lock::{LockPolicy, Pin};
pub(crate) use file::{Refusal, Scene};
pub(crate) use format1::{upgrade, with_assets_optional};
pub(crate) use live::{Broker, LockState, StagedScene, WallClock};
pub use loaded::{SceneError, SceneFile};
pub(crate) use reference::json_schema;
pub(crate) use trial::Review;
